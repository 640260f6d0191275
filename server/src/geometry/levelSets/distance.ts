/** What the exact signed distances share. */
import type { SmoothLevelSet } from "../shape";

export abstract class Distance implements SmoothLevelSet {
  readonly hasEvenSlope = true;

  abstract value(x: number, y: number, z: number): number;
  abstract gradient(x: number, y: number, z: number, out: Float64Array): number;
  abstract hessian(x: number, y: number, z: number, out: Float64Array): number;
  abstract slopeSpread(x: number, y: number, z: number, radius: number): number;

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const value = this.value(x, y, z);
    out[0] = value - radius;
    out[1] = value + radius;
  }
}

/** How far the unit vector from a point `distance` away can swing within a ball: 2·sin(asin(radius/distance)/2). */
export function swing(radius: number, distance: number): number {
  if (!(radius < distance)) return 2;
  const sine = radius / distance;
  return sine * Math.sqrt(2 / (1 + Math.sqrt(1 - sine * sine)));
}

/**
 * The spread of the gradient of the signed distance to a convex set, where the medial axis lies `depth` down the
 * gradient. The function is convex and exceeds its tangent plane by at most |δ|²/(2·depth), which gives the bound.
 */
export function convexSpread(radius: number, depth: number): number {
  return radius < depth ? (2 * radius) / depth : 2;
}

/** With the unit gradient n in `out`, writes the Hessian curvature·(diag(wx, wy, wz) − nnᵀ) of a round front. */
export function writeRoundHessian(curvature: number, wx: number, wy: number, wz: number, out: Float64Array): void {
  for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) out[3 + 3 * i + j] = -curvature * out[i] * out[j];
  out[3] += curvature * wx;
  out[7] += curvature * wy;
  out[11] += curvature * wz;
}

export function length(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z);
}
