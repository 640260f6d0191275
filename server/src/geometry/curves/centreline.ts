/** The centreline of a tube, with its radius as a channel, and whether the tube stays clear of itself. */
import { boxAround, diagonal, type Vector } from "../../numerics/box";
import { dot, minus, norm, times } from "../../numerics/vectors";
import type { Primitive } from "../description";
import { coincide } from "./curve";
import { CurveFault, placeText } from "./fault";
import { bernstein, derivative, valueAt } from "./polynomials";
import { findClosePair } from "./proximity";
import { Segment, withLength } from "./segment";
import { splineThrough } from "./spline";
import { tamed } from "./taming";

export type Tube = Omit<Extract<Primitive, { kind: "tube" }>, "kind">;

export interface Centreline {
  readonly segments: readonly Segment[];
  readonly closed: boolean;
}

/** The channels after x, y and z. */
export const [RADIUS, LENGTH] = [3, 4];

/** Pairs of points are tried this share of the radius apart, and must clear each other by this factor, which covers what lies between. */
const [SPACING, MARGIN] = [1 / 6, 1.01];
const SAMPLES = [0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1];

const known = new WeakMap<Tube["path"], Centreline>();

export const radiusAt = (segment: Segment, t: number): number => valueAt(segment.channels[RADIUS], t);
export const radiusBound = (segment: Segment): number => Math.max(...bernstein(segment.channels[RADIUS]));
export const leastRadius = (segments: readonly Segment[]): number =>
  segments.reduce((least, segment) => Math.min(least, ...SAMPLES.map((t) => radiusAt(segment, t))), Infinity);

/** A path that ends at its start makes a ring. Throws a `CurveFault`. */
export function centrelineOf({ path, radii }: Tube): Centreline {
  if (known.has(path)) return known.get(path)!;
  const size = diagonal(boxAround(path.flat(), 3));
  const kept = [...path.keys()].filter((i) => i === 0 || !coincide(path[i], path[i - 1], size));
  const closed = kept.length > 3 && coincide(path[0], path.at(-1)!, size);
  if (kept.length < 2)
    throw new CurveFault("degenerate-shape", "The path of a tube needs at least 2 different points.");
  const step = path.findIndex(
    (point, i) => (i > 0 || closed) && coincide(point, path.at(i - 1)!, size) && radii[i] !== radii.at(i - 1),
  );
  if (step >= 0)
    throw new CurveFault("conflict", `The path has ${placeText(path[step], 3, size)} twice, with different radii.`);
  const points = kept.slice(0, closed ? -1 : undefined).map((i) => [...path[i], radii[i]]);
  const segments = withLength(splineThrough(points, closed).flatMap((segment) => tamed(segment, size)));
  const thin = segments.find((segment) => leastRadius([segment]) <= 0);
  if (thin) {
    const message = `Between the given radii, the spline through them falls to 0 near ${placeText(thin.start, 3, size)}. Add points where the radius changes quickly.`;
    throw new CurveFault("degenerate-shape", message);
  }
  const place = contactOf(segments, 0);
  if (place) {
    const message = `This tube folds over or touches itself near ${placeText(place, 3, size)}. Widen the bend, or make the tube thinner.`;
    throw new CurveFault("self-touching-tube", message);
  }
  known.set(path, { segments, closed });
  return { segments, closed };
}

/**
 * A place where the wall, thickened by `extra`, is nearer to another part of the centreline than to its own. That is where
 * the global radius of curvature (Gonzalez and Maddocks, 1999) is below the tube's.
 */
export function contactOf(segments: readonly Segment[], extra: number): Vector | undefined {
  const reachAt = (segment: Segment, t: number): number => MARGIN * (radiusAt(segment, t) + extra);
  for (const [i, segment] of segments.entries()) {
    if (i > 0 && dot(segments[i - 1].tangent(1), segment.tangent(0)) < 0.99) return segment.start;
    const tight = SAMPLES.find((t) => norm(curvatureVector(segment, t)) * reachAt(segment, t) >= 1);
    if (tight !== undefined) return segment.at(tight);
  }
  const intrudes = (own: Segment, other: Segment): boolean =>
    [0, 0.5, 1].some((t) => {
      const [from, tangent, reach] = [own.at(t), own.tangent(t), reachAt(own, t)];
      return [other.start, other.at(0.5), other.end].some((point) => {
        const offset = minus(point, from);
        return (
          dot(offset, offset) < 2 * reach * norm(minus(offset, times(tangent, dot(offset, tangent)))) &&
          norm(offset) > 1e-6 * reach
        );
      });
    });
  const widest = segments.reduce((most, segment) => Math.max(most, radiusBound(segment)), 0);
  const pair = findClosePair(segments, 2 * MARGIN * (widest + extra), (a, b) => {
    const radius = Math.max(radiusBound(a.segment), radiusBound(b.segment)) + extra;
    // Points this near along the line can fail only by the curvature, which has been tried.
    if (b.from + b.length - a.from < radius) return "clear";
    if (norm(minus(a.segment.start, b.segment.start)) > 2 * MARGIN * radius + a.length + b.length) return "clear";
    if (Math.max(a.length, b.length) > 2 * SPACING * radius) return "unsure";
    return intrudes(a.segment, b.segment) || intrudes(b.segment, a.segment) ? "found" : "clear";
  });
  return pair?.[0].segment.start;
}

function curvatureVector(segment: Segment, t: number): Vector {
  const velocity = segment.velocity(t);
  const [x, y, z] = segment.channels.slice(0, 3).map((p) => valueAt(derivative(derivative(p)), t));
  const squared = dot(velocity, velocity);
  return times(minus([x, y, z], times(velocity, dot([x, y, z], velocity) / squared)), 1 / squared);
}

/** With `reach` more at each end. If `easing`, the curvature fades out over that length, and else it ends at once. */
export function lengthened(segments: readonly Segment[], reach: number, easing: boolean): Segment[] {
  const tail = (own: Segment): Segment => {
    const scale = reach / norm(own.velocity(1));
    const bend = times(curvatureVector(own, 1), easing ? reach * reach : 0);
    return new Segment(
      own.channels.map((p, channel) => {
        const line = [valueAt(p, 1), scale * valueAt(derivative(p), 1)];
        return channel < 3 ? [...line, bend[channel] / 2, -bend[channel] / 6] : line;
      }),
    );
  };
  return [tail(segments[0].part(1, 0)).part(1, 0), ...segments, tail(segments.at(-1)!)];
}
