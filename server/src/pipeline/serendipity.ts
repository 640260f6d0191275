/** Gives a finished mesh the shape that serendipity elements have, and measures that shape. */
import { lattice } from "../fem/lattice";
import { evenPoints } from "../fem/points";
import { placeOf } from "../formats/assembly/conformity";
import { pointText } from "../formats/error";
import { asSerendipity } from "../formats/solvers/serendipity";
import { type Curved, curvedFacet, integrate, pointOf, pointsOn } from "../mesh/facets";
import type { Mesh } from "../mesh/mesh";
import { FacetFinder } from "../mesh/nearest";
import { elementQualities } from "../mesh/quality";
import { findOverlaps } from "../verify/overlap";
import { COLLAPSED } from "../verify/targetQuality";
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

/** In 2D the facets are edges, which stay where they are. */
function widestGap(before: Mesh, after: Mesh): { gap: number; element: number } {
  let widest = { gap: 0, element: 0 };
  for (const face of before.dimension === 3 ? before.faces : []) {
    const gap = gapBetween(curvedFacet(before, face), curvedFacet(after, face));
    if (gap > widest.gap) widest = { gap, element: face.element };
  }
  return widest;
}

export interface Reshaped {
  /** Absent where an element has collapsed, overlaps another, or could not be proved valid. */
  readonly result?: Result;
  /** Of that element, or else of the face that has moved furthest. */
  readonly place: string;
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
  // An element of a thin layer may have been as low before.
  const collapsed = quality.findIndex((own, e) => own < Math.min(COLLAPSED, result.quality[e] / 2));
  if (collapsed >= 0) return { place: placeOf(mesh, collapsed) };
  const { gap, element } = widestGap(result.mesh, mesh);
  const overlap = gap > 0 && findOverlaps(mesh, 0, 1).find(({ certain }) => certain);
  if (overlap) return { place: pointText(overlap.point) };
  const { levelSet } = result.shape;
  const fitted = result.fitted.map((facet) => ({
    ...facet,
    error:
      gap > 0
        ? integrate(curvedFacet(mesh, mesh.faces[facet.face]), (x, y, z) => levelSet.value(x, y, z) ** 2)
        : facet.error,
  }));
  const least = quality.reduce((a, b) => Math.min(a, b), 1);
  const figures = {
    ...result.figures,
    fit_error: fitted.reduce((sum, { error }) => sum + error, 0),
    max_distance: result.figures.max_distance + gap,
    // The faces' movement is sampled.
    distance_proved: result.figures.distance_proved && gap === 0,
    min_quality: least,
    min_target_quality:
      result.figures.min_target_quality === result.figures.min_quality ? least : result.figures.min_target_quality,
  };
  return { result: { ...result, mesh, fitted, quality, figures }, place: placeOf(mesh, element) };
}
