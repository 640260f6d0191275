/** How far facets are from the surface. */
import { lobattoPoints } from "../fem/points";
import { prunedFor } from "../geometry/levelSets/pruning";
import { distanceTo, roughDistance, steepnessAt } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { facetIntegrals } from "../mesh/facetIntegrals";
import { type Curved, curvedFacet, longestEdge, pointOf, pointsOn, quadrature, straightFacet } from "../mesh/facets";
import { rimsOf } from "../mesh/rims";
import { waitingPoints } from "../mesh/straight";
import { type Crease, distanceToCrease } from "../model/creases";
import { type Classified, fittedFaces, levelSetOf, promised } from "../model/entities";
import { type Model, roundOff } from "../model/model";

/** The paper's e_f = ∫σ². */
export function integratedError(facet: Curved, levelSet: LevelSet): number {
  const { points: x, weights } = quadrature(facet);
  const d = facet.dimension;
  let sum = 0;
  for (let q = 0; d * q < x.length; q++) {
    const value = levelSet.value(x[d * q], x[d * q + 1], d === 3 ? x[d * q + 2] : 0) || 0;
    sum += weights[q] * value * value;
  }
  return sum;
}

/** e_f for each of `Mesh.faces`; 0 for those that are not fitted. */
export function integratedErrors(model: Model, fitting: Classified): Float64Array {
  const { mesh, fittedTo } = fitting;
  const errors = new Float64Array(mesh.faces.length);
  const rims = rimsOf(mesh);
  const points = waitingPoints(mesh);
  const noise = roundOff(model);
  const inexact = fittedFaces(fitting).filter((f) => {
    const side = mesh.faces[f];
    const face = fittedTo[side.group]!;
    // σ vanishes on a flat face, and only a facet at its rim can have left it.
    if (!face.flat || face.promise || rims.touch(side)) return true;
    return !(planeGap(points ? straightFacet(mesh, side, points) : curvedFacet(mesh, side), face.surface) <= noise);
  });
  const sides = inexact.map((f) => mesh.faces[f]);
  const levelSets = fittedTo.map((face) => face && levelSetOf(model, face));
  facetIntegrals(mesh, sides, (k, samples, from, to) =>
    sumOfSquares(levelSets[sides[k].group]!, samples, from, to),
  ).forEach((error, k) => (errors[inexact[k]] = error));
  return errors;
}

function sumOfSquares(whole: LevelSet, samples: Float64Array, from: number, to: number): number {
  const levelSet = prunedFor(whole, samples, from, to, 4);
  let sum = 0;
  for (let at = from; at < to; at += 4) {
    const value = levelSet.value(samples[at], samples[at + 1], samples[at + 2]) || 0;
    sum += samples[at + 3] * value * value;
  }
  return sum;
}

/** The largest distance of a facet's nodes from a plane. */
export function planeGap({ nodes, dimension: d }: Curved, plane: LevelSet): number {
  let gap = 0;
  for (let at = 0; at < nodes.length; at += d)
    gap = Math.max(gap, Math.abs(plane.value(nodes[at], nodes[at + 1], d === 3 ? nodes[at + 2] : 0)));
  return gap === 0 ? 0 : gap / steepnessAt(plane, nodes[0], nodes[1], d === 3 ? nodes[2] : 0);
}

export interface Farthest {
  readonly distance: number;
  readonly point: Float64Array;
}

/** Which of some points is farthest from a surface, or the first at which that has no answer. */
function widestGap(whole: LevelSet, x: Float64Array, d: number): number {
  const surface = prunedFor(whole, x, 0, x.length, d);
  const byValue = surface.hasEvenSlope === true;
  let widest = -1;
  let found = 0;
  for (let at = 0; at < x.length; at += d) {
    const z = d === 3 ? x[at + 2] : 0;
    const gap = Math.abs(byValue ? surface.value(x[at], x[at + 1], z) : roughDistance(surface, x[at], x[at + 1], z));
    if (gap <= widest) continue;
    widest = gap;
    found = at;
    if (!(gap < Infinity)) break;
  }
  return found / d;
}

/** The largest `roughDistance` among a facet's vertices and the middles of its sides. */
export function gapOfSides(facet: Curved, surface: LevelSet): number {
  const d = facet.dimension;
  const x = pointsOn(facet, lobattoPoints(facet.cell, 2));
  const at = d * widestGap(surface, x, d);
  return Math.abs(roughDistance(surface, x[at], x[at + 1], d === 3 ? x[at + 2] : 0));
}

/** The sample of a facet that is farthest from one of the surfaces. */
function farthestSample(facet: Curved, surfaces: readonly LevelSet[], divisions: number): Farthest {
  const d = facet.dimension;
  const samples = lobattoPoints(facet.cell, divisions);
  const x = pointsOn(facet, samples);
  const size = longestEdge(facet);
  let farthest: Farthest | undefined;
  for (const surface of surfaces) {
    const at = widestGap(surface, x, d);
    const gap = Math.abs(roughDistance(surface, x[d * at], x[d * at + 1], d === 3 ? x[d * at + 2] : 0));
    const widest = gap >= 0 ? gap : Infinity;
    const point = pointOf(x, d, at);
    const distance = Math.max(distanceTo([surface], point, size), Math.min(widest, size));
    if (!farthest || distance > farthest.distance) farthest = { distance, point };
  }
  return farthest!;
}

/** What the peaks between samples may add, for the coarse and the dense sampling. */
const [COARSE_MARGIN, DENSE_MARGIN] = [1.5, 1.03];

/**
 * The largest distance from a facet to any of the surfaces. It is found closely only where it may come
 * within `matters` of either side, and errs on the high side.
 */
export function farthestPoint(
  facet: Curved,
  surfaces: readonly LevelSet[],
  matters: readonly [number, number],
): Farthest {
  const coarse = farthestSample(facet, surfaces, Math.max(2 * facet.order + 2, facet.dimension === 2 ? 16 : 6));
  if (coarse.distance > matters[1]) return coarse;
  if (coarse.distance * COARSE_MARGIN < matters[0])
    return { distance: coarse.distance * COARSE_MARGIN, point: coarse.point };
  const dense = farthestSample(facet, surfaces, (facet.dimension === 2 ? 12 : 6) * facet.order + 6);
  return { distance: DENSE_MARGIN * Math.max(dense.distance, coarse.distance), point: dense.point };
}

/** The sample of an edge that is farthest from where some surfaces meet. */
export function farthestFromCrease(edge: Curved, crease: Pick<Crease, "carriers" | "atContact">): Farthest {
  const samples = lobattoPoints(edge.cell, 3 * edge.order + 3);
  const [x, size] = [pointsOn(edge, samples), longestEdge(edge)];
  let farthest = { point: pointOf(x, 3, 0), distance: 0 };
  for (let q = 0; q < samples.count; q++) {
    const point = pointOf(x, 3, q);
    // With room for the peaks between samples.
    const distance = 1.1 * distanceToCrease(crease, point, size);
    if (distance > farthest.distance) farthest = { point, distance };
  }
  return farthest;
}

/** What the verifier has proved of each of a mesh's faces. */
export interface ProvedDistances {
  /** A bound on its distance from its patch. */
  readonly bounds: Float64Array;
  /** 1 where it does not run off its face. */
  readonly onFace: Uint8Array;
}

/**
 * The farthest sample of all fitted facets: from its own patch, or from σ = 0, in case it has run off its face. In a
 * mesh whose distance is `proved`, only a facet at a rim can have.
 */
export function farthestOfAll(model: Model, classified: Classified, proved?: ProvedDistances): Farthest {
  const { mesh, fittedTo } = classified;
  const rims = rimsOf(mesh);
  const surfacesOf = (f: number): LevelSet[] => {
    const face = fittedTo[mesh.faces[f].group]!;
    const [{ surface }, whole] = [promised(face), levelSetOf(model, face)];
    const mayRunOff = !proved || (!proved.onFace[f] && rims.touch(mesh.faces[f]));
    return mayRunOff && whole !== surface ? [surface, whole] : [surface];
  };
  /** The most that dense samples may find. */
  const ceilingOf = (f: number): number => {
    const surfaces = surfacesOf(f);
    const { flat, promise } = fittedTo[mesh.faces[f].group]!;
    if (proved && surfaces.length === 1 && !flat && !promise) return DENSE_MARGIN * proved.bounds[f];
    const facet = curvedFacet(mesh, mesh.faces[f]);
    const isPlane = proved && surfaces.length === 1 && !promise;
    return COARSE_MARGIN * (isPlane ? planeGap(facet, surfaces[0]) : farthestPoint(facet, surfaces, [-1, -1]).distance);
  };
  const fitted = fittedFaces(classified);
  const ceilings = new Float64Array(mesh.faces.length);
  for (const f of fitted) ceilings[f] = ceilingOf(f);
  let farthest: Farthest = { distance: 0, point: new Float64Array(3) };
  const look = (f: number): void => {
    if (ceilings[f] <= farthest.distance) return;
    const close = farthestPoint(curvedFacet(mesh, mesh.faces[f]), surfacesOf(f), [farthest.distance, Infinity]);
    if (close.distance > farthest.distance) farthest = close;
  };
  if (fitted.length === 0) return farthest;
  // The likeliest facet rules out most others, which then need no sorting.
  look(fitted.reduce((f, g) => (ceilings[g] > ceilings[f] ? g : f)));
  const rivals = fitted.filter((f) => !(ceilings[f] <= farthest.distance));
  rivals.sort((f, g) => ceilings[g] - ceilings[f]).forEach(look);
  return farthest;
}
