import { SLOTS } from "../layout";
import { Ints, Reals } from "./arrays";
import { growComplex } from "./host";
import { List } from "./scratch";

/** The record of a complex. ../complex.ts makes its arrays, and says what they hold. */
@unmanaged
export class Complex {
  corners: i32;
  end: i32;
  count: i32;
  private freeCount: i32;
  private room: i32;

  vertices: Ints;
  tags: Ints;
  values: Reals;
  first: Ints;
  next: Ints;
  private previous: Ints;
  private free: Ints;
  /** By simplex, the last pass that took it. */
  private taken: Ints;
  /** By vertex, the last walk that met it. */
  private met: Ints;
  private walk: i32;
  private pass: i32;

  @inline
  vertex(s: i32, k: i32): i32 {
    return this.vertices[SLOTS * s + k];
  }

  /** The four slots of a simplex. */
  @inline
  slotsOf(s: i32): v128 {
    return v128.load(changetype<usize>(this.vertices) + ((<usize>s) << 4));
  }

  /** The same, with `to` standing for the vertex `from`. */
  @inline
  slotsReplacing(s: i32, from: i32, to: i32): v128 {
    const slots = this.slotsOf(s);
    return v128.bitselect(i32x4.splat(to), slots, i32x4.eq(slots, i32x4.splat(from)));
  }

  @inline
  has(s: i32, v: i32): bool {
    return v128.any_true(i32x4.eq(this.slotsOf(s), i32x4.splat(v)));
  }

  /** Whether a simplex has both. Either may be the other. */
  @inline
  hasBoth(s: i32, b: i32, c: i32): bool {
    return (i32(this.has(s, b)) & i32(this.has(s, c))) !== 0;
  }

  @inline
  touches(v: i32): bool {
    return this.first[v] >= 0;
  }

  add(slots: v128, tag: i32): i32 {
    const s = this.freeCount > 0 ? this.free[--this.freeCount] : this.end++;
    if (s === this.room) growComplex(this);
    v128.store(changetype<usize>(this.vertices) + ((<usize>s) << 4), slots);
    this.values[s] = NaN;
    this.attach(s, tag);
    return s;
  }

  attach(s: i32, tag: i32): void {
    const first = this.first;
    const previous = this.previous;
    for (let slot = SLOTS * s, end = slot + this.corners; slot < end; slot++) {
      const v = this.vertices[slot];
      const after = first[v];
      this.next[slot] = after;
      previous[slot] = -1;
      if (after >= 0) previous[after] = slot;
      first[v] = slot;
    }
    this.tags[s] = tag;
    this.count++;
  }

  /** Takes a simplex out, but keeps its record until `release`, so that `attach` can bring it back. */
  detach(s: i32): void {
    for (let slot = SLOTS * s, end = slot + this.corners; slot < end; slot++) {
      const before = this.previous[slot];
      const after = this.next[slot];
      if (before >= 0) this.next[before] = after;
      else this.first[this.vertices[slot]] = after;
      if (after >= 0) this.previous[after] = before;
    }
    this.tags[s] = -1;
    this.count--;
  }

  @inline
  release(s: i32): void {
    this.free[this.freeCount++] = s;
  }

  pack(vertexCount: i32): void {
    const end = this.end;
    for (let v = 0; v < vertexCount; v++) this.first[v] = -1;
    this.end = this.count = this.freeCount = 0;
    for (let s = 0; s < end; s++) if (this.tags[s] >= 0) this.add(this.slotsOf(s), this.tags[s]);
  }

  /** The simplices around the edge from a to b, or around the vertex if they are one. */
  star(a: i32, b: i32): List {
    const star = List.empty();
    for (let slot = this.first[a]; slot >= 0; slot = this.next[slot]) if (this.has(slot >> 2, b)) star.push(slot >> 2);
    return star;
  }

  /** A simplex with three vertices, which need not differ, other than `except`; or −1. */
  find(a: i32, b: i32, c: i32, except: i32 = -1): i32 {
    for (let slot = this.first[a]; slot >= 0; slot = this.next[slot])
      if (this.hasBoth(slot >> 2, b, c) && slot >> 2 !== except) return slot >> 2;
    return -1;
  }

  @inline
  joins(a: i32, b: i32): bool {
    return this.find(a, b, b) >= 0;
  }

  /** Starts a walk, in which `meets` is true once for each vertex but these two. */
  @inline
  startWalk(a: i32, b: i32): void {
    this.met[a] = ++this.walk;
    this.met[b] = this.walk;
  }

  @inline
  meets(v: i32): bool {
    const isNew = this.met[v] !== this.walk;
    this.met[v] = this.walk;
    return isNew;
  }

  /** Starts a pass, in which `takes` is true once for each simplex that exists. */
  @inline
  startPass(): void {
    this.pass++;
  }

  @inline
  takes(s: i32): bool {
    if (this.tags[s] < 0 || this.taken[s] === this.pass) return false;
    this.taken[s] = this.pass;
    return true;
  }

  /** The vertices of some simplices, each once, without a and b. */
  link(simplices: List, a: i32, b: i32): List {
    const link = List.empty();
    this.startWalk(a, b);
    for (let i = 0; i < simplices.length; i++) {
      for (let k = 0; k < this.corners; k++) {
        const v = this.vertex(simplices[i], k);
        if (this.meets(v)) link.push(v);
      }
    }
    return link;
  }

  verticesOf(s: i32): List {
    const own = List.empty();
    for (let k = 0; k < this.corners; k++) own.push(this.vertex(s, k));
    return own;
  }

  /** The first of some simplices that has the least value. */
  worstOf(simplices: List): i32 {
    let worst = simplices[0];
    for (let i = 1; i < simplices.length; i++) if (this.values[simplices[i]] < this.values[worst]) worst = simplices[i];
    return worst;
  }

  /** The least value at a vertex, and at most 1. */
  leastAt(v: i32): f64 {
    let least: f64 = 1;
    for (let slot = this.first[v]; slot >= 0; slot = this.next[slot]) least = min(least, this.values[slot >> 2]);
    return least;
  }
}
