import { type Curve, type FootVisitor, SMOOTH } from "../curves/curve";
import { Distance, length, swing, writeRoundHessian } from "./distance";

/** From this many sizes away, rounding makes all segments equally near, and the one picked may face away. */
const FAR = 1e6;
/** Below this length, the sum of the tangents at a corner has no reliable direction: the corner is a cusp. */
const CUSP = 1e-3;

/** The signed distance to a curve in the plane that has the inside on its left. It may have corners, and need not be closed. */
export class PlaneCurveDistance extends Distance implements FootVisitor {
  /** Of the level curve through the last point. */
  private curvature = 0;
  private readonly slope = new Float64Array(3);
  /** While a spread is sought: the ball, the gradient at its centre, and the spread so far. */
  private readonly query = new Float64Array(6);
  /** For each terminal that is a cusp: 1 if it points outward, −1 if inward. */
  private readonly cusps: Int8Array;

  constructor(private readonly curve: Curve) {
    super();
    const { terminals, segments } = curve;
    this.cusps = Int8Array.from(terminals, ({ tangent, neighbour }, at) => {
      if (!neighbour || length(tangent[0] + neighbour[0], tangent[1] + neighbour[1], 0) > CUSP) return 0;
      // The two branches part as their curvatures say. Where both turn right, the inside lies between them.
      const other = segments.at(((at >> 1) + 2 * (at & 1) - 1) % segments.length)!;
      return segments[at >> 1].curvature(at & 1) + other.curvature(1 - (at & 1)) < 0 ? 1 : -1;
    });
  }

  value(x: number, y: number): number {
    return this.gradient(x, y, 0, this.slope);
  }

  gradient(x: number, y: number, _z: number, out: Float64Array): number {
    const { curve } = this;
    const { jet } = curve.locate(x, y, 0);
    const { t, distance } = curve;
    out[2] = 0;
    const at = 2 * curve.segment + t;
    const isFar = distance > FAR * curve.size;
    if (isFar || ((t === 0 || t === 1) && curve.terminals[at].kink > SMOOTH && distance > 0)) {
      const value = isFar ? distance : this.sideOf(at, jet[0], jet[1]) * distance;
      out[0] = jet[0] / value;
      out[1] = jet[1] / value;
      this.curvature = 1 / value;
      return value;
    }
    const speed = length(jet[3], jet[4], 0);
    out[0] = jet[4] / speed;
    out[1] = -jet[3] / speed;
    const value = jet[0] * out[0] + jet[1] * out[1];
    const own = (jet[3] * jet[7] - jet[4] * jet[6]) / (speed * speed * speed);
    this.curvature = 1 + own * value > 1e-12 ? own / (1 + own * value) : 0;
    return value;
  }

  hessian(x: number, y: number, _z: number, out: Float64Array): number {
    const value = this.gradient(x, y, 0, out);
    writeRoundHessian(this.curvature, 1, 1, 0, out);
    return value;
  }

  /** The gradient is the normal at the foot, so this is how far the normals of all possible feet differ. */
  slopeSpread(x: number, y: number, _z: number, radius: number): number {
    const { query, slope } = this;
    this.gradient(x, y, 0, slope);
    query[0] = x;
    query[1] = y;
    query[2] = radius;
    query[3] = slope[0];
    query[4] = slope[1];
    query[5] = 0;
    this.curve.feet(x, y, 0, radius, this);
    return Math.min(query[5], 2);
  }

  stretch(segment: number, t: number, low: number, high: number): void {
    const { query, curve } = this;
    const { jet } = curve.equations[segment].evaluate(query[0], query[1], 0, t);
    const speed = length(jet[3], jet[4], 0);
    const turn = curve.segments[segment].bounds.turnRate * Math.max(t - low, high - t);
    const jump = length(jet[4] / speed - query[3], -jet[3] / speed - query[4], 0);
    query[5] = Math.max(query[5], jump + turn + (low === 0 || high === 1 ? SMOOTH : 0));
  }

  terminal(segment: number, side: number): void {
    const { query } = this;
    const { point } = this.curve.terminals[2 * segment + side];
    const dx = query[0] - point[0];
    const dy = query[1] - point[1];
    const distance = length(dx, dy, 0);
    const value = this.sideOf(2 * segment + side, dx, dy) * distance;
    const jump = distance > 0 ? length(dx / value - query[3], dy / value - query[4], 0) : 2;
    query[5] = Math.max(query[5], jump + swing(query[2], distance));
  }

  /** The sign at an offset from a terminal that is the nearest point: its side of the mean tangent. */
  private sideOf(at: number, dx: number, dy: number): number {
    if (this.cusps[at] !== 0) return this.cusps[at];
    const { tangent, neighbour = tangent } = this.curve.terminals[at];
    return dx * (tangent[1] + neighbour[1]) - dy * (tangent[0] + neighbour[0]) < 0 ? -1 : 1;
  }
}
