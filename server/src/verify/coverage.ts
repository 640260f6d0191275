/** The third promise, from the surface to the mesh: a lost hole, a lost island or a cut corner is a flaw. */
import { distanceTo, roughDistance } from "../geometry/projection";
import { curvedElement, curvedFacet, longestEdge, pointOf } from "../mesh/facets";
import { FacetFinder } from "../mesh/nearest";
import { type Classified, fittedFaces, levelSetOf, wholeSurface } from "../model/entities";
import type { Sample } from "../model/features";
import type { Model } from "../model/model";
import { toleranceOfDataNear } from "../model/nearest";
import { BoxTree, pointBoxes, setBall } from "../numerics/boxTree";
import { distanceBetween } from "../numerics/vectors";
import type { Flaw } from "./flaw";

/** Samples of one connected part share a patch, and are within this many of their radii of each other. */
const ADJACENT = 2;

/** Those of the doubtful samples that no chain of adjacent ones joins to a sound one. */
function detached(doubtful: readonly Sample[], sound: readonly Sample[]): Sample[] {
  let [left, front] = [doubtful.slice(), sound];
  while (left.length > 0 && front.length > 0) {
    const [tree, others, ball] = [new BoxTree(pointBoxes(front.map(({ point }) => point))), front, new Float64Array(4)];
    const widest = front.reduce((most, { radius }) => Math.max(most, radius), 0);
    const joined = new Set(
      left.filter(({ point, radius, patches }) =>
        tree.some(
          setBall(ball, point[0], point[1], point[2], ADJACENT * (radius + widest)),
          (k) =>
            others[k].patches.some((patch) => patches.includes(patch)) &&
            distanceBetween(point, others[k].point) < ADJACENT * (radius + others[k].radius),
        ),
      ),
    );
    [left, front] = [left.filter((sample) => !joined.has(sample)), [...joined]];
  }
  return left;
}

function finderOf(classified: Classified): { finder: FacetFinder; fitted: number[]; sizeOfLast(): number } {
  const { mesh } = classified;
  const fitted = fittedFaces(classified);
  const finder = new FacetFinder(fitted.map((f) => curvedFacet(mesh, mesh.faces[f])));
  return { finder, fitted, sizeOfLast: () => (finder.nearest < 0 ? 0 : longestEdge(finder.facets[finder.nearest])) };
}

/** The samples of the surface that are further than the tolerance from every fitted facet, and those of lost parts. */
export function uncovered(model: Model, classified: Classified): Flaw[] {
  const { mesh, fittedTo } = classified;
  const { finder, fitted, sizeOfLast } = finderOf(classified);
  const patchOf = fitted.map((f) => fittedTo[mesh.faces[f].group]!.patch);
  const whole = fitted.some((f, k) => patchOf[k] === undefined && !fittedTo[mesh.faces[f].group]!.side)
    ? wholeSurface(model).tolerance
    : 0;
  const flaws: Flaw[] = [];
  const [followed, passed]: Sample[][] = [[], []];
  const toleranceOf = ({ patches }: Sample): number =>
    Math.max(whole, Math.min(...patches.map((k) => model.tolerances![k])));
  for (const sample of model.features.samples) {
    const { point, patches } = sample;
    const tolerance = toleranceOf(sample);
    if (finder.distance(point, tolerance, (k) => whole > 0 || patches.includes(patchOf[k]!), tolerance) <= tolerance) {
      followed.push(sample);
      continue;
    }
    const distance = finder.distance(point, tolerance);
    if (distance <= tolerance || (distance < Infinity && distance <= toleranceOfDataNear(model, point, distance)))
      passed.push(sample);
    else flaws.push({ kind: "uncovered", point, distance, tolerance, size: sizeOfLast() });
  }
  // A face that is narrower than the tolerance may go, but not a part or a hole that has no face left.
  // A patch that only touches the surface, at a point of the mesh, has no face to lose.
  const apart = ({ point, radius }: Sample): boolean => finder.distance(point, radius / 100) > radius / 100;
  const lost = flaws.length > 0 ? [] : detached(passed, followed).filter(apart);
  return [
    ...flaws,
    ...lost.map((sample): Flaw => ({
      kind: "lost",
      point: sample.point,
      distance: 0,
      tolerance: toleranceOf(sample),
      size: sample.radius,
    })),
  ];
}

/**
 * With no tolerance: the samples of parts that have no elements. They are far from the mesh by the measure of its
 * elements, or far by their own measure and joined to no sample that is near.
 */
export function lostParts(model: Model, classified: Classified): Flaw[] {
  const { finder, sizeOfLast } = finderOf(classified);
  const near = ({ radius, bend }: Sample): number => Math.min(radius, bend) / 2;
  const { samples } = model.features;
  const gaps = new Map(
    samples.map((sample): [Sample, Flaw] => [
      sample,
      {
        kind: "uncovered",
        point: sample.point,
        distance: finder.distance(sample.point, near(sample)),
        tolerance: Infinity,
        size: sizeOfLast(),
      },
    ]),
  );
  const far = [...gaps.values()].filter(({ distance, size }) => distance > 1.5 * size);
  if (far.length > 0) return far;
  // Rough data has detail that no mesh of this size follows, so a twentieth of an element counts as near too.
  const isApart = (sample: Sample): boolean =>
    gaps.get(sample)!.distance > Math.max(near(sample), gaps.get(sample)!.size / 20);
  return detached(
    samples.filter(isApart),
    samples.filter((sample) => !isApart(sample)),
  ).map((sample) => gaps.get(sample)!);
}

/** With no tolerance: the fitted nodes that stay further from the surface than half their element's size. */
export function strandedNodes(model: Model, classified: Classified): Flaw[] {
  const { mesh } = classified;
  const flaws: Flaw[] = [];
  for (const f of fittedFaces(classified)) {
    const levelSet = levelSetOf(model, classified.fittedTo[mesh.faces[f].group]!);
    const { nodes, dimension: d } = curvedFacet(mesh, mesh.faces[f]);
    const size = longestEdge(curvedElement(mesh, mesh.faces[f].element));
    for (let i = 0; i < nodes.length; i += d) {
      if (Math.abs(roughDistance(levelSet, nodes[i], nodes[i + 1], d === 3 ? nodes[i + 2] : 0)) < 0.05 * size) continue;
      const point = pointOf(nodes, d, i / d);
      const distance = distanceTo([levelSet], point, size);
      if (distance > size / 2) flaws.push({ kind: "stranded", point, distance, tolerance: Infinity, size });
    }
  }
  return flaws;
}
