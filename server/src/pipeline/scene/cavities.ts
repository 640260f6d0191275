import { lattice } from "../../fem/lattice";
import { cellOf, type Face, facetVertices, type Mesh } from "../../mesh/mesh";
import { topologyOf } from "../../mesh/topology";
import { type Box, boxAround, diagonal } from "../../numerics/box";
import { determinant } from "../../numerics/dense";
import { append } from "../../numerics/lists";

type Side = Pick<Face, "element" | "facet">;

/** The connected pieces of the mesh's boundary, by union-find on their vertices. */
function shellsOf(mesh: Mesh): Side[][] {
  const topology = topologyOf(mesh);
  const parents = new Int32Array(mesh.vertexCount).map((_, v) => v);
  const rootOf = (vertex: number): number => {
    while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  const sides: (Side & { vertex: number })[] = [];
  for (let element = 0; element < mesh.cells.length; element++) {
    for (let facet = 0; facet < topology.facetCount(element); facet++) {
      if (topology.neighbour(element, facet) >= 0) continue;
      const [vertex, ...others] = facetVertices(mesh, element, facet);
      for (const other of others) parents[rootOf(other)] = rootOf(vertex);
      sides.push({ element, facet, vertex });
    }
  }
  const shells = new Map<number, Side[]>();
  for (const side of sides) append(shells, rootOf(side.vertex), side);
  return [...shells.values()];
}

/** A shell's facets, taken as flat, as triangles of nine coordinates each. */
function trianglesOf(mesh: Mesh, shell: readonly Side[]): number[] {
  const points: number[] = [];
  for (const { element, facet } of shell) {
    const cell = cellOf(mesh, element);
    const { corners } = lattice(cell, mesh.orders[element]);
    const starts = cell.facets[facet].map((v) => 3 * (mesh.nodeStart[element] + corners[v]));
    for (let last = 2; last < starts.length; last++) {
      for (const at of [starts[0], starts[last - 1], starts[last]])
        points.push(mesh.nodes[at], mesh.nodes[at + 1], mesh.nodes[at + 2]);
    }
  }
  return points;
}

/** Facets are wound away from their elements, so a shell around a void has a negative volume. */
function enclosesVoid(triangles: readonly number[]): boolean {
  const spokes = new Float64Array(9);
  let volume = 0;
  for (let t = 0; t < triangles.length; t += 9) {
    for (let k = 0; k < 9; k++) spokes[k] = triangles[t + k] - triangles[k % 3];
    volume += determinant(spokes, 3);
  }
  return volume < 0;
}

/** The boxes around the closed voids of a 3D mesh, the largest first. */
export function cavitiesOf(mesh: Mesh): Box[] {
  const shells = mesh.dimension === 3 ? shellsOf(mesh) : [];
  if (shells.length < 2) return [];
  return shells
    .map((shell) => trianglesOf(mesh, shell))
    .filter(enclosesVoid)
    .map((triangles) => boxAround(triangles, 3))
    .sort((a, b) => diagonal(b) - diagonal(a));
}
