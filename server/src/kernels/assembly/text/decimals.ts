/* Prints numbers as JavaScript's `String` does. Each function returns where its text ends. */
import { Decimal } from "../../meshLayout";

const ZERO: u8 = 48;
const DOT: u8 = 46;
const MINUS: u8 = 45;
const PLUS: u8 = 43;
const LETTER_E: u8 = 101;
const ZEROS: u64 = ((<u64>0x30303030) << 32) | 0x30303030;
/** The letters of "NaN" and of "Infinity", the first in the lowest byte. */
const NAN: u64 = 0x4e614e;
const INFINITY: u64 = ((<u64>0x7974696e) << 32) | 0x69666e49;

/** The eight digits of a number below 10⁸, one in each byte, the first in the lowest. All parts are divided at once. */
// @inline
function eightDigits(value: u32): u64 {
  const fours = (<u64>(value / 10_000)) | ((<u64>(value % 10_000)) << 32);
  const hundreds = ((fours * 10_486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - 100 * hundreds) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - 10 * tens) << 8);
}

/** It may overwrite seven bytes more. */
export function printInteger(value: u32, out: usize): usize {
  const digits = eightDigits(value % 100_000_000);
  let skipped: u64 = 0;
  if (value >= 100_000_000) out = printInteger(value / 100_000_000, out);
  else skipped = min<u64>(ctz(digits) >> 3, 7);
  store<u64>(out, (digits | ZEROS) >> (8 * skipped));
  return out + 8 - <usize>skipped;
}

/** The upper half of a product. */
// @inline
function highProduct(a: u64, b: u64): u64 {
  const low = (a & 0xffffffff) * (b & 0xffffffff);
  const first = (a >> 32) * (b & 0xffffffff) + (low >> 32);
  const second = (a & 0xffffffff) * (b >> 32) + (first & 0xffffffff);
  return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}

/** factor·power / 2¹²⁸, rounded down, and made odd if that lost anything. */
function scaled(power: usize, factor: u64): u64 {
  const carried = highProduct(load<u64>(power), factor);
  const fraction = load<u64>(power, 8) * factor + carried;
  return (highProduct(load<u64>(power, 8), factor) + u64(fraction < carried)) | u64(fraction > 1);
}

/**
 * The shortest decimal that reads back as significand·2^exponent, in units of 10^tens, by Giulietti's Schubfach (2020).
 * That unit is the largest that fits between the midpoints to the neighbouring doubles, so at least one multiple of it
 * lies there, and at most one multiple of ten of it.
 */
function shortest(significand: u64, exponent: i32, tens: i32, uneven: bool, powers: usize): u64 {
  const power = powers + 16 * <usize>(-tens - Decimal.LeastPower);
  // The product is ⌊log₂ 10^−tens⌋. All that follows is in quarters of the unit.
  const shift = <u64>(exponent + ((-tens * 1_741_647) >> 19) + 1);
  const exact = scaled(power, (4 * significand) << shift);
  // A midpoint reads back as the even one of its doubles.
  const least = scaled(power, (4 * significand - 2 + u64(uneven)) << shift) + (significand & 1);
  const most = scaled(power, (4 * significand + 2) << shift) - (significand & 1);
  const units = exact >> 2;
  for (let step: u64 = units >= 10 ? 10 : 1; step > 0; step /= 10) {
    const below = step === 1 ? units : 10 * (units / 10);
    const down = least <= 4 * below;
    if (down !== 4 * (below + step) <= most) return down ? below : below + step;
  }
  return units + u64((exact & 3) + (units & 1) > 2);
}

/** Copies 24 bytes, of which the caller keeps as many as it needs. */
// @inline
function copyDigits(from: usize, out: usize): void {
  v128.store(out, v128.load(from));
  store<u64>(out, load<u64>(from, 16), 16);
}

/** `count` digits that are followed by zeros, with the decimal point after `point` of them. */
function layOut(digits: usize, count: i32, point: i32, out: usize): usize {
  if (point > -6 && point <= 0) {
    store<u64>(out, ZEROS);
    store<u8>(out + 1, DOT);
    copyDigits(digits, out + 2 - point);
    return out + 2 - point + count;
  }
  const whole = point > 0 && point <= 21 ? point : 1;
  copyDigits(digits, out);
  out += whole;
  if (count > whole) {
    store<u8>(out, DOT);
    copyDigits(digits + whole, out + 1);
    out += 1 + count - whole;
  }
  if (whole === point) return out;
  store<u8>(out, LETTER_E);
  store<u8>(out + 1, point > 0 ? PLUS : MINUS);
  return printInteger(abs(point - 1), out + 2);
}

/** It may overwrite 24 bytes more, and needs 64 of scratch memory. */
export function printReal(value: f64, powers: usize, scratch: usize, out: usize): usize {
  if (value === 0) return printInteger(0, out);
  if (value < 0) store<u8>(out++, MINUS);
  if (!isFinite(value)) {
    store<u64>(out, isNaN(value) ? NAN : INFINITY);
    return out + (isNaN(value) ? 3 : 8);
  }
  const bits = reinterpret<u64>(abs(value));
  const biased = <i32>(bits >> 52);
  const fraction = bits & 0xfffffffffffff;
  const exponent = max(biased, 1) - 1075;
  // Below a power of two the doubles lie twice as close. This is ⌊log₁₀⌋ of the gap between the two midpoints.
  const uneven = fraction === 0 && biased > 1;
  const tens = (exponent * 1_262_611 - (uneven ? 524_031 : 0)) >> 22;
  const decimal = shortest(fraction | (u64(biased > 0) << 52), exponent, tens, uneven, powers);

  const upper = <u32>(decimal / 100_000_000);
  let end = upper > 0 ? printInteger(upper, scratch) : printInteger(<u32>decimal, scratch);
  if (upper > 0) {
    store<u64>(end, eightDigits(<u32>(decimal - 100_000_000 * <u64>upper)) | ZEROS);
    end += 8;
  }
  for (let k = 0; k < 24; k += 8) store<u64>(end + k, ZEROS);
  const point = <i32>(end - scratch) + tens;
  while (load<u8>(end - 1) === ZERO) end--;
  return layOut(scratch, <i32>(end - scratch), point, out);
}
