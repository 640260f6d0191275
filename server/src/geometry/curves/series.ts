/** Taylor-mode differentiation in interval arithmetic (Moore, 1966), for a formula of one variable. */
import { Interval } from "../formula/interval";
import { IntervalTape } from "../formula/intervalTape";
import { Op } from "../formula/operators";
import type { Tape } from "../formula/tape";

/** Entry k bounds the k-th derivative over k!, throughout an interval. */
type Series = Interval[];

const exactly = (value: number): Interval => new Interval().set(value, value);
const scaled = (a: Series, factor: number): Series => a.map((term) => new Interval().affine(term, factor));
const added = (a: Series, b: Series): Series => a.map((term, k) => new Interval().add(term, b[k]));
const constant = (value: number, like: Series): Series => like.map((_, k) => exactly(k === 0 ? value : 0));
const spare = new Interval();

/** The sum of weight(j)·a[j]·b[k − j], for j from `first` to k. */
function convolution(
  a: Series,
  b: Series,
  k: number,
  first: number,
  weight: (j: number) => number = () => 1,
): Interval {
  const total = exactly(0);
  for (let j = first; j <= k; j++) total.add(total, spare.multiply(a[j], b[k - j]).affine(spare, weight(j)));
  return total;
}

const multiplied = (a: Series, b: Series): Series => a.map((_, k) => convolution(a, b, k, 0));

function squared(a: Series): Series {
  return multiplied(a, a).with(0, new Interval().wholePower(a[0], 2));
}

function wholePower(a: Series, exponent: number): Series {
  if (exponent === 1) return a;
  const even = squared(wholePower(a, exponent >> 1));
  return exponent & 1 ? multiplied(even, a) : even;
}

/** aᵖ, from a·f′ = p·f·a′. `value` bounds it. */
function power(a: Series, p: number, value: Interval): Series {
  const f = [value];
  const inverse = new Interval().reciprocal(a[0]);
  for (let k = 1; k < a.length; k++) {
    const term = convolution(a, f, k, 1, (j) => ((p + 1) * j) / k - 1);
    f.push(term.multiply(term, inverse));
  }
  return f;
}

const reciprocal = (a: Series): Series => power(a, -1, new Interval().reciprocal(a[0]));

/** The f with f′ = rate·a′. `rate` gets the terms of f so far, and must give as many of its own. */
function integral(a: Series, value: Interval, rate: (f: Series) => Series): Series {
  const f = [value];
  for (let k = 1; k < a.length; k++) f.push(convolution(a, rate(f), k, 1, (j) => j / k));
  return f;
}

function logarithm(a: Series): Series {
  const inverse = reciprocal(a);
  return integral(a, new Interval().between(Math.log(a[0].low), Math.log(a[0].high)), () => inverse);
}

function arctangent(a: Series, value: Interval): Series {
  const rate = reciprocal(added(squared(a), constant(1, a)));
  return integral(a, value, () => rate);
}

function waves(a: Series): [sine: Series, cosine: Series] {
  const [sine, cosine] = [0, 1].map((quarters) => [new Interval().wave(a[0], quarters)]);
  for (let k = 1; k < a.length; k++) {
    sine.push(convolution(a, cosine, k, 1, (j) => j / k));
    cosine.push(convolution(a, sine, k, 1, (j) => -j / k));
  }
  return [sine, cosine];
}

const absolute = (a: Series): Series | undefined => (a[0].low >= 0 ? a : a[0].high <= 0 ? scaled(a, -1) : undefined);

/** Undefined where the operation may have a kink or a jump. */
function step(op: Op, a: Series, b: Series, value: Interval): Series | undefined {
  switch (op) {
    case Op.Add:
      return added(a, b);
    case Op.Subtract:
      return added(a, scaled(b, -1));
    case Op.Negate:
      return scaled(a, -1);
    case Op.Multiply:
      return multiplied(a, b);
    case Op.Divide:
      return multiplied(a, reciprocal(b));
    case Op.WholePower:
      return wholePower(b[0].low < 0 ? reciprocal(a) : a, Math.abs(b[0].low));
    case Op.AbsPower: {
      const base = absolute(a);
      return base && power(base, b[0].low, value);
    }
    case Op.Power:
      return b[0].low === b[0].high
        ? power(a, b[0].low, value)
        : integral(multiplied(b, logarithm(a)), value, (f) => f);
    case Op.Sqrt:
      return power(a, 0.5, value);
    case Op.Hypot:
      return power(added(squared(a), squared(b)), 0.5, value);
    case Op.Abs:
      return absolute(a);
    case Op.Min:
    case Op.Max:
      if (a[0].high > b[0].low && b[0].high > a[0].low) return undefined;
      return a[0].high <= b[0].low === (op === Op.Min) ? a : b;
    case Op.Exp:
      return integral(a, value, (f) => f);
    case Op.Log:
      return logarithm(a);
    case Op.Sin:
    case Op.Cos:
      return waves(a)[op === Op.Sin ? 0 : 1];
    case Op.Tan:
    case Op.Tanh:
      return integral(a, value, (f) => added(scaled(squared(f), op === Op.Tan ? 1 : -1), constant(1, f)));
    case Op.Asin:
    case Op.Acos: {
      const rest = added(constant(1, a), scaled(squared(a), -1));
      const rate = scaled(power(rest, -0.5, new Interval().power(rest[0], -0.5)), op === Op.Asin ? 1 : -1);
      return integral(a, value, () => rate);
    }
    case Op.Atan:
      return arctangent(a, value);
    case Op.Atan2:
      if (a[0].least > 0) return arctangent(multiplied(scaled(b, -1), reciprocal(a)), value);
      return b[0].low > 0 ? arctangent(multiplied(a, reciprocal(b)), value) : undefined;
    default:
      return undefined;
  }
}

export class SeriesTape {
  private readonly intervals: IntervalTape;

  /** The variable is the tape's first coordinate. */
  constructor(private readonly tape: Tape) {
    this.intervals = new IntervalTape(tape);
  }

  /** Bounds over an interval: on how much the value varies, and on the Taylor coefficient of an order. Either may be infinite. */
  bounds(low: number, high: number, order: number): { width: number; coefficient: number } {
    const { intervals, tape } = this;
    intervals.slots[0].set(low, high);
    const whole = intervals.run();
    if (!whole) return { width: Infinity, coefficient: Infinity };
    const width = whole.high - whole.low;
    const zeros = Array.from({ length: order + 1 }, () => exactly(0));
    const slots: Series[] = [];
    for (const [slot, value] of intervals.slots.entries()) {
      const made =
        slot < tape.firstStep ? zeros : step(tape.ops[slot], slots[tape.left[slot]], slots[tape.right[slot]], value);
      if (!made) return { width, coefficient: Infinity };
      slots.push(made.with(0, value));
      if (slot === 0) slots[0][1] = exactly(1);
    }
    return { width, coefficient: slots[tape.result][order].most };
  }
}
