/** Bounds the third derivative of a formula, by carrying bounds on the norms of its derivatives along the tape. */
import type { Interval } from "./interval";
import { crossesCut } from "./intervalTape";
import { Op } from "./operators";
import type { Tape } from "./tape";

/** Bounds on the first three derivatives. */
type Norms = readonly [number, number, number];

const UNKNOWN: Norms = [Infinity, Infinity, Infinity];

/** Zero times an unknown bound is zero. */
const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

/** Faà di Bruno's formula for f(u). */
function composed([f1, f2, f3]: Norms, [u1, u2, u3]: Norms): Norms {
  return [
    times(f1, u1),
    times(f1, u2) + times(f2, u1 * u1),
    times(f1, u3) + 3 * times(f2, times(u1, u2)) + times(f3, u1 ** 3),
  ];
}

/** Leibniz's rule. `u0` and `v0` bound the factors themselves. */
function product(u0: number, [u1, u2, u3]: Norms, v0: number, [v1, v2, v3]: Norms): Norms {
  return [
    times(u1, v0) + times(u0, v1),
    times(u2, v0) + 2 * times(u1, v1) + times(u0, v2),
    times(u3, v0) + 3 * (times(u2, v1) + times(u1, v2)) + times(u0, v3),
  ];
}

/** For |a|^n. */
function ofPower(a: Interval, n: number): Norms {
  const bound = (k: number, factor: number): number => times(Math.abs(factor), (n >= k ? a.most : a.least) ** (n - k));
  return [bound(1, n), bound(2, n * (n - 1)), bound(3, n * (n - 1) * (n - 2))];
}

/** For a function of one argument, with the range `a` and the value `f`. */
function ofFunction(op: Op, a: Interval, f: Interval): Norms {
  switch (op) {
    case Op.Negate:
      return [1, 0, 0];
    case Op.Abs:
      return a.least > 0 ? [1, 0, 0] : UNKNOWN;
    case Op.Sqrt:
      return ofPower(a, 0.5);
    case Op.Exp:
      return [f.high, f.high, f.high];
    case Op.Log:
      return a.low > 0 ? [1 / a.low, a.low ** -2, 2 * a.low ** -3] : UNKNOWN;
    case Op.Sin:
    case Op.Cos:
      return [1, f.most, 1];
    case Op.Tan: {
      const slope = 1 + f.most ** 2;
      return [slope, 2 * f.most * slope, 2 * slope * (3 * slope - 2)];
    }
    case Op.Asin:
    case Op.Acos: {
      const room = 1 - a.most ** 2;
      return room > 0 ? [room ** -0.5, room ** -1.5, 3 * room ** -2.5] : UNKNOWN;
    }
    case Op.Atan: {
      const spread = 1 + a.least ** 2;
      return [1 / spread, spread ** -1.5 * 2, 2 * spread ** -1.5];
    }
    case Op.Tanh: {
      const slope = Math.cosh(a.least) ** -2;
      return [slope, 2 * slope, 4 * slope];
    }
    default:
      return UNKNOWN;
  }
}

function ofStep(op: Op, a: Interval, b: Interval, f: Interval, u: Norms, v: Norms): Norms {
  switch (op) {
    case Op.Add:
    case Op.Subtract:
      return [u[0] + v[0], u[1] + v[1], u[2] + v[2]];
    case Op.Multiply:
      return product(a.most, u, b.most, v);
    case Op.Divide:
      return product(a.most, u, 1 / b.least, composed(ofPower(b, -1), v));
    case Op.WholePower:
      return composed(ofPower(a, b.low), u);
    case Op.AbsPower:
    case Op.Power:
      return b.low === b.high && (a.least > 0 || b.low > 2) ? composed(ofPower(a, b.low), u) : UNKNOWN;
    case Op.Min:
    case Op.Max:
      if (a.high >= b.low && b.high >= a.low) return UNKNOWN;
      return a.high < b.low === (op === Op.Min) ? u : v;
    case Op.Hypot:
    case Op.Atan2: {
      const rho = Math.hypot(a.least, b.least);
      const pair: Norms = [Math.hypot(u[0], v[0]), Math.hypot(u[1], v[1]), Math.hypot(u[2], v[2])];
      if (op === Op.Hypot) return composed([1, 1 / rho, 3 / rho ** 2], pair);
      return crossesCut(a, b) ? UNKNOWN : composed([1 / rho, rho ** -2, 2 * rho ** -3], pair);
    }
    default:
      return composed(ofFunction(op, a, f), u);
  }
}

/** `ranges` holds the bounds of every slot over the box in question. */
export function thirdDerivativeBound(
  { ops, left, right, firstStep, result }: Tape,
  ranges: readonly Interval[],
): number {
  const norms: Norms[] = [];
  for (let slot = 0; slot < firstStep; slot++) norms.push([Number(slot < 3), 0, 0]);
  for (let slot = firstStep; slot < ranges.length; slot++) {
    const [a, b] = [left[slot], right[slot]];
    norms.push(ofStep(ops[slot], ranges[a], ranges[b], ranges[slot], norms[a], norms[b]));
  }
  return Number.isNaN(norms[result][2]) ? Infinity : norms[result][2];
}
