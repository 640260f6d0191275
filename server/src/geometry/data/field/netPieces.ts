/** Bounds on a field over an element, from its net and the nets of its halves. */
import { halve, halvingLines } from "../../../fem/halving";
import { cellOf, highestOrder } from "../../../mesh/mesh";
import { stretchBox } from "../../../numerics/boxTree";
import { invertSmall } from "../../../numerics/dense";
import { UPPER } from "../limits";
import { neighbourPairs } from "../polynomial";
import type { Nets } from "./nets";

const MAX_DEPTH = 24;

/** A stack of nets of one element, each a half of the one below. */
export class NetPieces {
  /** Of the piece last measured: its box and the range of the field. */
  readonly box = new Float64Array(6);
  low = 0;
  high = 0;
  private readonly stack: Float64Array[];
  private readonly d: number;
  private element = 0;
  private count = 0;
  private readonly origin = new Float64Array(3);
  private readonly mean = new Float64Array(12);
  private readonly inverse = new Float64Array(9);
  private readonly slope = new Float64Array(3);
  private readonly rest = new Float64Array(3);
  private readonly bend = new Float64Array(3);

  constructor(private readonly nets: Nets) {
    const d = (this.d = nets.mesh.dimension);
    const size = (d + 1) * (highestOrder(nets.mesh) + 1) ** d;
    this.stack = Array.from({ length: MAX_DEPTH + 1 }, () => new Float64Array(size));
  }

  /** Makes a whole element the piece at depth 0. */
  open(element: number): void {
    const { mesh, coefficients } = this.nets;
    const { d } = this;
    const first = mesh.nodeStart[element];
    this.element = element;
    this.count = mesh.nodeStart[element + 1] - first;
    for (let i = 0; i < (d + 1) * this.count; i++) this.stack[0][i] = coefficients[(d + 1) * first + i];
    for (let axis = 0; axis < d; axis++) this.origin[axis] = mesh.nodes[d * first + axis];
  }

  /** Whether the element is a straight simplex with a linear field, so that its net is its graph. */
  get linear(): boolean {
    return this.nets.mesh.orders[this.element] === 1 && this.count === this.d + 1;
  }

  /** Halves a piece across its longest side, leaving one half in its place and one above it. */
  split(depth: number): void {
    const { mesh } = this.nets;
    const { count, d } = this;
    const net = this.stack[depth];
    const ways = halvingLines(cellOf(mesh, this.element), mesh.orders[this.element]);
    let way = ways[0];
    for (let w = 0, longest = 0; w < ways.length; w++) {
      for (const line of ways[w]) {
        let squared = 0;
        for (let a = 1; a <= d; a++)
          squared += (net[a * count + line[0]] - net[a * count + line[line.length - 1]]) ** 2;
        if (squared <= longest) continue;
        longest = squared;
        way = ways[w];
      }
    }
    for (let part = 0; part <= d; part++) halve(net, way, this.stack[depth + 1], part * count);
  }

  measure(depth: number): void {
    const { box, count, d, origin } = this;
    const net = this.stack[depth];
    for (let axis = 0; axis < d; axis++) {
      box[axis] = box[3 + axis] = origin[axis] + net[(1 + axis) * count];
      for (let i = 1; i < count; i++) stretchBox(box, 0, axis, origin[axis] + net[(1 + axis) * count + i]);
    }
    this.low = this.high = net[0];
    for (let i = 1; i < count; i++) {
      this.low = Math.min(this.low, net[i]);
      this.high = Math.max(this.high, net[i]);
    }
  }

  /** Stretches a box to hold the part of a piece's hull in which the field is at most 0. */
  stretchToInside(depth: number, bounds: Float64Array): void {
    const { count, d, origin } = this;
    const net = this.stack[depth];
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count && net[i] < 0; j++) {
        const share = net[j] < 0 ? 0 : net[i] / (net[i] - net[j]);
        for (let axis = 0, at = count; axis < d; axis++, at += count) {
          stretchBox(bounds, 0, axis, origin[axis] + net[at + i] + share * (net[at + j] - net[at + i]));
        }
      }
    }
  }

  /** Widens the limits at `at` to hold the field over the open element, within a ball. */
  enclose(ball: Float64Array, out: Float64Array, at: number, depth = 0, halvings = 0): void {
    const { box, d } = this;
    this.measure(depth);
    let gap = 0;
    let longest = 0;
    for (let axis = 0; axis < d; axis++) {
      const side = box[3 + axis] - box[axis];
      gap += Math.max(0, box[axis] - ball[axis] - 1e-7 * side, ball[axis] - box[3 + axis] - 1e-7 * side) ** 2;
      longest = Math.max(longest, side);
    }
    if (gap > ball[3] * ball[3]) return;
    if (this.linear || longest <= 3 * ball[3] || halvings === MAX_DEPTH) return this.bound(ball, out, at, depth);
    this.split(depth);
    this.enclose(ball, out, at, depth + 1, halvings + 1);
    this.enclose(ball, out, at, depth, halvings + 1);
  }

  /** Writes the field as g·x + r, with g its mean slope. The coefficients of r are small, and bound the rest. */
  private bound(ball: Float64Array, out: Float64Array, at: number, depth: number): void {
    const { count, d, slope } = this;
    const net = this.stack[depth];
    this.meanSlope(net);
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < count; i++) {
      let atCentre = net[i];
      for (let a = 0; a < d; a++) atCentre += slope[a] * (ball[a] - this.origin[a] - net[(1 + a) * count + i]);
      low = Math.min(low, atCentre);
      high = Math.max(high, atCentre);
    }
    const rise = ball[3] * Math.sqrt(slope[0] ** 2 + slope[1] ** 2 + slope[2] ** 2);
    // Written so that an infinite ball or a flattened piece, which give NaN, leave the plain range.
    low = low - rise > this.low ? Math.min(low - rise, this.high) : this.low;
    high = high + rise < this.high ? Math.max(high + rise, this.low) : this.high;
    out[at] = Math.min(out[at], low);
    out[at + UPPER] = Math.max(out[at + UPPER], high);

    const largest = this.restSlope(net);
    for (let a = 0; a < 3; a++) {
      let spread = 0;
      for (let b = 0; b < d && a < d; b++) {
        spread += Math.abs(this.inverse[b * d + a]) * (this.rest[b] + this.bend[b] * largest);
      }
      out[at + 1 + a] = Math.min(out[at + 1 + a], spread < Infinity ? slope[a] - spread : -Infinity);
      out[at + UPPER + 1 + a] = Math.max(out[at + UPPER + 1 + a], spread < Infinity ? slope[a] + spread : Infinity);
    }
  }

  private get pairs(): Int32Array[] {
    return neighbourPairs(cellOf(this.nets.mesh, this.element), this.nets.mesh.orders[this.element]);
  }

  /** Finds the mean Jacobian J₀, its inverse, and g. The field's mean differences follow J₀ in `mean`. */
  private meanSlope(net: Float64Array): void {
    const { count, d, mean, inverse, slope, pairs } = this;
    for (let b = 0; b < d; b++) {
      const along = pairs[b];
      for (let part = 0; part <= d; part++) {
        let sum = 0;
        for (let i = 0; i < along.length; i += 2)
          sum += net[part * count + along[i + 1]] - net[part * count + along[i]];
        mean[(part === 0 ? d : part - 1) * d + b] = (2 * sum) / along.length;
      }
    }
    invertSmall(mean, d, inverse);
    for (let a = 0; a < d; a++) {
      slope[a] = 0;
      for (let b = 0; b < d; b++) slope[a] += mean[d * d + b] * inverse[b * d + a];
    }
  }

  /**
   * With J = J₀(I + E) and y = J₀ᵀ∇r, we have (I + Eᵀ)y = ∂r/∂ξ. Bounds ∂r/∂ξ by `rest` and the columns of E by
   * `bend`, and returns the bound on y that follows.
   */
  private restSlope(net: Float64Array): number {
    const { count, d, inverse, slope, rest, bend, pairs } = this;
    for (let b = 0; b < d; b++) {
      const along = pairs[b];
      rest[b] = bend[b] = 0;
      for (let i = 0; i < along.length; i += 2) {
        let left = net[along[i + 1]] - net[along[i]];
        let column = 0;
        for (let row = 0; row < d; row++) {
          let entry = -Number(row === b);
          for (let a = 0, at = count; a < d; a++, at += count) {
            entry += inverse[row * d + a] * (net[at + along[i + 1]] - net[at + along[i]]);
          }
          column += Math.abs(entry);
          left -= slope[row] * (net[(1 + row) * count + along[i + 1]] - net[(1 + row) * count + along[i]]);
        }
        rest[b] = Math.max(rest[b], Math.abs(left));
        bend[b] = Math.max(bend[b], column);
      }
    }
    return Math.max(rest[0], rest[1], rest[2]) / Math.max(0, 1 - Math.max(bend[0], bend[1], bend[2]));
  }
}
