/** h-refinement: makes a mesh again and again, smaller where the last one missed, until it meets the tolerance. */
import { lattice } from "../fem/lattice";
import { diagonal } from "../numerics/box";
import { pointOf } from "../mesh/facets";
import type { Miss } from "./coverage";
import type { Job } from "./job";
import { better, worstMiss, type Outcome } from "./outcome";
import { Sizing, TooManyElements, type SizeWish } from "./sizing";
import type { Witness } from "./survey";

export interface Round {
  readonly number: number;
  readonly sizing: Sizing;
  /** An attempt throws `TooManyElements` rather than make more. */
  readonly limit: number;
  /** Whether the last round's mesh had the right parts and creases, and need only be refined. */
  readonly sound: boolean;
}

/** Makes a mesh, or nothing if it keeps no element. */
export type Attempt = (round: Round) => Outcome | undefined;

/** The angle, in radians, through which the surface may turn along one edge before it is curved. */
const TURN = { 2: 0.55, 3: 0.6 };
const MAX_ROUNDS = 16;
/** The search ends once the rounds since it last came nearer have made this many elements. */
const PATIENCE = { 2: 30_000, 3: 40_000 };
const MAX_BACK_OFFS = 3;

/** Detail below this size is lost in the tolerance or in rounding. */
export function finestDetail({ settings, start: { box, spacing } }: Job): number {
  const farthest = Math.max(...box.min.map(Math.abs), ...box.max.map(Math.abs));
  return Math.max((settings.tolerance ?? spacing / 100) / 2, 1e-9 * diagonal(box), 1e-11 * farthest);
}

/** What the surface's bends ask for. */
export function bendWishes(job: Job, witnesses: readonly Witness[]): SizeWish[] {
  const least = 2 * finestDetail(job);
  return witnesses
    .map(({ point, bend }) => ({ point, size: Math.max(TURN[job.shape.dimension] * bend, least) }))
    .filter(({ size }) => size < 1.5 * job.start.spacing);
}

/** Smaller elements at a miss: by the order of convergence where it is one of accuracy, else by half. */
function remedy({ settings, start }: Job, miss: Miss, sizing: Sizing, scale: number): SizeWish[] {
  const { kind, point, distance, size, facet, rough } = miss;
  const wished = sizing.at(point, scale * start.spacing);
  if (wished <= sizing.least || distance < 4e-15 * Math.max(...point.map(Math.abs))) return [];
  const accuracy = kind !== "tangled" && distance < (settings.pMax === 1 ? 0.15 : 0.02) * size;
  if (!accuracy) return [{ point, size: 0.45 * Math.min(wished, Math.max(scale * size, wished / 2)) }];
  const share = settings.tolerance! / distance;
  const factor = rough ? Math.max(0.3, 0.6 * share) : Math.max(0.1, 0.6 * share ** (1 / (settings.pMax + 1)));
  if (factor > 1) return [];
  if (!facet) return [{ point, size: factor * Math.min(scale * size, 1.5 * wished) }];
  const corners = lattice(facet.cell, facet.order).corners.map((i) => pointOf(facet.nodes, facet.dimension, i));
  return [point, ...corners].map((at) => ({ point: at, size: factor * scale * size }));
}

/** A gap that is no wider than the facets' own errors shows no lost part, unless refining has not closed it. */
function lacksOnlyAccuracy({ misses }: Outcome, tolerance: number, stalled: boolean): boolean {
  const inexact = misses.reduce(
    (worst, { kind, distance }) => (kind === "inexact" ? Math.max(worst, distance) : worst),
    0,
  );
  if (stalled && inexact === 0) return false;
  return misses.every(({ kind, distance }) => kind !== "tangled" && distance <= 2 * Math.max(inexact, tolerance));
}

/** A sizing whose finest wishes are nearer to the start mesh's size: by a little if there is a mesh to fall back on. */
function backOff({ wishes, dimension, least }: Sizing, spacing: number, gently: boolean): Sizing {
  const smallest = Math.max(
    least,
    wishes.reduce((size, wish) => Math.min(size, wish.size), Infinity),
  );
  return new Sizing(wishes, dimension, gently ? 1.6 * smallest : Math.max(2 * smallest, Math.sqrt(smallest * spacing)));
}

/** The best of the attempts. An attempt's own elements are `scale` times smaller than its sizing's. */
export function refineToTolerance(
  job: Job,
  witnesses: readonly Witness[],
  attempt: Attempt,
  scale: number,
): Outcome | undefined {
  const { settings, start, shape } = job;
  const first = bendWishes(job, witnesses).map(({ point, size }) => ({ point, size: Math.sqrt(scale) * size }));
  let sizing = new Sizing(first, shape.dimension, finestDetail(job) / 16);
  let best: Outcome | undefined;
  let [round, backOffs, wasted, fewest, sound] = [0, 0, 0, Infinity, false];
  while (round < MAX_ROUNDS && wasted < PATIENCE[shape.dimension]) {
    const refines = sizing.wishes.length > 0 && sizing.least < 4 * start.spacing;
    let outcome: Outcome | undefined;
    try {
      outcome = attempt({ number: round, sizing, limit: refines ? settings.maxElements : Infinity, sound });
    } catch (error) {
      if (!(error instanceof TooManyElements)) throw error;
      if (++backOffs > MAX_BACK_OFFS && best) break;
      sizing = backOff(sizing, start.spacing, best !== undefined);
      sound = false;
      continue;
    }
    const count = outcome?.misses.length ?? Infinity;
    const stalled = best && outcome && worstMiss(outcome) > 0.8 * worstMiss(best) && count > 0.75 * fewest;
    fewest = Math.min(fewest, count);
    wasted = stalled ? wasted + outcome!.fitting.mesh.cells.length : 0;
    sound = outcome !== undefined && lacksOnlyAccuracy(outcome, settings.tolerance!, Boolean(stalled));
    best = better(best, outcome);
    if (backOffs > 0 || outcome?.misses.length === 0) break;

    const remedies = (misses: readonly Miss[]): SizeWish[] =>
      misses.flatMap((miss) => remedy(job, miss, sizing, scale));
    const wishes = remedies(
      outcome?.misses ?? witnesses.map(({ point }) => ({ kind: "uncovered", point, distance: Infinity, size: 0 })),
    );
    if (wishes.length === 0) break;
    sizing = sizing.with([...wishes, ...remedies(outcome?.marginal ?? [])]);
    const rough = outcome && outcome.misses.filter((miss) => miss.rough).length > outcome.misses.length / 2;
    const why = rough ? "the geometry is rough at this tolerance; a larger one is quicker" : "the tolerance is missed";
    job.begin(`Refining where ${why}`, 0.85 - 0.3 / ++round);
  }
  return best && { ...best, limited: backOffs > 0 };
}
