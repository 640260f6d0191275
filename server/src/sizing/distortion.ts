/** Where curving has ruined elements that were good while straight. Smaller ones there are bent less. */
import { curvedElement, longestEdge, middleOf } from "../mesh/facets";
import { elementVertices, facetVertices } from "../mesh/mesh";
import { elementQuality } from "../mesh/quality";
import { changeOrders } from "../mesh/space";
import { type Classified, fittedFaces } from "../model/entities";
import type { SizeSource } from "./sizeField";

/** An element is ruined below this quality, if it had this many times as much while straight. */
const [RUINED, LOSS] = [0.1, 4];

/** Elements between two patches are left out: in a cusp, smaller ones are only thinner. Facets make no true cusp. */
export function distortionSources(classified: Classified, quality: Float64Array): SizeSource[] {
  const { mesh, fittedTo } = classified;
  const poor = [...quality.keys()].filter((e) => quality[e] < RUINED && mesh.orders[e] > 1);
  if (poor.length === 0) return [];
  const straight = changeOrders(mesh, new Uint8Array(mesh.cells.length).fill(1));
  const groupsAt = new Map(poor.flatMap((e) => Array.from(elementVertices(mesh, e), (v) => [v, [] as number[]])));
  for (const f of fittedFaces(classified)) {
    const { element, facet, group } = mesh.faces[f];
    for (const v of facetVertices(mesh, element, facet)) groupsAt.get(v)?.push(group);
  }
  return poor.flatMap((e) => {
    const groups = Array.from(elementVertices(mesh, e)).flatMap((v) => groupsAt.get(v)!);
    const surfaces = new Set(groups.map((group) => fittedTo[group]!.surface));
    const isFaceted = groups.length > 0 && groups.every((group) => fittedTo[group]!.faceted);
    if ((surfaces.size !== 1 && !isFaceted) || elementQuality(straight, e, 1) < LOSS * quality[e]) return [];
    const element = curvedElement(mesh, e);
    return [{ point: middleOf(element), size: 0.3 * longestEdge(element) }];
  });
}
