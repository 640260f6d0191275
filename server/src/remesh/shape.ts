/** The quality of straight simplices: the mean ratio, as in the report, and negative for one that is inverted. */
import { meanRatio } from "../fem/meanRatio";
import { SLOTS } from "./complex";
import type { EditableMesh } from "./editableMesh";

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
