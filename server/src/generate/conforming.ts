/** The two ways from a start mesh to cells that tile the model. */
import { soleTriangulation } from "../model/facetSampling";
import type { Classifier } from "../remesh/classify";
import type { EditableMesh } from "../remesh/editableMesh";
import { Flag } from "../remesh/layout";
import { TooManyElements } from "../sizing/sizeField";
import { cutAlongPatches } from "./cutting";
import { fillFacets } from "./facets/filling";
import { gradeToSizes } from "./loading";
import { trimAndClassify } from "./trimming";

/** The cut may add this many times the limit of cells, since most are trimmed or collapsed, and always a few. */
const [CUT_SURPLUS, FEW_CELLS] = [3, 300_000];

/** A solid by itself is filled from its own triangles. Anything else, and a solid that resists, is cut out of the mesh. */
export function conformingCells(
  start: EditableMesh,
  limit: number,
  tick: () => void,
): { mesh: EditableMesh; classifier: Classifier } {
  const { model } = start;
  const triangulation = start.flags.some((flags) => flags & Flag.Held) ? undefined : soleTriangulation(model);
  const filled = triangulation && fillFacets(start, triangulation, limit, tick);
  if (filled) return filled;
  // Much of what is refined before the cut may be trimmed.
  gradeToSizes(start, start.cells.count + limit * (model.zones.every(({ kept }) => kept) ? 1 : 2), tick);
  const most = start.cells.count + Math.max(CUT_SURPLUS * limit, FEW_CELLS);
  const cuts = cutAlongPatches(start, () => {
    if (start.cells.count > most) throw new TooManyElements();
    tick();
  });
  return { mesh: start, classifier: trimAndClassify(start, cuts) };
}
