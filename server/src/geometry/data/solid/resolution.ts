/** How truly a file gives each of its pieces. */
import { distanceBetween, groupByKey } from "./facets";
import type { Surface } from "./surface";

/** The finest tolerance that a smooth mesh meets, against the resolution. It needs some room beyond the data's own error. */
export const OF_DATA = 2.5;

/**
 * `own` is how far each piece's facets stray from their smooth face. A face is no truer than its rim, which it shares
 * with the faces around it. One that is narrower than a neighbour's tolerance is part of that noise, and passes it on.
 */
export function resolutionsOf(surface: Surface, pieceOf: Int32Array, own: Float64Array): Float64Array {
  const { hinges, points, sizes, dimension } = surface;
  const rims = [...hinges.twin.keys()].filter(
    (slot) => hinges.twin[slot] >= 0 && pieceOf[hinges.across(slot)] !== pieceOf[surface.facetOf(slot)],
  );
  const [areas, perimeters, resolutions] = [new Float64Array(own.length), new Float64Array(own.length), own.slice()];
  sizes.forEach((size, f) => (areas[pieceOf[f]] += size));
  for (const slot of rims) {
    const piece = pieceOf[surface.facetOf(slot)];
    perimeters[piece] += distanceBetween(points, hinges.from(slot), hinges.to(slot));
    resolutions[piece] = Math.max(resolutions[piece], own[pieceOf[hinges.across(slot)]]);
  }
  const { start, members } = groupByKey(
    Int32Array.from(rims, (slot) => pieceOf[surface.facetOf(slot)]),
    own.length,
  );
  const isNarrow = (piece: number, resolution: number): boolean =>
    2 * areas[piece] < OF_DATA * resolution * perimeters[piece];
  const front = dimension === 3 ? [...own.keys()] : [];
  for (const piece of front) {
    for (const i of members.subarray(start[piece], start[piece + 1])) {
      const next = pieceOf[hinges.across(rims[i])];
      if (resolutions[next] >= resolutions[piece] || !isNarrow(next, resolutions[piece])) continue;
      resolutions[next] = resolutions[piece];
      front.push(next);
    }
  }
  return resolutions;
}
