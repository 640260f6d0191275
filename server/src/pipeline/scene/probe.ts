import type { LevelSet } from "../../geometry/shape";

/** A point with the level set's value and unit normal there. The normal is zero where there is no slope. */
export interface Sample {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly value: number;
  /** value / ‖∇σ‖, the distance to the surface to first order. */
  readonly distance: number;
  readonly nx: number;
  readonly ny: number;
  readonly nz: number;
}

/** One zero set of the exact surface. */
export interface Layer {
  readonly levelSet: LevelSet;
  /** Called many times a second while it is traced, and may throw to cancel. */
  readonly tick?: () => void;
  /** Gives the number of the primitive that decides the level set at a point. */
  sourceAt(x: number, y: number, z: number): number;
}

export function agreement(a: Sample, b: Sample): number {
  return a.nx * b.nx + a.ny * b.ny + a.nz * b.nz;
}

/** The cosine of the widest angle between the samples' normals. */
export function leastAgreement(samples: readonly Sample[]): number {
  let least = 1;
  for (let i = 1; i < samples.length; i++) {
    for (let j = 0; j < i; j++) least = Math.min(least, agreement(samples[i], samples[j]));
  }
  return least;
}

/** Finds points on the zero set of a level set, to within `precision`. */
export class Probe {
  private readonly out = new Float64Array(3);
  private samples = 0;

  constructor(
    private readonly levelSet: LevelSet,
    readonly precision: number,
    private readonly tick?: () => void,
  ) {}

  at(x: number, y: number, z: number): Sample {
    const { out } = this;
    if (++this.samples % 1024 === 0) this.tick?.();
    const value = this.levelSet.gradient(x, y, z, out);
    const slope = Math.sqrt(out[0] * out[0] + out[1] * out[1] + out[2] * out[2]);
    if (!(slope > 0 && slope < Infinity)) return { x, y, z, value, distance: NaN, nx: 0, ny: 0, nz: 0 };
    return { x, y, z, value, distance: value / slope, nx: out[0] / slope, ny: out[1] / slope, nz: out[2] / slope };
  }

  mayVanishWithin(x: number, y: number, z: number, radius: number): boolean {
    this.levelSet.range(x, y, z, radius, this.out);
    return !(this.out[0] > 0 || this.out[1] < 0);
  }

  /** The zero between two samples of opposite sign: Newton's method, kept in its bracket by halving. */
  between(a: Sample, b: Sample): Sample {
    const dx = b.x - a.x;
    const dy = b.y - a.y;
    const dz = b.z - a.z;
    const length = Math.sqrt(dx * dx + dy * dy + dz * dz);
    let low = 0;
    let high = 1;
    let t = a.value / (a.value - b.value);
    for (let step = 0; ; step++) {
      if (!(t >= low && t <= high) || step % 4 === 3) t = (low + high) / 2;
      const point = this.at(a.x + t * dx, a.y + t * dy, a.z + t * dz);
      if (point.value < 0 === a.value < 0) low = t;
      else high = t;
      if (Math.abs(point.distance) <= this.precision || (high - low) * length <= this.precision || step > 60)
        return point;
      t -= point.distance / (point.nx * dx + point.ny * dy + point.nz * dz);
    }
  }

  /** The zero that Newton's method finds within `reach` of a point, down the slope or along a given line in 2D. */
  project(x: number, y: number, z: number, reach: number, alongX = 0, alongY = 0): Sample | undefined {
    const free = alongX === 0 && alongY === 0;
    let point = this.at(x, y, z);
    for (let step = 0; step < 8 && !(Math.abs(point.distance) <= this.precision); step++) {
      const move = free ? point.distance : point.distance / (point.nx * alongX + point.ny * alongY);
      if (!(Math.abs(move) <= reach)) return undefined;
      point = free
        ? this.at(point.x - move * point.nx, point.y - move * point.ny, point.z - move * point.nz)
        : this.at(point.x - move * alongX, point.y - move * alongY, z);
    }
    return Math.abs(point.distance) <= 1000 * this.precision ? point : undefined;
  }
}
