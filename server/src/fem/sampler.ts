import { denseMap, KroneckerMap, type LinearMap } from "../numerics/linearMap";
import { tabulate, tabulateLine, type Basis } from "./basis";
import type { PointSet } from "./points";

/**
 * Evaluates elements of one basis at one set of points. An element's nodes start at `nodes[at]` and have
 * `width` components each. Results are valid until the next call.
 */
export class Sampler {
  private readonly maps: (LinearMap | undefined)[] = [];
  private readonly component: Float64Array;
  private readonly column: Float64Array;
  private slopeTable?: Float64Array;
  private valueBuffer = new Float64Array(0);
  private slopeBuffer = new Float64Array(0);

  constructor(
    readonly basis: Basis,
    readonly at: PointSet,
  ) {
    this.component = new Float64Array(basis.count);
    this.column = new Float64Array(at.count);
  }

  /** Component a at point q is at [q·width + a], so the result can serve as nodes. */
  values(nodes: Float64Array, at: number, width: number): Float64Array {
    const { count } = this.at;
    if (this.valueBuffer.length !== count * width) this.valueBuffer = new Float64Array(count * width);
    const { valueBuffer, column } = this;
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
    if (this.basis.order === 1 && this.basis.count <= 4) return this.linearSlopes(nodes, at, width);
    for (let a = 0; a < width; a++) {
      this.load(nodes, at + a, width);
      for (let b = 0; b < axes; b++) this.map(b).apply(this.component, this.slopeBuffer, (a * axes + b) * count);
    }
    return this.slopeBuffer;
  }

  /** So few nodes are quicker summed in place. Most elements of most meshes come this way. */
  private linearSlopes(nodes: Float64Array, at: number, width: number): Float64Array {
    const { basis, slopeBuffer } = this;
    const table = (this.slopeTable ??= Float64Array.from(
      basis.cell.axes.flatMap((_, b) => [...tabulate(basis, this.at, b)]),
    ));
    const n = basis.count;
    for (let a = 0, out = 0; a < width; a++, at++) {
      const first = nodes[at + width] - nodes[at];
      const second = n > 2 ? nodes[at + 2 * width] - nodes[at] : 0;
      const third = n > 3 ? nodes[at + 3 * width] - nodes[at] : 0;
      for (let row = 0; row < table.length; row += n) {
        slopeBuffer[out++] =
          table[row + 1] * first + (n > 2 ? table[row + 2] * second : 0) + (n > 3 ? table[row + 3] * third : 0);
      }
    }
    return slopeBuffer;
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
