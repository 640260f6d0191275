/** Changes to a marked mesh that make room for buffer elements. */
import type { LevelSet } from "../geometry/shape";
import { curvedFacet, middleNormal, ridgesOf } from "../mesh/facets";
import { cellOf, facetVertices, type Mesh } from "../mesh/mesh";
import { bisectEdges } from "../mesh/subdivide";
import { elementsAroundVertices, topologyOf } from "../mesh/topology";
import { type Classified, fittedFaces } from "../model/entities";
import { flatNormal } from "../model/planes";
import { append } from "../numerics/lists";
import { rounded } from "../numerics/rounding";
import { outsideShares } from "./marking";
import { commonDirection } from "./sheets";

const MAX_REPAIRS = 30;

/** Flips the least decided element at each vertex where the sides touch so that no sheet could pass between them. */
export function makeSeparable(levelSet: LevelSet, mesh: Mesh, outside: Uint8Array): void {
  const { sideElements, sideFacets, facets } = topologyOf(mesh);
  const around = elementsAroundVertices(mesh);
  const unfitted = new Map<number, number[][]>();
  for (const face of mesh.faces) {
    const normal = flatNormal(curvedFacet(mesh, face));
    if (normal) for (const v of facetVertices(mesh, face.element, face.facet)) append(unfitted, v, normal);
  }
  let doubts: Float64Array | undefined;
  for (let round = 0; round < MAX_REPAIRS; round++) {
    const normals = new Map<number, Float64Array[]>();
    for (let f = 0; f < facets.count; f++) {
      if (sideElements[2 * f + 1] < 0 || outside[sideElements[2 * f]] === outside[sideElements[2 * f + 1]]) continue;
      const side = 2 * f + outside[sideElements[2 * f]];
      const [element, facet] = [sideElements[side], sideFacets[side]];
      const normal = middleNormal(curvedFacet(mesh, { element, facet }));
      for (const v of facetVertices(mesh, element, facet)) append(normals, v, normal);
    }
    const pinched = [...normals].filter(([v, own]) => !commonDirection(own, unfitted.get(v) ?? [], mesh.dimension));
    if (pinched.length === 0) return;
    const cost = (doubts ??= outsideShares(mesh, levelSet).map((share) => rounded(Math.abs(share))));
    const flipped = new Set<number>();
    for (const [v] of pinched) {
      const own = around.elements.subarray(around.start[v], around.start[v + 1]);
      if (own.some((e) => flipped.has(e))) continue;
      const e = own.reduce((p, q) => (cost[q] < cost[p] ? q : p));
      outside[e] ^= 1;
      cost[e] += 1;
      flipped.add(e);
    }
  }
}

/** Bisects each edge of a simplex mesh that joins two vertices of the surface without lying in it. */
export function bisectChords(marked: Classified): Classified {
  const { mesh, fittedTo } = marked;
  const { edges } = topologyOf(mesh);
  const [onSurface, chosen] = [new Uint8Array(mesh.vertexCount), new Uint8Array(edges.count)];
  const faces = fittedFaces(marked).map((f) => mesh.faces[f]);
  for (const { element, facet } of faces) for (const v of facetVertices(mesh, element, facet)) onSurface[v] = 1;
  mesh.cells.forEach((_, e) => {
    cellOf(mesh, e).edges.forEach(
      (ends, i) =>
        (chosen[edges.of(e, i)] = Number(ends.every((v) => onSurface[mesh.vertices[mesh.vertexStart[e] + v]]))),
    );
  });
  for (const face of faces) {
    for (const edge of mesh.dimension === 2 ? [edges.of(face.element, face.facet)] : ridgesOf(mesh, face))
      chosen[edge] = 0;
  }
  return chosen.includes(1) ? { mesh: bisectEdges(mesh, chosen), fittedTo } : marked;
}
