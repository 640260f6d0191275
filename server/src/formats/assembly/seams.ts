/** Joins linear tets that meet in a flat quadrilateral, but cut it along different diagonals. */
import { TET } from "../../fem/cells";
import { MeshBuilder, vertexPositions } from "../../mesh/builder";
import { elementVertices, facetVertices, highestOrder, type Mesh } from "../../mesh/mesh";
import { topologyOf } from "../../mesh/topology";
import { NEAR } from "./weld";

/** Where the segments ac and bd cross, if they come within `tolerance` of each other away from their ends. */
function crossing(x: Float64Array, [a, b, c, d]: readonly number[], tolerance: number): number[] | undefined {
  const from = (p: number, q: number): number[] => [0, 1, 2].map((k) => x[3 * q + k] - x[3 * p + k]);
  const dot = (p: number[], q: number[]): number => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
  const [u, v, w] = [from(a, c), from(b, d), from(a, b)];
  const det = dot(u, u) * dot(v, v) - dot(u, v) ** 2;
  const s = (dot(u, w) * dot(v, v) - dot(v, w) * dot(u, v)) / det;
  const t = (dot(u, w) * dot(u, v) - dot(v, w) * dot(u, u)) / det;
  const gap = Math.hypot(...w.map((_, k) => s * u[k] - w[k] - t * v[k]));
  const inside = [s, t].every((share) => share > NEAR && share < 1 - NEAR);
  return inside && gap <= Math.min(tolerance, NEAR * Math.hypot(...u))
    ? u.map((_, k) => x[3 * a + k] + s * u[k])
    : undefined;
}

/** For each diagonal, by its number among the edges, the number of the new vertex on it. Adds those to `points`. */
function findDiagonals(mesh: Mesh, x: Float64Array, rounding: number, points: number[]): Map<number, number> {
  const { edges, facets, sideElements, sideFacets } = topologyOf(mesh);
  const isOpen = (f: number): boolean => f >= 0 && sideElements[2 * f + 1] < 0;
  // For each edge of an open facet, the third vertex of one such facet.
  const apexes = new Int32Array(edges.count).fill(-1);
  const middles = new Map<number, number>();
  for (let f = 0; f < facets.count; f++) {
    if (!isOpen(f)) continue;
    const corners = facetVertices(mesh, sideElements[2 * f], sideFacets[2 * f]);
    for (let v = 0; v < 3; v++) {
      const [a, b, c] = [corners[v], corners[(v + 1) % 3], corners[(v + 2) % 3]];
      const ac = edges.find([a, c]);
      const d = apexes[ac];
      apexes[ac] = b;
      if (d < 0 || middles.has(ac)) continue;
      const others = [facets.find([a, b, d]), facets.find([b, c, d])];
      if (!others.every((other) => isOpen(other) && sideElements[2 * other] !== sideElements[2 * f])) continue;
      const point = crossing(x, [a, b, c, d], rounding);
      const bd = edges.find([b, d]);
      if (!point || middles.has(bd)) continue;
      for (const diagonal of [ac, bd]) middles.set(diagonal, mesh.vertexCount + points.length / 3);
      points.push(...point);
    }
  }
  return middles;
}

/** Puts a vertex where two diagonals cross, and splits the tets around both there. `seams` counts those places. */
export function joinedAtSeams(mesh: Mesh, rounding: number): { mesh: Mesh; seams: number } {
  if (highestOrder(mesh) > 1 || mesh.cells.some((id) => id !== TET.id)) return { mesh, seams: 0 };
  const old = vertexPositions(mesh);
  const added: number[] = [];
  const middles = findDiagonals(mesh, old, rounding, added);
  if (middles.size === 0) return { mesh, seams: 0 };
  const x = new Float64Array(old.length + added.length);
  x.set(old);
  x.set(added, old.length);

  const { edges } = topologyOf(mesh);
  const builder = new MeshBuilder(3);
  // By element, its pieces, each with the facets that lie in the element's facet of the same index.
  const pieces = Array.from(mesh.cells, (_, e) => {
    const own = elementVertices(mesh, e);
    let parts = [{ vertices: Array.from(own), outer: [0, 1, 2, 3] }];
    // Neighbours take the edges of their shared facet in one order, and so cut it alike.
    const cuts = TET.edges.map((ends, local) => ({ ends, id: edges.of(e, local) })).filter(({ id }) => middles.has(id));
    for (const { ends, id } of cuts.sort((p, q) => p.id - q.id)) {
      parts = parts.flatMap((part) =>
        ends.some((v) => part.vertices[v] !== own[v])
          ? part
          : ends.map((moved, i) => ({
              vertices: part.vertices.with(moved, middles.get(id)!),
              outer: part.outer.filter((facet) => TET.facets[facet].includes(ends[1 - i])),
            })),
      );
    }
    return parts.map(({ vertices, outer }) => ({
      element: builder.addLinear(TET, vertices, x, mesh.regions[e]),
      outer,
    }));
  });
  for (const face of mesh.faces) {
    for (const { element, outer } of pieces[face.element])
      if (outer.includes(face.facet)) builder.faces.push({ ...face, element });
  }
  return { mesh: builder.build(mesh.regionGroups, mesh.faceGroups), seams: added.length / 3 };
}
