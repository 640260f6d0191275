/** `Logic` while a shape is being built: its leaves hold their surfaces, which are merged and numbered at the end. */
import { once } from "../../numerics/once";
import { Ball } from "../levelSets/ball";
import { negate } from "../levelSets/mapped";
import { Plane } from "../levelSets/plane";
import type { DataAccuracy, Enclosure, Origin, SmoothLevelSet } from "../shape";

/**
 * What a few samples prove about a surface. A `simple` one is a single sheet, known by some of its points. An
 * `analytic` one is known by some of its function's values. A piecewise one may differ wherever it was not sampled,
 * so it equals only what has the same lineage: the place in the text that made it, and what carried it since.
 */
export type Form = "simple" | "analytic" | { readonly lineage?: string };

/** `piece` tells apart the surfaces that come from one place in the text. */
export function piecewise({ span, copy = 0 }: Origin, piece: string | number): Form {
  return { lineage: `${span.start} ${span.end} ${copy} ${piece}` };
}

/** One use of a surface. */
export interface Sheet {
  readonly surface: SmoothLevelSet;
  readonly origin: Origin;
  readonly seam: boolean;
  readonly form: Form;
  readonly data?: DataAccuracy;
}

export type Region =
  | { readonly kind: "side"; readonly sheet: Sheet; readonly flipped: boolean }
  | { readonly kind: "and" | "or"; readonly terms: readonly Region[] }
  | {
      readonly kind: "enclosure";
      readonly levelSet: SmoothLevelSet;
      readonly sheets: readonly Sheet[];
      /** Visits indices into `sheets`. */
      readonly near: Enclosure["patchesNear"];
    };

export const EVERYTHING: Region = { kind: "and", terms: [] };
export const NOTHING: Region = { kind: "or", terms: [] };

export function sheetOf(surface: SmoothLevelSet, origin: Origin, form: Form = "simple"): Sheet {
  return { surface, origin, seam: false, form };
}

/** Where the surface is negative. */
export function below(surface: SmoothLevelSet, origin: Origin, form?: Form): Region {
  return sideOf(sheetOf(surface, origin, form));
}

export function belowSeam(surface: SmoothLevelSet, origin: Origin, form?: Form): Region {
  return sideOf({ ...sheetOf(surface, origin, form), seam: true });
}

export function sideOf(sheet: Sheet): Region {
  const { surface } = sheet;
  if (surface instanceof Plane && (surface.slope === 0 || !Number.isFinite(surface.offset))) {
    return surface.offset < 0 ? EVERYTHING : NOTHING;
  }
  return surface instanceof Ball && surface.radius <= 0 ? NOTHING : { kind: "side", sheet, flipped: false };
}

export const all = (terms: readonly Region[]): Region => join("and", terms);
export const any = (terms: readonly Region[]): Region => join("or", terms);

export function join(kind: "and" | "or", given: readonly Region[]): Region {
  const decisive = kind === "and" ? NOTHING : EVERYTHING;
  if (given.includes(decisive)) return decisive;
  const terms = given.flatMap((term) => (term.kind === kind ? term.terms : term));
  if (terms.length === 0) return kind === "and" ? EVERYTHING : NOTHING;
  return terms.length === 1 ? terms[0] : { kind, terms };
}

export function not(region: Region): Region {
  if (region.kind === "side") return { ...region, flipped: !region.flipped };
  if (region.kind === "enclosure") return { ...region, levelSet: negate(region.levelSet) };
  return join(region.kind === "and" ? "or" : "and", region.terms.map(not));
}

type Leaf = Exclude<Region, { kind: "and" | "or" }>;

export function mapLeaves(region: Region, map: (leaf: Leaf) => Region): Region {
  if (region.kind === "side" || region.kind === "enclosure") return map(region);
  const terms = region.terms.map((term) => mapLeaves(term, map));
  return join(region.kind, terms);
}

/** A way into another space. */
export interface Carrier {
  /** Equal for carriers that do the same. */
  readonly label: string;
  /** The factor on lengths, where it is not 1. */
  readonly stretch?: number;
  surface(surface: SmoothLevelSet): SmoothLevelSet;
  /** An enclosure's query, for that space. */
  near(near: Enclosure["patchesNear"]): Enclosure["patchesNear"];
}

export function mapRegion(region: Region, carrier: Carrier): Region {
  const mapSheet = once(({ surface, form, data, ...rest }: Sheet): Sheet => {
    const lineage = typeof form === "object" && form.lineage && `${form.lineage} ${carrier.label}`;
    const { stretch = 1 } = carrier;
    return {
      ...rest,
      surface: carrier.surface(surface),
      form: lineage ? { lineage } : form,
      data: data && {
        ...data,
        precision: stretch * data.precision,
        resolution: stretch * data.resolution,
        smooth: data.smooth && {
          surface: carrier.surface(data.smooth.surface),
          deviation: stretch * data.smooth.deviation,
        },
      },
    };
  });
  return mapLeaves(region, (leaf) => {
    if (leaf.kind === "enclosure") {
      const { levelSet, sheets, near } = leaf;
      return {
        kind: "enclosure",
        levelSet: carrier.surface(levelSet),
        sheets: sheets.map(mapSheet),
        near: carrier.near(near),
      };
    }
    const side = sideOf(mapSheet(leaf.sheet));
    return leaf.flipped ? not(side) : side;
  });
}

/** The same region, where its boundary only divides other surfaces. */
export function asSeams(region: Region): Region {
  const asSeam = once((sheet: Sheet): Sheet => ({ ...sheet, seam: true }));
  return mapLeaves(region, (leaf) =>
    leaf.kind === "side" ? { ...leaf, sheet: asSeam(leaf.sheet) } : { ...leaf, sheets: leaf.sheets.map(asSeam) },
  );
}
