/** The recipes, and the choice between them. Each gives the best mesh that it found, or nothing if it keeps no element. */
import { HEX } from "../fem/cells";
import { applyMarks, markElements } from "../generate/marking";
import { InputError } from "../geometry/source";
import { cellOf, highestOrder, type Mesh } from "../mesh/mesh";
import { fittedFaces } from "../model/entities";
import { curvatureSources } from "../sizing/curvature";
import { better, type Candidate, compare, finished, roughQuality, type Verified } from "./candidate";
import { meshByCutting } from "./cutting";
import { isAutomatic, type Job } from "./job";
import { meshByMorphing, showStart, tryMorphing } from "./morphing";

type Recipe = (job: Job) => Verified | undefined;

/** A morphed mesh below this quality is worth trying to better by cutting. */
const GOOD_ENOUGH = { 2: 0.45, 3: 0.2 };

/** Mittal et al.: mark, morph, and Algorithm 1. With `buffer`, `features` or a tolerance, it also takes those. */
const paper: Recipe = meshByMorphing;

function cut(job: Job, start: Mesh, subdivide: boolean): Verified | undefined {
  const { model, settings } = job;
  if (!job.hasStarted())
    showStart(
      job,
      applyMarks(model, settings.mark, model.start.mesh, markElements(model, settings.mark, model.start.mesh)),
    );
  return meshByCutting(job, start, subdivide);
}

/** The morphed mesh if it is sound and of at least this quality; else the better of it and a cut one. */
function morphedOr(
  job: Job,
  morphed: Candidate | undefined,
  quality: number,
  cutInstead: () => Verified | undefined,
): Verified | undefined {
  if (morphed?.flaws.length === 0 && (!job.settings.buffer || roughQuality(morphed.fitting.mesh) >= quality))
    return finished(morphed);
  const other = cutInstead();
  return morphed && (!other || compare(morphed, other) < 0) ? better(finished(morphed), other) : other;
}

function cannotCut({ settings }: Job): never {
  const message =
    "This needs the start mesh to be cut, which takes a grid or a straight mesh without hexes, mark = auto, a target other than initial, and buffer, features or a tolerance.";
  throw new InputError("conflict", message, settings.mustCut);
}

/** A grid of triangles or tets is cut. */
const simplices: Recipe = (job) => cut(job, job.model.start.mesh, false);

/** Morphing keeps the rows of a grid of quads or hexes. Where it cannot, coarser simplices are cut and subdivided. */
const quadsOrHexes: Recipe = (job) => {
  const { model } = job;
  const tooFine =
    job.settings.mustCut ||
    (isAutomatic(job) && curvatureSources(model).some(({ size }) => size < model.start.spacing / 2));
  return morphedOr(job, tooFine ? undefined : tryMorphing(job), GOOD_ENOUGH[model.dimension], () =>
    cut(job, model.start.grid!.coarser(), true),
  );
};

/** A user's own elements are kept if morphing them will do. Cutting would lose curved sides, thin layers and hexes. */
const file: Recipe = (job) => {
  const { mesh } = job.model.start;
  if (highestOrder(mesh) > 1 || job.settings.target === "initial" || mesh.cells.includes(HEX.id))
    return job.settings.mustCut ? cannotCut(job) : paper(job);
  const quality = Math.min(GOOD_ENOUGH[mesh.dimension], roughQuality(mesh) / 2);
  return morphedOr(job, job.settings.mustCut ? undefined : tryMorphing(job), quality, () =>
    cut(
      job,
      mesh,
      mesh.cells.every((_, e) => !cellOf(mesh, e).simplex),
    ),
  );
};

function recipeFor({ settings, model: { start } }: Job): Recipe {
  // Cutting knows no marks but σ.
  if (!settings.editable || settings.mark !== "auto") return settings.mustCut ? cannotCut : paper;
  if (!start.grid) return file;
  return cellOf(start.mesh, 0).simplex ? simplices : quadsOrHexes;
}

export function makeMesh(job: Job): Verified | undefined {
  const best = recipeFor(job)(job);
  const bare = best && job.model.features.samples.length === 0 && fittedFaces(best.fitting).length === 0;
  return bare ? { ...best, remarks: ["no-surface"] } : best;
}
