import { setBall } from "../../../numerics/boxTree";
import type { SmoothLevelSet } from "../../shape";
import { clearLimits, farthestSlope, type ItemLimits, LIMITS, mergeLimits, TreeLimits, UPPER } from "../limits";
import { distanceBetween, dot, normalise } from "./facets";
import type { NearestFacet } from "./nearest";
import { SlabProof } from "./slab";
import type { Surface } from "./surface";

/** For the shares of a nearest point: its corner if it is a vertex, the opposite corner if it is on an edge. */
export const CORNER_OF_SHARES = [-1, 0, 1, 2, 2, 1, 0, -1];
export const isVertex = (shares: number): boolean => (shares & (shares - 1)) === 0;

/** The signed distance to a closed surface. */
export class SurfaceDistance implements SmoothLevelSet {
  /** The gradient at the last point. */
  readonly slope = new Float64Array(3);
  /** Whether, around the last point, the value is that of a plane. */
  protected planar = true;
  protected readonly ball = new Float64Array(4);
  private readonly limits = new Float64Array(LIMITS);
  private readonly own = new Float64Array(LIMITS);
  private readonly normalLimits: ItemLimits = {
    whole: (item, out, at) => {
      const normal = 3 * this.nearest.facetOf[item];
      for (let a = 0; a < 3; a++) this.own[1 + a] = this.own[UPPER + 1 + a] = this.surface.normals[normal + a];
      mergeLimits(out, at, this.own, 0);
    },
    part: (item, out) => {
      const within = this.nearest.measure(this.nearest.facetOf[item]) <= this.ball[3] ** 2;
      if (within) this.normalLimits.whole(item, out, 0);
    },
  };

  private treeLimits?: TreeLimits;
  private slabs?: SlabProof;

  constructor(
    readonly surface: Surface,
    readonly nearest: NearestFacet,
  ) {}

  value(x: number, y: number, z: number): number {
    this.nearest.find(x, y, z);
    return this.signedDistance();
  }

  protected signedDistance(): number {
    const { surface, slope } = this;
    const { facet, shares, offset, best } = this.nearest;
    this.planar = shares === (1 << surface.dimension) - 1;
    if (this.planar) return this.heightOver(surface.normals, facet);
    const slot = surface.dimension * facet + CORNER_OF_SHARES[shares];
    const height = isVertex(shares)
      ? this.heightOver(surface.vertexNormals, surface.corners[slot])
      : this.heightOver(surface.hingeNormals, surface.hinges.ofSlot[slot]);
    const distance = height < 0 ? -Math.sqrt(best) : Math.sqrt(best);
    // On the surface itself the offset is rounding, and has no direction.
    const size = surface.dimension === 2 ? surface.sizes[facet] ** 2 : surface.sizes[facet];
    this.planar = best < 1e-16 * size;
    for (let axis = 0; axis < 3 && !this.planar; axis++) slope[axis] = offset[axis] / distance;
    return distance;
  }

  /** Takes a normal as the slope, and returns the offset's part along it. */
  protected heightOver(normals: Float64Array, index: number): number {
    for (let axis = 0; axis < 3; axis++) this.slope[axis] = normals[3 * index + axis];
    return dot(this.slope, 0, this.nearest.offset, 0);
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    const value = this.value(x, y, z);
    for (let axis = 0; axis < 3; axis++) out[axis] = this.slope[axis];
    return value;
  }

  /** Near a vertex or an edge it is (I − n·nᵀ − e·eᵀ) / σ, with e along the edge. In 2D a vertex is an edge along z. */
  hessian(x: number, y: number, z: number, out: Float64Array): number {
    const value = this.gradient(x, y, z, out);
    out.fill(0, 3, 12);
    if (this.planar) return value;
    const { dimension, points, hinges } = this.surface;
    const { facet, shares } = this.nearest;
    const slot = dimension * facet + CORNER_OF_SHARES[shares];
    const from = hinges.from(slot);
    const to = hinges.to(slot);
    const scale = isVertex(shares) ? 0 : distanceBetween(points, from, to) ** -2;
    for (let i = 0; i < dimension; i++) {
      for (let j = 0; j < dimension; j++) {
        const along = (points[3 * to + i] - points[3 * from + i]) * (points[3 * to + j] - points[3 * from + j]);
        out[3 + 3 * i + j] = (Number(i === j) - out[i] * out[j] - scale * along) / value;
      }
    }
    return value;
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const value = this.value(x, y, z);
    out[0] = value - radius;
    out[1] = value + radius;
  }

  isNear(points: Float64Array, tolerance: number): boolean {
    this.slabs ??= new SlabProof(this.surface, this.nearest, (slot) => this.isRim(slot));
    return this.slabs.holds(points, tolerance);
  }

  /** Whether the facets end at a slot's hinge, or branch there. */
  protected isRim(slot: number): boolean {
    return this.surface.hinges.twin[slot] < 0;
  }

  /** The ball that holds the nearest point of every point within `radius` of the last one. */
  protected ballOfNearest(radius: number): Float64Array {
    const { point, best } = this.nearest;
    return setBall(this.ball, point[0], point[1], point[2], (Math.sqrt(best) + 2 * radius) * (1 + 1e-9));
  }

  /** Every slope is a blend of the normals at its nearest point, and stays in their cap if that is under 90°. */
  slopeSpread(x: number, y: number, z: number, radius: number): number {
    this.value(x, y, z);
    normalise(this.slope, 0);
    clearLimits(this.limits);
    this.treeLimits ??= new TreeLimits(this.nearest.tree, this.normalLimits);
    this.treeLimits.enclose(this.ballOfNearest(radius), 2 * radius, this.limits);
    const spread = farthestSlope(this.limits, this.slope);
    return spread < Math.SQRT2 ? spread : Infinity;
  }
}
