import type { Dimension } from "../../fem/cells";
import type { Vector } from "../../numerics/box";
import { Distance, length, swing, writeRoundHessian } from "./distance";
import { expandCentredQuadric } from "./taylor";

/** A circle or a sphere. */
export class Ball extends Distance {
  private readonly data: Float64Array;

  constructor(
    readonly center: Vector,
    readonly radius: number,
    readonly dimension: Dimension,
  ) {
    super();
    this.data = Float64Array.of(...center, radius);
  }

  value(x: number, y: number, z: number): number {
    const d = this.data;
    return length(x - d[0], y - d[1], z - d[2]) - d[3];
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    return this.direction(x, y, z, out) - this.data[3];
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    const distance = this.direction(x, y, z, out);
    writeRoundHessian(distance > 0 ? 1 / distance : 0, 1, 1, this.dimension - 2, out);
    return distance - this.data[3];
  }

  override range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const value = this.value(x, y, z);
    out[0] = Math.max(value - radius, -this.radius);
    out[1] = value + radius;
  }

  slopeSpread(x: number, y: number, z: number, radius: number): number {
    const distance = length(x - this.data[0], y - this.data[1], z - this.data[2]);
    return radius < distance ? swing(radius, distance) : Infinity;
  }

  expand(x: number, y: number, z: number, _radius: number, out: Float64Array): number {
    const d = this.data;
    return expandCentredQuadric([x - d[0], y - d[1], z - d[2]], [1, 1, this.dimension - 2], (d[3] * d[3]) / 2, out);
  }

  /** Writes the unit vector from the centre (any at the centre itself), and returns the distance. */
  private direction(x: number, y: number, z: number, out: Float64Array): number {
    const dx = x - this.data[0];
    const dy = y - this.data[1];
    const dz = z - this.data[2];
    const distance = length(dx, dy, dz);
    const inverse = distance > 0 ? 1 / distance : 0;
    out[0] = distance > 0 ? dx * inverse : 1;
    out[1] = dy * inverse;
    out[2] = dz * inverse;
    return distance;
  }
}
