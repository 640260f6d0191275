import type { Dimension } from "../fem/cells";
import type { Mesh } from "../mesh/mesh";
import type { Box } from "../numerics/box";
import type { Triangulation } from "./data/solid/triangulation";
import type { Span } from "./source";

/** A function that is negative inside. In 2D, z is 0 and so is every derivative along it. Only `pruned` allocates. */
export interface LevelSet {
  /** True where the gradient has one length everywhere, so that values alone tell which point is farther. */
  readonly hasEvenSlope?: boolean;
  value(x: number, y: number, z: number): number;
  /** Returns the value, and writes the gradient to `out[0..2]`. */
  gradient(x: number, y: number, z: number, out: Float64Array): number;
  /** As `gradient`, and writes the 3×3 Hessian to `out[3..11]`. */
  hessian(x: number, y: number, z: number, out: Float64Array): number;
  /** Writes a lower and an upper bound of the value over a ball to `out[0..1]`. */
  range(x: number, y: number, z: number, radius: number, out: Float64Array): void;
  /** For one that is made of others: how many primitives it has. */
  readonly primitives?: number;
  /** As `range`, and returns a level set that is the same within the ball, without the parts that cannot matter there. */
  pruned?(x: number, y: number, z: number, radius: number, out: Float64Array): SmoothLevelSet;
}

export const THIRD = 12;

/** A level set that is smooth around its zero set. */
export interface SmoothLevelSet extends LevelSet {
  /** A bound on ‖∇σ(p) − ∇σ(centre)‖ over a ball; Infinity where the ball holds a singular point. */
  slopeSpread(x: number, y: number, z: number, radius: number): number;
  /**
   * A Taylor model of some function with the signs of σ throughout a ball, such as x² + y² − 1 for a circle. As
   * `hessian`, and writes a bound on the norm of its third derivative to `out[THIRD]`: Infinity where none is known.
   */
  expand?(x: number, y: number, z: number, radius: number, out: Float64Array): number;
  /** True only if the convex hull of some points, three coordinates each, is within a distance of the surface. */
  isNear?(points: Float64Array, tolerance: number): boolean;
  /** False where the user's formula has no value, and σ only carries it on. */
  isDefined?(x: number, y: number, z: number): boolean;
}

/** The primitive in the spec that a piece of surface comes from. */
export interface Origin {
  /** The innermost `let` around the primitive, else "surface". */
  readonly name: string;
  readonly span: Span;
  /** Tells apart the shapes that a function or a comprehension makes from one text. */
  readonly copy?: number;
}

/**
 * One smooth surface, carried on past the creases that end it: a box has six planes, a cylinder a tube
 * and two planes. Only `Shape.logic` knows which part of it bounds the shape.
 */
export interface Patch {
  readonly surface: SmoothLevelSet;
  /** Whether `surface` is an affine function. */
  readonly flat: boolean;
  /** Whether it only marks where two other patches join tangentially, as at the ends of a fillet. */
  readonly seam: boolean;
  /** Where primitives of more than one name lie on it, those names. */
  readonly sharers?: ReadonlySet<string>;
  readonly origin: Origin;
  /** Absent for a primitive or a formula, which is exact to rounding. */
  readonly data?: DataAccuracy;
}

/** How well a file gives a surface. */
export interface DataAccuracy {
  /** How far the rounding of the file's numbers may have moved it. */
  readonly precision: number;
  /** How far its facets or voxels stray from the smooth surface that they stand for. */
  readonly resolution: number;
  /** Whether it is a level of interpolated values, whose distance is sampled and not bounded. */
  readonly interpolated: boolean;
  /** The smooth face that its facets are samples of, and about how far that lies from them at most. */
  readonly smooth?: { readonly surface: SmoothLevelSet; readonly deviation: number };
}

/** The inside of a shape, as a Boolean function of the sides of its patches. */
export type Logic =
  /** Where the patch is negative, or positive if `flipped`. */
  | { readonly kind: "side"; readonly patch: number; readonly flipped: boolean }
  | { readonly kind: "and" | "or"; readonly terms: readonly Logic[] }
  | Enclosure;

/** The inside of a closed surface made of bounded pieces, such as a polygon or an STL: where `levelSet` < 0. */
export interface Enclosure {
  readonly kind: "enclosure";
  readonly levelSet: LevelSet;
  /** Calls `visit`, perhaps more than once, with each patch whose bounded piece may meet the ball. */
  patchesNear(x: number, y: number, z: number, radius: number, visit: (patch: number) => void): void;
}

/** A further shape over the patches of a `Shape`, so that a surface which the two share is one patch. */
export interface Companion {
  readonly levelSet: LevelSet;
  readonly logic: Logic;
}

export interface Shape {
  readonly dimension: Dimension;
  /** The σ of the language. */
  readonly levelSet: LevelSet;
  /** A box that holds the inside. */
  readonly bounds: Box;
  readonly patches: readonly Patch[];
  readonly logic: Logic;
  /** Those that it was built with. Their patches come after its own. */
  readonly companions?: readonly Companion[];
  /** Where it is known, in 3D: the Euler characteristic of each connected part of the surface, ascending. */
  readonly eulers?: readonly number[];
  /** Where it is one solid whose surface does not cross itself, and has one name on each patch. */
  readonly triangulation?: Triangulation;
  /** The primitive that decides σ at a point. */
  originAt(x: number, y: number, z: number): Origin;
  /** The meshes that carry its discrete level sets, for display. Made on demand. */
  backgrounds(): Mesh[];
}
