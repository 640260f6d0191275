import type { Dimension } from "../../fem/cells";
import type { Box, Vector } from "../../numerics/box";
import type { Mesh } from "../../mesh/mesh";
import type { Floor } from "../levelSets/extremum";
import type { Plane } from "../levelSets/plane";
import type { Origin, SmoothLevelSet } from "../shape";
import { norm, supportBox } from "../../numerics/vectors";
import type { Region } from "./region";

/** A shape under construction. It answers for any level of σ, which is what offsets and blends ask of it. */
export interface Body {
  readonly levelSet: SmoothLevelSet;
  readonly floor?: Floor;
  /** A bound of direction·p where σ < level. */
  support(direction: Vector, level: number): number;
  /** Where σ < level. */
  region(level: number): Region;
  /** `step` is a length far below any feature and far above round-off. */
  originAt(x: number, y: number, z: number, step: number): Origin;
  /** σ as the least or greatest of smoother functions. They need only agree once clamped between `low` and `high`. */
  split?(low: number, high: number): Split | undefined;
  /** The one level at which `region` changes its form. On each side of it, the patches that are no seams just shift. */
  readonly kink?: number;
  /** What it blends, if it is a smooth union. */
  readonly joint?: Joint;
  /** The complement, where it has a better form than the general one. */
  opposite?(): Body;
  backgrounds?(): Mesh[];
}

export interface Joint {
  readonly a: Body;
  readonly b: Body;
  readonly k: number;
  /** The index of b's first term in the list that is blended. */
  readonly cut: number;
  readonly origin: Origin;
}

export interface Split {
  readonly kind: "min" | "max";
  readonly terms: readonly Body[];
}

/** Within the profile of a `revolve`: the distance from its axis, and how much of that is round-off. */
export interface Axis {
  readonly plane: Plane;
  readonly tolerance: number;
}

/** Where a primitive stands in the tree. */
export interface Setting {
  readonly dimension: Dimension;
  readonly origin: Origin;
  readonly axis?: Axis;
}

export function boxOf(body: Body, level: number, dimension: Dimension): Box {
  return supportBox((direction) => body.support(direction, level), dimension);
}

export function mapSplit(split: Split | undefined, map: (term: Body) => Body): Split | undefined {
  return split && { kind: split.kind, terms: split.terms.map(map) };
}

/** What follows from σ being the true distance to a set with the given support. */
export function distanceTo(
  support: (direction: Vector) => number,
  { dimension, origin }: Setting,
): Pick<Body, "floor" | "support" | "originAt"> {
  const box = supportBox(support, dimension);
  return {
    floor: [...box.min, ...box.max].every(Number.isFinite) ? { box, rate: 1 } : undefined,
    support: (direction, level) => support(direction) + level * norm(direction),
    originAt: () => origin,
  };
}
