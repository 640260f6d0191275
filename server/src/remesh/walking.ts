/** Where a point lies in a simplex, and straight walks through the cells. */
import type { Vector } from "../numerics/box";
import { crossProduct, dot, minus, times, type Triple, unit } from "../numerics/vectors";
import type { EditableMesh } from "./editableMesh";
import { facetNormal } from "./shape";

/** Of a point in an edge, a triangle or a tet. A point off the simplex's line or plane counts as its projection. */
export function barycentric(mesh: EditableMesh, simplex: readonly number[], point: Triple): number[] {
  const p = mesh.points;
  const at = 3 * simplex[0];
  const edge = (k: number): Vector => [
    p[3 * simplex[k]] - p[at],
    p[3 * simplex[k] + 1] - p[at + 1],
    p[3 * simplex[k] + 2] - p[at + 2],
  ];
  const offset: Vector = [point[0] - p[at], point[1] - p[at + 1], point[2] - p[at + 2]];
  const u = edge(1);
  if (simplex.length === 2) return [1 - dot(offset, u) / dot(u, u), dot(offset, u) / dot(u, u)];
  // Cramer's rule, with a triangle's normal as its third edge.
  const v = edge(2);
  const normal = crossProduct(u, v);
  const w = simplex.length === 3 ? normal : edge(3);
  const volume = dot(normal, w);
  const first = dot(offset, crossProduct(v, w)) / volume;
  const second = dot(offset, crossProduct(w, u)) / volume;
  const third = dot(offset, normal) / volume;
  return simplex.length === 3
    ? [1 - first - second, first, second]
    : [1 - first - second - third, first, second, third];
}

export interface WalkEnd {
  readonly cell: number;
  /** The facet that stopped the walk, or −1 if it arrived. */
  readonly facet: number;
  /** The share of the way that it went. */
  readonly share: number;
}

/** A walk that runs along an edge or through a vertex may circle there. */
const MOST_STEPS = 500;

/** Walks from a vertex towards a point, up to the first facet of the boundary or of an interface. */
export function walk(mesh: EditableMesh, from: number, to: Triple): WalkEnd {
  const { cells, facets } = mesh;
  const start = mesh.point(from);
  let [cell, deepest] = [-1, -Infinity];
  for (const s of cells.star(from)) {
    const own = cells.verticesOf(s);
    const weights = barycentric(mesh, own, to).filter((_, k) => own[k] !== from);
    const depth = Math.min(...weights) / Math.hypot(...weights);
    if (depth > deepest) [cell, deepest] = [s, depth];
  }
  let [share, previous] = [0, -1];
  for (let step = 0; step < MOST_STEPS; step++) {
    const own = cells.verticesOf(cell);
    const [before, after] = [start, to].map((point) => barycentric(mesh, own, point));
    let exit: { share: number; rim: number[] } | undefined;
    own.forEach((_, k) => {
      if (after[k] > -1e-9 || after[k] >= before[k]) return;
      const rim = own.toSpliced(k, 1);
      const at = before[k] / (before[k] - after[k]);
      if (!(previous >= 0 && rim.every((v) => cells.has(previous, v))) && !(exit && exit.share <= at))
        exit = { share: at, rim };
    });
    if (!exit) return { cell, facet: -1, share: 1 };
    const [a, b, c] = exit.rim;
    share = Math.max(share, exit.share);
    const facet = facets.find(a, b, c);
    if (facet >= 0) return { cell, facet, share };
    [previous, cell] = [cell, cells.find(a, b, c, cell)];
  }
  return { cell, facet: -1, share };
}

/** The unit normal of a facet that points into one of its cells. */
export function inwardNormal(mesh: EditableMesh, facet: readonly number[], cell: number): Vector {
  const normal = new Float64Array(3);
  facetNormal(mesh, facet[0], facet[1], facet[2], normal);
  const apex = mesh.cells.verticesOf(cell).find((v) => !facet.includes(v))!;
  return times(unit(normal), Math.sign(dot(normal, minus(mesh.point(apex), mesh.point(facet[0])))));
}
