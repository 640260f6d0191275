/**
 * Solves −∇·(|∇u|^(p−2) ∇u) = 1 on both sides of a surface, with u = 0 on it and no flux through the tree's sides.
 *
 * The elements are multilinear, integrated at their corners, so the energy is a sum over the leaves' edges. An edge
 * that the surface cuts ends at the crossing. Lengths are counted in finest cells.
 */
import { Multigrid } from "../../../numerics/multigrid";
import { applySparse, multiplySparse, productPattern, transposeSparse } from "../../../numerics/sparse";
import type { Corners } from "./corners";
import { Edges } from "./edges";

/** The iteration ends once the flux changes, on average, by less than this share. */
const SETTLED = 5e-3;
const MAX_STEPS = 100;
/** A floor on the flux, against the leaf's side, that keeps the matrix regular on ridges. */
const LEAST_FLUX = 1e-2;

/**
 * The distance of each corner from the surface, as the p-Laplacian tells it.
 *
 * Each step solves −∇·(k ∇u) = 1, then takes k = q^((p−2)/(p−1)) from the flux q = k |∇u|. The flux hardly depends
 * on k, so this (Kačanov's iteration on the dual problem) needs neither damping nor continuation in p.
 */
export function pLaplacianDistance(corners: Corners, power: number, progress: (share: number) => void): Float64Array {
  const { free, spread } = corners.constraints();
  progress(0);
  const edges = new Edges(corners);
  const gradient = edges.slopes(spread);
  progress(0);
  const divergence = transposeSparse(gradient);
  const matrix = productPattern(divergence, gradient);
  const [u, load] = [0, 1].map(() => new Float64Array(free.length));
  applySparse(transposeSparse(spread), cornerVolumes(corners), load);
  const [weights, slopes] = [0, 1].map(() => new Float64Array(edges.count));
  const [conductivity, flux] = [new Float64Array(edges.zoneCount).fill(1), new Float64Array(edges.zoneCount)];
  let solver: Multigrid | undefined;
  for (let step = 0; ; step++) {
    weigh(edges, conductivity, corners.tree.dimension, weights);
    multiplySparse(divergence, gradient, matrix, weights);
    solver ??= new Multigrid(matrix);
    solver.solve(load, u, SETTLED, () => progress(step / (step + 5)));
    applySparse(gradient, u, slopes);
    if (updateFlux(edges, conductivity, slopes, flux) < SETTLED || power === 2 || step === MAX_STEPS) break;
    raise(flux, (power - 2) / (power - 1), conductivity);
  }

  // (p′u + q^p′)^(1/p′) − q, with p′ = p / (p − 1), has slope 1 on the surface and is exact between parallel planes.
  const dual = power / (power - 1);
  const distances = cornerFluxes(corners, edges, slopes, conductivity);
  const own = u.map(
    (value, i) => (dual * Math.max(0, value) + distances[free[i]] ** dual) ** (1 / dual) - distances[free[i]],
  );
  applySparse(spread, own, distances);
  return distances;
}

function cornerVolumes({ table, leaves, ofLeaf, tree }: Corners): Float64Array {
  const volumes = new Float64Array(table.count);
  const each = 1 << tree.dimension;
  for (const leaf of leaves) {
    const half = tree.sizes[leaf] / 2;
    for (let c = 0; c < each; c++) volumes[ofLeaf[each * leaf + c]] += half * half * (each === 8 ? half : 1);
  }
  return volumes;
}

/** An edge stands for its length times its share of the leaf's cross-section. */
function weigh(edges: Edges, conductivity: Float64Array, dimension: number, weights: Float64Array): void {
  const { zones, sizes, lengths } = edges;
  for (let zone = 0; zone < conductivity.length; zone++) {
    const section = dimension === 2 ? sizes[zone] / 2 : (sizes[zone] * sizes[zone]) / 4;
    for (let edge = zones[zone]; edge < zones[zone + 1]; edge++)
      weights[edge] = conductivity[zone] * section * lengths[edge];
  }
}

/** Returns the mean relative change. */
function updateFlux(edges: Edges, conductivity: Float64Array, slopes: Float64Array, flux: Float64Array): number {
  let change = 0;
  for (let zone = 0; zone < flux.length; zone++) {
    const q = Math.max(LEAST_FLUX * edges.sizes[zone], conductivity[zone] * edges.steepness(slopes, zone));
    change += Math.abs(1 - flux[zone] / q);
    flux[zone] = q;
  }
  return change / flux.length;
}

function raise(bases: Float64Array, exponent: number, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = Math.exp(exponent * Math.log(bases[i]));
}

/** The length of the flux at each corner. Along each axis it is interpolated between the edges before and after. */
function cornerFluxes(
  { table, tree }: Corners,
  edges: Edges,
  slopes: Float64Array,
  conductivity: Float64Array,
): Float64Array {
  const { zones, ends, axes, lengths } = edges;
  const [sums, weights] = [0, 1].map(() => new Float64Array(3 * table.count));
  for (let zone = 0; zone < conductivity.length; zone++) {
    for (let end = 2 * zones[zone]; end < 2 * zones[zone + 1]; end++) {
      const edge = end >> 1;
      if (ends[end] < 0) continue;
      sums[3 * ends[end] + axes[edge]] += (conductivity[zone] * slopes[edge]) / lengths[edge];
      weights[3 * ends[end] + axes[edge]] += 1 / lengths[edge];
    }
  }
  return new Float64Array(table.count).map((_, corner) => {
    let squared = 0;
    for (let axis = 0, at = 3 * corner; axis < tree.dimension; axis++, at++) {
      if (table.keys[at] % tree.extent[axis] !== 0) squared += (sums[at] / weights[at]) ** 2;
    }
    return Math.sqrt(squared);
  });
}
