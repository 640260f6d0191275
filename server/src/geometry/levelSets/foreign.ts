/** Level sets that stand for shapes from data. */
import type { Dimension } from "../../fem/cells";
import type { Box } from "../../numerics/box";
import type { LevelSet, SmoothLevelSet } from "../shape";
import { BoxDistance } from "./box";
import { length } from "./distance";

export function withSlopeSpread(inner: LevelSet, dimension: Dimension): SmoothLevelSet {
  return "slopeSpread" in inner ? (inner as SmoothLevelSet) : new Probed(inner, dimension);
}

/** Nothing is known of its creases, so its spread is an estimate: twice the largest change along the axes. */
class Probed implements SmoothLevelSet {
  private readonly middle = new Float64Array(3);
  private readonly rim = new Float64Array(3);

  constructor(
    private readonly inner: LevelSet,
    private readonly dimension: Dimension,
  ) {}

  value(x: number, y: number, z: number): number {
    return this.inner.value(x, y, z);
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    return this.inner.gradient(x, y, z, out);
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    return this.inner.hessian(x, y, z, out);
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    this.inner.range(x, y, z, radius, out);
  }

  slopeSpread(x: number, y: number, z: number, radius: number): number {
    const { inner, middle, rim } = this;
    inner.gradient(x, y, z, middle);
    let spread = 0;
    for (let side = 0; side < 2 * this.dimension; side++) {
      const axis = side >> 1;
      const step = side & 1 ? radius : -radius;
      inner.gradient(axis === 0 ? x + step : x, axis === 1 ? y + step : y, axis === 2 ? z + step : z, rim);
      spread = Math.max(spread, length(rim[0] - middle[0], rim[1] - middle[1], rim[2] - middle[2]));
    }
    return 2 * spread;
  }
}

/** For the search for bounds: its range holds for any shape within the box. */
export class Unread extends BoxDistance {
  constructor(
    box: Box,
    private readonly isDistance: boolean,
    dimension: Dimension,
  ) {
    super(box, 0, dimension);
  }

  override range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const gap = this.value(x, y, z) - radius;
    out[0] = this.isDistance ? gap : gap > 0 ? 0 : -Infinity;
    out[1] = Infinity;
  }
}
