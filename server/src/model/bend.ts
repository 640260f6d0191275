import { project, unitNormal } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import type { Vector } from "../numerics/box";
import { freedomWithin } from "../numerics/freedom";
import { distanceBetween, dot, minus, stepped, times, ZERO } from "../numerics/vectors";

/**
 * The least radius of curvature of a face or a crease. It comes from how the normals turn over a finite step, and so
 * also serves faceted data.
 */
function radiusOver(
  surfaces: readonly LevelSet[],
  point: Float64Array,
  normals: readonly Vector[],
  step: number,
  dimension: number,
): number {
  const tangents = freedomWithin(normals, dimension);
  const turns: Vector[] = [];
  for (let t = 0; t < tangents.length; t += 3) {
    const [before, after] = [-step, step].map((by) => stepped(point, tangents.subarray(t), by));
    if (surfaces.length > 1) {
      // The tangent at a step's distance from a curve of radius R lies step² / 2R away from it.
      const foot = after.slice();
      return project(foot, surfaces, { reach: step }) > 0 ? (step * step) / (2 * distanceBetween(foot, after)) : step;
    }
    turns.push(times(minus(unitNormal(surfaces[0], after), unitNormal(surfaces[0], before)), 0.5 / step));
  }
  if (turns.length === 0) return Infinity;
  const [u, v = ZERO] = turns;
  const largest = (dot(u, u) + dot(v, v)) / 2 + Math.hypot((dot(u, u) - dot(v, v)) / 2, dot(u, v));
  return Number.isNaN(largest) ? step : 1 / Math.sqrt(largest);
}

/** An element spans about this share of the radius to either side of a point. */
const SPAN = 0.25;

/** Data has kinks. Over a step of so many tolerances, one asks for no smaller elements than keep it within the tolerance. */
export const KINK_STEP = 4;

/**
 * A radius over the length of an element that follows it, from a first `step` up to the `longest`. Where the
 * curvature has no bound, as at the foot of an involute, the radius at the point itself would ask for far too much.
 */
export function radiusOverElement(over: (step: number) => number, step: number, longest: number): number {
  let radius = over(step);
  while (2 * step < Math.min(SPAN * radius, longest)) {
    step = Math.min(SPAN * radius, longest);
    radius = Math.max(radius, over(step));
  }
  return radius;
}

/** That of a face or a crease. */
export function bendRadius(
  surfaces: readonly LevelSet[],
  point: Float64Array,
  normals: readonly Vector[],
  step: number,
  longest: number,
  dimension: number,
): number {
  return radiusOverElement((own) => radiusOver(surfaces, point, normals, own, dimension), step, longest);
}
