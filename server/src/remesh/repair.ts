/** Edits aimed at one poor cell, and compound edits that may pass through a worse mesh (Klingner and Shewchuk, 2007). */
import { type Cell, TET, TRIANGLE } from "../fem/cells";
import { rounded } from "../numerics/rounding";
import { distanceBetween } from "../numerics/vectors";
import { type EditableMesh, Flag } from "./editableMesh";
import type { Editor } from "./editor";
import { RECORD, Step } from "./history";
import { collapseEdge, flipEdge, flipFace, splitEdge } from "./operations";
import { arrive, relocate, smooth } from "./smoothing";

/** An edit for a shape must gain this factor, so that the edits come to an end. A collapse also costs a vertex. */
const [FLIP_GAIN, COLLAPSE_GAIN] = [1.01, 1.1];
const LONGEST_COLLAPSED = 1.2;

export function simplexOf({ dimension }: EditableMesh): Cell {
  return dimension === 2 ? TRIANGLE : TET;
}

export function flipAway(editor: Editor, s: number): boolean {
  const { mesh } = editor;
  const { cells } = mesh;
  const own = cells.verticesOf(s);
  const { edges, facets } = simplexOf(mesh);
  for (const ends of edges) if (flipEdge(editor, own[ends[0]], own[ends[1]], FLIP_GAIN * cells.values[s])) return true;
  if (mesh.dimension === 2) return false;
  for (const face of facets) if (flipFace(editor, s, own[face[0]], own[face[1]], own[face[2]], FLIP_GAIN)) return true;
  return false;
}

export function collapseAway(editor: Editor, s: number): boolean {
  const { mesh } = editor;
  const own = mesh.cells.verticesOf(s);
  const least = COLLAPSE_GAIN * mesh.cells.values[s];
  // No length is too great to be rid of a sliver, since a split can follow.
  const longest = least < 0.1 ? 2 : LONGEST_COLLAPSED;
  return own.some((a) => own.some((b) => a !== b && collapseEdge(editor, a, b, least, longest)));
}

/** The least quality among the cells that the changes since a mark replaced, and among those that they left. */
function worstAround({ history, cells }: EditableMesh, mark: number): { before: number; after: number } {
  const [known, { records }] = [new Set<number>(), history];
  let [before, after] = [1, 1];
  for (let at = mark; at < history.mark; at += RECORD) {
    const [step, s] = [records[at], records[at + 2]];
    if (step > Step.Revalued || records[at + 1] !== cells.corners || known.has(s)) continue;
    known.add(s);
    if (step !== Step.Added) before = Math.min(before, records[at + 3]);
    if (cells.tags[s] >= 0) after = Math.min(after, cells.values[s]);
  }
  return { before, after };
}

/** Smooths a new vertex and flips around it, while that helps. */
function settleIn(editor: Editor, v: number): void {
  const { cells } = editor.mesh;
  for (let pass = 0; pass < 3; pass++) {
    for (let step = 0; step < 4 && smooth(editor, v) < 0.8; step++);
    const worst = cells.star(v).reduce((s, t) => (cells.values[t] < cells.values[s] ? t : s));
    if (!flipAway(editor, worst) && !(pass === 0 && relocate(editor, v))) return;
  }
}

/** Splits an edge of a cell, and keeps the new vertex only if the cells around it then end better. */
export function insertAway(editor: Editor, s: number): boolean {
  const { mesh } = editor;
  const { cells, facets, history } = mesh;
  const own = cells.verticesOf(s);
  const quality = cells.values[s];
  // An inner edge between two surface vertices comes first: it is what makes a cell flatten when it is curved.
  const merit = ([a, b]: number[]): number =>
    rounded(mesh.length(a, b) / mesh.sizes[own[0]]) *
    (facets.touches(a) && facets.touches(b) && !facets.joins(a, b) ? 4 : 1);
  const edges = simplexOf(mesh).edges.map(([i, j]) => [own[i], own[j]]);
  for (const [a, b] of edges.sort((e, f) => merit(f) - merit(e)).slice(0, mesh.dimension)) {
    const { mark } = history;
    const v = splitEdge(editor, a, b);
    if (v >= 0 && arrive(editor, v)) {
      settleIn(editor, v);
      const { before, after } = worstAround(mesh, mark);
      if (after > COLLAPSE_GAIN * quality && after >= before) return true;
    }
    history.rollBack(mark);
  }
  return false;
}

/** A vertex may stay this share of the tolerance from its place on a file's faces. */
export const NEAR_ENOUGH = 0.3;

/** Leaves a vertex that is astray where it is, if it is on a file's faces, which give its place no better than that. */
export function stayIfNear({ mesh }: Editor, v: number): boolean {
  const gap = distanceBetween(mesh.point(v), mesh.target(v));
  const faces = mesh.facets.star(v).map((f) => mesh.supports[mesh.facets.tags[f]].face);
  if (!faces.every((face) => face?.faceted && face.tolerance < Infinity && gap < NEAR_ENOUGH * face.tolerance))
    return false;
  mesh.history.reclassify(v, mesh.entityDimensions[v], mesh.flags[v] & ~Flag.Astray);
  return true;
}

/** Puts a vertex on the model though that inverts cells, and mends those. It is all taken back unless each is mended. */
export function forceArrival(editor: Editor, v: number): boolean {
  const { mesh } = editor;
  const { cells, history } = mesh;
  const { mark } = history;
  history.move(v, mesh.target(v));
  editor.keeps(mark, []);
  const mend = (s: number): boolean =>
    collapseAway(editor, s) || flipAway(editor, s) || cells.verticesOf(s).some((u) => relocate(editor, u));
  // Each mending leaves only upright cells where it works, so the inverted ones all stay at v.
  for (let left = cells.star(v).length; left >= 0; left--) {
    const inverted = cells.star(v).filter((s) => cells.values[s] <= 0);
    if (inverted.length === 0) return true;
    if (!inverted.some(mend)) break;
  }
  history.rollBack(mark);
  return !mesh.is(v, Flag.Astray);
}
