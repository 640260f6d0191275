/** Walls that stand once between two bodies, so that three facets meet along their rims. */
import type { Vector } from "../../../numerics/box";
import { DisjointSets } from "../../../numerics/lists";
import { vertexAt } from "../../../numerics/triangulation";
import { crossProduct, dot, minus, unit } from "../../../numerics/vectors";
import { facetCount, facetNormals, type Facets, groupByKey, Hinges, selectFacets } from "./facets";
import { coneVolume, sheetsOf, turnedOver } from "./sheets";

/** A chamber is a void if the file's normals point into it over this share of its area. */
const FACING = 0.99;

/** Joins the sides of facets that look at each other around a hinge. Side 2f is the front of facet f, and 2f + 1 its back. */
function chambersOf(facets: Facets): DisjointSets {
  const { points, corners } = facets;
  const hinges = new Hinges(facets);
  const { start, members } = groupByKey(hinges.ofSlot, hinges.valence.length);
  const chambers = new DisjointSets(2 * facetCount(facets));
  hinges.valence.forEach((_, hinge) => {
    const slots = [...members.subarray(start[hinge], start[hinge + 1])];
    const from = hinges.from(slots[0]);
    const spoke = (v: number): Vector => minus(vertexAt(points, v), vertexAt(points, from));
    const axis = unit(spoke(hinges.to(slots[0])));
    const up = crossProduct(axis, spoke(corners[slots[0]]));
    const angleOf = (slot: number): number =>
      Math.atan2(dot(spoke(corners[slot]), up), dot(spoke(corners[slot]), crossProduct(up, axis)));
    // The front of a facet that runs along the axis looks towards the next one anticlockwise.
    const ahead = (slot: number): number => 2 * Math.floor(slot / 3) + Number(hinges.from(slot) !== from);
    slots.sort((a, b) => angleOf(a) - angleOf(b));
    slots.forEach((slot, k) => chambers.join(ahead(slot), ahead(slots[(k + 1) % slots.length]) ^ 1));
  });
  return chambers;
}

/** The facets without those that have solid on both sides. */
export function withoutInnerWalls(given: Facets): Facets {
  const { turned } = sheetsOf(given);
  const facets = turnedOver(given, (f) => turned[f] === 1);
  const { sizes } = facetNormals(facets);
  const chambers = chambersOf(facets);
  const [volumes, areas, facing] = [0, 1, 2].map(() => new Float64Array(2 * sizes.length));
  sizes.forEach((size, f) => {
    const [front, back] = [chambers.root(2 * f), chambers.root(2 * f + 1)];
    volumes[front] -= coneVolume(facets, f);
    volumes[back] += coneVolume(facets, f);
    areas[front] += size;
    areas[back] += size;
    facing[front] += size;
  });
  // The chamber around everything has a negative volume, and tells which way the file is wound.
  const outermost = volumes.reduce((least, volume, k) => (volume < volumes[least] ? k : least), 0);
  const shareOf = (chamber: number): number => facing[chamber] / areas[chamber];
  const isSolid = (side: number): boolean => {
    const chamber = chambers.root(side);
    const share = shareOf(outermost) > 0.5 ? shareOf(chamber) : 1 - shareOf(chamber);
    return volumes[chamber] > 0 && share < FACING;
  };
  return selectFacets(facets, (f) => !isSolid(2 * f) || !isSolid(2 * f + 1));
}
