import type { Vector } from "../numerics/box";
import { distanceBetween, dot, newPoint, type Triple } from "../numerics/vectors";
import type { LevelSet } from "./shape";

/** The one method of a level set that projection needs. */
export type Differentiable = Pick<LevelSet, "gradient">;

const slope = new Float64Array(12);
const directions = new Float64Array(9);
/** Surfaces that cross at a smaller sine count as tangent, and the earlier one decides. */
const TANGENT = 1e-5;
const MOST_STEPS = 32;

export interface ProjectionOptions {
  /** No step is longer, and the search ends once one is shorter than 1e-7 of it. */
  readonly reach: number;
  /** The level of each surface, from `levelsAt` on; 0 without it. */
  readonly levels?: Float64Array;
  readonly levelsAt?: number;
  /** Orthonormal directions, three components each, to which the move is confined. */
  readonly within?: Float64Array;
}

/**
 * Moves a point onto all of the surfaces by Newton's method, each step as short as it can be. Returns how many
 * of them cross there, or 0 where no such point was found.
 */
export function project(point: Float64Array, surfaces: readonly Differentiable[], options: ProjectionOptions): number {
  const { reach, levels, levelsAt = 0, within } = options;
  const noise = 4e-16 * (Math.abs(point[0]) + Math.abs(point[1]) + Math.abs(point[2]));
  let damping = 1;
  let lastX = 0;
  let lastY = 0;
  let lastZ = 0;
  for (let iteration = 0; iteration < MOST_STEPS; iteration++) {
    let dx = 0;
    let dy = 0;
    let dz = 0;
    let rank = 0;
    let unmet = 0;
    for (let k = 0; k < surfaces.length; k++) {
      let value = surfaces[k].gradient(point[0], point[1], point[2], slope) - (levels ? levels[levelsAt + k] : 0);
      const steepness = Math.sqrt(slope[0] * slope[0] + slope[1] * slope[1] + slope[2] * slope[2]);
      if (!(steepness > 0 && Number.isFinite(value))) return 0;
      if (surfaces.length === 1 && !within) {
        const factor = -value / steepness / steepness;
        dx = factor * slope[0];
        dy = factor * slope[1];
        dz = factor * slope[2];
        rank = 1;
        break;
      }
      value += slope[0] * dx + slope[1] * dy + slope[2] * dz;
      if (within) confine(within);
      for (let j = 0; j < 3 * rank; j += 3) {
        const overlap = slope[0] * directions[j] + slope[1] * directions[j + 1] + slope[2] * directions[j + 2];
        for (let a = 0; a < 3; a++) slope[a] -= overlap * directions[j + a];
      }
      const length = Math.sqrt(slope[0] * slope[0] + slope[1] * slope[1] + slope[2] * slope[2]);
      if (length < TANGENT * steepness || rank === 3) {
        unmet = Math.max(unmet, Math.abs(value) / steepness);
        continue;
      }
      for (let a = 0; a < 3; a++) directions[3 * rank + a] = slope[a] / length;
      dx -= (value / length) * directions[3 * rank];
      dy -= (value / length) * directions[3 * rank + 1];
      dz -= (value / length) * directions[3 * rank + 2];
      rank++;
    }
    const step = Math.sqrt(dx * dx + dy * dy + dz * dz);
    // On a root such as √x, Newton's method swings from side to side for ever. Half steps end that.
    const onward = dx * lastX + dy * lastY + dz * lastZ;
    if (iteration > 1) damping = onward < -0.5 * (lastX * lastX + lastY * lastY + lastZ * lastZ) ? 0.5 : 1;
    const share = damping * (step > reach ? reach / step : 1);
    lastX = share * dx;
    lastY = share * dy;
    lastZ = share * dz;
    point[0] += share * dx;
    point[1] += share * dy;
    point[2] += share * dz;
    // Convergence is quadratic, so what is left after a step this short is rounding.
    if (step <= 1e-7 * reach + noise) return unmet <= 1e-7 * reach + noise ? rank : 0;
  }
  return 0;
}

/** The point of the surfaces that is nearest to another, if there is one within `reach`. */
export function footOn(
  surfaces: readonly Differentiable[],
  point: Float64Array,
  reach: number,
): Float64Array | undefined {
  if (surfaces.length === 0) return point;
  const foot = newPoint(point[0], point[1], point[2]);
  return project(foot, surfaces, { reach }) > 0 && distanceBetween(foot, point) <= reach ? foot : undefined;
}

function confine(within: Float64Array): void {
  const x = slope[0];
  const y = slope[1];
  const z = slope[2];
  slope[0] = slope[1] = slope[2] = 0;
  for (let j = 0; j < within.length; j += 3) {
    const overlap = x * within[j] + y * within[j + 1] + z * within[j + 2];
    for (let a = 0; a < 3; a++) slope[a] += overlap * within[j + a];
  }
}

/** σ / ‖∇σ‖: the signed distance, to first order. */
export function roughDistance(surface: Differentiable, x: number, y: number, z: number): number {
  const value = surface.gradient(x, y, z, slope);
  return value === 0 ? 0 : value / Math.sqrt(slope[0] * slope[0] + slope[1] * slope[1] + slope[2] * slope[2]);
}

/** ‖∇σ‖. */
export function steepnessAt(surface: Differentiable, x: number, y: number, z: number): number {
  surface.gradient(x, y, z, slope);
  return Math.sqrt(slope[0] * slope[0] + slope[1] * slope[1] + slope[2] * slope[2]);
}

/** The size of `roughDistance` at a point. */
export function gapTo(surface: Differentiable, point: Triple): number {
  return Math.abs(roughDistance(surface, point[0], point[1], point[2]));
}

export function unitNormal(surface: Differentiable, point: Triple): Vector {
  surface.gradient(point[0], point[1], point[2], slope);
  const scale = 1 / Math.sqrt(slope[0] * slope[0] + slope[1] * slope[1] + slope[2] * slope[2]);
  return [slope[0] * scale, slope[1] * scale, slope[2] * scale];
}

/** The cosine of the angle between the gradient of a at p and that of b at q. */
export function cosineBetween(a: Differentiable, p: Triple, b: Differentiable, q = p): number {
  return dot(unitNormal(a, p), unitNormal(b, q));
}

/** The distance from a point to where the surfaces meet. It is a true one, whatever σ's gradient does on the way. */
export function distanceTo(surfaces: readonly Differentiable[], point: Float64Array, size: number): number {
  const foot = newPoint(point[0], point[1], point[2]);
  const found = project(foot, surfaces, { reach: size }) > 0;
  const moved = distanceBetween(foot, point);
  if (found) return moved;
  const left = Math.max(...surfaces.map((surface) => gapTo(surface, foot)));
  return moved + (left < size ? 4 * left : size);
}
