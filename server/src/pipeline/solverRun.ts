/** A solve whose mesh the spec's solver takes, in the shape in which that solver has it. */
import { type Finding, InputError } from "../geometry/source";
import type { SolverNeeds, Spec } from "../language/spec";
import { curvedFacet, longestEdge } from "../mesh/facets";
import { figuresOfGroups } from "./figures";
import { Inputs } from "./inputs";
import { lostNames } from "./lostNames";
import type { Host, Result, Stage } from "./result";
import { type Deviation, excessOf, type Reshaped, reshaped } from "./serendipity";
import { solve } from "./solve";
import { requireTaken, traitsOf } from "./solverMesh";
import { type Adjusted, withinProfiles } from "./solverSpec";

/** How often a mesh is made again with smaller elements, because its serendipity shape is not good enough. */
const MOST_RETRIES = 3;
/** The next solve aims at this share of the tolerance. */
const AIM = 0.7;
/** The factor on the elements' size after one was inverted, and the mildest that is worth a solve. */
const [AFTER_INVERSION, MILDEST] = [0.7, 0.9];

/** Holds the profiles against what only the spec's files can tell, before any work is spent on the mesh. */
function withFilesRead(spec: Spec, { profiles }: SolverNeeds, host: Host): Adjusted {
  const inputs = new Inputs(host);
  const given = spec.mesh?.kind === "file" ? inputs.mesh(spec.mesh.file) : undefined;
  // Which of a file's regions are kept is known only after the solve.
  const traits = given
    ? { ...traitsOf(given), regions: undefined }
    : { dimension: spec.dimension ?? inputs.dimensionOf(spec.geometry) };
  if (given) requireTaken(given, profiles, traits, spec.mesh?.span);
  const adjusted = withinProfiles(spec, profiles, traits);
  const error = adjusted.findings.find(({ severity }) => severity === "error");
  if (error) throw new InputError(error.code, error.message, error.span);
  return adjusted;
}

/** The spec with its start mesh's sizes times about `factor`, or as near as `max_elements` allows, if that is finer. */
function withSmallerElements(spec: Spec, { mesh: made }: Result, factor: number): Spec | undefined {
  const { mesh } = spec;
  const least = (made.cells.length / spec.adapt.maxElements.value) ** (1 / made.dimension);
  if (mesh?.kind === "file") {
    return least > 0.5 ? undefined : { ...spec, mesh: { ...mesh, refine: { value: mesh.refine.value + 1 } } };
  }
  if (!mesh || least > MILDEST) return undefined;
  const scale = Math.max(least, Math.min(factor, MILDEST));
  if (mesh.cells)
    return { ...spec, mesh: { ...mesh, cells: { value: mesh.cells.value.map((n) => Math.ceil(n / scale)) } } };
  const meanEdge = made.faces.reduce((sum, face) => sum + longestEdge(curvedFacet(made, face)), 0) / made.faces.length;
  return { ...spec, mesh: { ...mesh, size: { value: scale * (mesh.size?.value ?? meanEdge) } } };
}

/** Of the mesh from its tolerance, or of a face from a finer one of its own if that is worse. */
function worstOf({ result, place, finer }: Reshaped, tolerance: number): Deviation {
  const whole = { distance: result?.figures.max_distance ?? Infinity, tolerance, place };
  return finer && excessOf(finer) > excessOf(whole) ? finer : whole;
}

function judged(spec: Spec, best: Reshaped, tolerance: number | undefined): Result {
  const { result, place } = best;
  const { span } = spec.output.solver ?? spec.geometry;
  if (!result) {
    const message = `An .inp has no nodes within faces or elements, and without them the element at ${place} is inverted, collapsed or overlaps another. Try smaller elements, or triangles or tets.`;
    throw new InputError("solver-mismatch", message, span);
  }
  const worst = tolerance === undefined ? undefined : worstOf(best, tolerance);
  const held = { ...result, figures: { ...result.figures, tolerance } };
  if (result.missed || !worst || excessOf(worst) <= 1) return held;
  const [wanted, reached] = [worst.tolerance, worst.distance].map((value) => Number(value.toPrecision(2)));
  const message = `The tolerance of ${wanted} is missed: at ${worst.place}, the faces of an .inp's elements may be ${reached} from the surface. Try smaller elements, a larger max_elements, or tets.`;
  const finding: Finding = { severity: "warning", code: "tolerance-missed", message, span };
  return { ...held, missed: true, findings: [...result.findings, finding] };
}

/** Solves, gives the mesh its serendipity shape, and solves with smaller elements while that shape misses or is inverted. */
function solveSerendipity(spec: Spec, host: Host): Result {
  const began = performance.now();
  let fraction = 0;
  const onProgress: Host["onProgress"] = (progress) =>
    host.onProgress?.({ ...progress, fraction: (fraction = Math.max(fraction, progress.fraction)) });
  let solved = solve(spec, { ...host, onProgress });
  const first = reshaped(solved);
  if (!first) return solved;

  const { tolerance } = solved.figures;
  const stages: Stage[] = [...solved.stages];
  let best = first;
  let latest = best;
  for (
    let retry = 0, finer: Spec | undefined = spec;
    retry < MOST_RETRIES && tolerance !== undefined && !solved.missed;
    retry++
  ) {
    const excess = excessOf(worstOf(latest, tolerance));
    if (excess <= 1) break;
    // Unless a face is a parallelogram, its serendipity shape is off by the square of its size, as a flat one is.
    finer = withSmallerElements(finer, solved, latest.result ? Math.sqrt(AIM / excess) : AFTER_INVERSION);
    if (!finer) break;
    solved = solve(finer, { ...host, onProgress });
    stages.push(...solved.stages);
    latest = reshaped(solved) ?? { result: solved, place: best.place };
    const [now, before] = [latest, best].map((each) => excessOf(worstOf(each, tolerance)));
    if (!solved.missed && now < before) best = latest;
  }

  const result = judged(spec, best, tolerance);
  const { mesh, fitted, targetQuality } = result;
  const figures = { ...result.figures, ...figuresOfGroups(mesh, spec.needs!.profiles) };
  const seconds = (performance.now() - began) / 1000;
  const spent = stages.reduce((sum, stage) => sum + stage.figures.seconds, 0);
  const own = { dofs: figures.dofs, fit_error: figures.fit_error, iterations: 0, krylov_iterations: 0 };
  stages.push({
    mesh,
    fitted,
    targetQuality,
    figures: { name: "serendipity", ...own, seconds: Math.max(0, seconds - spent) },
  });
  host.onStage?.(stages.at(-1)!, result.shape);
  return { ...result, stages, figures: { ...figures, stages: stages.map((stage) => stage.figures), seconds } };
}

/** `spec` has been through `specForSolver`. Throws an InputError for a mesh that the solver cannot take. */
export function solveForSolver(spec: Spec, host: Host): Result {
  const result = solveWithinNeeds(spec, host);
  return { ...result, findings: [...result.findings, ...lostNames(spec, result)] };
}

function solveWithinNeeds(given: Spec, host: Host): Result {
  const { needs } = given;
  if (!needs) return solve(given, host);
  const { spec, findings } = withFilesRead(given, needs, host);
  const result = needs.serendipity ? solveSerendipity(spec, host) : solve(spec, host);
  requireTaken(result.mesh, needs.profiles, traitsOf(result.mesh), spec.output.solver?.span);
  return { ...result, findings: [...findings, ...result.findings] };
}
