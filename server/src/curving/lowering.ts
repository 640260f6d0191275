/** Lowers the orders of elements that were made by dividing or sweeping, as far as their shapes allow. */
import { nodalBasis } from "../fem/basis";
import { evenPoints } from "../fem/points";
import { sampler } from "../fem/sampler";
import { curvedElement, edgesOfFacets } from "../mesh/facets";
import { cellOf, type Mesh } from "../mesh/mesh";
import { elementIsValid } from "../mesh/quality";
import { changeOrders } from "../mesh/space";
import { topologyOf, widen } from "../mesh/topology";
import type { Classified } from "../model/entities";
import { determinant } from "../numerics/dense";
import type { FitContext } from "./fitting";
import { leastOrderWithin } from "./fronts";
import { periodicSidesOf } from "./periodic";

/** A node may move by this share of its element's shortest edge. The neighbour that keeps its order takes that up. */
const OF_THICKNESS = 0.15;
/** No element may lose more than this share of its least det J. */
const MOST_LOST = 0.5;
const MOST_TRIES = 6;

function leastDeterminant(mesh: Mesh, e: number, divisions: number): number {
  const [cell, d] = [cellOf(mesh, e), mesh.dimension];
  const points = evenPoints(cell, divisions);
  const jacobians = sampler(nodalBasis(cell, mesh.orders[e]), points).slopes(mesh.nodes, d * mesh.nodeStart[e], d);
  let least = Infinity;
  for (let q = 0; q < points.count; q++) least = Math.min(least, determinant(jacobians, d, q, points.count));
  return least;
}

/** `thickness` is 0 for an element that keeps its order. So does each that has an edge on a curved face. */
export function lowerOrders(
  { model, settings }: FitContext,
  classified: Classified,
  thickness: (element: number) => number,
): Mesh {
  const { mesh, fittedTo } = classified;
  const { edges } = topologyOf(mesh);
  const onCurved = new Uint8Array(edges.count);
  for (const { element, facet, group } of mesh.faces) {
    if (fittedTo[group]?.flat !== false) continue;
    for (const local of edgesOfFacets(cellOf(mesh, element))[facet]) onCurved[edges.of(element, local)] = 1;
  }
  const periodic = periodicSidesOf(model, mesh);
  const orders = mesh.orders.map((order, e) => {
    if (order === 1 || edges.ids.subarray(edges.start[e], edges.start[e + 1]).some((edge) => onCurved[edge]))
      return order;
    return thickness(e) > 0
      ? leastOrderWithin(curvedElement(mesh, e), OF_THICKNESS * thickness(e), settings.pInit)
      : order;
  });
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const lower = periodic.matchOrders(mesh, orders).map((order, e) => Number(order < mesh.orders[e]));
    if (!lower.includes(1)) break;
    const lowered = changeOrders(mesh, orders.slice());
    const spoiled = widen(mesh, lower, 1).map((near, e) => {
      if (!near) return 0;
      const [before, after] = [mesh, lowered].map((own) => leastDeterminant(own, e, mesh.orders[e]));
      return Number(after < (1 - MOST_LOST) * before || !elementIsValid(lowered, e));
    });
    if (!spoiled.includes(1)) return lowered;
    widen(mesh, spoiled, 1).forEach((near, e) => near && (orders[e] = Math.min(mesh.orders[e], orders[e] + 1 + tries)));
  }
  return mesh;
}
