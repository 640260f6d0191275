/** The facets that no two elements share: the edge of the data, and both sides of hanging nodes. */
import { lattice } from "../../../fem/lattice";
import { cellOf, elementNodes, type Mesh } from "../../../mesh/mesh";
import { elementsAroundVertices } from "../../../mesh/topology";
import { type Box, boxAround, diagonal, vectorOf } from "../../../numerics/box";
import { type DataContext, PROGRESS_MASK } from "../context";
import { polynomials } from "../polynomial";
import { boundaryFacets, divide, facetSamples, type MeshFacet } from "../solid/boundary";
import { facetNormals } from "../solid/facets";
import type { Locator } from "./locator";
import type { Nets } from "./nets";

/** A facet, and an element beyond it that does not share it. */
interface Contact extends MeshFacet {
  readonly other: number;
}

export function surveyEdge(
  mesh: Mesh,
  box: Box,
  locator: Locator,
  context: DataContext,
): { edge: MeshFacet[]; boxLike: boolean; contacts: Contact[] } {
  const slack = 1e-9 * diagonal(box);
  const [edge, contacts]: [MeshFacet[], Contact[]] = [[], []];
  let boxLike = true;
  boundaryFacets(mesh).forEach((facet, index) => {
    if ((index & PROGRESS_MASK) === 0) context.progress("Finding the edge of the data", 0.6);
    const { min, max } = boxAround(facetSamples(mesh, facet, mesh.orders[facet.element]), mesh.dimension);
    const onSide = min.some(
      (low, a) => a < mesh.dimension && (max[a] <= box.min[a] + slack || low >= box.max[a] - slack),
    );
    const other = onSide ? -1 : elementBeyond(mesh, facet, locator);
    if (other >= 0) contacts.push({ ...facet, other });
    else edge.push(facet);
    boxLike &&= onSide || other >= 0;
  });
  return { edge, boxLike, contacts };
}

function elementBeyond(mesh: Mesh, facet: MeshFacet, locator: Locator): number {
  const d = mesh.dimension;
  const { normals, sizes } = facetNormals(divide(mesh, [facet], () => 1));
  const step = 1e-3 * sizes[0] ** (1 / (d - 1));
  const at = d * lattice(cellOf(mesh, facet.element).facetCells[facet.facet], 3).interior[0];
  const samples = facetSamples(mesh, facet, 3);
  // Both ways, since a file may wind its elements either way.
  for (const along of [step, -step]) {
    if (!locator.locate(...vectorOf((axis) => (axis < d ? samples[at + axis] + along * normals[axis] : 0)))) return -1;
    if (locator.element !== facet.element) return locator.element;
  }
  return -1;
}

/** Gives each hanging vertex of a straight mesh the value of the larger element that it lies on, largest first. */
export function tieHangingNodes({ mesh, coefficients }: Nets, locator: Locator, contacts: readonly Contact[]): void {
  if (contacts.length === 0 || mesh.orders.some((order) => order > 1)) return;
  const d = mesh.dimension;
  const sizes = Float64Array.from(mesh.cells, (_, e) => diagonal(boxAround(elementNodes(mesh, e), d)));
  const around = elementsAroundVertices(mesh);
  const tie = (vertex: number, value: number): void => {
    for (const e of around.elements.subarray(around.start[vertex], around.start[vertex + 1])) {
      const corner = mesh.vertices.indexOf(vertex, mesh.vertexStart[e]) - mesh.vertexStart[e];
      coefficients[(d + 1) * mesh.nodeStart[e] + lattice(cellOf(mesh, e), 1).corners[corner]] = value;
    }
  };
  const unused = new Float64Array(0);
  for (const { element, facet, other } of contacts.toSorted((a, b) => sizes[b.other] - sizes[a.other])) {
    const cell = cellOf(mesh, element);
    const basis = polynomials(cellOf(mesh, other), 1);
    for (const corner of sizes[other] > sizes[element] ? cell.facets[facet] : []) {
      const at = d * (mesh.nodeStart[element] + lattice(cell, 1).corners[corner]);
      if (!locator.locateIn(other, ...vectorOf((axis) => (axis < d ? mesh.nodes[at + axis] : 0)))) continue;
      basis.moveTo(locator.reference, 0);
      tie(
        mesh.vertices[mesh.vertexStart[element] + corner],
        basis.evaluate(coefficients, (d + 1) * mesh.nodeStart[other], unused),
      );
    }
  }
}
