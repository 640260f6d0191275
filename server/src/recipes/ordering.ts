/** The last stage of every recipe: from a mesh whose vertices are fitted to one with its orders, verified. */
import { adaptOrders } from "../curving/algorithm1";
import type { Fitting } from "../curving/fitting";
import { curveToTolerance, type Curving } from "../curving/toTolerance";
import { facetOrder } from "../mesh/facets";
import { uncovered } from "../verify/coverage";
import { type Candidate, type Remark, type Verified, verified } from "./candidate";
import { isAutomatic, type Job } from "./job";

/** The verifier's flaws are the ones that count. The curving knows why a facet missed, and adds that. */
function explained(candidate: Verified, { misses, marginal }: Curving): Verified {
  const causes = new Map(misses.map((miss) => [miss.faces[0], miss]));
  const flaws = candidate.flaws.map((flaw) => {
    const cause = flaw.kind === "inexact" ? causes.get(flaw.faces![0]) : undefined;
    return cause
      ? { ...cause, ...(cause.distance > flaw.distance ? {} : { point: flaw.point, distance: flaw.distance }) }
      : flaw;
  });
  return { ...candidate, flaws, marginal };
}

/** Gives each facet the least order that meets the tolerance. */
export function curveAndVerify(job: Job, linear: Fitting, remarks: readonly Remark[]): Candidate {
  const { pMax } = job.settings;
  const finish = (first: Curving): Verified => {
    const needs = new Map<number, number>();
    for (let curving = first, retries = 0, before = Infinity; ; retries++) {
      const { fitting } = (curving = curving.finish?.() ?? curving);
      const made = verified(job, fitting, remarks);
      // Split layers have faces of their own.
      if (fitting.stacks && job.settings.splitLayers.value) return made;
      const candidate = explained(made, curving);
      // Across a gap narrower than the tolerance, facets that meet it may still cross. Higher orders part them.
      const crossing = candidate.flaws.flatMap(({ kind, faces = [] }) => (kind === "overlap" ? faces : []));
      const orderOf = (f: number): number =>
        Math.max(needs.get(f) ?? 1, facetOrder(fitting.mesh, fitting.mesh.faces[f]));
      const raised = crossing
        .filter((f) => f < fitting.mesh.faces.length && orderOf(f) < pMax)
        .map((f) => [f, orderOf(f) + 1]);
      // On a file's facets an order that has not helped is not worth another.
      const isVain = crossing.length >= before && fitting.fittedTo.some((face) => face?.faceted);
      if (raised.length === 0 || retries >= pMax || isVain) return candidate;
      before = crossing.length;
      for (const [f, order] of raised) needs.set(f, order);
      curving = curveToTolerance(job, linear, needs);
    }
  };
  job.begin("Curving", 0.55);
  const curving = curveToTolerance(job, linear);
  if (!curving.finish) return finish(curving);
  const { fitting, misses, marginal } = curving;
  return {
    fitting,
    flaws: [...misses, ...uncovered(job.model, fitting)],
    marginal,
    remarks,
    finish: () => finish(curving),
  };
}

/** `name` is that of the stage that made the linear mesh. */
export function withOrders(job: Job, linear: Fitting, name: string, remarks: readonly Remark[]): Candidate {
  job.stage(name, linear);
  // The penalty of the paper's method keeps neither the height of layers nor the match of periodic sides.
  if (isAutomatic(job) || linear.stacks || job.model.periods.length > 0) {
    const candidate = curveAndVerify(job, linear, remarks);
    if ("verification" in candidate) job.stage("curved", candidate.fitting);
    return candidate;
  }
  const fitting = adaptOrders(job, job, linear);
  job.begin("Checking the mesh", 0.9);
  return verified(job, fitting, remarks);
}
