/* The passes of the scheduler. Those on edges work through the ones that were last listed. */
import { CRUSHED, ESCAPED, Flag, Trait } from "../layout";
import { Complex } from "./complex";
import { curvedQuality } from "./curvedQuality";
import { commit } from "./history";
import { resize } from "./host";
import { Mesh } from "./mesh";
import { alignment, turn } from "./normals";
import { collapsedQuality, collapseEdge, splitEdge } from "./operations";
import { rounded } from "./points";
import { clearQueue, enqueue, itemAt, keyAt, sortQueue } from "./queue";
import { collapseAway, flipAway, insertAway, relocateAway } from "./repair";
import { clearScratch } from "./scratch";
import { arrive, smooth } from "./smoothing";

/** A move is worth another look at its neighbours if it lowers the energy to this share. */
const NOTABLE = 0.8;
/** How many costly edits may be tried at a vertex. */
const EFFORTS = 2.0;
/** The cosine of the most that the surface may turn along an edge, which is 0.85 radians. */
const BENT = 0.6599831458849822;

export function measureAll(mesh: Mesh): void {
  for (let s = 0; s < max(mesh.cells.end, mesh.facets.end); s++) {
    clearScratch();
    if (s < mesh.cells.end && mesh.cells.tags[s] >= 0) mesh.cells.values[s] = curvedQuality(mesh, s);
    if (s < mesh.facets.end && mesh.facets.tags[s] >= 0) mesh.facets.values[s] = alignment(mesh, s);
  }
}

/** Lists each edge that has an end among the chosen vertices, once, from the lower chosen end. */
export function listEdges(mesh: Mesh, complex: Complex): void {
  mesh.edges.bytes = 0;
  for (let a = 0; a < mesh.vertexCount; a++) if (mesh.chosen[a]) listEdgesAt(mesh, complex, a);
}

function listEdgesAt(mesh: Mesh, complex: Complex, a: i32): void {
  complex.startWalk(a, a);
  for (let slot = complex.first[a]; slot >= 0; slot = complex.next[slot]) {
    for (let k = 0; k < complex.corners; k++) {
      const b = complex.vertex(slot >> 2, k);
      if (!complex.meets(b) || (b < a && mesh.chosen[b])) continue;
      mesh.edges.push(mesh, a);
      mesh.edges.push(mesh, b);
    }
  }
}

/** Chooses the vertices that have changed since a round. */
export function chooseRecent(mesh: Mesh, since: i32): void {
  for (let v = 0; v < mesh.vertexCount; v++) mesh.chosen[v] = i32(mesh.touched[v] >= since);
}

/** The next listed edge from k on whose ends belong on the surface within a distance of each other, or −1. */
export function nextCloseEdge(mesh: Mesh, k: i32, distance: f64): i32 {
  for (; k < mesh.edges.length; k += 2) {
    const a = mesh.edges[k];
    const b = mesh.edges[k + 1];
    const isOnSurface = max(mesh.entityDimensions[a], mesh.entityDimensions[b]) < mesh.dimension;
    if (isOnSurface && mesh.target(a).distanceTo(mesh.target(b)) < distance) return k;
  }
  return -1;
}

function collapseEitherWay(mesh: Mesh, a: i32, b: i32): void {
  // The collapse of a short edge may lower the quality to this.
  const fair = mesh.dimension === 2 ? 0.45 : 0.3;
  const ofA = min(fair, 0.8 * mesh.cells.leastAt(a));
  const ofB = min(fair, 0.8 * mesh.cells.leastAt(b));
  // A vertex that is astray had better go than stay.
  const forwards = collapsedQuality(mesh, a, b, ofA) * (mesh.is(b, Flag.Astray) ? 0.5 : 1);
  const backwards = collapsedQuality(mesh, b, a, ofB) * (mesh.is(a, Flag.Astray) ? 0.5 : 1);
  if (
    (forwards > 0 && forwards >= backwards && collapseEdge(mesh, a, b, ofA, 1.05)) ||
    (backwards > 0 && collapseEdge(mesh, b, a, ofB, 1.05)) ||
    (forwards > 0 && forwards < backwards && collapseEdge(mesh, a, b, ofA, 1.05))
  )
    commit(mesh, true);
}

export function collapseShortEdges(mesh: Mesh): void {
  const edges = mesh.edges;
  clearQueue(mesh);
  for (let k = 0; k < edges.length; k += 2) {
    const share = mesh.underLength(edges[k], edges[k + 1]);
    if (share < 1) enqueue(mesh, share, k);
  }
  for (let i = 0, count = sortQueue(mesh); i < count; i++) {
    const k = itemAt(mesh, i);
    clearScratch();
    if (mesh.cells.joins(edges[k], edges[k + 1])) collapseEitherWay(mesh, edges[k], edges[k + 1]);
  }
}

/** Whether a facet is outside its envelope, and the edge from a to b is its longest. */
export function hasEscaped(mesh: Mesh, f: i32, a: i32, b: i32): bool {
  if (!(mesh.facets.values[f] > 0 && mesh.facets.values[f] < ESCAPED)) return false;
  for (let k = 0; k < mesh.facets.corners; k++) {
    const c = mesh.facets.vertex(f, k);
    if (c !== a && c !== b && !(max(mesh.length(a, c), mesh.length(b, c)) < 1.001 * mesh.length(a, b))) return false;
  }
  return true;
}

/** The size field knows the surface only at its samples, so an edge longer than `finest` may still span too much of a bend. */
function isBent(mesh: Mesh, a: i32, b: i32, finest: f64): bool {
  for (let slot = mesh.facets.first[a]; slot >= 0; slot = mesh.facets.next[slot]) {
    if (!mesh.facets.has(slot >> 2, b)) continue;
    const support = mesh.supportOf(slot >> 2);
    if (support.is(Trait.Flat) || mesh.length(a, b) < max(4 * support.tolerance, finest)) continue;
    if (support.is(Trait.Promised) && hasEscaped(mesh, slot >> 2, a, b)) return true;
    if (turn(mesh, support.surface, a, b) < BENT) return true;
  }
  return false;
}

/**
 * Halves each edge that is too long or too bent once, the longest first, with lengths in units of `spacing`. Returns how
 * many, or −1 once there are more cells than the limit.
 */
export function splitLongEdges(mesh: Mesh, finestBent: f64, spacing: f64, limit: f64): i32 {
  const edges = mesh.edges;
  clearQueue(mesh);
  for (let k = 0; k < edges.length; k += 2) {
    const a = edges[k];
    const b = edges[k + 1];
    const mayBeBent = finestBent < Infinity && (mesh.flags[a] & mesh.flags[b] & Flag.Curved) !== 0;
    if (mesh.overLength(a, b) > 1 || (mayBeBent && isBent(mesh, a, b, finestBent)))
      enqueue(mesh, -rounded(mesh.length(a, b) / spacing), k);
  }
  let splits = 0;
  for (let i = 0, count = sortQueue(mesh); i < count; i++) {
    if (<f64>mesh.cells.count > limit) return -1;
    clearScratch();
    const v = splitEdge(mesh, edges[itemAt(mesh, i)], edges[itemAt(mesh, i) + 1], 0.5);
    if (v < 0) continue;
    arrive(mesh, v);
    commit(mesh, true);
    splits++;
  }
  return splits;
}

/** Whether a cell is at a vertex that has changed since a round, and at none that is as the start mesh had it. */
function isRecent(mesh: Mesh, s: i32, since: i32): bool {
  let earliest = i32.MAX_VALUE;
  let latest = -1;
  for (let k = 0; k < mesh.cells.corners; k++) {
    earliest = min(earliest, mesh.touched[mesh.cells.vertex(s, k)]);
    latest = max(latest, mesh.touched[mesh.cells.vertex(s, k)]);
  }
  return latest >= since && earliest >= 0;
}

/** In a wedge or a cusp no edit helps, so the costly ones are rationed, by vertex. The poorest cells get more. */
function mayPersist(mesh: Mesh, s: i32): bool {
  const cells = mesh.cells;
  let spent = 0;
  for (let k = 0; k < cells.corners; k++) spent += mesh.efforts[cells.vertex(s, k)];
  if (<f64>spent / <f64>cells.corners >= EFFORTS * (cells.values[s] < CRUSHED ? 4 : 1)) return false;
  for (let k = 0; k < cells.corners; k++) mesh.efforts[cells.vertex(s, k)] += 1;
  return true;
}

/** Works on the poor cells, the poorest first. At the limit of cells it adds none. */
export function improveShapes(mesh: Mesh, since: i32, thorough: bool, limit: f64): void {
  const cells = mesh.cells;
  // Cells below the first quality are worked on, and below the others with ever more costly edits.
  const good = mesh.dimension === 2 ? 0.8 : 0.62;
  const worthCollapsing = mesh.dimension === 2 ? 0.64 : 0.5;
  const worthInserting = (mesh.dimension === 2 ? 0.6 : 0.42) * (thorough ? 1 : 0.25);
  clearQueue(mesh);
  for (let s = 0; s < cells.end; s++) {
    if (cells.tags[s] >= 0 && cells.values[s] < good && isRecent(mesh, s, since)) enqueue(mesh, cells.values[s], s);
  }
  for (let i = 0, count = sortQueue(mesh); i < count; i++) {
    const s = itemAt(mesh, i);
    const quality = keyAt(mesh, i);
    if (cells.tags[s] < 0 || cells.values[s] !== quality) continue;
    clearScratch();
    const improved =
      flipAway(mesh, s) ||
      (quality < worthCollapsing && collapseAway(mesh, s)) ||
      (quality < worthInserting &&
        <f64>cells.count < limit &&
        mayPersist(mesh, s) &&
        (relocateAway(mesh, s, 1.1 * quality) || insertAway(mesh, s)));
    commit(mesh, improved);
  }
}

/** Smooths the chosen vertices. */
export function smoothVertices(mesh: Mesh, resizes: bool): void {
  for (let v = 0; v < mesh.vertexCount; v++) {
    if (!mesh.chosen[v] || !mesh.cells.touches(v)) continue;
    clearScratch();
    const notable = smooth(mesh, v) < NOTABLE;
    commit(mesh, notable);
    if (notable && resizes) resize(mesh, v);
  }
}
