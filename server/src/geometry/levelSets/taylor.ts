/** Helpers for `SmoothLevelSet.expand`. */
import { type SmoothLevelSet, THIRD } from "../shape";

/** The Taylor model of a level set that may have none. */
export function expand(
  inner: SmoothLevelSet,
  x: number,
  y: number,
  z: number,
  radius: number,
  out: Float64Array,
): number {
  if (inner.expand) return inner.expand(x, y, z, radius, out);
  out[THIRD] = Infinity;
  return 0;
}

/** The exact model of Σ (wᵢ·dᵢ²) / 2 − level, at the offset d from the quadric's centre. */
export function expandCentredQuadric(
  d: ArrayLike<number>,
  w: ArrayLike<number>,
  level: number,
  out: Float64Array,
): number {
  out.fill(0, 3, THIRD + 1);
  let value = -level;
  for (let i = 0; i < 3; i++) {
    out[i] = w[i] * d[i];
    out[3 + 4 * i] = w[i];
    value += (out[i] * d[i]) / 2;
  }
  return value;
}

/** The Frobenius norm of the Hessian in `jet`, which is at least its operator norm. */
export function hessianNorm(jet: Float64Array): number {
  let squares = 0;
  for (let k = 3; k < THIRD; k++) squares += jet[k] * jet[k];
  return Math.sqrt(squares);
}
