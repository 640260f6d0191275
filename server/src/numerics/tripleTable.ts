/** Numbers triples of 32-bit integers in the order in which they are added. */
export class TripleTable {
  count = 0;
  /** Triple n is at [3n]. */
  keys = new Int32Array(3 * 64);
  private slots = new Int32Array(128).fill(-1);

  /** The number of a triple, or −1. */
  find(i: number, j: number, k: number): number {
    return this.slots[this.slotOf(i, j, k)];
  }

  /** The number of a triple, which is `count` before the call if it is new. */
  add(i: number, j: number, k: number): number {
    const slot = this.slotOf(i, j, k);
    if (this.slots[slot] >= 0) return this.slots[slot];
    const at = 3 * this.count;
    this.keys[at] = i;
    this.keys[at + 1] = j;
    this.keys[at + 2] = k;
    this.slots[slot] = this.count++;
    if (3 * this.count === this.keys.length) this.grow();
    return this.count - 1;
  }

  private slotOf(i: number, j: number, k: number): number {
    const { keys, slots } = this;
    let hash = Math.imul(i, 0x9e3779b1);
    hash = Math.imul((hash ^ (hash >>> 15)) + j, 0x85ebca6b);
    hash = Math.imul((hash ^ (hash >>> 13)) + k, 0xc2b2ae35);
    for (let slot = hash ^ (hash >>> 16); ; slot++) {
      slot &= slots.length - 1;
      const at = 3 * slots[slot];
      if (at < 0 || (keys[at] === i && keys[at + 1] === j && keys[at + 2] === k)) return slot;
    }
  }

  private grow(): void {
    const keys = new Int32Array(2 * this.keys.length);
    keys.set(this.keys);
    this.keys = keys;
    this.slots = new Int32Array(2 * this.slots.length).fill(-1);
    for (let n = 0; n < this.count; n++) this.slots[this.slotOf(keys[3 * n], keys[3 * n + 1], keys[3 * n + 2])] = n;
  }
}
