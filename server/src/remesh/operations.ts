/**
 * The local edits. Each checks what it can beforehand, makes the change, and leaves the verdict to the invariants.
 * Each returns whether it was kept, and the caller commits.
 */
import { meanRatioOf } from "../fem/meanRatio";
import type { LevelSet } from "../geometry/shape";
import { areShallow, isFlat } from "../model/entities";
import { rounded } from "../numerics/rounding";
import { distanceBetween, interpolated } from "../numerics/vectors";
import type { Classifier } from "./classify";
import type { Complex } from "./complex";
import { type EditableMesh, Flag, footOn } from "./editableMesh";
import type { Editor } from "./editor";
import { exceeds, FOLLOWS_SURFACE, type Invariant, NO_INVERSION } from "./invariants";
import { hopelessBelow, rawQuality } from "./shape";
import { contract, replaceStar } from "./topologyEdits";

/** A flip may make an edge this much longer than would be split, since it is only made for a better shape. */
const LONGEST_FLIPPED = 1.3;

const above = (least: number): Invariant[] => [exceeds(Math.max(0, least)), FOLLOWS_SURFACE];

/** The complex of the model entities of one dimension. */
function complexOf({ cells, facets, ridges, dimension }: EditableMesh, entityDimension: number): Complex {
  return entityDimension === dimension ? cells : entityDimension === dimension - 1 ? facets : ridges;
}

/**
 * Splits an edge at the share t of its length. The new vertex is on the edge's model entity, and astray until it is
 * moved there. Returns it, or −1.
 */
export function splitEdge(editor: Editor, a: number, b: number, t = 0.5): number {
  const { mesh } = editor;
  if (mesh.isFrozen(a, b)) return -1;
  const { mark } = mesh.history;
  const carriers = mesh.carriers(a, b);
  const [ridge, facet] = [mesh.ridges.find(a, b), mesh.facets.find(a, b)];
  const curved =
    !carriers.every(isFlat) || mesh.facets.star(a, b).some((f) => !mesh.supports[mesh.facets.tags[f]].flat);
  const v = mesh.addVertex(interpolated(mesh.point(a), mesh.point(b), t), a, b, t);
  if (facet >= 0) {
    mesh.entityDimensions[v] = ridge >= 0 ? Number(mesh.curves[mesh.ridges.tags[ridge]].definite) : mesh.dimension - 1;
    mesh.flags[v] =
      (curved ? Flag.Curved : 0) |
      (ridge >= 0 && mesh.entityDimensions[a] + mesh.entityDimensions[b] > 0
        ? mesh.flags[a] & mesh.flags[b] & Flag.Contact
        : 0);
    const [from, to] = [mesh.target(a), mesh.target(b)];
    const astray = mesh.is(a, Flag.Astray) || mesh.is(b, Flag.Astray);
    const foot = curved || astray ? footOn(carriers, interpolated(from, to, t), distanceBetween(from, to)) : undefined;
    if (foot) mesh.setTarget(v, foot);
  }
  replaceStar(mesh, [a, b], v);
  return editor.keeps(mark, [NO_INVERSION]) ? v : -1;
}

/** The link condition (Dey et al., 1999): the two ends have no neighbour in common but those on the edge's own star. */
export function keepsTopology(complex: Complex, a: number, b: number): boolean {
  if (!complex.touches(a) || !complex.touches(b)) return true;
  const ring = complex.link(complex.star(a, b), a, b);
  const star = complex.star(a);
  const ofB = complex.link(complex.star(b), a, b);
  for (const c of complex.link(star, a, b)) if (ofB.includes(c) && !ring.includes(c)) return false;
  // In a closed shell of four triangles, or a ring of three edges, two simplices would still become one.
  for (let slot = complex.first[a]; complex.corners === 3 && slot >= 0; slot = complex.next[slot]) {
    const c = complex.vertices[(slot & ~3) + (((slot & 3) + 1) % 3)];
    const d = complex.vertices[(slot & ~3) + (((slot & 3) + 2) % 3)];
    if (c !== b && d !== b && complex.find(b, c, d) >= 0) return false;
  }
  return true;
}

/** The quality for a raw one, or −1 if it is no more than `least`, or is that of no cell. */
function qualityAbove(raw: number, least: number, dimension: number): number {
  const quality = rounded(meanRatioOf(raw, dimension));
  return quality > least && quality > 0 ? quality : -1;
}

/** The least straight quality that merging a into b would leave, or −1 if it is no more than `least`. */
export function collapsedQuality(mesh: EditableMesh, a: number, b: number, least: number): number {
  const { cells } = mesh;
  const dimension = mesh.entityDimensions[a];
  // A vertex may only go along its own model entity, so a corner never does.
  if (dimension === 0 || mesh.is(a, Flag.Held) || !complexOf(mesh, dimension).joins(a, b)) return -1;
  const hopeless = hopelessBelow(least, mesh.dimension);
  let worst = Infinity;
  for (let slot = cells.first[a]; slot >= 0; slot = cells.next[slot]) {
    if (cells.has(slot >> 2, b)) continue;
    worst = Math.min(worst, rawQuality(mesh, slot >> 2, a, b));
    if (!(worst > hopeless)) return -1;
  }
  return qualityAbove(worst, least, mesh.dimension);
}

/** The same for filling the star of the edge from a to b from a vertex of its ring. */
function flippedQuality(
  mesh: EditableMesh,
  star: readonly number[],
  a: number,
  b: number,
  apex: number,
  least: number,
): number {
  const hopeless = hopelessBelow(least, mesh.dimension);
  let worst = Infinity;
  for (let i = 0; i < star.length; i++) {
    if (mesh.cells.has(star[i], apex)) continue;
    worst = Math.min(worst, rawQuality(mesh, star[i], a, apex));
    if (worst > hopeless) worst = Math.min(worst, rawQuality(mesh, star[i], b, apex));
    if (!(worst > hopeless)) return -1;
  }
  return qualityAbove(worst, least, mesh.dimension);
}

/** Merges a into b, if that leaves a quality above `least`, and no edge that is over-long by more than `longest`. */
export function collapseEdge(editor: Editor, a: number, b: number, least: number, longest: number): boolean {
  const { mesh } = editor;
  const { cells, facets, ridges, history } = mesh;
  if (collapsedQuality(mesh, a, b, least) < 0) return false;
  for (const c of cells.link(cells.star(a), a, b)) {
    if (mesh.overLength(b, c) > longest && mesh.length(b, c) > 1.01 * mesh.length(a, c) && !cells.joins(b, c))
      return false;
  }
  if (!keepsTopology(cells, a, b) || !keepsTopology(facets, a, b) || !keepsTopology(ridges, a, b)) return false;
  const { mark } = history;
  const onSurface = facets.touches(a);
  contract(mesh, a, b);
  // An edge at b may have joined the surface, and so will be curved.
  if (onSurface && mesh.is(b, Flag.Curved)) history.reclassify(b, mesh.entityDimensions[b], mesh.flags[b]);
  return editor.keeps(mark, above(least), Math.max(0, least));
}

/** Where a narrow face has gone from between two that are nearly tangent, its surface still says where they end. */
function inheritRims(mesh: EditableMesh, v: number, narrow: readonly LevelSet[]): void {
  const { facets, supports } = mesh;
  for (const u of mesh.dimension === 3 ? facets.link(facets.star(v), v) : []) {
    const [one, other] = facets.star(v, u).map((f) => supports[facets.tags[f]].face);
    const point = mesh.centre([v, u]);
    if (!one || !other || one.surface === other.surface || !areShallow(one.surface, other.surface, point)) continue;
    for (const surface of narrow.filter((own) => !areShallow(own, one.surface, point)))
      for (const { dividers } of [one, other]) if (!dividers.includes(surface)) dividers.push(surface);
  }
}

/**
 * Merges a into b whatever they lie on, for an edge so short that the tolerance cannot see it. The model's topology
 * gives way there. With `coincident`, even the facets that then cover each other do, as where a wall has no thickness.
 */
export function mergeVertices(
  editor: Editor,
  classifier: Classifier,
  a: number,
  b: number,
  coincident: boolean,
): boolean {
  const { mesh } = editor;
  const { cells, facets, history } = mesh;
  if (
    mesh.is(a, Flag.Held) ||
    !(coincident || (facets.joins(a, b) && keepsTopology(facets, a, b) && keepsTopology(cells, a, b)))
  )
    return false;
  const { mark } = history;
  const narrow = facets.star(a, b).map((f) => mesh.supports[facets.tags[f]].surface);
  contract(mesh, a, b);
  for (const f of facets.star(b)) {
    if (facets.tags[f] < 0) continue;
    const [p, q, r = q] = facets.verticesOf(f);
    const [twin, sides] = [facets.find(p, q, r, f), cells.star(p, q, r)];
    if (twin >= 0) history.remove(facets, twin);
    if (sides.length === 0 || (twin >= 0 && sides.length === 2 && cells.tags[sides[0]] === cells.tags[sides[1]]))
      history.remove(facets, f);
  }
  inheritRims(mesh, b, narrow);
  classifier.classifyAround(b);
  return editor.keeps(mark, [NO_INVERSION]);
}

/** Removes an edge, and fills its star from the best vertex of its ring, if that leaves a quality above `least`. */
export function flipEdge(editor: Editor, a: number, b: number, least: number): boolean {
  const { mesh } = editor;
  const { cells, facets } = mesh;
  const onSurface = facets.joins(a, b);
  if (onSurface && (mesh.dimension === 2 || mesh.ridges.joins(a, b) || mesh.isFrozen(a, b))) return false;
  const star = cells.star(a, b);
  const apexes = onSurface ? facets.link(facets.star(a, b), a, b) : cells.link(star, a, b);
  if (onSurface && facets.joins(apexes[0], apexes[1])) return false;
  let options: { apex: number; quality: number }[] | undefined;
  for (let k = 0; k < apexes.length; k++) {
    const quality = flippedQuality(mesh, star, a, b, apexes[k], least);
    if (quality > 0) (options ??= []).push({ apex: apexes[k], quality });
  }
  return options !== undefined && tryApexes(editor, [a, b], options, least);
}

/** Tries the two best ways to fill the star of an edge. */
function tryApexes(
  editor: Editor,
  [a, b]: number[],
  options: { apex: number; quality: number }[],
  least: number,
): boolean {
  const { mesh } = editor;
  const { cells, facets, history } = mesh;
  const onSurface = facets.joins(a, b);
  const star = cells.star(a, b);
  const ring = cells.link(star, a, b);
  const apexes = facets.link(facets.star(a, b), a, b);
  for (const { apex } of options.sort((p, q) => q.quality - p.quality).slice(0, 2)) {
    const fresh = ring.filter((c) => c !== apex && !star.some((s) => cells.has(s, apex) && cells.has(s, c)));
    if (fresh.some((c) => mesh.overLength(apex, c) > LONGEST_FLIPPED || cells.joins(apex, c))) continue;
    // Three tets around an edge become two on the triangle of their ring, which must be a new one.
    if (ring.length === 3 && cells.find(ring[0], ring[1], ring[2]) >= 0) continue;
    const { mark } = history;
    replaceStar(mesh, [a, b], apex);
    if (onSurface && !fresh.includes(apexes[0] + apexes[1] - apex))
      history.reclassify(apex, mesh.entityDimensions[apex], mesh.flags[apex]);
    if (editor.keeps(mark, above(least), Math.max(0, least))) return true;
  }
  return false;
}

/** Two tets that share a face become three around the edge between their tips, if that gains by the factor `gain`. */
export function flipFace(editor: Editor, s: number, a: number, b: number, c: number, gain: number): boolean {
  const { mesh } = editor;
  const { cells, history } = mesh;
  const other = cells.find(a, b, c, s);
  if (other < 0 || mesh.facets.find(a, b, c) >= 0) return false;
  const near = cells.sumOf(s) - a - b - c;
  const far = cells.sumOf(other) - a - b - c;
  const least = Math.max(0, gain * Math.min(cells.values[s], cells.values[other]));
  const worst = Math.min(rawQuality(mesh, s, a, far), rawQuality(mesh, s, b, far), rawQuality(mesh, s, c, far));
  if (!(worst > hopelessBelow(least, 3)) || qualityAbove(worst, least, 3) < 0) return false;
  if (cells.joins(near, far) || mesh.overLength(near, far) > LONGEST_FLIPPED) return false;
  const { mark } = history;
  replaceStar(mesh, [a, b, c], far);
  return editor.keeps(mark, above(least), Math.max(0, least));
}
