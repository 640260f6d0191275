import type { Dimension } from "../../../fem/cells";
import { emptyBoxes, stretchBox } from "../../../numerics/boxTree";
import { TripleTable } from "../../../numerics/tripleTable";

/** Segments in 2D, triangles in 3D. */
export interface Facets {
  readonly dimension: Dimension;
  /** Three coordinates for each vertex, in 2D too. */
  readonly points: Float64Array;
  /** `dimension` vertices for each facet. */
  readonly corners: Int32Array;
}

export function facetCount({ corners, dimension }: Facets): number {
  return corners.length / dimension;
}

export function distanceBetween(points: Float64Array, a: number, b: number): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) sum += (points[3 * a + axis] - points[3 * b + axis]) ** 2;
  return Math.sqrt(sum);
}

/** The dot product of the a-th and the b-th vector of two lists. */
export function dot(first: ArrayLike<number>, a: number, second: ArrayLike<number>, b: number): number {
  return first[3 * a] * second[3 * b] + first[3 * a + 1] * second[3 * b + 1] + first[3 * a + 2] * second[3 * b + 2];
}

/** Scales the i-th vector of a list to length 1, unless it is 0, and returns the length that it had. */
export function normalise(vectors: Float64Array, i: number): number {
  const length = Math.sqrt(dot(vectors, i, vectors, i));
  for (let axis = 0; axis < 3 && length > 0; axis++) vectors[3 * i + axis] /= length;
  return length;
}

/** The unit normal of each facet, (dy, −dx) or by the right-hand rule, and its length or area. */
export function facetNormals(facets: Facets): { normals: Float64Array; sizes: Float64Array } {
  const { points, corners, dimension } = facets;
  const sizes = new Float64Array(facetCount(facets));
  const normals = new Float64Array(3 * sizes.length);
  // A segment has the normal of the triangle that it spans with the z axis.
  const [u, v] = [new Float64Array(3), Float64Array.of(0, 0, 2)];
  for (let f = 0, at = 0; f < sizes.length; f++, at += dimension) {
    for (let axis = 0; axis < 3; axis++) {
      u[axis] = points[3 * corners[at + 1] + axis] - points[3 * corners[at] + axis];
      if (dimension === 3) v[axis] = points[3 * corners[at + 2] + axis] - points[3 * corners[at] + axis];
    }
    normals[3 * f] = u[1] * v[2] - u[2] * v[1];
    normals[3 * f + 1] = u[2] * v[0] - u[0] * v[2];
    normals[3 * f + 2] = u[0] * v[1] - u[1] * v[0];
    sizes[f] = normalise(normals, f) / 2;
  }
  return { normals, sizes };
}

export function facetBoxes({ points, corners, dimension }: Facets, members: ArrayLike<number>): Float64Array {
  const boxes = emptyBoxes(members.length);
  for (let i = 0; i < members.length; i++) {
    for (let k = 0; k < dimension; k++) {
      const vertex = corners[dimension * members[i] + k];
      for (let axis = 0; axis < 3; axis++) stretchBox(boxes, i, axis, points[3 * vertex + axis]);
    }
  }
  return boxes;
}

export function allFacets(facets: Facets): Int32Array {
  return new Int32Array(facetCount(facets)).map((_, f) => f);
}

export function selectFacets(facets: Facets, keep: (facet: number) => boolean): Facets {
  const { corners, dimension } = facets;
  const kept = new Int32Array(corners.length);
  let size = 0;
  for (let at = 0; at < corners.length; at += dimension) {
    if (keep(at / dimension)) for (let k = 0; k < dimension; k++) kept[size++] = corners[at + k];
  }
  return { ...facets, corners: kept.slice(0, size) };
}

/** Triangles that share no vertices, from nine coordinates each. */
export function looseTriangles(points: Float64Array): Facets {
  return { dimension: 3, points, corners: new Int32Array(points.length / 3).map((_, vertex) => vertex) };
}

/** Three coordinates for each slot. */
export function facetCoordinates({ points, corners }: Facets): Float64Array {
  return new Float64Array(3 * corners.length).map((_, i) => points[3 * corners[Math.floor(i / 3)] + (i % 3)]);
}

/** The slot that follows one in its facet. A slot is an index into `corners`. */
export function nextSlot(slot: number, dimension: number): number {
  return slot % dimension === dimension - 1 ? slot - dimension + 1 : slot + 1;
}

/** Where facets join: at edges in 3D, at vertices in 2D. The hinge of a slot lies opposite its corner. */
export class Hinges {
  readonly ofSlot: Int32Array;
  /** How many facets meet at each hinge. */
  readonly valence: Int32Array;
  /** The other slot of the same hinge, or −1 unless there is exactly one. */
  readonly twin: Int32Array;

  constructor(private readonly facets: Facets) {
    const table = new TripleTable();
    this.ofSlot = facets.corners.map((_, slot) => {
      const from = this.from(slot);
      const to = this.to(slot);
      return table.add(Math.min(from, to), Math.max(from, to), 0);
    });
    this.valence = new Int32Array(table.count);
    const slotSums = new Int32Array(table.count);
    this.ofSlot.forEach((hinge, slot) => {
      this.valence[hinge]++;
      slotSums[hinge] += slot;
    });
    this.twin = this.ofSlot.map((hinge, slot) => (this.valence[hinge] === 2 ? slotSums[hinge] - slot : -1));
  }

  /** The first vertex of a slot's hinge. In 2D it is also the last. */
  from(slot: number): number {
    return this.facets.corners[nextSlot(slot, this.facets.dimension)];
  }

  to(slot: number): number {
    return this.facets.dimension === 2 ? this.from(slot) : this.from(nextSlot(slot, 3));
  }

  /** The facet across a slot's hinge, or −1. */
  across(slot: number): number {
    return Math.floor(this.twin[slot] / this.facets.dimension);
  }

  /** Whether a slot's facet and the one across its hinge are wound alike. */
  agrees(slot: number): boolean {
    const twin = this.twin[slot];
    return this.facets.dimension === 2 ? slot % 2 !== twin % 2 : this.from(slot) !== this.from(twin);
  }

  /** The slots at which the surface ends. */
  openSlots(): number[] {
    const open: number[] = [];
    this.ofSlot.forEach((hinge, slot) => this.valence[hinge] % 2 === 1 && open.push(slot));
    return open;
  }
}

/** The indices that have each key, ascending: `members[start[key]]` up to `start[key + 1]`. */
export function groupByKey(keys: Int32Array, count: number): { start: Int32Array; members: Int32Array } {
  const start = new Int32Array(count + 1);
  for (const key of keys) start[key + 1]++;
  for (let key = 0; key < count; key++) start[key + 1] += start[key];
  const [cursor, members] = [start.slice(), new Int32Array(keys.length)];
  keys.forEach((key, index) => (members[cursor[key]++] = index));
  return { start, members };
}
