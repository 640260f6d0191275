/** Adds a value to the list under a key. */
export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** A copy of a typed array with room for at least `length` entries, or the array itself if it has that. */
export function withRoom<T extends Int32Array | Uint8Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** Whole numbers in a typed array that grows. */
export class IntList {
  items = new Int32Array(16);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.items = withRoom(this.items, 4 * this.length);
    this.items[this.length++] = item;
  }
}

/** The least of some numbers and a bound. */
export function leastOf(list: Float64Array, bound: number): number {
  for (let i = 0; i < list.length; i++) bound = Math.min(bound, list[i]);
  return bound;
}

/** A list with `numbers[i]` for each i in it. */
export function renumbered(list: Int32Array, numbers: ArrayLike<number>): Int32Array {
  const result = new Int32Array(list.length);
  for (let i = 0; i < list.length; i++) result[i] = numbers[list[i]];
  return result;
}

/** The places of some keys from 0 to below `range`, in the keys' order and otherwise in their own: a counting sort. */
export function orderOfKeys(keys: Int32Array, range: number): Int32Array {
  const [next, order] = [new Int32Array(range + 1), new Int32Array(keys.length)];
  for (let i = 0; i < keys.length; i++) next[keys[i] + 1]++;
  for (let key = 0; key < range; key++) next[key + 1] += next[key];
  for (let i = 0; i < keys.length; i++) order[next[keys[i]]++] = i;
  return order;
}

/** Disjoint sets (union-find), each named by its lowest member. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count);
    for (let i = 0; i < count; i++) this.parents[i] = i;
  }

  root(member: number): number {
    const { parents } = this;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  join(a: number, b: number): void {
    const first = this.root(a);
    const second = this.root(b);
    this.parents[Math.max(first, second)] = Math.min(first, second);
  }
}

/** In bytes. V8 keeps typed arrays up to the first size in its heap, and asks the system for each larger one. */
const [ON_HEAP, SLAB] = [64, 1 << 15];
let slab = new ArrayBuffer(SLAB);
let taken = 0;

/** Zeros. Short arrays share a buffer, which lives as long as any of them does. */
export function smallArray(length: number): Float64Array {
  const bytes = 8 * length;
  if (bytes <= ON_HEAP || bytes > SLAB / 8) return new Float64Array(length);
  if (taken + bytes > SLAB) [slab, taken] = [new ArrayBuffer(SLAB), 0];
  taken += bytes;
  return new Float64Array(slab, taken - bytes, length);
}
