/** What is to be meshed: zones, the surfaces between them, and how closely each surface is to be followed. */
import type { Dimension } from "../fem/cells";
import { withinBall } from "../geometry/logic";
import type { Patch, Shape } from "../geometry/shape";
import { diagonal } from "../numerics/box";
import { magnitude, type Triple } from "../numerics/vectors";
import type { Features } from "./features";
import { sampleSurface } from "./sampling";
import type { Start } from "./start";
import { INSIDE, narrowed, OUTSIDE, type Zoning } from "./zones";

export interface Zone {
  readonly name: string;
  /** Whether it is meshed. */
  readonly kept: boolean;
}

/** The model's definition, from which its features are found. */
export interface Arrangement {
  readonly dimension: Dimension;
  readonly shape: Shape;
  readonly start: Start;
  readonly patches: readonly Patch[];
  readonly zones: readonly Zone[];
  readonly zoning: Zoning;
  /** For each patch, how far the mesh may lie from it. Absent where the paper's criteria choose the orders. */
  readonly tolerances?: readonly number[];
}

export interface Model extends Arrangement {
  /** Found when first asked for, so that the first picture does not wait for them. */
  readonly features: Features;
}

export interface ModelOptions {
  readonly keep: "both" | "inside" | "outside";
  readonly tolerances?: readonly number[];
  /** Called many times a second, and may throw to cancel. */
  tick(): void;
}

export function buildModel(shape: Shape, start: Start, { keep, tolerances, tick }: ModelOptions): Model {
  const arrangement: Arrangement = {
    dimension: shape.dimension,
    shape,
    start,
    patches: shape.patches,
    zones: [
      { name: "inside", kept: keep !== "outside" },
      { name: "outside", kept: keep !== "inside" },
    ],
    zoning: { rest: OUTSIDE, claims: [{ zone: INSIDE, logic: shape.logic, when: true }] },
    tolerances,
  };
  let features: Features | undefined;
  return {
    ...arrangement,
    get features() {
      return (features ??= sampleSurface(arrangement, tick));
    },
  };
}

/** The model with all of σ as one patch, so that a mesh of it has no corners or creases. */
export function withoutFeatures(model: Model): Model {
  const { shape, patches } = model;
  if (patches.length === 0) return model;
  const surface = shape.levelSet as Patch["surface"];
  return {
    ...model,
    patches: [{ surface, flat: false, seam: false, origin: patches[0].origin }],
    zoning: {
      rest: OUTSIDE,
      claims: [{ zone: INSIDE, logic: { kind: "side", patch: 0, flipped: false }, when: true }],
    },
    tolerances: model.tolerances && [wholeTolerance(model)],
    features: { samples: [], corners: [], seams: [] },
  };
}

/** The zoning that holds within a ball. */
export function zoningWithin({ patches, zoning }: Arrangement, centre: Triple, radius: number, outer = zoning): Zoning {
  return narrowed(outer, (logic) => withinBall(logic, patches, centre, radius));
}

/** As `zoningWithin`, but much quicker for a ball that is clear of the surface, since σ skips the parts that are far. */
export function zoningAround(model: Arrangement, centre: Triple, radius: number): Zoning {
  if (model.zones.length > 2) return zoningWithin(model, centre, radius);
  model.shape.levelSet.range(centre[0], centre[1], centre[2], radius, range);
  return range[0] > 0 || range[1] < 0
    ? { rest: range[0] > 0 ? OUTSIDE : INSIDE, claims: [] }
    : zoningWithin(model, centre, radius);
}

const range = new Float64Array(2);

/** The tolerance of facets that are fitted to all of σ: the finest of any patch, but no finer than that of data. */
export function wholeTolerance({ patches, tolerances = [] }: Arrangement): number {
  const finest = tolerances.reduce((a, b) => Math.min(a, b), Infinity);
  return tolerances.reduce((most, own, k) => (patches[k].data ? Math.max(most, own) : most), finest);
}

/** How far double precision can move a point of the model, with room for the arithmetic that finds it. */
export function roundOff({ start }: Arrangement): number {
  return 16 * Number.EPSILON * magnitude(start.box);
}

/** Closer than this, a point is on a patch. Each source counts at its own precision. */
export function coincidence(model: Arrangement, { data }: Pick<Patch, "data">, size: number): number {
  return 1e-9 * size + roundOff(model) + 2 * (data?.precision ?? 0);
}

/** Detail below this size is lost in the tolerance or in rounding. */
export function finestDetail({ tolerances, start: { box, spacing } }: Arrangement): number {
  const tolerance = tolerances?.reduce((a, b) => Math.min(a, b), spacing) ?? spacing / 100;
  return Math.max(tolerance / 2, 1e-9 * diagonal(box), 1e-11 * magnitude(box));
}
