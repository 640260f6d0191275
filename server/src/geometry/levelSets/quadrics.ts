/** True distances to convex quadrics. Each finds the foot point; the derivatives follow from its normal and curvatures. */
import type { Dimension } from "../../fem/cells";
import type { Vector } from "../../numerics/box";
import { convexSpread, Distance, length } from "./distance";
import { expandCentredQuadric } from "./taylor";

const MOST_STEPS = 100;
/** Nearer than this share of its radius to a centre of curvature, the distance has no usable Hessian. */
const FOCAL = 1e-12;

abstract class QuadricDistance extends Distance {
  /** The unit normal at the last foot point. */
  protected readonly normal = new Float64Array(3);
  /** There, the Hessian of the quadric's equation over the length of its gradient. */
  protected readonly bend = new Float64Array(9);
  /** How far the medial axis lies from the last point, down the gradient. */
  protected depth = 0;

  constructor(protected readonly dimension: Dimension) {
    super();
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    const value = this.value(x, y, z);
    for (let i = 0; i < 3; i++) out[i] = this.normal[i];
    return value;
  }

  /** With the shape operator W = P·bend·P, the Hessian is W(I + σW)⁻¹ = (W + σKP)/(1 + σ·tr W + σ²K). */
  hessian(x: number, y: number, z: number, out: Float64Array): number {
    const value = this.gradient(x, y, z, out);
    const { normal: n, bend } = this;
    let along = 0;
    for (let k = 0; k < 9; k++) along += n[(k / 3) | 0] * bend[k] * n[k % 3];
    let squares = 0;
    for (let i = 0; i < 3; i++) {
      const bentI = bend[3 * i] * n[0] + bend[3 * i + 1] * n[1] + bend[3 * i + 2] * n[2];
      for (let j = 0; j < 3; j++) {
        const bentJ = bend[3 * j] * n[0] + bend[3 * j + 1] * n[1] + bend[3 * j + 2] * n[2];
        const entry = bend[3 * i + j] - (bentI * n[j] + n[i] * bentJ) + along * (n[i] * n[j]);
        out[3 + 3 * i + j] = entry;
        squares += entry * entry;
      }
    }
    const trace = out[3] + out[7] + out[11];
    const gauss = this.dimension === 3 ? (trace * trace - squares) / 2 : 0;
    const spread = 1 + value * (trace + value * gauss);
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        const entry = out[3 + 3 * i + j] + value * gauss * (Number(i === j) - n[i] * n[j]);
        out[3 + 3 * i + j] = spread > FOCAL ? entry / spread : 0;
      }
    }
    return value;
  }

  slopeSpread(x: number, y: number, z: number, radius: number): number {
    this.value(x, y, z);
    return radius < this.depth ? convexSpread(radius, this.depth) : Infinity;
  }
}

/** A point in a plane of symmetry is moved off it by this share of the size, which picks one of its two feet. */
const NUDGE = 1e-30;

export class EllipsoidDistance extends QuadricDistance {
  private readonly size: number;
  private readonly center: Float64Array;
  /** The radii a, in units of the largest; then a² − a_min². */
  private readonly radii = new Float64Array(6);
  private readonly leastSquared: number;

  constructor(center: Vector, radii: Vector, dimension: Dimension) {
    super(dimension);
    const used = radii.slice(0, dimension);
    this.center = Float64Array.from(center);
    this.size = Math.max(...used);
    const least = Math.min(...used) / this.size;
    this.leastSquared = least * least;
    used.forEach((radius, i) => {
      this.radii[i] = radius / this.size;
      this.radii[3 + i] = (this.radii[i] - least) * (this.radii[i] + least);
    });
  }

  expand(x: number, y: number, z: number, _radius: number, out: Float64Array): number {
    const { center, radii, size } = this;
    const weights = [0, 1, 2].map((i) => (i < this.dimension ? radii[i] ** -2 : 0));
    return expandCentredQuadric([x - center[0], y - center[1], z - center[2]], weights, (size * size) / 2, out);
  }

  /**
   * The foot is aᵢ²pᵢ/(u + aᵢ² − a_min²), where u > 0 makes S = Σ(footᵢ/aᵢ)² equal to 1. As 1/√S is concave and
   * nearly linear in u, Newton's method on it climbs to the root from below, in about four steps.
   */
  value(x: number, y: number, z: number): number {
    const { center, radii: a, size, normal, bend } = this;
    const px = awayFromZero((x - center[0]) / size);
    const py = awayFromZero((y - center[1]) / size);
    const pz = this.dimension === 3 ? awayFromZero((z - center[2]) / size) : 0;
    let u = Math.max(a[0] * Math.abs(px) - a[3], a[1] * Math.abs(py) - a[4], a[2] * Math.abs(pz) - a[5]);
    for (let count = 0; count < MOST_STEPS; count++) {
      const ix = 1 / (u + a[3]);
      const iy = 1 / (u + a[4]);
      const iz = 1 / (u + a[5]);
      const sx = (a[0] * px * ix) ** 2;
      const sy = (a[1] * py * iy) ** 2;
      const sz = (a[2] * pz * iz) ** 2;
      const sum = sx + sy + sz;
      const step = ((Math.sqrt(sum) - 1) * sum) / (sx * ix + sy * iy + sz * iz);
      if (!(step > 0)) break;
      u += step;
      if (step < 1e-9 * u) break;
    }
    const mx = px / (u + a[3]);
    const my = py / (u + a[4]);
    const mz = pz / (u + a[5]);
    const slope = length(mx, my, mz);
    normal[0] = mx / slope;
    normal[1] = my / slope;
    normal[2] = mz / slope;
    for (let i = 0; i < this.dimension; i++) bend[4 * i] = 1 / (a[i] * a[i] * slope * size);
    this.depth = u * slope * size;
    return (u - this.leastSquared) * slope * size;
  }
}

function awayFromZero(coordinate: number): number {
  return Math.abs(coordinate) < NUDGE ? NUDGE : coordinate;
}

/** Inside where v > k·u², with v along the unit `axis` and u across it. */
export class ParabolaDistance extends QuadricDistance {
  constructor(
    private readonly vertex: Vector,
    private readonly axis: Vector,
    private readonly k: number,
  ) {
    super(2);
  }

  /** With t = √2·k·|u| at the foot, t³ − (2kv − 1)t − √2·k·|u| = 0. Newton's method descends to the largest root. */
  value(x: number, y: number): number {
    const { k, normal, bend } = this;
    const ax = this.axis[0];
    const ay = this.axis[1];
    const across = ay * (x - this.vertex[0]) - ax * (y - this.vertex[1]);
    const v = ax * (x - this.vertex[0]) + ay * (y - this.vertex[1]);
    const q = Math.max(Math.SQRT2 * k * Math.abs(across), NUDGE);
    const c = 2 * k * v - 1;
    let t = c < 0 ? Math.min(Math.cbrt(q), -q / c) : Math.sqrt(c) + Math.cbrt(q);
    for (let count = 0; count < MOST_STEPS; count++) {
      const step = (t * (t * t - c) - q) / (3 * t * t - c);
      t -= step;
      if (!(step > 1e-9 * t)) break;
    }
    const foot = ((across < 0 ? -1 : 1) * t) / (Math.SQRT2 * k);
    const slope = Math.sqrt(1 + 2 * t * t);
    const nu = (2 * k * foot) / slope;
    const nv = -1 / slope;
    normal[0] = nu * ay + nv * ax;
    normal[1] = nv * ay - nu * ax;
    const curvature = (2 * k) / slope;
    bend[0] = curvature * ay * ay;
    bend[1] = bend[3] = -curvature * ax * ay;
    bend[4] = curvature * ax * ax;
    this.depth = q / t / curvature;
    return nu * (across - foot) + nv * (v - k * foot * foot);
  }
}
