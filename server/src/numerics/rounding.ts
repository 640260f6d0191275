/**
 * A number to about four digits. Choices between near-equal candidates go by this, so that the rounding errors
 * of other units or another origin do not decide them.
 */
export function rounded(value: number): number {
  // Veltkamp's splitting keeps the top 14 bits.
  const spread = value * (2 ** 39 + 1);
  return spread - (spread - value);
}

const bits = new DataView(new ArrayBuffer(8));
/** A rounded number fills 25 bits of a double, which leaves the lowest 32 for a place in a list. */
const LOW = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? 0 : 1;

/** A stable sort by keys that have been `rounded`. It packs each key with its place, and so needs no comparing function. */
export function sortedBy<T>(items: readonly T[], keyOf: (item: T) => number): T[] {
  const packed = new BigUint64Array(items.length);
  const words = new Uint32Array(packed.buffer);
  items.forEach((item, i) => {
    bits.setFloat64(0, keyOf(item) + 0);
    // As unsigned integers, negative doubles run backwards and come last.
    const high = bits.getInt32(0);
    words[2 * i + 1 - LOW] = high < 0 ? ~high : high | 0x80000000;
    words[2 * i + LOW] = i;
  });
  packed.sort();
  return items.map((_, i) => items[words[2 * i + LOW]]);
}
