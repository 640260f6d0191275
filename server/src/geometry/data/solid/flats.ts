/** The flats of a surface: the connected sets of facets that lie in one plane, such as the two halves of a quad. */
import { DisjointSets } from "../../../numerics/lists";
import { distanceBetween, dot } from "./facets";
import type { Surface } from "./surface";

export interface Flats {
  /** For each facet, the lowest facet of its flat. */
  readonly flatOf: Int32Array;
  /** The length or area of each flat, under that facet. */
  readonly sizes: Float64Array;
}

/** The angle by which the surface turns across a slot's hinge. */
export function turnAt(surface: Surface, slot: number): number {
  const { normals, hinges } = surface;
  const [f, g] = [surface.facetOf(slot), hinges.across(slot)];
  const cosine = dot(normals, f, normals, g);
  // Near 0, the chord between the normals has all the digits that the cosine lacks.
  return cosine > 0.9999 ? distanceBetween(normals, f, g) : Math.acos(Math.max(-1, cosine));
}

/** How far the arc over a hinge lies from its facets. Chords of width w that turn by θ lie wθ/8 from their circle. */
export function sagittaAt(surface: Surface, slot: number): number {
  const { dimension, hinges, sizes, points } = surface;
  const perSize = dimension === 2 ? 1 : 2 / distanceBetween(points, hinges.from(slot), hinges.to(slot));
  return (turnAt(surface, slot) * perSize * Math.min(sizes[surface.facetOf(slot)], sizes[hinges.across(slot)])) / 8;
}

/** Facets may turn by this angle through rounding alone, if they are narrow enough. */
const LEVEL = 0.01;

/** `rounding` is how far the coordinates may be off. */
export function findFlats(surface: Surface, rounding: number): Flats {
  const sets = new DisjointSets(surface.sizes.length);
  surface.hinges.twin.forEach((twin, slot) => {
    if (twin > slot && 8 * sagittaAt(surface, slot) <= rounding && turnAt(surface, slot) < LEVEL)
      sets.join(surface.facetOf(slot), surface.facetOf(twin));
  });
  const flatOf = Int32Array.from(surface.sizes, (_, f) => sets.root(f));
  const sizes = new Float64Array(flatOf.length);
  flatOf.forEach((flat, f) => (sizes[flat] += surface.sizes[f]));
  return { flatOf, sizes };
}

/** A flat is a face if it is so many times as wide as the flats that it joins smoothly. */
const WIDER = 3;

/** The flats that are faces of the part, and not facets of a curved one. `smooth` has a slot for each smooth hinge. */
export function flatFaces(surface: Surface, { flatOf, sizes }: Flats, smooth: readonly number[]): Set<number> {
  const { hinges, points } = surface;
  const lengthOf = (slot: number): number => distanceBetween(points, hinges.from(slot), hinges.to(slot));
  const [perimeters, joined, around, counts] = [0, 1, 2, 3].map(() => new Float64Array(sizes.length));
  hinges.twin.forEach((_, slot) => {
    const flat = flatOf[surface.facetOf(slot)];
    if (flat !== flatOf[hinges.across(slot)]) perimeters[flat] += lengthOf(slot);
    counts[flat] += 1 / 3;
  });
  const widthOf = (flat: number): number => (2 * sizes[flat]) / perimeters[flat];
  for (const slot of smooth) {
    const sides = [flatOf[surface.facetOf(slot)], flatOf[hinges.across(slot)]];
    for (let k = 0; k < 2 && sides[0] !== sides[1]; k++) {
      joined[sides[k]] += lengthOf(slot);
      around[sides[k]] += lengthOf(slot) * widthOf(sides[1 - k]);
    }
  }
  const isFace = (flat: number): boolean => counts[flat] > 1.5 && widthOf(flat) > (WIDER * around[flat]) / joined[flat];
  return new Set([...flatOf.keys()].filter(isFace));
}
