/** Prints long runs of lines in the kernels. Reals get the fewest digits that read back to the same bits, as in `String`. */
import { currentEngine, type Engine } from "../kernels/engine";
import { Operation } from "../kernels/layout";
import { Decimal, Lines } from "../kernels/meshLayout";
import { lazily } from "../numerics/once";

/** The most text that is held at a time, and that a thread prints in one go. */
const [WINDOW_BYTES, CHUNK_BYTES] = [1 << 21, 1 << 15];
/** The kernels may write so many bytes past the end of a number. */
const OVERRUN = 32;

/** The bytes are overwritten once it returns. */
type Take = (text: Uint8Array) => void;

/** For each power of ten, its leading 128 bits, rounded up: four words, the lowest first. */
const powersOfTen = lazily((): Uint32Array => {
  const halves = new BigUint64Array(2 * (Decimal.GreatestPower - Decimal.LeastPower + 1));
  const enter = (exponent: number, numerator: bigint, denominator: bigint): void => {
    const shift = BigInt(127 - Math.floor(exponent * Math.log2(10)));
    const [above, below] = shift < 0 ? [numerator, denominator << -shift] : [numerator << shift, denominator];
    const leading = (above + below - 1n) / below;
    halves[2 * (exponent - Decimal.LeastPower)] = leading;
    halves[2 * (exponent - Decimal.LeastPower) + 1] = leading >> 64n;
  };
  for (let k = 0, power = 1n; k <= Decimal.GreatestPower; k++, power *= 10n) {
    enter(k, power, 1n);
    if (-k >= Decimal.LeastPower) enter(-k, 1n, power);
  }
  return new Uint32Array(halves.buffer);
});

/** `load` puts the numbers of some lines into the kernels' memory, and says so in the record. */
function printLines(
  operation: Operation,
  count: number,
  longest: number,
  take: Take,
  load: (engine: Engine, record: Uint32Array, from: number, to: number) => void,
): void {
  const engine = currentEngine();
  const lineBytes = longest + OVERRUN;
  const [window, grain] = [WINDOW_BYTES, CHUNK_BYTES].map((bytes) => Math.ceil(bytes / lineBytes));
  const printWindow = (from: number, lines: number): void => {
    const [record, lengths] = [engine.words(Lines.Words), engine.words(lines)];
    const text = engine.reserve(lines * lineBytes);
    record[Lines.Text] = text;
    record[Lines.LineBytes] = lineBytes;
    record[Lines.Lengths] = lengths.byteOffset;
    load(engine, record, from, from + lines);
    engine.reserveScratch(64);
    engine.run(operation, lines, grain, [record.byteOffset]);
    for (let line = 0; line < lines; line += grain)
      take(new Uint8Array(engine.handle.memory.buffer, text + line * lineBytes, lengths[line]));
  };
  for (let from = 0; from < count; from += window)
    engine.scope(() => printWindow(from, Math.min(window, count - from)));
}

/** Lines of whole numbers from 0 to 2^31 − 1. Each starts with its label, and the labels count up. */
export interface LabelledLines {
  readonly count: number;
  readonly firstLabel: number;
  /** What follows every label. */
  readonly prefix?: readonly number[];
  /** The rest of each line, equally many, each plus `offset`. */
  readonly numbers?: Int32Array | Uint8Array;
  readonly offset?: number;
}

export function printLabelledLines(lines: LabelledLines, take: Take): void {
  const { count, firstLabel, prefix = [], numbers = new Int32Array(0), offset = 0 } = lines;
  const width = numbers.length / count;
  const longest = Decimal.IntegerBytes * (1 + prefix.length + width);
  printLines(Operation.PrintIntegers, count, longest, take, (engine, record, from, to) => {
    record[Lines.Numbers] = engine.words(numbers.subarray(width * from, width * to)).byteOffset;
    record[Lines.Width] = width;
    record[Lines.FirstLabel] = firstLabel + from;
    record[Lines.Prefix] = engine.words(prefix).byteOffset;
    record[Lines.PrefixCount] = prefix.length;
    record[Lines.Offset] = offset;
  });
}

/** Lines of `width` reals. With a `firstLabel` above 0, each starts with its label. */
export function printRealLines(numbers: Float64Array, width: number, firstLabel: number, take: Take): void {
  const longest = Decimal.IntegerBytes + Decimal.RealBytes * width;
  printLines(Operation.PrintReals, numbers.length / width, longest, take, (engine, record, from, to) => {
    record[Lines.Numbers] = engine.doubles(numbers.subarray(width * from, width * to)).byteOffset;
    record[Lines.Width] = width;
    record[Lines.FirstLabel] = firstLabel > 0 ? firstLabel + from : 0;
    record[Lines.Powers] = engine.words(powersOfTen()).byteOffset;
  });
}
