/** Where surfaces touch, or nearly do: the critical points of one level set along another surface or a crease. */
import { Plane } from "../geometry/levelSets/plane";
import { revolve, Spindle } from "../geometry/levelSets/revolved";
import { gapTo, project, unitNormal } from "../geometry/projection";
import type { LevelSet, SmoothLevelSet } from "../geometry/shape";
import type { Vector } from "../numerics/box";
import { freedomWithin } from "../numerics/freedom";
import { crossProduct, distanceBetween, dot, minus, norm, plus, stepped, times, unit } from "../numerics/vectors";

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

/** The gradient and the Hessian of σ / ‖∇σ‖, with that scale held fixed, and then its value. */
function scaledJet(surface: LevelSet, [x, y, z]: Float64Array): Float64Array {
  const jet = new Float64Array(13);
  jet[12] = surface.hessian(x, y, z, jet);
  const steepness = Math.sqrt(dot(jet, jet));
  for (let k = 0; k < 13; k++) jet[k] /= steepness;
  return jet;
}

/** The Hessian of the Lagrangian, other − Σ λ·carrier, on the carriers' tangent space, in its eigenbasis. */
function principalsOf(other: Float64Array, carriers: Float64Array[], dimension: number, least: number): Principal[] {
  const [first, second = first] = carriers;
  const cosine = carriers.length > 1 ? dot(first, second) : 0;
  const multipliers = carriers.map(
    (own, k) => (dot(other, own) - cosine * dot(other, k === 0 ? second : first)) / (1 - cosine * cosine),
  );
  const form = (u: Vector, v: Vector): number => {
    let sum = 0;
    for (let k = 0; k < 9; k++) {
      let entry = other[3 + k];
      for (let c = 0; c < carriers.length; c++) entry -= multipliers[c] * carriers[c][3 + k];
      sum += u[Math.floor(k / 3)] * entry * v[k % 3];
    }
    return sum;
  };
  const free = freedomWithin(carriers, dimension);
  let directions: Vector[] = [0, 3].slice(0, free.length / 3).map((at) => [free[at], free[at + 1], free[at + 2]]);
  if (directions.length === 2) {
    const [u, v] = directions;
    const [shear, excess] = [2 * form(u, v), form(u, u) - form(v, v)].map((own) =>
      Math.abs(own) > 1e-9 * (Math.abs(form(u, u)) + Math.abs(form(v, v))) ? own : 0,
    );
    // Between two spheres every direction is principal, and rounding must not choose one.
    const angle = Math.atan2(shear, excess) / 2;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    directions = [plus(times(u, cos), times(v, sin)), plus(times(u, -sin), times(v, cos))];
  }
  const curvatures = directions.map((direction) => form(direction, direction));
  const noise = Math.max(least, FLAT * Math.max(...curvatures.map(Math.abs)));
  return directions.map((direction, k) => ({
    direction,
    curvature: Math.abs(curvatures[k]) > noise ? curvatures[k] : 0,
  }));
}

/** Newton's method on the Lagrange conditions, from a point near the carriers. It goes no further than `reach`. */
export function criticalPoint(
  from: Float64Array,
  carriers: readonly LevelSet[],
  other: LevelSet,
  dimension: number,
  reach: number,
): CriticalPoint | undefined {
  let point: Float64Array = from.slice();
  for (let step = 0; step < MOST_STEPS; step++) {
    if (project(point, carriers, { reach }) !== carriers.length) return undefined;
    const jet = scaledJet(other, point);
    const principals = principalsOf(
      jet,
      carriers.map((carrier) => scaledJet(carrier, point)),
      dimension,
      1e-9 / reach,
    );
    if (principals.every(({ curvature }) => curvature === 0)) return undefined;
    const slopes = principals.map(({ direction }) => dot(jet, direction));
    const before = point;
    principals.forEach(({ direction, curvature }, k) => {
      if (curvature !== 0) point = stepped(point, direction, -slopes[k] / curvature);
    });
    if (!(distanceBetween(point, from) <= reach)) return undefined;
    if (distanceBetween(point, before) < 1e-9 * reach || step === MOST_STEPS - 1) {
      return Math.hypot(...slopes) < 1e-7 ? { point, gap: jet[12], principals } : undefined;
    }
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
