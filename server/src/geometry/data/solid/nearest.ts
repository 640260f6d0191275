import { type BoxTree, setBall } from "../../../numerics/boxTree";
import type { Facets } from "./facets";
import { facetTree } from "./facetTree";

/** Finds the nearest point on some of the facets. The result stands in its fields until the next search. */
export class NearestFacet {
  /** The point asked about, with room for a radius. */
  readonly point = new Float64Array(4);
  /** The squared distance. */
  best = 0;
  facet = 0;
  /** Bit k is set where corner k has a share in the nearest point: so, a vertex, an edge or the whole facet. */
  shares = 0;
  /** The shares of its second and third corners. */
  s = 0;
  t = 0;
  /** From the nearest point to `point`. */
  readonly offset = new Float64Array(3);
  readonly tree: BoxTree;
  /** The facet of each of the tree's items. */
  readonly facetOf: Int32Array;
  private item = 0;
  private readonly trial = new Float64Array(3);
  private trialShares = 0;
  private trialS = 0;
  private trialT = 0;
  private readonly isWithin = (item: number): boolean => this.measure(this.facetOf[item]) <= this.point[3] ** 2;

  constructor(
    private readonly facets: Facets,
    readonly members: Int32Array,
    indexed = facetTree(facets, members),
  ) {
    ({ tree: this.tree, facetOf: this.facetOf } = indexed);
  }

  find(x: number, y: number, z: number): void {
    setBall(this.point, x, y, z, 0);
    // The last answer is usually near, and then rules out most of the tree.
    this.best = NaN;
    this.offer(this.item);
    if (this.best < Infinity) this.tree.nearest(this);
  }

  /** Whether a facet meets a ball. */
  meets(x: number, y: number, z: number, radius: number): boolean {
    return this.tree.some(setBall(this.point, x, y, z, radius), this.isWithin);
  }

  offer(item: number): void {
    const facet = this.facetOf[item];
    if (facet === this.facet && this.best >= 0) return;
    const squared = this.measure(facet);
    if (squared >= this.best) return;
    this.best = squared;
    this.item = item;
    this.facet = facet;
    this.s = this.trialS;
    this.t = this.trialT;
    this.shares = this.trialShares;
    for (let axis = 0; axis < 3; axis++) this.offset[axis] = this.trial[axis];
  }

  /** The squared distance from `point` to a facet, by the Voronoi regions of its corners and edges. */
  measure(facet: number): number {
    const { points, corners, dimension } = this.facets;
    const { point, trial } = this;
    const a = 3 * corners[dimension * facet];
    const b = 3 * corners[dimension * facet + 1];
    const c = dimension === 3 ? 3 * corners[3 * facet + 2] : a;
    const ux = points[b] - points[a];
    const uy = points[b + 1] - points[a + 1];
    const uz = points[b + 2] - points[a + 2];
    const vx = points[c] - points[a];
    const vy = points[c + 1] - points[a + 1];
    const vz = points[c + 2] - points[a + 2];
    const px = point[0] - points[a];
    const py = point[1] - points[a + 1];
    const pz = point[2] - points[a + 2];
    const uu = ux * ux + uy * uy + uz * uz;
    const uv = ux * vx + uy * vy + uz * vz;
    const vv = vx * vx + vy * vy + vz * vz;
    const up = ux * px + uy * py + uz * pz;
    const vp = vx * px + vy * py + vz * pz;
    // The nearest point is a + s·u + t·v.
    let s = vv * up - uv * vp;
    let t = uu * vp - uv * up;
    const det = uu * vv - uv * uv;
    if (dimension === 2 || (t <= 0 && up > 0 && up < uu)) {
      s = Math.min(1, Math.max(0, up / uu));
      t = 0;
      this.trialShares = s === 0 ? 1 : s === 1 ? 2 : 3;
    } else if (s > 0 && t > 0 && s + t < det) {
      s /= det;
      t /= det;
      this.trialShares = 7;
    } else if (s <= 0 && vp > 0 && vp < vv) {
      s = 0;
      t = vp / vv;
      this.trialShares = 5;
    } else if (up <= 0 && vp <= 0) {
      s = t = 0;
      this.trialShares = 1;
    } else {
      t = Math.min(1, Math.max(0, (vp - up + uu - uv) / (uu - 2 * uv + vv)));
      s = 1 - t;
      this.trialShares = t === 0 ? 2 : t === 1 ? 4 : 6;
    }
    this.trialS = s;
    this.trialT = t;
    const x = (trial[0] = px - s * ux - t * vx);
    const y = (trial[1] = py - s * uy - t * vy);
    const z = (trial[2] = pz - s * uz - t * vz);
    return x * x + y * y + z * z;
  }
}
