import { Buffered, Carriers, Flag, Trait } from "../layout";
import { Bytes, Ints, Reals } from "./arrays";
import { Buffer } from "./buffer";
import { Complex } from "./complex";
import { describe, isFrozen, project } from "./host";
import { Point, rounded } from "./points";

/** An edge is long at this many times the wanted size, and short below that many. */
const LONG = 1.4;
const SHORT = 0.62;

/** A support or a curve. */
@unmanaged
export class Entity {
  private traits: i32;
  surface: i32;
  secondSurface: i32;
  /** The `Carriers` that name it; 0 until the host has described it. */
  carriers: i32;
  tolerance: f64;

  @inline
  is(trait: i32): bool {
    return (this.traits & trait) !== 0;
  }
}

/** The record of a mesh. ../editableMesh.ts makes its arrays, and says what they hold. Its buffers follow it. */
@unmanaged
export class Mesh {
  dimension: i32;
  vertexCount: i32;
  round: i32;
  curving: i32;
  hasFootings: i32;
  /** How many changes the history holds, and how many edits have passed. */
  mark: i32;
  kept: i32;
  room: i32;
  cells: Complex;
  facets: Complex;
  ridges: Complex;

  points: Point;
  targets: Point;
  sizes: Reals;
  shortest: Reals;
  longest: Reals;
  entityDimensions: Bytes;
  flags: Bytes;
  touched: Ints;
  versions: Ints;
  footings: Ints;
  efforts: Ints;
  chosen: Bytes;
  normals: usize;

  @inline
  buffer(which: i32): Buffer {
    return changetype<Buffer>(changetype<usize>(this) + offsetof<Mesh>() + <usize>which * offsetof<Buffer>());
  }

  @inline
  get changes(): Buffer {
    return this.buffer(Buffered.Changes);
  }

  @inline
  get edges(): Buffer {
    return this.buffer(Buffered.Edges);
  }

  @inline
  get queue(): Buffer {
    return this.buffer(Buffered.Queue);
  }

  /** The support or curve that some `Carriers` name. It lasts as long as the mesh. */
  @inline
  entity(carriers: i32): Entity {
    const at = offsetof<Entity>() * <usize>carriers;
    const entity = changetype<Entity>(this.buffer(Buffered.Entities).address + at);
    return at < this.buffer(Buffered.Entities).bytes && entity.carriers !== 0 ? entity : this.learn(carriers);
  }

  private learn(carriers: i32): Entity {
    const known = this.buffer(Buffered.Entities);
    const at = offsetof<Entity>() * <usize>carriers;
    if (at >= known.bytes) known.extend(this, at + offsetof<Entity>() - known.bytes);
    describe(this, carriers, changetype<Entity>(known.address + at));
    return changetype<Entity>(known.address + at);
  }

  @inline
  supportOf(facet: i32): Entity {
    return this.entity(2 * this.facets.tags[facet] + Carriers.OfSupport);
  }

  @inline
  curveOf(ridge: i32): Entity {
    return this.entity(2 * this.ridges.tags[ridge] + Carriers.OfCurve);
  }

  /** Those of the model entity that an edge is on; for a vertex that is no corner, b is a. */
  carriers(a: i32, b: i32): i32 {
    const ridge = this.ridges.find(a, b, b);
    if (ridge >= 0) return 2 * this.ridges.tags[ridge] + Carriers.OfCurve;
    const facet = this.facets.find(a, b, b);
    return facet >= 0 ? 2 * this.facets.tags[facet] + Carriers.OfSupport : 0;
  }

  arePlanar(carriers: i32): bool {
    return carriers === 0 || this.entity(carriers).is(Trait.Planar);
  }

  /** Moves a point onto some carriers, if they are within reach. */
  @inline
  drop(carriers: i32, point: Point, reach: f64): bool {
    return carriers === 0 || project(this, carriers, point, reach);
  }

  @inline
  is(v: i32, flag: i32): bool {
    return (this.flags[v] & flag) !== 0;
  }

  @inline
  isFrozen(a: i32, b: i32): bool {
    return (this.flags[a] & this.flags[b] & Flag.Held) !== 0 && isFrozen(this, a, b);
  }

  /** The vertex's own place, which changes when it moves. */
  @inline
  point(v: i32): Point {
    return this.points.at(v);
  }

  /** Where a vertex belongs, which is where it is unless it is astray. */
  @inline
  target(v: i32): Point {
    return (this.is(v, Flag.Astray) ? this.targets : this.points).at(v);
  }

  setTarget(v: i32, target: Point): void {
    this.targets.at(v).take(target);
    this.flags[v] |= Flag.Astray;
  }

  /** Sets a position without a record. */
  @inline
  place(v: i32, point: Point): void {
    this.point(v).take(point);
    this.versions[v] += 1;
  }

  @inline
  length(a: i32, b: i32): f64 {
    return this.point(a).distanceTo(this.point(b));
  }

  /** An edge's length against the longest that is wanted there; above 1 it is split. */
  overLength(a: i32, b: i32): f64 {
    const allowed = min(1.15 * max(this.longest[a], this.longest[b]), (LONG * (this.sizes[a] + this.sizes[b])) / 2);
    return rounded(this.length(a, b) / allowed);
  }

  /** An edge's length against the shortest that is wanted there; below 1 it is collapsed. */
  underLength(a: i32, b: i32): f64 {
    const wanted = min(1.1 * min(this.shortest[a], this.shortest[b]), (this.sizes[a] + this.sizes[b]) / 2);
    return rounded(this.length(a, b) / (SHORT * wanted));
  }

  @inline
  touchCell(s: i32): void {
    for (let k = 0; k < this.cells.corners; k++) this.touched[this.cells.vertex(s, k)] = this.round;
  }

  /** Notes a change at a vertex and those around it. */
  touch(v: i32): void {
    for (let slot = this.cells.first[v]; slot >= 0; slot = this.cells.next[slot]) this.touchCell(slot >> 2);
  }
}
