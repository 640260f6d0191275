/** Takes some rows out of flat lists. */

type List = Uint8Array | Int32Array | Float64Array;

/** Up to so many entries, a loop is quicker than a block copy. */
const SHORT_RUN = 32;

/** Where the flags are set, and for each of those its place among them. */
export function placesOf(flags: Uint8Array): { kept: Int32Array; numbers: Int32Array } {
  const [kept, numbers] = [new Int32Array(flags.length), new Int32Array(flags.length)];
  let count = 0;
  for (let i = 0; i < flags.length; i++) if (flags[i]) kept[(numbers[i] = count++)] = i;
  return { kept: kept.subarray(0, count), numbers };
}

/** The kept rows of a list that has `width` entries in each. */
export function rowsAmong<T extends List>(list: T, kept: Int32Array, out: T, width: number): T {
  for (let k = 0; k < kept.length; k++) for (let a = 0; a < width; a++) out[width * k + a] = list[width * kept[k] + a];
  return out;
}

/** Where the kept runs of a list begin, once they stand alone. Run i was from `start[i]` up to `start[i + 1]`. */
export function startsAmong(start: Int32Array, kept: Int32Array): Int32Array {
  const own = new Int32Array(kept.length + 1);
  for (let k = 0; k < kept.length; k++) own[k + 1] = own[k] + start[kept[k] + 1] - start[kept[k]];
  return own;
}

/** Those runs themselves, where `start` counts rows of `width` entries. */
export function runsAmong<T extends List>(
  list: T,
  start: Int32Array,
  kept: ArrayLike<number>,
  out: T,
  width: number,
): T {
  for (let k = 0, to = 0; k < kept.length; k++) {
    // Neighbours in the list are copied together.
    const from = width * start[kept[k]];
    while (k + 1 < kept.length && kept[k + 1] === kept[k] + 1) k++;
    const end = width * start[kept[k] + 1];
    if (end - from > SHORT_RUN) out.set(list.subarray(from, end), to);
    else for (let i = from; i < end; i++) out[to + i - from] = list[i];
    to += end - from;
  }
  return out;
}
