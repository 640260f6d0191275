/** The places where a draft's simplices are poor, or will be once curved, and smaller ones would not be. */
import { project } from "../../geometry/projection";
import { determinant } from "../../numerics/dense";
import { distanceBetween } from "../../mesh/facets";
import { cosineBetween } from "../junctions";
import type { SizeWish } from "../sizing";
import type { Draft } from "./draft";

/** A simplex below this quality, after all edits, is squeezed between surfaces that are closer than its size. */
const SQUEEZED = { 2: 0.5, 3: 0.22 };
/** A simplex is strained where curving takes this share of its det J at a corner, and leaves less than that quality. */
const [STRAIN, STRAINED] = [0.5, { 2: 0.4, 3: 0.33 }];

/** In a sharp wedge, smaller simplices would be just as poor. */
function inWedge(draft: Draft, vertices: number[], point: Float64Array, size: number): boolean {
  const labels = draft.labelsOf(vertices.flatMap((v) => draft.skin.around[v]));
  const surfaces = [...new Set(labels.map((label) => draft.labels[label].surface))];
  return surfaces.some((one, i) =>
    surfaces.slice(0, i).some((other) => {
      const tip = point.slice();
      if (Math.abs(cosineBetween(one, point, other)) < 0.8) return false;
      return project(tip, [one, other], { reach: 4 * size }) > 0 && distanceBetween(tip, point) < 12 * size;
    }),
  );
}

/** How far the middle of each curved edge of the skin is from its surface, under a·vertices + b and its reverse. */
function sags(draft: Draft): Map<number, Float64Array> {
  const found = new Map<number, Float64Array>();
  draft.eachEdge(
    (v) => draft.onSkin(v),
    (a, b) => {
      const labels = draft.labelsOf(draft.skin.shell(a, b));
      if (!labels.some((label) => draft.labels[label].piece?.flat === false)) return;
      const middle = draft.between(a, b, 0.5);
      const sag = draft.settled(middle, labels, draft.length(a, b))?.map((c, k) => c - middle[k]);
      if (sag) found.set(a * draft.vertexCount + b, sag).set(b * draft.vertexCount + a, sag);
    },
  );
  return found;
}

/** The least share of det J that a corner keeps. A parabola leaves its end along the chord plus four times its sag. */
function keptByCurving(draft: Draft, vertices: number[], sagOf: Map<number, Float64Array>): number {
  const { dimension: d, points } = draft;
  let least = 1;
  for (const a of vertices.filter((v) => draft.onSkin(v))) {
    const [chords, tangents]: number[][] = [[], []];
    for (const b of vertices) {
      const sag = sagOf.get(a * draft.vertexCount + b);
      for (let k = 0; k < d && b !== a; k++) {
        chords.push(points[3 * b + k] - points[3 * a + k]);
        tangents.push(points[3 * b + k] - points[3 * a + k] + 4 * (sag?.[k] ?? 0));
      }
    }
    least = Math.min(least, determinant(tangents, d) / determinant(chords, d));
  }
  return least;
}

export function strainedPlaces(draft: Draft): SizeWish[] {
  const { body, dimension: d, states } = draft;
  const { tolerance = 0, pMax } = draft.job.settings;
  const sagOf = pMax > 1 ? sags(draft) : new Map<number, Float64Array>();
  return body.all().flatMap((s) => {
    const vertices = body.verticesOf(s);
    if (vertices.some((v) => states[v].changed < 0 || states[v].held)) return [];
    const [quality, kept] = [draft.quality(s), keptByCurving(draft, vertices, sagOf)];
    const strained = kept < 1 - STRAIN && quality * Math.max(0, kept) ** (2 / d) < STRAINED[d];
    if (quality >= SQUEEZED[d] && !strained) return [];
    const point = draft.centre(vertices);
    const size = Math.max(...vertices.flatMap((a) => vertices.map((b) => draft.length(a, b))));
    if (size < Math.max(2 * tolerance, 4 * draft.sizing.least) || (!strained && inWedge(draft, vertices, point, size)))
      return [];
    return [{ point, size: size / 2.5 }];
  });
}
