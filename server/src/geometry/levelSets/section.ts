import type { Frame } from "../frame";
import type { SmoothLevelSet } from "../shape";
import { place } from "./mapped";
import { Plane } from "./plane";
import { expand } from "./taylor";

/** A 3D level set in the plane z = 0. Its bounds over a ball hold over the disc. */
class Section implements SmoothLevelSet {
  constructor(private readonly inner: SmoothLevelSet) {}

  value(x: number, y: number): number {
    return this.inner.value(x, y, 0);
  }

  gradient(x: number, y: number, _z: number, out: Float64Array): number {
    const value = this.inner.gradient(x, y, 0, out);
    out[2] = 0;
    return value;
  }

  hessian(x: number, y: number, _z: number, out: Float64Array): number {
    return flatten(this.inner.hessian(x, y, 0, out), out);
  }

  expand(x: number, y: number, _z: number, radius: number, out: Float64Array): number {
    return flatten(expand(this.inner, x, y, 0, radius, out), out);
  }

  range(x: number, y: number, _z: number, radius: number, out: Float64Array): void {
    this.inner.range(x, y, 0, radius, out);
  }

  slopeSpread(x: number, y: number, _z: number, radius: number): number {
    return this.inner.slopeSpread(x, y, 0, radius);
  }

  isNear(points: Float64Array, tolerance: number): boolean {
    return this.inner.isNear?.(points, tolerance) ?? false;
  }
}

/** Clears the derivatives along z, and hands `value` through. */
function flatten(value: number, jet: Float64Array): number {
  jet[2] = jet[5] = jet[8] = jet[9] = jet[10] = jet[11] = 0;
  return value;
}

/** The 2D level set in the plane that a frame carries to z = 0. */
export function sectionOf(surface: SmoothLevelSet, frame: Frame): SmoothLevelSet {
  const placed = place(surface, frame);
  if (!(placed instanceof Plane)) return new Section(placed);
  const [[x, y], [nx, ny]] = [placed.point, placed.normal];
  return new Plane([x, y, 0], [nx, ny, 0], placed.value(x, y, 0));
}
