/** The quality of straight simplices: the mean ratio, as in the report, and negative for one that is inverted. */
import { SLOTS } from "./complex";
import type { EditableMesh } from "./editableMesh";

/** Flat to rounding is flat: the power in the mean ratio would make 1e-16 look like 1e-11. */
const FLAT = 1e-13;

/** Of the simplex whose edges from one vertex are the rows of `e`, three components each. */
export function meanRatio(e: Float64Array, dimension: number): number {
  const ux = e[0];
  const uy = e[1];
  const vx = e[3];
  const vy = e[4];
  if (dimension === 2) {
    const ratio = (ux * vy - uy * vx) / (ux * ux + uy * uy + vx * vx + vy * vy - ux * vx - uy * vy);
    return Math.abs(ratio) > FLAT ? Math.sqrt(3) * ratio : 0;
  }
  const uz = e[2];
  const vz = e[5];
  const wx = e[6];
  const wy = e[7];
  const wz = e[8];
  const det = ux * (vy * wz - vz * wy) - uy * (vx * wz - vz * wx) + uz * (vx * wy - vy * wx);
  const own = ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz + wx * wx + wy * wy + wz * wz;
  const squares = 4 * own - (ux + vx + wx) ** 2 - (uy + vy + wy) ** 2 - (uz + vz + wz) ** 2;
  const squared = (det * det) / (squares * squares * squares);
  return squared > FLAT * FLAT ? (det > 0 ? 6 : -6) * Math.cbrt(2 * squared) : 0;
}

const edges = new Float64Array(9);

/** Of a cell, with `to` standing for its vertex `from`. */
export function straightQuality({ cells, points, dimension }: EditableMesh, s: number, from = -1, to = -1): number {
  const first = cells.vertices[SLOTS * s];
  const origin = 3 * (first === from ? to : first);
  for (let k = 0; k < dimension; k++) {
    const v = cells.vertices[SLOTS * s + k + 1];
    const at = 3 * (v === from ? to : v);
    edges[3 * k] = points[at] - points[origin];
    edges[3 * k + 1] = points[at + 1] - points[origin + 1];
    edges[3 * k + 2] = points[at + 2] - points[origin + 2];
  }
  return meanRatio(edges, dimension);
}

export function worstStraight(mesh: EditableMesh, cells: readonly number[]): number {
  let worst = 1;
  for (const s of cells) worst = Math.min(worst, straightQuality(mesh, s));
  return worst;
}

/** Writes the normal of a facet, whose length is not 1. */
export function facetNormal(
  { points: p, dimension }: EditableMesh,
  a: number,
  b: number,
  c: number,
  out: Float64Array,
): void {
  const ux = p[3 * b] - p[3 * a];
  const uy = p[3 * b + 1] - p[3 * a + 1];
  const uz = p[3 * b + 2] - p[3 * a + 2];
  const vx = dimension === 2 ? 0 : p[3 * c] - p[3 * a];
  const vy = dimension === 2 ? 0 : p[3 * c + 1] - p[3 * a + 1];
  const vz = dimension === 2 ? 1 : p[3 * c + 2] - p[3 * a + 2];
  out[0] = uy * vz - uz * vy;
  out[1] = uz * vx - ux * vz;
  out[2] = ux * vy - uy * vx;
}
