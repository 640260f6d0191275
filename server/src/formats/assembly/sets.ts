import type { Mesh } from "../../mesh/mesh";
import { topologyOf } from "../../mesh/topology";
import { DisjointSets } from "../../numerics/lists";

/** For each element, the lowest element that it reaches through inner facets that pass a test. */
export function connectedSets(mesh: Mesh, joins: (facet: number, a: number, b: number) => boolean): Int32Array {
  const { facets, sideElements } = topologyOf(mesh);
  const sets = new DisjointSets(mesh.cells.length);
  for (let f = 0; f < facets.count; f++) {
    const [a, b] = [sideElements[2 * f], sideElements[2 * f + 1]];
    if (b >= 0 && joins(f, a, b)) sets.join(a, b);
  }
  return new Int32Array(mesh.cells.length).map((_, e) => sets.root(e));
}
