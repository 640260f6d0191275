/**
 * What one fillet adds. Across its spine it is a kite less the ball: from the ball's centre to the two points of
 * contact, and on to a little below the crease. Along a line or a circle its surfaces are exact quadrics and tori.
 */
import type { Dimension } from "../../fem/cells";
import { type Box, boxAround, type Vector } from "../../numerics/box";
import { boxSupport, dot, grown, minus, norm, plus, times, unit } from "../../numerics/vectors";
import type { Body, Setting } from "../bodies/body";
import { all, below, belowSeam, not } from "../bodies/region";
import { Curve } from "../curves/curve";
import { valueAt } from "../curves/polynomials";
import { withLength } from "../curves/segment";
import { AlongCurve } from "../levelSets/alongCurve";
import { Ball } from "../levelSets/ball";
import { BoxDistance } from "../levelSets/box";
import { Extremum } from "../levelSets/extremum";
import { negate, shift } from "../levelSets/mapped";
import { Plane } from "../levelSets/plane";
import { revolve, Spindle } from "../levelSets/revolved";
import type { SmoothLevelSet } from "../shape";
import { crossProduct, type Rest, type RollingBall } from "./ball";
import { stepBy } from "./seams";
import { directionsOf, type Spine, tangentOf } from "./spine";

/** How far the kite reaches into the two shapes, as a share of the radius. */
const OVERLAP = 0.02;
/** The first channel of the directions, and that of the length. */
const [DIRECTIONS, LENGTH] = [3, 15];

export interface Filling {
  readonly body: Body;
  /** Pairs of points, just within and just past the walls of the kite that must lie hidden, and its two ends. */
  readonly probes: readonly (readonly [Vector, Vector])[];
}

interface Surfaces {
  /** The distance from the spine, less the radius. */
  readonly ball: SmoothLevelSet;
  /** The height above the spine along each of `directionsOf`. */
  readonly heights: readonly SmoothLevelSet[];
  readonly ends: readonly SmoothLevelSet[];
}

/** In 2D there is no spine, and the ball has one rest. */
export function fillingOf(
  ball: RollingBall,
  first: Rest,
  spine: Spine | undefined,
  { dimension, origin }: Setting,
): Filling {
  const { radius } = ball;
  const rests = spine?.rests ?? [first];
  const creases = rests.map((rest) => minus(rest.center, ball.creaseUnder(rest)));
  const depths = [0, 1].map(
    (face) =>
      rests.reduce((most, { normals }, i) => Math.max(most, dot(creases[i], normals[face])), radius) + OVERLAP * radius,
  );
  const {
    ball: tube,
    heights,
    ends,
  } = spine
    ? (straight(spine, ball) ?? circular(spine, ball) ?? swept(spine, radius))
    : disc(first.center, directionsOf(first), radius);
  const walls = [...heights.map((height, i) => shift(height, depths[i] ?? 0)), ...ends];
  const corners = rests.map((rest) => kiteOf(rest, depths));
  const reach = Math.max(...depths);
  const box = flattened(
    grown(boxAround([...corners.flat(2), ...rests.flatMap(({ center }) => center)], 3), reach),
    dimension,
  );
  const terms = [tube, ...[...walls, new BoxDistance(box, 0, dimension)].map(negate)];
  const region = all([
    not(below(tube, origin)),
    ...walls.map((wall) => belowSeam(wall, origin, wall instanceof Plane ? "simple" : "analytic")),
  ]);
  return {
    body: {
      levelSet: new Extremum(
        terms.map((levelSet) => ({ levelSet })),
        -1,
      ),
      floor: { box, rate: 1 },
      support: (direction, level) => boxSupport(box, direction) + Math.max(level, 0) * norm(direction),
      region: () => region,
      originAt: () => origin,
    },
    probes: [
      ...rests.flatMap((rest, i) => wallProbes(rest, corners[i])),
      ...(spine && !spine.closed ? endProbes(rests, creases, radius) : []),
    ].filter(([, past]) => tube.value(...past) > 0),
  };
}

function flattened(box: Box, dimension: Dimension): Box {
  return dimension === 3 ? box : { min: [box.min[0], box.min[1], 0], max: [box.max[0], box.max[1], 0] };
}

/** The corners below the first contact, below the crease, and below the second contact. */
function kiteOf({ center, normals }: Rest, depths: readonly number[]): Vector[] {
  const under = (face: number): Vector => minus(center, times(normals[face], depths[face]));
  return [under(0), plus(center, stepBy(normals, -depths[0], -depths[1])), under(1)];
}

function wallProbes({ center }: Rest, [first, middle, last]: readonly Vector[]): [Vector, Vector][] {
  return [first, last].flatMap((corner) =>
    [0.02, 0.25, 0.5, 0.75, 0.98].map((share): [Vector, Vector] => {
      const offset = minus(plus(corner, times(minus(middle, corner), share)), center);
      return [plus(center, times(offset, 0.999)), plus(center, times(offset, 1.001))];
    }),
  );
}

/** Across each end, at points between the ball and the crease. */
function endProbes(rests: readonly Rest[], creases: readonly Vector[], radius: number): [Vector, Vector][] {
  return [0, rests.length - 1].flatMap((i) => {
    const outward = times(tangentOf(rests[i]), (i === 0 ? -1e-4 : 1e-4) * radius);
    return [0.1, 0.5, 0.9].map((share): [Vector, Vector] => {
      const point = minus(rests[i].center, times(unit(creases[i]), radius + share * (norm(creases[i]) - radius)));
      return [minus(point, outward), plus(point, outward)];
    });
  });
}

function disc(center: Vector, directions: readonly Vector[], radius: number): Surfaces {
  return {
    ball: new Ball(center, radius, 2),
    heights: directions.map((direction) => new Plane(center, direction)),
    ends: [],
  };
}

/** Whether vectors agree: a centre to rounding, and then directions. */
function agree(
  [center, ...directions]: readonly Vector[],
  [other, ...others]: readonly Vector[],
  { rounding, radius }: RollingBall,
): boolean {
  return (
    norm(minus(center, other)) < 10 * rounding &&
    directions.every((direction, i) => norm(minus(direction, others[i])) * radius < 10 * rounding)
  );
}

function straight({ rests, closed }: Spine, ball: RollingBall): Surfaces | undefined {
  const [first, last] = [rests[0], rests.at(-1)!];
  const tangent = tangentOf(first);
  const section = ({ center, normals }: Rest): Vector[] => [
    minus(center, times(tangent, dot(minus(center, first.center), tangent))),
    ...normals,
  ];
  if (closed || !rests.every((rest) => agree(section(rest), section(first), ball))) return undefined;
  return {
    ball: revolve(new Plane([ball.radius, 0, 0], [1, 0, 0]), new Spindle(first.center, tangent)),
    heights: directionsOf(first).map((direction) => new Plane(first.center, direction)),
    ends: [new Plane(first.center, times(tangent, -1)), new Plane(last.center, tangent)],
  };
}

function circular({ rests, closed }: Spine, ball: RollingBall): Surfaces | undefined {
  if (!closed) return undefined;
  const [a, b, c] = [0, 1, 2].map((third) => rests[Math.floor((third * rests.length) / 3)].center);
  const [u, v] = [minus(b, a), minus(c, a)];
  const normal = crossProduct(u, v);
  const middle = plus(
    a,
    times(crossProduct(minus(times(v, dot(u, u)), times(u, dot(v, v))), normal), 0.5 / dot(normal, normal)),
  );
  const axis = unit(normal);
  const section = (rest: Rest): Vector[] => {
    const offset = minus(rest.center, middle);
    const inProfile = (vector: Vector): Vector => [dot(vector, unit(offset)), dot(vector, axis), 0];
    return [offset, ...directionsOf(rest)].map(inProfile);
  };
  const [center, ...directions] = section(rests[0]);
  if (!rests.every((rest) => agree(section(rest), [center, ...directions], ball))) return undefined;
  const spindle = new Spindle(middle, axis);
  const profile = disc(center, directions, ball.radius);
  return {
    ball: revolve(profile.ball, spindle),
    heights: profile.heights.map((height) => revolve(height, spindle)),
    ends: [],
  };
}

function swept({ segments, closed }: Spine, radius: number): Surfaces {
  const curve = new Curve(withLength(segments));
  const short = new AlongCurve(curve, { scalar: LENGTH });
  return {
    ball: shift(new AlongCurve(curve, { distance: true }), radius),
    heights: [0, 1, 2, 3].map((i) => new AlongCurve(curve, { vector: DIRECTIONS + 3 * i })),
    ends: closed ? [] : [short, shift(negate(short), valueAt(curve.segments.at(-1)!.channels[LENGTH], 1))],
  };
}
