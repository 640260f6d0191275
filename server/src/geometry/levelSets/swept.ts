/** 2D level sets carried into 3D. */
import type { Vector } from "../../numerics/box";
import { plus, times } from "../../numerics/vectors";
import { type SmoothLevelSet, THIRD } from "../shape";
import { Ball } from "./ball";
import { length, swing } from "./distance";
import { Plane } from "./plane";
import { expand, hessianNorm } from "./taylor";

/** The same at every z. */
export function prism(profile: SmoothLevelSet): SmoothLevelSet {
  return profile instanceof Plane ? profile : new Prism(profile);
}

class Prism implements SmoothLevelSet {
  constructor(private readonly profile: SmoothLevelSet) {}

  value(x: number, y: number): number {
    return this.profile.value(x, y, 0);
  }

  gradient(x: number, y: number, _z: number, out: Float64Array): number {
    return this.profile.gradient(x, y, 0, out);
  }

  hessian(x: number, y: number, _z: number, out: Float64Array): number {
    return this.profile.hessian(x, y, 0, out);
  }

  range(x: number, y: number, _z: number, radius: number, out: Float64Array): void {
    this.profile.range(x, y, 0, radius, out);
  }

  slopeSpread(x: number, y: number, _z: number, radius: number): number {
    return this.profile.slopeSpread(x, y, 0, radius);
  }

  expand(x: number, y: number, _z: number, radius: number, out: Float64Array): number {
    return expand(this.profile, x, y, 0, radius, out);
  }

  isDefined(x: number, y: number): boolean {
    return this.profile.isDefined?.(x, y, 0) ?? true;
  }
}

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
  return new Revolved(profile, spindle);
}

/** A revolved line ρ = L(h) is the quadric ±(ρ² − L²)/2, wherever L > 0. */
function expandCone(line: Plane, rho: number, height: number, radius: number, out: Float64Array): number {
  const [across, along] = line.normal;
  const [wall, taper, sign] = [-line.value(0, height, 0) / across, -along / across, Math.sign(across)];
  out.fill(0, 0, THIRD);
  out[0] = sign * rho;
  out[1] = -sign * wall * taper;
  out[3] = sign;
  out[7] = -sign * taper * taper;
  out[THIRD] = wall > Math.abs(taper) * radius ? 0 : Infinity;
  return (sign * (rho - wall) * (rho + wall)) / 2;
}

class Revolved implements SmoothLevelSet {
  private readonly axis: Float64Array;
  private readonly slope = new Float64Array(3);

  constructor(
    private readonly profile: SmoothLevelSet,
    private readonly spindle: Spindle,
  ) {
    this.axis = Float64Array.from(spindle.direction);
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
    if (profile instanceof Plane) return this.liftJet(place, expandCone(profile, place[0], place[1], radius, out), out);
    const value = expand(profile, place[0], place[1], 0, radius, out);
    // Faà di Bruno's formula. The second and third derivatives of ρ are at most 1/ρ and 3/ρ².
    const nearest = place[0] - radius;
    const second = hessianNorm(out) + out[THIRD] * radius;
    const first = length(out[0], out[1], 0) + second * radius;
    out[THIRD] += nearest > 0 ? (3 * second) / nearest + (3 * first) / (nearest * nearest) : Infinity;
    return this.liftJet(place, value, out);
  }

  isDefined(x: number, y: number, z: number): boolean {
    const place = this.spindle.locate(x, y, z);
    return this.profile.isDefined?.(place[0], place[1], 0) ?? true;
  }

  private liftJet(place: Float64Array, value: number, out: Float64Array): number {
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
