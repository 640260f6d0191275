/**
 * The surface of the union of bodies that overlap or lie against each other. Triangles are divided where they cross, and
 * a fragment is kept where the winding number is 0 on just one side of it (Zhou et al., 2016).
 */
import { BoxTree, emptyBoxes, stretchBox } from "../../../numerics/boxTree";
import { DisjointSets } from "../../../numerics/lists";
import { once } from "../../../numerics/once";
import { type DataContext, PROGRESS_MASK } from "../context";
import { allFacets, dot, facetCount, facetNormals, type Facets, looseTriangles, selectFacets } from "./facets";
import { type FacetTree, facetTree } from "./facetTree";
import { Crossings, type Polygon, triangleAt } from "./fragments";
import { Rays } from "./rays";
import { coneVolume, type Sheets, turnedOver } from "./sheets";

/** Facets whose normals have a larger cosine are parallel. */
const PARALLEL = 1 - 1e-6;

/** The bodies of a surface: the sheets that share hinges. Each is named by one of its sheets. */
export interface Bodies {
  readonly bodyOf: Int32Array;
  /** Six bounds for each. */
  readonly boxes: Float64Array;
  /** For each body that meets others, those others. */
  readonly contacts: Map<number, Set<number>>;
  /** A point at which two meet. */
  readonly contact?: ArrayLike<number>;
}

export function bodiesOf(
  facets: Facets,
  sheets: Sheets,
  indexed: FacetTree,
  slack: number,
  context: DataContext,
): Bodies {
  const { hinges, sheetOf, count } = sheets;
  const [sets, firsts] = [new DisjointSets(count), new Int32Array(hinges.valence.length).fill(-1)];
  hinges.ofSlot.forEach((hinge, slot) => {
    if (firsts[hinge] < 0) firsts[hinge] = sheetOf[Math.floor(slot / 3)];
    sets.join(firsts[hinge], sheetOf[Math.floor(slot / 3)]);
  });
  const bodyOf = sheetOf.map((sheet) => sets.root(sheet));
  const boxes = emptyBoxes(count);
  facets.corners.forEach((v, slot) => {
    for (let a = 0; a < 3; a++) stretchBox(boxes, bodyOf[Math.floor(slot / 3)], a, facets.points[3 * v + a]);
  });
  const contacts = new Map<number, Set<number>>();
  if (count === 1) return { bodyOf, boxes, contacts };

  const crossings = new Crossings(facets, facetNormals(facets).normals, indexed, slack);
  let contact: Bodies["contact"];
  bodyOf.forEach((body, f) => {
    if ((f & PROGRESS_MASK) === 0) context.progress("Looking for bodies that overlap", 0.3);
    const isNew = (g: number): boolean => sheetOf[g] !== sheetOf[f] && !contacts.get(body)?.has(bodyOf[g]);
    crossings.on(f, isNew, (g, [point]) => {
      for (const [one, other] of [
        [body, bodyOf[g]],
        [bodyOf[g], body],
      ])
        contacts.set(one, (contacts.get(one) ?? new Set<number>()).add(other));
      contact ??= point;
    });
  });
  return { bodyOf, boxes, contacts, contact };
}

/** Winds each body outwards, but for a cavity: one that the file winds against a body that lies all around it. */
function woundAsBodies(given: Facets, { turned }: Sheets, { bodyOf, boxes }: Bodies): Facets {
  const volumes = new Float64Array(boxes.length / 6);
  bodyOf.forEach((body, f) => (volumes[body] += (turned[f] ? -1 : 1) * coneVolume(given, f)));
  const tree = new BoxTree(boxes.map((bound) => (Number.isFinite(bound) ? bound : 0)));
  const signs = volumes.map((volume, body) => {
    let isCavity = false;
    tree.overlapping(boxes, body, (other) => {
      const around = [0, 1, 2].every(
        (a) => boxes[6 * other + a] < boxes[6 * body + a] && boxes[6 * other + 3 + a] > boxes[6 * body + 3 + a],
      );
      isCavity ||= around && volume * volumes[other] < 0;
    });
    return isCavity ? -volume : volume;
  });
  return turnedOver(given, (f) => Boolean(turned[f]) !== signs[bodyOf[f]] < 0);
}

/** Whether each hinge has as many facets that run along it as against it, which makes winding numbers whole. */
export function isBalanced({ hinges, turned }: Sheets): boolean {
  const sums = new Int32Array(hinges.valence.length);
  hinges.ofSlot.forEach((hinge, slot) => {
    sums[hinge] += Math.sign(hinges.from(slot) - hinges.to(slot)) * (turned[Math.floor(slot / 3)] ? -1 : 1);
  });
  return sums.every((sum) => sum === 0);
}

/**
 * Loose triangles, which have T-junctions, and need `isBalanced` sheets. A body that meets no other and lies within one
 * is left as it is, and so stays a cavity.
 */
export function unite(given: Facets, sheets: Sheets, bodies: Bodies, slack: number, context: DataContext): Facets {
  const { bodyOf, contacts, boxes } = bodies;
  const isInner = once((body: number) =>
    [...boxes.keys()].some(
      (at) =>
        at % 6 === 0 &&
        [0, 1, 2].every((a) => boxes[at + a] < boxes[6 * body + a] && boxes[at + 3 + a] > boxes[6 * body + 3 + a]),
    ),
  );
  const isLeft = (f: number): boolean => !contacts.has(bodyOf[f]) && isInner(bodyOf[f]);
  const facets = selectFacets(woundAsBodies(given, sheets, bodies), (f) => !isLeft(f));
  const indexed = facetTree(facets, allFacets(facets));
  const rays = new Rays(facets, indexed, slack);
  const crossings = new Crossings(facets, rays.normals, indexed, slack);

  const bounds = (f: number, fragment: Polygon): boolean => {
    // Uneven weights keep the ray off the diagonals of whatever lies on the fragment.
    const weights = fragment.map((_, k) => Math.sqrt(k + Math.PI));
    const total = weights.reduce((a, b) => a + b);
    const start = new Float64Array(3).map((_, a) =>
      fragment.reduce((sum, p, k) => sum + (weights[k] / total) * p[a], 0),
    );
    let [inFront, step, isFirst] = [0, 1, true];
    rays.cast(f, start, (other, reach, sense) => {
      if (reach <= slack && Math.abs(dot(rays.normals, f, rays.normals, other)) > PARALLEL) {
        step += sense;
        isFirst &&= f < other;
      } else if (reach > 0) inFront += sense;
    });
    return isFirst && (inFront === 0) !== (inFront + step === 0);
  };

  const points: number[] = [];
  const keep = (polygon: Polygon): void => {
    for (let k = 2; k < polygon.length; k++) points.push(...polygon[0], ...polygon[k - 1], ...polygon[k]);
  };
  for (let f = 0; f < facetCount(facets); f++) {
    if ((f & 63) === 0) context.progress("Uniting the bodies", 0.4);
    for (const fragment of crossings.fragmentsOf(f)) if (bounds(f, fragment)) keep(fragment);
  }
  for (let f = 0; f < facetCount(given); f++) if (isLeft(f)) keep(triangleAt(given, f));
  return looseTriangles(Float64Array.from(points));
}
