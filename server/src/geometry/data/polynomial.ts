/** Polynomials on a reference cell, as Bernstein coefficients in lattice order. */
import { KroneckerMap, denseMap, type LinearMap } from "../../numerics/linearMap";
import { lobattoToBernstein } from "../../fem/bernstein";
import { perCell, type Cell } from "../../fem/cells";
import { lattice } from "../../fem/lattice";
import type { Derivatives } from "./piecewise";

export interface Polynomials {
  /** Chooses the point, three reference coordinates, at which `evaluate` works. */
  moveTo(point: Float64Array, derivatives: Derivatives): void;
  /** Returns the value, and writes the derivatives chosen as a `LevelSet` does. */
  evaluate(coefficients: Float64Array, at: number, out: Float64Array): number;
}

class TensorPolynomials implements Polynomials {
  /** For each axis, the values, slopes and bends of the line's polynomials. */
  private readonly lines: Float64Array;
  private derivatives = 0;

  constructor(
    private readonly dimension: number,
    private readonly order: number,
  ) {
    this.lines = new Float64Array(9 * (order + 1));
    if (dimension === 2) this.lines[6 * (order + 1)] = 1;
  }

  moveTo(point: Float64Array, derivatives: Derivatives): void {
    const { lines, order } = this;
    const side = order + 1;
    this.derivatives = derivatives;
    for (let axis = 0, at = 0; axis < this.dimension; axis++, at += 3 * side) {
      const t = point[axis];
      lines[at] = 1;
      for (let n = 1; n <= order; n++) {
        // A derivative of degree `order` is a difference of the polynomials one degree lower.
        if (derivatives > 1 && n === order - 1) this.differentiate(at, at + 2 * side, n);
        if (derivatives > 1 && n === order && n > 1) this.differentiate(at + 2 * side, at + 2 * side, n);
        if (derivatives > 0 && n === order) this.differentiate(at, at + side, n);
        lines[at + n] = t * lines[at + n - 1];
        for (let i = n - 1; i > 0; i--) lines[at + i] = (1 - t) * lines[at + i] + t * lines[at + i - 1];
        lines[at] *= 1 - t;
      }
    }
  }

  private differentiate(from: number, to: number, n: number): void {
    const { lines } = this;
    for (let i = n; i >= 0; i--)
      lines[to + i] = n * ((i > 0 ? lines[from + i - 1] : 0) - (i < n ? lines[from + i] : 0));
  }

  evaluate(coefficients: Float64Array, at: number, out: Float64Array): number {
    if (this.derivatives > 0) return this.jet(coefficients, at, out);
    const { lines } = this;
    const side = this.order + 1;
    let value = 0;
    for (let k = 0; k < (this.dimension === 3 ? side : 1); k++) {
      for (let j = 0; j < side; j++) {
        let row = 0;
        for (let i = 0; i < side; i++) row += coefficients[at++] * lines[i];
        value += row * lines[3 * side + j] * lines[6 * side + k];
      }
    }
    return value;
  }

  private jet(coefficients: Float64Array, at: number, out: Float64Array): number {
    const { lines } = this;
    const side = this.order + 1;
    const bends = this.derivatives > 1;
    let value = 0;
    for (let i = 0; i < (bends ? 12 : 3); i++) out[i] = 0;
    for (let k = 6 * side; k < 6 * side + (this.dimension === 3 ? side : 1); k++) {
      for (let j = 3 * side; j < 4 * side; j++) {
        let row = 0;
        let slope = 0;
        let bend = 0;
        for (let i = 0; i < side; i++) {
          const coefficient = coefficients[at++];
          row += coefficient * lines[i];
          slope += coefficient * lines[side + i];
          bend += coefficient * lines[2 * side + i];
        }
        const across = lines[j] * lines[k];
        const alongY = lines[j + side] * lines[k];
        const alongZ = lines[j] * lines[k + side];
        value += row * across;
        out[0] += slope * across;
        out[1] += row * alongY;
        out[2] += row * alongZ;
        if (!bends) continue;
        out[3] += bend * across;
        out[6] = out[4] += slope * alongY;
        out[9] = out[5] += slope * alongZ;
        out[7] += row * lines[j + 2 * side] * lines[k];
        out[10] = out[8] += row * lines[j + side] * lines[k + side];
        out[11] += row * lines[j] * lines[k + 2 * side];
      }
    }
    return value;
  }
}

/** De Casteljau's algorithm. Its last two steps hold the Hessian and the gradient. */
class SimplexPolynomials implements Polynomials {
  /** For each node of degree n, the nodes of degree n + 1 that blend into it: its own, then one along each axis. */
  private readonly steps: Int32Array[];
  private readonly work: Float64Array;
  private readonly point = new Float64Array(3);
  private derivatives = 0;

  constructor(
    private readonly cell: Cell,
    private readonly order: number,
  ) {
    this.work = new Float64Array(lattice(cell, order).count);
    this.steps = Array.from({ length: order }, (_, n) =>
      Int32Array.from(
        lattice(cell, n).indices.flatMap((index) =>
          cell.vertices.map((step) => lattice(cell, n + 1).nodeAt(index.map((i, axis) => i + step[axis]))),
        ),
      ),
    );
  }

  moveTo(point: Float64Array, derivatives: Derivatives): void {
    for (let axis = 0; axis < 3; axis++) this.point[axis] = point[axis];
    this.derivatives = derivatives;
  }

  evaluate(coefficients: Float64Array, at: number, out: Float64Array): number {
    const { work, point, order, derivatives } = this;
    const d = this.cell.dimension;
    for (let i = 0; i < work.length; i++) work[i] = coefficients[at + i];
    for (let i = 0; i < (derivatives > 1 ? 12 : 3 * derivatives); i++) out[i] = 0;
    for (let n = order - 1; n >= 0; n--) {
      const step = this.steps[n];
      for (let a = 0; a < d && n === 1 && derivatives > 1; a++) {
        for (let b = 0; b < d; b++) {
          const twice = work[step[(1 + a) * (d + 1) + 1 + b]] - work[step[1 + a]] - work[step[1 + b]] + work[0];
          out[3 + 3 * a + b] = order * (order - 1) * twice;
        }
      }
      for (let a = 0; a < d && n === 0 && derivatives > 0; a++) out[a] = order * (work[1 + a] - work[0]);
      for (let node = 0, i = 0; i < step.length; node++, i += d + 1) {
        const own = work[step[i]];
        let sum = own;
        for (let a = 0; a < d; a++) sum += point[a] * (work[step[i + 1 + a]] - own);
        work[node] = sum;
      }
    }
    return work[0];
  }
}

export const polynomials = perCell((cell, order): Polynomials =>
  cell.simplex ? new SimplexPolynomials(cell, order) : new TensorPolynomials(cell.dimension, order),
);

/** From values at the nodes of `nodalBasis` to coefficients. */
export const toCoefficients = perCell((cell, order): LinearMap => {
  const matrix = lobattoToBernstein(cell, order);
  if (cell.simplex) return denseMap(matrix, lattice(cell, order).count);
  return new KroneckerMap(Array(cell.dimension).fill(matrix), order + 1);
});

/** For each axis, the pairs of coefficients that are neighbours along it. Their differences bound the slope. */
export const neighbourPairs = perCell((cell, order): Int32Array[] => {
  const { indices, nodeAt } = lattice(cell, order);
  return cell.axes.map((_, axis) =>
    Int32Array.from(
      indices.flatMap((index, node) => {
        const next = nodeAt(index.map((i, a) => i + Number(a === axis)));
        return next < 0 ? [] : [node, next];
      }),
    ),
  );
});
