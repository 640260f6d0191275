/** Merges what coincidences the model could not settle, and detail far below the tolerance. */
import type { LevelSet } from "../geometry/shape";
import { areShallow } from "../model/entities";
import { coincidence, finestDetail } from "../model/model";
import { distanceBetween } from "../numerics/vectors";
import { intsIn } from "./buffers";
import type { Classifier } from "./classify";
import type { EditableMesh } from "./editableMesh";
import type { Editor } from "./editor";
import { kernel } from "./kernelHost";
import { Buffered, CRUSHED, Flag } from "./layout";

/** An edge below this share of the finest tolerance goes, whatever it lies on. So does one of up to all of it, in a crushed cell. */
const UNSEEN = 0.02;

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
function mergeVertices(editor: Editor, classifier: Classifier, a: number, b: number, coincident: boolean): boolean {
  const { mesh } = editor;
  const { cells, facets, history } = mesh;
  if (
    mesh.is(a, Flag.Held) ||
    !(coincident || (facets.joins(a, b) && facets.keepsTopology(a, b) && cells.keepsTopology(a, b)))
  )
    return false;
  const { mark } = history;
  const narrow = facets.star(a, b).map((f) => mesh.supports[facets.tags[f]].surface);
  history.contract(a, b);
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
  return editor.keeps(mark);
}

/** The listed edges whose ends belong on the surface within a distance of each other, the closest first. */
function closeEdges(mesh: EditableMesh, distance: number): { a: number; b: number; gap: number }[] {
  const edges = intsIn(mesh, Buffered.Edges);
  const found: { a: number; b: number; gap: number }[] = [];
  for (let k = 0; (k = kernel.nextCloseEdge(mesh.address, k, distance)) >= 0; k += 2) {
    const [a, b] = [edges[k], edges[k + 1]];
    found.push({ a, b, gap: distanceBetween(mesh.target(a), mesh.target(b)) });
  }
  return found.sort((e, f) => e.gap - f.gap);
}

/** Among the edges that were last listed. */
export function mergeUnseenEdges(editor: Editor, classifier: Classifier): void {
  const { mesh } = editor;
  const { cells, facets, model } = mesh;
  const finest = finestDetail(model);
  const precision = mesh.supports.reduce(
    (most, { face }) =>
      Math.max(most, face?.patch === undefined ? 0 : (model.patches[face.patch].data?.precision ?? 0)),
    0,
  );
  for (const { a, b, gap } of closeEdges(mesh, Math.max(finest, 10 * precision))) {
    if (!cells.joins(a, b)) continue;
    const coincident = gap <= 10 * coincidence(model, {}, mesh.sizes[a]) + 10 * precision;
    const unseen =
      facets.joins(a, b) &&
      gap < 0.1 * mesh.sizes[a] &&
      (gap < UNSEEN * finest || cells.least(cells.star(a, b)) < CRUSHED);
    if (!coincident && !unseen) continue;
    const first = mesh.entityDimensions[a] >= mesh.entityDimensions[b] ? [a, b] : [b, a];
    const ways = [first, first.toReversed()];
    if (
      ways.some(([from, to]) => editor.collapseEdge(from, to, 0, Infinity)) ||
      ways.some(([from, to]) => mergeVertices(editor, classifier, from, to, coincident))
    )
      mesh.history.commit();
  }
}
