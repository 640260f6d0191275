import { SimplexBernstein, valuesToBernstein } from "./bernstein";
import { type Cell, perCell, TRIANGLE } from "./cells";
import { evenPoints, lobattoPoints, pointAt, type PointSet } from "./points";

/** The Lagrange polynomials of a set of nodes in lattice order. */
export interface Basis {
  readonly cell: Cell;
  readonly order: number;
  readonly count: number;
  readonly nodes: PointSet;
  /** Writes their values at a point, differentiated along the axes `first` and `second` where not −1. */
  evaluate(point: ArrayLike<number>, out: Float64Array, first?: number, second?: number): void;
}

/** Writes the Lagrange polynomials of `line` at t, differentiated `times` times (0, 1 or 2). */
export function lagrangeLine(line: Float64Array, t: number, times: number, out: Float64Array, at: number): void {
  for (let i = 0; i < line.length; i++) {
    let value = 1;
    let slope = 0;
    let bend = 0;
    let scale = 1;
    for (let j = 0; j < line.length; j++) {
      if (j === i) continue;
      const factor = t - line[j];
      bend = bend * factor + 2 * slope;
      slope = slope * factor + value;
      value *= factor;
      scale *= line[i] - line[j];
    }
    out[at + i] = (times === 0 ? value : times === 1 ? slope : bend) / scale;
  }
}

function tensorEvaluator(dimension: number, line: Float64Array): Basis["evaluate"] {
  const factors = new Float64Array(line.length);
  return (point, out, first = -1, second = -1) => {
    out[0] = 1;
    for (let axis = 0, size = 1; axis < dimension; axis++, size *= line.length) {
      lagrangeLine(line, point[axis], Number(axis === first) + Number(axis === second), factors, 0);
      for (let j = line.length - 1; j >= 0; j--) for (let i = 0; i < size; i++) out[j * size + i] = out[i] * factors[j];
    }
  };
}

function simplexEvaluator(nodes: PointSet, order: number): Basis["evaluate"] {
  const { count } = nodes;
  const polynomials = new SimplexBernstein(nodes.cell, order);
  const toBernstein = valuesToBernstein(nodes, order);
  const values = new Float64Array(count);
  return (point, out, first = -1, second = -1) => {
    polynomials.evaluate(point, values, first, second);
    out.fill(0, 0, count);
    for (let k = 0; k < count; k++) {
      const value = values[k];
      if (value !== 0) for (let i = 0; i < count; i++) out[i] += value * toBernstein[k * count + i];
    }
  };
}

/** A triangle's polynomials times a line's. */
function prismEvaluator({ count, points }: PointSet, order: number): Basis["evaluate"] {
  const n = count / (order + 1);
  const base = points.subarray(0, 3 * n).filter((_, k) => k % 3 < 2);
  const inBase = simplexEvaluator({ cell: TRIANGLE, count: n, points: base }, order);
  const line = Float64Array.from({ length: order + 1 }, (_, k) => points[3 * n * k + 2]);
  const factors = new Float64Array(order + 1);
  return (point, out, first = -1, second = -1) => {
    inBase(point, out, first === 2 ? -1 : first, second === 2 ? -1 : second);
    lagrangeLine(line, point[2], Number(first === 2) + Number(second === 2), factors, 0);
    for (let k = order; k >= 0; k--) for (let i = 0; i < n; i++) out[k * n + i] = out[i] * factors[k];
  };
}

/** The basis of any nodes that stand in lattice order. */
export function basisOn(nodes: PointSet, order: number): Basis {
  const { cell, count, line } = nodes;
  const evaluate = line
    ? tensorEvaluator(cell.dimension, line)
    : (cell.simplex ? simplexEvaluator : prismEvaluator)(nodes, order);
  return { cell, order, count, nodes, evaluate };
}

/** The basis in which a `Mesh` is stored. */
export const nodalBasis = perCell((cell, order) => basisOn(lobattoPoints(cell, order), order));

/** The basis of Gmsh's and VTK's nodes. */
export const evenBasis = perCell((cell, order) => basisOn(evenPoints(cell, order), order));

/** The matrix, points × nodes, of a basis's values, or of its slopes along `axis`. */
export function tabulate(basis: Basis, at: PointSet, axis = -1): Float64Array {
  const table = new Float64Array(at.count * basis.count);
  for (let q = 0; q < at.count; q++) basis.evaluate(pointAt(at, q), table.subarray(q * basis.count), axis);
  return table;
}

/** The matrix, points × nodes, of a line's Lagrange polynomials differentiated `times` times. */
export function tabulateLine(nodes: Float64Array, points: Float64Array, times: number): Float64Array {
  const table = new Float64Array(points.length * nodes.length);
  points.forEach((t, q) => lagrangeLine(nodes, t, times, table, q * nodes.length));
  return table;
}
