/* Edits aimed at one poor cell, and compound edits that may pass through a worse mesh (Klingner and Shewchuk, 2007). */
import { Flag } from "../layout";
import { changeAt, move, rollBack, Step } from "./history";
import { exceeds, keptIf } from "./invariants";
import { Mesh } from "./mesh";
import { collapseEdge, flipEdge, flipFace, splitEdge } from "./operations";
import { rounded } from "./points";
import { List } from "./scratch";
import { edgeCount, edgeEnd, facetCorner } from "./shape";
import { arrive, relocate, smooth } from "./smoothing";

/** An edit for a shape must gain this factor, so that the edits come to an end. A collapse also costs a vertex. */
const FLIP_GAIN = 1.01;
const COLLAPSE_GAIN = 1.1;
const LONGEST_COLLAPSED = 1.2;

export function flipAway(mesh: Mesh, s: i32): bool {
  const own = mesh.cells.verticesOf(s);
  for (let k = 0; k < edgeCount(mesh); k++) {
    if (flipEdge(mesh, own[edgeEnd(mesh, k, 0)], own[edgeEnd(mesh, k, 1)], FLIP_GAIN * mesh.cells.values[s]))
      return true;
  }
  for (let k = 0; k < 4 && mesh.dimension === 3; k++) {
    const a = own[facetCorner(mesh, k, 0)];
    if (flipFace(mesh, s, a, own[facetCorner(mesh, k, 1)], own[facetCorner(mesh, k, 2)], FLIP_GAIN)) return true;
  }
  return false;
}

export function collapseAway(mesh: Mesh, s: i32): bool {
  const own = mesh.cells.verticesOf(s);
  const least = COLLAPSE_GAIN * mesh.cells.values[s];
  // No length is too great to be rid of a sliver, since a split can follow.
  const longest = least < 0.1 ? 2 : LONGEST_COLLAPSED;
  for (let i = 0; i < own.length; i++)
    for (let j = 0; j < own.length; j++) if (i !== j && collapseEdge(mesh, own[i], own[j], least, longest)) return true;
  return false;
}

/** Relocates the cell's vertices in turn, until one has moved and left the cell above a quality. */
export function relocateAway(mesh: Mesh, s: i32, least: f64): bool {
  const own = mesh.cells.verticesOf(s);
  for (let i = 0; i < own.length; i++) if (relocate(mesh, own[i]) && mesh.cells.values[s] > least) return true;
  return false;
}

/** Whether the cells that the changes since a mark left exceed a quality, and are no worse than those they replaced. */
function hasGained(mesh: Mesh, mark: i32, least: f64): bool {
  const cells = mesh.cells;
  const known = List.empty();
  let before = 1.0;
  let after = 1.0;
  for (let at = mark; at < mesh.mark; at++) {
    const change = changeAt(mesh, at);
    if (change.complex !== cells || known.includes(change.index)) continue;
    known.push(change.index);
    if (change.step !== Step.Added) before = min(before, change.value);
    if (cells.tags[change.index] >= 0) after = min(after, cells.values[change.index]);
  }
  return after > least && after >= before;
}

/** Smooths a new vertex and flips around it, while that helps. */
function settleIn(mesh: Mesh, v: i32): void {
  for (let pass = 0; pass < 3; pass++) {
    for (let step = 0; step < 4 && smooth(mesh, v) < 0.8; step++);
    if (!flipAway(mesh, mesh.cells.worstOf(mesh.cells.star(v, v))) && !(pass === 0 && relocate(mesh, v))) return;
  }
}

/** The edge of a cell that is most worth splitting, among those whose bits are not in `tried`. */
function bestToSplit(mesh: Mesh, own: List, tried: i32): i32 {
  const facets = mesh.facets;
  let best = -1;
  let most = -Infinity;
  for (let k = 0; k < edgeCount(mesh); k++) {
    const a = own[edgeEnd(mesh, k, 0)];
    const b = own[edgeEnd(mesh, k, 1)];
    // An inner edge between two surface vertices comes first: it is what makes a cell flatten when it is curved.
    const isChord = facets.touches(a) && facets.touches(b) && !facets.joins(a, b);
    const merit = rounded(mesh.length(a, b) / mesh.sizes[own[0]]) * (isChord ? 4 : 1);
    if ((tried >> k) & 1 || (best >= 0 && !(merit > most))) continue;
    best = k;
    most = merit;
  }
  return best;
}

/** Splits an edge of a cell, and keeps the new vertex only if the cells around it then end better. */
export function insertAway(mesh: Mesh, s: i32): bool {
  const own = mesh.cells.verticesOf(s);
  const quality = mesh.cells.values[s];
  for (let tries = 0, tried = 0; tries < mesh.dimension; tries++) {
    const k = bestToSplit(mesh, own, tried);
    tried |= 1 << k;
    const mark = mesh.mark;
    const v = splitEdge(mesh, own[edgeEnd(mesh, k, 0)], own[edgeEnd(mesh, k, 1)], 0.5);
    if (v >= 0 && arrive(mesh, v)) {
      settleIn(mesh, v);
      if (hasGained(mesh, mark, COLLAPSE_GAIN * quality)) return true;
    }
    rollBack(mesh, mark);
  }
  return false;
}

function invertedAt(mesh: Mesh, v: i32): List {
  const inverted = List.empty();
  for (let slot = mesh.cells.first[v]; slot >= 0; slot = mesh.cells.next[slot])
    if (mesh.cells.values[slot >> 2] <= 0) inverted.push(slot >> 2);
  return inverted;
}

function mendsOne(mesh: Mesh, inverted: List): bool {
  for (let i = 0; i < inverted.length; i++) {
    const s = inverted[i];
    if (collapseAway(mesh, s) || flipAway(mesh, s) || relocateAway(mesh, s, -Infinity)) return true;
  }
  return false;
}

/** Puts a vertex on the model though that inverts cells, and mends those. It is all taken back unless each is mended. */
export function forceArrival(mesh: Mesh, v: i32): bool {
  const mark = mesh.mark;
  move(mesh, v, mesh.target(v), true);
  keptIf(mesh, mark, exceeds(mesh, mark, -Infinity));
  // Each mending leaves only upright cells where it works, so the inverted ones all stay at v.
  for (let left = mesh.cells.star(v, v).length; left >= 0; left--) {
    const inverted = invertedAt(mesh, v);
    if (inverted.length === 0) return true;
    if (!mendsOne(mesh, inverted)) break;
  }
  rollBack(mesh, mark);
  return !mesh.is(v, Flag.Astray);
}
