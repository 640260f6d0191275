/** Cuts polynomial arcs into tame segments, and closes the gaps that are left where a curve stands still. */
import { boxAround, diagonal, type Vector } from "../../numerics/box";
import { minus, norm, plus, times } from "../../numerics/vectors";
import { CurveFault, placeText } from "./fault";
import { Segment } from "./segment";

/**
 * Where the speed is zero or infinite, as at the foot of a cycloid or an involute, no segment is tame. A stretch of
 * this share of the curve's size is left out there, and bridged.
 */
export const SPECK = 1e-8;
/** A larger turn across such a stretch is a corner or a cusp. */
const MOST_TURN = 0.05;

export function tamed(segment: Segment, size: number, into: Segment[] = []): Segment[] {
  if (segment.isTame && segment.chord > 0) into.push(segment);
  else if (
    diagonal(
      boxAround(
        segment.points.flatMap((point) => minus(point, segment.start)),
        3,
      ),
    ) > speckAt(segment.start, size)
  ) {
    for (const half of segment.halves()) tamed(half, size, into);
  }
  return into;
}

/** Far from the origin, rounding sets the limit. */
export function speckAt(point: Vector, size: number): number {
  return Math.max(SPECK * size, 1e-11 * norm(point));
}

/** Makes an unbroken run from `from` to `to`. `advice` ends the message for a run that has a corner. */
export function bridged(
  segments: readonly Segment[],
  from: Vector,
  to: Vector,
  size: number,
  advice: string,
): Segment[] {
  if (segments.length === 0) throw new CurveFault("degenerate-shape", "This curve has no length.");
  const isGap = (a: Vector, b: Vector): boolean => norm(minus(a, b)) > speckAt(a, size) / 64;
  const [first, last] = [segments[0], segments.at(-1)!];
  const run = isGap(from, first.start) ? [tip(first.start, times(first.tangent(0), -1), from).part(1, 0)] : [];
  segments.forEach((segment, i) => {
    const before = segments[i - 1] as Segment | undefined;
    if (before && norm(minus(before.tangent(1), segment.tangent(0))) > MOST_TURN) {
      const place = placeText(segment.start, segments.some(({ start }) => start[2] !== 0) ? 3 : 2, size);
      throw new CurveFault("rough-curve", `This curve has a corner or a cusp at ${place}. ${advice}`);
    }
    if (before && isGap(before.end, segment.start)) {
      run.push(Segment.bridge(before.end, before.tangent(1), segment.start, segment.tangent(0)));
    }
    run.push(segment);
  });
  if (isGap(last.end, to)) run.push(tip(last.end, last.tangent(1), to));
  return run;
}

/** The parabola that leaves along a unit vector and ends at `to`. */
function tip(from: Vector, leaving: Vector, to: Vector): Segment {
  const velocity = times(leaving, norm(minus(to, from)));
  const rest = minus(to, plus(from, velocity));
  return new Segment(from.map((c, axis) => [c, velocity[axis], rest[axis]]));
}
