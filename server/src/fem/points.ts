/** Sets of points on a reference cell: nodes, samples and quadrature rules. */
import { type Cell, centreOf, perCell } from "./cells";
import { lattice } from "./lattice";

export interface PointSet {
  readonly cell: Cell;
  readonly count: number;
  /** `cell.dimension` coordinates for each point. */
  readonly points: Float64Array;
  /** Where the set is a tensor product, its points along one axis. */
  readonly line?: Float64Array;
}

export interface Rule extends PointSet {
  readonly weights: Float64Array;
}

export interface LineRule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** The Legendre polynomials of degree n and n − 1 at x. */
function legendre(n: number, x: number): [number, number] {
  let [current, previous] = [1, 0];
  for (let k = 1; k <= n; k++) {
    const next = ((2 * k - 1) * x * current - (k - 1) * previous) / k;
    previous = current;
    current = next;
  }
  return [current, previous];
}

/** Moves a rule from [−1, 1] to [0, 1], computing one half so that it is exactly symmetric. */
function symmetricRule(n: number, pointAndWeight: (i: number) => [number, number]): LineRule {
  const [points, weights] = [new Float64Array(n), new Float64Array(n)];
  for (let i = 0; 2 * i < n; i++) {
    const [x, weight] = pointAndWeight(i);
    points[i] = 2 * i + 1 === n ? 0.5 : (1 + x) / 2;
    points[n - 1 - i] = 1 - points[i];
    weights[i] = weights[n - 1 - i] = weight / 2;
  }
  return { points, weights };
}

/** n Gauss-Legendre points on [0, 1], exact to degree 2n − 1. */
export function gaussLine(n: number): LineRule {
  return symmetricRule(n, (i) => {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (n + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      const [p, below] = legendre(n, x);
      slope = (n * (x * p - below)) / (x * x - 1);
      x -= p / slope;
    }
    return [x, 2 / ((1 - x * x) * slope * slope)];
  });
}

/** The order + 1 Gauss-Lobatto points on [0, 1], exact to degree 2·order − 1. */
export function lobattoLine(order: number): LineRule {
  return symmetricRule(order + 1, (i) => {
    let x = -Math.cos((Math.PI * i) / order);
    for (let step = 1; i > 0 && Math.abs(step) > 1e-12; x -= step) {
      const [p, below] = legendre(order, x);
      step = (x * p - below) / ((order + 1) * p);
    }
    return [x, 2 / (order * (order + 1) * legendre(order, x)[0] ** 2)];
  });
}

/** Lays points from a line on a cell's lattice. On a simplex they are scaled to barycentric coordinates. */
export function latticePoints(cell: Cell, line: Float64Array): PointSet {
  const order = line.length - 1;
  const { count, indices } = lattice(cell, order);
  const points = Float64Array.from(
    indices.flatMap((index) =>
      cell.factors.flatMap((axes) => {
        const own = axes.map((axis) => index[axis]);
        const rest = own.reduce((left, i) => left - i, order);
        const total = own.length === 1 ? 1 : own.reduce((sum, i) => sum + line[i], line[rest]);
        return own.map((i) => line[i] / total);
      }),
    ),
  );
  return { cell, count, points, line: cell.tensor ? line : undefined };
}

/** Gauss-Lobatto nodes, and on simplices the analogue that MFEM uses. */
export const lobattoPoints = perCell((cell, order) => latticePoints(cell, lobattoLine(order).points));

/** Evenly spaced points, as in Gmsh and VTK. */
export const evenPoints = perCell((cell, order) =>
  latticePoints(
    cell,
    Float64Array.from({ length: order + 1 }, (_, i) => i / order),
  ),
);

/** The Gauss rule with n points an axis. On a simplex it is collapsed, and exact to degree 2n − dimension or 1. */
export const gaussRule = perCell((cell, n): Rule => {
  const line = gaussLine(n);
  const d = cell.dimension;
  if (!cell.tensor && n === 1) {
    return { cell, count: 1, points: centreOf(cell), weights: Float64Array.of(cell.measure) };
  }
  const count = n ** d;
  const [points, weights] = [new Float64Array(count * d), new Float64Array(count).fill(1)];
  for (let q = 0; q < count; q++) {
    for (let axis = 0, room = 1; axis < d; axis++) {
      const i = Math.floor(q / n ** axis) % n;
      points[q * d + axis] = room * line.points[i];
      weights[q] *= room * line.weights[i];
      room = cell.factors[0].includes(axis + 1) ? room - points[q * d + axis] : 1;
    }
  }
  return { cell, count, points, weights, line: cell.tensor ? line.points : undefined };
});

export function pointAt({ cell, points }: PointSet, i: number): Float64Array {
  return points.subarray(i * cell.dimension, (i + 1) * cell.dimension);
}
