/** Numbers the nodes of a mesh at one order, as MFEM does in a continuous (H1) space: vertices, edges, faces, interiors. */
import { type Cell, CELLS } from "../fem/cells";
import { edgeInteriors, entityNodes, lattice, type Lattice } from "../fem/lattice";
import { cellOf } from "../mesh/mesh";
import { topologyOf } from "../mesh/topology";
import type { Connectivity } from "./contents";
import { type NodeNumbers, uniformLayout } from "./sharedNodes";

/**
 * Edges and faces are counted as the elements first meet them. An edge runs from its lower vertex, and a face
 * lies as its first element sees it. The cell tables list edges and faces as MFEM does.
 */
export function uniformNumbers(mesh: Connectivity, order: number): NodeNumbers {
  const { orders, nodeStart } = uniformLayout(mesh, order);
  const { vertices, vertexStart } = mesh;
  const ids = new Int32Array(nodeStart[orders.length]);
  const lattices: Lattice[] = [];
  const latticeOf = (cell: Cell): Lattice => (lattices[cell.id] ??= lattice(cell, order));
  const edges = order > 1 ? topologyOf(mesh).edges : undefined;
  const numberRim = (e: number): void => {
    const cell = cellOf(mesh, e);
    const { corners } = latticeOf(cell);
    const at = nodeStart[e];
    for (let v = 0; v < corners.length; v++) ids[at + corners[v]] = vertices[vertexStart[e] + v];
    if (!edges) return;
    const interiors = edgeInteriors(cell, order);
    for (let local = 0; local < interiors.length; local++) {
      const ends = cell.edges[local];
      const forwards = vertices[vertexStart[e] + ends[0]] < vertices[vertexStart[e] + ends[1]];
      const first = mesh.vertexCount + edges.of(e, local) * (order - 1);
      for (let i = 0; i < order - 1; i++) ids[at + interiors[local][i]] = first + (forwards ? i : order - 2 - i);
    }
  };
  for (let e = 0; e < orders.length; e++) numberRim(e);
  let count = mesh.vertexCount + (edges?.count ?? 0) * (order - 1);
  const isHollow = ({ id, simplex }: Cell): boolean => (simplex && order <= 2) || !mesh.cells.includes(id);
  if (order === 1 || CELLS.every(isHollow)) return { orders, nodeStart, ids, count };

  const { facets, sideElements, sideFacets } = topologyOf(mesh);
  const view = new Int32Array(4);
  const numberFace = (e: number, face: Cell, seen: ArrayLike<number>, interior: readonly number[]): void => {
    const nodes = entityNodes(cellOf(mesh, e), order, face, seen);
    for (let i = 0; i < interior.length; i++) ids[nodeStart[e] + nodes[interior[i]]] = count + i;
  };
  for (let f = 0; mesh.dimension === 3 && f < facets.count; f++) {
    const first = sideElements[2 * f];
    const second = sideElements[2 * f + 1];
    const { cell: face, vertices: corners } = cellOf(mesh, first).entities[2][sideFacets[2 * f]];
    const { interior } = latticeOf(face);
    if (interior.length === 0) continue;
    numberFace(first, face, corners, interior);
    if (second >= 0) {
      for (let v = 0; v < corners.length; v++) {
        view[v] = 0;
        while (vertices[vertexStart[second] + view[v]] !== vertices[vertexStart[first] + corners[v]]) view[v]++;
      }
      numberFace(second, face, view, interior);
    }
    count += interior.length;
  }
  for (let e = 0; e < orders.length; e++) {
    const { interior } = latticeOf(cellOf(mesh, e));
    for (let i = 0; i < interior.length; i++) ids[nodeStart[e] + interior[i]] = count++;
  }
  return { orders, nodeStart, ids, count };
}
