/** The quality of straight simplices: the mean ratio, as in the report, and negative for one that is inverted. */
import { meanRatioOf, rawRatio, rawRatioOf } from "../fem/meanRatio";
import { SLOTS } from "./complex";
import type { EditableMesh } from "./editableMesh";

/** The `rawRatio` of a cell, with `to` standing for its vertex `from`. */
export function rawQuality({ cells: { vertices }, points }: EditableMesh, s: number, from: number, to: number): number {
  const a = vertices[SLOTS * s];
  const b = vertices[SLOTS * s + 1];
  const c = vertices[SLOTS * s + 2];
  const d = vertices[SLOTS * s + 3];
  return rawRatio(
    points,
    3 * (a === from ? to : a),
    3 * (b === from ? to : b),
    3 * (c === from ? to : c),
    3 * (d === from ? to : d),
  );
}

export function straightQuality(mesh: EditableMesh, s: number, from = -1, to = -1): number {
  return meanRatioOf(rawQuality(mesh, s, from, to), mesh.dimension);
}

/** The least among the cells at a vertex, and at most 1. */
export function worstStraight(mesh: EditableMesh, v: number): number {
  const { first, next } = mesh.cells;
  let worst = Infinity;
  for (let slot = first[v]; slot >= 0; slot = next[slot]) worst = Math.min(worst, rawQuality(mesh, slot >> 2, -1, -1));
  return Math.min(1, meanRatioOf(worst, mesh.dimension));
}

/** A raw quality at or below this is sure not to exceed a quality, even once it is rounded. */
export function hopelessBelow(quality: number, dimension: number): number {
  return rawRatioOf(0.999 * Math.max(0, quality), dimension);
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
