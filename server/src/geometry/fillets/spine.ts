/** The spine of a fillet: the curve on which the rolling ball's centre runs, traced by predictor and corrector. */
import type { Box, Vector } from "../../numerics/box";
import { dot, minus, norm, plus, times, unit } from "../../numerics/vectors";
import { NODES, valueAt } from "../curves/polynomials";
import { reversed, Segment } from "../curves/segment";
import { crossProduct, type Rest, type RollingBall } from "./ball";
import { LEAST_SINE } from "./seams";

export interface Spine {
  /** After x, y and z, the channels are the components of the four `directionsOf`. */
  readonly segments: readonly Segment[];
  readonly closed: boolean;
  /** In order, a few for each segment. */
  readonly rests: readonly Rest[];
}

/** Between the nodes, where interpolation strays most. */
const CHECKS = [0.02, 0.3, 0.5, 0.7, 0.98];
/** The error allowed in a direction. It moves a point of contact along the surface, and not off it. */
const DIRECTION_ERROR = 1e-8;
/** As a share of the radius. A step this short is taken even where a face's curvature jumps. */
const SHORTEST_STEP = 1e-6;
const MOST_SEGMENTS = 5000;

export const tangentOf = ({ normals }: Rest): Vector => unit(crossProduct(normals[0], normals[1]));

/** Towards each point of contact, and then at each of them along its face, away from the fillet. */
export function directionsOf(rest: Rest): Vector[] {
  const [a, b] = rest.normals;
  const tangent = tangentOf(rest);
  return [times(a, -1), times(b, -1), crossProduct(tangent, a), crossProduct(b, tangent)];
}

const channelsOf = (rest: Rest): number[] => [rest.center, ...directionsOf(rest)].flat();

/** Ends where it closes, leaves the box, or cannot go on. Undefined if it cannot start. */
export function traceSpine(ball: RollingBall, start: Rest, box: Box): Spine | undefined {
  const onward = march(ball, start, 1, box);
  const back = onward.closed ? undefined : march(ball, start, -1, box);
  const segments = [...reversed(back?.segments ?? []), ...onward.segments];
  const rests = [...(back?.rests.toReversed() ?? []), start, ...onward.rests];
  return segments.length > 0 ? { segments, closed: onward.closed, rests } : undefined;
}

function march(ball: RollingBall, start: Rest, sense: number, { min, max }: Box): Spine {
  const segments: Segment[] = [];
  const rests: Rest[] = [];
  const shortest = SHORTEST_STEP * ball.radius + 1e4 * ball.rounding;
  let step = ball.radius / 2;
  for (let from = start; segments.length < MOST_SEGMENTS && from.center.every((c, i) => c >= min[i] && c <= max[i]);) {
    const heading = times(tangentOf(from), sense);
    const home = minus(start.center, from.center);
    const ahead = dot(home, heading);
    // The last step is stretched rather than followed by a tiny one.
    const mayClose = segments.length > 2 && ahead > 0.9 * norm(home) && ahead < 1.25 * step;
    const taken = stride(ball, from, heading, mayClose ? ahead : step, step <= shortest);
    if (!taken) {
      if (step <= shortest) break;
      step = Math.max(step / 2, shortest);
      continue;
    }
    segments.push(taken.segment);
    rests.push(...taken.rests);
    from = rests.at(-1)!;
    if (mayClose && norm(minus(from.center, start.center)) < 1e3 * ball.rounding)
      return { segments, rests, closed: true };
    step *= 1.4;
  }
  return { segments, rests, closed: false };
}

/** One segment, through the centres in planes across `heading`. Undefined unless it follows the spine. */
function stride(
  ball: RollingBall,
  from: Rest,
  heading: Vector,
  step: number,
  isShortest: boolean,
): { segment: Segment; rests: Rest[] } | undefined {
  const restAt = (t: number, near: Vector): Rest | undefined => {
    const point = plus(from.center, times(heading, t * step));
    const rest = ball.settle(plus(near, times(heading, dot(minus(point, near), heading))), { point, normal: heading });
    const goesOn = rest && dot(tangentOf(rest), tangentOf(from)) > (isShortest ? 0.9999 : 0.9);
    return goesOn && norm(crossProduct(...rest.normals)) > LEAST_SINE && norm(minus(rest.center, point)) < step
      ? rest
      : undefined;
  };
  const rests = [from];
  for (const t of NODES.slice(1)) {
    const rest = restAt(t, rests.at(-1)!.center);
    if (!rest) return undefined;
    rests.push(rest);
  }
  const segment = Segment.through(NODES, rests.map(channelsOf));
  const follows = (t: number): boolean => {
    const rest = restAt(t, segment.at(t));
    const isClose = (value: number, channel: number): boolean =>
      Math.abs(valueAt(segment.channels[channel], t) - value) < (channel < 3 ? ball.rounding : DIRECTION_ERROR);
    return rest !== undefined && channelsOf(rest).every(isClose);
  };
  return isShortest || (segment.isTame && CHECKS.every(follows))
    ? { segment, rests: [rests[2], rests[4], rests.at(-1)!] }
    : undefined;
}
