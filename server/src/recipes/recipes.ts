/** The recipes, and the choice between them. Each gives the best mesh that it found, or nothing if it keeps no element. */
import { type ElementName, HEX, PRISM } from "../fem/cells";
import { applyMarks, markRoughly } from "../generate/marking";
import { nearKeptZones } from "../generate/narrowing";
import { InputError } from "../geometry/source";
import { cellOf, highestOrder, type Mesh } from "../mesh/mesh";
import { fittedFaces } from "../model/entities";
import { curvatureSources } from "../sizing/curvature";
import { better, type Candidate, compare, finished, roughQuality, type Verified } from "./candidate";
import { meshByBlocks, meshByCutting } from "./cutting";
import { type Asked, isAutomatic, type Job } from "./job";
import { meshByMorphing, showStart, tryMorphing } from "./morphing";
import { meshBySweeping } from "./sweeping";

type Recipe = (job: Job, asked?: Asked) => Verified | undefined;

/** A morphed mesh below this quality is worth trying to better by cutting. */
const GOOD_ENOUGH = { 2: 0.45, 3: 0.2 };

/** Mittal et al.: mark, morph, and Algorithm 1. With `buffer`, `features` or a tolerance, it also takes those. */
const paper: Recipe = meshByMorphing;

function showMarked(job: Job): void {
  const { model, settings } = job;
  if (job.hasStarted()) return;
  const start = nearKeptZones(model, model.start.mesh);
  showStart(job, applyMarks(model, settings.mark, start, markRoughly(model, start)));
}

function cut(job: Job, start: Mesh, subdivide: boolean, asked?: Asked): Verified | undefined {
  showMarked(job);
  return meshByCutting(job, start, subdivide, asked);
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
    "This needs the start mesh to be cut, which takes a grid or a straight mesh without hexes or prisms, mark = auto, a target other than initial, and buffer, features or a tolerance.";
  throw new InputError("conflict", message, settings.mustCut);
}

/** A grid of triangles or tets is cut. */
const simplices: Recipe = (job, asked) => cut(job, job.model.start.mesh, false, asked);

/** Morphing keeps the rows of a grid. Where it cannot, or the features are too fine for them, `otherwise` is tried. */
function morphedIfGood(job: Job, otherwise: () => Verified | undefined): Verified | undefined {
  const { model } = job;
  const tooFine =
    job.settings.mustCut ||
    (isAutomatic(job) && curvatureSources(model).some(({ size }) => size < model.start.spacing / 2));
  return morphedOr(job, tooFine ? undefined : tryMorphing(job), GOOD_ENOUGH[model.dimension], otherwise);
}

/** Whether the grid's own rows are worth keeping: it is not trimmed, or the paper's method is to act on it. */
function keepsGrid(job: Job): boolean {
  return !job.settings.mustCut && (!isAutomatic(job) || job.model.zones.every(({ kept }) => kept));
}

/** Quads are laid in blocks or paved at twice their size, and then subdivided. */
const pavedQuads: Recipe = (job, asked) => {
  showMarked(job);
  return meshByBlocks(job) ?? cut(job, job.model.start.grid!.coarser(), true, asked);
};

const quads: Recipe = (job) => (keepsGrid(job) ? morphedIfGood(job, () => pavedQuads(job)) : pavedQuads(job));

function cannotSweep({ settings, model }: Job): never {
  const what = model.start.grid!.element === "prism" ? "Prisms need" : "slices needs";
  const message = `${what} a geometry that can be swept: a stack of extrusions along one axis, or a revolution that is clear of its axis. This one is neither.`;
  throw new InputError("cannot-sweep", message, settings.slices?.span ?? settings.mustCut);
}

/** Hexes are swept if they can be, else morphed from the grid, and else each is a quarter of a tet. */
const hexes: Recipe = (job) => {
  const { settings, model } = job;
  if (settings.splitLayers.value && settings.layers.length > 0) throw cannotSplit(job);
  const quartered = (): Verified | undefined => cut(job, model.start.grid!.coarser(), true);
  const sweptOr = (otherwise: () => Verified | undefined): Verified | undefined => {
    showMarked(job);
    const swept = meshBySweeping(job, "quad", pavedQuads);
    if (settings.slices) return swept ?? cannotSweep(job);
    return swept?.flaws.length === 0 ? swept : better(swept, otherwise());
  };
  return keepsGrid(job) && !settings.slices
    ? morphedIfGood(job, () => sweptOr(quartered))
    : sweptOr(() => morphedIfGood(job, quartered));
};

const prisms: Recipe = (job) => {
  showMarked(job);
  return meshBySweeping(job, "triangle", simplices) ?? cannotSweep(job);
};

function cannotSplit({ settings }: Job): InputError {
  const message =
    "Layers of hexes cannot be split into tets, which would not fit the hexes beyond them. Use a grid of tets or prisms.";
  return new InputError("conflict", message, settings.splitLayers.span);
}

const FOR_GRID: Readonly<Record<ElementName, Recipe>> = {
  triangle: simplices,
  tet: simplices,
  quad: quads,
  hex: hexes,
  prism: prisms,
};

/** A user's own elements are kept if morphing them will do. Cutting would lose curved sides, thin layers and hexes. */
const file: Recipe = (job) => {
  const { mesh } = job.model.start;
  if (
    highestOrder(mesh) > 1 ||
    job.settings.target === "initial" ||
    mesh.cells.includes(HEX.id) ||
    mesh.cells.includes(PRISM.id)
  )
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
  return FOR_GRID[start.grid.element];
}

export function makeMesh(job: Job): Verified | undefined {
  const best = recipeFor(job)(job);
  const bare = best && job.model.features.samples.length === 0 && fittedFaces(best.fitting).length === 0;
  return bare ? { ...best, remarks: ["no-surface"] } : best;
}
