/** Edits that put vertices at given places and take others away, whatever that does to the shapes. Each is committed. */
import { minus, stepped, type Triple } from "../numerics/vectors";
import type { Editor } from "./editor";
import { keepsQuality } from "./invariants";
import { Flag } from "./layout";
import { barycentric, inwardNormal } from "./walking";

/** Takes a vertex to a point of its model entity, or leaves it astray for the scheduler. */
export function sendTo(editor: Editor, v: number, point: Triple): void {
  const { mesh } = editor;
  const { mark } = mesh.history;
  mesh.history.move(v, point);
  if (!editor.keeps(mark)) {
    const held = mesh.flags[v] & Flag.Held;
    mesh.setTarget(v, point);
    mesh.flags[v] |= Flag.Held;
    editor.forceArrival(v);
    mesh.flags[v] &= ~Flag.Held | held;
  }
  mesh.history.commit();
}

/** An edge is split no nearer to its end than this share. */
const MARGIN = 1e-4;

/** A new vertex at a point of an edge's model entity, or −1. */
export function insertOnEdge(editor: Editor, a: number, b: number, point: Triple): number {
  const [, t] = barycentric(editor.mesh, [a, b], point);
  const v = editor.splitEdge(a, b, Math.max(MARGIN, Math.min(1 - MARGIN, t)));
  if (v >= 0) sendTo(editor, v, point);
  return v;
}

/** A vertex at a point within a triangle, or −1. A corner that is `spare` goes there if it can, and no other is added. */
export function insertInTriangle(
  editor: Editor,
  triangle: readonly number[],
  point: Triple,
  isSpare: (vertex: number) => boolean,
): number {
  const { mesh } = editor;
  const { history, facets } = mesh;
  const weights = barycentric(mesh, triangle, point);
  const [nearest, second, farthest] = [0, 1, 2].sort((i, j) => weights[j] - weights[i]);
  if (isSpare(triangle[nearest])) {
    history.move(triangle[nearest], point);
    if (editor.keeps(0, [keepsQuality(0.1, 0.05)])) return (history.commit(), triangle[nearest]);
  }
  const [a, b] = [triangle[nearest], triangle[second]];
  const isRim = (mesh.dimension === 2 ? facets : mesh.ridges).joins(a, b);
  if (weights[farthest] < 100 * MARGIN && !isRim) return insertOnEdge(editor, a, b, point);
  // Under a curved rim the point may lie beyond the triangle.
  const inside = weights.map((weight) => Math.max(weight, MARGIN));
  const total = inside[0] + inside[1] + inside[2];
  const corner = mesh.point(triangle[0]);
  const within = [1, 2].reduce(
    (sum, k) => stepped(sum, minus(mesh.point(triangle[k]), corner), inside[k] / total),
    corner,
  );
  const v = mesh.addVertex(within, a);
  if (mesh.dimension === 3) {
    mesh.entityDimensions[v] = 2;
    mesh.flags[v] = mesh.supports[facets.tags[facets.find(a, b, triangle[farthest])]].flat ? 0 : Flag.Curved;
  }
  mesh.history.replaceStar(triangle, v);
  if (!editor.keeps(0)) return -1;
  history.commit();
  sendTo(editor, v, point);
  return v;
}

/** Collapses a vertex along its model entity into the neighbour that leaves the best shapes, after flips if need be. */
export function removeVertex(editor: Editor, v: number): boolean {
  const { mesh } = editor;
  const { cells, history } = mesh;
  for (let tries = 0; tries < 4; tries++) {
    const neighbours = cells.link(cells.star(v), v);
    const options = neighbours.map((to) => ({ to, quality: editor.collapsedQuality(v, to, 0) }));
    const removed = options
      .filter(({ quality }) => quality > 0)
      .sort((p, q) => q.quality - p.quality)
      .some(({ to }) => editor.collapseEdge(v, to, 0, Infinity));
    const eased = !removed && neighbours.some((u) => editor.flipEdge(v, u, 0));
    history.commit();
    if (!eased) return removed;
  }
  return false;
}

/** The depths to try, as shares of the distance to the vertex that takes over. */
const DEPTHS = [0.3, 0.1, 0.02, 2e-3, 1e-4];

/**
 * Collapses a vertex into another on the boundary alone. The vertex sinks into the zone, and new tets fill the dent.
 * On a flat face that is possible whenever the new facets are upright, however the tets behind them lie.
 */
export function sinkVertex(editor: Editor, v: number, heir: number): boolean {
  const { mesh } = editor;
  const { cells, facets, history } = mesh;
  const star = facets.star(v);
  const [from, [cell]] = [mesh.point(v), mesh.cellsOn(star[0])];
  const inwards = inwardNormal(mesh, facets.verticesOf(star[0]), cell);
  const ring = facets.link(facets.star(v, heir), v, heir);
  if (facets.link(star, v, heir).some((u) => !ring.includes(u) && cells.joins(u, heir))) return false;
  const roofs = star
    .filter((f) => !facets.has(f, heir))
    .map((f) => ({ f, below: cells.verticesOf(mesh.cellsOn(f)[0]) }));
  const [region, length, { mark }] = [cells.tags[cell], mesh.length(v, heir), history];
  return DEPTHS.some((depth) => {
    for (const { f, below } of roofs) {
      // The new tet is across the old facet from the cell beneath, and so is wound the other way.
      const [a, b, c, d] = below.map((u) => (facets.has(f, u) ? u : heir));
      history.add(cells, [b, a, c, d], region);
      history.addReplacing(facets, f, v, heir);
    }
    for (const f of star) history.remove(facets, f);
    history.reclassify(v, 3, 0);
    history.move(v, stepped(from, inwards, depth * length));
    return editor.keeps(mark) && (history.commit(), true);
  });
}

/** Turns an edge within a face of the boundary into the other diagonal of its two facets. */
export function flipOnBoundary(editor: Editor, a: number, b: number): boolean {
  const { facets, history } = editor.mesh;
  if (editor.flipEdge(a, b, 0.02)) return (history.commit(), true);
  const [c, d] = facets.link(facets.star(a, b), a, b);
  const v = editor.splitEdge(a, b);
  if (v >= 0 && (sinkVertex(editor, v, c) || sinkVertex(editor, v, d))) return true;
  history.rollBack(0);
  return false;
}
