import { wholePower } from "./operators";

/** Covers the round-off of one operation, the library's functions included. */
const SLACK = 4 * Number.EPSILON;

/** A closed interval. Each operation overwrites it with a bound of the result, and may have it as an operand. */
export class Interval {
  low = -Infinity;
  high = Infinity;

  /** The largest absolute value in it. */
  get most(): number {
    return Math.max(-this.low, this.high);
  }

  /** The least absolute value in it. */
  get least(): number {
    return Math.max(this.low, -this.high, 0);
  }

  set(low: number, high: number): this {
    this.low = low;
    this.high = high;
    return this;
  }

  everything(): this {
    return this.set(-Infinity, Infinity);
  }

  /** From two computed ends in any order, rounded outwards. An end that overflowed was at least the largest number. */
  between(a: number, b: number): this {
    if (Number.isNaN(a) || Number.isNaN(b)) return this.everything();
    const low = Math.min(a, b, Number.MAX_VALUE);
    const high = Math.max(a, b, -Number.MAX_VALUE);
    return this.set(low - SLACK * Math.abs(low), high + SLACK * Math.abs(high));
  }

  add(a: Interval, b: Interval): this {
    return this.between(a.low + b.low, a.high + b.high);
  }

  subtract(a: Interval, b: Interval): this {
    return this.between(a.low - b.high, a.high - b.low);
  }

  /** factor·a + offset. */
  affine(a: Interval, factor: number, offset = 0): this {
    return this.between(product(factor, a.low) + offset, product(factor, a.high) + offset);
  }

  multiply(a: Interval, b: Interval): this {
    const p = product(a.low, b.low);
    const q = product(a.low, b.high);
    const r = product(a.high, b.low);
    const s = product(a.high, b.high);
    return this.between(Math.min(p, q, r, s), Math.max(p, q, r, s));
  }

  reciprocal(a: Interval): this {
    if (a.low >= 0) return this.between(1 / Math.abs(a.high), 1 / Math.abs(a.low));
    return a.high <= 0 ? this.between(1 / a.low, -1 / Math.abs(a.high)) : this.everything();
  }

  abs(a: Interval): this {
    return this.set(a.least, a.most);
  }

  wholePower(a: Interval, exponent: number): this {
    const n = Math.abs(exponent);
    if (n % 2 === 0) this.between(wholePower(a.least, n), wholePower(a.most, n));
    else this.between(wholePower(a.low, n), wholePower(a.high, n));
    return exponent < 0 ? this.reciprocal(this) : this;
  }

  /** The odd function that is a^exponent for a ≥ 0. */
  power(a: Interval, exponent: number): this {
    if (exponent < 0 && a.low < 0 && a.high >= 0) return this.everything();
    const odd = (x: number): number => (x < 0 ? -((-x) ** exponent) : x ** exponent);
    return this.between(odd(a.low), odd(a.high));
  }

  /** sin(a + quarters·π/2), for `quarters` 0 or 1. */
  wave(a: Interval, quarters: number): this {
    const first = quarters === 0 ? Math.sin(a.low) : Math.cos(a.low);
    const last = quarters === 0 ? Math.sin(a.high) : Math.cos(a.high);
    const crest = a.meets(((1 - quarters) * Math.PI) / 2, 2 * Math.PI);
    const trough = a.meets(((3 - quarters) * Math.PI) / 2, 2 * Math.PI);
    return this.between(trough ? -1 : Math.min(first, last), crest ? 1 : Math.max(first, last)).clamp(-1, 1);
  }

  clamp(low: number, high: number): this {
    return this.set(Math.max(this.low, low), Math.min(this.high, high));
  }

  /** Whether it may hold phase + n·period for some integer n. */
  meets(phase: number, period: number): boolean {
    const slack = SLACK * this.most;
    return Math.ceil((this.low - slack - phase) / period) <= (this.high + slack - phase) / period;
  }
}

/** An infinite end stands for a large number, so zero times it is zero. */
function product(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}
