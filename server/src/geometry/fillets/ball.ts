/** A ball that rests on two faces. */
import type { Vector } from "../../numerics/box";
import { dot, minus, norm, plus, times, unit } from "../../numerics/vectors";
import { project } from "../projection";
import type { SmoothLevelSet } from "../shape";
import { LEAST_SINE, type SeamPoint, stepBy } from "./seams";

export interface Rest {
  readonly center: Vector;
  /** The unit vectors from the two points of contact to the centre. */
  readonly normals: readonly [Vector, Vector];
}

/** The plane in which a centre is sought. */
export interface Slice {
  readonly point: Vector;
  readonly normal: Vector;
}

const MOST_STEPS = 30;
/** A ball is grown into its place in steps of at least this share of its radius. */
const LEAST_GROWTH = 1e-3;

const jet = new Float64Array(12);
const vectorAt = (at: number): Vector => [jet[at], jet[at + 1], jet[at + 2]];

export const crossProduct = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** Solves rows·x = right by Cramer's rule. */
function solve([a, b, c]: readonly Vector[], right: Vector): Vector {
  const cofactors = [crossProduct(b, c), crossProduct(c, a), crossProduct(a, b)];
  return times(cofactors.map((column, i) => times(column, right[i])).reduce(plus), 1 / dot(a, cofactors[0]));
}

export class RollingBall {
  /** What counts as no distance. */
  readonly rounding: number;
  private readonly surfaces: readonly SmoothLevelSet[];

  constructor(
    private readonly seam: SeamPoint,
    readonly radius: number,
    size: number,
  ) {
    this.surfaces = seam.faces.map(({ body }) => body.levelSet);
    this.rounding = 1e-13 * (size + radius) + 1e-14 * norm(seam.point);
  }

  /** Grows the ball out of the seam, so that it stays on the seam's own side of the faces. */
  firstRest(): Rest | undefined {
    let rest: Rest = { center: this.seam.point, normals: this.seam.normals };
    for (let grown = 0, step = this.radius / 4; grown < this.radius;) {
      const next = Math.min(grown + step, this.radius);
      const found = this.settle(plus(rest.center, stepBy(rest.normals, next - grown, next - grown)), undefined, next);
      if (found && found.normals.every((normal, i) => dot(normal, rest.normals[i]) > 0.9))
        [rest, grown, step] = [found, next, 2 * step];
      else if ((step /= 2) < LEAST_GROWTH * this.radius) return undefined;
    }
    return rest;
  }

  /** Newton's method for a centre that is `radius` from both faces. */
  settle(guess: Vector, slice?: Slice, radius = this.radius): Rest | undefined {
    let center = guess;
    for (let count = 0, done = false; count < MOST_STEPS; count++) {
      const [a, b] = this.surfaces.map((surface) => this.offsetFrom(surface, center));
      if (!a || !b || norm(crossProduct(a.normal, b.normal)) < LEAST_SINE / 2) return undefined;
      const normals = [a.normal, b.normal] as const;
      if (done) return { center, normals };
      const across = slice?.normal ?? crossProduct(a.normal, b.normal);
      const step = solve(
        [...normals, across],
        [radius - a.distance, radius - b.distance, slice ? dot(minus(slice.point, center), across) : 0],
      );
      center = plus(center, step);
      done = norm(step) < 100 * this.rounding;
    }
    return undefined;
  }

  /** Where the two faces cross in the plane of the ball's contacts, or else where their tangent planes do. */
  creaseUnder({ center, normals }: Rest): Vector {
    const guess = plus(center, stepBy(normals, -this.radius, -this.radius));
    const point = Float64Array.from(guess);
    const across = unit(minus(normals[1], times(normals[0], dot(normals[0], normals[1]))));
    const rank = project(point, this.surfaces, {
      reach: this.radius,
      within: Float64Array.of(...normals[0], ...across),
    });
    const found: Vector = [point[0], point[1], point[2]];
    return rank === 2 && norm(minus(found, guess)) < norm(minus(guess, center)) ? found : guess;
  }

  /** The true distance from a surface, whatever its function, and the direction in which that grows. */
  private offsetFrom(surface: SmoothLevelSet, point: Vector): { distance: number; normal: Vector } | undefined {
    const value = surface.gradient(...point, jet);
    const slope = vectorAt(0);
    const isDistance =
      Math.abs(norm(slope) - 1) < 1e-12 &&
      Math.abs(surface.value(...minus(point, times(slope, value)))) < this.rounding;
    if (isDistance) return { distance: value, normal: slope };
    const start = Float64Array.from(point);
    if (project(start, [surface], { reach: 2 * this.radius }) === 0) return undefined;
    // Newton's method on foot + λ∇σ = point and σ = 0.
    let foot: Vector = [start[0], start[1], start[2]];
    for (let count = 0, done = false; count < MOST_STEPS; count++) {
      const miss = surface.hessian(...foot, jet);
      const gradient = vectorAt(0);
      const gap = minus(point, foot);
      if (done) return { distance: dot(gap, unit(gradient)), normal: unit(gradient) };
      const lambda = dot(gap, gradient) / dot(gradient, gradient);
      const normal = unit(gradient);
      // Across the surface the step is free of λ, so only the tangential rows carry the curvature.
      const first = unit(crossProduct(normal, Math.abs(normal[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
      const tangents = [first, crossProduct(normal, first)];
      const rows = tangents.map((v) =>
        plus(v, times([dot(vectorAt(3), v), dot(vectorAt(6), v), dot(vectorAt(9), v)], lambda)),
      );
      const step = solve([...rows, gradient], [dot(gap, tangents[0]), dot(gap, tangents[1]), -miss]);
      foot = plus(foot, times(step, Math.min(1, this.radius / 2 / norm(step))));
      done = norm(step) < 100 * this.rounding;
    }
    return undefined;
  }
}
