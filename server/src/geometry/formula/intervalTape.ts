import { Interval } from "./interval";
import { apply, carriedOn, inDomain, Op } from "./operators";
import type { Tape } from "./tape";

/** Runs a tape on intervals. */
export class IntervalTape {
  /** The first three are the box, which the caller sets. */
  readonly slots: Interval[];
  /** Whether the last run stayed within the domain of every operation. */
  defined = true;
  /** Where atan2's cut crosses the box: 1 or −1 to bound only the part above or below it, 0 for both. */
  sideOfCut = 0;
  /** How many cuts the last run met. */
  cuts = 0;
  /** For each slot, the derivative of the formula by it. */
  private readonly adjoints: Interval[];
  private readonly byA = new Interval();
  private readonly byB = new Interval();
  private readonly spare = new Interval();

  constructor(private readonly tape: Tape) {
    this.slots = Array.from(tape.constants, (value) => new Interval().set(value, value));
    this.adjoints = this.slots.map(() => new Interval());
  }

  /** A bound over the box of the formula as it is carried on, or undefined where even that may be NaN. */
  run(): Interval | undefined {
    const { slots, tape } = this;
    this.defined = true;
    this.cuts = 0;
    for (let slot = tape.firstStep; slot < slots.length; slot++) {
      if (!this.step(tape.ops[slot], slots[tape.left[slot]], slots[tape.right[slot]], slots[slot])) return undefined;
    }
    return Number.isNaN(slots[tape.result].low) ? undefined : slots[tape.result];
  }

  /**
   * After a `run` that gave a bound, bounds the derivatives for `slope`. Reverse mode sums the paths to a term before
   * it multiplies by the term's own slope, so that tan(u) − u is seen to be flat however steep u is.
   *
   * A term whose own slope has no bound, such as a root at 0, counts as a variable of its own. Returns how much such
   * terms can change the formula. Unless that is 0, the slopes leave them out.
   */
  differentiate(): number {
    let singular = 0;
    const { slots, adjoints, tape, byA, byB, spare } = this;
    for (const adjoint of adjoints) adjoint.set(0, 0);
    adjoints[tape.result].set(1, 1);
    for (let slot = slots.length - 1; slot >= tape.firstStep; slot--) {
      const left = adjoints[tape.left[slot]];
      const right = adjoints[tape.right[slot]];
      byB.set(0, 0);
      this.partials(tape.ops[slot], slots[tape.left[slot]], slots[tape.right[slot]], slots[slot]);
      if (byA.most === Infinity || byB.most === Infinity) {
        singular += adjoints[slot].most === 0 ? 0 : adjoints[slot].most * (slots[slot].high - slots[slot].low);
        continue;
      }
      left.add(left, spare.multiply(byA, adjoints[slot]));
      if (byB.most > 0) right.add(right, spare.multiply(byB, adjoints[slot]));
    }
    return Number.isNaN(singular) ? Infinity : singular;
  }

  slope(axis: number): Interval {
    return this.adjoints[axis];
  }

  /** Returns false where the result may be NaN. */
  private step(op: Op, a: Interval, b: Interval, f: Interval): boolean {
    if (Number.isNaN(a.low) || Number.isNaN(b.low)) return false;
    switch (op) {
      case Op.Add:
        f.add(a, b);
        return true;
      case Op.Subtract:
        f.subtract(a, b);
        return true;
      case Op.Multiply:
        f.multiply(a, b);
        return true;
      case Op.Divide:
        f.multiply(a, this.spare.reciprocal(b));
        return true;
      case Op.WholePower:
        f.wholePower(a, b.low);
        return true;
      case Op.AbsPower:
        f.power(this.spare.abs(a), b.low);
        return true;
      case Op.Power:
        f.power(a, b.low);
        this.spare.power(a, b.high);
        f.set(Math.min(f.low, this.spare.low), Math.max(f.high, this.spare.high));
        this.defined &&= a.low >= 0;
        // A varying exponent passes through integers, for which the power is no odd function.
        return a.low >= 0 || b.low === b.high;
      case Op.Atan2:
        if (crossesCut(a, b)) this.cuts++;
        angleRange(a, b, this.sideOfCut, f);
        return true;
      case Op.Hypot:
        f.between(apply(op, a.least, b.least), apply(op, a.most, b.most));
        return true;
      case Op.Abs:
        f.abs(a);
        return true;
      case Op.Sin:
      case Op.Cos:
        f.wave(a, op === Op.Sin ? 0 : 1);
        return true;
      case Op.Tan:
        if (a.meets(Math.PI / 2, Math.PI)) f.everything();
        else f.between(Math.tan(a.low), Math.tan(a.high));
        return true;
      case Op.Min:
      case Op.Max:
        f.set(apply(op, a.low, b.low), apply(op, a.high, b.high));
        return true;
      default: {
        // The rest are monotonic.
        const first = carriedOn(op, a.low, 0);
        const last = carriedOn(op, a.high, 0);
        this.defined &&= inDomain(op, a.low, 0) && inDomain(op, a.high, 0);
        f.between(first, last);
        if (op === Op.Tanh) f.clamp(-1, 1);
        return !Number.isNaN(first) && !Number.isNaN(last);
      }
    }
  }

  /** Bounds f_a in `byA`, and f_b in `byB` unless it is 0. */
  private partials(op: Op, a: Interval, b: Interval, f: Interval): Interval {
    const { byA, byB, spare } = this;
    switch (op) {
      case Op.Add:
        byB.set(1, 1);
        return byA.set(1, 1);
      case Op.Subtract:
        byB.set(-1, -1);
        return byA.set(1, 1);
      case Op.Multiply:
        byB.set(a.low, a.high);
        return byA.set(b.low, b.high);
      case Op.Divide:
        byA.reciprocal(b);
        return byB.multiply(f, byA).affine(byB, -1);
      case Op.WholePower:
        // A pole is a jump, which no slope of one sign accounts for.
        if (b.low < 0 && a.least === 0) return byA.everything();
        return byA.wholePower(a, b.low - 1).affine(byA, b.low);
      case Op.AbsPower:
        byA.abs(a).power(byA, b.low - 1);
        return byA.multiply(byA, signOf(a, spare)).affine(byA, b.low);
      case Op.Power:
        byB.between(Math.log(a.low), Math.log(a.high)).multiply(byB, f);
        if (b.low === b.high)
          return byA
            .abs(a)
            .power(byA, b.low - 1)
            .affine(byA, b.low);
        return byA.reciprocal(a).multiply(byA, f).multiply(byA, b);
      case Op.Atan2:
        spare.add(byA.wholePower(a, 2), byB.wholePower(b, 2)).reciprocal(spare);
        if (crossesCut(a, b)) spare.everything();
        byB.multiply(a, spare).affine(byB, -1);
        return byA.multiply(b, spare);
      case Op.Hypot:
        byB.multiply(b, spare.reciprocal(f)).clamp(-1, 1);
        return byA.multiply(a, spare).clamp(-1, 1);
      case Op.Min:
      case Op.Max:
        signOf(op === Op.Max ? spare.subtract(a, b) : spare.subtract(b, a), byA);
        byA.set(Math.max(byA.low, 0), Math.max(byA.high, 0));
        return byB.set(1 - byA.high, 1 - byA.low);
      case Op.Sqrt:
        return byA.abs(f).reciprocal(byA).affine(byA, 0.5);
      case Op.Abs:
        return signOf(a, byA);
      case Op.Exp:
        return byA.set(f.low, f.high);
      case Op.Log:
        return byA.reciprocal(a);
      case Op.Sin:
        return byA.wave(a, 1);
      case Op.Cos:
        return byA.wave(a, 0).affine(byA, -1);
      case Op.Tan:
        return f.most === Infinity ? byA.everything() : byA.wholePower(f, 2).affine(byA, 1, 1);
      case Op.Asin:
      case Op.Acos:
        byA.wholePower(a, 2).affine(byA, -1, 1).abs(byA);
        return byA.power(byA, -0.5).affine(byA, op === Op.Asin ? 1 : -1);
      case Op.Atan:
        return byA.wholePower(a, 2).affine(byA, 1, 1).reciprocal(byA);
      case Op.Tanh:
        return byA.between(Math.cosh(a.least) ** -2, Math.cosh(a.most) ** -2);
      default:
        return byA.set(-1, -1);
    }
  }
}

function signOf(a: Interval, out: Interval): Interval {
  return out.set(a.low > 0 ? 1 : -1, a.high < 0 ? -1 : 1);
}

/** Whether the box meets the negative x axis, where the angle jumps. */
export function crossesCut(y: Interval, x: Interval): boolean {
  return x.low <= 0 && y.least === 0;
}

function angleRange(y: Interval, x: Interval, sideOfCut: number, out: Interval): void {
  if (crossesCut(y, x)) {
    if (sideOfCut === 0 || x.high >= 0) out.between(-Math.PI, Math.PI);
    else out.between(sideOfCut * Math.PI, sideOfCut * Math.atan2(Math.abs(sideOfCut > 0 ? y.high : y.low), x.high));
    return;
  }
  const p = Math.atan2(y.low, x.low);
  const q = Math.atan2(y.low, x.high);
  const r = Math.atan2(y.high, x.low);
  const s = Math.atan2(y.high, x.high);
  out.between(Math.min(p, q, r, s), Math.max(p, q, r, s));
}
