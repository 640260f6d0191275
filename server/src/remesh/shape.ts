/** The shapes of straight simplices. A quality is the mean ratio, as in the report, and negative for one that is inverted. */
import { type Cell, TET, TRIANGLE } from "../fem/cells";
import type { EditableMesh } from "./editableMesh";
import { kernel } from "./kernelHost";

export function simplexOf({ dimension }: EditableMesh): Cell {
  return dimension === 2 ? TRIANGLE : TET;
}

/** Of a cell, with `to` standing for its vertex `from`. */
export function straightQuality({ address }: EditableMesh, s: number, from = -1, to = -1): number {
  return kernel.straightQuality(address, s, from, to);
}

/** The least among the cells at a vertex, and at most 1. */
export function worstStraight({ address }: EditableMesh, v: number): number {
  return kernel.worstStraight(address, v);
}

/** How well a facet follows its face: the least cosine between its normal and the surface's at its vertices. */
export function alignmentOf({ address }: EditableMesh, f: number): number {
  return kernel.alignment(address, f);
}

/** Whether a facet is outside its envelope, and the edge from a to b is its longest. */
export function hasEscaped({ address }: EditableMesh, f: number, a: number, b: number): boolean {
  return kernel.hasEscaped(address, f, a, b) === 1;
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
