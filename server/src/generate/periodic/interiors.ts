/** Gives one side of a mesh of tets the triangles of another, once their rims match. */
import { unitNormal } from "../../geometry/projection";
import { crossProduct, distanceBetween, dot, minus, plus, type Triple, unit } from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";
import type { Editor } from "../../remesh/editor";
import { Flag } from "../../remesh/layout";
import { flipOnBoundary, insertInTriangle, removeVertex, sinkVertex } from "../../remesh/placing";
import { barycentric } from "../../remesh/walking";
import { facetsOf, imagesAmong, reversed, sameVertex, type SidePair } from "./sides";

/** Best-first search from a vertex for the facet of a side that holds a point most nearly. */
function facetAround(mesh: EditableMesh, side: ReadonlySet<number>, from: number, point: Triple): number[] {
  const { facets } = mesh;
  const [front, reached] = [[from], new Set([from])];
  let [best, deepest] = [[] as number[], -Infinity];
  const gap = (v: number): number => distanceBetween(mesh.point(v), point);
  const reach = 4 * gap(from);
  while (front.length > 0 && deepest < -1e-9) {
    const v = front.sort((a, b) => gap(b) - gap(a)).pop()!;
    for (const own of facets
      .star(v)
      .filter((f) => side.has(facets.tags[f]))
      .map((f) => facets.verticesOf(f))) {
      const depth = Math.min(...barycentric(mesh, own, point));
      if (depth > deepest) [best, deepest] = [own, depth];
      for (const u of own) if (!reached.has(u) && gap(v) <= reach && reached.add(u)) front.push(u);
    }
  }
  return best;
}

/** Spreads from the vertices that have images, and gives all others of the tail one. */
function copyVertices(editor: Editor, { from, to, period }: SidePair, images: Map<number, number>): void {
  const { mesh } = editor;
  const { facets } = mesh;
  const isSpare = (v: number): boolean => mesh.entityDimensions[v] === 2 && !mesh.is(v, Flag.Held);
  for (const [known, near] of images) {
    for (const v of facets.link(
      facets.star(known).filter((f) => from.has(facets.tags[f])),
      known,
    )) {
      if (images.has(v) || mesh.entityDimensions[v] < 2) continue;
      const point = plus(mesh.target(v), period);
      const image = insertInTriangle(editor, facetAround(mesh, to, near, point), point, isSpare);
      if (image < 0) continue;
      images.set(v, image);
      mesh.flags[image] |= Flag.Held;
    }
  }
}

/** The edges that cross the segment between two vertices of a side. */
function crossingEdges(mesh: EditableMesh, side: ReadonlySet<number>, p: number, q: number, turn: Turn): number[][] {
  const { facets } = mesh;
  const around = (a: number, b = a): number[] => facets.star(a, b).filter((f) => side.has(facets.tags[f]));
  const first = around(p)
    .map((f) => facets.link([f], p))
    .map(([a, b]) => (turn(p, a, b) > 0 ? [a, b] : [b, a]))
    .find(([right, left]) => turn(p, right, q) > 0 && turn(p, q, left) > 0);
  const edges = first ? [first] : [];
  for (let behind = p; edges.length > 0 && edges.length < facets.count;) {
    const [right, left] = edges.at(-1)!;
    const ahead = facets.link(around(right, left), right, left).find((v) => v !== behind);
    if (ahead === undefined || ahead === q) break;
    const onLeft = turn(p, q, ahead) > 0;
    behind = onLeft ? left : right;
    edges.push(onLeft ? [right, ahead] : [ahead, left]);
  }
  return edges;
}

/** The sine of the angle at a from b to c, as seen along a side's normal. */
type Turn = (a: number, b: number, c: number) => number;

/** A flip must leave angles with at least this sine. */
const FLAT = 1e-7;

/** Sloan's algorithm (1993): flips the edges that cross a segment, each when its quad is convex, until none does. */
function recoverEdge(editor: Editor, side: ReadonlySet<number>, p: number, q: number): void {
  const { mesh } = editor;
  const { facets, supports } = mesh;
  const { surface } = supports[facets.tags[facets.star(p).find((f) => side.has(facets.tags[f]))!]];
  const normal = unitNormal(surface, mesh.centre([p, q]));
  const turn: Turn = (a, b, c) =>
    dot(normal, crossProduct(unit(minus(mesh.point(b), mesh.point(a))), unit(minus(mesh.point(c), mesh.point(a)))));
  const waiting = crossingEdges(mesh, side, p, q, turn);
  for (let left = 10 * waiting.length ** 2; waiting.length > 0 && left > 0; left--) {
    const [a, b] = waiting.shift()!;
    if (mesh.ridges.joins(a, b)) return;
    const [c, d] = facets.link(facets.star(a, b), a, b);
    const convex =
      turn(c, d, a) * turn(c, d, b) < 0 && Math.min(Math.abs(turn(c, d, a)), Math.abs(turn(c, d, b))) > FLAT;
    if (!convex || !flipOnBoundary(editor, a, b)) waiting.push([a, b]);
    else if (![c, d].some((v) => v === p || v === q) && turn(p, q, c) * turn(p, q, d) < 0) waiting.push([c, d]);
  }
}

/** The tail keeps its triangles, but for a vertex of the head that cannot be removed. Both end frozen. */
export function matchInteriors(editor: Editor, pair: SidePair): void {
  const { mesh } = editor;
  const { facets } = mesh;
  const trianglesOf = (side: ReadonlySet<number>): number[][] => facetsOf(mesh, side).map((f) => facets.verticesOf(f));
  const verticesOf = (side: ReadonlySet<number>): number[] => [...new Set(trianglesOf(side).flat())];
  const imagesOf = (own: SidePair): Map<number, number> =>
    imagesAmong(mesh, verticesOf(own.from), verticesOf(own.to), own.period, sameVertex(mesh, own));

  const known = imagesOf(pair);
  for (const v of [...verticesOf(pair.from), ...known.values()]) mesh.flags[v] |= Flag.Held;
  copyVertices(editor, pair, known);
  const copies = new Set(known.values());
  for (let pass = 0; pass < 3; pass++) {
    for (const v of verticesOf(pair.to).filter((v) => !copies.has(v) && mesh.entityDimensions[v] === 2)) {
      const heirs = (): number[] =>
        facets.link(facets.star(v), v).sort((a, b) => mesh.length(v, a) - mesh.length(v, b));
      if (!removeVertex(editor, v)) heirs().some((heir) => sinkVertex(editor, v, heir));
    }
  }
  copyVertices(editor, reversed(pair), imagesOf(reversed(pair)));

  const images = imagesOf(pair);
  for (const triangle of trianglesOf(pair.from)) {
    mesh.freeze(triangle);
    triangle.forEach((v, k) => {
      const [p, q] = [images.get(v), images.get(triangle.at(k - 1)!)];
      if (p !== undefined && q !== undefined && !facets.joins(p, q)) recoverEdge(editor, pair.to, p, q);
    });
  }
  for (const triangle of trianglesOf(pair.to)) mesh.freeze(triangle);
}
