/** Vector and box algebra for building shapes. It allocates, so evaluation does not use it. */
import { type Box, type Vector, vectorOf } from "./box";

export const ZERO: Vector = [0, 0, 0];
export const ALL_SPACE: Box = { min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, Infinity] };

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vector): number => Math.hypot(a[0], a[1], a[2]);
export const plus = (a: Vector, b: Vector): Vector => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const times = (a: Vector, factor: number): Vector => [a[0] * factor, a[1] * factor, a[2] * factor];
export const along = (axis: number, length: number): Vector => vectorOf((i) => (i === axis ? length : 0));

export function unit(a: Vector): Vector {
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
  return Math.max(0, ...[...min, ...max].filter(Number.isFinite).map(Math.abs));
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
