/** Conforms by cutting simplices along the surface and remeshing them. It follows any corner or crease, at any size. */
import { type Fitting, newFitting } from "../curving/fitting";
import { FIRM, morphConforming } from "../curving/morph";
import { QUAD, TRIANGLE } from "../fem/cells";
import { linesThroughCorners } from "../generate/blocks";
import { conformingCells } from "../generate/conforming";
import { loadSimplices } from "../generate/loading";
import { nearKeptZones } from "../generate/narrowing";
import { pairTriangles } from "../generate/pairing";
import { Polygons } from "../generate/paving/polygons";
import { unload } from "../generate/unloading";
import { InputError } from "../geometry/source";
import { makeGrid } from "../mesh/grid";
import type { Mesh } from "../mesh/mesh";
import type { Classified } from "../model/entities";
import { soleTriangulation } from "../model/facetSampling";
import { withoutFeatures } from "../model/model";
import { inTagOrder } from "../model/naming";
import type { EditableMesh } from "../remesh/editableMesh";
import { Flag } from "../remesh/layout";
import { releasingMeshes } from "../remesh/lifetimes";
import { Scheduler } from "../remesh/scheduler";
import { thinPlaces } from "../remesh/thinPlaces";
import { type SizeField, type SizeFunction, TooManyElements } from "../sizing/sizeField";
import { ignoresSize } from "../solver/metrics";
import { better, finished, isWritable, type Verified, verified, withNotes } from "./candidate";
import { type Asked, askedOf, isAutomatic, type Job } from "./job";
import { withOrders } from "./ordering";
import { type Attempt, firstSizes, refineToTolerance, type Round } from "./refinement";
import { divided, subdivided } from "./subdividing";
import { groupsOf, tailor, type Tailored } from "./tailoring";

const THINNING_ROUNDS = 4;
/** After so many rounds of refinement, a facet that still misses takes a higher order, whatever that costs. */
const THRIFTY_ROUNDS = 4;

/** Grades a start mesh, cuts it, and trims it. Its cells tile the model, though some are slivers. */
function cutMesh(job: Job, start: Mesh, { sizeField, limit }: Round): Scheduler {
  const { settings, solver } = job;
  const model = settings.features ? job.model : withoutFeatures(job.model);
  const near = start.cells.includes(QUAD.id) || soleTriangulation(model) ? start : nearKeptZones(model, start);
  const { mesh, classifier } = conformingCells(loadSimplices(model, near, sizeField, settings), limit, solver.tick);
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

function fittingOf(job: Job, { mesh, polygons, layers }: Tailored, start: Mesh): Fitting {
  polygons ??= start.cells.includes(QUAD.id) ? new Polygons(mesh, pairTriangles(mesh, start)) : undefined;
  return newFitting(job.settings, inTagOrder(job.model, unload(mesh, groupsOf(job), { polygons, layers })));
}

/** Whether vertices have yet to reach the model. On the kinks of a solid's own facets, TMOP would lose more than it brings home. */
function hasStrays(mesh: EditableMesh): boolean {
  const { flags, facets, vertexCount } = mesh;
  if (soleTriangulation(mesh.model)) return false;
  for (let v = 0; v < vertexCount; v++)
    if (flags[v] & Flag.Astray && facets.touches(v) && !mesh.isAtTarget(v)) return true;
  return false;
}

/** The remesher has made the shapes good. TMOP is for a metric of size, for quads, and for vertices left astray. */
function relaxed(job: Job, fitting: Fitting, astray: boolean): Fitting {
  const needed =
    astray || fitting.mesh.cells.includes(QUAD.id) || !ignoresSize(job.settings.metric, fitting.mesh.dimension);
  return needed ? morphConforming(job, fitting, { firstWeight: FIRM, keepSpacing: true, onPlanes: !astray }) : fitting;
}

const stageName = ({ number }: Round): string => (number === 0 ? "linear fit" : `h-refined ${number}`);

/** The first size field. A selector needs facets to pick, and gets them from a cut that heeds no size of the user's. */
function withUserSizes(job: Job, asked: Asked, start: Mesh, scale: number): SizeField {
  const { settings } = job;
  const field = firstSizes(job, scale);
  const coarse = (): Classified =>
    releasingMeshes(() => {
      const { mesh } = cutMesh(job, start, { number: 0, sizeField: field, limit: settings.maxElements, sound: false });
      return unload(mesh, groupsOf(job));
    });
  try {
    const { sources, functions } = asked.sizes(coarse);
    return field.withAsked(
      sources.map(({ point, size }) => ({ point, size: scale * size })),
      functions.map((sizeAt) => (point) => scale * sizeAt(point)),
    );
  } catch (error) {
    if (!(error instanceof TooManyElements)) throw error;
    throw new InputError(
      "too-many-elements",
      "These sizes ask for more elements than a mesh may have. Use larger ones.",
      settings.sizes[0].span,
    );
  }
}

/** What is left of a round's editable mesh. */
interface Linear extends Pick<Tailored, "layers"> {
  readonly fitting: Fitting;
  readonly astray: boolean;
  readonly sizeField: SizeField;
}

function cutToTolerance(job: Job, start: Mesh, subdivide: boolean, asked: Asked): Verified | undefined {
  const scale = subdivide ? 2 : 1;
  const paved = subdivide && start.dimension === 2 && job.model.start.grid !== undefined;
  const parts = subdivide ? 2 * start.dimension - 2 : 1;
  let scheduler: Scheduler | undefined;
  /** The last round's mesh, remeshed further if it is sound, or else a new one. */
  const simplicesFor = (round: Round, edited: boolean): Scheduler => {
    job.begin("Cutting along the surface", 0.35);
    if (!round.sound) {
      scheduler?.mesh.release();
      scheduler = cutMesh(job, start, round);
    }
    if (edited) remesh(job, scheduler!, round);
    return scheduler!;
  };
  const linearFor = (round: Round, edited: boolean): Linear | undefined => {
    const simplices = simplicesFor(round, edited);
    if (simplices.mesh.cells.count === 0) return undefined;
    const tailored = edited
      ? tailor(job, asked, simplices, { scale, paved, limit: round.limit })
      : { mesh: simplices.mesh };
    const fitting = fittingOf(job, tailored, start);
    if (fitting.mesh.cells.length > round.limit) throw new TooManyElements();
    return { fitting, astray: hasStrays(tailored.mesh), sizeField: tailored.mesh.sizeField, layers: tailored.layers };
  };
  const attemptWith =
    (edited: boolean): Attempt =>
    (given) => {
      const round = { ...given, limit: given.limit / parts, sound: given.sound && scheduler !== undefined };
      const linear = releasingMeshes(
        () => linearFor(round, edited),
        () => scheduler?.mesh,
      );
      if (!linear) return undefined;
      const { fitting, astray, sizeField, layers } = linear;
      if (!edited) return verified(job, subdivide ? divided(job, fitting) : fitting, []);
      const economy = round.number >= THRIFTY_ROUNDS ? undefined : job.settings.oneOrder ? "written" : "mixed";
      const sizeAt: SizeFunction = (point) => sizeField.at(point, scale * job.model.start.spacing);
      const own: Job = { ...job, economy, sizeAt: job.settings.sizes.length > 0 ? sizeAt : undefined };
      const candidate = subdivide
        ? subdivided(own, fitting, stageName(round))
        : withOrders(own, relaxed(own, fitting, astray), stageName(round), []);
      return withNotes(candidate, layers?.notes);
    };
  const best = refineToTolerance(job, attemptWith(true), scale, withUserSizes(job, asked, start, scale));
  if (!best || isWritable(best) || job.settings.layers.length + job.model.periods.length > 0) return best;
  // The cut cells are part of one valid mesh of the whole box, so they at least cannot overlap.
  const sizeField = scheduler!.mesh.sizeField.withFloor(job.model.start.spacing / 4);
  return better(
    best,
    attemptWith(false)({ number: 0, sizeField, limit: Infinity, sound: false }) as Verified | undefined,
  );
}

/** With `subdivide`, the elements end as quads or hexes of half the size of the start mesh's. */
export function meshByCutting(job: Job, start: Mesh, subdivide: boolean, asked = askedOf(job)): Verified | undefined {
  return releasingMeshes(() => cutToTolerance(job, start, subdivide, asked));
}

/** Quads on a grid that passes through every corner, where the geometry allows one and no local size is asked for. */
export function meshByBlocks(job: Job): Verified | undefined {
  const { settings, model } = job;
  const lines =
    settings.sizes.length + settings.layers.length === 0 && settings.features ? linesThroughCorners(model) : undefined;
  if (!lines) return undefined;
  const start = makeGrid("quad", lines);
  const fitting = releasingMeshes(() => {
    const { mesh } = cutMesh(job, start, { number: 0, sizeField: firstSizes(job, 1), limit: Infinity, sound: false });
    return fittingOf(job, { mesh, polygons: new Polygons(mesh, pairTriangles(mesh, start, 0.01)) }, start);
  });
  if (fitting.mesh.cells.length === 0 || fitting.mesh.cells.includes(TRIANGLE.id)) return undefined;
  const made = finished(withOrders(job, fitting, "linear fit", []));
  return made.flaws.length === 0 ? made : undefined;
}
