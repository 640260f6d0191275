/** Divides the runs of a loop into stretches that each make one patch, and carries those on past their ends. */
import type { Vector } from "../../numerics/box";
import { dot, minus, norm, plus, times } from "../../numerics/vectors";
import type { Axis } from "../bodies/body";
import { cross } from "../bodies/edges";
import type { Run } from "./loop";
import { bernstein, signChange, sum } from "./polynomials";
import { lengthOf, ray, reversed, Segment } from "./segment";

/** In radians. Joints that turn by less get a seam, since two surfaces that cross so flatly give no exact point. */
export const TANGENT_JOINT = 0.02;
/** How far a patch goes on turning past its end before it runs straight. */
const CARRIED_TURN = Math.PI / 18;
/** A curve whose tangents all lie in half a turn cannot cross itself, so it has two sides everywhere. */
const MOST_TURN = 0.98 * Math.PI - 2 * CARRIED_TURN;
/** How often a segment is halved to settle a bound. */
const MOST_HALVINGS = 8;

export const turnBetween = (a: Vector, b: Vector): number => Math.atan2(cross(a, b), dot(a, b));

/** The unbroken runs of those parts that `keep` gives for each segment. */
function keptRuns(run: Run, keep: (segment: Segment) => (Segment | undefined)[]): Run[] {
  const groups: Segment[][] = [[]];
  for (const part of run.segments.flatMap(keep)) {
    if (part) groups.at(-1)!.push(part);
    else groups.push([]);
  }
  return groups.filter((segments) => segments.length > 0).map((segments) => ({ ...run, segments }));
}

/** What lies beside the axis of a `revolve`, and not on it or behind it. */
export function besideAxis(run: Run, { plane, tolerance }: Axis): Run[] {
  const keep = (segment: Segment, level = 0): (Segment | undefined)[] => {
    const heights = segment.points.map((point) => plane.value(...point));
    const slack = tolerance + 1e-12 * segment.chord;
    if (heights.every((height) => height <= slack)) return [undefined];
    if (heights.every((height) => height >= -slack)) return [segment];
    const rises = heights.slice(1).map((height, i) => height - heights[i]);
    const monotonic = rises.every((rise) => rise > 0) || rises.every((rise) => rise < 0);
    if (!monotonic && level < MOST_HALVINGS) return segment.halves().flatMap((half) => keep(half, level + 1));
    const [first, last] = [heights[0] > 0, heights.at(-1)! > 0];
    if (first === last) return [first ? segment : undefined];
    const t = signChange((u) => plane.value(...segment.at(u)));
    return first ? [segment.part(0, t), undefined] : [undefined, segment.part(t, 1)];
  };
  return keptRuns(run, (segment) => keep(segment));
}

/** Without what bends more tightly than an offset by `level` can follow. No point of the offset is nearest to that. */
export function followedAt(run: Run, level: number): Run[] {
  if (run.straight || level === 0) return [run];
  if (run.circle) return 1 + level * run.segments[0].curvature(0) > 1e-12 ? [run] : [];
  const keep = (segment: Segment, halvings = 0): (Segment | undefined)[] => {
    const bends = bernstein(sum([0], segment.bending(2), -level));
    const { leastSpeed, speed } = segment.bounds;
    if (Math.max(...bends) < leastSpeed ** 3) return [segment];
    if (Math.min(...bends) >= speed ** 3 || halvings === MOST_HALVINGS) return [undefined];
    return segment.halves().flatMap((half) => keep(half, halvings + 1));
  };
  return keptRuns(run, (segment) => keep(segment));
}

/** Cuts a free curve where its tangent is halfway between its extremes, until no part turns too far. */
export function ofLimitedTurn(run: Run): Run[] {
  const { segments } = run;
  if (run.straight || run.circle || segments.length < 2) return [run];
  const angles = [0];
  let [least, most] = [0, 0];
  for (const segment of segments) {
    const [from, first] = [angles.at(-1)!, segment.tangent(0)];
    // The legs of the control polygon bound the tangents.
    const legs = segment.points.slice(1).map((point, i) => from + turnBetween(first, minus(point, segment.points[i])));
    [least, most] = [Math.min(least, ...legs), Math.max(most, ...legs)];
    angles.push(from + turnBetween(first, segment.tangent(1)));
  }
  if (most - least <= MOST_TURN) return [run];
  const extreme = (sign: number): number =>
    angles.reduce((best, angle, i) => (sign * angle > sign * angles[best] ? i : best), 0);
  const [first, last] = [extreme(-1), extreme(1)].sort((a, b) => a - b);
  const miss = (i: number): number => Math.abs(angles[i] - (least + most) / 2);
  let cut = Math.min(first + 1, segments.length - 1);
  for (let i = cut + 1; i < last; i++) if (miss(i) < miss(cut) - 1e-9) cut = i;
  return [segments.slice(0, cut), segments.slice(cut)].flatMap((part) => ofLimitedTurn({ segments: part }));
}

/** The run with a parabola and then a ray at each end. `before` and `after` are the segments that it joins tangentially. */
export function carriedOn(
  segments: readonly Segment[],
  before: Segment | undefined,
  after: Segment | undefined,
  level: number,
): Segment[] {
  const scale = lengthOf(segments);
  const tail = (own: Segment, next: Segment | undefined): Segment[] => {
    let curvature = own.curvature(1);
    const other = next?.curvature(0);
    // Past a tangent joint the two patches must part, or they would lie on each other.
    if (
      other !== undefined &&
      Math.abs(curvature - other) < 0.5 * Math.max(Math.abs(curvature), Math.abs(other), 1 / scale)
    ) {
      curvature = Math.abs(other) * scale > 0.5 ? 0 : (other > 0 ? -1 : 1) / scale;
    }
    const most = Math.min(1e3 / scale, 0.5 / Math.abs(level));
    curvature = Math.max(-most, Math.min(most, curvature));
    const reach = Math.min(scale / 2, Math.tan(CARRIED_TURN) / Math.abs(curvature));
    const tangent = own.tangent(1);
    const [velocity, bend] = [
      times(tangent, reach),
      times([-tangent[1], tangent[0], 0], (curvature * reach * reach) / 2),
    ];
    const parabola = new Segment(own.end.map((c, axis) => [c, velocity[axis], bend[axis]]));
    return [parabola, ...ray(parabola.end, parabola.tangent(1), scale)];
  };
  return [...reversed(tail(segments[0].part(1, 0), before?.part(1, 0))), ...segments, ...tail(segments.at(-1)!, after)];
}

/** Equal for runs that are the same curve, whichever way they go. */
export function digestOf(segments: readonly Segment[]): string {
  const reference = plus(
    times(plus(segments[0].start, segments.at(-1)!.end), 0.5),
    times([0.37, 0.61, 0], lengthOf(segments)),
  );
  const total = segments.reduce((all, segment) => all + norm(minus(segment.at(0.5), reference)), 0);
  return `curve ${segments.length} ${total.toPrecision(12)}`;
}
