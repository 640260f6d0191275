/** Prints doubles as `String` does, with the fewest digits that read back to the same bits, but makes no string. */

const [MINUS, DOT, ZERO] = [45, 46, 48];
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

const bits = new DataView(new ArrayBuffer(8));
const digits = new Uint8Array(17);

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
    for (let i = 16, rest = rounded | 0; i > 8; i--, rest = (rest / 10) | 0) digits[i] = ZERO + (rest % 10);
    for (let i = 8, rest = head | 0; i >= 0; i--, rest = (rest / 10) | 0) digits[i] = ZERO + (rest % 10);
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
