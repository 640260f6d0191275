import { type Vector, vectorOf } from "../../numerics/box";
import { dot, minus, norm, plus, times, unit } from "../../numerics/vectors";
import {
  bernstein,
  derivative,
  hermite,
  interpolant,
  largest,
  type Polynomial,
  product,
  restricted,
  sum,
  valueAt,
} from "./polynomials";

/** Bounds over a whole segment. Derivatives are by its parameter. */
export interface SegmentBounds {
  readonly leastSpeed: number;
  readonly speed: number;
  /** Of the second and of the third derivative. */
  readonly second: number;
  readonly third: number;
  /** Of the angle through which the tangent turns. */
  readonly turnRate: number;
}

/** A tame segment's tangent stays within this angle of its chord, and its speed within this ratio. */
const [TAME_ANGLE, TAME_RATIO] = [0.2, 1.3];

/** A polynomial arc, from t = 0 to t = 1. Its first three channels are x, y and z; any others ride along. */
export class Segment {
  readonly start: Vector;
  readonly end: Vector;
  private known?: SegmentBounds;
  private net?: Vector[];

  constructor(readonly channels: readonly Polynomial[]) {
    this.start = this.at(0);
    this.end = this.at(1);
  }

  static line(from: Vector, to: Vector): Segment {
    return new Segment(from.map((c, axis) => [c, to[axis] - c]));
  }

  /** `values` has every channel at each node. */
  static through(nodes: readonly number[], values: readonly (readonly number[])[]): Segment {
    return new Segment(
      values[0].map((_, channel) =>
        interpolant(
          nodes,
          values.map((value) => value[channel]),
        ),
      ),
    );
  }

  /** The cubic that leaves and arrives along these unit vectors. */
  static bridge(from: Vector, leaving: Vector, to: Vector, arriving: Vector): Segment {
    const chord = norm(minus(to, from));
    return new Segment(from.map((c, axis) => hermite(c, to[axis], chord * leaving[axis], chord * arriving[axis])));
  }

  get degree(): number {
    return Math.max(this.channels[0].length, this.channels[1].length, this.channels[2].length) - 1;
  }

  get chord(): number {
    return norm(minus(this.end, this.start));
  }

  /** The Bézier control points, whose hull holds the arc. */
  get points(): Vector[] {
    if (this.net) return this.net;
    const [x, y, z] = this.channels.slice(0, 3).map((p) => bernstein(p, this.degree));
    return (this.net = x.map((_, i) => [x[i], y[i], z[i]]));
  }

  /** How far the arc may stray from its chord. */
  get thickness(): number {
    const along = unit(minus(this.end, this.start));
    const aside = (offset: Vector): number => norm(minus(offset, times(along, dot(offset, along))));
    return this.degree === 1 ? 0 : Math.max(...this.points.map((point) => aside(minus(point, this.start))));
  }

  get bounds(): SegmentBounds {
    if (this.known) return this.known;
    const first = this.velocities();
    const second = first.map(derivative);
    const squared = bernstein(first.map((p) => product(p, p)).reduce((a, b) => sum(a, b)));
    const least = Math.max(Math.min(...squared), 0);
    return (this.known = {
      leastSpeed: Math.sqrt(least),
      speed: Math.sqrt(Math.max(...squared)),
      second: largest(second),
      third: largest(second.map(derivative)),
      turnRate: largest([0, 1, 2].map((axis) => this.bending(axis))) / least,
    });
  }

  /** Whether it is nearly straight and evenly paced, so that its bounds are close. */
  get isTame(): boolean {
    const { leastSpeed, speed, turnRate } = this.bounds;
    return speed <= TAME_RATIO * leastSpeed && turnRate <= 2 * TAME_ANGLE;
  }

  at(t: number): Vector {
    return vectorOf((axis) => valueAt(this.channels[axis], t));
  }

  velocity(t: number): Vector {
    return vectorOf((axis) => valueAt(derivative(this.channels[axis]), t));
  }

  tangent(t: number): Vector {
    return unit(this.velocity(t));
  }

  /** A component of c′ × c″. */
  bending(axis: number): Polynomial {
    const [a, b] = [1, 2].map((step) => derivative(this.channels[(axis + step) % 3]));
    return sum(product(a, derivative(b)), product(b, derivative(a)), -1);
  }

  /** In the plane. Positive where it turns left. */
  curvature(t: number): number {
    return valueAt(this.bending(2), t) / norm(this.velocity(t)) ** 3;
  }

  /** With `from` above `to`, it runs backwards. */
  part(from: number, to: number): Segment {
    return new Segment(this.channels.map((p) => restricted(p, from, to)));
  }

  halves(): [Segment, Segment] {
    return [this.part(0, 0.5), this.part(0.5, 1)];
  }

  /** With its ends moved by two vectors, and the rest in proportion. */
  pulled(first: Vector, last: Vector): Segment {
    return new Segment(
      this.channels.map((p, axis) => (axis < 3 ? sum(p, [first[axis], last[axis] - first[axis]]) : p)),
    );
  }

  private velocities(): Polynomial[] {
    return this.channels.slice(0, 3).map(derivative);
  }
}

export const reversed = (segments: readonly Segment[]): Segment[] => segments.map((each) => each.part(1, 0)).reverse();
export const lengthOf = (segments: readonly Segment[]): number => segments.reduce((all, { chord }) => all + chord, 0);

/** The largest direction·p over the segments' control points. */
export function supportOf(segments: readonly Segment[], direction: Vector): number {
  let most = -Infinity;
  for (const { points } of segments) for (const point of points) most = Math.max(most, dot(direction, point));
  return most;
}

/** Straight segments onward from a point, each much longer than the last, so that near points keep their precision. */
export function ray(from: Vector, direction: Vector, scale: number): Segment[] {
  const marks = [0, 2, 100, 1e4, 1e7].map((far) => plus(from, times(direction, far * scale)));
  return marks.slice(1).map((to, i) => Segment.line(marks[i], to));
}

/** Adds a last channel that counts length from the start. Its slope is exact at each joint. */
export function withLength(segments: readonly Segment[]): Segment[] {
  let travelled = 0;
  return segments.map((segment) => {
    const [first, middle, last] = [0, 0.5, 1].map((t) => norm(segment.velocity(t)));
    // Simpson's rule.
    return new Segment([
      ...segment.channels,
      hermite(travelled, (travelled += (first + 4 * middle + last) / 6), first, last),
    ]);
  });
}
