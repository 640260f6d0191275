/** Where a file's face has a kink, a facet cannot be curved onto it, and must lie near it as it stands (Hu et al., 2020). */
import { type ModelFace, promised } from "../model/entities";
import { dot } from "../numerics/vectors";
import type { EditableMesh } from "./editableMesh";
import { WELL_ALIGNED } from "./invariants";

/** A facet whose normal has a lower cosine with the face's at a vertex lies over a kink. */
export const KINKED = 0.85;
/** It must then stay within this share of the tolerance. */
export const ENVELOPE = 0.5;
/** A facet whose normal has a lower cosine with the face's at its middle is folded. */
export const UPRIGHT = 0.3;
/** An alignment below this is that of a facet outside the envelope, and one below 0 that of a folded facet. */
export const ESCAPED = 0.25;

const slope = new Float64Array(3);

/** The alignment of a facet over a kink, whose normal is given. Within the envelope it counts as well aligned. */
export function alignmentOverKink(mesh: EditableMesh, f: number, face: ModelFace, normal: Float64Array): number {
  const { surface, tolerance } = promised(face);
  const own = mesh.facets.verticesOf(f);
  const [x, y, z] = mesh.centre(own);
  let gap = Math.abs(surface.gradient(x, y, z, slope));
  const cosine = dot(slope, normal) / Math.sqrt(dot(normal, normal)) || 0;
  if (cosine < UPRIGHT) return cosine - UPRIGHT;
  for (let k = 0; k < 3; k++) {
    const [x, y, z] = mesh.centre([own[k], own[(k + 1) % 3]]);
    gap = Math.max(gap, Math.abs(surface.value(x, y, z)));
  }
  return gap <= ENVELOPE * tolerance ? (1 + WELL_ALIGNED) / 2 : (ESCAPED * ENVELOPE * tolerance) / gap;
}

/** Whether a facet is outside the envelope, and the edge from a to b is its longest. */
export function hasEscaped(mesh: EditableMesh, f: number, a: number, b: number): boolean {
  const { facets } = mesh;
  if (!(facets.values[f] > 0 && facets.values[f] < ESCAPED)) return false;
  return facets
    .link([f], a, b)
    .every((c) => Math.max(mesh.length(a, c), mesh.length(b, c)) < 1.001 * mesh.length(a, b));
}
