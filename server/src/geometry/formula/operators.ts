/** The operations of a formula: their values and their partial derivatives. */

export const enum Op {
  Constant,
  Coordinate,
  Add,
  Subtract,
  Multiply,
  Divide,
  /** The exponent is a constant integer, so the base may be negative. */
  WholePower,
  /** |a| to a constant power. */
  AbsPower,
  Power,
  Atan2,
  Hypot,
  Min,
  Max,
  Negate,
  Sqrt,
  Abs,
  Exp,
  Log,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Tanh,
}

/** At 0 a square root gets a huge slope in place of an infinite one, so that the normal keeps its direction. */
const ROOT_OF_TINY = 1e-30;

export function wholePower(base: number, exponent: number): number {
  let power = 1;
  for (let bits = Math.abs(exponent) | 0, square = base; bits > 0; bits >>= 1, square *= square) {
    if (bits & 1) power *= square;
  }
  return exponent < 0 ? 1 / power : power;
}

/** Whether an operation has a value, as mathematics has it. */
export function inDomain(op: Op, a: number, b: number): boolean {
  if (op === Op.Sqrt || op === Op.Log) return a >= 0;
  if (op === Op.Power) return a >= 0 || Number.isInteger(b);
  return (op !== Op.Asin && op !== Op.Acos) || Math.abs(a) <= 1;
}

/**
 * As `apply`, but carried on past the end of the domain, continuously and with the same trend: roots become odd
 * functions. A surface that ends there, as y = √x does, can then be approached from every side.
 */
export function carriedOn(op: Op, a: number, b: number): number {
  if (inDomain(op, a, b) || Number.isNaN(a)) return apply(op, a, b);
  if (op === Op.Log) return -Infinity;
  if (op === Op.Sqrt || op === Op.Power) return -apply(op, -a, b);
  const beyond = Math.sign(a) * Math.acosh(Math.abs(a));
  return apply(op, Math.sign(a), b) + (op === Op.Asin ? beyond : -beyond);
}

/** A unary operation ignores b. */
// prettier-ignore
export function apply(op: Op, a: number, b: number): number {
  switch (op) {
    case Op.Add: return a + b;
    case Op.Subtract: return a - b;
    case Op.Multiply: return a * b;
    case Op.Divide: return a / b;
    case Op.WholePower: return wholePower(a, b);
    case Op.AbsPower: return Math.abs(a) ** b;
    case Op.Power: return a ** b;
    case Op.Atan2: return Math.atan2(a, b);
    case Op.Hypot: return Math.sqrt(a * a + b * b);
    case Op.Min: return Math.min(a, b);
    case Op.Max: return Math.max(a, b);
    case Op.Negate: return -a;
    case Op.Sqrt: return Math.sqrt(a);
    case Op.Abs: return Math.abs(a);
    case Op.Exp: return Math.exp(a);
    case Op.Log: return Math.log(a);
    case Op.Sin: return Math.sin(a);
    case Op.Cos: return Math.cos(a);
    case Op.Tan: return Math.tan(a);
    case Op.Asin: return Math.asin(a);
    case Op.Acos: return Math.acos(a);
    case Op.Atan: return Math.atan(a);
    case Op.Tanh: return Math.tanh(a);
    default: return a;
  }
}

/**
 * Writes f_a, f_b, f_aa, f_ab and f_bb to `out`, where `values` holds a, b and f at the given slots.
 * One that is infinite or undefined, as at the tip of a cone, counts as 0.
 */
export function differentiate(
  op: Op,
  values: Float64Array,
  left: number,
  right: number,
  slot: number,
  out: Float64Array,
): void {
  const a = values[left];
  const b = values[right];
  const f = values[slot];
  let fa = 0;
  let fb = 0;
  let faa = 0;
  let fab = 0;
  let fbb = 0;
  switch (op) {
    case Op.Add:
    case Op.Subtract:
      fa = 1;
      fb = op === Op.Add ? 1 : -1;
      break;
    case Op.Multiply:
      fa = b;
      fb = a;
      fab = 1;
      break;
    case Op.Divide:
      fa = 1 / b;
      fb = -f * fa;
      fab = -fa * fa;
      fbb = -2 * fb * fa;
      break;
    case Op.WholePower: {
      const lower = b * wholePower(a, b - 2);
      fa = lower * a;
      faa = lower * (b - 1);
      break;
    }
    case Op.AbsPower:
    case Op.Power:
      fa = (b * f) / a;
      faa = ((b - 1) * fa) / a;
      if (op === Op.Power) {
        const log = Math.log(a);
        fb = f * log;
        fab = f / a + fa * log;
        fbb = fb * log;
      }
      break;
    case Op.Atan2:
      fa = b / (a * a + b * b);
      fb = -a / (a * a + b * b);
      faa = 2 * fa * fb;
      fab = fb * fb - fa * fa;
      fbb = -faa;
      break;
    case Op.Hypot:
      fa = a / f;
      fb = b / f;
      faa = (fb * fb) / f;
      fab = (-fa * fb) / f;
      fbb = (fa * fa) / f;
      break;
    case Op.Min:
    case Op.Max:
      fa = f === a ? 1 : 0;
      fb = 1 - fa;
      break;
    case Op.Negate:
      fa = -1;
      break;
    case Op.Sqrt:
      fa = 0.5 / Math.max(Math.abs(f), ROOT_OF_TINY);
      faa = (-0.5 * fa) / a;
      break;
    case Op.Abs:
      fa = a < 0 ? -1 : 1;
      break;
    case Op.Exp:
      fa = faa = f;
      break;
    case Op.Log:
      fa = 1 / a;
      faa = -fa * fa;
      break;
    case Op.Sin:
    case Op.Cos:
      fa = op === Op.Sin ? Math.cos(a) : -Math.sin(a);
      faa = -f;
      break;
    case Op.Tan:
      fa = 1 + f * f;
      faa = 2 * f * fa;
      break;
    case Op.Asin:
    case Op.Acos:
      fa = (op === Op.Asin ? 1 : -1) / Math.sqrt(Math.abs(1 - a * a));
      faa = (a * fa) / (1 - a * a);
      break;
    case Op.Atan:
      fa = 1 / (1 + a * a);
      faa = -2 * a * fa * fa;
      break;
    case Op.Tanh:
      fa = 1 / Math.cosh(a) ** 2;
      faa = -2 * f * fa;
      break;
  }
  out[0] = Number.isFinite(fa) ? fa : 0;
  out[1] = Number.isFinite(fb) ? fb : 0;
  out[2] = Number.isFinite(faa) ? faa : 0;
  out[3] = Number.isFinite(fab) ? fab : 0;
  out[4] = Number.isFinite(fbb) ? fbb : 0;
}
