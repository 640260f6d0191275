/** Conforms by cutting simplices along the surface and remeshing them. It follows any corner or crease, at any size. */
import { type Fitting, newFitting } from "../curving/fitting";
import { FIRM, morph, morphConforming } from "../curving/morph";
import { QUAD } from "../fem/cells";
import { cutAlongPatches } from "../generate/cutting";
import { gradeToSizes, loadSimplices } from "../generate/loading";
import { zonedRegions } from "../generate/marking";
import { pairTriangles } from "../generate/pairing";
import { trimAndClassify } from "../generate/trimming";
import { unload } from "../generate/unloading";
import type { Mesh } from "../mesh/mesh";
import { splitAtCorners } from "../mesh/subdivide";
import { withoutFeatures } from "../model/model";
import { type EditableMesh, Flag } from "../remesh/editableMesh";
import { Scheduler } from "../remesh/scheduler";
import { thinPlaces } from "../remesh/thinPlaces";
import { TooManyElements } from "../sizing/sizeField";
import { ignoresSize } from "../solver/metrics";
import { better, type Candidate, isWritable, type Remark, roughQuality, type Verified, verified } from "./candidate";
import { isAutomatic, type Job } from "./job";
import { curveAndVerify, withOrders } from "./ordering";
import { type Attempt, refineToTolerance, type Round } from "./refinement";

const THINNING_ROUNDS = 4;
/** TMOP sees straight elements, and in a cusp stretches them until curving leaves less than this quality. */
const CRUSHED = 0.02;

/** Grades a start mesh, cuts it, and trims it. Its cells tile the model, though some are slivers. */
function cutMesh(job: Job, start: Mesh, { sizeField, limit }: Round): Scheduler {
  const { settings, solver } = job;
  const model = settings.features ? job.model : withoutFeatures(job.model);
  const mesh = loadSimplices(model, start, sizeField, settings);
  // Much of what is refined before the cut may be trimmed.
  gradeToSizes(mesh, mesh.cells.count + limit * (model.zones.every(({ kept }) => kept) ? 1 : 2), solver.tick);
  const classifier = trimAndClassify(mesh, cutAlongPatches(mesh, solver.tick));
  return new Scheduler(mesh, classifier, {
    curving: settings.pMax > 1 && settings.buffer,
    followBends: isAutomatic(job) && settings.features,
    limit: Math.max(mesh.cells.count, limit),
    tick: solver.tick,
  });
}

/** Remeshes, and then again with smaller cells wherever a gap or a bend is too tight for them. */
function remesh(job: Job, scheduler: Scheduler, { sizeField, limit, sound }: Round): void {
  const { mesh } = scheduler;
  if (sound) scheduler.refine(sizeField);
  else scheduler.run();
  for (let round = 0; round < THINNING_ROUNDS && job.model.tolerances; round++) {
    const sources = thinPlaces(mesh);
    if (sources.length === 0 || mesh.cells.count + 10 * mesh.dimension * sources.length > limit / 4) break;
    scheduler.refine(mesh.sizeField.with(sources));
  }
}

function fittingOf({ model, settings }: Job, mesh: EditableMesh, start: Mesh): Fitting {
  const groups = { regions: zonedRegions(model, settings.mark), faces: start.faceGroups };
  return newFitting(
    settings,
    unload(mesh, groups, start.cells.includes(QUAD.id) ? pairTriangles(mesh, start) : undefined),
  );
}

/** The remesher has made the shapes good. TMOP is for a metric of size, for quads, and for vertices left astray. */
function relaxed(job: Job, fitting: Fitting, mesh: EditableMesh): Fitting {
  const astray = mesh.facets
    .all()
    .some((f) => mesh.facets.verticesOf(f).some((v) => mesh.is(v, Flag.Astray) && !mesh.isAtTarget(v)));
  const needed = astray || fitting.mesh.cells.includes(QUAD.id) || !ignoresSize(job.settings.metric, mesh.dimension);
  return needed ? morphConforming(job, fitting, { firstWeight: FIRM, keepSpacing: true, onPlanes: !astray }) : fitting;
}

const stageName = ({ number }: Round): string => (number === 0 ? "linear fit" : `h-refined ${number}`);

/** Divides every element into quads or hexes. */
function subdivided(job: Job, coarse: Fitting, round: Round): Candidate {
  const { settings } = job;
  const remarks: Remark[] = coarse.mesh.dimension === 3 ? ["subdivided"] : [];
  const divide = ({ mesh, fittedTo }: Fitting): Fitting =>
    newFitting(settings, { mesh: splitAtCorners(mesh), fittedTo });
  // The new vertices are on chords, and TMOP takes them to the surface.
  const maxIterations = Math.min(settings.maxIterations, 12);
  const near = morph(job, divide(coarse), {
    firstWeight: 1000,
    lastWeight: FIRM,
    qualityFloor: 0,
    precision: 2e-2,
    maxIterations,
    onPlanes: true,
  });
  const candidate = withOrders(
    job,
    morphConforming(job, near, { firstWeight: FIRM, onPlanes: true }),
    stageName(round),
    remarks,
  );
  const untangled = candidate.flaws.every(({ kind }) => kind === "inexact" || kind === "uncovered");
  if (
    !isAutomatic(job) ||
    (untangled && (candidate.flaws.length > 0 || roughQuality(candidate.fitting.mesh) > CRUSHED))
  )
    return candidate;
  // Where that tangles or crushes an element, curve first: the parts of a valid curved element are valid, and lie where it lay.
  const exact = curveAndVerify(job, coarse, remarks, divide);
  return "verification" in exact ? better<Candidate>(candidate, exact)! : candidate;
}

/** With `subdivide`, the elements end as quads or hexes of half the size of the start mesh's. */
export function meshByCutting(job: Job, start: Mesh, subdivide: boolean): Verified | undefined {
  const parts = subdivide ? 2 * start.dimension - 2 : 1;
  let scheduler: Scheduler | undefined;
  const attemptWith =
    (edited: boolean): Attempt =>
    (given) => {
      const round = { ...given, limit: given.limit / parts, sound: given.sound && scheduler !== undefined };
      job.begin("Cutting along the surface", 0.35);
      if (!round.sound) scheduler = cutMesh(job, start, round);
      const { mesh } = scheduler!;
      if (edited) remesh(job, scheduler!, round);
      if (mesh.cells.count === 0) return undefined;
      const fitting = fittingOf(job, mesh, start);
      if (fitting.mesh.cells.length > round.limit) throw new TooManyElements();
      if (!edited)
        return verified(
          job,
          subdivide ? newFitting(job.settings, { ...fitting, mesh: splitAtCorners(fitting.mesh) }) : fitting,
          [],
        );
      return subdivide
        ? subdivided(job, fitting, round)
        : withOrders(job, relaxed(job, fitting, mesh), stageName(round), []);
    };
  const best = refineToTolerance(job, attemptWith(true), subdivide ? 2 : 1);
  if (!best || isWritable(best)) return best;
  // The cut cells are part of one valid mesh of the whole box, so they at least cannot overlap.
  const sizeField = scheduler!.mesh.sizeField.withFloor(job.model.start.spacing / 4);
  return better(
    best,
    attemptWith(false)({ number: 0, sizeField, limit: Infinity, sound: false }) as Verified | undefined,
  );
}
