import { footOn, unitNormal } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { isFlat } from "../model/entities";
import type { Vector } from "../numerics/box";
import { rounded } from "../numerics/rounding";
import { crossProduct, distanceBetween, newPoint, norm } from "../numerics/vectors";
import type { EditableMesh } from "../remesh/editableMesh";
import { Flag } from "../remesh/layout";

/** Two flat surfaces that cross at this sine are preferred to any curved ones, since they cross exactly. */
const CLEAR_CROSSING = 0.1;

const NONE: readonly LevelSet[] = [];

/** The surfaces that the facets on a vertex or an edge lie on. */
export function surfacesOn({ facets, supports }: EditableMesh, a: number, b = a): readonly LevelSet[] {
  if (!facets.touches(a) || !facets.touches(b)) return NONE;
  const tags: number[] = [];
  for (let slot = facets.first[a]; slot >= 0; slot = facets.next[slot]) {
    const tag = facets.tags[slot >> 2];
    if (facets.has(slot >> 2, b) && !tags.includes(tag)) tags.push(tag);
  }
  if (tags.length < 2) return tags.length === 0 ? NONE : [supports[tags[0]].surface];
  return [...new Set(tags.sort((p, q) => p - q).map((tag) => supports[tag].surface))];
}

/** Of several surfaces through one curve, the two that fix it best. */
function bestPair(surfaces: readonly LevelSet[], point: Float64Array): LevelSet[] {
  const normals = surfaces.map((surface) => unitNormal(surface, point));
  let [best, most] = [surfaces.slice(0, 1), 1e-6];
  for (let j = 1; j < surfaces.length; j++) {
    for (let i = 0; i < j; i++) {
      const sine = rounded(norm(crossProduct(normals[i], normals[j])));
      const merit = sine + (sine > CLEAR_CROSSING ? Number(isFlat(surfaces[i])) + Number(isFlat(surfaces[j])) : 0);
      if (merit > most) [best, most] = [[surfaces[i], surfaces[j]], merit];
    }
  }
  return best;
}

function targetOf(mesh: EditableMesh, v: number): Vector {
  const p = mesh.is(v, Flag.Astray) ? mesh.targets : mesh.points;
  return [p[3 * v], p[3 * v + 1], p[3 * v + 2]];
}

/** An edge as it will lie on the surfaces that have been cut so far. Crossings found along it are exact. */
export class EdgePath {
  readonly carriers: readonly LevelSet[];
  /** Whether the edge itself is the path. */
  readonly exact: boolean;
  readonly length: number;
  private readonly straight: boolean;
  /** Plain arrays, since thousands of paths are kept at once and typed ones take four times the room. */
  private readonly from: Vector;
  private readonly to: Vector;

  constructor(
    mesh: EditableMesh,
    readonly a: number,
    readonly b: number,
  ) {
    this.from = targetOf(mesh, a);
    this.to = targetOf(mesh, b);
    const surfaces = surfacesOn(mesh, a, b);
    this.carriers =
      surfaces.length < 2
        ? surfaces
        : mesh.dimension === 2
          ? surfaces.slice(0, 1)
          : bestPair(surfaces, this.onChord(0.5));
    this.straight = this.carriers.every(isFlat);
    this.exact = this.straight && !mesh.is(a, Flag.Astray) && !mesh.is(b, Flag.Astray);
    this.length = this.exact ? mesh.length(a, b) : distanceBetween(this.from, this.to);
  }

  onChord(t: number): Float64Array {
    const { from: p, to: q } = this;
    return newPoint(p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1]), p[2] + t * (q[2] - p[2]));
  }

  at(t: number): Float64Array {
    const point = this.onChord(t);
    return this.straight || t === 0 || t === 1 ? point : (footOn(this.carriers, point, this.length) ?? point);
  }

  valueAt(surface: LevelSet, t: number): number {
    const { from: p, to: q } = this;
    if (this.straight)
      return surface.value(p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1]), p[2] + t * (q[2] - p[2]));
    const point = this.at(t);
    return surface.value(point[0], point[1], point[2]);
  }

  /** Where a surface crosses it, if that is negative at a and positive at b: regula falsi, in the Illinois form. */
  crossing(surface: LevelSet): number {
    let below = this.valueAt(surface, 0);
    let above = this.valueAt(surface, 1);
    if (this.straight && isFlat(surface) && below < 0 && above > 0) return below / (below - above);
    let t = 0.5;
    for (let step = 0, low = 0, high = 1, side = 0; step < 100 && high - low > 1e-15; step++) {
      const secant = low + ((high - low) * below) / (below - above);
      const last = t;
      // A bisection now and then bounds the work where σ is far from linear.
      t = secant > low && secant < high && step % 6 !== 5 ? secant : (low + high) / 2;
      const value = this.valueAt(surface, t);
      if (value === 0 || (step > 0 && Math.abs(t - last) < 1e-14)) break;
      if (value < 0) {
        low = t;
        below = value;
        if (side < 0) above /= 2;
      } else {
        high = t;
        above = value;
        if (side > 0) below /= 2;
      }
      side = value < 0 ? -1 : 1;
    }
    return t;
  }
}
