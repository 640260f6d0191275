/** The third promise, for a shape whose topology is known: the mesh has as many parts, cavities and holes through each. */
import { unitNormal } from "../geometry/projection";
import { vertexPositions } from "../mesh/builder";
import { curvedFacet, longestEdge, middleNormal, middleOf, pointOf } from "../mesh/facets";
import { facetVertices } from "../mesh/mesh";
import { type Classified, fittedFaces, zoneOf } from "../model/entities";
import type { Model } from "../model/model";
import { OUTSIDE } from "../model/zones";
import { shellsOf } from "../numerics/shells";
import { dot } from "../numerics/vectors";
import type { Flaw } from "./flaw";

/** Without a pinch to point at, so many facets are blamed: those that follow the surface's normal least. */
const MOST_BLAMED = 20;

/** A wall thinner than the tolerance can be pierced, or a gap bridged, with every distance met. Euler's count sees that. */
export function wrongTopology(model: Model, classified: Classified): Flaw[] {
  const { shape, start, zones } = model;
  const { mesh } = classified;
  const isWhole =
    start.grid && [shape.bounds.min, shape.bounds.max].every((corner) => start.holds(Float64Array.from(corner)));
  if (!shape.eulers || !isWhole || zones.length > 2) return [];
  const faces = fittedFaces(classified).map((f) => mesh.faces[f]);
  const polygons = faces.map(({ element, facet }) => facetVertices(mesh, element, facet));
  const triangles = polygons.flatMap(([a, b, c, d]) => (d === undefined ? [a, b, c] : [a, b, c, a, c, d]));
  const { eulers, pinches } = shellsOf(triangles, 3, mesh.vertexCount);
  if (pinches.length === 0 && eulers.join() === shape.eulers.join()) return [];

  const [x, pinched] = [vertexPositions(mesh), new Set(pinches)];
  const suspects = faces.flatMap((face, k) => {
    const pinch = polygons[k].find((v) => pinched.has(v));
    if (pinches.length > 0 && pinch === undefined) return [];
    const facet = curvedFacet(mesh, face);
    const point = pinch === undefined ? middleOf(facet) : pointOf(x, 3, pinch);
    const outward = zoneOf(model, mesh.regions[face.element]) === OUTSIDE ? -1 : 1;
    const alignment = outward * dot(middleNormal(facet), unitNormal(shape.levelSet, middleOf(facet)));
    return [{ point, size: longestEdge(facet), alignment }];
  });
  return suspects
    .sort((a, b) => a.alignment - b.alignment)
    .slice(0, pinches.length > 0 ? undefined : MOST_BLAMED)
    .map(({ point, size }) => ({ kind: "misjoined", point, size, distance: 0, tolerance: Infinity }));
}
