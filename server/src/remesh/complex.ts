import type { Arena } from "../kernels/arena";
import { complexes, kernel } from "./kernelHost";
import { ComplexRecord, SLOTS } from "./layout";

const FIRST_ROOM = 64;

/**
 * Simplices of one dimension, in flat arrays in the kernel's memory. The slots at each vertex form a doubly linked
 * list. An array is replaced when it is outgrown.
 */
export class Complex {
  /** By slot; −1 past a simplex's corners. */
  vertices: Int32Array = new Int32Array(0);
  /** By simplex; −1 for one that has been removed. */
  tags: Int32Array = new Int32Array(0);
  /** By simplex, a measure that its owner keeps: a cell's quality, or a facet's alignment. */
  values: Float64Array = new Float64Array(0);
  /** By vertex its first slot, and by slot the next; −1 ends a list. */
  first: Int32Array = new Int32Array(0);
  next: Int32Array = new Int32Array(0);
  private previous: Int32Array = new Int32Array(0);
  /** The simplices that may be used again. */
  private free: Int32Array = new Int32Array(0);
  /** The kernel's stamps, by simplex and by vertex. */
  private taken: Int32Array = new Int32Array(0);
  private met: Int32Array = new Int32Array(0);
  /** By vertex, the last `link` that met it. */
  private linked = new Int32Array(0);
  private stamp = 0;
  private readonly record: Int32Array;
  readonly address: number;

  constructor(
    readonly arena: Arena,
    readonly corners: number,
  ) {
    this.record = arena.array(Int32Array, ComplexRecord.Words);
    this.record[ComplexRecord.Corners] = corners;
    this.address = this.record.byteOffset | 0;
    complexes.set(this.address, this);
    this.reserve(FIRST_ROOM);
  }

  /** One past the highest simplex ever used. */
  get end(): number {
    return this.record[ComplexRecord.End];
  }

  get count(): number {
    return this.record[ComplexRecord.Count];
  }

  /** Tells the kernel where the arrays are. */
  private publish(): void {
    const { record, vertices, tags, values, first, next, previous, free, taken, met } = this;
    record[ComplexRecord.Room] = tags.length;
    [vertices, tags, values, first, next, previous, free, taken, met].forEach(
      ({ byteOffset }, k) => (record[ComplexRecord.Arrays + k] = byteOffset),
    );
  }

  /** Takes the simplices of a complex with as many corners, which may be this one, into arrays with so much room. */
  private take(from: Complex, room: number): void {
    const { arena } = this;
    const { end } = from;
    for (const key of ["vertices", "next", "previous"] as const)
      this[key] = arena.grown(from[key], SLOTS * room, SLOTS * end);
    for (const key of ["tags", "taken"] as const) this[key] = arena.grown(from[key], room, end);
    this.values = arena.grown(from.values, room, end);
    this.free = arena.grown(from.free, room, from.record[ComplexRecord.FreeCount]);
    this.publish();
  }

  /** Becomes a copy of another with as many corners. */
  assign(other: Complex): void {
    this.record.set(other.record);
    this.first = this.arena.grown(other.first, other.first.length);
    this.met = this.arena.grown(other.met, other.met.length);
    this.take(other, FIRST_ROOM + 2 * other.end);
  }

  /** Makes room for so many simplices. */
  reserve(count: number): void {
    if (count > this.tags.length) this.take(this, count);
  }

  grow(): void {
    this.take(this, 2 * this.tags.length);
  }

  /** Makes room for so many vertices, of which the first `used` have their lists. */
  reserveVertices(count: number, used: number): void {
    this.first = this.arena.grown(this.first, count, used);
    this.met = this.arena.grown(this.met, count, used);
    this.publish();
  }

  /** For a complex that is not one of a mesh's own, to which `EditableMesh.addVertex` adds it. */
  addVertex(v: number): void {
    if (v >= this.first.length) this.reserveVertices(2 * (v + 1), this.first.length);
    this.first[v] = -1;
  }

  /** This and `drop` leave no record in the history. */
  add(a: number, b: number, c: number, d: number, tag: number): number {
    return kernel.addSimplex(this.address, a, b, c, d, tag);
  }

  drop(s: number): void {
    kernel.dropSimplex(this.address, s);
  }

  /** Drops each simplex whose tag has been set to −1, and numbers the rest anew without gaps. No record may be pending. */
  pack(vertexCount: number): void {
    kernel.pack(this.address, vertexCount);
  }

  /** The simplices that exist now. */
  all(): number[] {
    const { tags, end } = this;
    const alive: number[] = [];
    for (let s = 0; s < end; s++) if (tags[s] >= 0) alive.push(s);
    return alive;
  }

  verticesOf(s: number): number[] {
    const { vertices: own, corners } = this;
    const at = SLOTS * s;
    if (corners === 2) return [own[at], own[at + 1]];
    return corners === 3 ? [own[at], own[at + 1], own[at + 2]] : [own[at], own[at + 1], own[at + 2], own[at + 3]];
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
    return this.touches(a) && this.touches(b) ? kernel.find(this.address, a, b, c, except) : -1;
  }

  joins(a: number, b: number): boolean {
    return this.find(a, b) >= 0;
  }

  /** The link condition for merging the two ends of an edge. */
  keepsTopology(a: number, b: number): boolean {
    return kernel.keepsTopology(this.address, a, b) === 1;
  }

  /** The vertices of some simplices, each once, without `a` and `b`. */
  link(simplices: readonly number[], a: number, b = a): number[] {
    if (this.linked.length < this.first.length) this.linked = new Int32Array(this.first.length);
    const { vertices, linked, corners } = this;
    const stamp = ++this.stamp;
    const link: number[] = [];
    linked[a] = linked[b] = stamp;
    for (let i = 0; i < simplices.length; i++) {
      for (let slot = SLOTS * simplices[i], end = slot + corners; slot < end; slot++) {
        const v = vertices[slot];
        if (linked[v] !== stamp) link.push(v);
        linked[v] = stamp;
      }
    }
    return link;
  }

  /** The least value of some simplices, and at most 1. */
  least(simplices: readonly number[]): number {
    let least = 1;
    for (let i = 0; i < simplices.length; i++) least = Math.min(least, this.values[simplices[i]]);
    return least;
  }
}
