/** The faces that are not fitted keep their shape: nodes slide in a flat one, and stay on a curved one. */
import { lattice } from "../fem/lattice";
import { curvedFacet, edgesOfFacets, ridgesOf } from "../mesh/facets";
import { cellOf, type Face, facetVertices, type Side } from "../mesh/mesh";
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
  const addInterior = (dimension: number, id: number): void => {
    if (space.numbering.entities[dimension].orders[id] === 1) return;
    const view = space.entity(dimension, id);
    for (const i of lattice(view.cell, view.order).interior) nodes.push(view.nodes[i]);
  };
  if (mesh.orders[element] === 1) return nodes;
  for (const edge of edgesOfFacets(cellOf(mesh, element))[facet]) addInterior(1, edges.of(element, edge));
  if (mesh.dimension === 3) addInterior(2, facets.of(element, facet));
  return nodes;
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
