/** The inside of a closed outline of lines, arcs and free curves. */
import type { Vector } from "../../numerics/box";
import { plus, times } from "../../numerics/vectors";
import { coincide, Curve } from "../curves/curve";
import {
  besideAxis,
  carriedOn,
  digestOf,
  followedAt,
  ofLimitedTurn,
  TANGENT_JOINT,
  turnBetween,
} from "../curves/faces";
import type { Run } from "../curves/loop";
import { lengthOf, type Segment, supportOf } from "../curves/segment";
import { Ball } from "../levelSets/ball";
import { length } from "../levelSets/distance";
import { negate, shift } from "../levelSets/mapped";
import { Plane } from "../levelSets/plane";
import { PlaneCurveDistance } from "../levelSets/planeCurve";
import type { SmoothLevelSet } from "../shape";
import { type Body, distanceTo, type Setting } from "./body";
import { cross } from "./edges";
import { halfspaceBody } from "./primitives";
import { below, type Region, type Sheet, sheetOf } from "./region";

/** An offset rounds no corner that turns by less. The two sides then meet within 1e-7 of the offset. */
const LEAST_ROUNDED = 1e-3;

/** A sheet that counts only around a point, or around a circle about it. */
interface Spot {
  readonly sheet: Sheet;
  readonly center: Vector;
  readonly radius: number;
}

export function outlineBody(loop: readonly Run[], setting: Setting): Body {
  const { axis, origin } = setting;
  const runs = axis ? loop.flatMap((run) => besideAxis(run, axis)) : loop;
  if (runs.length === 0) return halfspaceBody(Plane.constant(Infinity), setting);
  const segments = runs.flatMap((run) => run.segments);
  const levelSet = new PlaneCurveDistance(new Curve(segments));
  const isWhole = (level: number): boolean =>
    runs.length === 1 &&
    isSeamless(segments.at(-1)!, segments[0], lengthOf(segments)) &&
    (level === 0 || (level > 0 && segments.every((each) => each.curvature(0) > 0 && each.curvature(0.5) > 0)));
  return {
    levelSet,
    ...distanceTo((direction) => supportOf(segments, direction), setting),
    region: (level) =>
      isWhole(level)
        ? below(shift(levelSet, level), origin, { lineage: digestOf(segments) })
        : enclosureOf(runs, levelSet, level, setting),
  };
}

const meets = (a: Segment, b: Segment, size: number): boolean => coincide(a.end, b.start, size);
const turnAt = (a: Segment, b: Segment): number => turnBetween(a.tangent(1), b.tangent(0));
const normalOf = (tangent: Vector): Vector => [tangent[1], -tangent[0], 0];

/** Whether two segments join with one tangent and one curvature. */
function isSeamless(a: Segment, b: Segment, size: number): boolean {
  const [first, second] = [a.curvature(1), b.curvature(0)];
  return (
    meets(a, b, size) && Math.abs(turnAt(a, b)) < 1e-8 && Math.abs(first - second) < 1e-6 * (Math.abs(first) + 1 / size)
  );
}

function enclosureOf(runs: readonly Run[], distance: SmoothLevelSet, level: number, setting: Setting): Region {
  const { origin } = setting;
  const size = lengthOf(runs.flatMap(({ segments }) => segments));
  const faces = runs.flatMap((run) => followedAt(run, level)).flatMap(ofLimitedTurn);
  const sheets = faces.map(({ segments, straight, circle }, i): Sheet => {
    const [first, last] = [segments[0], segments.at(-1)!];
    if (straight) return sheetOf(new Plane(first.start, normalOf(first.tangent(0)), -level), origin);
    if (circle) {
      const ball = new Ball(circle.center, circle.radius, 2);
      return sheetOf(first.curvature(0) > 0 ? shift(ball, level) : negate(shift(ball, -level)), origin);
    }
    const [before, after] = [faces.at(i - 1)!.segments.at(-1)!, faces[(i + 1) % faces.length].segments[0]];
    const isTangent = (a: Segment, b: Segment): boolean => meets(a, b, size) && Math.abs(turnAt(a, b)) < TANGENT_JOINT;
    const endless = carriedOn(
      segments,
      isTangent(before, first) ? before : undefined,
      isTangent(last, after) ? after : undefined,
      level,
    );
    return sheetOf(shift(new PlaneCurveDistance(new Curve(endless)), level), origin, { lineage: digestOf(segments) });
  });
  const spots = [...seamsOf(faces, level, size, setting), ...(level === 0 ? [] : roundsOf(runs, level, size, setting))];
  const owners = faces.flatMap(({ segments }, face) => segments.map(() => face));
  const curve = faces.length > 0 ? new Curve(faces.flatMap(({ segments }) => segments)) : undefined;
  let visitor: (sheet: number) => void;
  let found = false;
  const relay = (segment: number): void => {
    found = true;
    visitor(owners[segment]);
  };
  return {
    kind: "enclosure",
    levelSet: shift(distance, level),
    sheets: [...sheets, ...spots.map(({ sheet }) => sheet)],
    near(x, y, _z, radius, visit) {
      if (level !== 0 && Math.abs(distance.value(x, y, 0) - level) > radius) return;
      visitor = visit;
      found = level === 0;
      curve?.within(x, y, 0, Math.abs(level) + radius, relay);
      for (let i = 0; i < spots.length; i++) {
        const { center, radius: own } = spots[i];
        if (Math.abs(length(x - center[0], y - center[1], 0) - own) > radius) continue;
        found = true;
        visit(sheets.length + i);
      }
      if (found || !curve) return;
      // Only what was left out as too tightly bent is near, so its neighbour stands in.
      curve.locate(x, y, 0);
      relay(curve.segment);
    },
  };
}

function seamAt(point: Vector, tangent: Vector, level: number, { origin }: Setting): Spot {
  const sheet = { ...sheetOf(new Plane(point, tangent), origin), seam: true };
  return { sheet, center: plus(point, times(normalOf(tangent), level)), radius: 0 };
}

/** A normal at each tangent joint, but for those between two parts of one line or circle. */
function seamsOf(faces: readonly Run[], level: number, size: number, setting: Setting): Spot[] {
  return faces.flatMap((face, i) => {
    const next = faces[(i + 1) % faces.length];
    const [a, b] = [face.segments.at(-1)!, next.segments[0]];
    if (!meets(a, b, size) || Math.abs(turnAt(a, b)) >= (level === 0 ? TANGENT_JOINT : LEAST_ROUNDED)) return [];
    if ((face.straight && next.straight) || (face.circle && next.circle && isSeamless(a, b, size))) return [];
    return [seamAt(b.start, b.tangent(0), level, setting)];
  });
}

/** The arcs that an offset makes around the corners that open, and around the tips on an axis, with their seams. */
function roundsOf(runs: readonly Run[], level: number, size: number, setting: Setting): Spot[] {
  const { axis, origin } = setting;
  const round = (center: Vector, tangents: readonly Vector[]): Spot[] => [
    { sheet: sheetOf(new Ball(center, Math.abs(level), 2), origin), center, radius: Math.abs(level) },
    ...tangents.map((tangent) => seamAt(center, tangent, level, setting)),
  ];
  const tip = (point: Vector, tangent: Vector): Spot[] =>
    axis && Math.abs(cross(tangent, axis.plane.normal)) > LEAST_ROUNDED * axis.plane.slope
      ? round(point, [tangent])
      : [];
  return runs.flatMap((run, i) => {
    const [a, b] = [run.segments.at(-1)!, runs[(i + 1) % runs.length].segments[0]];
    if (!meets(a, b, size)) return [...tip(a.end, a.tangent(1)), ...tip(b.start, b.tangent(0))];
    const turn = turnAt(a, b);
    const opens = Math.sign(level) * turn >= LEAST_ROUNDED || Math.abs(turn) > Math.PI - LEAST_ROUNDED;
    return opens ? round(b.start, [a.tangent(1), b.tangent(0)]) : [];
  });
}
