/*
 * The local edits. Each checks what it can beforehand, makes the change, and leaves the verdict to the invariants.
 * Each returns whether it was kept, and the caller commits.
 */
import { Flag, Trait } from "../layout";
import { addVertex, reclassify } from "./history";
import { exceeds, keptAbove, keptIf } from "./invariants";
import { Mesh } from "./mesh";
import { rounded } from "./points";
import { List } from "./scratch";
import { hopelessBelow, qualityOf, rawQuality } from "./shape";
import { contract, keepsTopology, replaceStar } from "./topologyEdits";

/** A flip may make an edge this much longer than would be split, since it is only made for a better shape. */
const LONGEST_FLIPPED = 1.3;

function isOnCurvedFace(mesh: Mesh, a: i32, b: i32): bool {
  const star = mesh.facets.star(a, b);
  for (let i = 0; i < star.length; i++) if (!mesh.supportOf(star[i]).is(Trait.Flat)) return true;
  return false;
}

/**
 * Splits an edge at the share t of its length. The new vertex is on the edge's model entity, and astray until it is
 * moved there. Returns it, or −1.
 */
export function splitEdge(mesh: Mesh, a: i32, b: i32, t: f64): i32 {
  if (mesh.isFrozen(a, b)) return -1;
  const mark = mesh.mark;
  const v = addVertex(mesh, mesh.point(a).towards(mesh.point(b), t), a, b, t);
  if (mesh.facets.joins(a, b)) {
    const carriers = mesh.carriers(a, b);
    const ridge = mesh.ridges.find(a, b, b);
    const curved = !mesh.arePlanar(carriers) || isOnCurvedFace(mesh, a, b);
    const alongContact = ridge >= 0 && mesh.entityDimensions[a] + mesh.entityDimensions[b] > 0;
    mesh.entityDimensions[v] = ridge >= 0 ? i32(mesh.curveOf(ridge).is(Trait.Definite)) : mesh.dimension - 1;
    mesh.flags[v] = (curved ? Flag.Curved : 0) | (alongContact ? mesh.flags[a] & mesh.flags[b] & Flag.Contact : 0);
    const foot = mesh.target(a).towards(mesh.target(b), t);
    const isOff = curved || mesh.is(a, Flag.Astray) || mesh.is(b, Flag.Astray);
    if (isOff && mesh.drop(carriers, foot, mesh.target(a).distanceTo(mesh.target(b)))) mesh.setTarget(v, foot);
  }
  replaceStar(mesh, a, b, -1, -1, v);
  return keptIf(mesh, mark, exceeds(mesh, mark, 0)) ? v : -1;
}

/** The quality for a raw one, or −1 if it is no more than `least`, or is that of no cell. */
function qualityAbove(mesh: Mesh, raw: f64, least: f64): f64 {
  const quality = rounded(qualityOf(mesh, raw));
  return quality > least && quality > 0 ? quality : -1;
}

/** The least straight quality that merging a into b would leave, or −1 if it is no more than `least`. */
export function collapsedQuality(mesh: Mesh, a: i32, b: i32, least: f64): f64 {
  const cells = mesh.cells;
  const dimension = mesh.entityDimensions[a];
  // A vertex may only go along its own model entity, so a corner never does.
  const own = dimension === mesh.dimension ? cells : dimension === mesh.dimension - 1 ? mesh.facets : mesh.ridges;
  if (dimension === 0 || mesh.is(a, Flag.Held) || !own.joins(a, b)) return -1;
  const hopeless = hopelessBelow(mesh, least);
  let worst = Infinity;
  for (let slot = cells.first[a]; slot >= 0; slot = cells.next[slot]) {
    if (cells.has(slot >> 2, b)) continue;
    worst = min(worst, rawQuality(mesh, slot >> 2, a, b));
    if (!(worst > hopeless)) return -1;
  }
  return qualityAbove(mesh, worst, least);
}

/** Merges a into b, if that leaves a quality above `least`, and no edge that is over-long by more than `longest`. */
export function collapseEdge(mesh: Mesh, a: i32, b: i32, least: f64, longest: f64): bool {
  const cells = mesh.cells;
  if (collapsedQuality(mesh, a, b, least) < 0) return false;
  const others = cells.link(cells.star(a, a), a, b);
  for (let i = 0; i < others.length; i++) {
    const c = others[i];
    if (mesh.overLength(b, c) > longest && mesh.length(b, c) > 1.01 * mesh.length(a, c) && !cells.joins(b, c))
      return false;
  }
  if (!keepsTopology(cells, a, b) || !keepsTopology(mesh.facets, a, b) || !keepsTopology(mesh.ridges, a, b))
    return false;
  const mark = mesh.mark;
  const onSurface = mesh.facets.touches(a);
  contract(mesh, a, b);
  // An edge at b may have joined the surface, and so will be curved.
  if (onSurface && mesh.is(b, Flag.Curved)) reclassify(mesh, b, mesh.entityDimensions[b], mesh.flags[b]);
  return keptAbove(mesh, mark, max(0, least));
}

/** As `collapsedQuality`, for filling the star of the edge from a to b from a vertex of its ring. */
function flippedQuality(mesh: Mesh, star: List, a: i32, b: i32, apex: i32, least: f64): f64 {
  const hopeless = hopelessBelow(mesh, least);
  let worst = Infinity;
  for (let i = 0; i < star.length; i++) {
    if (mesh.cells.has(star[i], apex)) continue;
    worst = min(worst, rawQuality(mesh, star[i], a, apex));
    if (worst > hopeless) worst = min(worst, rawQuality(mesh, star[i], b, apex));
    if (!(worst > hopeless)) return -1;
  }
  return qualityAbove(mesh, worst, least);
}

/** Whether two vertices are in one of some cells. */
function areJoinedIn(mesh: Mesh, star: List, a: i32, b: i32): bool {
  for (let i = 0; i < star.length; i++) if (mesh.cells.hasBoth(star[i], a, b)) return true;
  return false;
}

/** Fills the star of an edge from a vertex of its ring. On the surface, `opposite` is the other facet's apex; else −1. */
function flipTo(mesh: Mesh, star: List, a: i32, b: i32, apex: i32, opposite: i32, least: f64): bool {
  const cells = mesh.cells;
  const ring = cells.link(star, a, b);
  for (let i = 0; i < ring.length; i++) {
    if (areJoinedIn(mesh, star, apex, ring[i])) continue;
    if (mesh.overLength(apex, ring[i]) > LONGEST_FLIPPED || cells.joins(apex, ring[i])) return false;
  }
  // Three tets around an edge become two on the triangle of their ring, which must be a new one.
  if (ring.length === 3 && cells.find(ring[0], ring[1], ring[2]) >= 0) return false;
  const mark = mesh.mark;
  // An inner edge that becomes one of the surface will be curved.
  const surfaces = opposite >= 0 && areJoinedIn(mesh, star, apex, opposite);
  replaceStar(mesh, a, b, -1, -1, apex);
  if (surfaces) reclassify(mesh, apex, mesh.entityDimensions[apex], mesh.flags[apex]);
  return keptAbove(mesh, mark, max(0, least));
}

/** Removes an edge, and fills its star from one of the two best vertices of its ring, if that leaves a quality above `least`. */
export function flipEdge(mesh: Mesh, a: i32, b: i32, least: f64): bool {
  const facets = mesh.facets;
  const onSurface = facets.joins(a, b);
  if (onSurface && (mesh.dimension === 2 || mesh.ridges.joins(a, b) || mesh.isFrozen(a, b))) return false;
  const star = mesh.cells.star(a, b);
  const apexes = onSurface ? facets.link(facets.star(a, b), a, b) : mesh.cells.link(star, a, b);
  if (onSurface && (apexes.length < 2 || facets.joins(apexes[0], apexes[1]))) return false;
  let best = -1, second = -1, ofBest = 0.0, ofSecond = 0.0; // prettier-ignore
  for (let k = 0; k < apexes.length; k++) {
    const quality = flippedQuality(mesh, star, a, b, apexes[k], least);
    if (quality <= ofSecond) continue;
    second = quality > ofBest ? best : apexes[k];
    ofSecond = min(quality, ofBest);
    best = quality > ofBest ? apexes[k] : best;
    ofBest = max(quality, ofBest);
  }
  const both = onSurface ? apexes[0] + apexes[1] : -1;
  return (
    (best >= 0 && flipTo(mesh, star, a, b, best, both - best, least)) ||
    (second >= 0 && flipTo(mesh, star, a, b, second, both - second, least))
  );
}

/** The vertex of a tet that is none of three. */
function fourthOf(mesh: Mesh, s: i32, a: i32, b: i32, c: i32): i32 {
  let sum = 0;
  for (let k = 0; k < 4; k++) sum += mesh.cells.vertex(s, k);
  return sum - a - b - c;
}

/** Two tets that share a face become three around the edge between their tips, if that gains by the factor `gain`. */
export function flipFace(mesh: Mesh, s: i32, a: i32, b: i32, c: i32, gain: f64): bool {
  const cells = mesh.cells;
  const other = cells.find(a, b, c, s);
  if (other < 0 || mesh.facets.find(a, b, c) >= 0) return false;
  const near = fourthOf(mesh, s, a, b, c);
  const far = fourthOf(mesh, other, a, b, c);
  const least = max(0, gain * min(cells.values[s], cells.values[other]));
  const worst = min(min(rawQuality(mesh, s, a, far), rawQuality(mesh, s, b, far)), rawQuality(mesh, s, c, far));
  if (!(worst > hopelessBelow(mesh, least)) || qualityAbove(mesh, worst, least) < 0) return false;
  if (cells.joins(near, far) || mesh.overLength(near, far) > LONGEST_FLIPPED) return false;
  const mark = mesh.mark;
  replaceStar(mesh, a, b, c, -1, far);
  return keptAbove(mesh, mark, least);
}
