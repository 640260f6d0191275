import { boxAround, type Vector } from "../../numerics/box";
import { BoxTree, flatBoxes } from "../../numerics/boxTree";
import { BoxWalk } from "../../numerics/boxWalk";
import { Distance, length, swing, writeRoundHessian } from "./distance";
import { withSign } from "./mapped";

/** A straight piece of boundary with the inside on its left. */
export interface Edge {
  readonly start: Vector;
  readonly end: Vector;
  readonly tangent: Vector;
  /** The tangents of its neighbours. A profile's edge has none where it ends on the axis. */
  readonly before?: Vector;
  readonly after?: Vector;
}

/** An edge's record: its start and end, its tangent, and at each end the sum of the tangents that meet there. */
const [START, END, TANGENT, START_BISECTOR, END_BISECTOR, STRIDE] = [0, 2, 4, 6, 8, 10];
/** Up to this many edges, trying all is faster than a tree. */
const FEW = 16;

/** The signed distance to a polygon. The nearest edge or corner gives the sign, so the outline need not be closed. */
export class OutlineDistance extends Distance {
  private readonly records: Float64Array;
  private readonly size: number;
  private readonly walk: BoxWalk;
  private readonly listing: BoxWalk;
  private readonly slope = new Float64Array(3);

  constructor(private readonly edges: readonly Edge[]) {
    super();
    this.records = new Float64Array(STRIDE * edges.length);
    edges.forEach(({ start, end, tangent: [tx, ty], before = [0, 0], after = [0, 0] }, i) => {
      const bisectors = [tx + before[0], ty + before[1], tx + after[0], ty + after[1]];
      this.records.set([start[0], start[1], end[0], end[1], tx, ty, ...bisectors], STRIDE * i);
    });
    const tree = new BoxTree(flatBoxes(edges.map(({ start, end }) => boxAround([...start, ...end], 3))));
    this.size = Math.hypot(tree.bounds[3] - tree.bounds[0], tree.bounds[4] - tree.bounds[1]);
    this.walk = new BoxWalk(tree);
    this.listing = new BoxWalk(tree);
  }

  value(x: number, y: number): number {
    return this.gradient(x, y, 0, this.slope);
  }

  gradient(x: number, y: number, _z: number, out: Float64Array): number {
    const at = this.nearest(x, y);
    const value = this.fromFeature(at, this.cornerOf(at, x, y), x, y, out);
    // From very far, round-off makes all edges equally near, and the one picked may face away.
    return value < -this.size ? withSign(-value, -1, out, 2) : value;
  }

  hessian(x: number, y: number, _z: number, out: Float64Array): number {
    const at = this.nearest(x, y);
    const corner = this.cornerOf(at, x, y);
    const value = this.fromFeature(at, corner, x, y, out);
    writeRoundHessian(corner >= 0 && value !== 0 ? 1 / value : 0, 1, 1, 0, out);
    return value;
  }

  /** The worst case among the edges and corners that can be the nearest somewhere in the ball. */
  slopeSpread(x: number, y: number, _z: number, radius: number): number {
    const { records: r, slope, walk } = this;
    const squaredReach = (Math.abs(this.gradient(x, y, 0, slope)) + 2 * radius) ** 2;
    const gx = slope[0];
    const gy = slope[1];
    let spread = 0;
    walk.start(x, y, 0);
    for (let edge = walk.next(squaredReach); edge >= 0; edge = walk.next(squaredReach)) {
      const at = STRIDE * edge;
      if (this.squaredDistance(at, x, y) > squaredReach) continue;
      if (this.past(at, START, x, y) >= -radius && this.past(at, END, x, y) <= radius) {
        spread = Math.max(spread, length(r[at + TANGENT + 1] - gx, -r[at + TANGENT] - gy, 0));
      }
      for (let corner = START; corner <= END; corner += END) {
        if (!this.wedgeMeets(edge, corner, x, y, radius)) continue;
        const distance = Math.abs(this.fromFeature(at, corner, x, y, slope));
        if (distance * distance > squaredReach) continue;
        spread = Math.max(spread, length(slope[0] - gx, slope[1] - gy, 0) + swing(radius, distance));
      }
    }
    return Math.min(spread, 2);
  }

  edgesNear(x: number, y: number, radius: number, visit: (edge: number) => void): void {
    const { listing } = this;
    const squaredReach = radius * radius;
    listing.start(x, y, 0);
    for (let edge = listing.next(squaredReach); edge >= 0; edge = listing.next(squaredReach)) {
      if (this.squaredDistance(STRIDE * edge, x, y) <= squaredReach) visit(edge);
    }
  }

  /** Where the record of the nearest edge starts. */
  private nearest(x: number, y: number): number {
    const count = this.edges.length;
    let best = 0;
    let least = Infinity;
    if (count > FEW) this.walk.start(x, y, 0);
    for (let tried = 0; tried < count; tried++) {
      const edge = count > FEW ? this.walk.next(least) : tried;
      if (edge < 0) break;
      const squared = this.squaredDistance(STRIDE * edge, x, y);
      if (squared < least) {
        least = squared;
        best = edge;
      }
    }
    return STRIDE * best;
  }

  /** How far the point lies past an end of the edge, along its tangent. */
  private past(at: number, corner: number, x: number, y: number): number {
    const r = this.records;
    return (x - r[at + corner]) * r[at + TANGENT] + (y - r[at + corner + 1]) * r[at + TANGENT + 1];
  }

  /** The end of the edge that is its nearest point, or −1 for a point between them. */
  private cornerOf(at: number, x: number, y: number): number {
    return this.past(at, START, x, y) < 0 ? START : this.past(at, END, x, y) > 0 ? END : -1;
  }

  private wedgeMeets(edge: number, corner: number, x: number, y: number, radius: number): boolean {
    const at = STRIDE * edge;
    const outwards = corner === START ? -1 : 1;
    if (outwards * this.past(at, corner, x, y) < -radius) return false;
    const next = corner === START ? this.edges[edge].before : this.edges[edge].after;
    if (!next) return true;
    return (
      outwards * ((x - this.records[at + corner]) * next[0] + (y - this.records[at + corner + 1]) * next[1]) <= radius
    );
  }

  private squaredDistance(at: number, x: number, y: number): number {
    const r = this.records;
    const tx = r[at + TANGENT];
    const ty = r[at + TANGENT + 1];
    const dx = x - r[at + START];
    const dy = y - r[at + START + 1];
    if (dx * tx + dy * ty < 0) return dx * dx + dy * dy;
    const ex = x - r[at + END];
    const ey = y - r[at + END + 1];
    return ex * tx + ey * ty > 0 ? ex * ex + ey * ey : (dx * ty - dy * tx) ** 2;
  }

  /** The signed distance to the edge's line or to one of its corners, and its gradient. */
  private fromFeature(at: number, corner: number, x: number, y: number, out: Float64Array): number {
    const r = this.records;
    const dx = x - r[at + Math.max(corner, START)];
    const dy = y - r[at + Math.max(corner, START) + 1];
    out[2] = 0;
    if (corner < 0 || (dx === 0 && dy === 0)) {
      out[0] = r[at + TANGENT + 1];
      out[1] = -r[at + TANGENT];
      return dx * out[0] + dy * out[1];
    }
    const bisector = at + (corner === START ? START_BISECTOR : END_BISECTOR);
    const value = (dx * r[bisector + 1] - dy * r[bisector] < 0 ? -1 : 1) * length(dx, dy, 0);
    out[0] = dx / value;
    out[1] = dy / value;
    return value;
  }
}
