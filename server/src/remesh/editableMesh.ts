import type { Dimension } from "../fem/cells";
import { type Differentiable, project } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import type { ModelFace } from "../model/entities";
import type { Model } from "../model/model";
import { IntList, withRoom } from "../numerics/lists";
import { rounded } from "../numerics/rounding";
import { distanceBetween, newPoint, type Triple } from "../numerics/vectors";
import type { SizeField } from "../sizing/sizeField";
import { Complex, SLOTS } from "./complex";
import { EditHistory } from "./history";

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

export const enum Flag {
  /** It may not move or go: it is pinned, frozen, or on a fixed boundary. */
  Held = 1,
  /** It has yet to reach its place on the model, which is in `targets`. */
  Astray = 2,
  /** It is on a curved face. */
  Curved = 4,
  /** Surfaces or creases are tangent at it. */
  Contact = 8,
}

export const edgeKey = (a: number, b: number): number => Math.min(a, b) * 2 ** 26 + Math.max(a, b);

/** An edge is long at this many times the wanted size, and short below that many. */
const [LONG, SHORT] = [1.4, 0.62];

/**
 * A linear mesh of triangles or tets under local edits, classified on the model. A cell's tag is its region, a
 * facet's is one of `supports`, and a ridge's one of `curves`. Only boundary and interface facets are stored.
 */
export class EditableMesh {
  readonly dimension: Dimension;
  readonly cells: Complex;
  readonly facets: Complex;
  /** The edges along curves. There are none in 2D. */
  readonly ridges = new Complex(2);
  readonly supports: Support[] = [];
  readonly curves: Curve[] = [];
  readonly history: EditHistory;

  vertexCount = 0;
  /** Three coordinates for each vertex. */
  points = new Float64Array(192);
  targets = new Float64Array(192);
  /** The dimension of the model entity that each vertex is on: 0 for a corner, and `dimension` within a zone. */
  entityDimensions = new Uint8Array(64);
  flags = new Uint8Array(64);
  /** The wanted length of edges at each vertex, and the shortest and longest that the start mesh had there. */
  sizes = new Float64Array(64);
  shortest = new Float64Array(64);
  longest = new Float64Array(64);
  /** The last round in which a cell at each vertex changed; −1 where the start mesh is as it was. */
  touched = new Int32Array(64);
  /** Counts each vertex's moves, so that what was computed at its old place is known to be stale. */
  versions = new Int32Array(64);
  round = 0;
  /** For each vertex on the top of a layer, the vertex of the wall that it grew from. */
  readonly footings = new Map<number, number>();
  private readonly frozenEdges = new Set<number>();

  constructor(
    readonly model: Model,
    public sizeField: SizeField,
  ) {
    this.dimension = model.dimension;
    this.cells = new Complex(model.dimension + 1);
    this.facets = new Complex(model.dimension);
    this.history = new EditHistory(this);
  }

  /** For edits that the next round of refinement must not inherit. The mesh has no layers and nothing frozen yet. */
  copy(): EditableMesh {
    const copy = new EditableMesh(this.model, this.sizeField);
    for (const key of ["cells", "facets", "ridges"] as const) copy[key].assign(this[key]);
    for (const key of ["points", "targets", "sizes", "shortest", "longest"] as const) copy[key] = this[key].slice();
    for (const key of ["entityDimensions", "flags"] as const) copy[key] = this[key].slice();
    for (const key of ["touched", "versions"] as const) copy[key] = this[key].slice();
    for (const support of this.supports) copy.supports.push(support);
    for (const curve of this.curves) copy.curves.push(curve);
    [copy.vertexCount, copy.round] = [this.vertexCount, this.round];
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

  /** Makes room for so many vertices. */
  reserve(count: number): void {
    this.points = withRoom(this.points, 3 * count);
    this.targets = withRoom(this.targets, 3 * count);
    this.entityDimensions = withRoom(this.entityDimensions, count);
    this.flags = withRoom(this.flags, count);
    this.sizes = withRoom(this.sizes, count);
    this.shortest = withRoom(this.shortest, count);
    this.longest = withRoom(this.longest, count);
    this.touched = withRoom(this.touched, count);
    this.versions = withRoom(this.versions, count);
    for (const complex of [this.cells, this.facets, this.ridges]) complex.first = withRoom(complex.first, count);
  }

  /** The first vertices, `dimension` coordinates each, with no record. */
  loadVertices(x: Float64Array): void {
    const d = this.dimension;
    const count = (this.vertexCount = x.length / d);
    this.reserve(2 * count);
    for (let v = 0; v < count; v++) for (let a = 0; a < d; a++) this.points[3 * v + a] = x[d * v + a];
    for (const list of [this.cells.first, this.facets.first, this.ridges.first, this.touched]) list.fill(-1, 0, count);
    this.entityDimensions.fill(d, 0, count);
  }

  /** A vertex within a zone. It takes the start mesh's lengths from the share t of the way from a to b. */
  addVertex(point: Triple, a = -1, b = a, t = 0): number {
    const v = this.vertexCount++;
    if (v === this.flags.length) this.reserve(v + 1);
    this.cells.addVertex(v);
    this.facets.addVertex(v);
    this.ridges.addVertex(v);
    this.place(v, point[0], point[1], point[2]);
    this.entityDimensions[v] = this.dimension;
    this.flags[v] = 0;
    this.touched[v] = -1;
    this.history.addedVertex(v);
    if (a < 0) return v;
    this.shortest[v] = this.shortest[a] + t * (this.shortest[b] - this.shortest[a]);
    this.longest[v] = this.longest[a] + t * (this.longest[b] - this.longest[a]);
    this.resize(v);
    return v;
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
    const allowed = Math.min(
      1.15 * Math.max(this.longest[a], this.longest[b]),
      (LONG * (this.sizes[a] + this.sizes[b])) / 2,
    );
    return rounded(this.length(a, b) / allowed);
  }

  /** An edge's length against the shortest that is wanted there; below 1 it is collapsed. */
  underLength(a: number, b: number): number {
    const wanted = Math.min(1.1 * this.shortest[a], 1.1 * this.shortest[b], (this.sizes[a] + this.sizes[b]) / 2);
    return rounded(this.length(a, b) / (SHORT * wanted));
  }

  /** The surfaces of the model entity that an edge is on; for a vertex that is no corner, b is a. */
  carriers(a: number, b = a): readonly LevelSet[] {
    const ridge = this.ridges.find(a, b);
    if (ridge >= 0) return this.curves[this.ridges.tags[ridge]].carriers;
    const facet = this.facets.find(a, b);
    return facet >= 0 ? [this.supports[this.facets.tags[facet]].surface] : [];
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
    const { cells, touched, round } = this;
    for (let slot = cells.first[v]; slot >= 0; slot = cells.next[slot]) {
      for (let k = slot & ~3, end = k + cells.corners; k < end; k++) touched[cells.vertices[k]] = round;
    }
  }

  /** Calls `visit` once for each edge that has an end among the vertices that pass the test. */
  eachEdge(from: (vertex: number) => boolean, visit: (a: number, b: number) => void, complex = this.cells): void {
    const chosen = new Uint8Array(this.vertexCount);
    for (let v = 0; v < chosen.length; v++) if (complex.touches(v) && from(v)) chosen[v] = 1;
    const edges = complex.edgesAt(chosen, new IntList());
    for (let k = 0; k < edges.length; k += 2) visit(edges[k], edges[k + 1]);
  }
}

/** The point of the surfaces that is nearest to another, if there is one within `reach`. */
export function footOn(
  surfaces: readonly Differentiable[],
  point: Float64Array,
  reach: number,
): Float64Array | undefined {
  if (surfaces.length === 0) return point;
  const foot = newPoint(point[0], point[1], point[2]);
  return project(foot, surfaces, { reach }) > 0 && distanceBetween(foot, point) <= reach ? foot : undefined;
}
