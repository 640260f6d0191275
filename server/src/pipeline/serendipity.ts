/** Gives a finished mesh the shape that serendipity elements have, and measures that shape. */
import { farthestPoint, integratedError } from "../curving/facetError";
import { lattice } from "../fem/lattice";
import { evenPoints } from "../fem/points";
import { placeOf } from "../formats/assembly/conformity";
import { pointText } from "../formats/error";
import { asSerendipity } from "../formats/solvers/serendipity";
import { type Curved, curvedFacet, pointOf, pointsOn } from "../mesh/facets";
import type { Mesh } from "../mesh/mesh";
import { FacetFinder } from "../mesh/nearest";
import { elementQualities } from "../mesh/quality";
import { findOverlaps } from "../verify/overlap";
import { COLLAPSED, qualitiesAgainst } from "../verify/targetQuality";
import { invalidElements } from "../verify/validity";
import type { Result } from "./result";

/** A face moves by a bubble that vanishes on its edges. On a lattice of these steps its height is sampled to 3%. */
const STEPS = 4;
const SAMPLING_MARGIN = 1.05;

/** How far a face has come from where it was. Sliding within itself does not count. */
function gapBetween(before: Curved, after: Curved): number {
  const slide = Math.hypot(...before.nodes.map((x, i) => x - after.nodes[i]));
  if (slide === 0) return 0;
  const finder = new FacetFinder([before]);
  const points = pointsOn(after, evenPoints(after.cell, STEPS)).slice();
  const gaps = lattice(after.cell, STEPS).interior.map((i) => finder.distance(pointOf(points, 3, i), 1e-6 * slide));
  return Math.min(slide, SAMPLING_MARGIN * Math.max(...gaps));
}

/** For each of `Mesh.faces`. In 2D the facets are edges, which stay where they are. */
function gapsOf(before: Mesh, after: Mesh): number[] {
  return before.faces.map((face) =>
    before.dimension === 3 ? gapBetween(curvedFacet(before, face), curvedFacet(after, face)) : 0,
  );
}

/** How far a face may be from its surface, and how far it is allowed to be. */
export interface Deviation {
  readonly distance: number;
  readonly tolerance: number;
  readonly place: string;
}

export const excessOf = ({ distance, tolerance }: Deviation): number => distance / tolerance;

/** Of the faces that are held to less than the mesh's `tolerance`, the one that has moved furthest beyond its own. */
function worstFinerFace({ mesh, fitted, figures }: Result, gaps: readonly number[]): Deviation | undefined {
  let worst: Deviation | undefined;
  for (const { face, heldTo } of fitted) {
    const gap = gaps[face];
    if (!heldTo || gap === 0 || !(heldTo.tolerance < (figures.tolerance ?? 0))) continue;
    const { surface, tolerance } = heldTo;
    const { distance } = farthestPoint(curvedFacet(mesh, mesh.faces[face]), [surface], [tolerance - gap, Infinity]);
    // The samples err on the high side, and the verifier has held the face to its tolerance.
    const bound = Math.min(distance, tolerance) + gap;
    if (bound / tolerance > (worst ? excessOf(worst) : 1)) {
      worst = { distance: bound, tolerance, place: placeOf(mesh, mesh.faces[face].element) };
    }
  }
  return worst;
}

/** A stretched element keeps its quality against its target, less the share that its change of shape takes. */
function targetQualities(before: Result, after: Mesh, quality: Float64Array): Float64Array {
  const isIdeal = (e: number): boolean => before.targetQuality[e] === before.quality[e];
  if (quality.every((_, e) => isIdeal(e))) return quality;
  const kept = qualitiesAgainst(after, before.mesh);
  return quality.map((own, e) => (isIdeal(e) ? own : before.targetQuality[e] * kept[e]));
}

export interface Reshaped {
  /** Absent where an element has collapsed, overlaps another, or could not be proved valid. */
  readonly result?: Result;
  /** Of that element, or else of the face that has moved furthest. */
  readonly place: string;
  /** The face that is furthest beyond a tolerance of its own that is finer than the mesh's, if any is. */
  readonly finer?: Deviation;
}

/**
 * Nothing if the mesh has that shape already. The new distance is the old one plus the furthest that any face has
 * moved, which by the triangle inequality holds both ways. `stages` and the measures of the groups are left to the caller.
 */
export function reshaped(result: Result): Reshaped | undefined {
  const { mesh, shift } = asSerendipity(result.mesh);
  if (shift === 0) return undefined;
  const [inverted] = invalidElements(mesh);
  if (inverted !== undefined) return { place: placeOf(mesh, inverted) };
  const quality = elementQualities(mesh);
  const targetQuality = targetQualities(result, mesh, quality);
  // One that had collapsed before has been reported already.
  const collapsed = targetQuality.findIndex((own, e) => own < Math.min(COLLAPSED, result.targetQuality[e] / 2));
  if (collapsed >= 0) return { place: placeOf(mesh, collapsed) };
  const gaps = gapsOf(result.mesh, mesh);
  const gap = gaps.reduce((a, b) => Math.max(a, b), 0);
  const overlap = gap > 0 && findOverlaps(mesh, 0, 1).find(({ certain }) => certain);
  if (overlap) return { place: pointText(overlap.point) };
  const fitted = result.fitted.map((facet) => {
    if (gaps[facet.face] === 0) return facet;
    const error = integratedError(curvedFacet(mesh, mesh.faces[facet.face]), facet.levelSet ?? result.shape.levelSet);
    return { ...facet, error };
  });
  const least = (values: Float64Array): number => values.reduce((a, b) => Math.min(a, b), 1);
  const figures = {
    ...result.figures,
    fit_error: fitted.reduce((sum, { error }) => sum + error, 0),
    max_distance: result.figures.max_distance + gap,
    // The faces' movement is sampled.
    distance_proved: result.figures.distance_proved && gap === 0,
    min_quality: least(quality),
    min_target_quality: least(targetQuality),
  };
  return {
    result: { ...result, mesh, fitted, quality, targetQuality, figures },
    place: placeOf(mesh, mesh.faces[gaps.indexOf(gap)]?.element ?? 0),
    finer: worstFinerFace(result, gaps),
  };
}
