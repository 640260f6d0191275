/** The faces that are not fitted keep their shape: nodes slide in a flat one, and stay on a curved one. */
import { type Cell, SEGMENT } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { curvedFacet, edgesOfFacets, ridgesOf } from "../mesh/facets";
import { cellOf, type Face, facetVertices, type Side } from "../mesh/mesh";
import type { EntityOrders } from "../mesh/numbering";
import type { Space } from "../mesh/space";
import { topologyOf } from "../mesh/topology";
import type { Classified } from "../model/entities";
import { flatNormal, parallel } from "../model/planes";
import { append } from "../numerics/lists";

const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** The true nodes that shape a face: those of its vertices, its edges and its interior. */
export function nodesOfFace(space: Space, { element, facet }: Side): number[] {
  const { mesh } = space;
  const { edges, facets } = topologyOf(mesh);
  const nodes = facetVertices(mesh, element, facet);
  if (mesh.orders[element] === 1) return nodes;
  const cell = cellOf(mesh, element);
  const { entities } = space.numbering;
  for (const edge of edgesOfFacets(cell)[facet]) addInterior(nodes, entities[1], edges.of(element, edge), SEGMENT);
  if (mesh.dimension === 3) addInterior(nodes, entities[2], facets.of(element, facet), cell.facetCells[facet]);
  return nodes;
}

function addInterior(nodes: number[], { firsts, orders }: EntityOrders, id: number, cell: Cell): void {
  const count = firsts[id] === 0 ? 0 : lattice(cell, orders[id]).interior.length;
  for (let i = 0; i < count; i++) nodes.push(firsts[id] + i);
}

/** For each node on an unfitted boundary, the directions in which it may not move. */
export function unfittedNormals(space: Space, fittedTo: Classified["fittedTo"]): Map<number, number[][]> {
  const { mesh } = space;
  const normals = new Map<number, number[][]>();
  const forbid = (node: number, directions: number[][]): void => {
    for (const direction of directions) {
      if (!normals.get(node)?.some((known) => parallel(known, direction))) append(normals, node, direction);
    }
  };
  const unfitted = mesh.faces.filter(({ group }) => !fittedTo[group]);
  const meeting = new Map<number, Face[]>();
  const flat = new Map<Face, number[] | undefined>();
  for (const face of unfitted) {
    const normal = flatNormal(curvedFacet(mesh, face));
    flat.set(face, normal);
    for (const node of nodesOfFace(space, face)) forbid(node, normal ? [normal] : AXES);
    for (const ridge of ridgesOf(mesh, face)) append(meeting, ridge, face);
  }
  // Where two groups share a plane, the border between them stays too.
  for (const faces of meeting.values()) {
    const [one, other] = [faces[0], faces.find(({ group }) => group !== faces[0].group)];
    if (!other || !flat.get(one) || !flat.get(other) || !parallel(flat.get(one)!, flat.get(other)!)) continue;
    const shared = nodesOfFace(space, other);
    for (const node of nodesOfFace(space, one)) if (shared.includes(node)) forbid(node, AXES);
  }
  return normals;
}
