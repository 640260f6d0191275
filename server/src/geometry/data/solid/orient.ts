/** Winds a closed surface outwards. The inside is where a ray crosses it an odd number of times. */
import { BoxTree } from "../../../numerics/boxTree";
import { InputError } from "../../source";
import { type DataContext, PROGRESS_MASK, showPoint } from "../context";
import { allFacets, dot, facetBoxes, facetCount, facetNormals, type Facets, Hinges, nextSlot } from "./facets";

const PROBES = 2048;
/** A surface may cross itself over this share of its area, as scans do, and still be used. */
const TOLERATED_SHARE = 0.002;
/** No model is likely to line up with these. */
const DIRECTIONS = [
  [0.7381, 0.4173, 0.5302],
  [-0.3917, 0.8219, 0.4136],
  [0.4703, -0.5871, 0.6589],
  [0.9103, -0.2297, -0.3443],
];

/** Probes of one shell: the places that want it as it is, turned over, and neither way. */
type Votes = [number[][], number[][], number[][]];

/** Returns the facets wound outwards, and the tree over them that it needed. */
export function orient(facets: Facets, rounding: number, context: DataContext): { facets: Facets; tree: BoxTree } {
  const { dimension } = facets;
  const { shellOf, turned, count } = shells(facets);
  const tree = new BoxTree(facetBoxes(facets, allFacets(facets)));
  const probe = new Probe(facets, tree, rounding);
  const { sizes } = probe;
  const largest = new Int32Array(count).fill(-1);
  shellOf.forEach((shell, f) => !(sizes[largest[shell]] >= sizes[f]) && (largest[shell] = f));

  // Probes are spread by area, with at least one on every shell.
  const votes = Array.from(largest, (): Votes => [[], [], []]);
  const spacing = sizes.reduce((a, b) => a + b) / PROBES;
  for (let f = 0, due = 0, serial = 0; f < sizes.length; f++) {
    due += sizes[f] / spacing + Number(largest[shellOf[f]] === f);
    for (; due >= 1; due--) {
      if ((++serial & PROGRESS_MASK) === 0) context.progress("Finding the inside of the surface", 0.5);
      const side = probe.side(f, serial) * (turned[f] ? -1 : 1);
      votes[shellOf[f]][side > 0 ? 0 : side < 0 ? 1 : 2].push([...probe.start]);
    }
  }

  const overturned = votes.map(([stay, turn]) => turn.length > stay.length);
  const faults = votes.flatMap(([stay, turn, neither], shell) => [...neither, ...(overturned[shell] ? stay : turn)]);
  if (faults.length > 0) {
    const message = `The surface crosses or lies on itself near ${showPoint(faults[0], dimension)}`;
    if (faults.length > TOLERATED_SHARE * PROBES) {
      throw new InputError(
        "overlapping-surface",
        `${message}, so its inside is not defined. Unite its bodies in the program that made it, or save each ` +
          "in a file of its own and join them with |.",
      );
    }
    context.report({ severity: "warning", code: "overlapping-surface", message: `${message}. Check the mesh there.` });
  }
  const corners = facets.corners.slice();
  shellOf.forEach((shell, f) => {
    if (Boolean(turned[f]) !== overturned[shell]) corners.subarray(dimension * f, dimension * (f + 1)).reverse();
  });
  return { facets: { ...facets, corners }, tree };
}

/** The connected pieces, and which facets must be turned over to agree with the first of theirs. */
function shells(facets: Facets): { shellOf: Int32Array; turned: Uint8Array; count: number } {
  const { dimension } = facets;
  const hinges = new Hinges(facets);
  const shellOf = new Int32Array(facetCount(facets)).fill(-1);
  const turned = new Uint8Array(shellOf.length);
  let count = 0;
  for (let seed = 0; seed < shellOf.length; seed++) {
    if (shellOf[seed] >= 0) continue;
    shellOf[seed] = count;
    for (const waiting = [seed]; waiting.length > 0;) {
      const f = waiting.pop()!;
      for (let slot = dimension * f; slot < dimension * (f + 1); slot++) {
        const next = hinges.across(slot);
        if (next < 0 || shellOf[next] >= 0) continue;
        shellOf[next] = count;
        turned[next] = turned[f] ^ Number(!hinges.agrees(slot));
        waiting.push(next);
      }
    }
    count++;
  }
  return { shellOf, turned, count };
}

/** Casts rays from points on facets. */
class Probe {
  readonly start = new Float64Array(3);
  readonly sizes: Float64Array;
  private readonly normals: Float64Array;
  private readonly offsets = new Float64Array(9);

  constructor(
    private readonly facets: Facets,
    private readonly tree: BoxTree,
    private readonly rounding: number,
  ) {
    ({ normals: this.normals, sizes: this.sizes } = facetNormals(facets));
  }

  /** 1 if a facet's normal points out of the solid, −1 if into it, 0 if another facet lies on it. */
  side(facet: number, serial: number): number {
    const { dimension, points, corners } = this.facets;
    const { start, normals } = this;
    // A low-discrepancy sequence of barycentric weights, kept off the facet's border.
    const weights = [0.7548776662, 0.569840291, 0.4142135624].slice(0, dimension).map((w) => 0.05 + ((w * serial) % 1));
    const total = weights.reduce((a, b) => a + b);
    start.fill(0);
    weights.forEach((weight, k) => {
      for (let a = 0; a < 3; a++) start[a] += (weight / total) * points[3 * corners[dimension * facet + k] + a];
    });
    const direction = DIRECTIONS.map(([x, y, z]) => [x, y, dimension === 3 ? z : 0]).reduce((best, other) =>
      Math.abs(dot(other, 0, normals, facet)) > Math.abs(dot(best, 0, normals, facet)) ? other : best,
    );
    let side = Math.sign(dot(direction, 0, normals, facet));
    // The ray starts a little behind the facet, to meet those that lie on it.
    const behind = start.map((coordinate, axis) => coordinate - this.rounding * direction[axis]);
    this.tree.along(behind, direction, (other) => {
      const reach = other === facet ? NaN : this.reach(other, direction);
      if (reach > this.rounding) side = -side;
      else if (reach > -this.rounding) side = 0;
    });
    return side;
  }

  /** How far along the line from `start` a facet is, or NaN if the line misses it. */
  private reach(facet: number, [x, y, z]: number[]): number {
    const { dimension, points, corners } = this.facets;
    const { offsets: o, normals } = this;
    for (let k = 0; k < dimension; k++) {
      for (let a = 0; a < 3; a++) o[3 * k + a] = points[3 * corners[dimension * facet + k] + a] - this.start[a];
    }
    let left = 0;
    for (let k = 0; k < dimension; k++) {
      const p = 3 * k;
      const q = 3 * nextSlot(k, dimension);
      const turn =
        dimension === 2
          ? x * o[p + 1] - y * o[p]
          : x * (o[p + 1] * o[q + 2] - o[p + 2] * o[q + 1]) +
            y * (o[p + 2] * o[q] - o[p] * o[q + 2]) +
            z * (o[p] * o[q + 1] - o[p + 1] * o[q]);
      if (turn > 0) left++;
    }
    // The line passes between a segment's ends, or on the same side of a triangle's three edges.
    if (dimension === 2 ? left !== 1 : left % 3 !== 0) return NaN;
    const approach = x * normals[3 * facet] + y * normals[3 * facet + 1] + z * normals[3 * facet + 2];
    return dot(o, 0, normals, facet) / approach;
  }
}
