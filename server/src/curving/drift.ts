/** TMOP knows an element's size but not its place, and may carry the small ones away from where they were asked for. */
import { vertexPositions } from "../mesh/builder";
import { pointOf } from "../mesh/facets";
import { elementVertices, type Mesh } from "../mesh/mesh";
import type { SizeFunction } from "../sizing/sizeField";

/** A vertex has drifted if the size where it ends is so many times the size where it began. */
const DRIFT = 1.25;

function sizesAtVertices(mesh: Mesh, sizeAt: SizeFunction): Float64Array {
  const points = vertexPositions(mesh);
  return Float64Array.from({ length: mesh.vertexCount }, (_, v) => sizeAt(pointOf(points, mesh.dimension, v)));
}

/** The vertices of the elements that have drifted from a local minimum of the size. Holding those holds the rest. */
export function driftedVertices(before: Mesh, after: Mesh, sizeAt: SizeFunction): number[] {
  const [from, to] = [before, after].map((mesh) => sizesAtVertices(mesh, sizeAt));
  const elements = Array.from(before.cells, (_, e) => Array.from(elementVertices(before, e)));
  const leastAround = from.slice();
  for (const vertices of elements) {
    const least = Math.min(...vertices.map((v) => from[v]));
    for (const v of vertices) leastAround[v] = Math.min(leastAround[v], least);
  }
  return elements
    .filter((own) => own.some((v) => from[v] === leastAround[v]) && own.some((v) => to[v] > DRIFT * from[v]))
    .flat();
}
