/** The last step of a mesh with layers: its thick elements are divided, and their orders lowered away from the wall. */
import { type Fitting, newFitting } from "../curving/fitting";
import { lowerOrders } from "../curving/lowering";
import { periodicSidesOf } from "../curving/periodic";
import { divideStacks } from "../generate/layers/dividing";
import { joinFanTips, splitIntoSimplices } from "../generate/layers/splitting";
import { curvedElement, shortestEdge } from "../mesh/facets";
import { elementVertices, facetVertices, type Mesh } from "../mesh/mesh";
import { pairedFacets } from "../mesh/periodic";
import type { Model } from "../model/model";
import { DisjointSets } from "../numerics/lists";
import type { Job } from "./job";

/** Each vertex's own number, or the least among its periodic copies. */
function ranksOf({ periods }: Model, mesh: Mesh): (vertex: number) => number {
  const copies = new DisjointSets(mesh.vertexCount);
  for (const { from, to, images } of periods.flatMap(({ value }) => pairedFacets(mesh, value)))
    facetVertices(mesh, from.element, from.facet).forEach((v, k) =>
      copies.join(v, elementVertices(mesh, to.element)[images[k]]),
    );
  return (vertex) => copies.root(vertex);
}

export function inLayers(job: Job, thick: Fitting): Fitting {
  const { model, settings } = job;
  const divided = divideStacks(thick);
  const thin = settings.splitLayers.value
    ? splitIntoSimplices(divided, ranksOf(model, divided.mesh))
    : thick.stacks!.some(({ halved }) => halved)
      ? joinFanTips(divided)
      : divided;
  const { mesh, layers } = thin;
  const lowered = lowerOrders(job, thin, (e) => (layers[e] > 0 ? shortestEdge(curvedElement(mesh, e)) : 0));
  return newFitting(settings, { ...thin, mesh: periodicSidesOf(model, lowered).matched(lowered) });
}
