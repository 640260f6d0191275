/**
 * The nearest points of a run of segments. The foot of a point p is a root of g(t) = (p − c(t))·c′(t), and the roots
 * are isolated by the signs of g's Bernstein coefficients (Schneider, Graphics Gems, 1990), so none is missed.
 */
import { boxAround, diagonal, type Vector } from "../../numerics/box";
import { minus, norm } from "../../numerics/vectors";
import { BoxTree } from "../../numerics/boxTree";
import { FootEquation } from "./footEquation";
import { FootLog } from "./footLog";
import type { Segment } from "./segment";

/** Segments whose tangents differ by less are one smooth curve. */
export const SMOOTH = 1e-6;

/** One end of a segment. */
export interface Terminal {
  readonly point: Vector;
  readonly tangent: Vector;
  /** The tangent of the segment that it joins. Absent where the curve ends. */
  readonly neighbour?: Vector;
  /** The distance between the two tangents; 2 where the curve ends. */
  readonly kink: number;
}

export interface FootVisitor {
  /** The feet lie from `low` to `high`, around `t`. `firmness` is a lower bound of −g′ there; 0 or less near a centre of curvature. */
  stretch(segment: number, t: number, low: number, high: number, firmness: number): void;
  /** A corner or an end of the curve may be the nearest point. `side` is 0 for the segment's start, and 1 for its end. */
  terminal(segment: number, side: number): void;
}

export class Curve {
  /** Of the last `locate`: the nearest point's segment, parameter and distance. */
  segment = 0;
  t = 0;
  distance = 0;
  readonly size: number;
  /** Two for each segment. */
  readonly terminals: Terminal[];
  readonly equations: FootEquation[];
  private readonly tree: BoxTree;
  private readonly located = Float64Array.of(NaN, NaN, NaN);
  private readonly point = new Float64Array(3);
  private radius = 0;
  private readonly log = new FootLog();
  private visit!: (segment: number) => void;
  private readonly nearest = { point: this.point, best: 0, offer: (i: number): void => this.tryNearest(i) };
  private readonly scanning = { point: this.point, best: 0, offer: (i: number): void => this.scan(i) };
  private readonly listing = { point: this.point, best: 0, offer: (i: number): void => this.list(i) };

  /** Each segment joins the next, and the last the first, wherever their ends agree. */
  constructor(readonly segments: readonly Segment[]) {
    const boxes = segments.map(({ points }) => boxAround(points.flat(), 3));
    const sides = boxes.flatMap(({ min, max }) => [...min, ...max]);
    this.tree = new BoxTree(Float64Array.from(sides));
    this.size = diagonal(boxAround(sides, 3));
    this.equations = segments.map((segment) => new FootEquation(segment));
    this.terminals = segments.flatMap((segment, i) =>
      [0, 1].map((side) => terminalOf(segment, side, segments.at((i + 2 * side - 1) % segments.length)!, this.size)),
    );
  }

  /** Finds the nearest point, and leaves the curve's derivatives there in the `jet` of what it returns. */
  locate(x: number, y: number, z: number): FootEquation {
    const { located, nearest } = this;
    if (located[0] !== x || located[1] !== y || located[2] !== z) {
      this.aim(x, y, z);
      located.set(this.point);
      nearest.best = Infinity;
      this.tree.nearest(nearest);
      this.distance = Math.sqrt(nearest.best);
    }
    return this.equations[this.segment].evaluate(x, y, z, this.t);
  }

  /** Visits every part of the curve that may be nearest to some point of a ball. */
  feet(x: number, y: number, z: number, radius: number, visitor: FootVisitor): void {
    this.locate(x, y, z);
    if (!this.log.holds(x, y, z, radius)) this.findFeet(x, y, z, radius);
    this.log.replay(visitor);
  }

  private findFeet(x: number, y: number, z: number, radius: number): void {
    this.aim(x, y, z);
    this.radius = radius;
    this.scanning.best = (this.distance + 2 * radius + this.equations[this.segment].noise(this.point)) ** 2;
    this.tree.nearest(this.scanning);
  }

  /** Visits the segments that meet a ball. */
  within(x: number, y: number, z: number, radius: number, visit: (segment: number) => void): void {
    this.aim(x, y, z);
    this.visit = visit;
    this.listing.best = radius * radius + Number.MIN_VALUE;
    this.tree.nearest(this.listing);
  }

  private aim(x: number, y: number, z: number): void {
    this.point[0] = x;
    this.point[1] = y;
    this.point[2] = z;
  }

  private tryNearest(segment: number): void {
    const equation = this.equations[segment];
    const squared = equation.nearest(this.point);
    if (!(squared < this.nearest.best)) return;
    this.nearest.best = squared;
    this.segment = segment;
    this.t = equation.t;
  }

  private list(segment: number): void {
    if (this.equations[segment].nearest(this.point) <= this.listing.best) this.visit(segment);
  }

  private scan(segment: number): void {
    const { point, radius, log } = this;
    const squaredReach = this.scanning.best;
    this.equations[segment].stretches(point, radius, squaredReach, segment, log);
    for (let side = 0; side < 2; side++) {
      const { point: end, tangent, neighbour, kink } = this.terminals[2 * segment + side];
      if (kink <= SMOOTH) continue;
      const dx = point[0] - end[0];
      const dy = point[1] - end[1];
      const dz = point[2] - end[2];
      const onward = 2 * side - 1;
      if (dx * dx + dy * dy + dz * dz > squaredReach) continue;
      if (onward * (dx * tangent[0] + dy * tangent[1] + dz * tangent[2]) < -radius) continue;
      if (neighbour && onward * (dx * neighbour[0] + dy * neighbour[1] + dz * neighbour[2]) > radius) continue;
      log.terminal(segment, side);
    }
  }
}

/** Whether two ends of the segments of a curve of this size are one point. */
export function coincide(a: Vector, b: Vector, size: number): boolean {
  return norm(minus(a, b)) <= 1e-9 * size + 1e-12 * norm(a);
}

function terminalOf(segment: Segment, side: number, other: Segment, size: number): Terminal {
  const [point, tangent] = [segment.at(side), segment.tangent(side)];
  if (!coincide(point, other.at(1 - side), size)) return { point, tangent, kink: 2 };
  const neighbour = other.tangent(1 - side);
  return { point, tangent, neighbour, kink: norm(minus(tangent, neighbour)) };
}
