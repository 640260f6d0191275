/** Checks that a file's elements fit together, and makes their shared nodes agree to the last bit. */
import { resample } from "../../mesh/builder";
import { elementNodes, facetVertices, type Mesh } from "../../mesh/mesh";
import { Space } from "../../mesh/space";
import { boundarySides, topologyOf } from "../../mesh/topology";
import { elementVolume } from "../../mesh/volumes";
import { boxAround, diagonal } from "../../numerics/box";
import { FormatError, pointText } from "../error";
import { woundAlike } from "./winding";

/** Where an element is, for a message. */
export function placeOf(mesh: Mesh, element: number): string {
  const { min, max } = boxAround(elementNodes(mesh, element), mesh.dimension);
  return pointText(min.slice(0, mesh.dimension).map((low, a) => (low + max[a]) / 2));
}

export function checkConnections(mesh: Mesh): void {
  const { vertices, vertexStart } = mesh;
  for (let e = 0; e < mesh.cells.length; e++) {
    for (let k = vertexStart[e] + 1; k < vertexStart[e + 1]; k++) {
      if (vertices.indexOf(vertices[k], vertexStart[e]) === k) continue;
      const reason =
        `the element at ${placeOf(mesh, e)} has one vertex twice. Collapsed elements, such as a prism (wedge) ` +
        "stored as a hex, are not supported. Mesh it with true triangles, quads, tets, prisms or hexes.";
      throw new FormatError("unsupported-mesh", reason);
    }
  }
  const { facets, sideElements, overfullFacet } = topologyOf(mesh);
  for (let f = 0; f < facets.count; f++) {
    const a = sideElements[2 * f];
    const b = sideElements[2 * f + 1];
    const folded = b >= 0 && !woundAlike(mesh, f) && elementVolume(mesh, a) > 0 && elementVolume(mesh, b) > 0;
    if (!folded && f !== overfullFacet) continue;
    const reason = `elements overlap at ${placeOf(mesh, b)}: two lie on the same side of a facet. Remove the repeated ones.`;
    throw new FormatError("nonconforming-mesh", reason);
  }
  if (mesh.dimension === 3) checkQuadsMatched(mesh);
}

/** Throws where two triangles cover a quadrilateral face, flat or not. */
function checkQuadsMatched(mesh: Mesh): void {
  const { facets } = topologyOf(mesh);
  for (const { element, facet } of boundarySides(mesh)) {
    const corners = facetVertices(mesh, element, facet);
    const covered = (diagonal: number): boolean =>
      [diagonal, diagonal + 2].every((v) => facets.find(corners.toSpliced(v, 1)) >= 0);
    if (corners.length < 4 || !(covered(0) || covered(1))) continue;
    const reason =
      `it is non-conforming: two triangles meet a quadrilateral face of the element at ${placeOf(mesh, element)}, ` +
      "which only a pyramid could join. Mesh it so that tets meet only triangles.";
    throw new FormatError("nonconforming-mesh", reason);
  }
}

/** The first element in which two meshes of the same orders differ by more than a tolerance, or −1. */
function firstDifference(mesh: Mesh, other: Mesh, tolerance: (element: number) => number): number {
  const d = mesh.dimension;
  for (let e = 0; e < mesh.cells.length; e++) {
    let gap = 0;
    for (let i = d * mesh.nodeStart[e]; i < d * mesh.nodeStart[e + 1]; i++) {
      gap = Math.max(gap, Math.abs(mesh.nodes[i] - other.nodes[i]));
    }
    if (gap > 0 && gap > tolerance(e)) return e;
  }
  return -1;
}

/** The mesh at the orders that it had before it was raised, unless that would change its shape. */
export function withTrueOrders(mesh: Mesh, given: ArrayLike<number>, tolerance: number): Mesh | undefined {
  const fits = (order: number, e: number): boolean => Number.isInteger(given[e]) && given[e] >= 1 && given[e] <= order;
  if (given.length !== mesh.orders.length || !mesh.orders.every(fits)) return undefined;
  const lowered = resample(mesh, new Uint8Array(given));
  return firstDifference(mesh, resample(lowered, mesh.orders), () => tolerance) < 0 ? lowered : undefined;
}

export function joinNodes(mesh: Mesh, rounding: number): Mesh {
  const space = new Space(mesh);
  const x = space.positions();
  space.constrain(x);
  const joined = space.meshAt(x);
  const size = (e: number): number => diagonal(boxAround(elementNodes(mesh, e), mesh.dimension));
  // Interpolation at high order magnifies the rounding of the file's numbers.
  const torn = firstDifference(mesh, joined, (e) => Math.min(100 * rounding, 0.01 * size(e)));
  if (torn < 0) return joined;
  const reason =
    `it is non-conforming: the element at ${placeOf(mesh, torn)} and a neighbour give their shared edge or face ` +
    "different shapes. Save it with continuous nodes, at one order.";
  throw new FormatError("nonconforming-mesh", reason);
}
