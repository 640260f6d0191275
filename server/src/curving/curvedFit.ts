import { flattenedElements } from "../generate/flattening";
import type { Mesh } from "../mesh/mesh";
import { elementIsValid, VALIDITY_FLOOR } from "../mesh/quality";
import { changeOrders, Space } from "../mesh/space";
import { widen } from "../mesh/topology";
import { minimise } from "../solver/newton";
import type { FitContext, Fitting } from "./fitting";
import { newtonOptions } from "./morph";
import { nodeRules } from "./nodeRules";
import { layOnSurface } from "./placement";

/** How many rings of elements around a flattened one are free of tethers, and how many are sampled densely. */
const LOOSE_RINGS = { 2: 3, 3: 1 };
const DENSE_RINGS = { 2: 1, 3: 0 };

/**
 * Fits the high-order nodes of the elements in `region`.
 *
 * The penalty sees only the nodes, so the metric would buy quality by crowding them along the surface, at the
 * cost of the fit between them. They are tethered to even places, except around the flattened elements, for
 * which that is the cheapest way to stay valid. A given `weight` is the paper's w_σ and removes the tethers; the
 * size barrier of `minimise` stays.
 */
export function fitCurved(context: FitContext, fitting: Fitting, region: Uint8Array): Fitting {
  const { mesh, densities } = fitting;
  const space = new Space(mesh);
  const x = space.positions();
  const rules = nodeRules(context, space, fitting.fittedTo, x);
  const flattened = new Uint8Array(mesh.cells.length);
  for (const e of flattenedElements(fitting)) flattened[e] = Number(mesh.orders[e] > 1);
  widen(mesh, flattened, DENSE_RINGS[mesh.dimension]).forEach((flag, e) => (densities[e] ||= flag));
  const tethered = new Uint8Array(space.numbering.count).fill(Number(context.settings.weight === undefined));
  widen(mesh, flattened, LOOSE_RINGS[mesh.dimension]).forEach((loose, e) => {
    for (let i = mesh.nodeStart[e]; loose && i < mesh.nodeStart[e + 1]; i++) tethered[space.numbering.ids[i]] = 0;
  });
  const tethers = { points: layOnSurface(space, rules, x, false), tethered };
  const options = newtonOptions(context, fitting, { region, firstWeight: 1000 });
  minimise(context.solver, space, x, { ...options, rules: { ...rules, tethers } });
  return { ...fitting, mesh: space.meshAt(x) };
}

export function atLeastOrders(mesh: Mesh, chosen: Uint8Array, leastOrders: Uint8Array): Mesh {
  return changeOrders(
    mesh,
    mesh.orders.map((order, e) => (chosen[e] ? leastOrders[e] : order)),
  );
}

/**
 * A valid start for a fit: the mesh at the same orders, with the `tangled` elements made straight, and any that
 * this tangles in turn. Returns which those are, or nothing if they are invalid even then.
 */
export function straighten(
  mesh: Mesh,
  tangled: Uint8Array,
  leastOrders: Uint8Array,
): { mesh: Mesh; straight: Uint8Array } | undefined {
  const straight = tangled.slice();
  for (let round = 0; round < 8; round++) {
    const lowered = atLeastOrders(mesh, straight, leastOrders);
    const failed = widen(mesh, straight, 1).map((near, e) =>
      Number(near === 1 && !elementIsValid(lowered, e, straight[e] ? 0 : VALIDITY_FLOOR)),
    );
    if (!failed.includes(1)) return { mesh: changeOrders(lowered, mesh.orders), straight };
    if (failed.some((flag, e) => flag && straight[e])) return undefined;
    failed.forEach((flag, e) => (straight[e] |= flag));
  }
  return undefined;
}
