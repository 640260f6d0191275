/** The report's figures, measured on the finished mesh. */
import { farthestOfAll } from "../adapt/facetError";
import { fittedFaces, type Fitting, type Job } from "../adapt/job";
import { nodesOfFace } from "../adapt/walls";
import { writtenDofs } from "../formats/sharedNodes";
import type { Mesh } from "../mesh/mesh";
import { numberNodes } from "../mesh/numbering";
import { orderCounts, totalVolume } from "../mesh/quality";
import { Space } from "../mesh/space";
import type { Figures, Stage } from "./result";

export function trueDofs(mesh: Mesh): number {
  return mesh.dimension * numberNodes(mesh).trueCount;
}

function largestNodeError({ shape }: Job, fitting: Fitting): number {
  const { mesh } = fitting;
  const d = mesh.dimension;
  const space = new Space(mesh);
  const x = space.positions();
  let largest = 0;
  for (const f of fittedFaces(fitting)) {
    for (const node of nodesOfFace(space, mesh.faces[f])) {
      largest = Math.max(
        largest,
        Math.abs(shape.levelSet.value(x[d * node], x[d * node + 1], d === 3 ? x[d * node + 2] : 0)) || 0,
      );
    }
  }
  return largest;
}

/** The mesh must have been proved valid. */
export function figuresOf(
  job: Job,
  fitting: Fitting,
  stages: readonly Stage[],
  quality: Float64Array,
): Omit<Figures, "seconds"> {
  const { mesh } = fitting;
  const last = stages.at(-1)!.figures;
  const written = writtenDofs(mesh);
  return {
    dimension: mesh.dimension,
    elements: mesh.cells.length,
    orders: orderCounts(mesh),
    dofs: last.dofs,
    dofs_with_constrained: mesh.dimension * numberNodes(mesh).count,
    dofs_uniform: written,
    dofs_written: written,
    fit_error: last.fit_error,
    max_node_error: largestNodeError(job, fitting),
    max_distance: farthestOfAll(fitting, job.shape.levelSet).distance,
    tolerance: job.settings.tolerance,
    valid: true,
    min_quality: quality.reduce((a, b) => Math.min(a, b), 1),
    volume: totalVolume(mesh),
    stages: stages.map(({ figures }) => figures),
  };
}
