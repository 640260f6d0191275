/** Winds a closed surface outwards. The inside is where a ray crosses it an odd number of times. */
import { type DataContext, PROGRESS_MASK } from "../context";
import type { Facets } from "./facets";
import type { FacetTree } from "./facetTree";
import { Rays } from "./rays";
import { type Sheets, turnedOver } from "./sheets";

const PROBES = 2048;

export interface Oriented {
  readonly facets: Facets;
  /** The share of the area at which the surface crosses or lies on itself, and one such place. */
  readonly faultyShare: number;
  readonly fault?: Float64Array;
}

/** Probes of one sheet: the places that want it as it is, turned over, and neither way. */
type Votes = [Float64Array[], Float64Array[], Float64Array[]];

/** A point of a facet, by a low-discrepancy sequence of barycentric weights that keeps off its border. */
function probeOn({ dimension, points, corners }: Facets, facet: number, serial: number): Float64Array {
  const weights = [0.7548776662, 0.569840291, 0.4142135624].slice(0, dimension).map((w) => 0.05 + ((w * serial) % 1));
  const total = weights.reduce((a, b) => a + b);
  return new Float64Array(3).map((_, a) =>
    weights.reduce((sum, weight, k) => sum + (weight / total) * points[3 * corners[dimension * facet + k] + a], 0),
  );
}

export function orient(
  facets: Facets,
  { sheetOf, turned, count }: Sheets,
  indexed: FacetTree,
  rounding: number,
  context: DataContext,
): Oriented {
  const rays = new Rays(facets, indexed, rounding);
  const { sizes } = rays;
  const largest = new Int32Array(count).fill(-1);
  sheetOf.forEach((sheet, f) => !(sizes[largest[sheet]] >= sizes[f]) && (largest[sheet] = f));

  // Probes are spread by area, with at least one on every sheet.
  const votes = Array.from(largest, (): Votes => [[], [], []]);
  const spacing = sizes.reduce((a, b) => a + b) / PROBES;
  for (let f = 0, due = 0, serial = 0; f < sizes.length; f++) {
    due += sizes[f] / spacing + Number(largest[sheetOf[f]] === f);
    for (; due >= 1; due--) {
      if ((++serial & PROGRESS_MASK) === 0) context.progress("Finding the inside of the surface", 0.5);
      const start = probeOn(facets, f, serial);
      let side = turned[f] ? -1 : 1;
      rays.cast(f, start, (_, reach) => (side *= reach > rounding ? -1 : 0));
      votes[sheetOf[f]][side > 0 ? 0 : side < 0 ? 1 : 2].push(start);
    }
  }

  const overturned = votes.map(([stay, turn]) => turn.length > stay.length);
  const faults = votes.flatMap(([stay, turn, neither], sheet) => [...neither, ...(overturned[sheet] ? stay : turn)]);
  return {
    facets: turnedOver(facets, (f) => Boolean(turned[f]) !== overturned[sheetOf[f]]),
    faultyShare: faults.length / PROBES,
    fault: faults.at(0),
  };
}
