/** From a mesh of simplices, and perhaps quads, to one of quads or hexes alone. */
import { type Fitting, newFitting } from "../curving/fitting";
import { FIRM, morph, morphConforming } from "../curving/morph";
import { splitAtCorners } from "../mesh/subdivide";
import type { Classified } from "../model/entities";
import type { Flaw } from "../verify/flaw";
import { better, type Candidate, finished, type Remark, roughQuality, type Verified, verified } from "./candidate";
import { isAutomatic, type Job } from "./job";
import { curveAndVerify, withOrders } from "./ordering";

/** TMOP sees straight elements, and in a cusp stretches them until curving leaves less than this quality. */
const CRUSHED = 0.02;

export function divided({ settings }: Job, { mesh, fittedTo }: Classified): Fitting {
  return newFitting(settings, { mesh: splitAtCorners(mesh), fittedTo });
}

/** Divides first. The new vertices are on chords, and TMOP takes them to the surface. The orders stay low. */
function dividedThenCurved(job: Job, coarse: Fitting, name: string, remarks: readonly Remark[]): Candidate {
  const maxIterations = Math.min(job.settings.maxIterations, 12);
  const near = morph(job, divided(job, coarse), {
    firstWeight: 1000,
    lastWeight: FIRM,
    qualityFloor: 0,
    precision: 2e-2,
    maxIterations,
    onPlanes: true,
  });
  return withOrders(job, morphConforming(job, near, { firstWeight: FIRM, onPlanes: true }), name, remarks);
}

/** Whether halving the elements, which gains many orders of accuracy, would mend a flaw. */
const isSlight = ({ kind, distance, size }: Flaw): boolean =>
  (kind === "inexact" || kind === "uncovered") && distance < 0.02 * size;

/** `name` is that of the stage that makes the straight quads or hexes. */
export function subdivided(job: Job, coarse: Fitting, name: string): Candidate {
  const remarks: Remark[] = coarse.mesh.dimension === 3 ? ["subdivided"] : [];
  if (!isAutomatic(job) || job.settings.pMax === 1) return dividedThenCurved(job, coarse, name, remarks);
  const curved = curveAndVerify(job, coarse, remarks);
  // The parts of a valid curved element are valid, and lie where it lay. But they all have its order.
  const curvedThenDivided = (): Verified => verified(job, divided(job, finished(curved).fitting), remarks);
  if (!curved.flaws.every(isSlight)) {
    const flaws = curved.flaws.map((flaw) => ({ ...flaw, size: flaw.size / 2 }));
    return { fitting: curved.fitting, flaws, remarks, finish: curvedThenDivided };
  }
  const lean = dividedThenCurved(job, coarse, name, remarks);
  const good = lean.flaws.length === 0 && roughQuality(lean.fitting.mesh) > CRUSHED;
  return good || curved.flaws.length > 0 ? lean : better<Candidate>(lean, curvedThenDivided())!;
}
