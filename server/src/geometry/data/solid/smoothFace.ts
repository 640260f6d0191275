import type { SmoothLevelSet } from "../../shape";
import type { Arches } from "./arching";
import type { SurfaceDistance } from "./surfaceDistance";

/** An interpolated normal that has a lower cosine with the facet's own comes from a sharp edge, and misleads projection. */
const KINK = 0.8;

/**
 * The smooth face over a piece's facets: the distance to them, less the height of their arch. Its gradient is the
 * interpolated normal, which has no jumps, and is the true one to within a share of the turn between facets. So it
 * guides the mesher, and no proof rests on it.
 */
export class SmoothFace implements SmoothLevelSet {
  constructor(
    private readonly faceted: SurfaceDistance,
    private readonly arches: Arches,
    /** That of the highest arch. */
    private readonly height: number,
  ) {}

  value(x: number, y: number, z: number): number {
    const { faceted } = this;
    const distance = faceted.value(x, y, z);
    const { facet, s, t } = faceted.nearest;
    const { rises } = this.arches;
    const { dimension } = faceted.surface;
    const r = 1 - s - t;
    const at = dimension * facet;
    return distance - 4 * (r * s * rises[at] + (dimension === 3 ? t * (s * rises[at + 1] + r * rises[at + 2]) : 0));
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    const value = this.value(x, y, z);
    const { facet, s, t } = this.faceted.nearest;
    const { normals } = this.arches;
    const { dimension } = this.faceted.surface;
    let squared = 0;
    for (let a = 0, at = 3 * dimension * facet; a < 3; a++, at++) {
      out[a] = (1 - s - t) * normals[at] + s * normals[at + 3] + (dimension === 3 ? t * normals[at + 6] : 0);
      squared += out[a] * out[a];
    }
    const { slope } = this.faceted;
    const isKink = out[0] * slope[0] + out[1] * slope[1] + out[2] * slope[2] < KINK * Math.sqrt(squared);
    for (let a = 0; a < 3; a++) out[a] = isKink ? slope[a] : out[a] / Math.sqrt(squared);
    return value;
  }

  /** It has no Hessian to offer, so Newton's method on it is Gauss and Newton's. */
  hessian(x: number, y: number, z: number, out: Float64Array): number {
    out.fill(0, 3, 12);
    return this.gradient(x, y, z, out);
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    this.faceted.range(x, y, z, radius, out);
    out[0] -= (4 / 3) * this.height;
    out[1] += (4 / 3) * this.height;
  }

  slopeSpread(x: number, y: number, z: number, radius: number): number {
    return this.faceted.slopeSpread(x, y, z, radius);
  }
}
