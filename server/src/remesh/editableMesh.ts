import type { Dimension } from "../fem/cells";
import { type Differentiable, project } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import type { ModelFace } from "../model/entities";
import type { Model } from "../model/model";
import { withRoom } from "../numerics/lists";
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

  /** A vertex within a zone. It takes the start mesh's lengths from the share t of the way from a to b. */
  addVertex(point: Triple, a = -1, b = a, t = 0): number {
    const v = this.vertexCount++;
    if (v === this.flags.length) {
      this.points = withRoom(this.points, 3 * (v + 1));
      this.targets = withRoom(this.targets, 3 * (v + 1));
      this.entityDimensions = withRoom(this.entityDimensions, v + 1);
      this.flags = withRoom(this.flags, v + 1);
      this.sizes = withRoom(this.sizes, v + 1);
      this.shortest = withRoom(this.shortest, v + 1);
      this.longest = withRoom(this.longest, v + 1);
      this.touched = withRoom(this.touched, v + 1);
      this.versions = withRoom(this.versions, v + 1);
    }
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
    return this.is(v, Flag.Astray) ? this.targets.slice(3 * v, 3 * v + 3) : this.point(v);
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

  /** The distance from a point to the farthest of some vertices. */
  reachFrom(point: Triple, vertices: readonly number[]): number {
    const p = this.points;
    let most = 0;
    for (const v of vertices)
      most = Math.max(
        most,
        (point[0] - p[3 * v]) ** 2 + (point[1] - p[3 * v + 1]) ** 2 + (point[2] - p[3 * v + 2]) ** 2,
      );
    return Math.sqrt(most);
  }

  length(a: number, b: number): number {
    const p = this.points;
    return Math.sqrt(
      (p[3 * a] - p[3 * b]) ** 2 + (p[3 * a + 1] - p[3 * b + 1]) ** 2 + (p[3 * a + 2] - p[3 * b + 2]) ** 2,
    );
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

  /** Notes a change at a vertex and those around it. */
  touch(v: number): void {
    const { cells, touched, round } = this;
    for (let slot = cells.first[v]; slot >= 0; slot = cells.next[slot]) {
      for (let k = slot & ~3, end = k + cells.corners; k < end; k++) touched[cells.vertices[k]] = round;
    }
  }

  /** Calls `visit` once for each edge that has an end among the vertices that pass the test. */
  eachEdge(from: (vertex: number) => boolean, visit: (a: number, b: number) => void, complex = this.cells): void {
    const seen = new Int32Array(this.vertexCount).fill(-1);
    for (let a = 0; a < seen.length; a++) {
      if (!complex.touches(a) || !from(a)) continue;
      for (let slot = complex.first[a]; slot >= 0; slot = complex.next[slot]) {
        for (let k = SLOTS * (slot >> 2), end = k + complex.corners; k < end; k++) {
          const b = complex.vertices[k];
          if (b === a || seen[b] === a) continue;
          seen[b] = a;
          if (b > a || !from(b)) visit(a, b);
        }
      }
    }
  }
}

/** The point of the surfaces that is nearest to another, if there is one within `reach`. */
export function footOn(
  surfaces: readonly Differentiable[],
  point: Float64Array,
  reach: number,
): Float64Array | undefined {
  if (surfaces.length === 0) return point;
  const foot = point.slice();
  return project(foot, surfaces, { reach }) > 0 && distanceBetween(foot, point) <= reach ? foot : undefined;
}
