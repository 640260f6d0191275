/** From a Spec to a Result. */
import { type Dimension, ELEMENTS } from "../fem/cells";
import { ignored } from "../formats/error";
import type { ShapeNode } from "../geometry/description";
import type { Shape } from "../geometry/shape";
import { InputError } from "../geometry/source";
import { currentEngine } from "../kernels/engine";
import type { Spec } from "../language/spec";
import { vertexPositions } from "../mesh/builder";
import { pointOf } from "../mesh/facets";
import { buildModel, withKnownFeatures } from "../model/model";
import { requireNamesUsed } from "../model/selection";
import type { Start } from "../model/start";
import { isWritable } from "../recipes/candidate";
import type { Job } from "../recipes/job";
import { makeMesh } from "../recipes/recipes";
import type { SolverContext } from "../solver/newton";
import { dataToleranceNote } from "./dataTolerance";
import { requireDefined } from "./definedness";
import { figuresOf } from "./figures";
import { findingsOf, nothingKept, notWritable } from "./findings";
import { fingerprintOf } from "./fingerprint";
import { Inputs } from "./inputs";
import { withSolidPlaced } from "./placedSolid";
import { withPlaces } from "./places";
import type { Host, Progress, Result } from "./result";
import { companionsOf, imprintsIn, settingsOf, tolerancesOf } from "./settings";
import { StageLog } from "./stageLog";
import { startFile } from "./startFile";
import { startGrid } from "./startGrid";

/** From so many elements on, more threads are started to help measure, verify and print the mesh. */
const ELEMENTS_FOR_HELPERS = 50_000;

function startOf(spec: Spec, inputs: Inputs, tick: () => void): Start {
  const { mesh, geometry } = spec;
  const own = inputs.dimensionOf(geometry);
  const given = mesh?.kind === "file" ? inputs.mesh(mesh.file) : undefined;
  const grid = mesh?.kind === "grid" ? mesh : undefined;
  const dimension =
    given?.dimension ?? (grid && (ELEMENTS[grid.element].dimension as Dimension)) ?? spec.dimension ?? own ?? 2;
  if ((own ?? spec.dimension ?? dimension) !== dimension) {
    throw new InputError(
      "dimension-mismatch",
      `The mesh is ${dimension}D, and the geometry is ${5 - dimension}D.`,
      mesh?.span,
    );
  }
  if (given?.periods && spec.fit.periodic.length === 0) {
    inputs.findings.push({
      ...ignored("The file's periodic sides do not stay paired, unless fit lists them in periodic."),
      span: mesh?.span,
    });
  }
  if (mesh?.kind === "file") return startFile(mesh, { ...given!, periods: undefined }, spec.adapt.pInit.value, tick);
  return startGrid(spec, grid, dimension, () => inputs.bounds(geometry, dimension));
}

function* verticesOf({ mesh }: Start): Generator<Float64Array> {
  const x = vertexPositions(mesh);
  for (let v = 0; v < mesh.vertexCount; v++) yield pointOf(x, mesh.dimension, v);
}

/** Throws an `InputError` for a spec or a file that cannot be meshed. */
export function solve(written: Spec, host: Host): Result {
  const began = performance.now();
  const spec = withSolidPlaced(written);
  const inputs = new Inputs(host);
  let progress: Progress = { message: "Reading the geometry", fraction: 0 };
  const tick = (): void => host.onProgress?.(progress);
  const start = startOf(spec, inputs, tick);
  if (start.mesh.cells.length > ELEMENTS_FOR_HELPERS) currentEngine().wantHelpers();
  const build = (node: ShapeNode): Shape => inputs.shape(node, start.mesh.dimension, start.box);
  const shape = inputs.shape(spec.geometry, start.mesh.dimension, start.box, companionsOf(spec));
  progress = { message: "Marking", fraction: 0.3 };
  const fresh = buildModel(shape, start, {
    keep: spec.fit.keep.value,
    regions: spec.regions.map(({ name }) => name.value),
    imprints: imprintsIn(spec),
    boundaries: spec.boundaries,
    periods: spec.fit.periodic,
    tolerances: tolerancesOf(spec, shape, start, inputs),
    tick,
  });
  const settings = settingsOf(spec, shape, build);
  const fingerprint = host.recall && fingerprintOf(spec, inputs.contents());
  const recalled = fingerprint && host.recall?.find(fingerprint, spec);
  const model = recalled ? withKnownFeatures(fresh, recalled.features) : fresh;
  if (!recalled) requireDefined(model, verticesOf(start));
  const note = dataToleranceNote(spec, model);
  if (note?.severity === "warning") host.onProgress?.({ ...progress, message: note.message, lasting: true });

  const solver: SolverContext = { engine: currentEngine(), iterations: 0, krylovIterations: 0, tick };
  const log = new StageLog(spec, model, host, began);
  const job: Job = {
    model,
    settings,
    hasStarted: () => log.stages.length > 0,
    solver,
    begin(message, fraction) {
      progress = { message, fraction: Math.max(progress.fraction, fraction) };
      solver.tick();
    },
    stage: (name, fitting) => log.measure(name, fitting, solver),
  };

  for (const step of recalled?.steps ?? []) log.add(step);
  const best = recalled?.best ?? withPlaces(start, () => makeMesh(job));
  if (!best) throw nothingKept(spec, model);
  requireDefined(
    model,
    model.features.samples.map(({ point }) => point),
  );
  if (!isWritable(best)) throw notWritable(spec, job, best);
  if (best.fitting !== log.steps.at(-1)?.fitting) job.stage("best", best.fitting);
  if (fingerprint) host.recall?.keep(fingerprint, spec, { features: model.features, steps: log.steps, best });
  requireNamesUsed(model, best.fitting, spec.regions);
  job.begin("Measuring the mesh", 0.95);
  const { quality, targetQuality } = best.verification;
  const stages = log.stages.with(-1, { ...log.stages.at(-1)!, targetQuality });
  const { mesh, fitted } = stages.at(-1)!;
  const figures = figuresOf(model, best, stages, spec.needs?.profiles ?? []);
  return {
    mesh,
    fitted,
    quality,
    targetQuality,
    shape,
    stages,
    figures: { ...figures, seconds: (performance.now() - began) / 1000 },
    findings: [...inputs.findings, ...(note ? [note] : []), ...findingsOf(spec, job, best)],
    missed: best.flaws.length > 0,
  };
}
