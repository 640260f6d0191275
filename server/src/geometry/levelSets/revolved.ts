/** 2D level sets turned about a line. */
import type { Vector } from "../../numerics/box";
import { plus, times } from "../../numerics/vectors";
import { type SmoothLevelSet, THIRD } from "../shape";
import { Ball } from "./ball";
import { BoxDistance } from "./box";
import { length, swing } from "./distance";
import { Plane } from "./plane";
import { expand, hessianNorm } from "./taylor";

/** A line to revolve about. A profile's x is the distance from it, and its y the height along it. */
export class Spindle {
  /** The last point's distance and height, then the unit vector from the axis to it. */
  private readonly place = new Float64Array(5);
  private readonly data: Float64Array;

  constructor(
    readonly base: Vector,
    readonly direction: Vector,
  ) {
    const [x, y, z] = direction;
    const across = Math.abs(x) < Math.abs(z) ? [0, z, -y] : [y, -x, 0];
    this.data = Float64Array.of(...base, ...direction, ...across.map((c) => c / Math.hypot(...across)));
  }

  at(height: number): Vector {
    return plus(this.base, times(this.direction, height));
  }

  locate(x: number, y: number, z: number): Float64Array {
    const { data: d, place } = this;
    const height = (x - d[0]) * d[3] + (y - d[1]) * d[4] + (z - d[2]) * d[5];
    const rx = x - d[0] - height * d[3];
    const ry = y - d[1] - height * d[4];
    const rz = z - d[2] - height * d[5];
    const distance = length(rx, ry, rz);
    // On an oblique axis, round-off alone would give the direction.
    const inverse = distance > 4 * Number.EPSILON * Math.abs(height) ? 1 / distance : 0;
    place[0] = distance;
    place[1] = height;
    place[2] = inverse > 0 ? rx * inverse : d[6];
    place[3] = inverse > 0 ? ry * inverse : d[7];
    place[4] = inverse > 0 ? rz * inverse : d[8];
    return place;
  }
}

/** A slope this small, against the whole gradient, is the round-off of a rotation. */
export const SQUARE = 1e-12;

export function revolve(profile: SmoothLevelSet, spindle: Spindle): SmoothLevelSet {
  if (profile instanceof Ball && profile.center[0] === 0) {
    return new Ball(spindle.at(profile.center[1]), profile.radius, 3);
  }
  if (profile instanceof Plane && Math.abs(profile.normal[0]) <= SQUARE * profile.slope) {
    return new Plane(spindle.at(profile.point[1]), times(spindle.direction, profile.normal[1]), profile.offset);
  }
  return profile instanceof Plane ? new Cone(profile, spindle) : new Revolved(profile, spindle);
}

export class Revolved implements SmoothLevelSet {
  readonly hasEvenSlope?: boolean;
  readonly isDefined: SmoothLevelSet["isDefined"];
  private readonly axis: Float64Array;
  private readonly slope = new Float64Array(3);

  constructor(
    protected readonly profile: SmoothLevelSet,
    readonly spindle: Spindle,
  ) {
    this.axis = Float64Array.from(spindle.direction);
    this.hasEvenSlope = profile.hasEvenSlope;
    this.isDefined =
      profile.isDefined &&
      ((x, y, z) => {
        const place = spindle.locate(x, y, z);
        return profile.isDefined!(place[0], place[1], 0);
      });
  }

  /** The same profile about another line. */
  about(spindle: Spindle): SmoothLevelSet {
    return revolve(this.profile, spindle);
  }

  value(x: number, y: number, z: number): number {
    const place = this.spindle.locate(x, y, z);
    return this.profile.value(place[0], place[1], 0);
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    const place = this.spindle.locate(x, y, z);
    const value = this.profile.gradient(place[0], place[1], 0, out);
    this.lift(place, out);
    return value;
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    const place = this.spindle.locate(x, y, z);
    return this.liftJet(place, this.profile.hessian(place[0], place[1], 0, out), out);
  }

  expand(x: number, y: number, z: number, radius: number, out: Float64Array): number {
    const { profile } = this;
    const place = this.spindle.locate(x, y, z);
    const value = expand(profile, place[0], place[1], 0, radius, out);
    // Faà di Bruno's formula. The second and third derivatives of ρ are at most 1/ρ and 3/ρ².
    const nearest = place[0] - radius;
    const second = hessianNorm(out) + out[THIRD] * radius;
    const first = length(out[0], out[1], 0) + second * radius;
    out[THIRD] += nearest > 0 ? (3 * second) / nearest + (3 * first) / (nearest * nearest) : Infinity;
    return this.liftJet(place, value, out);
  }

  protected liftJet(place: Float64Array, value: number, out: Float64Array): number {
    const { axis } = this;
    const radial = out[3];
    const mixed = out[4];
    const axial = out[7];
    // Around the axis the curvature is σ_ρ/ρ, which tends to σ_ρρ on it.
    const hoop = place[0] > 4 * Number.EPSILON * Math.abs(place[1]) ? out[0] / place[0] : radial;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        out[3 + 3 * i + j] =
          (i === j ? hoop : 0) +
          (radial - hoop) * place[2 + i] * place[2 + j] +
          (axial - hoop) * axis[i] * axis[j] +
          mixed * (place[2 + i] * axis[j] + axis[i] * place[2 + j]);
      }
    }
    this.lift(place, out);
    return value;
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const place = this.spindle.locate(x, y, z);
    this.profile.range(place[0], place[1], 0, radius, out);
  }

  slopeSpread(x: number, y: number, z: number, radius: number): number {
    const place = this.spindle.locate(x, y, z);
    this.profile.gradient(place[0], place[1], 0, this.slope);
    const around = Math.abs(this.slope[0]) * swing(radius, place[0]);
    return this.profile.slopeSpread(place[0], place[1], 0, radius) + around;
  }

  private lift(place: Float64Array, out: Float64Array): void {
    const radial = out[0];
    const axial = out[1];
    for (let i = 0; i < 3; i++) out[i] = radial * place[2 + i] + axial * this.axis[i];
  }
}

/** A revolved line: the side of a cylinder or a cone. Most curved faces are these, so its value and gradient are spelt out. */
class Cone extends Revolved {
  /** The spindle's base and direction, and then the line's point, normal and offset. */
  private readonly data: Float64Array;

  constructor(
    private readonly line: Plane,
    spindle: Spindle,
  ) {
    super(line, spindle);
    const { point, normal, offset } = line;
    this.data = Float64Array.of(
      ...spindle.base,
      ...spindle.direction,
      point[0],
      point[1],
      normal[0],
      normal[1],
      offset,
    );
  }

  override value(x: number, y: number, z: number): number {
    const d = this.data;
    const height = (x - d[0]) * d[3] + (y - d[1]) * d[4] + (z - d[2]) * d[5];
    const rho = length(x - d[0] - height * d[3], y - d[1] - height * d[4], z - d[2] - height * d[5]);
    return d[8] * (rho - d[6]) + d[9] * (height - d[7]) + d[10];
  }

  override gradient(x: number, y: number, z: number, out: Float64Array): number {
    const d = this.data;
    const place = this.spindle.locate(x, y, z);
    out[0] = d[8] * place[2] + d[9] * d[3];
    out[1] = d[8] * place[3] + d[9] * d[4];
    out[2] = d[8] * place[4] + d[9] * d[5];
    return d[8] * (place[0] - d[6]) + d[9] * (place[1] - d[7]) + d[10];
  }

  override range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const value = this.value(x, y, z);
    out[0] = value - this.line.slope * radius;
    out[1] = value + this.line.slope * radius;
  }

  /** The line ρ = L(h) gives the quadric ±(ρ² − L²)/2, wherever L > 0. */
  override expand(x: number, y: number, z: number, radius: number, out: Float64Array): number {
    const d = this.data;
    const place = this.spindle.locate(x, y, z);
    const rho = place[0];
    const wall = -this.line.value(0, place[1], 0) / d[8];
    const taper = -d[9] / d[8];
    const sign = Math.sign(d[8]);
    out[0] = sign * rho;
    out[1] = -sign * wall * taper;
    out[3] = sign;
    out[4] = 0;
    out[7] = -sign * taper * taper;
    out[THIRD] = wall > Math.abs(taper) * radius ? 0 : Infinity;
    return this.liftJet(place, (sign * (rho - wall) * (rho + wall)) / 2, out);
  }
}

/** The signed distance to a cylinder with its two caps. */
export class CylinderDistance extends Revolved {
  private readonly data: Float64Array;

  constructor(spindle: Spindle, radius: number, height: number) {
    super(new BoxDistance({ min: [-radius, 0, 0], max: [radius, height, 0] }, 0, 2), spindle);
    this.data = Float64Array.of(...spindle.base, ...spindle.direction, radius, height);
  }

  override about(spindle: Spindle): SmoothLevelSet {
    return new CylinderDistance(spindle, this.data[6], this.data[7]);
  }

  override value(x: number, y: number, z: number): number {
    const d = this.data;
    const height = (x - d[0]) * d[3] + (y - d[1]) * d[4] + (z - d[2]) * d[5];
    const across = length(x - d[0] - height * d[3], y - d[1] - height * d[4], z - d[2] - height * d[5]) - d[6];
    const along = 2 * height > d[7] ? height - d[7] : -height;
    return across > 0 && along > 0 ? length(across, along, 0) : Math.max(across, along);
  }

  override range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    const value = this.value(x, y, z);
    out[0] = value - radius;
    out[1] = value + radius;
  }
}
