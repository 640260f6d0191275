import type { Bounds, Point } from "../../../server/src/protocol";

export type { Bounds };

export function pointOf(component: (axis: number) => number): Point {
  return [component(0), component(1), component(2)];
}

export function plus(a: Point, b: Point, times = 1): Point {
  return pointOf((axis) => a[axis] + times * b[axis]);
}

export function dot(a: Point, b: Point): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Point, b: Point): Point {
  return pointOf((axis) => a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3]);
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(...plus(a, b, -1));
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

export function middle({ min, max }: Bounds): Point {
  return pointOf((axis) => (min[axis] + max[axis]) / 2);
}

export function diagonal({ min, max }: Bounds): number {
  return distance(min, max);
}

export function contains({ min, max }: Bounds, point: Point): boolean {
  return point.every((value, axis) => min[axis] <= value && value <= max[axis]);
}

/** The box around points of `dimension` coordinates each, which are relative to `origin`. */
export function boundsOf(points: ArrayLike<number>, dimension: number, origin: Point): Bounds {
  const extreme = (axis: number, sign: number): number => {
    let most = axis < dimension ? -Infinity : 0;
    for (let i = axis; i < points.length && axis < dimension; i += dimension) most = Math.max(most, sign * points[i]);
    return origin[axis] + sign * most;
  };
  return { min: pointOf((axis) => extreme(axis, -1)), max: pointOf((axis) => extreme(axis, 1)) };
}
