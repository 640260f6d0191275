import { cellOf, type Mesh } from "../mesh/mesh";
import { topologyOf } from "../mesh/topology";
import { rounded } from "../numerics/rounding";
import { type EditableMesh, Flag } from "../remesh/editableMesh";

/** The least quality at the corners of a quad that is better kept whole than as two triangles. */
const WORTH_PAIRING = 0.6;

function quadQuality({ points: p }: EditableMesh, quad: number[]): number {
  const corners = quad.map((v, k) => {
    const [next, previous] = [quad[(k + 1) % 4], quad[(k + 3) % 4]];
    const [ux, uy] = [p[3 * next] - p[3 * v], p[3 * next + 1] - p[3 * v + 1]];
    const [wx, wy] = [p[3 * previous] - p[3 * v], p[3 * previous + 1] - p[3 * v + 1]];
    return (2 * (ux * wy - uy * wx)) / (ux * ux + uy * uy + wx * wx + wy * wy);
  });
  return rounded(Math.min(...corners));
}

/**
 * The quads that pairs of triangles make, under each triangle's number. The start mesh's own quads
 * come back first, and where it is untouched its triangles stay triangles.
 */
export function pairTriangles(mesh: EditableMesh, start: Mesh): Map<number, number[]> {
  const { cells, facets } = mesh;
  const { edges } = topologyOf(start);
  const mixed = start.cells.some((_, e) => cellOf(start, e).simplex);
  const candidates: { halves: number[]; quad: number[]; merit: number }[] = [];
  mesh.eachEdge(
    () => true,
    (a, b) => {
      const halves = cells.star(a, b);
      if (halves.length !== 2 || facets.joins(a, b)) return;
      const first = cells.verticesOf(halves[0]);
      const [left, right] = cells.link(first[(first.indexOf(a) + 1) % 3] === b ? halves : halves.toReversed(), a, b);
      const quad = [a, right, b, left];
      const original = Math.max(a, b) < start.vertexCount && edges.find([a, b]) >= 0;
      const untouched = quad.some((v) => mesh.touched[v] < 0);
      if (original && (mixed || untouched)) return;
      // A corner between two edges of one surface would flatten.
      const flattens = (v: number): boolean =>
        facets.joins(v, left) &&
        facets.joins(v, right) &&
        (mesh.entityDimensions[v] === 1 || mesh.is(v, Flag.Contact)) &&
        facets.star(v).some((f) => mesh.supports[facets.tags[f]].face);
      const quality = quadQuality(mesh, quad);
      if (quality < (untouched ? 0.01 : WORTH_PAIRING) || flattens(a) || flattens(b)) return;
      candidates.push({ halves, quad, merit: quality + Number(untouched) });
    },
  );
  const quads = new Map<number, number[]>();
  for (const { halves, quad } of candidates.sort((p, q) => q.merit - p.merit)) {
    if (!halves.some((s) => quads.has(s))) for (const s of halves) quads.set(s, quad);
  }
  return quads;
}
