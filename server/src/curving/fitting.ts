/** What the stages that move nodes and choose orders share. */
import type { LevelSet } from "../geometry/shape";
import type { Classified } from "../model/entities";
import type { Model } from "../model/model";
import type { SizeFunction } from "../sizing/sizeField";
import type { Metric } from "../solver/metrics";
import type { SolverContext } from "../solver/newton";
import type { Target } from "../solver/options";
import type { Goal } from "../solver/targets";
import type { DerefineCriterion, RefineCriterion } from "./criteria";
import type { Economy } from "./economy";

/** The keys of `fit` and `adapt` that steer TMOP and the orders, with every default settled. */
export interface FitSettings {
  readonly metric: Metric;
  readonly target: Target;
  /** Whether the spec asks for local sizes, which a metric of size must not even out. */
  readonly keepsSizes: boolean;
  readonly weight?: number;
  readonly weightGrowth?: number;
  readonly nodeTolerance?: number;
  readonly maxIterations: number;
  readonly boundary: "slide" | "fixed";
  readonly pin?: LevelSet;
  /** Whether the connectivity may change. */
  readonly editable: boolean;
  readonly pInit: number;
  readonly pMax: number;
  readonly dpRef: number;
  readonly dp: readonly number[];
  readonly refine: RefineCriterion;
  readonly derefine: DerefineCriterion;
}

export interface FitContext {
  readonly model: Model;
  readonly settings: FitSettings;
  readonly solver: SolverContext;
  /** Present where a facet that misses will get smaller elements, so that it need not take a higher order. */
  readonly economy?: Economy;
  /** The size that the elements were given at a point, where the spec asks for local sizes. */
  readonly sizeAt?: SizeFunction;
}

/** A classified mesh on its way to the surface. */
export interface Fitting extends Classified {
  readonly goal: Goal;
  /** The order that each element started with, below which it never falls. */
  readonly leastOrders: Uint8Array;
  /** See `NewtonOptions`. */
  readonly densities: Uint8Array;
}

/** Whoever watches a solve. */
export interface Reporter {
  /** Announces the work that begins. */
  begin(message: string, fraction: number): void;
  /** Records a finished stage. */
  stage(name: string, fitting: Fitting): void;
}

export function newFitting(
  { metric, target, keepsSizes }: FitSettings,
  { mesh, fittedTo, stacks, targets }: Classified,
): Fitting {
  const goal = { metric, target, initial: mesh, keepsSizes };
  return {
    mesh,
    fittedTo,
    stacks,
    targets,
    goal,
    leastOrders: mesh.orders,
    densities: new Uint8Array(mesh.cells.length),
  };
}
