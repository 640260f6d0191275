import { project } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import type { Vector } from "../numerics/box";
import { writeFreedom } from "../numerics/freedom";
import { distanceBetween, stepped } from "../numerics/vectors";

const tangents = new Float64Array(9);
const slope = new Float64Array(3);
/** For each tangent, how the unit normal changes along it. */
const turns = new Float64Array(9);

/** Adds the unit normal at a step along a tangent, over twice the step, to that tangent's turn. */
function addNormal(surface: LevelSet, point: Float64Array, t: number, step: number): void {
  surface.gradient(
    point[0] + step * tangents[t],
    point[1] + step * tangents[t + 1],
    point[2] + step * tangents[t + 2],
    slope,
  );
  const scale = 0.5 / step / Math.sqrt(slope[0] * slope[0] + slope[1] * slope[1] + slope[2] * slope[2]);
  for (let a = 0; a < 3; a++) turns[t + a] += scale * slope[a];
}

const product = (u: number, v: number): number =>
  turns[u] * turns[v] + turns[u + 1] * turns[v + 1] + turns[u + 2] * turns[v + 2];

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
  const end = writeFreedom(normals, dimension, tangents);
  if (end === 0) return Infinity;
  if (surfaces.length > 1) {
    // The tangent at a step's distance from a curve of radius R lies step² / 2R away from it.
    const [after, foot] = [stepped(point, tangents, step), stepped(point, tangents, step)];
    return project(foot, surfaces, { reach: step }) > 0 ? (step * step) / (2 * distanceBetween(foot, after)) : step;
  }
  for (let k = 0; k < 6; k++) turns[k] = 0;
  for (let t = 0; t < end; t += 3) {
    addNormal(surfaces[0], point, t, step);
    addNormal(surfaces[0], point, t, -step);
  }
  const uu = product(0, 0);
  const vv = product(3, 3);
  const largest = (uu + vv) / 2 + Math.hypot((uu - vv) / 2, product(0, 3));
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
