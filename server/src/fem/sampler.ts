import { denseMap, KroneckerMap, type LinearMap } from "../numerics/linearMap";
import { type Basis, tabulate, tabulateLine } from "./basis";
import type { PointSet } from "./points";

/** The sums over this many nodes are spelt out, which covers facets up to the quadratic triangle. */
const FEW = 5;

/**
 * Evaluates elements of one basis at one set of points. An element's nodes start at `nodes[at]` and have
 * `width` components each. Results are valid until the next call.
 */
export class Sampler {
  private readonly maps: (LinearMap | undefined)[] = [];
  private readonly component: Float64Array;
  private readonly column: Float64Array;
  /** The nodes after the first, taken from it, and how many columns a table has for them. */
  private readonly offsets: Float64Array;
  private readonly stride: number;
  /** Whether whole tables are quicker than sum factorisation, or the only way. */
  private readonly isDense: boolean;
  private valueTable?: Float64Array;
  private slopeTable?: Float64Array;
  private valueBuffer = new Float64Array(0);
  private slopeBuffer = new Float64Array(0);

  constructor(
    readonly basis: Basis,
    readonly at: PointSet,
  ) {
    this.component = new Float64Array(basis.count);
    this.column = new Float64Array(at.count);
    this.stride = Math.max(FEW, basis.count - 1);
    this.offsets = new Float64Array(3 * this.stride);
    this.isDense = !basis.nodes.line || !at.line || basis.count <= 9;
  }

  /** Component a at point q is at [q·width + a], so the result can serve as nodes. */
  values(nodes: Float64Array, at: number, width: number): Float64Array {
    const { count } = this.at;
    if (this.valueBuffer.length !== count * width) this.valueBuffer = new Float64Array(count * width);
    const { valueBuffer, column } = this;
    if (this.isDense && width <= 3) {
      this.valueTable ??= this.trimmed(tabulate(this.basis, this.at));
      this.applyToAll(this.valueTable, nodes, at, width, valueBuffer, width, 1, 1);
      return valueBuffer;
    }
    for (let a = 0; a < width; a++) {
      const origin = this.load(nodes, at + a, width);
      this.map(-1).apply(this.component, column, 0);
      for (let q = 0; q < count; q++) valueBuffer[q * width + a] = origin + column[q];
    }
    return valueBuffer;
  }

  /** ∂(component a)/∂(axis b) at point q is at [(a·axes + b)·points + q]. */
  slopes(nodes: Float64Array, at: number, width: number): Float64Array {
    const { count } = this.at;
    const axes = this.basis.cell.dimension;
    if (this.slopeBuffer.length !== count * width * axes) this.slopeBuffer = new Float64Array(count * width * axes);
    if (this.isDense && width <= 3) {
      this.slopeTable ??= this.trimmed(this.basis.cell.axes.flatMap((_, b) => [...tabulate(this.basis, this.at, b)]));
      this.applyToAll(this.slopeTable, nodes, at, width, this.slopeBuffer, 1, axes * count, 0);
      return this.slopeBuffer;
    }
    for (let a = 0; a < width; a++) {
      this.load(nodes, at + a, width);
      for (let b = 0; b < axes; b++) this.map(b).apply(this.component, this.slopeBuffer, (a * axes + b) * count);
    }
    return this.slopeBuffer;
  }

  /** A table of points × nodes without the first node, and padded with zeros. */
  private trimmed(table: ArrayLike<number>): Float64Array {
    const { stride } = this;
    const n = this.basis.count;
    const own = new Float64Array((table.length / n) * stride);
    for (let row = 0; row * n < table.length; row++)
      for (let i = 1; i < n; i++) own[row * stride + i - 1] = table[row * n + i];
    return own;
  }

  /**
   * Three components in one pass over a table. Row r of component a goes to `out[r·down + a·across]`. The nodes are taken
   * from the first, so that a far origin costs no digits, and each row adds that one with the weight `sum`.
   */
  private applyToAll(
    table: Float64Array,
    nodes: Float64Array,
    at: number,
    width: number,
    out: Float64Array,
    down: number,
    across: number,
    sum: number,
  ): void {
    const { offsets: o, stride } = this;
    for (let i = 1, n = this.basis.count; i < n; i++)
      for (let a = 0; a < width; a++) o[3 * i - 3 + a] = nodes[at + i * width + a] - nodes[at + a];
    const x0 = sum * nodes[at];
    const y0 = width > 1 ? sum * nodes[at + 1] : 0;
    const z0 = width > 2 ? sum * nodes[at + 2] : 0;
    for (let row = 0, to = 0; row < table.length; row += stride, to += down) {
      const a = table[row];
      const b = table[row + 1];
      const c = table[row + 2];
      const d = table[row + 3];
      const e = table[row + 4];
      let x = a * o[0] + b * o[3] + c * o[6] + d * o[9] + e * o[12];
      let y = a * o[1] + b * o[4] + c * o[7] + d * o[10] + e * o[13];
      let z = a * o[2] + b * o[5] + c * o[8] + d * o[11] + e * o[14];
      for (let i = FEW; i < stride; i++) {
        const weight = table[row + i];
        x += weight * o[3 * i];
        y += weight * o[3 * i + 1];
        z += weight * o[3 * i + 2];
      }
      out[to] = x + x0;
      if (width > 1) out[to + across] = y + y0;
      if (width > 2) out[to + 2 * across] = z + z0;
    }
  }

  /** Takes one component relative to the first node, so that a far origin costs no digits. */
  private load(nodes: Float64Array, at: number, width: number): number {
    const { component } = this;
    const origin = nodes[at];
    for (let i = 0; i < component.length; i++) component[i] = nodes[at + i * width] - origin;
    return origin;
  }

  private map(axis: number): LinearMap {
    return (this.maps[axis + 1] ??= this.makeMap(axis));
  }

  private makeMap(axis: number): LinearMap {
    const [from, to] = [this.basis.nodes.line, this.at.line];
    if (!from || !to) return denseMap(tabulate(this.basis, this.at, axis), this.basis.count);
    const factors = this.basis.cell.axes.map((_, a) => tabulateLine(from, to, Number(a === axis)));
    return new KroneckerMap(factors, from.length);
  }
}

const samplers = new WeakMap<PointSet, Map<Basis, Sampler>>();

/** The shared sampler of a basis and a point set. */
export function sampler(basis: Basis, at: PointSet): Sampler {
  let byBasis = samplers.get(at);
  if (!byBasis) samplers.set(at, (byBasis = new Map()));
  let found = byBasis.get(basis);
  if (!found) byBasis.set(basis, (found = new Sampler(basis, at)));
  return found;
}
