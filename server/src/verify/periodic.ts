/** Periodic sides match node for node, with equal orders. */
import { curvedFacet, longestEdge, middleOf, pointOf } from "../mesh/facets";
import { elementNodes, type Face, type Mesh, type Side } from "../mesh/mesh";
import { type FacetPair, pairedFacets, pairedNodes } from "../mesh/periodic";
import { topologyOf } from "../mesh/topology";
import type { Classified } from "../model/entities";
import { type Model, roundOff } from "../model/model";
import { FacetPlanes } from "../model/planes";
import type { Vector } from "../numerics/box";
import { distanceBetween, plus } from "../numerics/vectors";
import type { Flaw } from "./flaw";

/** Nodes may differ from each other's translates by this many roundings of the largest coordinate. */
const ROUNDINGS = 8;

function nodesMatch(model: Model, mesh: Mesh, pair: FacetPair, period: Vector): boolean {
  if (mesh.orders[pair.from.element] !== mesh.orders[pair.to.element]) return false;
  const [tails, heads] = pairedNodes(mesh, pair);
  const [own, other] = [pair.from, pair.to].map(({ element }) => elementNodes(mesh, element));
  const gap = (i: number): number =>
    distanceBetween(plus(pointOf(own, mesh.dimension, tails[i]), period), pointOf(other, mesh.dimension, heads[i]));
  return tails.every((_, i) => gap(i) <= ROUNDINGS * roundOff(model));
}

/** The boundary facets without a match, on the surfaces where any facet has one; nothing if a translation pairs none. */
export function unpairedFacets(model: Model, { mesh, fittedTo }: Classified, period: Vector): Face[] | undefined {
  const topology = topologyOf(mesh);
  const idOf = ({ element, facet }: Side): number => topology.facets.of(element, facet);
  const sound = new Map<number, boolean>();
  for (const pair of pairedFacets(mesh, period)) {
    const matches = nodesMatch(model, mesh, pair, period);
    sound.set(idOf(pair.from), matches).set(idOf(pair.to), matches);
  }
  if (sound.size === 0) return undefined;
  // One group of a start mesh may hold several sides, each in a plane of its own.
  const planes = new FacetPlanes();
  const surfaceOf = (face: Face): unknown =>
    fittedTo[face.group]?.surface ?? planes.of(curvedFacet(mesh, face), 0).number;
  const boundary = mesh.faces.filter(({ element, facet }) => topology.neighbour(element, facet) < 0);
  const sides = new Set(boundary.filter((face) => sound.has(idOf(face))).map(surfaceOf));
  return boundary.filter((face) => sides.has(surfaceOf(face)) && !sound.get(idOf(face)));
}

export function periodicFlaws(model: Model, classified: Classified): Flaw[] {
  const { mesh } = classified;
  return model.periods
    .flatMap(({ value }) => unpairedFacets(model, classified, value) ?? mesh.faces.slice(0, 1))
    .map((face) => curvedFacet(mesh, face))
    .map((facet) => ({
      kind: "unpaired",
      point: middleOf(facet),
      distance: 0,
      tolerance: Infinity,
      size: longestEdge(facet),
    }));
}
