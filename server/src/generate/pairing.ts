import { cellOf, type Mesh } from "../mesh/mesh";
import { topologyOf } from "../mesh/topology";
import { rounded } from "../numerics/rounding";
import type { EditableMesh } from "../remesh/editableMesh";
import { Flag } from "../remesh/layout";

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

/** Two triangles, and the quad that they make. Its first and third vertices are the ends of their common edge. */
export interface Pairing {
  readonly halves: number[];
  readonly quad: number[];
}

/** Every pair but those with a corner between two edges of one surface, which would flatten. */
export function pairingsOf(mesh: EditableMesh): Pairing[] {
  const { cells, facets } = mesh;
  const pairings: Pairing[] = [];
  mesh.eachEdge(
    () => true,
    (a, b) => {
      const halves = cells.star(a, b);
      if (halves.length !== 2 || facets.joins(a, b)) return;
      const first = cells.verticesOf(halves[0]);
      const [left, right] = cells.link(first[(first.indexOf(a) + 1) % 3] === b ? halves : halves.toReversed(), a, b);
      const flattens = (v: number): boolean =>
        facets.joins(v, left) &&
        facets.joins(v, right) &&
        (mesh.entityDimensions[v] === 1 || mesh.is(v, Flag.Contact)) &&
        facets.star(v).some((f) => mesh.supports[facets.tags[f]].face);
      if (!flattens(a) && !flattens(b)) pairings.push({ halves, quad: [a, right, b, left] });
    },
  );
  return pairings;
}

/**
 * The quads that pairs of triangles make, under each triangle's number. The start mesh's own quads
 * come back first, and where it is untouched its triangles stay triangles.
 */
export function pairTriangles(mesh: EditableMesh, start: Mesh, worth = WORTH_PAIRING): Map<number, number[]> {
  const { edges } = topologyOf(start);
  const mixed = start.cells.some((_, e) => cellOf(start, e).simplex);
  const candidates = pairingsOf(mesh).flatMap(({ halves, quad }) => {
    const [a, , b] = quad;
    const original = Math.max(a, b) < start.vertexCount && edges.find([a, b]) >= 0;
    const untouched = quad.some((v) => mesh.touched[v] < 0);
    const quality = quadQuality(mesh, quad);
    if ((original && (mixed || untouched)) || quality < (untouched ? 0.01 : worth)) return [];
    return [{ halves, quad, merit: quality + Number(untouched) }];
  });
  const quads = new Map<number, number[]>();
  for (const { halves, quad } of candidates.sort((p, q) => q.merit - p.merit)) {
    if (!halves.some((s) => quads.has(s))) for (const s of halves) quads.set(s, quad);
  }
  return quads;
}
