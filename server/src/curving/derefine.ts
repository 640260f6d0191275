/** Lowers each fitted facet to the least order that meets one of the paper's three criteria. */
import type { LevelSet } from "../geometry/shape";
import { atOrder, type Curved, curvedFacet, facetOrder, integrate } from "../mesh/facets";
import { elementVertices, facetVertices, type Mesh } from "../mesh/mesh";
import { elementIsValid, elementQuality, VALIDITY_FLOOR } from "../mesh/quality";
import { changeOrders } from "../mesh/space";
import { widen } from "../mesh/topology";
import { fittedFaces, levelSetOf } from "../model/entities";
import { fitCurved, straighten } from "./curvedFit";
import { integratedError } from "./facetError";
import type { FitContext, FitSettings, Fitting } from "./fitting";
import { FLATTEST } from "./morph";
import { floorOrders, ordersFor } from "./orders";

const MAX_ATTEMPTS = 24;
const RELAXED_ATTEMPTS = 3;
const RELAXED_GROWTH = 100;

/** A test of whether a facet of lower order may stand in for `current`. `threshold` is the paper's e_ref. */
function criterion(
  { derefine }: FitSettings,
  levelSet: LevelSet,
  current: Curved,
  threshold: number,
): (lower: Curved) => boolean {
  const error = (facet: Curved): number => integratedError(facet, levelSet);
  const size = (facet: Curved): number => integrate(facet, () => 1);
  if (derefine.kind === "none") return () => false;
  if (derefine.kind === "threshold") return (lower) => error(lower) < derefine.value * threshold;
  const limit =
    derefine.kind === "growth" ? (1 + derefine.value) * error(current) : (1 - derefine.value) * size(current);
  return derefine.kind === "growth" ? (lower) => error(lower) <= limit : (lower) => size(lower) > limit;
}

export function derefine(context: FitContext, fitting: Fitting, threshold: number): Fitting {
  const { mesh } = fitting;
  const { pInit, dp } = context.settings;
  const fitted = fittedFaces(fitting);
  const needs = new Uint8Array(mesh.faces.length);
  const tests = fitted.map((f) => {
    const current = curvedFacet(mesh, mesh.faces[f]);
    const allows = criterion(
      context.settings,
      levelSetOf(context.model, fitting.fittedTo[mesh.faces[f].group]!),
      current,
      threshold,
    );
    // From below, since on a rough surface an order may pass where a higher one does not.
    needs[f] = pInit;
    while (needs[f] < facetOrder(mesh, mesh.faces[f]) && !allows(atOrder(current, needs[f]))) needs[f]++;
    return allows;
  });
  const floor = floorOrders(fitting, pInit);
  const strikes = new Uint8Array(floor.length);
  // A step that spoils an element is taken back, ever more widely, so at worst this ends on the mesh as it was.
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    context.solver.tick();
    const orders = ordersFor(fitting, needs, floor, dp).map((order, e) => Math.min(order, mesh.orders[e]));
    const { lowered, spoiled } = lower(context, fitting, orders, attempt < RELAXED_ATTEMPTS);
    // What a criterion promises of the error must still hold once edges have followed their neighbours.
    fitted.forEach((f, i) => {
      const face = mesh.faces[f];
      if (context.settings.derefine.kind === "size" || facetOrder(lowered.mesh, face) === facetOrder(mesh, face))
        return;
      if (!tests[i](curvedFacet(lowered.mesh, face))) spoiled[face.element] = 1;
    });
    if (!spoiled.includes(1)) return lowered;
    const touched = new Set<number>();
    spoiled.forEach((flag, e) => flag && strikes[e]++ > 0 && elementVertices(mesh, e).forEach((v) => touched.add(v)));
    for (const f of fitted) {
      const { element, facet } = mesh.faces[f];
      if (facetVertices(mesh, element, facet).filter((v) => touched.has(v)).length >= mesh.dimension) needs[f]++;
    }
    const stubborn = widen(
      mesh,
      spoiled.map((flag, e) => Number(flag === 1 && strikes[e] > 2)),
      1,
    );
    floor.forEach((_, e) => (spoiled[e] || stubborn[e]) && (floor[e] = Math.min(mesh.orders[e], orders[e] + 1)));
  }
  return fitting;
}

/** The mesh at lower orders, and the elements that this spoils even after, with `relax`, the nodes near them have moved. */
function lower(
  context: FitContext,
  fitting: Fitting,
  orders: Uint8Array,
  relax: boolean,
): { lowered: Fitting; spoiled: Uint8Array } {
  const { mesh } = fitting;
  const lowered = { ...fitting, mesh: changeOrders(mesh, orders) };
  const changed = widen(
    mesh,
    orders.map((order, e) => Number(order < mesh.orders[e])),
    1,
  );
  const spoiled = changed.map((flag, e) => Number(flag === 1 && isSpoiled(mesh, lowered.mesh, e)));
  const start = relax && spoiled.includes(1) && straighten(lowered.mesh, spoiled, fitting.leastOrders);
  if (!start) return { lowered, spoiled };
  const region = widen(mesh, start.straight, 1);
  const relaxed = fitCurved(context, { ...fitting, mesh: start.mesh }, region);
  const left = region.map((flag, e) => Number(flag === 1 && isSpoiled(mesh, relaxed.mesh, e)));
  // A facet that relaxing leaves much further off than plain lowering would was better off as it was.
  for (const f of fittedFaces(fitting)) {
    const face = mesh.faces[f];
    const error = ({ mesh }: Fitting): number =>
      integratedError(curvedFacet(mesh, face), levelSetOf(context.model, fitting.fittedTo[face.group]!));
    if (start.straight[face.element] && error(relaxed) > RELAXED_GROWTH * Math.max(error(lowered), error(fitting)))
      left[face.element] = 1;
  }
  return { lowered: relaxed, spoiled: left };
}

function isSpoiled(before: Mesh, after: Mesh, e: number): boolean {
  const quality = elementQuality(after, e, after.orders[e] + 1);
  if (quality <= 0 || (quality < FLATTEST[before.dimension] / 2 && quality < elementQuality(before, e) / 2))
    return true;
  return (
    !elementIsValid(after, e, VALIDITY_FLOOR) &&
    (elementIsValid(before, e, VALIDITY_FLOOR) || !elementIsValid(after, e))
  );
}
