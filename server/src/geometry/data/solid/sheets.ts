/** The sheets of a surface: the sets of facets that are joined by hinges where exactly two meet. */
import { determinant } from "../../../numerics/dense";
import { facetCount, facetNormals, type Facets, Hinges } from "./facets";

export interface Sheets {
  readonly hinges: Hinges;
  readonly sheetOf: Int32Array;
  /** Which facets must be turned over to agree with the greater part of their sheet. */
  readonly turned: Uint8Array;
  readonly count: number;
}

export function sheetsOf(facets: Facets, hinges = new Hinges(facets)): Sheets {
  const { dimension } = facets;
  const { sizes } = facetNormals(facets);
  const sheetOf = new Int32Array(facetCount(facets)).fill(-1);
  const turned = new Uint8Array(sheetOf.length);
  let count = 0;
  for (let seed = 0; seed < sheetOf.length; seed++) {
    if (sheetOf[seed] >= 0) continue;
    sheetOf[seed] = count;
    const members = [seed];
    for (const f of members) {
      for (let slot = dimension * f; slot < dimension * (f + 1); slot++) {
        const next = hinges.across(slot);
        if (next < 0 || sheetOf[next] >= 0) continue;
        sheetOf[next] = count;
        turned[next] = turned[f] ^ Number(!hinges.agrees(slot));
        members.push(next);
      }
    }
    if (members.reduce((sum, f) => sum + (turned[f] ? sizes[f] : -sizes[f]), 0) > 0)
      for (const f of members) turned[f] ^= 1;
    count++;
  }
  return { hinges, sheetOf, turned, count };
}

export function turnedOver(facets: Facets, test: (facet: number) => boolean): Facets {
  const { dimension } = facets;
  const corners = facets.corners.slice();
  for (let f = 0; f < facetCount(facets); f++)
    if (test(f)) corners.subarray(dimension * f, dimension * (f + 1)).reverse();
  return { ...facets, corners };
}

/** Six times the signed volume of the cone from the surface's first corner to a triangle. */
export function coneVolume({ points, corners }: Facets, facet: number): number {
  const spokes = Array.from({ length: 9 }, (_, i) => points[3 * corners[3 * facet + Math.floor(i / 3)] + (i % 3)]);
  return determinant(
    spokes.map((c, i) => c - points[3 * corners[0] + (i % 3)]),
    3,
  );
}
