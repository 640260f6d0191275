/* Cuts the edges that have an end on each side of the blade. */
import { Buffered } from "../../layout";
import { Mesh } from "../mesh";
import { Point, rounded } from "../points";
import { clearQueue, enqueue, itemAt, sortQueue } from "../queue";
import { clearScratch } from "../scratch";
import { distanceOf, isPlane, measure, surface } from "./blade";
import { concernedCells } from "./concerned";
import { EdgePath, unitNormal } from "./edgePath";
import { addEdge, clearEdges } from "./edgeSet";
import { snap, split } from "./placing";

/** A vertex this near to a crossing, as a share of the edge, moves onto it rather than leave a sliver. */
const SNAP = 0.3;
/** Normals with a lower cosine belong to the two sides of a wall or a gap. */
const OPPOSED = -0.3;

/** A crossing: its path, the blade's normal there, and for each end 1 + the crossing that had that vertex before. */
const NORMAL: usize = EdgePath.bytes;
const EARLIER: usize = NORMAL + 24;
const CROSSING: usize = EARLIER + 8;

// @inline
function crossingAt(mesh: Mesh, k: i32): EdgePath {
  return changetype<EdgePath>(mesh.buffer(Buffered.Crossings).address + CROSSING * <usize>k);
}

// @inline
function normalOf(path: EdgePath): Point {
  return changetype<Point>(changetype<usize>(path) + NORMAL);
}

// @inline
function earlierAt(path: EdgePath, v: i32): usize {
  return changetype<usize>(path) + EARLIER + (v === path.a ? 0 : 4);
}

/** Each from its end below the surface to its end above. */
function listCrossedEdges(mesh: Mesh): void {
  const cells = mesh.cells;
  const concerned = concernedCells(mesh);
  clearEdges(mesh);
  for (let n = 0; n < concerned.length; n++) {
    for (let j = 1; j < cells.corners; j++) {
      const b = cells.vertex(concerned[n], j);
      const ofB = distanceOf(mesh, b);
      for (let i = 0; i < j; i++) {
        const a = cells.vertex(concerned[n], i);
        const ofA = distanceOf(mesh, a);
        if (ofA < 0 && ofB > 0) addEdge(mesh, a, b);
        else if (ofA > 0 && ofB < 0) addEdge(mesh, b, a);
      }
    }
  }
}

/** Chains the crossings by vertex. The mesh's table then has 1 + the latest one at each vertex. */
function chainCrossings(mesh: Mesh, count: i32): void {
  const latest = mesh.buffer(Buffered.Table).reset(mesh, 4 * <usize>mesh.vertexCount);
  for (let k = 0; k < count; k++) {
    const path = crossingAt(mesh, k);
    clearScratch();
    normalOf(path).take(unitNormal(mesh, surface, path.onChord(path.t)));
    for (let end = 0; end < 2; end++) {
      const v = end === 0 ? path.a : path.b;
      store<i32>(earlierAt(path, v), mesh.buffer(Buffered.Table)[v]);
      store<i32>(latest + 4 * <usize>v, 1 + k);
    }
  }
}

/** Whether a vertex is between two sheets of the surface. If it snapped to either, it would leave a hole in the other. */
function isWithinSheets(mesh: Mesh, v: i32): bool {
  for (let one = mesh.buffer(Buffered.Table)[v]; one > 0;) {
    const path = crossingAt(mesh, one - 1);
    one = load<i32>(earlierAt(path, v));
    for (let other = one; other > 0; other = load<i32>(earlierAt(crossingAt(mesh, other - 1), v)))
      if (rounded(normalOf(path).dot(normalOf(crossingAt(mesh, other - 1)))) < OPPOSED) return true;
  }
  return false;
}

/** Whether neither end has been put on the surface. */
function isOpen(mesh: Mesh, path: EdgePath): bool {
  return distanceOf(mesh, path.a) !== 0 && distanceOf(mesh, path.b) !== 0;
}

/** The nearest first. */
function snapAll(mesh: Mesh, count: i32): void {
  if (!isPlane) chainCrossings(mesh, count);
  clearQueue(mesh);
  for (let k = 0; k < count; k++) {
    const nearness = rounded(min(crossingAt(mesh, k).t, 1 - crossingAt(mesh, k).t));
    if (nearness < SNAP) enqueue(mesh, nearness, k);
  }
  for (let i = 0, near = sortQueue(mesh); i < near; i++) {
    const path = crossingAt(mesh, itemAt(mesh, i));
    const v = path.t < 0.5 ? path.a : path.b;
    clearScratch();
    if (isOpen(mesh, path) && (isPlane || !isWithinSheets(mesh, v))) snap(mesh, path, v);
  }
}

/** The longest are split first, with lengths in units of `spacing`. */
export function cutCrossedEdges(mesh: Mesh, snapping: bool, spacing: f64): void {
  listCrossedEdges(mesh);
  const count = mesh.edges.length >> 1;
  mesh.buffer(Buffered.Crossings).resize(mesh, CROSSING * <usize>count);
  for (let k = 0; k < count; k++) {
    clearScratch();
    const path = crossingAt(mesh, k).follow(mesh, mesh.edges[2 * k], mesh.edges[2 * k + 1]);
    path.t = path.crossing(mesh, surface, isPlane);
  }
  if (snapping) snapAll(mesh, count);
  clearQueue(mesh);
  for (let k = 0; k < count; k++)
    if (isOpen(mesh, crossingAt(mesh, k))) enqueue(mesh, -rounded(crossingAt(mesh, k).length / spacing), k);
  for (let i = 0, open = sortQueue(mesh); i < open; i++) {
    const path = crossingAt(mesh, itemAt(mesh, i));
    clearScratch();
    measure(mesh, split(mesh, path, path.t), true);
  }
}
