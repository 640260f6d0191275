/* The quality that a cell will have once it is curved. */
import { Flag, Trait } from "../layout";
import { Ints } from "./arrays";
import { isNear } from "./host";
import { Entity, Mesh } from "./mesh";
import { normalAt } from "./normals";
import { Point, rounded } from "./points";
import { scratch } from "./scratch";
import { otherCorner, qualityOf, rawOfTet, rawOfTriangle, rawQuality } from "./shape";

/** An edge that stays straight, and one that may be on a ridge, a layer, a contact or a file's facets. */
const STRAIGHT = 0;
const INTRICATE = -1;
/** Below this share of its straight quality, a prediction is squeezed towards 0, so that only inversion is negative. */
const KNEE = 0.01;
/** An edge that leaves its chord at a greater sine is more bent than the sizes allow for, or its normal is wrong. */
const WILD = 0.4;

/**
 * The least mean ratio of a cell and of its corners, where each curved edge leaves along its tangent. So a cell
 * with two facets on one smooth face, which curving would flatten, counts as poor from the start.
 */
export function curvedQuality(mesh: Mesh, s: i32): f64 {
  const raw = rawQuality(mesh, s, -1, -1);
  let curved = 0;
  for (let k = 0; k <= mesh.dimension; k++) curved += i32(mesh.is(mesh.cells.vertex(s, k), Flag.Curved));
  const least = curved < 2 || raw <= 0 || !mesh.curving ? raw : min(raw, leastAtCorners(mesh, s));
  const quality = qualityOf(mesh, least);
  if (least === raw || quality >= KNEE) return rounded(quality);
  const knee = KNEE * qualityOf(mesh, raw);
  return rounded(quality >= knee ? quality : (knee * knee) / (2 * knee - quality));
}

/** The least raw quality among the corners of a cell that have a curved edge. */
function leastAtCorners(mesh: Mesh, s: i32): f64 {
  const d = mesh.dimension;
  // For each two corners, what `surfaceUnder` says of their edge.
  const unders = changetype<Ints>(scratch(64));
  let bent = 0;
  for (let j = 1; j <= d; j++) {
    for (let i = 0; i < j; i++) {
      const under = surfaceUnder(mesh, mesh.cells.vertex(s, i), mesh.cells.vertex(s, j));
      unders[4 * i + j] = under;
      unders[4 * j + i] = under;
      if (under !== STRAIGHT) bent |= (1 << i) | (1 << j);
    }
  }
  const edges = Point.several(3);
  const origin = Point.of(0, 0, 0);
  let least = Infinity;
  for (let k = 0; k <= d; k++) {
    if (((bent >> k) & 1) === 0) continue;
    const a = mesh.cells.vertex(s, k);
    const from = mesh.point(a);
    for (let j = 0; j < d; j++) {
      const other = otherCorner(mesh, k, j);
      const b = mesh.cells.vertex(s, other);
      const to = mesh.point(b);
      const edge = edges.at(j).set(to.x - from.x, to.y - from.y, to.z - from.z);
      const under = unders[4 * k + other];
      if (under === INTRICATE) bend(mesh, a, b, edge);
      else if (under !== STRAIGHT) {
        const normal = normalAt(mesh, a, under);
        edge.shift(normal, -edge.dot(normal));
      }
    }
    const second = edges.at(1);
    least = min(
      least,
      d === 2 ? rawOfTriangle(edges.x, edges.y, second.x, second.y) : rawOfTet(origin, edges, second, edges.at(2)),
    );
  }
  return least;
}

/** The surface that an edge will simply be curved onto, or else `STRAIGHT` or `INTRICATE`. */
// @inline
function surfaceUnder(mesh: Mesh, a: i32, b: i32): i32 {
  const facets = mesh.facets;
  if ((mesh.flags[a] & mesh.flags[b] & Flag.Curved) === 0) return STRAIGHT;
  if (mesh.hasFootings || ((mesh.flags[a] | mesh.flags[b]) & Flag.Contact) !== 0) return INTRICATE;
  const ofA = mesh.entityDimensions[a];
  const ofB = mesh.entityDimensions[b];
  if (mesh.dimension === 3 && ofA < 2 && ofB < 2) return INTRICATE;
  if (!facets.touches(a) || !facets.touches(b)) return STRAIGHT;
  // Across a thin wall, vertices within two faces are joined by no facet, and that is seen without a search.
  const within = ofA === mesh.dimension - 1 && ofB === ofA;
  if (within && facets.tags[facets.first[a] >> 2] !== facets.tags[facets.first[b] >> 2]) return STRAIGHT;
  const facet = facets.find(a, b, b);
  if (facet < 0) return STRAIGHT;
  const support = mesh.supportOf(facet);
  return support.is(Trait.Flat) ? STRAIGHT : support.is(Trait.Faceted) ? INTRICATE : support.surface;
}

/** Turns the chord of an edge into its tangent at a. Returns false for an edge that stays straight. */
function bend(mesh: Mesh, a: i32, b: i32, edge: Point): bool {
  if (mesh.hasFootings && mesh.footings[a] > 0 && mesh.footings[b] > 0 && mesh.isFrozen(a, b)) {
    // The top of a layer bends as the wall beneath it does.
    const from = mesh.footings[a] - 1;
    const to = mesh.footings[b] - 1;
    const chord = mesh.point(to).minus(mesh.point(from));
    const below = chord.copy();
    if (from === to || !bend(mesh, from, to, below)) return false;
    edge.shift(below.minus(chord), 1);
    return true;
  }
  const mayBeRidge = mesh.dimension === 3 && mesh.entityDimensions[a] < 2 && mesh.entityDimensions[b] < 2;
  const ridge = mayBeRidge ? mesh.ridges.find(a, b, b) : -1;
  const facet = ridge >= 0 ? -1 : mesh.facets.find(a, b, b);
  if (ridge < 0 && facet < 0) return false;
  const entity = ridge >= 0 ? mesh.curveOf(ridge) : mesh.supportOf(facet);
  if (entity.is(Trait.Flat)) return false;
  const off =
    ridge < 0 || entity.is(Trait.Joint)
      ? offSurface(mesh, a, entity.surface, edge)
      : offCrease(mesh, a, b, entity, edge);
  if (entity.is(Trait.Faceted) && staysStraight(mesh, a, b, off, entity.tolerance)) return false;
  // At a contact, curving opens the cusp by about half the tolerance, which turns the tangent by four times that.
  edge.shift(off, mesh.is(a, Flag.Contact) ? -max(0, 1 - (1.8 * entity.tolerance) / sqrt(off.dot(off))) : -1);
  return true;
}

/** The normals of a file may be wild, but an edge whose middle is within half the tolerance is not curved. */
function staysStraight(mesh: Mesh, a: i32, b: i32, off: Point, tolerance: f64): bool {
  // The middle of a parabola is a quarter as far from its chord as the end of its tangent.
  if (off.dot(off) < 4 * tolerance * tolerance) return true;
  const wild = WILD * mesh.length(a, b);
  if (off.dot(off) < wild * wild) return false;
  return isNear(mesh, mesh.carriers(a, b), mesh.point(a).towards(mesh.point(b), 0.5), tolerance / 2);
}

/** The part of a chord that is along a surface's normal at a vertex. */
function offSurface(mesh: Mesh, v: i32, surface: i32, chord: Point): Point {
  const normal = normalAt(mesh, v, surface);
  return normal.copy().scale(chord.dot(normal));
}

/** The part of a chord that is square to a crease at a. */
function offCrease(mesh: Mesh, a: i32, b: i32, curve: Entity, chord: Point): Point {
  // Where its surfaces touch, a crease has no tangent of its own. A parabola's ends mirror each other.
  for (let end = 0; end < 2 && curve.secondSurface > 0; end++) {
    const v = end === 0 ? a : b;
    const tangent = normalAt(mesh, v, curve.surface)
      .copy()
      .cross(normalAt(mesh, v, curve.secondSurface));
    const squared = tangent.dot(tangent);
    if (squared > 1e-8)
      return chord
        .copy()
        .shift(tangent, -(chord.dot(tangent) / squared))
        .scale(end === 0 ? 1 : -1);
  }
  return Point.of(0, 0, 0);
}
