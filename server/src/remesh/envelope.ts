/** Where a file's face has a kink, a facet cannot be curved onto it, and must lie near it as it stands (Hu et al., 2020). */
import { promised } from "../model/entities";
import { distanceBetween, dot } from "../numerics/vectors";
import type { EditableMesh } from "./editableMesh";
import { ESCAPED, Flag, WELL_ALIGNED } from "./layout";

/** A facet over a kink must stay within this share of the tolerance. */
export const ENVELOPE = 0.5;
/** A facet whose normal has a lower cosine with the face's at its middle is folded. */
export const UPRIGHT = 0.3;

const slope = new Float64Array(3);

/** The alignment of a facet over a kink, whose normal is given. Within the envelope it counts as well aligned. */
export function alignmentOverKink(mesh: EditableMesh, f: number, normal: Float64Array): number {
  const { surface, tolerance } = promised(mesh.supports[mesh.facets.tags[f]].face!);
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

/** A vertex may stay this share of the tolerance from its place on a file's faces. */
export const NEAR_ENOUGH = 0.3;

/** Leaves a vertex that is astray where it is, if it is on a file's faces, which give its place no better than that. */
export function stayIfNear(mesh: EditableMesh, v: number): boolean {
  const gap = distanceBetween(mesh.point(v), mesh.target(v));
  const faces = mesh.facets.star(v).map((f) => mesh.supports[mesh.facets.tags[f]].face);
  if (!faces.every((face) => face?.faceted && face.tolerance < Infinity && gap < NEAR_ENOUGH * face.tolerance))
    return false;
  mesh.history.reclassify(v, mesh.entityDimensions[v], mesh.flags[v] & ~Flag.Astray);
  return true;
}
