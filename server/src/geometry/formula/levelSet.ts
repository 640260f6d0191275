import type { Dimension } from "../../fem/cells";
import { length } from "../levelSets/distance";
import { type SmoothLevelSet, THIRD } from "../shape";
import type { Interval } from "./interval";
import { IntervalTape } from "./intervalTape";
import { carriedOn, differentiate, inDomain, Op } from "./operators";
import { compile, type Tape } from "./tape";
import type { Term } from "./terms";
import { thirdDerivativeBound } from "./thirdDerivative";

/** A formula as a level set, differentiated in forward mode. */
export class FormulaLevelSet implements SmoothLevelSet {
  private readonly tape: Tape;
  private readonly values: Float64Array;
  /** Three for each slot. */
  private readonly gradients: Float64Array;
  /** Nine for each slot, of which the upper triangle is kept. */
  private readonly hessians: Float64Array;
  private readonly partials = new Float64Array(5);
  private readonly middle = new Float64Array(3);
  private readonly intervals: IntervalTape;

  constructor(
    term: Term,
    private readonly dimension: Dimension,
  ) {
    this.tape = compile(term);
    this.values = this.tape.constants.slice();
    this.gradients = new Float64Array(3 * this.values.length);
    this.hessians = new Float64Array(9 * this.values.length);
    for (let axis = 0; axis < dimension; axis++) this.gradients[4 * axis] = 1;
    this.intervals = new IntervalTape(this.tape);
  }

  value(x: number, y: number, z: number): number {
    const { values, tape } = this;
    const { ops, left, right } = tape;
    values[0] = x;
    values[1] = y;
    values[2] = z;
    for (let slot = tape.firstStep; slot < values.length; slot++) {
      const op: Op = ops[slot];
      const a = values[left[slot]];
      const b = values[right[slot]];
      // The commonest steps are spelt out, since a call that is not inlined boxes its numbers.
      if (op === Op.Add) values[slot] = a + b;
      else if (op === Op.Subtract) values[slot] = a - b;
      else if (op === Op.Multiply) values[slot] = a * b;
      else values[slot] = carriedOn(op, a, b);
    }
    return values[tape.result];
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    const value = this.value(x, y, z);
    this.sweep(false, out);
    return value;
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    const value = this.value(x, y, z);
    this.sweep(true, out);
    for (let i = 0; i < 3; i++) {
      for (let j = i; j < 3; j++) {
        out[3 + 3 * i + j] = out[3 + 3 * j + i] = this.hessians[9 * this.tape.result + 3 * i + j];
      }
    }
    return value;
  }

  /** The natural interval extension, cut down by the mean-value form σ(centre) ± radius·sup‖∇σ‖. */
  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const { intervals } = this;
    const natural = this.around(x, y, z, radius);
    out[0] = natural ? natural.low : -Infinity;
    out[1] = natural ? natural.high : Infinity;
    if (!natural) return;
    if (intervals.cuts > 0) {
      if (intervals.cuts === 1) this.rangeBesideCut(out);
      return;
    }
    const singular = intervals.differentiate();
    const steepest = length(
      intervals.slope(0).most,
      intervals.slope(1).most,
      this.dimension === 3 ? intervals.slope(2).most : 0,
    );
    const centre = this.around(x, y, z, 0);
    if (!centre || !(steepest < Infinity)) return;
    out[0] = Math.max(out[0], centre.low - steepest * radius - singular);
    out[1] = Math.min(out[1], centre.high + steepest * radius + singular);
  }

  /** Across its cut atan2 takes values near ±π and none between, so each side is bounded by itself. */
  private rangeBesideCut(out: Float64Array): void {
    const { intervals } = this;
    out[0] = Infinity;
    out[1] = -Infinity;
    for (intervals.sideOfCut of [1, -1]) {
      const bound = intervals.run();
      out[0] = Math.min(out[0], bound?.low ?? -Infinity);
      out[1] = Math.max(out[1], bound?.high ?? Infinity);
    }
    intervals.sideOfCut = 0;
  }

  expand(x: number, y: number, z: number, radius: number, out: Float64Array): number {
    out[THIRD] = this.around(x, y, z, radius) ? thirdDerivativeBound(this.tape, this.intervals.slots) : Infinity;
    return this.hessian(x, y, z, out);
  }

  isDefined(x: number, y: number, z: number): boolean {
    const { values, tape } = this;
    if (Number.isNaN(this.value(x, y, z))) return false;
    return tape.ops.every(
      (op, slot) => slot < tape.firstStep || inDomain(op, values[tape.left[slot]], values[tape.right[slot]]),
    );
  }

  slopeSpread(x: number, y: number, z: number, radius: number): number {
    if (!this.around(x, y, z, radius) || this.intervals.differentiate() > 0) return Infinity;
    this.gradient(x, y, z, this.middle);
    let squared = 0;
    for (let axis = 0; axis < this.dimension; axis++) {
      const { low, high } = this.intervals.slope(axis);
      squared += Math.max(this.middle[axis] - low, high - this.middle[axis]) ** 2;
    }
    return Number.isNaN(squared) ? Infinity : Math.sqrt(squared);
  }

  /** The natural interval extension over a box, given as two corners; undefined where the formula may have no value. */
  over(sides: readonly number[]): Interval | undefined {
    for (let axis = 0; axis < 3; axis++) this.intervals.slots[axis].set(sides[axis], sides[3 + axis]);
    const bound = this.intervals.run();
    return this.intervals.defined ? bound : undefined;
  }

  everywhere(): Interval | undefined {
    const depth = this.dimension === 3 ? Infinity : 0;
    return this.over([-Infinity, -Infinity, -depth, Infinity, Infinity, depth]);
  }

  private around(x: number, y: number, z: number, radius: number): Interval | undefined {
    const { slots } = this.intervals;
    const depth = this.dimension === 3 ? radius : 0;
    slots[0].set(x - radius, x + radius);
    slots[1].set(y - radius, y + radius);
    slots[2].set(z - depth, z + depth);
    return this.intervals.run();
  }

  /** The chain rule along the tape. Writes the gradient to `out`. */
  private sweep(withHessians: boolean, out: Float64Array): void {
    const { values, gradients: g, hessians: h, partials: f, tape, dimension } = this;
    for (let slot = tape.firstStep; slot < values.length; slot++) {
      const a = tape.left[slot];
      const b = tape.right[slot];
      differentiate(tape.ops[slot], values, a, b, slot, f);
      for (let i = 0; i < dimension; i++) g[3 * slot + i] = f[0] * g[3 * a + i] + f[1] * g[3 * b + i];
      if (!withHessians) continue;
      for (let i = 0; i < dimension; i++) {
        const withA = f[2] * g[3 * a + i] + f[3] * g[3 * b + i];
        const withB = f[3] * g[3 * a + i] + f[4] * g[3 * b + i];
        for (let j = i; j < dimension; j++) {
          const k = 3 * i + j;
          h[9 * slot + k] = f[0] * h[9 * a + k] + f[1] * h[9 * b + k] + withA * g[3 * a + j] + withB * g[3 * b + j];
        }
      }
    }
    for (let i = 0; i < 3; i++) out[i] = g[3 * tape.result + i];
  }
}
