/** What is measured of a mesh: validity and quality. */
import { nodalBasis } from "../fem/basis";
import { type Cell, perCell } from "../fem/cells";
import { meanRatioOf, rawRatio } from "../fem/meanRatio";
import { evenPoints, type PointSet } from "../fem/points";
import { sampler } from "../fem/sampler";
import { provedValid } from "../fem/validity";
import { determinant, invert } from "../numerics/dense";
import { leastOf } from "../numerics/lists";
import { elementsByKind } from "./elementRuns";
import { findLeastRatios } from "./jacobianSamples";
import { cellOf, highestOrder, isStraightSimplex, type Mesh } from "./mesh";
import { cubedTetQualities, quickTetProofs } from "./quadraticTets";

/** Our own elements keep min det J / max det J above this, clear of what other programs would take for zero. */
export const VALIDITY_FLOOR = 1e-3;

export const idealInverse = perCell((cell) => invert(cell.ideal, cell.dimension));

export function elementIsValid(mesh: Mesh, e: number, floor = 0): boolean {
  return provedValid(cellOf(mesh, e), mesh.orders[e], mesh.nodes, mesh.dimension * mesh.nodeStart[e], floor);
}

/** 1 for each curved element whose det J is not proved to stay above the floor. */
export function tangledElements(mesh: Mesh): Uint8Array {
  const proved = quickTetProofs(mesh);
  return mesh.orders.map((order, e) =>
    Number(order > 1 && proved[e] !== 1 && !elementIsValid(mesh, e, VALIDITY_FLOOR)),
  );
}

/**
 * The least of d·det(T)^(2/d) / ‖T‖² over an element, T = J·W⁻¹ with W the ideal element unless given, on a lattice with
 * `divisions` steps along each edge. 1 is ideal, and an inverted element is negative.
 */
function leastQuality(
  cell: Cell,
  order: number,
  nodes: Float64Array,
  at: number,
  divisions: number,
  inverse = idealInverse(cell, 0),
): number {
  const d = cell.dimension;
  const points = samplesOf(cell, order, divisions);
  const jacobians = sampler(nodalBasis(cell, order), points).slopes(nodes, at, d);
  const isIdentity = cell.tensor && inverse === idealInverse(cell, 0);
  const n = points.count;
  // The least of det J / ‖T‖^d, which needs no power at each point.
  let least = Infinity;
  for (let q = 0; q < n; q++) {
    let norm = 0;
    if (!isIdentity) {
      for (let a = 0; a < d; a++) {
        for (let b = 0; b < d; b++) {
          let entry = 0;
          for (let k = 0; k < d; k++) entry += jacobians[(a * d + k) * n + q] * inverse[k * d + b];
          norm += entry * entry;
        }
      }
    } else {
      for (let k = q; k < jacobians.length; k += n) norm += jacobians[k] * jacobians[k];
    }
    const ratio = norm > 0 ? determinant(jacobians, d, q, n) / (d === 2 ? norm : norm * Math.sqrt(norm)) : 0;
    if (!(ratio >= least)) least = ratio;
  }
  return qualityOfRatio(least, inverse, d);
}

function samplesOf(cell: Cell, order: number, divisions: number): PointSet {
  // The Jacobian of a linear quad is worst at a corner.
  return evenPoints(cell, order === 1 && cell.dimension === 2 ? 1 : divisions);
}

/** From det J / ‖T‖^d. */
function qualityOfRatio(ratio: number, inverse: Float64Array, d: number): number {
  return d * Math.sign(ratio) * (Math.abs(ratio) * determinant(inverse, d)) ** (2 / d);
}

/** Writes `leastQuality` for each element that passes a test. */
function findQualities(
  mesh: Mesh,
  test: (element: number) => boolean,
  divisionsAt: (order: number) => number,
  out: Float64Array,
  inverseOf = (e: number): Float64Array => idealInverse(cellOf(mesh, e), 0),
): void {
  const { dimension: d, nodes, nodeStart } = mesh;
  for (const elements of elementsByKind(mesh, test)) {
    const [cell, order] = [cellOf(mesh, elements[0]), mesh.orders[elements[0]]];
    const divisions = divisionsAt(order);
    if (findLeastRatios(mesh, elements, samplesOf(cell, order, divisions), inverseOf, out))
      elements.forEach((e) => (out[e] = qualityOfRatio(out[e], inverseOf(e), d)));
    else
      elements.forEach((e) => (out[e] = leastQuality(cell, order, nodes, d * nodeStart[e], divisions, inverseOf(e))));
  }
}

const known = new WeakMap<Float64Array, Float64Array>();

/** Each element's quality, sampled a little more densely than its nodes. */
export function roughQualities(mesh: Mesh): Float64Array {
  if (!known.has(mesh.nodes)) known.set(mesh.nodes, sampledQualities(mesh, 1, 1));
  return known.get(mesh.nodes)!;
}

/** The quality of each element, on lattices of factor·order + extra steps. */
export function sampledQualities(mesh: Mesh, factor: number, extra: number): Float64Array {
  const qualities = cubedTetQualities(mesh, 2 * factor + extra);
  for (let e = 0; e < qualities.length; e++)
    qualities[e] = isStraightSimplex(mesh, e) ? elementQuality(mesh, e) : 3 * Math.cbrt(qualities[e]);
  if (qualities.includes(NaN))
    findQualities(
      mesh,
      (e) => Number.isNaN(qualities[e]),
      (order) => factor * order + extra,
      qualities,
    );
  return qualities;
}

export function elementQuality(mesh: Mesh, e: number, divisions = 2 * mesh.orders[e]): number {
  const { dimension: d, nodes, nodeStart } = mesh;
  const at = d * nodeStart[e];
  if (isStraightSimplex(mesh, e)) return meanRatioOf(rawRatio(nodes, at, at + d, at + 2 * d, d === 2 ? -1 : at + 9), d);
  return leastQuality(cellOf(mesh, e), mesh.orders[e], mesh.nodes, mesh.dimension * mesh.nodeStart[e], divisions);
}

/** Writes the quality of each element that has a target, against that constant Jacobian. */
export function findQualitiesAgainst(
  mesh: Mesh,
  targets: readonly (Float64Array | undefined)[],
  out: Float64Array,
): void {
  const inverses = targets.map((target) => target && invert(target, mesh.dimension));
  findQualities(
    mesh,
    (e) => inverses[e] !== undefined,
    (order) => 2 * order,
    out,
    (e) => inverses[e]!,
  );
}

/** The quality of each element. Those near the worst are sampled as densely as the highest order asks. */
export function elementQualities(mesh: Mesh): Float64Array {
  const qualities = sampledQualities(mesh, 2, 0);
  const worst = leastOf(qualities, 1);
  const highest = highestOrder(mesh);
  const near = Math.min(0.95, worst + Math.min(0.1, Math.abs(worst)));
  const closer = qualities.slice();
  // A straight simplex has one quality throughout.
  const isDoubtful = (e: number): boolean =>
    !(qualities[e] > near) && mesh.orders[e] < highest && !isStraightSimplex(mesh, e);
  findQualities(mesh, isDoubtful, () => 2 * highest, closer);
  for (let e = 0; e < qualities.length; e++) qualities[e] = Math.min(qualities[e], closer[e]);
  return qualities;
}

/** How many elements have each order. */
export function orderCounts(mesh: Mesh): Record<string, number> {
  const { orders } = mesh;
  const counts = new Int32Array(256);
  for (let e = 0; e < orders.length; e++) counts[orders[e]]++;
  return Object.fromEntries([...counts.entries()].filter(([, count]) => count > 0));
}
