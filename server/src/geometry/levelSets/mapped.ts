/** Level sets moved, turned inside out or shifted. Planes, balls and revolutions stay what they are, and wrappers do not pile up. */
import { times } from "../../numerics/vectors";
import { carry, compose, type Frame, transposedTimes } from "../frame";
import { type SmoothLevelSet, THIRD } from "../shape";
import { Ball } from "./ball";
import { Plane } from "./plane";
import { prunedTo } from "./pruning";
import { Revolved, Spindle } from "./revolved";
import { expand } from "./taylor";

/** σ − by. */
export function shift(inner: SmoothLevelSet, by: number): SmoothLevelSet {
  return inner instanceof Ball ? new Ball(inner.center, inner.radius + by, inner.dimension) : resign(inner, 1, by);
}

export function negate(inner: SmoothLevelSet): SmoothLevelSet {
  return resign(inner, -1, 0);
}

function resign(inner: SmoothLevelSet, sign: number, by: number): SmoothLevelSet {
  if (inner instanceof Resigned) return resign(inner.inner, sign * inner.sign, sign * inner.by + by);
  if (sign === 1 && by === 0) return inner;
  if (inner instanceof Plane) return new Plane(inner.point, times(inner.normal, sign), sign * inner.offset - by);
  return new Resigned(inner, sign, by);
}

/** sign·σ − by. */
export class Resigned implements SmoothLevelSet {
  readonly isDefined: SmoothLevelSet["isDefined"];
  readonly primitives: number;

  constructor(
    readonly inner: SmoothLevelSet,
    readonly sign: number,
    readonly by: number,
  ) {
    this.isDefined = inner.isDefined?.bind(inner);
    this.primitives = inner.primitives ?? 1;
  }

  value(x: number, y: number, z: number): number {
    return this.sign * this.inner.value(x, y, z) - this.by;
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    return this.sign * withSign(this.inner.gradient(x, y, z, out), this.sign, out, 3) - this.by;
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    return this.sign * withSign(this.inner.hessian(x, y, z, out), this.sign, out, 12) - this.by;
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    this.inner.range(x, y, z, radius, out);
    this.resignRange(out);
  }

  pruned(x: number, y: number, z: number, radius: number, out: Float64Array): SmoothLevelSet {
    const inner = prunedTo(this.inner, x, y, z, radius, out);
    this.resignRange(out);
    return inner === this.inner ? this : new Resigned(inner, this.sign, this.by);
  }

  private resignRange(out: Float64Array): void {
    signRange(this.sign, out);
    out[0] -= this.by;
    out[1] -= this.by;
  }

  slopeSpread(x: number, y: number, z: number, radius: number): number {
    return this.inner.slopeSpread(x, y, z, radius);
  }

  expand(x: number, y: number, z: number, radius: number, out: Float64Array): number {
    const value = this.sign * withSign(expand(this.inner, x, y, z, radius, out), this.sign, out, 12);
    // The model keeps only the zero set of σ, and says nothing of its other levels.
    if (this.by !== 0) out[THIRD] = Infinity;
    return value;
  }

  isNear(points: Float64Array, tolerance: number): boolean {
    return this.by === 0 && (this.inner.isNear?.(points, tolerance) ?? false);
  }
}

/** Multiplies the first `count` derivatives by ±1, and hands `value` through. */
export function withSign(value: number, sign: number, out: Float64Array, count: number): number {
  if (sign < 0) for (let i = 0; i < count; i++) out[i] = -out[i];
  return value;
}

export function signRange(sign: number, range: Float64Array): void {
  if (sign > 0) return;
  const low = range[0];
  range[0] = -range[1];
  range[1] = -low;
}

/** gain·σ(frame⁻¹(p)). */
export function place(inner: SmoothLevelSet, frame: Frame): SmoothLevelSet {
  if (inner instanceof Plane) return placePlane(inner, frame, frame.gain);
  if (inner instanceof Ball && frame.gain === frame.stretch) {
    return new Ball(carry(frame, inner.center), frame.gain * inner.radius, inner.dimension);
  }
  if (inner instanceof Revolved && frame.gain === 1 && frame.stretch === 1) {
    const { base, direction } = inner.spindle;
    return inner.about(new Spindle(carry(frame, base), transposedTimes(frame.inverse, direction)));
  }
  if (inner instanceof Resigned) return resign(place(inner.inner, frame), inner.sign, frame.gain * inner.by);
  return inner instanceof Placed ? new Placed(inner.inner, compose(frame, inner.frame)) : new Placed(inner, frame);
}

export function placePlane({ point, normal, offset }: Plane, frame: Frame, gain: number): Plane {
  return new Plane(carry(frame, point), times(transposedTimes(frame.inverse, normal), gain), gain * offset);
}

/** Carries points back through a frame, without allocating. */
export class Pullback {
  readonly local = new Float64Array(3);
  private readonly data: Float64Array;

  constructor({ inverse, to, from }: Frame) {
    this.data = Float64Array.of(...inverse, ...to, ...from);
  }

  locate(x: number, y: number, z: number): Float64Array {
    const { data: d, local } = this;
    const dx = x - d[9];
    const dy = y - d[10];
    const dz = z - d[11];
    local[0] = d[0] * dx + d[1] * dy + d[2] * dz + d[12];
    local[1] = d[3] * dx + d[4] * dy + d[5] * dz + d[13];
    local[2] = d[6] * dx + d[7] * dy + d[8] * dz + d[14];
    return local;
  }
}

export class Placed implements SmoothLevelSet {
  readonly isDefined: SmoothLevelSet["isDefined"];
  readonly primitives: number;

  constructor(
    readonly inner: SmoothLevelSet,
    readonly frame: Frame,
    private readonly back = new Pullback(frame),
  ) {
    this.primitives = inner.primitives ?? 1;
    this.isDefined =
      inner.isDefined &&
      ((x, y, z) => {
        const p = this.back.locate(x, y, z);
        return inner.isDefined!(p[0], p[1], p[2]);
      });
  }

  value(x: number, y: number, z: number): number {
    const p = this.back.locate(x, y, z);
    return this.frame.gain * this.inner.value(p[0], p[1], p[2]);
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    const p = this.back.locate(x, y, z);
    const value = this.inner.gradient(p[0], p[1], p[2], out);
    this.turn(out, 0, 1, this.frame.gain);
    return this.frame.gain * value;
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    const p = this.back.locate(x, y, z);
    return this.turnJet(this.inner.hessian(p[0], p[1], p[2], out), out);
  }

  expand(x: number, y: number, z: number, radius: number, out: Float64Array): number {
    const { gain } = this.frame;
    const p = this.back.locate(x, y, z);
    const value = expand(this.inner, p[0], p[1], p[2], radius / gain, out);
    out[THIRD] /= gain * gain;
    return this.turnJet(value, out);
  }

  isNear(points: Float64Array, tolerance: number): boolean {
    if (!this.inner.isNear) return false;
    const local = new Float64Array(points.length);
    for (let at = 0; at < points.length; at += 3)
      local.set(this.back.locate(points[at], points[at + 1], points[at + 2]), at);
    return this.inner.isNear(local, tolerance / this.frame.stretch);
  }

  private turnJet(value: number, out: Float64Array): number {
    for (let row = 0; row < 12; row += 3) this.turn(out, row, 1, this.frame.gain);
    for (let column = 3; column < 6; column++) this.turn(out, column, 3, 1);
    return this.frame.gain * value;
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const p = this.back.locate(x, y, z);
    this.inner.range(p[0], p[1], p[2], radius / this.frame.gain, out);
    out[0] *= this.frame.gain;
    out[1] *= this.frame.gain;
  }

  pruned(x: number, y: number, z: number, radius: number, out: Float64Array): SmoothLevelSet {
    const p = this.back.locate(x, y, z);
    const inner = prunedTo(this.inner, p[0], p[1], p[2], radius / this.frame.gain, out);
    out[0] *= this.frame.gain;
    out[1] *= this.frame.gain;
    return inner === this.inner ? this : new Placed(inner, this.frame, this.back);
  }

  slopeSpread(x: number, y: number, z: number, radius: number): number {
    const p = this.back.locate(x, y, z);
    return this.inner.slopeSpread(p[0], p[1], p[2], radius / this.frame.gain);
  }

  /** Multiplies the three entries `stride` apart from `at` by factor·inverseᵀ. */
  private turn(out: Float64Array, at: number, stride: number, factor: number): void {
    const m = this.frame.inverse;
    const a = factor * out[at];
    const b = factor * out[at + stride];
    const c = factor * out[at + 2 * stride];
    for (let j = 0; j < 3; j++) out[at + j * stride] = m[j] * a + m[3 + j] * b + m[6 + j] * c;
  }
}
