/** Bernstein polynomials. A polynomial lies within the range of its Bernstein coefficients. */
import { invert } from "../numerics/dense";
import { type Cell, perCell, SEGMENT, TRIANGLE } from "./cells";
import { lattice } from "./lattice";
import { lobattoPoints, pointAt, type PointSet } from "./points";

/** n! / (i! j! … (n − i − j − …)!) */
export function multinomial(n: number, index: readonly number[]): number {
  let value = 1;
  for (const i of index) for (let k = 1; k <= i; k++) value = (value * n--) / k;
  return value;
}

/** The Bernstein polynomials of one order on a simplex, in lattice order. */
export class SimplexBernstein {
  private readonly exponents: Int32Array;
  private readonly factors: Float64Array;
  private readonly powers: Float64Array;
  private readonly orders = new Int32Array(4);

  constructor(
    private readonly cell: Cell,
    private readonly order: number,
  ) {
    const { indices } = lattice(cell, order);
    this.exponents = Int32Array.from(indices.flatMap((index) => [...index, index.reduce((a, b) => a - b, order)]));
    this.factors = Float64Array.from(indices, (index) => multinomial(order, index));
    this.powers = new Float64Array((cell.dimension + 1) * (order + 1));
  }

  /** Writes their values at a point, differentiated along the axes `first` and `second` where not −1. */
  evaluate(point: ArrayLike<number>, out: Float64Array, first = -1, second = -1): void {
    const d = this.cell.dimension;
    const side = this.order + 1;
    let last = 1;
    for (let k = 0; k <= d; k++) {
      const lambda = k < d ? point[k] : last;
      last -= lambda;
      for (let n = 0, power = 1; n < side; n++, power *= lambda) this.powers[k * side + n] = power;
    }
    out.fill(0, 0, this.factors.length);
    // ∂/∂x_a = ∂/∂λ_a − ∂/∂λ_last
    for (let a = 0; a < (first < 0 ? 1 : 2); a++) {
      for (let b = 0; b < (second < 0 ? 1 : 2); b++) {
        this.orders.fill(0);
        if (first >= 0) this.orders[a ? d : first]++;
        if (second >= 0) this.orders[b ? d : second]++;
        this.addPartial(a === b ? 1 : -1, out);
      }
    }
  }

  private addPartial(sign: number, out: Float64Array): void {
    const width = this.cell.dimension + 1;
    for (let i = 0; i < this.factors.length; i++) {
      let term = sign * this.factors[i];
      for (let k = 0; k < width; k++) {
        let n = this.exponents[i * width + k];
        for (let times = this.orders[k]; times > 0; times--) term *= n--;
        if (n > 0) term *= this.powers[k * (this.order + 1) + n];
      }
      out[i] += term;
    }
  }
}

/** The matrix from values at a simplex's nodes to Bernstein coefficients. */
export function valuesToBernstein(nodes: PointSet, order: number): Float64Array {
  const { count } = nodes;
  const polynomials = new SimplexBernstein(nodes.cell, order);
  const vandermonde = new Float64Array(count * count);
  for (let i = 0; i < count; i++) polynomials.evaluate(pointAt(nodes, i), vandermonde.subarray(i * count));
  return invert(vandermonde, count);
}

/** The same from our own nodes; for a quad or a hex, along one axis. */
export const lobattoToBernstein = perCell((cell, order): Float64Array => {
  if (cell.simplex || cell.tensor) return valuesToBernstein(lobattoPoints(cell.simplex ? cell : SEGMENT, order), order);
  const [base, line] = [lobattoToBernstein(TRIANGLE, order), lobattoToBernstein(SEGMENT, order)];
  const [n, count] = [lattice(TRIANGLE, order).count, lattice(cell, order).count];
  return Float64Array.from({ length: count * count }, (_, k) => {
    const [row, column] = [Math.floor(k / count), k % count];
    return base[(row % n) * n + (column % n)] * line[Math.floor(row / n) * (order + 1) + Math.floor(column / n)];
  });
});
