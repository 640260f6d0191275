/** What the viewer shows of each element and facet, beside the mesh itself. */
import { lattice } from "../../fem/lattice";
import { lobattoPoints } from "../../fem/points";
import type { LevelSet } from "../../geometry/shape";
import { curvedFacet, longestEdge, pointsOn } from "../../mesh/facets";
import { cellOf, type Mesh } from "../../mesh/mesh";
import type { Point } from "../../protocol";
import type { FittedFace } from "../result";
import { Probe } from "./probe";

export function meanEdgeLength(mesh: Mesh, element: number): number {
  const { dimension: d, nodes } = mesh;
  const cell = cellOf(mesh, element);
  const { corners } = lattice(cell, mesh.orders[element]);
  const first = mesh.nodeStart[element];
  let sum = 0;
  for (const edge of cell.edges) {
    const from = d * (first + corners[edge[0]]);
    const to = d * (first + corners[edge[1]]);
    let square = 0;
    for (let a = 0; a < d; a++) square += (nodes[from + a] - nodes[to + a]) ** 2;
    sum += Math.sqrt(square);
  }
  return sum / cell.edges.length;
}

/** Intervals along a side for each order of a facet. The error has about one peak for each, and 2D can afford more. */
const SAMPLES_PER_ORDER = { 2: 8, 3: 2 };

/** For each of `Mesh.faces`, the largest |σ| / ‖∇σ‖ at its samples, and the sample that is farthest of all. */
export function faceDistances(
  mesh: Mesh,
  fitted: readonly FittedFace[],
  geometry: LevelSet,
): { distances: Float64Array; farthest?: Point } {
  const d = mesh.dimension;
  const distances = new Float64Array(mesh.faces.length);
  let farthest: Point | undefined;
  let largest = -1;
  for (const { face, levelSet = geometry } of fitted) {
    const probe = new Probe(levelSet, 0);
    const facet = curvedFacet(mesh, mesh.faces[face]);
    const points = pointsOn(facet, lobattoPoints(facet.cell, SAMPLES_PER_ORDER[d] * (facet.order + 1)));
    // Where σ has little slope, the first-order distance is far too long.
    const limit = longestEdge(facet);
    for (let i = 0; i < points.length; i += d) {
      const { x, y, z, distance } = probe.at(points[i], points[i + 1], d === 3 ? points[i + 2] : 0);
      const gap = Math.min(Math.abs(distance), limit);
      if (gap > distances[face]) distances[face] = gap;
      if (gap > largest) [largest, farthest] = [gap, [x, y, z]];
    }
  }
  return { distances, farthest };
}
