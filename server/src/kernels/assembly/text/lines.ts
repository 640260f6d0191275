/* Prints lines of numbers that are separated by spaces. */
import { Lines } from "../../meshLayout";
import { argument, get, setWord, word } from "../simd";
import { printInteger, printReal } from "./decimals";

const SPACE: u8 = 32;
const NEWLINE: u8 = 10;

// @inline
function spaced(end: usize): usize {
  store<u8>(end, SPACE);
  return end + 1;
}

function printIntegers(lines: usize, line: i32, out: usize): usize {
  const width = <i32>word(lines, Lines.Width);
  const numbers = word(lines, Lines.Numbers) + 4 * <usize>(width * line);
  const offset = <u32>word(lines, Lines.Offset);
  out = spaced(printInteger(<u32>word(lines, Lines.FirstLabel) + line, out));
  for (let k = 0; k < <i32>word(lines, Lines.PrefixCount); k++)
    out = spaced(printInteger(<u32>word(word(lines, Lines.Prefix), k), out));
  for (let k = 0; k < width; k++) out = spaced(printInteger(<u32>word(numbers, k) + offset, out));
  return out;
}

function printReals(lines: usize, line: i32, scratch: usize, out: usize): usize {
  const width = word(lines, Lines.Width);
  if (word(lines, Lines.FirstLabel) > 0) out = spaced(printInteger(<u32>word(lines, Lines.FirstLabel) + line, out));
  for (let k = width * line; k < width * (line + 1); k++)
    out = spaced(printReal(get(word(lines, Lines.Numbers), k), word(lines, Lines.Powers), scratch, out));
  return out;
}

/** Argument: the lines. */
export function printLines(areReal: bool, from: i32, to: i32, scratch: usize): void {
  const lines = argument(0);
  const start = word(lines, Lines.Text) + word(lines, Lines.LineBytes) * <usize>from;
  let out = start;
  for (let line = from; line < to; line++) {
    out = areReal ? printReals(lines, line, scratch, out) : printIntegers(lines, line, out);
    store<u8>(out - 1, NEWLINE);
  }
  setWord(word(lines, Lines.Lengths), from, out - start);
}
