/** Prints numbers as `String` does, with the fewest digits that read back to the same bits, but makes no string. */

const MINUS = 45;
const DOT = 46;
const ZERO = 48;
/** The most bytes that a number takes. */
export const LONGEST_DECIMAL = 25;

/** All that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** By the exponent's bits: half the gap between neighbouring doubles. */
const HALF_GAPS = Float64Array.from({ length: 2048 }, (_, biased) => 2 ** (biased - 1076));
/** Splits a double into two halves whose products are exact (Dekker, 1971). */
const SPLITTER = 2 ** 27 + 1;
/** In units of the 17th digit. A choice that is closer than this to a tie is left to `String`. */
const DOUBT = 1e-6;

/** The characters of 0000 to 9999, the first in the lowest byte. */
const QUARTETS = new Uint32Array(10_000);
for (let i = 0; i < QUARTETS.length; i++)
  QUARTETS[i] = ((i ? QUARTETS[(i / 10) | 0] : 0x30303030) >>> 8) | ((ZERO + (i % 10)) << 24);

/** Prints a whole number from 0 to 2^31 − 1 at `at`, and returns where it ends. It may overwrite three bytes more. */
export function printInteger(value: number, out: DataView, at: number): number {
  if (value >= 10_000) {
    const head = (value / 10_000) | 0;
    at = printInteger(head, out, at);
    out.setUint32(at, QUARTETS[value - 10_000 * head], true);
    return at + 4;
  }
  const length = value >= 100 ? (value >= 1000 ? 4 : 3) : value >= 10 ? 2 : 1;
  out.setUint32(at, QUARTETS[value] >>> (32 - 8 * length), true);
  return at + length;
}

const bits = new DataView(new ArrayBuffer(8));
const digits = new Uint8Array(17);
const digitView = new DataView(digits.buffer);

/** The rounding error of the product of a and b. */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** Fills `digits` for an x from 1e-5 to 1e15, and returns how many stand after the point, or −1 if in doubt. */
function findDigits(x: number): number {
  bits.setFloat64(0, x);
  const biased = bits.getUint16(0) >> 4;
  let decimals = 16 - Math.floor((biased - 1023) * Math.LOG10E * Math.LN2);
  if (x * POWERS_OF_TEN[decimals] >= 1e17) decimals--;
  const scale = POWERS_OF_TEN[decimals];
  // x·scale is exactly 1e8·head + tail, and any number within `reach` of it reads back as x.
  let head = Math.floor((x * scale) / 1e8);
  const tail = x * scale - 1e8 * head + productError(x, scale);
  const reach = HALF_GAPS[biased] * scale;
  // Below a power of two the doubles lie twice as close.
  const sure = x === HALF_GAPS[biased] * 2 ** 53 ? reach / 2 : reach;
  for (let step = 100; step >= 1; step /= 10) {
    let rounded = Math.floor(tail / step + 0.5) * step;
    const gap = Math.abs(rounded - tail);
    if (gap > reach + DOUBT) continue;
    if (gap > sure - DOUBT || gap > step / 2 - DOUBT) return -1;
    const carry = Math.floor(rounded / 1e8);
    head += carry;
    rounded -= 1e8 * carry;
    if (head < 1e8 || head >= 1e9) return -1;
    const upper = (rounded / 10_000) | 0;
    printInteger(head | 0, digitView, 0);
    digitView.setUint32(9, QUARTETS[upper], true);
    digitView.setUint32(13, QUARTETS[(rounded | 0) - 10_000 * upper], true);
    return decimals;
  }
  return -1;
}

/** Prints a number at `out[at]`, and returns where it ends. */
export function printDecimal(value: number, out: Uint8Array, at: number): number {
  const size = Math.abs(value);
  const decimals = size >= 1e-5 && size < 1e15 ? findDigits(size) : -1;
  if (decimals < 0) {
    const text = value === 0 ? "0" : String(value);
    for (let i = 0; i < text.length; i++) out[at++] = text.charCodeAt(i);
    return at;
  }
  const whole = digits.length - decimals;
  let end = digits.length;
  while (end > whole && digits[end - 1] === ZERO) end--;
  if (value < 0) out[at++] = MINUS;
  if (whole <= 0) out[at++] = ZERO;
  for (let i = 0; i < whole; i++) out[at++] = digits[i];
  if (end > whole) out[at++] = DOT;
  for (let i = whole; i < end; i++) out[at++] = i < 0 ? ZERO : digits[i];
  return at;
}

/** How many numbers are remembered, and the words that each one's text may take. */
const [REMEMBERED, WORDS] = [1 << 12, Math.ceil(LONGEST_DECIMAL / 4)];

/** The nodes within a grid share their coordinates, so the text of recent numbers is kept, each in a place that its bits choose. */
export class RecentDecimals {
  private readonly values = new Float64Array(REMEMBERED).fill(NaN);
  private readonly lengths = new Uint8Array(REMEMBERED);
  private readonly texts = new Int32Array(WORDS * REMEMBERED);

  /** As `printDecimal`, for `list[i]`. `view` is of the same bytes as `out`, and three more of them may be overwritten. */
  print(list: Float64Array, i: number, out: Uint8Array, view: DataView, at: number): number {
    const { values, lengths, texts } = this;
    bits.setFloat64(0, list[i]);
    const place = (Math.imul(bits.getInt32(0) ^ bits.getInt32(4), 0x9e3779b1) >>> 20) % REMEMBERED;
    if (values[place] === list[i]) {
      for (let k = 0; 4 * k < lengths[place]; k++) view.setInt32(at + 4 * k, texts[WORDS * place + k], true);
    } else {
      values[place] = list[i];
      lengths[place] = printDecimal(list[i], out, at) - at;
      for (let k = 0; 4 * k < lengths[place]; k++) texts[WORDS * place + k] = view.getInt32(at + 4 * k, true);
    }
    return at + lengths[place];
  }
}
