/** The report's figures, measured on the finished mesh. */
import { farthestOfAll } from "../curving/facetError";
import { nodesOfFace } from "../curving/unfitted";
import type { FileGroup } from "../formats/groups";
import { writtenDofs } from "../formats/sharedNodes";
import type { SolverProfile } from "../formats/solvers/profiles";
import { writtenGroups } from "../formats/write";
import type { LevelSet } from "../geometry/shape";
import { facetMeasures } from "../mesh/facetIntegrals";
import { highestOrder, type Mesh } from "../mesh/mesh";
import { numberNodes } from "../mesh/numbering";
import { orderCounts } from "../mesh/quality";
import { Space } from "../mesh/space";
import { elementVolumes } from "../mesh/volumes";
import { type Classified, fittedFaces, levelSetOf, promised } from "../model/entities";
import type { Model } from "../model/model";
import { leastOf } from "../numerics/lists";
import type { Verified } from "../recipes/candidate";
import type { Figures, GroupFigures, Stage } from "./result";

export function trueDofs(mesh: Mesh): number {
  return mesh.dimension * (highestOrder(mesh) === 1 ? mesh.vertexCount : numberNodes(mesh).trueCount);
}

function largestNodeError(model: Model, classified: Classified): number {
  const { mesh, fittedTo } = classified;
  const d = mesh.dimension;
  const space = new Space(mesh);
  const x = space.positions();
  const measuredIn = new Array<LevelSet | undefined>(space.numbering.trueCount);
  let largest = 0;
  for (const f of fittedFaces(classified)) {
    const levelSet = levelSetOf(model, fittedTo[mesh.faces[f].group]!);
    for (const node of nodesOfFace(space, mesh.faces[f])) {
      if (measuredIn[node] === levelSet) continue;
      measuredIn[node] = levelSet;
      largest = Math.max(
        largest,
        Math.abs(levelSet.value(x[d * node], x[d * node + 1], d === 3 ? x[d * node + 2] : 0)) || 0,
      );
    }
  }
  return largest;
}

/** The largest distance that was found, by the verifier or by dense samples, whose margin may not pass a proved bound. */
export function largestDistance(model: Model, { fitting, flaws, verification }: Verified): number {
  const misses = flaws.map(({ distance }) => distance).filter((distance) => distance > 0 && distance < Infinity);
  if (misses.length > 0 && model.tolerances) return misses.reduce((a, b) => Math.max(a, b));
  const sampled = misses.reduce(
    (a, b) => Math.max(a, b),
    farthestOfAll(model, fitting, verification.distanceProved ? verification.distances : undefined).distance,
  );
  return verification.distanceProved ? Math.min(sampled, largestTolerance(model, fitting)!) : sampled;
}

/** Of the faces that the mesh has, or else of all. */
function largestTolerance({ tolerances }: Model, classified: Classified): number | undefined {
  const used = fittedFaces(classified).map(
    (f) => promised(classified.fittedTo[classified.mesh.faces[f].group]!).tolerance,
  );
  return tolerances && [...(used.length > 0 ? used : tolerances)].reduce((a, b) => Math.max(a, b), 0);
}

function groupFigures<Member>(
  groups: readonly FileGroup<Member>[],
  measureOf: (members: readonly Member[]) => number,
): Record<string, GroupFigures> {
  const entries = groups.map(({ name, tag, members }) => [
    name,
    { tag, count: members.length, measure: measureOf(members) },
  ]);
  return Object.fromEntries(entries);
}

/** Each group's tag, count and measure, under its name in the files for these solvers, and the volume of all. */
export function figuresOfGroups(
  mesh: Mesh,
  profiles: readonly SolverProfile[],
): Pick<Figures, "volume" | "regions" | "faces"> {
  const groups = writtenGroups(mesh, profiles);
  const volumes = elementVolumes(mesh);
  const regions = groupFigures(groups.regions, (elements) => elements.reduce((sum, e) => sum + volumes[e], 0));
  return {
    volume: Object.values(regions).reduce((sum, { measure }) => sum + measure, 0),
    regions,
    faces: groupFigures(groups.faces, (faces) => facetMeasures(mesh, faces).reduce((sum, measure) => sum + measure, 0)),
  };
}

/** The last stage holds the verified mesh, under the names that the user sees. */
export function figuresOf(
  model: Model,
  best: Verified,
  stages: readonly Stage[],
  profiles: readonly SolverProfile[],
): Omit<Figures, "seconds"> {
  const { mesh, figures: last } = stages.at(-1)!;
  const { quality, targetQuality, distanceProved } = best.verification;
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
    max_node_error: largestNodeError(model, best.fitting),
    max_distance: largestDistance(model, best),
    distance_proved: distanceProved,
    tolerance: largestTolerance(model, best.fitting),
    valid: true,
    min_quality: leastOf(quality, 1),
    min_target_quality: leastOf(targetQuality, 1),
    ...figuresOfGroups(mesh, profiles),
    stages: stages.map(({ figures }) => figures),
  };
}
