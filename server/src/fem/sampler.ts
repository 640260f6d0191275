import { denseMap, KroneckerMap, type LinearMap } from "../numerics/linearMap";
import { type Basis, tabulate, tabulateLine } from "./basis";
import type { PointSet } from "./points";

/**
 * Evaluates elements of one basis at one set of points. An element's nodes start at `nodes[at]` and have
 * `width` components each. Results are valid until the next call.
 */
export class Sampler {
  private readonly maps: (LinearMap | undefined)[] = [];
  private readonly component: Float64Array;
  private readonly column: Float64Array;
  private readonly offsets: Float64Array;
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
    this.offsets = new Float64Array(3 * basis.count);
    this.isDense = !basis.nodes.line || !at.line || basis.count <= 9;
  }

  /** Component a at point q is at [q·width + a], so the result can serve as nodes. */
  values(nodes: Float64Array, at: number, width: number): Float64Array {
    const { count } = this.at;
    if (this.valueBuffer.length !== count * width) this.valueBuffer = new Float64Array(count * width);
    const { valueBuffer, column } = this;
    if (this.isDense && width <= 3) {
      this.applyToAll((this.valueTable ??= tabulate(this.basis, this.at)), nodes, at, width, valueBuffer, width, 1);
      for (let a = 0; a < width; a++)
        for (let k = a; k < valueBuffer.length; k += width) valueBuffer[k] += nodes[at + a];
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
      this.slopeTable ??= Float64Array.from(
        this.basis.cell.axes.flatMap((_, b) => [...tabulate(this.basis, this.at, b)]),
      );
      this.applyToAll(this.slopeTable, nodes, at, width, this.slopeBuffer, 1, axes * count);
      return this.slopeBuffer;
    }
    for (let a = 0; a < width; a++) {
      this.load(nodes, at + a, width);
      for (let b = 0; b < axes; b++) this.map(b).apply(this.component, this.slopeBuffer, (a * axes + b) * count);
    }
    return this.slopeBuffer;
  }

  /**
   * Three components in one pass over a table of points × nodes. Row r of component a goes to `out[r·down + a·across]`.
   * They are taken from the first node, so that a far origin costs no digits.
   */
  private applyToAll(
    table: Float64Array,
    nodes: Float64Array,
    at: number,
    width: number,
    out: Float64Array,
    down: number,
    across: number,
  ): void {
    const { offsets } = this;
    const n = this.basis.count;
    for (let i = 1; i < n; i++)
      for (let a = 0; a < width; a++) offsets[3 * i + a] = nodes[at + i * width + a] - nodes[at + a];
    for (let row = 0, to = 0; row < table.length; row += n, to += down) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (let i = 1; i < n; i++) {
        const weight = table[row + i];
        x += weight * offsets[3 * i];
        y += weight * offsets[3 * i + 1];
        z += weight * offsets[3 * i + 2];
      }
      out[to] = x;
      if (width > 1) out[to + across] = y;
      if (width > 2) out[to + 2 * across] = z;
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
