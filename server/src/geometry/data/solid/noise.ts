/** Tells the noise of a scan from its shape. */
import { boxAround, diagonal } from "../../../numerics/box";
import { DisjointSets } from "../../../numerics/lists";
import { dot, groupByKey, nextSlot } from "./facets";
import type { Flats } from "./flats";
import type { Surface } from "./surface";

/** A speck is a smooth region of so few facets at most, whose area is below the square of this share of the diagonal. */
const [SPECK_FACETS, SPECK_WIDTH] = [32, 0.02];
/** With this share of its area in specks, the whole surface is rough, as one made of voxels is. */
const SPECKLED = 1 / 3;
/** A region is free-form if it has so many facets, and those that are flats by themselves make this share of its area. */
const [FREE_FACETS, FREE_SHARE] = [300, 0.5];
/** A region of no more area than so many facets of a free-form one is a blemish on it. */
const BLEMISH = 8;
/** A free-form region is rough if so many separate sharp lines lie within it. A designed face has a few at most. */
const ROUGH_LINES = 8;

/**
 * The facets and the sharp hinges that are noise: those of rough regions, and of the specks on free-form ones.
 * `regionOf` names each facet's smooth region by one of its facets, and `sharp` has one slot for each sharp hinge.
 */
export function findNoise(
  surface: Surface,
  flats: Flats,
  regionOf: Int32Array,
  sharp: readonly number[],
): { facets: Uint8Array; slots: readonly number[] } {
  const { hinges, sizes, points, dimension } = surface;
  const noisy = new Uint8Array(sizes.length);
  if (dimension === 2) return { facets: noisy, slots: [] };
  const [areas, lone, counts, lineCounts] = [0, 1, 2, 3].map(() => new Float64Array(sizes.length));
  regionOf.forEach((region, f) => {
    areas[region] += sizes[f];
    counts[region]++;
    if (flats.sizes[flats.flatOf[f]] === sizes[f]) lone[region] += sizes[f];
  });
  const small = (SPECK_WIDTH * diagonal(boxAround(points, 3))) ** 2;
  const isSpeck = (region: number): boolean => counts[region] <= SPECK_FACETS && areas[region] < small;
  const total = sizes.reduce((a, b) => a + b);
  if (sizes.reduce((sum, size, f) => (isSpeck(regionOf[f]) ? sum + size : sum), 0) > SPECKLED * total)
    return { facets: noisy.fill(1), slots: sharp };

  const lines = new DisjointSets(points.length / 3);
  for (const slot of sharp) lines.join(hinges.from(slot), hinges.to(slot));
  const seen = new Set<number>();
  for (const slot of sharp) {
    const [region, line] = [regionOf[surface.facetOf(slot)], lines.root(hinges.from(slot))];
    if (region === regionOf[hinges.across(slot)] && !seen.has(line) && seen.add(line)) lineCounts[region]++;
  }
  // Each free-form region takes over the specks that it reaches first.
  const hosts = regionOf.map((region) => {
    const free = counts[region] >= FREE_FACETS && lone[region] > FREE_SHARE * areas[region];
    return free ? region : -1;
  });
  const front = [...hosts.keys()].filter((f) => hosts[f] >= 0);
  const takenBy = new Map<number, number>();
  for (const f of front) {
    const host = hosts[f];
    const rough = lineCounts[host] >= ROUGH_LINES;
    noisy[f] = Number(rough || host !== regionOf[f]);
    for (let slot = 3 * f; slot < 3 * f + 3; slot++) {
      const next = hinges.across(slot);
      if (next < 0 || hosts[next] >= 0 || (takenBy.get(regionOf[next]) ?? host) !== host) continue;
      if (!(rough && isSpeck(regionOf[next])) && areas[regionOf[next]] > (BLEMISH * areas[host]) / counts[host])
        continue;
      takenBy.set(regionOf[next], (hosts[next] = host));
      front.push(next);
    }
  }
  const slots = sharp.filter((slot) => {
    const [f, g] = [surface.facetOf(slot), hinges.across(slot)];
    return hosts[f] === hosts[g] && noisy[f] + noisy[g] > 0;
  });
  return { facets: noisy, slots };
}

/** Fewer vertices than this say nothing about noise. */
const FEWEST_VERTICES = 300;
/** A piece is sampled, and not drawn, if it has a flat for at least this share of its facets. */
const SAMPLED = 0.2;
/** On a smooth surface, the heights of neighbouring vertices over their rings correlate better than this. */
const CORRELATED = 0.3;
/** The share of the way to its ring that a vertex goes, and back, and how many such pairs of steps are taken. */
const [STEP, PASSES] = [0.6, 24];
/** No vertex moves further across the surface than so many times the root mean square, or this share of the diagonal. */
const [MOST_DEVIATIONS, MOST_MOVE] = [5, 3e-3];

/** Writes the step from each of some vertices to the mean of its ring. */
function towardsRings({ fans, corners }: Surface, points: Float64Array, vertices: Int32Array, out: Float64Array): void {
  for (const v of vertices) {
    let [x, y, z] = [0, 0, 0];
    for (let i = fans.start[v]; i < fans.start[v + 1]; i++) {
      const at = 3 * corners[nextSlot(fans.members[i], 3)];
      x += points[at];
      y += points[at + 1];
      z += points[at + 2];
    }
    const count = fans.start[v + 1] - fans.start[v];
    out[3 * v] = x / count - points[3 * v];
    out[3 * v + 1] = y / count - points[3 * v + 1];
    out[3 * v + 2] = z / count - points[3 * v + 2];
  }
}

function isNoisy(surface: Surface, vertices: Int32Array, steps: Float64Array): boolean {
  const { fans, corners, vertexNormals, points } = surface;
  towardsRings(surface, points, vertices, steps);
  let [own, mutual] = [0, 0];
  for (const v of vertices) {
    for (let i = fans.start[v]; i < fans.start[v + 1]; i++) {
      const u = corners[nextSlot(fans.members[i], 3)];
      own += dot(steps, v, vertexNormals, v) ** 2;
      mutual += dot(steps, v, vertexNormals, v) * dot(steps, u, vertexNormals, u);
    }
  }
  return mutual < CORRELATED * own;
}

export interface Denoised {
  readonly points: Float64Array;
  /** For each piece, how far across the surface its vertices have moved at most. */
  readonly moves: Float64Array;
}

/** Smooths the noisy pieces by Taubin's λ|μ filter (1995) with μ = −λ, which keeps their size. Their rims stay. */
export function denoise(surface: Surface, { flatOf }: Flats, pieceOf: Int32Array, count: number): Denoised {
  const { fans, hinges, vertexNormals } = surface;
  const moves = new Float64Array(count);
  if (surface.dimension === 2) return { points: surface.points, moves };
  const owners = Int32Array.from({ length: surface.points.length / 3 }, (_, v) => {
    const fan = fans.members.subarray(fans.start[v], fans.start[v + 1]);
    const piece = fan.length > 0 ? pieceOf[surface.facetOf(fan[0])] : count;
    const inner = (slot: number): boolean =>
      pieceOf[surface.facetOf(slot)] === piece && hinges.twin[nextSlot(slot, 3)] >= 0;
    return fan.every(inner) ? piece : count;
  });
  const flatSurplus = new Float64Array(count);
  flatOf.forEach((flat, f) => (flatSurplus[pieceOf[f]] += Number(flat === f) - SAMPLED));
  const { start, members } = groupByKey(owners, count + 1);
  const [points, steps] = [surface.points.slice(), new Float64Array(surface.points.length)];
  const most = MOST_MOVE * diagonal(boxAround(points, 3));
  for (let piece = 0; piece < count; piece++) {
    const vertices = members.subarray(start[piece], start[piece + 1]);
    if (vertices.length < FEWEST_VERTICES || flatSurplus[piece] < 0 || !isNoisy(surface, vertices, steps)) continue;
    for (let pass = 0; pass < 2 * PASSES; pass++) {
      towardsRings(surface, points, vertices, steps);
      const share = pass % 2 ? -STEP : STEP;
      for (const v of vertices) for (let at = 3 * v; at < 3 * v + 3; at++) points[at] += share * steps[at];
    }
    const across = (v: number): number =>
      Math.abs(dot(points, v, vertexNormals, v) - dot(surface.points, v, vertexNormals, v));
    const typical = Math.sqrt(vertices.reduce((sum, v) => sum + across(v) ** 2, 0) / vertices.length);
    for (const v of vertices) {
      const share = Math.min(1, Math.min(most, MOST_DEVIATIONS * typical) / across(v)) || 0;
      for (let at = 3 * v; at < 3 * v + 3; at++) points[at] += (1 - share) * (surface.points[at] - points[at]);
      moves[piece] = Math.max(moves[piece], across(v));
    }
  }
  return { points: moves.some((move) => move > 0) ? points : surface.points, moves };
}
