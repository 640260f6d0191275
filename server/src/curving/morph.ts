/** r-adaptivity: moves the nodes of a marked mesh onto the surface while keeping its elements good. */
import { project } from "../geometry/projection";
import { pointOf } from "../mesh/facets";
import type { Mesh } from "../mesh/mesh";
import { elementIsValid, elementQuality } from "../mesh/quality";
import { Space } from "../mesh/space";
import { isFlat } from "../model/entities";
import { distanceBetween } from "../numerics/vectors";
import { ignoresSize, withEmphasis, withSizeBarrier } from "../solver/metrics";
import { minimise, type NewtonOptions } from "../solver/newton";
import { type Goal, targetSizes } from "../solver/targets";
import { driftedVertices } from "./drift";
import type { FitContext, Fitting } from "./fitting";
import { keptInPlanes, nodeRules, type SurfaceRules } from "./nodeRules";

/**
 * Where the connectivity forces an element to flatten against the surface, fit and quality are balanced at this
 * quality. Every bit of it is paid for in fit error.
 */
export const FLATTEST: Readonly<Record<number, number>> = { 2: 0.034, 3: 0.045 };

/** Below this, single precision cannot tell an element from a flat one, and it is left alone. */
const MEASURABLE = 1e-4;

export interface MorphOptions extends Partial<NewtonOptions> {
  /** The elements that may change; all without it. */
  readonly region?: Uint8Array;
  /**
   * Whether to tether the nodes on curved surfaces where they are. The metric cannot see a bend, and would undo
   * the spacing that the remesher gave them for it.
   */
  readonly keepSpacing?: boolean;
  /** Whether the nodes on flat faces are there already. They then slide in them, and no penalty can leave them off. */
  readonly onPlanes?: boolean;
  /** Whether the elements have the sizes that they should, which a metric of shape alone would let drift. */
  readonly keepSizes?: boolean;
}

/** Newton's options for a fitting, from the user's settings. */
export function newtonOptions(
  { settings, model: { start } }: FitContext,
  fitting: Fitting,
  options: MorphOptions,
): Omit<NewtonOptions, "rules"> {
  const { mesh, goal, densities } = fitting;
  const elements: number[] = [];
  // The metric would undo the stretch of layers, so they hold their nodes.
  const thick = new Set(fitting.stacks?.map(({ element }) => element));
  const mayHaveSlivers = goal.target !== "initial" && (settings.editable || !start.grid);
  for (let e = 0; e < mesh.cells.length; e++) {
    if (options.region?.[e] === 0 || thick.has(e)) continue;
    const sliver = mayHaveSlivers && mesh.orders[e] === 1 && elementQuality(mesh, e, 1) < MEASURABLE;
    if (!sliver) elements.push(e);
  }
  return {
    goal,
    densities,
    elements: new Int32Array(elements),
    weight: settings.weight,
    growth: settings.weightGrowth,
    nodeTolerance: settings.nodeTolerance,
    maxIterations: settings.maxIterations,
    firstWeight: 30,
    qualityFloor: FLATTEST[mesh.dimension],
    precision: 1e-3,
    ...options,
  };
}

/** A node within this share of its elements' size from its surfaces is as good as on them. */
const ALL_BUT_ON = 1e-3;

/** Puts the nodes that are all but on their surfaces exactly there, except where that spoils an element. */
function closeGaps(space: Space, rules: SurfaceRules, x: Float64Array, sizes: Float64Array): void {
  const { mesh, numbering } = space;
  const d = mesh.dimension;
  const reaches = new Float64Array(numbering.count).fill(Infinity);
  const nodesOf = (e: number): Int32Array => numbering.ids.subarray(mesh.nodeStart[e], mesh.nodeStart[e + 1]);
  sizes.forEach((size, e) => nodesOf(e).forEach((node) => (reaches[node] = Math.min(reaches[node], size))));
  const feet = new Map<number, Float64Array>();
  for (const [node, surfaces] of rules.fitted) {
    const [point, reach] = [pointOf(x, d, node), reaches[node]];
    if (rules.fixed[node] || !project(point, surfaces, { reach, within: rules.sliding.get(node) })) continue;
    const gap = distanceBetween(point, pointOf(x, d, node));
    if (gap > 0 && gap < ALL_BUT_ON * reach) feet.set(node, point.slice(0, d));
  }
  while (feet.size > 0) {
    const closed = x.slice();
    for (const [node, foot] of feet) closed.set(foot, d * node);
    space.constrain(closed);
    const moved = space.meshAt(closed);
    const spoiled = Array.from(mesh.cells.keys()).filter(
      (e) => nodesOf(e).some((node) => feet.has(node)) && !elementIsValid(moved, e),
    );
    if (spoiled.length === 0) return x.set(closed);
    for (const e of spoiled) nodesOf(e).forEach((node) => feet.delete(node));
  }
}

/** The `held` vertices stay where they are, or as near to it as their surfaces allow. */
function morphHolding(context: FitContext, fitting: Fitting, options: MorphOptions, held: readonly number[]): Fitting {
  const space = new Space(fitting.mesh);
  const x = space.positions();
  const given = nodeRules(context, space, fitting.fittedTo, x);
  const rules = options.onPlanes ? keptInPlanes(given, x, fitting.mesh.dimension) : given;
  const tethered = new Uint8Array(space.numbering.count);
  for (const [node, surfaces] of options.keepSpacing ? rules.fitted : [])
    tethered[node] = Number(!surfaces.every(isFlat));
  for (const v of held) (rules.fitted.has(v) ? tethered : rules.fixed)[v] = 1;
  minimise(context.solver, space, x, {
    rules: { ...rules, tethers: { points: x.slice(), tethered } },
    ...newtonOptions(context, fitting, options),
  });
  if (options.lastWeight !== undefined) closeGaps(space, rules, x, targetSizes(options.goal ?? fitting.goal).ownSizes);
  return { ...fitting, mesh: space.meshAt(x) };
}

export function morph(context: FitContext, fitting: Fitting, options: MorphOptions = {}): Fitting {
  const free = morphHolding(context, fitting, options, []);
  const drifted = context.sizeAt ? driftedVertices(fitting.mesh, free.mesh, context.sizeAt) : [];
  return drifted.length > 0 ? morphHolding(context, fitting, options, drifted) : free;
}

/** Elements below this quality are taken to be bound by the geometry, and are not given more weight for it. */
const HOPELESS = 0.25;

/**
 * The user's goal, with the worst elements counting for more where it is about ideal shape alone. A simulation
 * suffers from its worst element, and a sum of μ hardly notices one.
 */
export function emphasisedGoal(goal: Goal, mesh: Mesh, qualities: (element: number) => number): Goal {
  if (goal.target === "initial" || !ignoresSize(goal.metric, mesh.dimension)) return goal;
  const shares = Float64Array.from(mesh.cells, (_, e) => Math.min(1, Math.max(1e-3, qualities(e)) / HOPELESS) ** 3);
  return { ...goal, metric: withEmphasis(goal.metric, mesh.dimension, 4, 0.25), initial: mesh, shares };
}

/** A heavier penalty would only magnify the rounding of σ. Projection closes the gaps that this leaves. */
export const FIRM = 1e8;

/** The weight of size against shape, where sizes are to be kept. */
const KEEPING_SIZE = 0.5;

/** Fits a mesh whose connectivity suits the surface, so that no quality need be traded for the fit. */
export function morphConforming(context: FitContext, fitting: Fitting, options: MorphOptions): Fitting {
  const { mesh } = fitting;
  const emphasised = emphasisedGoal(fitting.goal, mesh, (e) => elementQuality(mesh, e, 1));
  const goal =
    options.keepSizes && emphasised.shares
      ? { ...emphasised, metric: withSizeBarrier(emphasised.metric, KEEPING_SIZE), keepsSizes: true }
      : emphasised;
  const maxIterations = Math.min(context.settings.maxIterations, 25);
  return morph(context, fitting, {
    goal,
    ...options,
    lastWeight: FIRM,
    qualityFloor: 0,
    maxIterations,
    precision: mesh.dimension === 2 ? 1e-3 : 4e-3,
  });
}
