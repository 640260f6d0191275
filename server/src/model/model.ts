/** What is to be meshed: zones, the surfaces between them, and how closely each surface is to be followed. */
import type { Dimension } from "../fem/cells";
import type { ShapeNode } from "../geometry/description";
import { withinBall } from "../geometry/logic";
import type { Companion, LevelSet, Patch, Shape } from "../geometry/shape";
import type { Located } from "../geometry/source";
import { diagonal, type Vector } from "../numerics/box";
import { magnitude, type Triple } from "../numerics/vectors";
import type { NamedBoundary } from "./description";
import { sampleFacets, soleTriangulation } from "./facetSampling";
import type { Features } from "./features";
import { sampleSurface } from "./sampling";
import type { Start } from "./start";
import { type Claim, FIRST_REGION, INSIDE, narrowed, NO_CLAIMS, OUTSIDE, twoZones, type Zoning } from "./zones";
import { ZoningIndex } from "./zoningIndex";

export interface Zone {
  readonly name: string;
  /** Whether it is meshed. */
  readonly kept: boolean;
  /** For a named region. */
  readonly tag?: number;
}

export interface Imprint {
  readonly node: ShapeNode;
  readonly levelSet: LevelSet;
  readonly zoning: Zoning;
}

/** The model's definition, from which its features are found. */
export interface Arrangement {
  readonly dimension: Dimension;
  readonly shape: Shape;
  readonly start: Start;
  readonly patches: readonly Patch[];
  readonly zones: readonly Zone[];
  readonly zoning: Zoning;
  /** The shapes that selectors ask about. The surface gets edges along their rims. */
  readonly imprints: readonly Imprint[];
  /** For each patch, how far the mesh may lie from it. Absent where the paper's criteria choose the orders. */
  readonly tolerances?: readonly number[];
}

export interface Model extends Arrangement {
  /** Found when first asked for, so that the first picture does not wait for them. */
  readonly features: Features;
  readonly boundaries: readonly NamedBoundary[];
  /** The translations whose sides must match. */
  readonly periods: readonly Located<Vector>[];
}

export interface ModelOptions {
  readonly keep: "both" | "inside" | "outside";
  /** The shape's companions are those of these regions, and then these imprints. */
  readonly regions?: readonly string[];
  readonly imprints?: readonly ShapeNode[];
  readonly boundaries?: readonly NamedBoundary[];
  readonly periods?: readonly Located<Vector>[];
  readonly tolerances?: readonly number[];
  /** Called many times a second, and may throw to cancel. */
  tick(): void;
}

/** Regions divide what is kept, so the side that is not has the last word. */
function zoningOf({ logic, levelSet }: Shape, keep: ModelOptions["keep"], regions: readonly Companion[]): Zoning {
  const whole = twoZones({ logic, levelSet });
  const claims = regions.map((region, k): Claim => ({ ...region, zone: FIRST_REGION + k, when: true }));
  if (keep === "outside") return { rest: OUTSIDE, claims: [...claims, ...whole.claims] };
  if (keep === "both" || claims.length === 0) return { rest: OUTSIDE, claims: [...whole.claims, ...claims] };
  return { rest: INSIDE, claims: [...claims, { zone: OUTSIDE, logic, when: false, levelSet }] };
}

export function buildModel(shape: Shape, start: Start, options: ModelOptions): Model {
  const { keep, tolerances, tick, regions = [], imprints = [], boundaries = [], periods = [] } = options;
  const { companions = [] } = shape;
  const arrangement: Arrangement = {
    dimension: shape.dimension,
    shape,
    start,
    patches: shape.patches,
    zones: [
      { name: "inside", kept: keep !== "outside" },
      { name: "outside", kept: keep !== "inside" },
      ...regions.map((name, k) => ({ name, kept: true, tag: k + 1 })),
    ],
    zoning: zoningOf(shape, keep, companions.slice(0, regions.length)),
    imprints: imprints.map((node, k) => ({
      node,
      levelSet: companions[regions.length + k].levelSet,
      zoning: twoZones(companions[regions.length + k]),
    })),
    tolerances,
  };
  return withFeatures({ ...arrangement, boundaries, periods }, tick);
}

export function withFeatures(arrangement: Omit<Model, "features">, tick: () => void): Model {
  const triangulation = soleTriangulation(arrangement);
  let features: Features | undefined;
  return {
    ...arrangement,
    get features() {
      return (features ??= triangulation
        ? sampleFacets(arrangement, triangulation, tick)
        : sampleSurface(arrangement, tick));
    },
  };
}

/** For a model of the same surfaces as one whose features have been found. */
export function withKnownFeatures(model: Model, features: Features): Model {
  // A spread would ask for the model's own.
  const { dimension, shape, start, patches, zones, zoning, imprints, tolerances, boundaries, periods } = model;
  return { dimension, shape, start, patches, zones, zoning, imprints, tolerances, boundaries, periods, features };
}

/** The model with all of σ as one patch, so that a mesh of it has no corners or creases. */
export function withoutFeatures(model: Model): Model {
  const { shape, patches } = model;
  if (patches.length === 0) return model;
  const surface = shape.levelSet as Patch["surface"];
  return {
    ...model,
    patches: [{ surface, flat: false, seam: false, origin: patches[0].origin }],
    zoning: twoZones({ logic: { kind: "side", patch: 0, flipped: false }, levelSet: surface }),
    imprints: [],
    tolerances: model.tolerances && [wholeTolerance(model)],
    features: { samples: [], corners: [], seams: [], rims: [] },
  };
}

const indices = new WeakMap<Zoning, ZoningIndex>();

function indexOf({ zoning, patches, start, dimension }: Arrangement): ZoningIndex {
  let index = indices.get(zoning);
  if (!index) indices.set(zoning, (index = new ZoningIndex(zoning, patches, start.box, dimension, start.spacing / 8)));
  return index;
}

/** The zoning that holds within a ball. */
export function zoningWithin(model: Arrangement, centre: Triple, radius: number, outer = model.zoning): Zoning {
  if (outer === model.zoning) return indexOf(model).within(centre, radius);
  return narrowed(outer, (logic) => withinBall(logic, model.patches, centre, radius));
}

/** As `zoningWithin`, but also by the bounds of each claim's σ. Those are quick for a ball that is clear of its surface. */
export function zoningAround(model: Arrangement, centre: Triple, radius: number, outer = model.zoning): Zoning {
  if (outer === model.zoning && outer.claims.length === 1) {
    const zone = zoneClearAround(model, centre[0], centre[1], centre[2], radius);
    return zone < 0 ? zoningWithin(model, centre, radius) : { rest: zone, claims: NO_CLAIMS };
  }
  return narrowed(outer, (logic, { levelSet }) => {
    levelSet.range(centre[0], centre[1], centre[2], radius, range);
    return range[0] > 0 || range[1] < 0 ? range[1] < 0 : withinBall(logic, model.patches, centre, radius);
  });
}

/** The zone that holds all of a ball, by the bounds of the claims' σ alone; −1 where those do not tell. */
export function zoneClearAround({ zoning }: Arrangement, x: number, y: number, z: number, radius: number): number {
  for (let k = zoning.claims.length - 1; k >= 0; k--) {
    const { levelSet, when, zone } = zoning.claims[k];
    levelSet.range(x, y, z, radius, range);
    if (!(range[0] > 0 || range[1] < 0)) return -1;
    if (range[1] < 0 === when) return zone;
  }
  return zoning.rest;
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

/** Points within this share of an element's size are one. */
export const COINCIDENT = 1e-9;

/** Closer than this, a point is on a patch. Each source counts at its own precision. */
export function coincidence(model: Arrangement, { data }: Pick<Patch, "data">, size: number): number {
  return COINCIDENT * size + roundOff(model) + 2 * (data?.precision ?? 0);
}

/** Detail below this size is lost in the tolerance or in rounding. */
export function finestDetail({ tolerances, start: { box, spacing } }: Arrangement): number {
  const tolerance = tolerances?.reduce((a, b) => Math.min(a, b), spacing) ?? spacing / 100;
  return Math.max(tolerance / 2, 1e-9 * diagonal(box), 1e-11 * magnitude(box));
}
