/** Conforms by the paper's marking and morphing, with buffer elements and features added to the marked mesh. */
import { type Fitting, newFitting } from "../curving/fitting";
import { FIRM, morph, morphConforming } from "../curving/morph";
import { bisectChords, makeSeparable } from "../generate/buffering";
import { labelByPatch } from "../generate/labelling";
import { applyMarks, markElements } from "../generate/marking";
import { refineMesh } from "../generate/refineMesh";
import { addBufferSheets, addRimSheet, groupsWithEars } from "../generate/sheets";
import { cellOf, type Mesh } from "../mesh/mesh";
import type { Classified } from "../model/entities";
import { lacksFeatures } from "../verify/features";
import type { Candidate, Remark, Verified } from "./candidate";
import type { Job } from "./job";
import { withOrders } from "./ordering";
import { refineToTolerance } from "./refinement";

/** A fit that another will follow flattens no element below this quality. */
const ROOM_TO_CURVE = 0.15;

/** The marked start mesh, as the first picture of a solve. */
export function showStart(job: Job, marked: Classified): void {
  if (marked.mesh.cells.length > 0 && !job.hasStarted()) job.stage("start", newFitting(job.settings, marked));
}

/** Marks a start mesh and morphs it onto the surface. Nothing where no element is kept. */
function conform(job: Job, start: Mesh): { fitting: Fitting; buffered: boolean } | undefined {
  const { settings, model } = job;
  const simplices = start.cells.every((_, e) => cellOf(start, e).simplex);
  const outside = markElements(model, settings.mark, start);
  if (settings.buffer && !simplices && settings.mark === "auto") makeSeparable(model.shape.levelSet, start, outside);
  let marked = applyMarks(model, settings.mark, start, outside);
  if (marked.mesh.cells.length === 0) return undefined;
  showStart(job, marked);
  job.begin("Fitting the vertices", 0.35);
  if (settings.features) marked = labelByPatch(model, marked);
  const buffered = settings.buffer ? (simplices ? bisectChords(marked) : addBufferSheets(model, marked)) : undefined;
  if (!buffered) {
    const options = settings.pMax > 1 ? { qualityFloor: ROOM_TO_CURVE } : {};
    return { fitting: morph(job, newFitting(settings, marked), options), buffered: !settings.buffer };
  }
  // Rim sheets need the surface to have its shape, and until they are in, the facets at a rim must not be flattened.
  const roughly = (classified: Classified, precision: number, most: number): Fitting =>
    morph(job, newFitting(settings, classified), {
      qualityFloor: ROOM_TO_CURVE,
      lastWeight: FIRM,
      precision,
      maxIterations: Math.min(settings.maxIterations, most),
    });
  let fitting = roughly(buffered, 1e-2, 40);
  let complete = true;
  for (const group of simplices ? [] : groupsWithEars(fitting)) {
    const rimmed = addRimSheet(fitting, group);
    if (rimmed) fitting = roughly(rimmed, 3e-2, 10);
    else complete = false;
  }
  return { fitting: morphConforming(job, fitting, { firstWeight: 1000 }), buffered: complete };
}

function morphed(job: Job, start: Mesh): { fitting: Fitting; remarks: Remark[] } | undefined {
  const conformed = conform(job, start);
  if (!conformed) return undefined;
  const remarks: Remark[] = conformed.buffered ? [] : ["unbuffered"];
  if (job.settings.features && lacksFeatures(job.model, conformed.fitting)) remarks.push("features-lost");
  return { fitting: conformed.fitting, remarks };
}

/** One try, for a recipe that can cut instead. It gives up as soon as it is clear that cutting would do better. */
export function tryMorphing(job: Job): Candidate | undefined {
  const linear = morphed(job, job.model.start.mesh);
  return linear?.remarks.length === 0 ? withOrders(job, linear.fitting, "linear fit", []) : undefined;
}

/** Marks by σ are made anew on a finer start mesh, which finds small parts. The user's own marks are kept. */
export function meshByMorphing(job: Job): Verified | undefined {
  const { settings, model } = job;
  let first: ReturnType<typeof morphed>;
  return refineToTolerance(job, ({ number: round, sizeField, limit }) => {
    if (round === 0 || settings.mark === "auto") {
      const linear = morphed(
        job,
        round === 0 ? model.start.mesh : refineMesh(model.start.mesh, sizeField, round, limit),
      );
      first ??= linear;
      return linear && withOrders(job, linear.fitting, "linear fit", linear.remarks);
    }
    if (!first) return undefined;
    const finer = newFitting(settings, {
      ...first.fitting,
      mesh: refineMesh(first.fitting.mesh, sizeField, round, limit),
    });
    return withOrders(job, morphConforming(job, finer, { firstWeight: 1000 }), `h-refined ${round}`, first.remarks);
  });
}
