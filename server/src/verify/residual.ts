/** Bounds on a level set over a Bézier piece, from a Taylor model of it. */
import { type Bezier, productTerms } from "../fem/bezier";
import { expand, hessianNorm } from "../geometry/levelSets/taylor";
import { type SmoothLevelSet, THIRD } from "../geometry/shape";
import { dot } from "../numerics/vectors";

/** The first t at which slope·t + bend·t²/2 reaches a gap, in the form that does not cancel. */
function firstRoot(gap: number, slope: number, bend: number): number {
  if (gap <= 0) return 0;
  const discriminant = slope * slope + 2 * bend * gap;
  return slope > 0 && discriminant >= 0 ? (2 * gap) / (slope + Math.sqrt(discriminant)) : Infinity;
}

/** Of a function f with the surface's signs, scaled so that its gradient at the piece's centre is `normal`. */
export class Residual {
  /** The range of f over the piece. */
  low = 0;
  high = 0;
  readonly normal = new Float64Array(3);
  /** How far the gradient can be from `normal`, within the reach of the piece. */
  tilt = 0;
  /** From a point of the piece, f's slope at t along `normal` is at least leastSlope + bend·t, for |t| within the reach. */
  private leastSlope = 0;
  /** f's second derivative along `normal`. */
  private bend = 0;
  private readonly jet = new Float64Array(THIRD + 1);
  /** For each control point: its offset y from the centre, H·y, and half of f + g·y. */
  private terms = new Float64Array(0);

  /** f has a root along `normal` within this distance of each point of the piece, if that is within the reach. */
  get distance(): number {
    const { low, high, leastSlope, bend } = this;
    return Math.max(firstRoot(-low, leastSlope, bend), firstRoot(high, leastSlope, -bend));
  }

  /** `ball` holds the piece. The second-order model is tried first, and the first-order one if that leaves too much. */
  bound(surface: SmoothLevelSet, piece: Bezier, ball: Float64Array, reach: number): this {
    const { jet } = this;
    const x = ball[0];
    const y = ball[1];
    const z = ball[2];
    const radius = ball[3];
    const value = expand(surface, x, y, z, radius + reach, jet);
    const third = jet[THIRD];
    const error = (third * radius * radius * radius) / 6;
    if (third < Infinity) this.compose(piece, ball, reach, value, error, (third * (radius + reach) ** 2) / 2);
    const remainder = third < Infinity ? error / Math.sqrt(dot(jet, jet)) : Infinity;
    if (remainder < reach) return this;
    const spread = surface.slopeSpread(x, y, z, radius + reach);
    const level = surface.gradient(x, y, z, jet);
    if (remainder < (spread * radius) / Math.sqrt(dot(jet, jet))) return this;
    jet.fill(0, 3);
    return this.compose(piece, ball, reach, level, spread * radius, spread);
  }

  /** The quadratic in `jet` composed with the piece is a polynomial, and lies within its Bernstein coefficients. */
  private compose(
    { cell, order, net }: Bezier,
    ball: Float64Array,
    reach: number,
    value: number,
    valueError: number,
    gradientError: number,
  ): this {
    const { jet, normal } = this;
    const count = net.length / 3;
    if (this.terms.length < 7 * count) this.terms = new Float64Array(7 * count);
    const { terms } = this;
    const steepness = Math.sqrt(dot(jet, jet));
    for (let a = 0; a < 3; a++) normal[a] = jet[a] / steepness;
    const curvature = hessianNorm(jet);
    let low = Infinity;
    let high = -Infinity;
    let slowest = 0;
    let turn = 0;
    for (let i = 0, at = 0; i < count; i++, at += 7) {
      const x = (terms[at] = net[3 * i] - ball[0]);
      const y = (terms[at + 1] = net[3 * i + 1] - ball[1]);
      const z = (terms[at + 2] = net[3 * i + 2] - ball[2]);
      const hx = (terms[at + 3] = jet[3] * x + jet[4] * y + jet[5] * z);
      const hy = (terms[at + 4] = jet[6] * x + jet[7] * y + jet[8] * z);
      const hz = (terms[at + 5] = jet[9] * x + jet[10] * y + jet[11] * z);
      const linear = value + jet[0] * x + jet[1] * y + jet[2] * z;
      terms[at + 6] = linear / 2;
      low = Math.min(low, linear);
      high = Math.max(high, linear);
      slowest = Math.min(slowest, normal[0] * hx + normal[1] * hy + normal[2] * hz);
      turn = Math.max(turn, hx * hx + hy * hy + hz * hz);
    }
    if (curvature > 0) {
      const { places, weights, sums } = productTerms(cell, order);
      for (let k = 0; k < sums.length; k++) sums[k] = 0;
      for (let i = 0, k = 0; i < 7 * count; i += 7) {
        for (let j = 0; j <= i; j += 7, k++) {
          const bend = terms[i] * terms[j + 3] + terms[i + 1] * terms[j + 4] + terms[i + 2] * terms[j + 5];
          sums[places[k]] += weights[k] * (terms[i + 6] + terms[j + 6] + bend / 2);
        }
      }
      low = Infinity;
      high = -Infinity;
      for (let k = 0; k < sums.length; k++) {
        low = Math.min(low, sums[k]);
        high = Math.max(high, sums[k]);
      }
    }
    const beyond = curvature * reach + gradientError;
    this.low = (low - valueError) / steepness;
    this.high = (high + valueError) / steepness;
    this.leastSlope = 1 + (slowest - gradientError) / steepness;
    let bend = 0;
    for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) bend += normal[i] * jet[3 + 3 * i + j] * normal[j];
    this.bend = bend / steepness;
    this.tilt = (Math.sqrt(turn) + beyond) / steepness;
    return this;
  }
}
