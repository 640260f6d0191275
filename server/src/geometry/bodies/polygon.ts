import type { Vector } from "../../numerics/box";
import { dot, minus, plus, times, unit } from "../../numerics/vectors";
import { Ball } from "../levelSets/ball";
import { type Edge, OutlineDistance } from "../levelSets/outline";
import { Plane } from "../levelSets/plane";
import { SQUARE } from "../levelSets/revolved";
import type { Origin } from "../shape";
import { type Axis, type Body, distanceTo, type Setting } from "./body";
import { cross, edgesOf } from "./edges";
import { halfplaneSplit } from "./halfplanes";
import { halfspaceBody } from "./primitives";
import { all, any, asSeams, below, belowSeam, not, type Region, sheetOf } from "./region";

export function trapeziumPoints(start: Vector, end: Vector, startWidth: number, endWidth: number): Vector[] {
  const [tx, ty] = unit(minus(end, start));
  const aside = (point: Vector, width: number): Vector => plus(point, times([ty, -tx, 0], width / 2));
  return [aside(start, startWidth), aside(end, endWidth), aside(end, -endWidth), aside(start, -startWidth)];
}

export function polygonBody(points: readonly Vector[], setting: Setting): Body {
  const { origin, axis } = setting;
  const edges = edgesOf(points, axis);
  if (edges.length === 0) return halfspaceBody(Plane.constant(Infinity), setting);
  const levelSet = new OutlineDistance(edges);
  const convex = isConvex(edges, axis);
  const support = (d: Vector): number =>
    edges.reduce((most, { start, end }) => Math.max(most, dot(d, start), dot(d, end)), -Infinity);
  const enclosure = (): Region => ({
    kind: "enclosure",
    levelSet,
    sheets: edges.map((edge) => sheetOf(lineOf(edge, 0), origin)),
    near: (x, y, _z, radius, visit) => levelSet.edgesNear(x, y, radius, visit),
  });
  return {
    levelSet,
    ...distanceTo(support, setting),
    kink: 0,
    region(level) {
      if (convex) return convexRegion(edges, level, origin);
      if (level === 0) return enclosure();
      const band = bandRegion(edges, level, origin);
      return level > 0 ? any([asSeams(enclosure()), band]) : all([asSeams(enclosure()), not(band)]);
    },
    split(low, high) {
      const halfplaneOf = (edge: Edge): Body => halfspaceBody(lineOf(edge, 0), setting);
      if (convex) return high <= 0 ? { kind: "max", terms: edges.map(halfplaneOf) } : undefined;
      // Clamped to one value, only the sign is left. The half-planes of a profile must close it along the axis too.
      return low === 0 && high === 0 ? halfplaneSplit(edgesOf(points), halfplaneOf) : undefined;
    },
  };
}

const normalOf = ({ tangent }: Edge): Vector => [tangent[1], -tangent[0], 0];
const lineOf = (edge: Edge, level: number): Plane => new Plane(edge.start, normalOf(edge), -level);

/** A profile counts together with its mirror image, so it must leave the axis once and without a dimple. */
function isConvex(edges: readonly Edge[], axis: Axis | undefined): boolean {
  const onAxis = edges.filter(({ before, after }) => !before || !after);
  const isDimple = (edge: Edge): boolean => dot(normalOf(edge), axis!.plane.normal) < -SQUARE * axis!.plane.slope;
  return (
    edges.every(({ tangent, after }) => !after || cross(tangent, after) > 0) &&
    onAxis.filter(({ before }) => !before).length <= 1 &&
    !onAxis.some(isDimple)
  );
}

/** A corner, and the seams between which it is the nearest point. */
interface Wedge {
  readonly corner: Vector;
  readonly within: Region;
  /** Positive at a convex corner, negative at a reflex one, 0 on the axis. */
  readonly turn: number;
}

function wedgesOf(edges: readonly Edge[], origin: Origin): Wedge[] {
  const short = (point: Vector, tangent: Vector): Region => belowSeam(new Plane(point, tangent), origin);
  return edges.flatMap(({ start, end, tangent, before, after }) => {
    const past = not(short(end, tangent));
    const last = {
      corner: end,
      within: after ? all([past, short(end, after)]) : past,
      turn: after ? cross(tangent, after) : 0,
    };
    return before ? [last] : [{ corner: start, within: short(start, tangent), turn: 0 }, last];
  });
}

function convexRegion(edges: readonly Edge[], level: number, origin: Origin): Region {
  const lines = edges.map((edge) => below(lineOf(edge, level), origin));
  if (level <= 0) return all(lines);
  const round = ({ corner, within }: Wedge): Region => any([not(within), below(new Ball(corner, level, 2), origin)]);
  return all([...lines, ...wedgesOf(edges, origin).map(round)]);
}

/** What lies between the outline and its offset: a strip on each edge, and a sector at each corner that opens. */
function bandRegion(edges: readonly Edge[], level: number, origin: Origin): Region {
  const outwards = (region: Region): Region => (level > 0 ? region : not(region));
  const strips = edges.map((edge) =>
    all([
      outwards(below(lineOf(edge, level), origin)),
      outwards(not(belowSeam(lineOf(edge, 0), origin))),
      not(belowSeam(new Plane(edge.start, edge.tangent), origin)),
      belowSeam(new Plane(edge.end, edge.tangent), origin),
    ]),
  );
  const sectors = wedgesOf(edges, origin)
    .filter(({ turn }) => turn * level >= 0)
    .map(({ corner, within }) => all([within, below(new Ball(corner, Math.abs(level), 2), origin)]));
  return any([...strips, ...sectors]);
}
