/** From a mesh of simplices, and perhaps quads, to one of quads or hexes alone. */
import { type Fitting, newFitting } from "../curving/fitting";
import { FIRM, morph, morphConforming } from "../curving/morph";
import { nodeRules } from "../curving/nodeRules";
import { periodicSidesOf } from "../curving/periodic";
import { splitAlongWalls } from "../generate/layers/splitting";
import { project } from "../geometry/projection";
import { pointOf } from "../mesh/facets";
import { cellOf, elementVertices } from "../mesh/mesh";
import { elementIsValid } from "../mesh/quality";
import { changeOrders, Space } from "../mesh/space";
import { raysOf } from "../mesh/stacks";
import type { Classified } from "../model/entities";
import { inTagOrder } from "../model/naming";
import type { Flaw } from "../verify/flaw";
import { better, type Candidate, finished, type Remark, type Verified, verified } from "./candidate";
import { isAutomatic, type Job } from "./job";
import { curveAndVerify, withOrders } from "./ordering";

/** TMOP sees straight elements, and in a cusp stretches them until curving leaves less than this quality. */
const CRUSHED = 0.02;

export function divided({ settings, model }: Job, coarse: Classified): Fitting {
  const parts = splitAlongWalls(coarse);
  return newFitting(settings, model.dimension === 2 ? inTagOrder(model, parts) : parts);
}

/**
 * The straight parts of a mesh. TMOP may not move the vertices of layers or of periodic sides, so those are put on their
 * surfaces here, and a front goes with its wall. Nothing where that inverts an element.
 */
function straightParts(job: Job, coarse: Fitting): Fitting | undefined {
  const parts = divided(job, coarse);
  if (!parts.stacks && job.model.periods.length === 0) return parts;
  const space = new Space(
    changeOrders(
      parts.mesh,
      parts.mesh.orders.map(() => 1),
    ),
  );
  const { mesh } = space;
  const [x, d, periodic] = [space.positions(), mesh.dimension, periodicSidesOf(job.model, mesh)];
  const { fitted, sliding } = nodeRules(job, space, parts.fittedTo, x);
  const footings = new Map(
    parts.stacks?.flatMap(({ element }) =>
      raysOf(cellOf(mesh, element)).map(
        (ray) => ray.map((v) => elementVertices(mesh, element)[v]).reverse() as [number, number],
      ),
    ),
  );
  const before = x.slice();
  const drop = (v: number): void => {
    const point = pointOf(x, d, v);
    if (project(point, fitted.get(v) ?? [], { reach: job.model.start.spacing, within: sliding.get(v) }))
      x.set(point.subarray(0, d), d * v);
  };
  for (const v of new Set(footings.values())) drop(v);
  for (const [top, v] of footings) {
    for (let a = 0; a < d; a++) x[d * top + a] += x[d * v + a] - before[d * v + a];
    drop(top);
  }
  periodic.vertices.forEach((flag, v) => flag && drop(v));
  periodic.matchNodes(space, x);
  const moved = space.meshAt(x);
  return moved.cells.every((_, e) => elementIsValid(moved, e))
    ? newFitting(job.settings, { ...parts, mesh: moved })
    : undefined;
}

/** The new vertices are on chords, and TMOP takes them to the surface. The orders stay low. */
function fitAndCurve(job: Job, parts: Fitting, name: string, remarks: readonly Remark[]): Candidate {
  const maxIterations = Math.min(job.settings.maxIterations, 12);
  const keepSizes = parts.mesh.dimension === 2;
  const first = { firstWeight: 1000, onPlanes: true };
  const near = keepSizes
    ? parts
    : morph(job, parts, { ...first, lastWeight: FIRM, qualityFloor: 0, precision: 2e-2, maxIterations });
  return withOrders(
    job,
    morphConforming(job, near, keepSizes ? { ...first, keepSizes } : { ...first, firstWeight: FIRM }),
    name,
    remarks,
  );
}

/** Whether halving the elements, which gains many orders of accuracy, would mend a flaw. */
const isSlight = ({ kind, distance, size }: Flaw): boolean =>
  (kind === "inexact" || kind === "uncovered") && distance < 0.02 * size;

/** `name` is that of the stage that makes the straight quads or hexes. */
export function subdivided(job: Job, coarse: Fitting, name: string): Candidate {
  const remarks: Remark[] = coarse.mesh.dimension === 3 ? ["subdivided"] : [];
  const straight = straightParts(job, coarse);
  if (straight && (!isAutomatic(job) || job.settings.pMax === 1)) return fitAndCurve(job, straight, name, remarks);
  const curved = curveAndVerify({ ...job, economy: undefined }, coarse, remarks);
  // The parts of a valid curved element are valid, and lie where it lay. But they all have its order.
  const curvedThenDivided = (): Verified => verified(job, divided(job, finished(curved).undivided), remarks);
  if (!curved.flaws.every(isSlight)) {
    const flaws = curved.flaws.map((flaw) => ({ ...flaw, size: flaw.size / 2 }));
    return { fitting: curved.fitting, flaws, remarks, finish: curvedThenDivided };
  }
  const parts = straight ?? straightParts(job, finished(curved).undivided);
  if (!parts) return curvedThenDivided();
  const lean = fitAndCurve(job, parts, name, remarks);
  if (lean.flaws.some(({ order }) => order)) return lean;
  const good =
    lean.flaws.length === 0 && finished(lean).verification.targetQuality.every((quality) => quality > CRUSHED);
  return good || curved.flaws.length > 0 ? lean : better<Candidate>(lean, curvedThenDivided())!;
}
