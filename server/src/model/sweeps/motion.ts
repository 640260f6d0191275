/** The motions that sweep a section through space: along an axis, or round one. */
import type { Frame } from "../../geometry/frame";
import { type Vector, vectorOf } from "../../numerics/box";
import { transpose } from "../../numerics/dense";
import { along, crossProduct, dot, minus, plus, stepped, times, type Triple, unit, ZERO } from "../../numerics/vectors";

/** A point of space is (u, v) in the section at w, which is a length along the axis or an angle about it. */
export interface Motion {
  readonly revolves: boolean;
  readonly origin: Vector;
  readonly axis: Vector;
  /** The frame that carries the section at w to the plane z = 0, where w grows along z. */
  frameAt(w: number): Frame;
  /** u, v and w. An angle is from 0 to 2π. */
  coordinatesOf(point: Triple): Vector;
  /** The length of a unit of w. */
  speedAt(u: number): number;
}

function frameOf(origin: Vector, u: Vector, v: Vector): Frame {
  const matrix = Float64Array.of(...u, ...v, ...crossProduct(u, v));
  return { matrix, inverse: transpose(matrix, 3), from: origin, to: ZERO, gain: 1, stretch: 1 };
}

/** A direction square to an axis: the next of x, y and z, if the axis is one of them. */
function squareTo(axis: Vector): Vector {
  const sizes = axis.map(Math.abs);
  const next = along((sizes.indexOf(Math.max(...sizes)) + 1) % 3, 1);
  return unit(stepped(next, axis, -dot(next, axis)));
}

export function extrusion(axis: Vector): Motion {
  const u = squareTo(axis);
  const v = crossProduct(axis, u);
  return {
    revolves: false,
    origin: ZERO,
    axis,
    frameAt: (w) => frameOf(times(axis, w), u, v),
    coordinatesOf: (point) => [dot(point, u), dot(point, v), dot(point, axis)],
    speedAt: () => 1,
  };
}

/** u is the distance from the axis, and v the height along it. */
export function revolution(origin: Vector, axis: Vector): Motion {
  const first = squareTo(axis);
  const second = crossProduct(first, axis);
  return {
    revolves: true,
    origin,
    axis,
    frameAt: (w) => frameOf(origin, plus(times(first, Math.cos(w)), times(second, Math.sin(w))), axis),
    coordinatesOf(point) {
      const offset = minus(point, origin);
      const [x, y] = [dot(offset, first), dot(offset, second)];
      return [Math.hypot(x, y), dot(offset, axis), ((Math.atan2(y, x) + 2 * Math.PI + 1e-12) % (2 * Math.PI)) - 1e-12];
    },
    speedAt: (u) => u,
  };
}

export function pointIn(frame: Frame, u: number, v: number): Vector {
  const { matrix: m, from } = frame;
  return vectorOf((a) => from[a] + (u * m[a] + v * m[3 + a]));
}

/** The direction in which the motion carries a point. */
export function headingAt({ revolves, origin, axis }: Motion, point: Triple): Vector {
  return revolves ? unit(crossProduct(minus(point, origin), axis)) : axis;
}
