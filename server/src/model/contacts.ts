/** Where surfaces touch, or nearly do: the critical points of one level set along another surface or a crease. */
import { Plane } from "../geometry/levelSets/plane";
import { revolve, Spindle } from "../geometry/levelSets/revolved";
import { gapTo, project, unitNormal } from "../geometry/projection";
import type { LevelSet, SmoothLevelSet } from "../geometry/shape";
import { type Vector, vectorOf } from "../numerics/box";
import { writeFreedom } from "../numerics/freedom";
import { crossProduct, distanceBetween, dot, minus, newPoint, norm, plus, times, unit } from "../numerics/vectors";

/** A principal direction of the gap between the surfaces, and its second derivative that way. */
export interface Principal {
  readonly direction: Vector;
  /** Exactly 0 along a curve of critical points. */
  readonly curvature: number;
}

export interface CriticalPoint {
  readonly point: Float64Array;
  /** The signed distance from there to the other surface. */
  readonly gap: number;
  readonly principals: readonly Principal[];
}

/** Enough for the linear convergence at a contact of higher order, as of x⁴ with a line. */
const MOST_STEPS = 40;
/** A principal curvature below this share of the other is rounding. */
const FLAT = 1e-6;

/** The jets of the other surface and of the carriers, and a list of one carrier's and of two. */
const [jet, first, second] = [0, 1, 2].map(() => new Float64Array(13));
const CARRIERS = [[first], [first, second]];
/** The principal directions, three components each, and the curvature along each. */
const directions = new Float64Array(9);
const curvatures = new Float64Array(2);

/** Writes the gradient and the Hessian of σ / ‖∇σ‖, with that scale held fixed, and then its value. */
function scaledJet(surface: LevelSet, point: Float64Array, out: Float64Array): void {
  out[12] = surface.hessian(point[0], point[1], point[2], out);
  const steepness = Math.sqrt(along(out, out, 0));
  for (let k = 0; k < 13; k++) out[k] /= steepness;
}

const along = (u: Float64Array, v: Float64Array, at: number): number =>
  u[0] * v[at] + u[1] * v[at + 1] + u[2] * v[at + 2];

/** The Hessian in `jet`, applied to two of the directions. */
function form(u: number, v: number): number {
  let sum = 0;
  for (let i = 0; i < 3; i++)
    for (let j = 0; j < 3; j++) sum += directions[u + i] * jet[3 + 3 * i + j] * directions[v + j];
  return sum;
}

/** Turns the two directions onto the eigenvectors of the form. */
function diagonalise(): void {
  const uu = form(0, 0);
  const vv = form(3, 3);
  const shear = 2 * form(0, 3);
  // Between two spheres every direction is principal, and rounding must not choose one.
  const noise = 1e-9 * (Math.abs(uu) + Math.abs(vv));
  const angle = Math.atan2(Math.abs(shear) > noise ? shear : 0, Math.abs(uu - vv) > noise ? uu - vv : 0) / 2;
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  for (let a = 0; a < 3; a++) {
    const u = directions[a];
    directions[a] = cos * u + sin * directions[3 + a];
    directions[3 + a] = cos * directions[3 + a] - sin * u;
  }
}

/**
 * Makes the Hessian in `jet` that of the Lagrangian, other − Σ λ·carrier, and finds its eigenbasis on the carriers'
 * tangent space. Returns how many directions that has.
 */
function findPrincipals(carriers: number, dimension: number, least: number): number {
  const cosine = carriers > 1 ? along(first, second, 0) : 0;
  const onFirst = along(jet, first, 0);
  const onSecond = carriers > 1 ? along(jet, second, 0) : 0;
  for (let k = 3; k < 12; k++) {
    jet[k] -= ((onFirst - cosine * onSecond) / (1 - cosine * cosine)) * first[k];
    if (carriers > 1) jet[k] -= ((onSecond - cosine * onFirst) / (1 - cosine * cosine)) * second[k];
  }
  const count = Math.min(2, writeFreedom(CARRIERS[carriers - 1], dimension, directions) / 3) | 0;
  if (count === 2) diagonalise();
  for (let k = 0; k < 2; k++) curvatures[k] = k < count ? form(3 * k, 3 * k) : 0;
  const noise = Math.max(least, FLAT * Math.abs(curvatures[0]), FLAT * Math.abs(curvatures[1]));
  for (let k = 0; k < 2; k++) if (!(Math.abs(curvatures[k]) > noise)) curvatures[k] = 0;
  return count;
}

function principalsFound(count: number): Principal[] {
  return Array.from({ length: count }, (_, k) => ({
    direction: vectorOf((a) => directions[3 * k + a]),
    curvature: curvatures[k],
  }));
}

/** Newton's method on the Lagrange conditions, from a point near one or two carriers. It goes no further than `reach`. */
export function criticalPoint(
  from: Float64Array,
  carriers: readonly LevelSet[],
  other: LevelSet,
  dimension: number,
  reach: number,
): CriticalPoint | undefined {
  const point = newPoint(from[0], from[1], from[2]);
  const options = { reach };
  for (let step = 0; step < MOST_STEPS; step++) {
    if (project(point, carriers, options) !== carriers.length) return undefined;
    scaledJet(other, point, jet);
    scaledJet(carriers[0], point, first);
    if (carriers.length > 1) scaledJet(carriers[1], point, second);
    const count = findPrincipals(carriers.length, dimension, 1e-9 / reach);
    if (curvatures[0] === 0 && curvatures[1] === 0) return undefined;
    let squaredSlope = 0;
    let squaredMove = 0;
    for (let k = 0; k < count; k++) {
      const slope = along(jet, directions, 3 * k);
      const move = curvatures[k] === 0 ? 0 : -slope / curvatures[k];
      for (let a = 0; a < 3; a++) point[a] += move * directions[3 * k + a];
      squaredSlope += slope * slope;
      squaredMove += move * move;
    }
    if (!(distanceBetween(point, from) <= reach)) return undefined;
    // A step below the rounding of the point leaves it where it is.
    const noise = Number.EPSILON * (Math.abs(point[0]) + Math.abs(point[1]) + Math.abs(point[2]));
    if (Math.sqrt(squaredMove) < 1e-9 * reach + noise || step === MOST_STEPS - 1)
      return Math.sqrt(squaredSlope) < 1e-7 ? { point, gap: jet[12], principals: principalsFound(count) } : undefined;
  }
  return undefined;
}

/** Whether a surface holds the points, and crosses another at them. */
export function crossesAt(seam: LevelSet, surface: LevelSet, points: readonly Float64Array[], slack: number): boolean {
  return points.every(
    (point) => gapTo(seam, point) <= slack && Math.abs(dot(unitNormal(seam, point), unitNormal(surface, point))) < 0.99,
  );
}

/**
 * The surface that the normals sweep along the line or circle through three points of a contact. Planes, cylinders,
 * cones, spheres and tori touch each other along no other curves.
 */
export function ruledSeam([before, point, after]: readonly Float64Array[], normal: Vector): SmoothLevelSet {
  const [u, v] = [minus(before, point), minus(after, point)];
  const axis = crossProduct(u, v);
  const base: Vector = [point[0], point[1], point[2]];
  if (norm(axis) < 1e-7 * norm(u) * norm(v)) return new Plane(base, unit(crossProduct(minus(v, u), normal)));
  const toCentre = times(crossProduct(minus(times(v, dot(u, u)), times(u, dot(v, v))), axis), 0.5 / dot(axis, axis));
  const [radial, axial] = [-dot(normal, unit(toCentre)), dot(normal, unit(axis))];
  const ruling = new Plane([norm(toCentre), 0, 0], [Math.abs(axial) < 1e-7 ? 0 : -axial, radial, 0]);
  return revolve(ruling, new Spindle(plus(base, toCentre), unit(axis)));
}
