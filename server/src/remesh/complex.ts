import { IntList, withRoom } from "../numerics/lists";

/** Every simplex has room for four vertices, so that slot 4s + k is corner k of simplex s in any dimension. */
export const SLOTS = 4;

/** Simplices of one dimension in flat arrays. The slots at each vertex form a doubly linked list. */
export class Complex {
  /** By slot; −1 past a simplex's corners. */
  vertices = new Int32Array(64 * SLOTS);
  /** By simplex; −1 for one that has been removed. */
  tags = new Int32Array(64);
  /** By simplex, a measure that its owner keeps: a cell's quality, or a facet's alignment. */
  values = new Float64Array(64);
  /** By vertex its first slot, and by slot the next; −1 ends a list. */
  first = new Int32Array(64);
  next = new Int32Array(64 * SLOTS);
  private previous = new Int32Array(64 * SLOTS);
  /** One past the highest simplex ever used. */
  end = 0;
  count = 0;
  private free: number[] = [];
  /** By vertex, the last walk that met it. */
  private met = new Int32Array(0);
  private stamp = 0;

  constructor(readonly corners: number) {}

  /** Becomes a copy of another with as many corners. */
  assign(other: Complex): void {
    this.vertices = other.vertices.slice();
    this.tags = other.tags.slice();
    this.values = other.values.slice();
    this.first = other.first.slice();
    this.next = other.next.slice();
    this.previous = other.previous.slice();
    this.free = other.free.slice();
    [this.end, this.count] = [other.end, other.count];
  }

  addVertex(v: number): void {
    if (v >= this.first.length) this.first = withRoom(this.first, v + 1);
    this.first[v] = -1;
  }

  /** Makes room for so many simplices. Room that is never written takes no memory. */
  reserve(count: number): void {
    this.tags = withRoom(this.tags, count);
    this.values = withRoom(this.values, count);
    this.vertices = withRoom(this.vertices, SLOTS * count);
    this.next = withRoom(this.next, SLOTS * count);
    this.previous = withRoom(this.previous, SLOTS * count);
  }

  add(a: number, b: number, c: number, d: number, tag: number): number {
    const s = this.free.length > 0 ? this.free.pop()! : this.end++;
    if (s === this.tags.length) this.reserve(s + 1);
    const { vertices } = this;
    vertices[SLOTS * s] = a;
    vertices[SLOTS * s + 1] = b;
    vertices[SLOTS * s + 2] = c;
    vertices[SLOTS * s + 3] = d;
    this.values[s] = NaN;
    this.attach(s, tag);
    return s;
  }

  attach(s: number, tag: number): void {
    const { vertices, first, next, previous } = this;
    for (let slot = SLOTS * s, end = slot + this.corners; slot < end; slot++) {
      const after = first[vertices[slot]];
      next[slot] = after;
      previous[slot] = -1;
      if (after >= 0) previous[after] = slot;
      first[vertices[slot]] = slot;
    }
    this.tags[s] = tag;
    this.count++;
  }

  /** Takes a simplex out, but keeps its record until `release`, so that `attach` can bring it back. */
  detach(s: number): void {
    const { vertices, first, next, previous } = this;
    for (let slot = SLOTS * s, end = slot + this.corners; slot < end; slot++) {
      if (previous[slot] >= 0) next[previous[slot]] = next[slot];
      else first[vertices[slot]] = next[slot];
      if (next[slot] >= 0) previous[next[slot]] = previous[slot];
    }
    this.tags[s] = -1;
    this.count--;
  }

  release(s: number): void {
    this.free.push(s);
  }

  /** Drops each simplex whose tag has been set to −1, and numbers the rest anew without gaps. No record may be pending. */
  pack(vertexCount: number): void {
    const { vertices, tags, end } = this;
    this.first.fill(-1, 0, vertexCount);
    this.free = [];
    this.end = this.count = 0;
    for (let s = 0, at = 0; s < end; s++, at += SLOTS)
      if (tags[s] >= 0) this.add(vertices[at], vertices[at + 1], vertices[at + 2], vertices[at + 3], tags[s]);
  }

  /** The simplices that exist now. */
  all(): number[] {
    const alive: number[] = [];
    for (let s = 0; s < this.end; s++) if (this.tags[s] >= 0) alive.push(s);
    return alive;
  }

  verticesOf(s: number): number[] {
    const { vertices: own, corners } = this;
    const at = SLOTS * s;
    if (corners === 2) return [own[at], own[at + 1]];
    return corners === 3 ? [own[at], own[at + 1], own[at + 2]] : [own[at], own[at + 1], own[at + 2], own[at + 3]];
  }

  /** The sum of a tet's vertices, from which three of them give the fourth. */
  sumOf(s: number): number {
    const { vertices } = this;
    return vertices[SLOTS * s] + vertices[SLOTS * s + 1] + vertices[SLOTS * s + 2] + vertices[SLOTS * s + 3];
  }

  has(s: number, v: number): boolean {
    const { vertices } = this;
    const at = SLOTS * s;
    return vertices[at] === v || vertices[at + 1] === v || vertices[at + 2] === v || vertices[at + 3] === v;
  }

  touches(v: number): boolean {
    return this.first[v] >= 0;
  }

  /** The simplices around a vertex, or around the edge or triangle that it spans with `b` and `c`. */
  star(a: number, b = a, c = b): number[] {
    const found: number[] = [];
    for (let slot = this.first[a]; slot >= 0; slot = this.next[slot]) {
      const s = slot >> 2;
      if (b === a || (this.has(s, b) && (c === b || this.has(s, c)))) found.push(s);
    }
    return found;
  }

  /** One simplex of that star other than `except`, or −1. */
  find(a: number, b: number, c = b, except = -1): number {
    for (let slot = this.first[a]; slot >= 0; slot = this.next[slot]) {
      const s = slot >> 2;
      if (this.has(s, b) && this.has(s, c) && s !== except) return s;
    }
    return -1;
  }

  joins(a: number, b: number): boolean {
    return this.find(a, b) >= 0;
  }

  /** The vertices of some simplices, each once, without `a` and `b`. */
  link(simplices: readonly number[], a: number, b = a): number[] {
    const stamp = this.newStamp();
    const { vertices, met, corners } = this;
    const link: number[] = [];
    met[a] = met[b] = stamp;
    for (let i = 0; i < simplices.length; i++) {
      for (let slot = SLOTS * simplices[i], end = slot + corners; slot < end; slot++) {
        const v = vertices[slot];
        if (met[v] !== stamp) link.push(v);
        met[v] = stamp;
      }
    }
    return link;
  }

  /** Each edge that has an end among the chosen vertices, once, from the lower chosen end. `list` gets two vertices for each. */
  edgesAt(chosen: Uint8Array, list: IntList): Int32Array {
    list.length = 0;
    for (let a = 0; a < chosen.length; a++) if (chosen[a]) this.listEdges(a, chosen, list);
    return list.items.subarray(0, list.length);
  }

  private listEdges(a: number, chosen: Uint8Array, list: IntList): void {
    const { vertices, next, corners } = this;
    const stamp = this.newStamp();
    const { met } = this;
    met[a] = stamp;
    for (let slot = this.first[a]; slot >= 0; slot = next[slot]) {
      for (let k = slot & ~3, end = k + corners; k < end; k++) {
        const b = vertices[k];
        if (met[b] === stamp) continue;
        met[b] = stamp;
        if (b < a && chosen[b]) continue;
        list.push(a);
        list.push(b);
      }
    }
  }

  private newStamp(): number {
    if (this.met.length < this.first.length) this.met = new Int32Array(this.first.length);
    return ++this.stamp;
  }

  /** The least value of some simplices, and at most 1. */
  least(simplices: readonly number[]): number {
    let least = 1;
    for (let i = 0; i < simplices.length; i++) least = Math.min(least, this.values[simplices[i]]);
    return least;
  }

  /** The same for those at a vertex. */
  leastAt(v: number): number {
    let least = 1;
    for (let slot = this.first[v]; slot >= 0; slot = this.next[slot]) least = Math.min(least, this.values[slot >> 2]);
    return least;
  }
}
