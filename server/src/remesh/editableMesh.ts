import type { Dimension } from "../fem/cells";
import type { LevelSet } from "../geometry/shape";
import { Arena } from "../kernels/arena";
import type { ModelFace } from "../model/entities";
import type { Model } from "../model/model";
import { distanceBetween, newPoint, type Triple } from "../numerics/vectors";
import type { SizeField } from "../sizing/sizeField";
import { intsIn } from "./buffers";
import { Complex } from "./complex";
import { EditHistory } from "./history";
import { complexes, kernel, meshes, startKernel } from "./kernelHost";
import { Buffered, Carriers, Flag, MeshRecord, NORMAL_BYTES, SLOTS } from "./layout";

/** What a facet lies on. Facets are wound so that their normals point along the surface's gradient. */
export interface Support {
  readonly surface: LevelSet;
  readonly flat: boolean;
  /** For a fitted facet. */
  readonly face?: ModelFace;
  /** For an unfitted boundary: its group in the start mesh. */
  readonly group?: number;
  /** True for the top of a layer, which follows this surface at a distance. */
  readonly front?: boolean;
}

/** What a ridge lies on: a crease, a tangent joint, or the border between two names. */
export interface Curve {
  /** Surfaces that cross along it. */
  readonly carriers: readonly LevelSet[];
  readonly straight: boolean;
  /** False where no two surfaces cross along it. Its vertices then cannot slide. */
  readonly definite: boolean;
  /** See `isJoint`. Its edges are curved onto the first carrier alone. */
  readonly joint: boolean;
  /** Whether its faces are made of a file's facets. */
  readonly faceted: boolean;
  readonly tolerance: number;
}

export const edgeKey = (a: number, b: number): number => Math.min(a, b) * 2 ** 26 + Math.max(a, b);

const FIRST_ROOM = 64;
const NO_SURFACES: readonly LevelSet[] = [];

/**
 * A linear mesh of triangles or tets under local edits, classified on the model. A cell's tag is its region, a
 * facet's is one of `supports`, and a ridge's one of `curves`. Only boundary and interface facets are stored.
 * Its arrays are in the kernel's memory, and are replaced when they are outgrown. See lifetimes.ts for their end.
 */
export class EditableMesh {
  readonly dimension: Dimension;
  readonly arena = new Arena(startKernel());
  readonly record = this.arena.array(Int32Array, MeshRecord.Words);
  readonly address = this.record.byteOffset | 0;
  readonly cells: Complex;
  readonly facets: Complex;
  /** The edges along curves. There are none in 2D. */
  readonly ridges = new Complex(this.arena, 2);
  /** An entry of these never changes once a simplex has its tag. */
  readonly supports: Support[] = [];
  readonly curves: Curve[] = [];
  /** The surfaces that the kernel has heard of. It counts them from 1. */
  readonly surfaces: LevelSet[] = [];
  readonly history = new EditHistory(this.record);

  /** Three coordinates for each vertex. */
  points: Float64Array = new Float64Array(0);
  targets: Float64Array = new Float64Array(0);
  /** The wanted length of edges at each vertex, and the shortest and longest that the start mesh had there. */
  sizes: Float64Array = new Float64Array(0);
  shortest: Float64Array = new Float64Array(0);
  longest: Float64Array = new Float64Array(0);
  /** The dimension of the model entity that each vertex is on: 0 for a corner, and `dimension` within a zone. */
  entityDimensions: Uint8Array = new Uint8Array(0);
  flags: Uint8Array = new Uint8Array(0);
  /** The last round in which a cell at each vertex changed; −1 where the start mesh is as it was. */
  touched: Int32Array = new Int32Array(0);
  /** Counts each vertex's moves, so that what was computed at its old place is known to be stale. */
  private versions: Int32Array = new Int32Array(0);
  /** For each vertex on the top of a layer, 1 + the vertex of the wall that it grew from. */
  private footings: Int32Array = new Int32Array(0);
  /** How many costly edits have been tried at each vertex. */
  private efforts: Int32Array = new Int32Array(0);
  /** 1 for the vertices that a pass of the kernel is to work on, or that a cut must not move. */
  chosen: Uint8Array = new Uint8Array(0);
  private readonly frozenEdges = new Set<number>();
  private readonly surfaceNumbers = new Map<LevelSet, number>();
  private readonly namedCarriers: (readonly LevelSet[])[] = [NO_SURFACES];

  constructor(
    readonly model: Model,
    public sizeField: SizeField,
  ) {
    const { record, arena } = this;
    meshes.set(this.address, this);
    this.dimension = record[MeshRecord.Dimension] = model.dimension;
    this.cells = new Complex(arena, model.dimension + 1);
    this.facets = new Complex(arena, model.dimension);
    record.set([this.cells.address, this.facets.address, this.ridges.address], MeshRecord.Cells);
    this.reserve(FIRST_ROOM);
  }

  get vertexCount(): number {
    return this.record[MeshRecord.VertexCount];
  }

  get round(): number {
    return this.record[MeshRecord.Round];
  }

  set round(round: number) {
    this.record[MeshRecord.Round] = round;
  }

  /** Gives its memory back, with that of every complex in its arena. Only its model and its size field stay of use. */
  release(): void {
    if (meshes.get(this.address) !== this) return;
    meshes.delete(this.address);
    for (const [address, { arena }] of complexes) if (arena === this.arena) complexes.delete(address);
    this.arena.free();
  }

  /** For edits that the next round of refinement must not inherit. The mesh has no layers and nothing frozen yet. */
  copy(): EditableMesh {
    const copy = new EditableMesh(this.model, this.sizeField);
    for (const key of ["cells", "facets", "ridges"] as const) copy[key].assign(this[key]);
    copy.takeVertices(this, this.flags.length);
    copy.efforts.fill(0, 0, this.vertexCount);
    for (const support of this.supports) copy.supports.push(support);
    for (const curve of this.curves) copy.curves.push(curve);
    copy.record[MeshRecord.VertexCount] = this.vertexCount;
    copy.round = this.round;
    return copy;
  }

  /** Holds the vertices of a simplex, and keeps its edges from being split or flipped. */
  freeze(simplex: readonly number[]): void {
    for (const a of simplex) {
      this.flags[a] |= Flag.Held;
      for (const b of simplex) if (a < b) this.frozenEdges.add(edgeKey(a, b));
    }
  }

  isFrozen(a: number, b: number): boolean {
    return (this.flags[a] & this.flags[b] & Flag.Held) !== 0 && this.frozenEdges.has(edgeKey(a, b));
  }

  /** The cells on a facet: one on the boundary, and two on an interface. */
  cellsOn(f: number): number[] {
    const [a, b, c] = this.facets.verticesOf(f);
    return this.cells.star(a, b, c);
  }

  /** Takes the vertices of a mesh, which may be this one, into arrays with so much room. */
  private takeVertices(from: EditableMesh, room: number): void {
    const { arena, record } = this;
    const used = from.vertexCount;
    for (const key of ["points", "targets"] as const) this[key] = arena.grown(from[key], 3 * room, 3 * used);
    for (const key of ["sizes", "shortest", "longest"] as const) this[key] = arena.grown(from[key], room, used);
    for (const key of ["entityDimensions", "flags", "chosen"] as const) this[key] = arena.grown(from[key], room, used);
    for (const key of ["touched", "versions", "footings", "efforts"] as const)
      this[key] = arena.grown(from[key], room, used);
    const { points, targets, sizes, shortest, longest, entityDimensions, flags, touched, versions } = this;
    const shared = [points, targets, sizes, shortest, longest, entityDimensions, flags, touched, versions];
    const addresses = [...shared, this.footings, this.efforts, this.chosen].map(({ byteOffset }) => byteOffset);
    record.set([...addresses, arena.allocate(NORMAL_BYTES * room)], MeshRecord.Arrays);
    record[MeshRecord.Room] = room;
  }

  /** Makes room for so many vertices. */
  reserve(count: number): void {
    if (count <= this.flags.length) return;
    const room = Math.max(count, 2 * this.flags.length);
    this.takeVertices(this, room);
    for (const complex of [this.cells, this.facets, this.ridges]) complex.reserveVertices(room, this.vertexCount);
  }

  /** The first vertices, `dimension` coordinates each, with no record. */
  loadVertices(x: Float64Array): void {
    const d = this.dimension;
    const count = x.length / d;
    this.reserve(2 * count);
    this.record[MeshRecord.VertexCount] = count;
    for (let v = 0; v < count; v++) for (let a = 0; a < d; a++) this.points[3 * v + a] = x[d * v + a];
    for (const list of [this.cells.first, this.facets.first, this.ridges.first, this.touched]) list.fill(-1, 0, count);
    this.entityDimensions.fill(d, 0, count);
  }

  /** A vertex within a zone. It takes the start mesh's lengths from the share t of the way from a to b. */
  addVertex(point: Triple, a = -1, b = a, t = 0): number {
    return kernel.addVertex(this.address, point[0], point[1], point[2], a, b, t);
  }

  /** Makes a vertex one on the top of a layer, which grew from a vertex of the wall. */
  setFooting(v: number, footing: number): void {
    this.footings[v] = 1 + footing;
    this.record[MeshRecord.HasFootings] = 1;
  }

  /** The vertex of the wall that one grew from, or else that one. */
  footingOf(v: number): number {
    return this.footings[v] > 0 ? this.footings[v] - 1 : v;
  }

  /** Sets a position without a record. Edits use `history.move`. */
  place(v: number, x: number, y: number, z: number): void {
    this.points[3 * v] = x;
    this.points[3 * v + 1] = y;
    this.points[3 * v + 2] = z;
    this.versions[v]++;
  }

  is(v: number, flag: Flag): boolean {
    return (this.flags[v] & flag) !== 0;
  }

  point(v: number): Float64Array {
    return newPoint(this.points[3 * v], this.points[3 * v + 1], this.points[3 * v + 2]);
  }

  /** Where a vertex belongs, which is where it is unless it is astray. */
  target(v: number): Float64Array {
    const p = this.is(v, Flag.Astray) ? this.targets : this.points;
    return newPoint(p[3 * v], p[3 * v + 1], p[3 * v + 2]);
  }

  /** Whether the way that a vertex has left to go is too short to matter. */
  isAtTarget(v: number): boolean {
    return distanceBetween(this.point(v), this.target(v)) < 1e-9 * this.sizes[v];
  }

  setTarget(v: number, target: Triple): void {
    this.targets.set(target, 3 * v);
    this.flags[v] |= Flag.Astray;
  }

  centre(vertices: readonly number[]): Float64Array {
    const centre = this.point(vertices[0]);
    for (let a = 0; a < 3; a++) {
      let offset = 0;
      for (const v of vertices) offset += this.points[3 * v + a] - centre[a];
      centre[a] += offset / vertices.length;
    }
    return centre;
  }

  /** Writes a cell's centre, and then the distance from there to its farthest vertex. */
  ballOf(s: number, ball: Float64Array): Float64Array {
    const { points: p } = this;
    const { vertices, corners } = this.cells;
    for (let a = 0, first = 3 * vertices[SLOTS * s]; a < 3; a++) {
      let offset = 0;
      for (let k = 1; k < corners; k++) offset += p[3 * vertices[SLOTS * s + k] + a] - p[first + a];
      ball[a] = p[first + a] + offset / corners;
    }
    let most = 0;
    for (let k = 0; k < corners; k++) {
      const at = 3 * vertices[SLOTS * s + k];
      const x = ball[0] - p[at];
      const y = ball[1] - p[at + 1];
      const z = ball[2] - p[at + 2];
      most = Math.max(most, x * x + y * y + z * z);
    }
    ball[3] = Math.sqrt(most);
    return ball;
  }

  length(a: number, b: number): number {
    const p = this.points;
    const x = p[3 * a] - p[3 * b];
    const y = p[3 * a + 1] - p[3 * b + 1];
    const z = p[3 * a + 2] - p[3 * b + 2];
    return Math.sqrt(x * x + y * y + z * z);
  }

  resize(v: number): void {
    this.sizes[v] = this.sizeField.isFinerThan(this.longest[v])
      ? this.sizeField.at(this.point(v), this.longest[v])
      : this.longest[v];
  }

  /** An edge's length against the longest that is wanted there; above 1 it is split. */
  overLength(a: number, b: number): number {
    return kernel.overLength(this.address, a, b);
  }

  /** An edge's length against the shortest that is wanted there; below 1 it is collapsed. */
  underLength(a: number, b: number): number {
    return kernel.underLength(this.address, a, b);
  }

  /** The surfaces of the model entity that an edge is on; for a vertex that is no corner, b is a. */
  carriers(a: number, b = a): readonly LevelSet[] {
    return this.carriersNamed(kernel.carriers(this.address, a, b));
  }

  /** The surfaces that the kernel names by `Carriers`. */
  carriersNamed(name: number): readonly LevelSet[] {
    return (this.namedCarriers[name] ??=
      name % 2 === Carriers.OfSupport ? [this.supports[name >> 1].surface] : this.curves[(name >> 1) - 1].carriers);
  }

  /** The kernel's number for a surface. */
  numberOf(surface: LevelSet): number {
    if (!this.surfaceNumbers.has(surface)) this.surfaceNumbers.set(surface, this.surfaces.push(surface));
    return this.surfaceNumbers.get(surface)!;
  }

  /** Those of the facets at a vertex, each once. */
  supportsAt(v: number): Support[] {
    const { first, next, tags } = this.facets;
    if (first[v] < 0) return [];
    const own = [this.supports[tags[first[v] >> 2]]];
    for (let slot = next[first[v]]; slot >= 0; slot = next[slot]) {
      const support = this.supports[tags[slot >> 2]];
      if (support !== own[0] && !own.includes(support)) own.push(support);
    }
    return own;
  }

  /** Notes a change at a vertex and those around it. */
  touch(v: number): void {
    kernel.touch(this.address, v);
  }

  /** Calls `visit` once for each edge that has an end among the vertices that pass the test. */
  eachEdge(from: (vertex: number) => boolean, visit: (a: number, b: number) => void, complex = this.cells): void {
    const { chosen, vertexCount } = this;
    for (let v = 0; v < vertexCount; v++) chosen[v] = complex.touches(v) && from(v) ? 1 : 0;
    kernel.listEdges(this.address, complex.address);
    const edges = intsIn(this, Buffered.Edges).slice();
    for (let k = 0; k < edges.length; k += 2) visit(edges[k], edges[k + 1]);
  }
}
