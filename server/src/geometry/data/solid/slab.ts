/**
 * Proves that some points' convex hull is near a piece of surface. The hull lies in a slab over a triangle. If the
 * facets over that triangle cover it, and stay near enough to the slab, each point of the hull has one over or under it.
 */
import { setBall } from "../../../numerics/boxTree";
import type { NearestFacet } from "./nearest";
import type { Surface } from "./surface";

/** A point in the slab's frame has its three barycentric coordinates, and then its height. */
const STRIDE = 4;
/** A triangle that three lines have clipped has six corners at most. */
const ROOM = 8 * STRIDE;

export class SlabProof {
  private readonly origin = new Float64Array(3);
  /** By rows: the gradients of the second and third barycentric coordinates, and the unit normal. */
  private readonly frame = new Float64Array(9);
  private readonly least = new Float64Array(STRIDE);
  private readonly ball = new Float64Array(4);
  private polygon = new Float64Array(ROOM);
  private spare = new Float64Array(ROOM);
  /** The heights between which a facet is near every point of the slab. */
  private floor = 0;
  private ceiling = 0;
  /** Twice the signed area that the facets cover, in barycentric coordinates. */
  private covered = 0;
  private readonly seen = new Set<number>();

  constructor(
    private readonly surface: Surface,
    private readonly nearest: NearestFacet,
    private readonly isRim: (slot: number) => boolean,
  ) {}

  holds(points: Float64Array, tolerance: number): boolean {
    const { least, polygon } = this;
    const width = this.surface.dimension === 3 ? this.span(points) : 0;
    if (!(width > 0)) return false;
    let top = 0;
    least.fill(0);
    for (let at = 0; at < points.length; at += 3) {
      this.locate(points, at, polygon, 0);
      for (let k = 0; k < STRIDE; k++) least[k] = Math.min(least[k], polygon[k]);
      top = Math.max(top, polygon[3]);
    }
    [this.floor, this.ceiling] = [top - tolerance, least[3] + tolerance];
    if (!(this.floor < this.ceiling)) return false;
    // The triangle that holds the hull is the spanning one with each side pushed out, and so a larger copy of it.
    const scale = 1 - least[0] - least[1] - least[2];
    const radius = Math.hypot(this.ball[3] + 2 * (scale - 1) * width, tolerance);
    setBall(this.ball, this.ball[0], this.ball[1], this.ball[2], radius);
    this.covered = 0;
    this.seen.clear();
    // With no rim and no way out at the top or the bottom, the facets cover the triangle a whole number of times.
    return !this.nearest.tree.some(this.ball, this.escapes) && Math.abs(this.covered) > (scale * scale) / 2;
  }

  /** Takes the frame and the ball of a large triangle among the points. Returns its longest side, or 0 if it has no area. */
  private span(points: Float64Array): number {
    const { origin, frame, ball } = this;
    for (let a = 0; a < 3; a++) origin[a] = points[a];
    let [ux, uy, uz, vx, vy, vz, uu, area] = [0, 0, 0, 0, 0, 0, 0, 0];
    for (let pass = 0; pass < 2; pass++) {
      for (let at = 3; at < points.length; at += 3) {
        const x = points[at] - origin[0];
        const y = points[at + 1] - origin[1];
        const z = points[at + 2] - origin[2];
        const squared = x * x + y * y + z * z;
        const spanned = uu * squared - (ux * x + uy * y + uz * z) ** 2;
        if (pass === 0 && squared > uu) [ux, uy, uz, uu] = [x, y, z, squared];
        else if (pass === 1 && spanned > area) [vx, vy, vz, area] = [x, y, z, spanned];
      }
    }
    if (!(area > 1e-8 * uu * uu)) return 0;
    const uv = ux * vx + uy * vy + uz * vz;
    const vv = vx * vx + vy * vy + vz * vz;
    frame[0] = (vv * ux - uv * vx) / area;
    frame[1] = (vv * uy - uv * vy) / area;
    frame[2] = (vv * uz - uv * vz) / area;
    frame[3] = (uu * vx - uv * ux) / area;
    frame[4] = (uu * vy - uv * uy) / area;
    frame[5] = (uu * vz - uv * uz) / area;
    frame[6] = (uy * vz - uz * vy) / Math.sqrt(area);
    frame[7] = (uz * vx - ux * vz) / Math.sqrt(area);
    frame[8] = (ux * vy - uy * vx) / Math.sqrt(area);
    const farthest = Math.max(uu + 2 * uv + vv, 4 * uu - 4 * uv + vv, uu - 4 * uv + 4 * vv);
    const radius = Math.sqrt(farthest) / 3;
    setBall(ball, origin[0] + (ux + vx) / 3, origin[1] + (uy + vy) / 3, origin[2] + (uz + vz) / 3, radius);
    return Math.sqrt(Math.max(uu, uu - 2 * uv + vv));
  }

  private locate(points: Float64Array, at: number, out: Float64Array, to: number): void {
    const { origin, frame } = this;
    const x = points[at] - origin[0];
    const y = points[at + 1] - origin[1];
    const z = points[at + 2] - origin[2];
    for (let k = 0; k < 3; k++) out[to + 1 + k] = frame[3 * k] * x + frame[3 * k + 1] * y + frame[3 * k + 2] * z;
    out[to] = 1 - out[to + 1] - out[to + 2];
  }

  /** Whether a facet breaks the proof. Otherwise its share is added to what is covered. */
  private readonly escapes = (item: number): boolean => {
    const { surface, least, nearest } = this;
    const facet = nearest.facetOf[item];
    if (nearest.facetOf.length > nearest.members.length) {
      if (this.seen.has(facet)) return false;
      this.seen.add(facet);
    }
    let [beyondAll, rim] = [7, false];
    const beyond = [0, 0, 0];
    for (let c = 0; c < 3; c++) {
      this.locate(surface.points, 3 * surface.corners[3 * facet + c], this.polygon, STRIDE * c);
      for (let k = 0; k < 3; k++) if (this.polygon[STRIDE * c + k] < least[k]) beyond[c] |= 1 << k;
      beyondAll &= beyond[c];
    }
    if (beyondAll !== 0) return false;
    for (let c = 0; c < 3; c++) rim ||= (beyond[(c + 1) % 3] & beyond[(c + 2) % 3]) === 0 && this.isRim(3 * facet + c);
    let end = 3 * STRIDE;
    for (let k = 0; k < 3; k++) end = this.clip(k, end);
    const { polygon } = this;
    let [low, high, area] = [Infinity, -Infinity, 0];
    for (let at = 0, last = end - STRIDE; at < end; last = at, at += STRIDE) {
      low = Math.min(low, polygon[at + 3]);
      high = Math.max(high, polygon[at + 3]);
      area += polygon[last + 1] * polygon[at + 2] - polygon[last + 2] * polygon[at + 1];
    }
    if (high < this.floor || low > this.ceiling) return false;
    this.covered += area;
    return rim || low < this.floor || high > this.ceiling;
  };

  /** A step of Sutherland and Hodgman's clipping, at side k. Returns the new end of the polygon. */
  private clip(k: number, end: number): number {
    const { polygon: from, spare: to, least } = this;
    let size = 0;
    for (let at = 0, last = end - STRIDE; at < end; last = at, at += STRIDE) {
      const before = from[last + k] - least[k];
      const here = from[at + k] - least[k];
      if (before < 0 !== here < 0) {
        const share = before / (before - here);
        for (let i = 0; i < STRIDE; i++) to[size++] = from[last + i] + share * (from[at + i] - from[last + i]);
      }
      if (here >= 0) for (let i = 0; i < STRIDE; i++) to[size++] = from[at + i];
    }
    this.polygon = to;
    this.spare = from;
    return size;
  }
}
