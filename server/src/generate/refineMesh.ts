import { vertexPositions } from "../mesh/builder";
import { pointOf } from "../mesh/facets";
import { cellOf, elementVertices, type Mesh } from "../mesh/mesh";
import { bisectEdges, refineUniformly } from "../mesh/subdivide";
import { topologyOf } from "../mesh/topology";
import { distanceBetween } from "../numerics/vectors";
import { type SizeField, TooManyElements } from "../sizing/sizeField";

/**
 * h-refinement of a mesh that cannot be cut, which keeps its curved sides and its layers. Simplices are bisected
 * where the size field asks. Quads and hexes have no such local edit, and are halved all over, `times` times.
 */
export function refineMesh(start: Mesh, sizeField: SizeField, times: number, limit: number): Mesh {
  let mesh = start;
  if (start.cells.some((_, e) => !cellOf(start, e).simplex)) {
    if (start.cells.length * 2 ** (start.dimension * times) > limit) throw new TooManyElements();
    for (let i = 0; i < times; i++) mesh = refineUniformly(mesh);
    return mesh;
  }
  for (let chosen = longEdges(mesh, sizeField); chosen.includes(1); chosen = longEdges(mesh, sizeField)) {
    mesh = bisectEdges(mesh, chosen);
    if (mesh.cells.length > limit) throw new TooManyElements();
  }
  return mesh;
}

/** The longest edge of each element that is too large, which is the one whose bisection keeps angles open. */
function longEdges(mesh: Mesh, sizeField: SizeField): Uint8Array {
  const { edges } = topologyOf(mesh);
  const x = vertexPositions(mesh);
  const points = Array.from({ length: mesh.vertexCount }, (_, v) => pointOf(x, mesh.dimension, v));
  const sizes = points.map((point) => sizeField.at(point, Infinity));
  const chosen = new Uint8Array(edges.count);
  mesh.cells.forEach((_, e) => {
    const own = [...elementVertices(mesh, e)];
    const lengths = cellOf(mesh, e).edges.map(([a, b]) => distanceBetween(points[own[a]], points[own[b]]));
    const longest = Math.max(...lengths);
    if (longest > 1.4 * Math.min(...own.map((v) => sizes[v]))) chosen[edges.of(e, lengths.indexOf(longest))] = 1;
  });
  return chosen;
}
