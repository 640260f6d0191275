import type { Dimension } from "../../fem/cells";
import type { Box } from "../../numerics/box";
import { convexSpread, Distance, length, writeRoundHessian } from "./distance";

/** The signed distance to a rectangle or a box `core`, less `round`. */
export class BoxDistance extends Distance {
  private readonly sides: Float64Array;
  /** For each axis, how far the last point lies beyond the nearer side, then that side's direction. */
  private readonly gaps = new Float64Array(6);

  constructor(
    { min, max }: Box,
    private readonly round: number,
    dimension: Dimension,
  ) {
    super();
    const [bottom, top] = dimension === 3 ? [min[2], max[2]] : [-Infinity, Infinity];
    this.sides = Float64Array.of(min[0], min[1], bottom, max[0], max[1], top);
  }

  value(x: number, y: number, z: number): number {
    const s = this.sides;
    const gx = Math.max(s[0] - x, x - s[3]);
    const gy = Math.max(s[1] - y, y - s[4]);
    const gz = Math.max(s[2] - z, z - s[5]);
    const largest = Math.max(gx, gy, gz);
    return (largest > 0 ? length(Math.max(gx, 0), Math.max(gy, 0), Math.max(gz, 0)) : largest) - this.round;
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    const gaps = this.gaps;
    const face = this.measure(x, y, z);
    const outside = this.outside();
    for (let i = 0; i < 3; i++) {
      if (outside > 0) out[i] = gaps[i] > 0 ? (gaps[3 + i] * gaps[i]) / outside : 0;
      else out[i] = i === face ? gaps[3 + i] : 0;
    }
    return (outside > 0 ? outside : gaps[face]) - this.round;
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    const value = this.gradient(x, y, z, out);
    const wx = Number(this.gaps[0] > 0);
    const wy = Number(this.gaps[1] > 0);
    const wz = Number(this.gaps[2] > 0);
    writeRoundHessian(wx + wy + wz > 1 ? 1 / this.outside() : 0, wx, wy, wz, out);
    return value;
  }

  slopeSpread(x: number, y: number, z: number, radius: number): number {
    const face = this.measure(x, y, z);
    const { gaps, sides } = this;
    const second = Math.max(gaps[(face + 1) % 3], gaps[(face + 2) % 3]);
    if (second > 0) return convexSpread(radius, this.outside());
    const depth = gaps[face] + Math.min(-second, (sides[3 + face] - sides[face]) / 2);
    return second < -radius && depth > Math.SQRT2 * radius ? 0 : convexSpread(radius, depth);
  }

  /** Fills `gaps`, and returns the axis of the largest. */
  private measure(x: number, y: number, z: number): number {
    const { gaps, sides } = this;
    let face = 0;
    for (let i = 0; i < 3; i++) {
      const coordinate = i === 0 ? x : i === 1 ? y : z;
      const below = sides[i] - coordinate;
      const above = coordinate - sides[3 + i];
      gaps[i] = Math.max(below, above);
      gaps[3 + i] = below > above ? -1 : 1;
      if (gaps[i] > gaps[face]) face = i;
    }
    return face;
  }

  private outside(): number {
    return length(Math.max(this.gaps[0], 0), Math.max(this.gaps[1], 0), Math.max(this.gaps[2], 0));
  }
}
