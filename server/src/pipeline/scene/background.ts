import { facetNodes, lattice } from "../../fem/lattice";
import type { Vector } from "../../numerics/box";
import { cellOf, type Mesh } from "../../mesh/mesh";
import type { Packed } from "../../protocol";
import { pack } from "./pack";

/** More lines than this would be a grey wash on any screen, and slow to send. */
const MAX_LINES = 500_000;

function addEdges(mesh: Mesh, centre: Vector, lines: number[]): void {
  const { nodes, vertices, vertexStart, vertexCount } = mesh;
  const drawn = new Set<number>();
  for (let e = 0; e < mesh.cells.length && lines.length <= 6 * MAX_LINES; e++) {
    const cell = cellOf(mesh, e);
    cell.facets.forEach(([from, to], facet) => {
      const [a, b] = [vertices[vertexStart[e] + from], vertices[vertexStart[e] + to]];
      if (drawn.has(b * vertexCount + a)) return;
      drawn.add(a * vertexCount + b);
      const at = Array.from(facetNodes(cell, mesh.orders[e], facet), (node) => 2 * (mesh.nodeStart[e] + node));
      const [first, last] = [at[0], at[at.length - 1]];
      const [dx, dy] = [nodes[last] - nodes[first], nodes[last + 1] - nodes[first + 1]];
      const offChord = (i: number): boolean =>
        Math.abs(dx * (nodes[i + 1] - nodes[first + 1]) - dy * (nodes[i] - nodes[first])) > 1e-4 * (dx * dx + dy * dy);
      const path = at.some(offChord) ? at : [first, last];
      for (let k = 1; k < path.length; k++) {
        for (const i of [path[k - 1], path[k]]) lines.push(nodes[i] - centre[0], nodes[i + 1] - centre[1], 0);
      }
    });
  }
}

/** Where the plane through `centre` meets the facets, taken as flat. */
function addSlice(mesh: Mesh, centre: Vector, axis: number, lines: number[]): void {
  const { nodes } = mesh;
  for (let e = 0; e < mesh.cells.length; e++) {
    const cell = cellOf(mesh, e);
    const { corners } = lattice(cell, mesh.orders[e]);
    let above = 0;
    for (const corner of corners) above += Number(nodes[3 * (mesh.nodeStart[e] + corner) + axis] > centre[axis]);
    if (above === 0 || above === corners.length) continue;
    for (const facet of cell.facets) {
      facet.forEach((vertex, side) => {
        const [a, b] = [vertex, facet[(side + 1) % facet.length]].map((v) => 3 * (mesh.nodeStart[e] + corners[v]));
        const [from, to] = [nodes[a + axis] - centre[axis], nodes[b + axis] - centre[axis]];
        if (from > 0 === to > 0) return;
        const t = from / (from - to);
        for (let k = 0; k < 3; k++) lines.push(nodes[a + k] - centre[k] + t * (nodes[b + k] - nodes[a + k]));
      });
    }
  }
}

export function backgroundLines(meshes: readonly Mesh[], centre: Vector): Packed<"f32">[] {
  if (meshes.length === 0) return [];
  const sets = (meshes[0].dimension === 2 ? [2] : [0, 1, 2]).map((axis) => {
    const lines: number[] = [];
    for (const mesh of meshes) {
      if (mesh.dimension !== meshes[0].dimension) continue;
      if (mesh.dimension === 2) addEdges(mesh, centre, lines);
      else addSlice(mesh, centre, axis, lines);
    }
    return lines;
  });
  return sets.some((lines) => lines.length > 6 * MAX_LINES) ? [] : sets.map((lines) => pack("f32", lines));
}
