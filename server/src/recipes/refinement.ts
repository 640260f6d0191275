/** h-refinement: makes a mesh again and again, smaller where the last one fell short, until the verifier passes it. */
import { lattice } from "../fem/lattice";
import { curvedFacet, pointOf } from "../mesh/facets";
import type { Mesh } from "../mesh/mesh";
import { finestDetail, roundOff } from "../model/model";
import { curvatureSources } from "../sizing/curvature";
import { distortionSources } from "../sizing/distortion";
import { GRADING, SizeField, type SizeSource, TooManyElements } from "../sizing/sizeField";
import type { Flaw } from "../verify/flaw";
import { Budget } from "./budget";
import { better, type Candidate, compare, finished, isWritable, type Verified, worstMiss } from "./candidate";
import { isAutomatic, type Job } from "./job";

export interface Round {
  readonly number: number;
  readonly sizeField: SizeField;
  /** An attempt throws `TooManyElements` rather than make more. */
  readonly limit: number;
  /** Whether the last round's mesh had the right parts and creases, and need only be refined. */
  readonly sound: boolean;
}

/** Makes a mesh, or nothing if it keeps no element. */
export type Attempt = (round: Round) => Candidate | undefined;

/** A mesh that keeps every promise may get so many more rounds for its shapes. */
const EXTRA_ROUNDS = 3;
/** A few of the best meshes are kept, in case the very best cannot be made valid. */
const RUNNERS_UP = 3;

/** Smaller elements at a flaw: by the order of convergence where it is one of accuracy, else by half. */
function remedy(
  { settings, model }: Job,
  mesh: Mesh | undefined,
  flaw: Flaw,
  sizeField: SizeField,
  scale: number,
): SizeSource[] {
  const { kind, point, distance, tolerance, size, faces, rough, order = settings.pMax } = flaw;
  const wanted = sizeField.at(point, scale * model.start.spacing);
  const ofDistance = kind === "inexact" || kind === "uncovered";
  if (wanted <= sizeField.floor || (ofDistance && distance < roundOff(model)) || (kind === "unconfirmed" && !faces))
    return [];
  if (!ofDistance || distance >= (settings.pMax === 1 ? 0.15 : 0.02) * size)
    return [{ point, size: 0.45 * Math.min(wanted, Math.max(scale * size, wanted / 2)) }];
  const share = tolerance / distance;
  const factor = rough ? Math.max(0.3, 0.6 * share) : Math.max(0.1, 0.6 * share ** (1 / (order + 1)));
  if (factor > 1) return [];
  if (!faces || !mesh) return [{ point, size: factor * Math.min(scale * size, 1.5 * wanted) }];
  const facet = curvedFacet(mesh, mesh.faces[faces[0]]);
  const corners = lattice(facet.cell, facet.order).corners.map((i) => pointOf(facet.nodes, facet.dimension, i));
  return [point, ...corners].map((at) => ({ point: at, size: factor * scale * size }));
}

/** A gap that is no wider than the facets' own errors shows no lost part, unless refining has not closed it. */
function lacksOnlyAccuracy({ flaws }: Candidate, stalled: boolean): boolean {
  const inexact = flaws.reduce(
    (worst, { kind, distance }) => (kind === "inexact" ? Math.max(worst, distance) : worst),
    0,
  );
  if (stalled) return false;
  return flaws.every(
    ({ kind, distance, tolerance }) =>
      kind === "inexact" ||
      kind === "overlap" ||
      (kind === "uncovered" && distance <= 2 * Math.max(inexact, tolerance)),
  );
}

/** A size field whose finest sizes are nearer to the start mesh's: by a little if there is a mesh to fall back on. */
function backOff(sizeField: SizeField, spacing: number, gently: boolean): SizeField {
  const smallest = Math.max(sizeField.floor, sizeField.smallest < Infinity ? sizeField.smallest : 0);
  return sizeField.withFloor(gently ? 1.6 * smallest : Math.max(2 * smallest, Math.sqrt(smallest * spacing)));
}

function bestWritable(candidates: readonly Candidate[]): Verified | undefined {
  let best: Verified | undefined;
  for (const candidate of candidates) {
    if (best && isWritable(best) && compare(best, candidate) <= 0) break;
    best = better(best, finished(candidate));
    if (best && isWritable(best) && worstMiss(best) <= 2 * worstMiss(candidate)) break;
  }
  return best;
}

/** What the surface's bends ask for, of elements that will be divided by `scale`. */
export function firstSizes(job: Job, scale: number): SizeField {
  const { settings, model } = job;
  const grading = settings.grading
    ? Math.min(scale * (settings.grading - 1), Math.max(settings.grading - 1, GRADING[3]))
    : GRADING[model.dimension];
  const field = new SizeField({ grading, floor: finestDetail(model) / 16 });
  return isAutomatic(job)
    ? field.with(curvatureSources(model).map(({ point, size }) => ({ point, size: Math.sqrt(scale) * size })))
    : field;
}

/** The curving aims a little within the tolerance. On data, a mesh that misses only that aim may well pass. */
function mayPass({ flaws }: Candidate): boolean {
  return flaws.every(
    ({ kind, distance, tolerance }) => (kind === "inexact" || kind === "tangled") && distance <= tolerance,
  );
}

/** The flaws of an attempt that kept no element. */
function allLost({ model }: Job): Flaw[] {
  return model.features.samples.map(({ point }) => ({
    kind: "lost",
    point,
    distance: 0,
    tolerance: Infinity,
    size: 0,
  }));
}

/** The best of the attempts. An attempt's own elements are `scale` times smaller than its size field's. */
export function refineToTolerance(
  job: Job,
  attempt: Attempt,
  scale = 1,
  first = firstSizes(job, scale),
): Verified | undefined {
  const { settings, model } = job;
  const { spacing } = model.start;
  const budget = new Budget(model.dimension, settings.maxElements);
  const resolution = model.patches.reduce((most, { data }) => Math.max(most, data?.resolution ?? 0), 0);
  let sizeField = first;
  let best: Candidate[] = [];
  let [extraRounds, fewest, sound] = [0, Infinity, false];
  const refine = (sources: readonly SizeSource[], why: string): void => {
    sizeField = sizeField.with(sources);
    job.begin(`Refining where ${why}`, 0.85 - 0.3 / ++budget.rounds);
  };
  while (!budget.isSpent) {
    const refines = sizeField.isFinerThan(Infinity) && sizeField.floor < 4 * spacing;
    let candidate: Candidate | undefined;
    try {
      candidate = attempt({ number: budget.rounds, sizeField, limit: refines ? budget.limit : Infinity, sound });
    } catch (error) {
      if (!(error instanceof TooManyElements)) throw error;
      budget.chargeBackOff(best.length > 0);
      [sizeField, sound] = [backOff(sizeField, spacing, best.length > 0), false];
      continue;
    }
    if (candidate && resolution > 0 && mayPass(candidate)) candidate = finished(candidate);
    const count = candidate?.flaws.length ?? Infinity;
    const stalled =
      best.length > 0 &&
      candidate !== undefined &&
      worstMiss(candidate) > 0.8 * worstMiss(best[0]) &&
      count > 0.75 * fewest;
    budget.charge(candidate?.fitting.mesh.cells.length ?? 0, stalled);
    fewest = Math.min(fewest, count);
    sound = candidate !== undefined && lacksOnlyAccuracy(candidate, stalled);
    if (candidate) best = [...best, candidate].sort(compare).slice(0, RUNNERS_UP);
    if (budget.backOffs > 0 || !isAutomatic(job)) break;
    if (best[0]?.flaws.length === 0 && extraRounds++ === EXTRA_ROUNDS) break;
    if (candidate && count === 0) {
      if (!("verification" in candidate)) break;
      const sources = distortionSources(candidate.fitting, candidate.verification.targetQuality, scale);
      if (sources.length === 0) break;
      sound = true;
      refine(sources, "curving distorts the elements");
      continue;
    }
    const flaws = candidate?.flaws ?? allLost(job);
    const remedies = (own: readonly Flaw[]): SizeSource[] =>
      own.flatMap((flaw) => remedy(job, candidate?.fitting.mesh, flaw, sizeField, scale));
    const sources = remedies(flaws);
    if (sources.length === 0) break;
    budget.foresee(flaws, resolution);
    const rough = resolution > 0 && flaws.filter((flaw) => flaw.rough).length > count / 2;
    const why = rough ? "the geometry is rough at this tolerance; a larger one is quicker" : "the tolerance is missed";
    refine([...sources, ...remedies(candidate?.marginal ?? [])], why);
  }
  const chosen = bestWritable(best);
  const remarks = [
    ...(chosen?.remarks ?? []),
    ...(budget.backOffs > 0 && settings.sizes.length > 0 ? (["sizes-limited"] as const) : []),
  ];
  return chosen && { ...chosen, remarks, stopped: budget.stopped };
}
