/** What the stages of a solve share. */
import type { LevelSet, Origin, Shape } from "../geometry/shape";
import type { Box } from "../numerics/box";
import type { Mesh } from "../mesh/mesh";
import type { Metric } from "../solver/metrics";
import type { Workshop } from "../solver/newton";
import type { Target } from "../solver/options";
import type { Goal } from "../solver/targets";
import type { DerefineCriterion, RefineCriterion } from "../recipes/options";

/** The `fit` and `adapt` sections, with every default settled. */
export interface Settings {
  readonly keep: "both" | "inside" | "outside";
  readonly mark: "auto" | "regions" | LevelSet;
  readonly metric: Metric;
  readonly target: Target;
  readonly weight?: number;
  readonly weightGrowth?: number;
  readonly nodeTolerance?: number;
  readonly maxIterations: number;
  readonly boundary: "slide" | "fixed";
  readonly pin?: LevelSet;
  readonly buffer: boolean;
  readonly features: boolean;
  /** Whether the connectivity may change. */
  readonly editable: boolean;
  readonly pInit: number;
  readonly pMax: number;
  readonly dpRef: number;
  readonly dp: readonly number[];
  readonly refine: RefineCriterion;
  readonly derefine: DerefineCriterion;
  /** Without one, the paper's Algorithm 1 chooses the orders. */
  readonly tolerance?: number;
  readonly maxElements: number;
}

/** The mesh to morph, and the room that it fills. */
export interface Start {
  readonly mesh: Mesh;
  readonly box: Box;
  /** The mean length of its edges. */
  readonly spacing: number;
  /** Whether a point is inside it, and not on its boundary. */
  holds(point: Float64Array): boolean;
  /** For a grid: the same at twice the spacing, for elements that will be subdivided. A file has none. */
  readonly coarseGrid?: () => Mesh;
}

export interface Job {
  readonly shape: Shape;
  readonly start: Start;
  readonly settings: Settings;
  readonly workshop: Workshop;
  /** Announces the work that begins. */
  begin(message: string, fraction: number): void;
  /** Records a finished stage. */
  stage(name: string, fitting: Fitting): void;
}

/** A surface that facets are fitted to: one patch of the shape, or all of σ. */
export interface Piece {
  readonly surface: LevelSet;
  readonly flat: boolean;
  /** 1 where the surface's gradient points out of the shape, else −1. */
  readonly outward: number;
  /** Absent for all of σ, where it differs from facet to facet. */
  readonly origin?: Origin;
}

/**
 * A marked mesh on its way to the surface. Its region is twice the start mesh's, plus 1 outside the shape. A
 * fitted face is listed by the element inside, where that is kept.
 */
export interface Fitting {
  readonly mesh: Mesh;
  /** For each face group, what it is fitted to. The other groups are walls, which keep their shape. */
  readonly pieces: readonly (Piece | undefined)[];
  readonly goal: Goal;
  /** The order that each element started with, below which it never falls. */
  readonly leastOrders: Uint8Array;
  /** See `NewtonOptions`. */
  readonly densities: Uint8Array;
}

export function isOutside(mesh: Mesh, element: number): boolean {
  return (mesh.regions[element] & 1) === 1;
}

export function newFitting({ metric, target }: Settings, mesh: Mesh, pieces: readonly (Piece | undefined)[]): Fitting {
  const goal = { metric, target, initial: mesh };
  return { mesh, pieces, goal, leastOrders: mesh.orders, densities: new Uint8Array(mesh.cells.length) };
}

/** The numbers, in `Mesh.faces`, of the fitted faces. */
export function fittedFaces({ mesh, pieces }: Pick<Fitting, "mesh" | "pieces">): number[] {
  const fitted: number[] = [];
  mesh.faces.forEach(({ group }, f) => pieces[group] && fitted.push(f));
  return fitted;
}

export function flatSurfaces({ pieces }: Fitting): Set<LevelSet> {
  return new Set(pieces.flatMap((piece) => (piece?.flat ? [piece.surface] : [])));
}
