import type { Vector } from "../../numerics/box";
import { norm, ZERO } from "../../numerics/vectors";
import type { SmoothLevelSet } from "../shape";

/** normal·(p − point) + offset. The normal may have any length. */
export class Plane implements SmoothLevelSet {
  readonly hasEvenSlope = true;
  readonly slope: number;
  private readonly data: Float64Array;

  constructor(
    readonly point: Vector,
    readonly normal: Vector,
    readonly offset = 0,
  ) {
    this.slope = norm(normal);
    this.data = Float64Array.of(...point, ...normal, offset);
  }

  static constant(value: number): Plane {
    return new Plane(ZERO, ZERO, value);
  }

  value(x: number, y: number, z: number): number {
    const d = this.data;
    return d[3] * (x - d[0]) + d[4] * (y - d[1]) + d[5] * (z - d[2]) + d[6];
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    out[0] = this.data[3];
    out[1] = this.data[4];
    out[2] = this.data[5];
    return this.value(x, y, z);
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    for (let i = 3; i < 12; i++) out[i] = 0;
    return this.gradient(x, y, z, out);
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const value = this.value(x, y, z);
    out[0] = value - this.slope * radius;
    out[1] = value + this.slope * radius;
  }

  isNear(points: Float64Array, tolerance: number): boolean {
    for (let at = 0; at < points.length; at += 3)
      if (!(Math.abs(this.value(points[at], points[at + 1], points[at + 2])) < this.slope * tolerance)) return false;
    return true;
  }

  slopeSpread(): number {
    return 0;
  }
}
