/* Points and vectors. What returns one takes it from the scratch memory. */
import { scratch } from "./scratch";

@unmanaged
export class Point {
  x: f64;
  y: f64;
  z: f64;

  @inline
  static of(x: f64, y: f64, z: f64): Point {
    return changetype<Point>(scratch(24)).set(x, y, z);
  }

  /** Room for several, which `at` reaches. */
  @inline
  static several(count: i32): Point {
    return changetype<Point>(scratch(24 * <usize>count));
  }

  /** The point that lies i places after this one. */
  @inline
  at(i: i32): Point {
    return changetype<Point>(changetype<usize>(this) + 24 * <usize>i);
  }

  @inline
  set(x: f64, y: f64, z: f64): Point {
    this.x = x;
    this.y = y;
    this.z = z;
    return this;
  }

  @inline
  take(other: Point): Point {
    return this.set(other.x, other.y, other.z);
  }

  @inline
  copy(): Point {
    return Point.of(this.x, this.y, this.z);
  }

  @inline
  dot(other: Point): f64 {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }

  @inline
  minus(other: Point): Point {
    return Point.of(this.x - other.x, this.y - other.y, this.z - other.z);
  }

  /** Adds by·direction to this one. */
  @inline
  shift(direction: Point, by: f64): Point {
    return this.set(this.x + by * direction.x, this.y + by * direction.y, this.z + by * direction.z);
  }

  @inline
  scale(by: f64): Point {
    return this.set(by * this.x, by * this.y, by * this.z);
  }

  cross(b: Point): Point {
    return Point.of(this.y * b.z - this.z * b.y, this.z * b.x - this.x * b.z, this.x * b.y - this.y * b.x);
  }

  /** The point at the share t of the way to another. */
  towards(other: Point, t: f64): Point {
    return this.copy().shift(other.minus(this), t);
  }

  @inline
  distanceTo(other: Point): f64 {
    const x = this.x - other.x;
    const y = this.y - other.y;
    const z = this.z - other.z;
    return sqrt(x * x + y * y + z * z);
  }
}

/** As in numerics/rounding.ts: a number to about four digits, so that rounding errors decide no choice. */
// @inline
export function rounded(value: f64): f64 {
  const spread = value * <f64>(((<u64>1) << 39) + 1);
  return spread - (spread - value);
}

// @inline
export function zeroIfNaN(value: f64): f64 {
  return isNaN(value) || value === 0 ? 0 : value;
}
