import type { SmoothLevelSet } from "../shape";
import { Plane } from "./plane";
import { expand } from "./taylor";

/** A 2D level set, the same at every z. */
export function prism(profile: SmoothLevelSet): SmoothLevelSet {
  return profile instanceof Plane ? profile : new Prism(profile);
}

class Prism implements SmoothLevelSet {
  readonly isDefined: SmoothLevelSet["isDefined"];

  constructor(private readonly profile: SmoothLevelSet) {
    this.isDefined = profile.isDefined && ((x, y) => profile.isDefined!(x, y, 0));
  }

  value(x: number, y: number): number {
    return this.profile.value(x, y, 0);
  }

  gradient(x: number, y: number, _z: number, out: Float64Array): number {
    return this.profile.gradient(x, y, 0, out);
  }

  hessian(x: number, y: number, _z: number, out: Float64Array): number {
    return this.profile.hessian(x, y, 0, out);
  }

  range(x: number, y: number, _z: number, radius: number, out: Float64Array): void {
    this.profile.range(x, y, 0, radius, out);
  }

  slopeSpread(x: number, y: number, _z: number, radius: number): number {
    return this.profile.slopeSpread(x, y, 0, radius);
  }

  expand(x: number, y: number, _z: number, radius: number, out: Float64Array): number {
    return expand(this.profile, x, y, 0, radius, out);
  }
}
