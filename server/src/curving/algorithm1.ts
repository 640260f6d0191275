/** The paper's Algorithm 1, from a mesh that is fitted at its lowest order. */
import { facetOrder } from "../mesh/facets";
import { changeOrders } from "../mesh/space";
import { widen } from "../mesh/topology";
import { fittedFaces } from "../model/entities";
import { fitCurved } from "./curvedFit";
import { derefine } from "./derefine";
import { integratedErrors } from "./facetError";
import type { FitContext, Fitting, Reporter } from "./fitting";
import { floorOrders, ordersFor } from "./orders";

/** In a grid, the bulge of a facet has died away after so many rings of elements. */
const BULGE_RINGS = 4;

/** Raises elements and fits again. The far field has found its place, so only what is near the change moves. */
function raise(context: FitContext, fitting: Fitting, wanted: Uint8Array): Fitting {
  const mesh = changeOrders(
    fitting.mesh,
    wanted.map((order, e) => Math.max(order, fitting.mesh.orders[e])),
  );
  const region = widen(
    mesh,
    mesh.orders.map((order) => Number(order > 1)),
    1,
  );
  if (context.model.start.grid && context.settings.pInit > 1) {
    const atSurface = new Uint8Array(region.length);
    for (const f of fittedFaces(fitting)) atSurface[mesh.faces[f].element] = 1;
    region.set(widen(mesh, atSurface, BULGE_RINGS));
  }
  return fitCurved(context, { ...fitting, mesh }, region);
}

export function adaptOrders(context: FitContext, reporter: Reporter, linear: Fitting): Fitting {
  const { pInit, pMax, dpRef, dp, refine } = context.settings;
  const floor = floorOrders(linear, pInit);
  let fitting = linear;
  if (floor.some((order, e) => order > linear.mesh.orders[e])) {
    reporter.begin(`Fitting at order ${pInit}`, 0.5);
    reporter.stage(`order ${pInit} fit`, (fitting = raise(context, fitting, floor)));
  }
  if (pInit === pMax) return fitting;

  const fitted = fittedFaces(fitting);
  let errors = integratedErrors(context.model, fitting);
  const threshold = refine.value * (refine.kind === "relative" ? errors.reduce((a, b) => Math.max(a, b), 0) : 1);
  const tooFar = (f: number): boolean => (refine.kind === "relative" ? errors[f] >= threshold : errors[f] > threshold);
  // The highest order that each face has been asked for, so that derefinement cannot make a cycle.
  const reached = new Uint8Array(fitting.mesh.faces.length);
  for (let last = false; !last;) {
    const needs = new Uint8Array(reached.length);
    let highest = 0;
    for (const f of fitted) {
      needs[f] = facetOrder(fitting.mesh, fitting.mesh.faces[f]);
      if (!tooFar(f) || needs[f] >= pMax) continue;
      needs[f] = reached[f] = Math.min(pMax, Math.max(needs[f], reached[f]) + dpRef);
      highest = Math.max(highest, needs[f]);
    }
    last = highest === 0 || highest === pMax;
    if (highest > 0) {
      reporter.begin(`Fitting at order ${highest}`, 0.5 + (0.3 * (highest - dpRef)) / pMax);
      fitting = raise(context, fitting, ordersFor(fitting, needs, floor, dp));
      reporter.stage(last && dpRef >= pMax - pInit ? "refined" : `refined to order ${highest}`, fitting);
    }
    const lowers = dpRef > 1 ? highest > 0 : last && reached.some((order) => order > 0);
    if (lowers && context.settings.derefine.kind !== "none") {
      reporter.begin("Derefining", last ? 0.85 : 0.5);
      reporter.stage("derefined", (fitting = derefine(context, fitting, threshold)));
    }
    if (!last) errors = integratedErrors(context.model, fitting);
  }
  return fitting;
}
