/** What a round of the scheduler works on, the most urgent first. Edges are given as two vertices each. */
import { rounded, sortedBy } from "../numerics/rounding";
import { distanceBetween } from "../numerics/vectors";
import { SLOTS } from "./complex";
import { EditableMesh, Flag } from "./editableMesh";
import { Editor } from "./editor";
import { hasEscaped } from "./envelope";

/** The cosine of the most that the surface may turn along an edge. */
const BENT = Math.cos(0.85);

interface Edge {
  readonly a: number;
  readonly b: number;
  readonly key: number;
}

const keyOf = ({ key }: Edge): number => key;

export function shortEdges(mesh: EditableMesh, edges: Int32Array): Edge[] {
  const found: Edge[] = [];
  for (let k = 0; k < edges.length; k += 2) {
    const key = mesh.underLength(edges[k], edges[k + 1]);
    if (key < 1) found.push({ a: edges[k], b: edges[k + 1], key });
  }
  return sortedBy(found, keyOf);
}

/** Those whose ends belong on the surface within a distance of each other, which is the key. */
export function closeEdges(mesh: EditableMesh, edges: Int32Array, distance: number): Edge[] {
  const { entityDimensions, dimension, flags } = mesh;
  const found: Edge[] = [];
  for (let k = 0; k < edges.length; k += 2) {
    const a = edges[k];
    const b = edges[k + 1];
    if (entityDimensions[a] === dimension || entityDimensions[b] === dimension) continue;
    const key =
      (flags[a] | flags[b]) & Flag.Astray ? distanceBetween(mesh.target(a), mesh.target(b)) : mesh.length(a, b);
    if (key < distance) found.push({ a, b, key });
  }
  return found.sort((e, f) => e.key - f.key);
}

/** The size field knows the surface only at its samples, so an edge may still span too much of a bend. */
function isBent({ mesh, measures }: Editor, a: number, b: number): boolean {
  const { facets, supports } = mesh;
  for (let slot = facets.first[a], last = -1; slot >= 0; slot = facets.next[slot]) {
    const f = slot >> 2;
    if (!facets.has(f, b)) continue;
    const { surface, flat, face } = supports[facets.tags[f]];
    if (flat || mesh.length(a, b) < Math.max(4 * face!.tolerance, mesh.sizeField.floor)) continue;
    if (face!.promise && hasEscaped(mesh, f, a, b)) return true;
    if (facets.tags[f] !== last && measures.turn(surface, a, b) < BENT) return true;
    last = facets.tags[f];
  }
  return false;
}

export function longEdges(editor: Editor, edges: Int32Array, alsoBent: boolean): Edge[] {
  const { mesh } = editor;
  const { flags } = mesh;
  const found: Edge[] = [];
  for (let k = 0; k < edges.length; k += 2) {
    const a = edges[k];
    const b = edges[k + 1];
    if (mesh.overLength(a, b) > 1 || (alsoBent && flags[a] & flags[b] & Flag.Curved && isBent(editor, a, b)))
      found.push({ a, b, key: -rounded(mesh.length(a, b) / mesh.model.start.spacing) });
  }
  return sortedBy(found, keyOf);
}

/** The cells below a quality, at a vertex that has changed since a round, and at none that is as the start mesh had it. */
export function poorCells(
  { cells, touched }: EditableMesh,
  below: number,
  since: number,
): { s: number; quality: number }[] {
  const { vertices, tags, values, corners } = cells;
  const poor: { s: number; quality: number }[] = [];
  for (let s = 0; s < cells.end; s++) {
    if (tags[s] < 0 || values[s] >= below) continue;
    let earliest = touched[vertices[SLOTS * s]];
    let latest = earliest;
    for (let slot = SLOTS * s + 1; slot < SLOTS * s + corners; slot++) {
      earliest = Math.min(earliest, touched[vertices[slot]]);
      latest = Math.max(latest, touched[vertices[slot]]);
    }
    if (latest >= since && earliest >= 0) poor.push({ s, quality: values[s] });
  }
  return sortedBy(poor, ({ quality }) => quality);
}
