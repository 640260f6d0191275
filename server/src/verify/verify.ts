/** The four promises of exit status 0, checked from a mesh and its model alone. Nothing that made the mesh is trusted. */
import { curvedElement, longestEdge, middleOf } from "../mesh/facets";
import type { Mesh } from "../mesh/mesh";
import { elementQualities, findQualitiesAgainst } from "../mesh/quality";
import { boundarySides, topologyOf } from "../mesh/topology";
import type { Classified } from "../model/entities";
import { type Model, roundOff } from "../model/model";
import { lostParts, strandedNodes, uncovered } from "./coverage";
import { type DistanceVerdict, facetsBeyondTolerance } from "./distance";
import type { Flaw } from "./flaw";
import { findOverlaps, misjoinedElement } from "./overlap";
import { periodicFlaws } from "./periodic";
import { COLLAPSED, qualitiesAgainst } from "./targetQuality";
import { wrongTopology } from "./topology";
import { invalidAsWritten } from "./validity";

export interface Verification {
  readonly flaws: readonly Flaw[];
  /** Whether the distance is bounded by the tolerance, and not only sampled. */
  readonly distanceProved: boolean;
  readonly distances: DistanceVerdict["distances"];
  /** The least quality of each element: against the ideal one, and against the shape that was asked of it. */
  readonly quality: Float64Array;
  readonly targetQuality: Float64Array;
}

/** Enough overlaps to say where to refine. */
const MOST_OVERLAPS = 2000;

function flawIn(mesh: Mesh, element: number, kind: Flaw["kind"]): Flaw {
  const curved = curvedElement(mesh, element);
  return { kind, point: middleOf(curved), distance: 0, tolerance: Infinity, size: longestEdge(curved) };
}

/** The first two promises. A mesh that breaks one is never written. */
export function fatalFlaws(model: Model, mesh: Mesh, tick: () => void): Flaw[] {
  const inverted = invalidAsWritten(mesh);
  if (inverted.length > 0) return inverted.map((e) => flawIn(mesh, e, "inverted"));
  const { facets } = topologyOf(mesh);
  const faceAt = new Int32Array(facets.count).fill(-1);
  mesh.faces.forEach(({ element, facet }, f) => (faceAt[facets.of(element, facet)] = f));
  // An open facet that lies on nothing is a tear, or one side of a hanging node.
  const torn =
    boundarySides(mesh).find(({ element, facet }) => faceAt[facets.of(element, facet)] < 0)?.element ??
    misjoinedElement(mesh);
  if (torn >= 0) return [flawIn(mesh, torn, "nonconforming")];
  // The two sides of a curved crack in the user's own mesh cannot be told apart, and are none of our making.
  const overlaps = findOverlaps(mesh, roundOff(model), MOST_OVERLAPS, tick).filter(
    ({ certain }) => certain || model.start.grid,
  );
  return overlaps.map(({ point, sides, size }) => ({
    kind: "overlap",
    point,
    distance: 0,
    tolerance: Infinity,
    size,
    faces: sides.map(({ element, facet }) => faceAt[facets.of(element, facet)]),
  }));
}

function distanceFlaws(model: Model, classified: Classified, tick: () => void): DistanceVerdict {
  if (!model.tolerances)
    return { flaws: [...lostParts(model, classified), ...strandedNodes(model, classified)], proved: false };
  const { flaws, proved, distances } = facetsBeyondTolerance(model, classified, tick);
  const all = [...flaws, ...uncovered(model, classified)];
  if (all.length === 0) all.push(...wrongTopology(model, classified));
  const { unresolved } = model.features;
  if (unresolved && all.length === 0)
    all.push({ kind: "unconfirmed", point: unresolved, distance: 0, tolerance: Infinity, size: 0 });
  return { flaws: all, proved: proved && all.length === 0, distances };
}

/** `targets` has the same elements in the shapes that were asked of them, where those are not the ideal ones. */
export function verify(
  model: Model,
  classified: Classified,
  targets: Mesh | undefined,
  tick: () => void,
): Verification {
  const { mesh } = classified;
  const quality = elementQualities(mesh);
  const targetQuality = targets ? qualitiesAgainst(mesh, targets) : quality.slice();
  if (!targets && classified.targets) findQualitiesAgainst(mesh, classified.targets, targetQuality);
  const fatal = [...fatalFlaws(model, mesh, tick), ...periodicFlaws(model, classified)];
  const { flaws, proved, distances } = distanceFlaws(model, classified, tick);
  const collapsed: number[] = [];
  for (let e = 0; e < targetQuality.length; e++) if (!(targetQuality[e] >= COLLAPSED)) collapsed.push(e);
  return {
    flaws: [...fatal, ...flaws, ...collapsed.map((e) => flawIn(mesh, e, "collapsed"))],
    distanceProved: proved,
    distances,
    quality,
    targetQuality,
  };
}
