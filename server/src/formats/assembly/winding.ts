/** Turns round 2D meshes that were wound clockwise, and tets and prisms that were wound either way. */
import { HEX, perCell } from "../../fem/cells";
import { entityNodes } from "../../fem/lattice";
import { cellOf, type Mesh } from "../../mesh/mesh";
import { topologyOf } from "../../mesh/topology";
import { elementVolume, elementVolumes } from "../../mesh/volumes";
import type { NodalValues } from "../contents";
import { connectedSets } from "./sets";

/** Whether the two elements of an inner facet go round it in opposite directions, as they should. */
export function woundAlike(mesh: Mesh, facet: number): boolean {
  const { sideElements, sideFacets } = topologyOf(mesh);
  const corner = (side: number, v: number): number => {
    const element = sideElements[2 * facet + side];
    const corners = cellOf(mesh, element).facets[sideFacets[2 * facet + side]];
    return mesh.vertices[mesh.vertexStart[element] + corners[v % corners.length]];
  };
  if (mesh.dimension === 2) return corner(0, 0) === corner(1, 1);
  let v = 0;
  while (v < 4 && corner(1, v) !== corner(0, 1)) v++;
  return corner(1, v + 1) === corner(0, 0);
}

/**
 * Marks the negative tets and prisms that must be mirrored for all neighbours to be wound alike. One that is folded over its
 * neighbours is wound like them already, and so stays inverted.
 */
function reversedSolids(mesh: Mesh): Uint8Array {
  const count = mesh.cells.length;
  const turned = new Uint8Array(count);
  if (mesh.cells.every((id) => id === HEX.id)) return turned;
  const volumes = elementVolumes(mesh);
  if (volumes.every((volume) => volume > 0)) return turned;
  const topology = topologyOf(mesh);
  // +1 where an element is wound like the first of its connected part, −1 where not.
  const signs = new Int8Array(count);
  for (let first = 0; first < count; first++) {
    if (signs[first] !== 0) continue;
    signs[first] = 1;
    const part = [first];
    let total = 0;
    for (const e of part) {
      total += signs[e] * volumes[e];
      for (let facet = 0; facet < topology.facetCount(e); facet++) {
        const other = topology.neighbour(e, facet);
        if (other < 0 || signs[other] !== 0) continue;
        signs[other] = woundAlike(mesh, topology.facets.of(e, facet)) ? signs[e] : -signs[e];
        part.push(other);
      }
    }
    for (const e of part) turned[e] = Number(signs[e] * total < 0 && volumes[e] <= 0 && mesh.cells[e] !== HEX.id);
  }
  return turned;
}

/**
 * Marks the elements to turn round. In 2D they are those of each sheet whose area is negative. A sheet ends only where one of the file's `parts`
 * meets another that is wound the other way, so a folded or reversed element within a part stays inverted.
 */
export function reversedElements(mesh: Mesh, parts: readonly number[]): Uint8Array {
  const count = mesh.cells.length;
  if (mesh.dimension === 3) return reversedSolids(mesh);
  const sheets = connectedSets(mesh, (facet, a, b) => parts[a] === parts[b] || woundAlike(mesh, facet));
  const areas = new Float64Array(count);
  for (let e = 0; e < count; e++) areas[sheets[e]] += elementVolume(mesh, e);
  return new Uint8Array(count).map((_, e) => Number(areas[sheets[e]] < 0));
}

export function mirroredValues(mesh: Mesh, turned: Uint8Array, nodal: NodalValues, width: number): Float64Array {
  const { orders, start, values } = nodal;
  const result = values.slice();
  for (let e = 0; e < turned.length; e++) {
    if (!turned[e] || orders[e] === 0) continue;
    const cell = cellOf(mesh, e);
    entityNodes(cell, orders[e], cell, cell.mirror).forEach((from, to) => {
      for (let a = 0; a < width; a++) result[width * (start[e] + to) + a] = values[width * (start[e] + from) + a];
    });
  }
  return result;
}

/** For each facet of a cell, its index once the cell is mirrored. */
const mirroredFacets = perCell((cell) =>
  cell.facets.map((old) => cell.facets.findIndex((facet) => facet.every((v) => old.includes(cell.mirror[v])))),
);

export function mirrored(mesh: Mesh, turned: Uint8Array): Mesh {
  const vertices = mesh.vertices.slice();
  turned.forEach((turn, e) => {
    const at = mesh.vertexStart[e];
    if (turn) cellOf(mesh, e).mirror.forEach((from, to) => (vertices[at + to] = mesh.vertices[at + from]));
  });
  const nodes = mirroredValues(
    mesh,
    turned,
    { orders: mesh.orders, start: mesh.nodeStart, values: mesh.nodes },
    mesh.dimension,
  );
  const faces = mesh.faces.map((face) =>
    turned[face.element] ? { ...face, facet: mirroredFacets(cellOf(mesh, face.element), 0)[face.facet] } : face,
  );
  return { ...mesh, vertices, nodes, faces };
}
