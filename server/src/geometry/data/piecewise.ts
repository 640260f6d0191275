/** Functions that are known on a bounded region, and the level sets that carry them on past it. */
import type { Box } from "../../numerics/box";
import { setBall } from "../../numerics/boxTree";
import type { LevelSet, SmoothLevelSet } from "../shape";
import { clearLimits, farthestSlope, LIMITS, UPPER } from "./limits";

/** How many times a function is to be differentiated. */
export type Derivatives = 0 | 1 | 2;

/** A piecewise polynomial. Outside its region it has the value of the nearest place in it. */
export interface Piecewise {
  /** Returns the value, and writes derivatives as a `LevelSet` does. */
  evaluate(point: Float64Array, derivatives: Derivatives, out: Float64Array): number;
  /** Whether the last point was outside. */
  readonly outside: boolean;
  /** Widens limits to hold the value and the slope over a ball. */
  enclose(ball: Float64Array, limits: Float64Array): void;
}

/** Drops the derivatives along an axis, for a point that was moved along it into a box. */
export function flatten(jet: Float64Array, derivatives: Derivatives, axis: number): void {
  if (derivatives > 0) jet[axis] = 0;
  for (let k = 0; k < 3 && derivatives > 1; k++) jet[3 + 3 * axis + k] = jet[3 + 3 * k + axis] = 0;
}

/** The distance to a region from outside. Inside it is at most 0. */
type Outskirts = Pick<LevelSet, "value" | "gradient">;

export function outskirtsOf({ min, max }: Box, dimension: number): Outskirts {
  const offset = new Float64Array(4);
  const value = (x: number, y: number, z: number): number => {
    setBall(offset, x, y, dimension === 3 ? z : min[2], 0);
    for (let a = 0; a < 3; a++) offset[a] -= Math.min(max[a], Math.max(min[a], offset[a]));
    const squared = offset[0] ** 2 + offset[1] ** 2 + offset[2] ** 2;
    if (squared > 0) return Math.sqrt(squared);
    const depth = Math.max(min[0] - x, x - max[0], min[1] - y, y - max[1]);
    return dimension === 3 ? Math.max(depth, min[2] - z, z - max[2]) : depth;
  };
  const gradient = (x: number, y: number, z: number, out: Float64Array): number => {
    const distance = value(x, y, z);
    for (let a = 0; a < 3; a++) out[a] = distance > 0 ? offset[a] / distance : 0;
    return distance;
  };
  return { value, gradient };
}

/** A piecewise polynomial, plus `growth` times the distance from its region. */
export class CarriedOn implements SmoothLevelSet {
  private readonly ball = new Float64Array(4);
  private readonly limits = new Float64Array(LIMITS);
  private readonly slope = new Float64Array(3);
  private readonly away = new Float64Array(3);

  constructor(
    private readonly inner: Piecewise,
    private readonly outskirts: Outskirts,
    private readonly growth: number,
  ) {}

  private evaluate(x: number, y: number, z: number, derivatives: Derivatives, out: Float64Array): number {
    const { inner, growth, away } = this;
    if (!Number.isFinite(x + y + z)) return NaN;
    const value = inner.evaluate(setBall(this.ball, x, y, z, 0), derivatives, out);
    if (!inner.outside || growth === 0) return value;
    const distance = this.outskirts.gradient(x, y, z, away);
    if (distance <= 0) return value;
    for (let axis = 0; axis < 3 && derivatives > 0; axis++) out[axis] += growth * away[axis];
    return value + growth * distance;
  }

  value(x: number, y: number, z: number): number {
    return this.evaluate(x, y, z, 0, this.slope);
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    return this.evaluate(x, y, z, 1, out);
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    return this.evaluate(x, y, z, 2, out);
  }

  private enclose(x: number, y: number, z: number, radius: number): Float64Array {
    const { limits, growth } = this;
    clearLimits(limits);
    this.inner.enclose(setBall(this.ball, x, y, z, radius), limits);
    const distance = growth === 0 ? -Infinity : this.outskirts.value(x, y, z);
    if (distance + radius <= 0) return limits;
    limits[0] += growth * Math.max(0, distance - radius);
    limits[UPPER] += growth * (distance + radius);
    for (let k = 1; k < UPPER; k++) {
      limits[k] -= growth;
      limits[UPPER + k] += growth;
    }
    return limits;
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const limits = this.enclose(x, y, z, radius);
    out[0] = limits[0];
    out[1] = limits[UPPER];
  }

  slopeSpread(x: number, y: number, z: number, radius: number): number {
    this.gradient(x, y, z, this.slope);
    return farthestSlope(this.enclose(x, y, z, radius), this.slope);
  }
}
