import { Carriers, Flag, Trait } from "../../layout";
import { Complex } from "../complex";
import { gradientOf, projectOnto, valueOf } from "../host";
import { Entity, Mesh } from "../mesh";
import { Point, rounded } from "../points";
import { List } from "../scratch";

/** Two flat surfaces that cross at this sine are preferred to any curved ones, since they cross exactly. */
const CLEAR_CROSSING = 0.1;

export function unitNormal(mesh: Mesh, surface: i32, point: Point): Point {
  const normal = Point.several(1);
  gradientOf(mesh, surface, point, normal);
  return normal.scale(1 / sqrt(normal.dot(normal)));
}

// @inline
function supportAt(mesh: Mesh, tags: List, i: i32): Entity {
  return mesh.entity(2 * tags[i] + Carriers.OfSupport);
}

const NONE = i32.MAX_VALUE;

/** The least tag above another among the facets on an edge. */
function nextTag(facets: Complex, a: i32, b: i32, last: i32): i32 {
  let least = NONE;
  for (let slot = facets.first[a]; slot >= 0; slot = facets.next[slot])
    if (facets.tags[slot >> 2] > last && facets.has(slot >> 2, b)) least = min(least, facets.tags[slot >> 2]);
  return least;
}

/** The tags of the facets on an edge, or at a vertex if a is b: the lowest one for each surface, in ascending order. */
export function supportsOn(mesh: Mesh, a: i32, b: i32): List {
  const facets = mesh.facets;
  const tags = List.empty();
  for (let tag = facets.touches(b) ? nextTag(facets, a, b, -1) : NONE; tag !== NONE; tag = nextTag(facets, a, b, tag)) {
    const surface = mesh.entity(2 * tag + Carriers.OfSupport).surface;
    let known = 0;
    while (known < tags.length && supportAt(mesh, tags, known).surface !== surface) known++;
    if (known === tags.length) tags.push(tag);
  }
  return tags;
}

export function arePlanes(mesh: Mesh, tags: List): bool {
  for (let i = 0; i < tags.length; i++) if (!supportAt(mesh, tags, i).is(Trait.Planar)) return false;
  return true;
}

/** An edge as it will lie on the surfaces that have been cut so far. Crossings found along it are exact. */
@unmanaged
export class EdgePath {
  a: i32;
  b: i32;
  /** The surfaces that it runs along, or 0. */
  first: i32;
  second: i32;
  private straight: bool;
  /** Whether the edge itself is the path. */
  exact: bool;
  length: f64;
  /** Where the blade crosses it. */
  t: f64;

  /** With its two ends, which follow it. */
  @inline
  static get bytes(): usize {
    return offsetof<EdgePath>() + 48;
  }

  @inline
  get ends(): Point {
    return changetype<Point>(changetype<usize>(this) + offsetof<EdgePath>());
  }

  /** Becomes the path of an edge. */
  follow(mesh: Mesh, a: i32, b: i32): EdgePath {
    this.a = a;
    this.b = b;
    this.ends.take(mesh.target(a)).at(1).take(mesh.target(b));
    const tags = supportsOn(mesh, a, b);
    this.first = tags.length > 0 ? supportAt(mesh, tags, 0).surface : 0;
    this.second = 0;
    this.straight = tags.length === 0 || supportAt(mesh, tags, 0).is(Trait.Planar);
    if (tags.length > 1 && mesh.dimension === 3) this.takeBestPair(mesh, tags);
    this.exact = this.straight && !mesh.is(a, Flag.Astray) && !mesh.is(b, Flag.Astray);
    this.length = this.ends.distanceTo(this.ends.at(1));
    return this;
  }

  /** Of several surfaces through one curve, the two that fix it best. */
  private takeBestPair(mesh: Mesh, tags: List): void {
    const normals = Point.several(tags.length);
    for (let i = 0; i < tags.length; i++)
      normals.at(i).take(unitNormal(mesh, supportAt(mesh, tags, i).surface, this.onChord(0.5)));
    let most = 1e-6;
    for (let j = 1; j < tags.length; j++) {
      for (let i = 0; i < j; i++) {
        const across = normals.at(i).cross(normals.at(j));
        const sine = rounded(sqrt(across.dot(across)));
        const planes = i32(supportAt(mesh, tags, i).is(Trait.Planar)) + i32(supportAt(mesh, tags, j).is(Trait.Planar));
        const merit = sine + (sine > CLEAR_CROSSING ? <f64>planes : 0);
        if (!(merit > most)) continue;
        most = merit;
        this.first = supportAt(mesh, tags, i).surface;
        this.second = supportAt(mesh, tags, j).surface;
        this.straight = planes === 2;
      }
    }
  }

  @inline
  get carrierCount(): i32 {
    return i32(this.first > 0) + i32(this.second > 0);
  }

  onChord(t: f64): Point {
    return this.ends.towards(this.ends.at(1), t);
  }

  at(mesh: Mesh, t: f64): Point {
    const point = this.onChord(t);
    if (!this.straight && t !== 0 && t !== 1) projectOnto(mesh, this.first, this.second, point, this.length);
    return point;
  }

  /** Where a surface crosses it, if that is negative at a and positive at b: regula falsi, in the Illinois form. */
  crossing(mesh: Mesh, surface: i32, isPlane: bool): f64 {
    let below = valueOf(mesh, surface, this.at(mesh, 0));
    let above = valueOf(mesh, surface, this.at(mesh, 1));
    if (this.straight && isPlane && below < 0 && above > 0) return below / (below - above);
    let t = 0.5;
    for (let step = 0, low = 0.0, high = 1.0, side = 0; step < 100 && high - low > 1e-15; step++) {
      const secant = low + ((high - low) * below) / (below - above);
      const last = t;
      // A bisection now and then bounds the work where σ is far from linear.
      t = secant > low && secant < high && step % 6 !== 5 ? secant : (low + high) / 2;
      const value = valueOf(mesh, surface, this.at(mesh, t));
      if (value === 0 || (step > 0 && abs(t - last) < 1e-14)) break;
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
