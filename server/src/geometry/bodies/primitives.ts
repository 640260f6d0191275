/** Primitives with one smooth surface. */
import { type Vector, vectorOf } from "../../numerics/box";
import { dot, minus, norm, times, unit } from "../../numerics/vectors";
import { Ball } from "../levelSets/ball";
import { negate, shift } from "../levelSets/mapped";
import { Plane } from "../levelSets/plane";
import { EllipsoidDistance, ParabolaDistance } from "../levelSets/quadrics";
import { SQUARE } from "../levelSets/revolved";
import type { SmoothLevelSet } from "../shape";
import { type Axis, type Body, distanceTo, type Setting } from "./body";
import { below } from "./region";

function smoothBody(levelSet: SmoothLevelSet, support: (direction: Vector) => number, setting: Setting): Body {
  return {
    levelSet,
    ...distanceTo(support, setting),
    region: (level) => below(shift(levelSet, level), setting.origin),
  };
}

export function ballBody(center: Vector, radius: number, setting: Setting): Body {
  return smoothBody(new Ball(center, radius, setting.dimension), (d) => dot(d, center) + radius * norm(d), setting);
}

export function ellipsoidBody(center: Vector, radii: Vector, setting: Setting): Body {
  if (radii.slice(0, setting.dimension).every((radius) => radius === radii[0])) {
    return ballBody(center, radii[0], setting);
  }
  const support = (d: Vector): number => dot(d, center) + norm(vectorOf((i) => d[i] * radii[i]));
  return smoothBody(new EllipsoidDistance(center, radii, setting.dimension), support, setting);
}

export function parabolaBody(vertex: Vector, direction: Vector, k: number, setting: Setting): Body {
  const axis = unit(direction);
  const support = (d: Vector): number =>
    dot(d, axis) < -SQUARE * norm(d)
      ? dot(d, vertex) - (d[0] * axis[1] - d[1] * axis[0]) ** 2 / (4 * k * dot(d, axis))
      : Infinity;
  return smoothBody(new ParabolaDistance(vertex, axis, k), support, setting);
}

export function halfspaceBody(given: Plane, setting: Setting): Body {
  const { origin, axis } = setting;
  const plane = (axis && besideAxis(given, axis)) ?? given;
  const { normal, point, offset, slope } = plane;
  return {
    levelSet: plane,
    support(direction, level) {
      if (slope === 0) return offset < level ? Infinity : -Infinity;
      const factor = dot(direction, normal) / dot(normal, normal);
      const facing =
        factor > 0 && norm(minus(direction, times(normal, factor))) <= 4 * Number.EPSILON * norm(direction);
      return facing ? dot(direction, point) + factor * (level - offset) : Infinity;
    },
    region: (level) => below(shift(plane, level), origin),
    originAt: () => origin,
    opposite: () => halfspaceBody(negate(plane) as Plane, setting),
  };
}

/** A line on the axis or behind it bounds nothing: this gives the infinite constant that takes its place. */
export function besideAxis(line: Plane, { plane, tolerance }: Axis): Plane | undefined {
  const [a, b] = [line.normal, plane.normal];
  if (line.slope === 0 || Math.abs(a[0] * b[1] - a[1] * b[0]) > SQUARE * line.slope * plane.slope) return undefined;
  const rate = dot(a, b) / dot(b, b);
  return plane.value(...line.point) - line.offset / rate <= tolerance ? Plane.constant(rate * Infinity) : undefined;
}
