/** Where curving has ruined elements that were good while straight. Smaller ones there are bent less. */
import { cosineBetween } from "../geometry/projection";
import { curvedElement, longestEdge, middleOf } from "../mesh/facets";
import { elementVertices, facetVertices } from "../mesh/mesh";
import { elementQuality } from "../mesh/quality";
import { changeOrders } from "../mesh/space";
import { type Classified, fittedFaces, type ModelFace } from "../model/entities";
import type { SizeSource } from "./sizeField";

/** An element is ruined below a quality, if it had `loss` times as much while straight. The quarter of a tet has little to spare. */
const RUIN = { simplex: { below: 0.1, loss: 4 }, quartered: { below: 0.25, loss: 1.5 } };

/** The cosine between the normals of two faces, from which they count as a wedge or a cusp. */
const OPPOSED = -0.5;

/**
 * The sizes are for elements that will be divided by `scale`. Paved quads are left out, and so are the elements in a
 * wedge, since smaller ones there are only thinner. Facets make no true cusp.
 */
export function distortionSources(classified: Classified, quality: Float64Array, scale: number): SizeSource[] {
  const { mesh, fittedTo } = classified;
  const { below, loss } = scale === 1 ? RUIN.simplex : RUIN.quartered;
  const poor: number[] = [];
  for (let e = 0; e < quality.length; e++) if (quality[e] < below && mesh.orders[e] > 1) poor.push(e);
  if (poor.length === 0 || (scale > 1 && mesh.dimension === 2)) return [];
  const straight = changeOrders(mesh, new Uint8Array(mesh.cells.length).fill(1));
  const groupsAt = new Map(poor.flatMap((e) => Array.from(elementVertices(mesh, e), (v) => [v, [] as number[]])));
  for (const f of fittedFaces(classified)) {
    const { element, facet, group } = mesh.faces[f];
    for (const v of facetVertices(mesh, element, facet)) groupsAt.get(v)?.push(group);
  }
  return poor.flatMap((e) => {
    const groups = new Set(Array.from(elementVertices(mesh, e)).flatMap((v) => groupsAt.get(v)!));
    const faces = [...groups].map((group) => fittedTo[group]!);
    const element = curvedElement(mesh, e);
    const point = middleOf(element);
    const areOpposed = (one: ModelFace, other: ModelFace): boolean =>
      one.outward * other.outward * cosineBetween(one.surface, point, other.surface) < OPPOSED;
    const inWedge =
      !faces.every(({ faceted }) => faceted) && faces.some((one) => faces.some((other) => areOpposed(one, other)));
    if (faces.length === 0 || inWedge || elementQuality(straight, e, 1) < loss * quality[e]) return [];
    return [{ point, size: 0.3 * scale * longestEdge(element) }];
  });
}
