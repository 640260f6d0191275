/** The boundary of a mesh, as straight facets. */
import { nodalBasis } from "../../../fem/basis";
import { type Cell, perCell } from "../../../fem/cells";
import { lattice } from "../../../fem/lattice";
import { evenPoints } from "../../../fem/points";
import { sampler } from "../../../fem/sampler";
import { facetCoordinates } from "../../../mesh/builder";
import { cellOf, type Mesh } from "../../../mesh/mesh";
import { topologyOf } from "../../../mesh/topology";
import { boxAround, diagonal } from "../../../numerics/box";
import { facetCount, facetNormals, type Facets } from "./facets";

/** Curved facets are divided until they are this near the truth, against the mesh's diagonal, or too many. */
export const WANTED_GAP = 1e-8;
const MOST_DIVISIONS = 1000;

export interface MeshFacet {
  readonly element: number;
  readonly facet: number;
}

export function boundaryFacets(mesh: Mesh): MeshFacet[] {
  const { sideElements, sideFacets } = topologyOf(mesh);
  const found: MeshFacet[] = [];
  for (let side = 0; side < sideElements.length; side += 2) {
    if (sideElements[side + 1] < 0) found.push({ element: sideElements[side], facet: sideFacets[side] });
  }
  return found;
}

/** The segments or triangles of a facet that is divided n times, as nodes of its lattice of order n. */
const division = perCell((cell, n): number[] => {
  const { indices, nodeAt } = lattice(cell, n);
  return indices
    .flatMap(([i, j]) => {
      if (cell.dimension === 1) return [[nodeAt([i]), nodeAt([i + 1])]];
      const [here, right, up, across] = [0, 1, 2, 3].map((k) => nodeAt([i + (k & 1), j + (k >> 1)]));
      return [
        [here, right, up],
        [right, across, up],
      ];
    })
    .filter((nodes) => !nodes.includes(-1))
    .flat();
});

function facetCell(mesh: Mesh, { element, facet }: MeshFacet): Cell {
  return cellOf(mesh, element).facetCells[facet];
}

/** A facet's points on the even lattice of order n. */
export function facetSamples(mesh: Mesh, where: MeshFacet, n: number): Float64Array {
  const cell = facetCell(mesh, where);
  const nodes = facetCoordinates(mesh, where.element, where.facet);
  return sampler(nodalBasis(cell, mesh.orders[where.element]), evenPoints(cell, n)).values(nodes, 0, mesh.dimension);
}

export function divide(mesh: Mesh, chosen: readonly MeshFacet[], divisions: (index: number) => number): Facets {
  const { dimension } = mesh;
  const [points, corners]: number[][] = [[], []];
  chosen.forEach((where, index) => {
    const n = divisions(index);
    const first = points.length / 3;
    const samples = facetSamples(mesh, where, n);
    for (let i = 0; i < samples.length; i += dimension) {
      points.push(samples[i], samples[i + 1], dimension === 3 ? samples[i + 2] : 0);
    }
    for (const node of division(facetCell(mesh, where), n)) corners.push(first + node);
  });
  return { dimension, points: Float64Array.from(points), corners: Int32Array.from(corners) };
}

/** Estimates c in gap ≈ c / n², from the heights of the true midpoints of the edges of one division. */
function bulge(mesh: Mesh, where: MeshFacet): number {
  const { dimension } = mesh;
  const [cell, order] = [facetCell(mesh, where), mesh.orders[where.element]];
  if (cell.simplex && order === 1) return 0;
  const coarse = divide(mesh, [where], () => order);
  const { normals } = facetNormals(coarse);
  const fine = facetSamples(mesh, where, 2 * order);
  const { indices } = lattice(cell, order);
  let highest = 0;
  for (let f = 0; f < facetCount(coarse); f++) {
    for (let k = 0; k < dimension; k++) {
      const [a, b] = [k, (k + 1) % dimension].map((corner) => coarse.corners[dimension * f + corner]);
      const middle = lattice(cell, 2 * order).nodeAt(indices[a].map((i, axis) => i + indices[b][axis]));
      let height = 0;
      for (let axis = 0; axis < dimension; axis++) {
        height += normals[3 * f + axis] * (fine[dimension * middle + axis] - coarse.points[3 * a + axis]);
      }
      highest = Math.max(highest, Math.abs(height));
    }
  }
  // A quadratic on a triangle rises at most 4/3 as high as at the midpoints of its edges.
  return (4 / 3) * highest * order * order;
}

/** Up to `most` straight facets in place of the given ones, and an estimate of how far they stray from them. */
export function straightFacets(
  mesh: Mesh,
  chosen: readonly MeshFacet[],
  most: number,
): { facets: Facets; gap: number } {
  const wanted = WANTED_GAP * diagonal(boxAround(mesh.nodes, mesh.dimension));
  const bulges = chosen.map((where) => bulge(mesh, where));
  const largest = bulges.reduce((a, b) => Math.max(a, b), 0);
  const pieces = chosen.reduce((sum, where) => sum + division(facetCell(mesh, where), 1).length / mesh.dimension, 0);
  const room = Math.min(MOST_DIVISIONS, Math.floor((most / pieces) ** (1 / (mesh.dimension - 1))));
  const needed = (size: number): number => Math.max(1, Math.min(room, Math.ceil(Math.sqrt(size / wanted))));
  // In 3D neighbours must divide their common edge alike.
  const facets = divide(mesh, chosen, (index) => needed(mesh.dimension === 2 ? bulges[index] : largest));
  return { facets, gap: largest <= wanted ? largest : Math.max(wanted, largest / needed(largest) ** 2) };
}
