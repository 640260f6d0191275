/**
 * Functions of a point p and of its nearest point c(t) on a curve in space: [‖p − c‖] + (p − c)·w(t) − s(t), where w and
 * s are channels of the curve. They make tubes, and the surfaces that the normals of a curve sweep out.
 * Where an end is the nearest point, the curve and s run straight on and w stays as it is.
 */
import { type Curve, type FootVisitor, SMOOTH } from "../curves/curve";
import { derivative, largest, type Polynomial } from "../curves/polynomials";
import type { SmoothLevelSet } from "../shape";
import { length } from "./distance";

export interface Terms {
  /** Whether the distance is added. */
  readonly distance?: boolean;
  /** The first of the three channels of w, and the channel of s. Each is 0 if absent. */
  readonly vector?: number;
  readonly scalar?: number;
}

/** In a segment's record: bounds on w and its two derivatives, on s″, then on the curve's three; then the coefficients. */
const [W0, W1, W2, S2, C1, C2, C3, POWERS] = [0, 1, 2, 3, 4, 5, 6, 7];

/** Below, ψ is (p − c)·w − s, and m is c′·c′ − (p − c)·c″, so that the gradient of t is c′/m. */
export class AlongCurve implements SmoothLevelSet, FootVisitor {
  private readonly records: Float64Array[];
  /** w and s, then their first derivatives, then their second. */
  private readonly rider = new Float64Array(12);
  /** The record of the straight run past an end. */
  private readonly beyond = new Float64Array(POWERS);
  private readonly slope = new Float64Array(3);
  /** The ball of a query, and the gradient of ψ at its centre. */
  private readonly ball = new Float64Array(7);
  private readonly round: boolean;
  private readonly closed: boolean;
  private readonly jet: Float64Array;
  // At the last point: the distance, ψ, its derivative by t, and m.
  private distance = 0;
  private psi = 0;
  private rate = 0;
  private firmness = 0;
  // Over the feet of a ball: the range, the two parts of the spread, and what the feet cover of the curve.
  private low = 0;
  private high = 0;
  private bend = 0;
  private drift = 0;
  private first = 0;
  private last = 0;
  private covered = 0;

  constructor(
    private readonly curve: Curve,
    { distance = false, vector, scalar }: Terms,
  ) {
    this.round = distance;
    this.closed = curve.terminals[0].neighbour !== undefined;
    this.jet = curve.equations[0].jet;
    this.records = curve.segments.map(({ channels, bounds }) => {
      const w: Polynomial[] = vector === undefined ? [[0], [0], [0]] : channels.slice(vector, vector + 3);
      const s = scalar === undefined ? [0] : channels[scalar];
      const count = Math.max(w[0].length, s.length);
      const powers = Array.from({ length: 4 * count }, (_, i) => (i % 4 < 3 ? w[i % 4] : s)[i >> 2] ?? 0);
      const rates = w.map(derivative);
      const own = [w, rates, rates.map(derivative), [derivative(derivative(s))]].map(largest);
      return Float64Array.of(...own, bounds.speed, bounds.second, bounds.third, ...powers);
    });
  }

  value(x: number, y: number, z: number): number {
    const { curve } = this;
    curve.locate(x, y, z);
    const { segment, t } = curve;
    const atEnd = (t === 0 || t === 1) && curve.terminals[2 * segment + t].kink > SMOOTH;
    this.evaluate(x, y, z, segment, atEnd ? this.pastEnd(t) : t);
    return this.psi + (this.round ? this.distance : 0);
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    const value = this.value(x, y, z);
    const { jet, distance } = this;
    this.slopeOfPsi(out);
    if (!this.round) return value;
    // On the curve itself, any direction will do.
    if (distance === 0) out[0] += 1;
    else for (let i = 0; i < 3; i++) out[i] += jet[i] / distance;
    return value;
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    const value = this.gradient(x, y, z, out);
    const { jet, rider, distance, rate } = this;
    const inverse = this.firmness > 0 ? 1 / this.firmness : 0;
    let second = -rider[11];
    let firming = 0;
    for (let i = 0; i < 3; i++) {
      second += jet[i] * rider[8 + i] - 2 * jet[3 + i] * rider[4 + i] - jet[6 + i] * rider[i];
      firming += 3 * jet[3 + i] * jet[6 + i] - jet[i] * jet[9 + i];
    }
    const around = this.round && distance > 0 ? 1 / distance : 0;
    const lengthwise = (second - rate * firming * inverse) * inverse * inverse - around * inverse;
    for (let i = 0; i < 3; i++) {
      const mixedI = (rider[4 + i] + rate * inverse * jet[6 + i]) * inverse;
      for (let j = i; j < 3; j++) {
        const mixedJ = (rider[4 + j] + rate * inverse * jet[6 + j]) * inverse;
        const hoop = around * (Number(i === j) - jet[i] * around * jet[j] * around);
        out[3 + 3 * i + j] = out[3 + 3 * j + i] =
          hoop + mixedI * jet[3 + j] + jet[3 + i] * mixedJ + lengthwise * jet[3 + i] * jet[3 + j];
      }
    }
    return value;
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    this.survey(x, y, z, radius);
    out[0] = Number.isNaN(this.low) ? -Infinity : this.low;
    out[1] = Number.isNaN(this.high) ? Infinity : this.high;
  }

  /** Finite only where the feet are one stretch of the curve, so that the foot moves continuously. */
  slopeSpread(x: number, y: number, z: number, radius: number): number {
    this.survey(x, y, z, radius);
    const spread = radius * this.bend + this.drift + SMOOTH;
    return this.covered > this.last - this.first - 1e-9 && spread < Infinity ? spread : Infinity;
  }

  stretch(segment: number, t: number, low: number, high: number, firmness: number): void {
    const { ball } = this;
    this.evaluate(ball[0], ball[1], ball[2], segment, t);
    this.cover(segment, low, high);
    this.include(this.records[segment], Math.max(t - low, high - t), firmness, this.curve.distance);
  }

  terminal(segment: number, side: number): void {
    const { ball, beyond } = this;
    const { jet } = this.curve.equations[segment].evaluate(ball[0], ball[1], ball[2], side);
    const speed = length(jet[3], jet[4], jet[5]);
    this.evaluate(ball[0], ball[1], ball[2], segment, this.pastEnd(side));
    this.cover(segment, side, side);
    beyond[W0] = this.records[segment][W0];
    beyond[C1] = speed;
    this.include(beyond, ball[3] / speed, speed * speed, this.distance);
  }

  private survey(x: number, y: number, z: number, radius: number): void {
    const { ball, slope } = this;
    const value = this.value(x, y, z);
    this.slopeOfPsi(slope);
    ball[0] = x;
    ball[1] = y;
    ball[2] = z;
    ball[3] = radius;
    ball.set(slope, 4);
    this.low = this.high = value;
    this.first = this.last = this.curve.t;
    this.bend = this.drift = this.covered = 0;
    if (radius < Infinity) return this.curve.feet(x, y, z, radius, this);
    this.low = this.high = this.drift = NaN;
  }

  /** Notes a stretch of feet, counted in segments from that of the centre's own foot. */
  private cover(segment: number, low: number, high: number): void {
    const count = this.records.length;
    let ahead = segment - this.curve.segment;
    if (this.closed) ahead -= count * Math.round(ahead / count);
    this.first = Math.min(this.first, ahead + low);
    this.last = Math.max(this.last, ahead + high);
    this.covered += high - low;
  }

  /** Widens the bounds for feet within `reach` of the parameter last evaluated, by the mean value theorem in p and in t. */
  private include(record: Float64Array, reach: number, firmness: number, distance: number): void {
    const { ball, slope } = this;
    const radius = ball[3];
    const furthest = this.distance + radius + record[C1] * reach;
    const second = furthest * record[W2] + 2 * record[C1] * record[W1] + record[C2] * record[W0] + record[S2];
    const rateChange = record[W1] * radius + second * reach;
    const rate = Math.abs(this.rate);
    const change = record[W0] * radius + (rate + rateChange) * reach;
    this.low = Math.min(this.low, this.psi - change + (this.round ? Math.max(distance - radius, 0) : 0));
    this.high = Math.max(this.high, this.psi + change + (this.round ? distance + radius : 0));
    if (!(firmness > 0) || (this.round && distance <= radius)) {
      this.drift = Infinity;
      return;
    }
    // The distance bends by its inverse around the curve, and by at most ‖c″‖/m along it.
    if (this.round) this.bend = Math.max(this.bend, 1 / (distance - radius), record[C2] / firmness);
    const firming = record[C2] * radius + (3 * record[C1] * record[C2] + furthest * record[C3]) * reach;
    const swerve = (record[C2] * reach + (record[C1] * firming) / firmness) / firmness;
    this.slopeOfPsi(slope);
    const jump = length(slope[0] - ball[4], slope[1] - ball[5], slope[2] - ball[6]);
    this.drift = Math.max(this.drift, jump + record[W1] * reach + (rateChange * record[C1]) / firmness + rate * swerve);
  }

  /** The parameter of the foot on the straight run past an end, where `jet` was evaluated. Never quite the end itself. */
  private pastEnd(side: number): number {
    const { jet } = this;
    const step =
      (jet[0] * jet[3] + jet[1] * jet[4] + jet[2] * jet[5]) / (jet[3] * jet[3] + jet[4] * jet[4] + jet[5] * jet[5]);
    return side === 0 ? Math.min(step, -Number.EPSILON) : 1 + Math.max(step, Number.EPSILON);
  }

  private evaluate(x: number, y: number, z: number, segment: number, t: number): void {
    const { jet } = this.curve.equations[segment].evaluate(x, y, z, t);
    const { rider } = this;
    const record = this.records[segment];
    const u = t < 0 ? 0 : t > 1 ? 1 : t;
    for (let channel = 0; channel < 4; channel++) {
      let value = 0;
      let first = 0;
      let second = 0;
      for (let at = record.length - 4 + channel; at >= POWERS; at -= 4) {
        second = second * u + first;
        first = first * u + value;
        value = value * u + record[at];
      }
      if (u !== t && channel < 3) first = 0;
      rider[channel] = value + (t - u) * first;
      rider[4 + channel] = first;
      rider[8 + channel] = u === t ? 2 * second : 0;
    }
    this.distance = length(jet[0], jet[1], jet[2]);
    this.psi = -rider[3];
    this.rate = -rider[7];
    this.firmness = 0;
    for (let i = 0; i < 3; i++) {
      this.psi += jet[i] * rider[i];
      this.rate += jet[i] * rider[4 + i] - jet[3 + i] * rider[i];
      this.firmness += jet[3 + i] * jet[3 + i] - jet[i] * jet[6 + i];
    }
  }

  private slopeOfPsi(out: Float64Array): void {
    const factor = this.firmness > 0 ? this.rate / this.firmness : 0;
    for (let i = 0; i < 3; i++) out[i] = this.rider[i] + factor * this.jet[3 + i];
  }
}
