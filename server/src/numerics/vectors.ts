/** Vector and box algebra. What returns a vector allocates it, so inner loops spell that out. */
import { type Box, type Vector, vectorOf } from "./box";

export const ZERO: Vector = [0, 0, 0];
export const ALL_SPACE: Box = { min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, Infinity] };

/** A point or direction with three components, in an array of any kind. */
export type Triple = ArrayLike<number>;

export const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Triple): number => Math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]);
export const plus = (a: Triple, b: Triple): Vector => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Triple, b: Triple): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const times = (a: Triple, factor: number): Vector => [a[0] * factor, a[1] * factor, a[2] * factor];
export const crossProduct = (a: Triple, b: Triple): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export function distanceBetween(p: Triple, q: Triple): number {
  return Math.sqrt((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 + (p[2] - q[2]) ** 2);
}

/** As `Float64Array.of`, which is several times slower. */
export function newPoint(x: number, y: number, z: number): Float64Array {
  const point = new Float64Array(3);
  point[0] = x;
  point[1] = y;
  point[2] = z;
  return point;
}

/** The point at the share t of the way from p to q. */
export function interpolated(p: Triple, q: Triple, t: number): Float64Array {
  return newPoint(p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1]), p[2] + t * (q[2] - p[2]));
}

/** from + by·direction, as a point that may be changed. */
export function stepped(from: Triple, direction: Triple, by: number): Float64Array {
  return newPoint(from[0] + by * direction[0], from[1] + by * direction[1], from[2] + by * direction[2]);
}

export const along = (axis: number, length: number): Vector => vectorOf((i) => (i === axis ? length : 0));

export function unit(a: Triple): Vector {
  const length = norm(a);
  return [a[0] / length, a[1] / length, a[2] / length];
}

export function isEmpty({ min, max }: Box): boolean {
  return min[0] > max[0] || min[1] > max[1] || min[2] > max[2];
}

export function hull(a: Box, b: Box): Box {
  return { min: vectorOf((i) => Math.min(a.min[i], b.min[i])), max: vectorOf((i) => Math.max(a.max[i], b.max[i])) };
}

export function overlap(a: Box, b: Box): Box {
  return { min: vectorOf((i) => Math.max(a.min[i], b.min[i])), max: vectorOf((i) => Math.min(a.max[i], b.max[i])) };
}

export function grown({ min, max }: Box, by: number): Box {
  return { min: vectorOf((i) => min[i] - by), max: vectorOf((i) => max[i] + by) };
}

/** The largest finite coordinate of a box, by magnitude: what round-off is relative to. */
export function magnitude({ min, max }: Box): number {
  let largest = 0;
  for (let a = 0; a < 3; a++) {
    if (Number.isFinite(min[a])) largest = Math.max(largest, Math.abs(min[a]));
    if (Number.isFinite(max[a])) largest = Math.max(largest, Math.abs(max[a]));
  }
  return largest;
}

/** The largest direction·p over a box. */
export function boxSupport(box: Box, direction: Vector): number {
  if (isEmpty(box)) return -Infinity;
  return direction.reduce((sum, d, i) => (d === 0 ? sum : sum + d * (d > 0 ? box.max[i] : box.min[i])), 0);
}

/** The box of a set, given the largest direction·p over it. */
export function supportBox(support: (direction: Vector) => number, dimension: number): Box {
  return {
    min: vectorOf((i) => (i < dimension ? 0 - support(along(i, -1)) : 0)),
    max: vectorOf((i) => (i < dimension ? support(along(i, 1)) : 0)),
  };
}
