/** Functions f(a, b) of two level sets: the chain rule, the seams of blends, and the rims of extrusions. */
import { minus } from "../../numerics/vectors";
import type { SmoothLevelSet } from "../shape";
import { length, swing } from "./distance";
import { Plane } from "./plane";

export abstract class Combined implements SmoothLevelSet {
  /** f_a, f_b, f_aa, f_ab and f_bb. */
  protected readonly partials = new Float64Array(5);
  protected readonly ofA = new Float64Array(12);
  protected readonly ofB = new Float64Array(12);

  constructor(
    protected readonly a: SmoothLevelSet,
    protected readonly b: SmoothLevelSet,
  ) {}

  protected abstract combine(a: number, b: number): number;
  /** Fills `partials`. */
  protected abstract differentiate(a: number, b: number): void;
  /** A bound on the change of f_a and of f_b while a and b move by up to `da` and `db`. */
  protected abstract drift(a: number, b: number, da: number, db: number): number;

  /** Bounds f by the ranges of a and b. This one is for an f that never falls as they grow. */
  protected bound(a: Float64Array, b: Float64Array, out: Float64Array): void {
    out[0] = this.combine(a[0], b[0]);
    out[1] = this.combine(a[1], b[1]);
  }

  value(x: number, y: number, z: number): number {
    return this.combine(this.a.value(x, y, z), this.b.value(x, y, z));
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    return this.chain(this.a.gradient(x, y, z, this.ofA), this.b.gradient(x, y, z, this.ofB), 3, out);
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    return this.chain(this.a.hessian(x, y, z, this.ofA), this.b.hessian(x, y, z, this.ofB), 12, out);
  }

  /** The value, and the first `count` derivatives from those in `ofA` and `ofB`. */
  protected chain(a: number, b: number, count: number, out: Float64Array): number {
    const { ofA, ofB, partials: f } = this;
    this.differentiate(a, b);
    for (let i = 0; i < count; i++) out[i] = f[0] * ofA[i] + f[1] * ofB[i];
    for (let i = 0; i < 3 && count > 3; i++) {
      const withA = f[2] * ofA[i] + f[3] * ofB[i];
      const withB = f[3] * ofA[i] + f[4] * ofB[i];
      for (let j = 0; j < 3; j++) out[3 + 3 * i + j] += withA * ofA[j] + withB * ofB[j];
    }
    return this.combine(a, b);
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    this.a.range(x, y, z, radius, this.ofA);
    this.b.range(x, y, z, radius, this.ofB);
    this.bound(this.ofA, this.ofB, out);
    if (Number.isNaN(out[0])) out[0] = -Infinity;
    if (Number.isNaN(out[1])) out[1] = Infinity;
  }

  /** ∇f = f_a∇a + f_b∇b, and each factor of each product may change. */
  slopeSpread(x: number, y: number, z: number, radius: number): number {
    const { ofA, ofB, partials: f } = this;
    const a = this.a.gradient(x, y, z, ofA);
    const b = this.b.gradient(x, y, z, ofB);
    const slopes = length(ofA[0], ofA[1], ofA[2]) + length(ofB[0], ofB[1], ofB[2]);
    this.a.range(x, y, z, radius, ofA);
    this.b.range(x, y, z, radius, ofB);
    const drift = this.drift(a, b, Math.max(a - ofA[0], ofA[1] - a), Math.max(b - ofB[0], ofB[1] - b));
    this.differentiate(a, b);
    const weightA = Math.abs(f[0]) + drift;
    const weightB = Math.abs(f[1]) + drift;
    let spread = drift * slopes;
    if (weightA !== 0) spread += weightA * this.a.slopeSpread(x, y, z, radius);
    if (weightB !== 0) spread += weightB * this.b.slopeSpread(x, y, z, radius);
    return Number.isNaN(spread) ? Infinity : spread;
  }

  isDefined(x: number, y: number, z: number): boolean {
    return (this.a.isDefined?.(x, y, z) ?? true) && (this.b.isDefined?.(x, y, z) ?? true);
  }

  protected setPartials(fa: number, fb: number, faa: number, fab: number, fbb: number): void {
    const f = this.partials;
    f[0] = fa;
    f[1] = fb;
    f[2] = faa;
    f[3] = fab;
    f[4] = fbb;
  }
}

/** a − b. */
export function subtract(a: SmoothLevelSet, b: SmoothLevelSet): SmoothLevelSet {
  if (!(a instanceof Plane && b instanceof Plane)) return new Gap(a, b);
  return new Plane(a.point, minus(a.normal, b.normal), a.offset - b.value(...a.point));
}

class Gap extends Combined {
  protected combine(a: number, b: number): number {
    return a - b;
  }

  protected differentiate(): void {
    this.setPartials(1, -1, 0, 0, 0);
  }

  protected drift(): number {
    return 0;
  }

  protected override bound(a: Float64Array, b: Float64Array, out: Float64Array): void {
    out[0] = a[0] - b[1];
    out[1] = a[1] - b[0];
  }
}

/** √(a² + b²): the distance to the crease between two surfaces that meet squarely. */
export class CreaseDistance extends Combined {
  protected combine(a: number, b: number): number {
    return length(a, b, 0);
  }

  protected differentiate(a: number, b: number): void {
    const distance = length(a, b, 0);
    if (distance === 0) return this.setPartials(1, 0, 0, 0, 0);
    const fa = a / distance;
    const fb = b / distance;
    this.setPartials(fa, fb, (fb * fb) / distance, (-fa * fb) / distance, (fa * fa) / distance);
  }

  protected drift(a: number, b: number, da: number, db: number): number {
    return swing(length(da, db, 0), length(a, b, 0));
  }

  protected override bound(a: Float64Array, b: Float64Array, out: Float64Array): void {
    out[0] = length(Math.max(a[0], -a[1], 0), Math.max(b[0], -b[1], 0), 0);
    out[1] = length(Math.max(-a[0], a[1]), Math.max(-b[0], b[1]), 0);
  }
}

/** The signed distance to the intersection of two shapes that meet squarely, from the distances to each. */
export class SquareCorner extends CreaseDistance {
  protected override combine(a: number, b: number): number {
    return a > 0 && b > 0 ? length(a, b, 0) : Math.max(a, b);
  }

  protected override differentiate(a: number, b: number): void {
    if (a > 0 && b > 0) super.differentiate(a, b);
    else this.setPartials(Number(a > b), Number(!(a > b)), 0, 0, 0);
  }

  protected override drift(a: number, b: number, da: number, db: number): number {
    const aAlone = b + db < Math.min(a - da, 0);
    const bAlone = a + da < Math.min(b - db, 0);
    if (aAlone || bAlone) return 0;
    return Math.min(1, super.drift(Math.max(a, 0), Math.max(b, 0), da, db));
  }

  protected override bound(a: Float64Array, b: Float64Array, out: Float64Array): void {
    for (let end = 0; end < 2; end++) out[end] = this.combine(a[end], b[end]);
  }
}
