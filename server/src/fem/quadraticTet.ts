/** The commonest curved element, in closed form. Its Jacobian is affine, and so follows from those at its four corners. */
import { invert, invertSmall } from "../numerics/dense";
import { TET } from "./cells";
import { lattice } from "./lattice";
import { evenPoints } from "./points";

/** The node between corners i and j is at [4i + j]. */
const NODES = Int32Array.from({ length: 16 }, (_, k) =>
  lattice(TET, 2).nodeAt(TET.vertices[k >> 2].map((c, a) => c + TET.vertices[k & 3][a])),
);
const IDEAL_INVERSE = invert(TET.ideal, 3);

/** Column b of J at corner q starts at [9q + 3b]. The sums over the corners follow, as if at a fifth. */
const columns = new Float64Array(45);
const SUM = 36;
/** Twice the Bézier control points, taken from the first node so that a far origin costs no digits. */
const net = new Float64Array(16);

/** Fills `columns`, and returns how far the element reaches from its first node along any axis. */
function findColumns(nodes: Float64Array, at: number): number {
  let extent = 0;
  for (let a = 0; a < 3; a++) {
    const origin = nodes[at + a];
    for (let i = 0; i < 4; i++) {
      const corner = nodes[at + 3 * NODES[5 * i] + a] - origin;
      net[5 * i] = 2 * corner;
      extent = Math.max(extent, Math.abs(corner));
      for (let j = 0; j < i; j++) {
        const middle = nodes[at + 3 * NODES[4 * i + j] + a] - origin;
        net[4 * i + j] = net[4 * j + i] = 4 * middle - corner - net[5 * j] / 2;
        extent = Math.max(extent, Math.abs(middle));
      }
    }
    for (let b = 0; b < 3; b++) {
      let sum = 0;
      for (let q = 0; q < 4; q++) sum += columns[9 * q + 3 * b + a] = net[4 * q + b + 1] - net[4 * q];
      columns[SUM + 3 * b + a] = sum;
    }
  }
  return extent;
}

/** The determinant of the first column at i, the second at j and the third at k. */
function mixed(i: number, j: number, k: number): number {
  const c = columns;
  return (
    c[i] * (c[j + 4] * c[k + 8] - c[j + 5] * c[k + 7]) +
    c[i + 1] * (c[j + 5] * c[k + 6] - c[j + 3] * c[k + 8]) +
    c[i + 2] * (c[j + 3] * c[k + 7] - c[j + 4] * c[k + 6])
  );
}

/** Exact, since ∫ λᵢλⱼλₖ = (1 + δᵢⱼ + δⱼₖ + δᵢₖ + 2δᵢⱼₖ) / 720 over the reference tet. */
export function quadraticVolume(nodes: Float64Array, at: number): number {
  findColumns(nodes, at);
  let sum = mixed(SUM, SUM, SUM);
  for (let q = 0; q < SUM; q += 9) sum += mixed(q, q, SUM) + mixed(SUM, q, q) + mixed(q, SUM, q) + 2 * mixed(q, q, q);
  return sum / 720;
}

/** The least of 3·det(T)^(2/3) / ‖T‖², T = J·W⁻¹ with W the ideal tet, on a lattice with `divisions` steps an edge. */
export function quadraticQuality(nodes: Float64Array, at: number, divisions: number): number {
  findColumns(nodes, at);
  const t = columns;
  const w = IDEAL_INVERSE;
  // W is upper triangular. This leaves T at the first corner, and then its change along each axis.
  for (let k = 0; k < 3; k++) {
    for (let q = 0; q < SUM; q += 9) {
      t[q + 6 + k] = t[q + k] * w[2] + t[q + 3 + k] * w[5] + t[q + 6 + k] * w[8] - (q > 0 ? t[6 + k] : 0);
      t[q + 3 + k] = t[q + k] * w[1] + t[q + 3 + k] * w[4] - (q > 0 ? t[3 + k] : 0);
      t[q + k] = t[q + k] * w[0] - (q > 0 ? t[k] : 0);
    }
  }
  const { points } = evenPoints(TET, divisions);
  let least = Infinity;
  for (let q = 0; q < points.length; q += 3) {
    const u = points[q];
    const v = points[q + 1];
    const s = points[q + 2];
    let norm = 0;
    for (let k = 0; k < 9; k++) {
      const entry = t[k] + u * t[9 + k] + v * t[18 + k] + s * t[27 + k];
      t[SUM + k] = entry;
      norm += entry * entry;
    }
    const det = mixed(SUM, SUM, SUM);
    const cubed = norm > 0 ? (det * Math.abs(det)) / (norm * norm * norm) : 0;
    if (!(cubed >= least)) least = cubed;
  }
  return 3 * Math.cbrt(least);
}

const inverse = new Float64Array(9);
const mean = new Float64Array(9);
/** Far above the relative error of the few sums that give an entry of J. */
const ROUNDING = 64 * Number.EPSILON;

/**
 * The quick proof of `provedValid`: with M the inverse of J's mean, M·J is diagonally dominant by columns at each
 * corner, and so throughout. It holds too for every J whose entries are within `perturbation` of this one's.
 */
export function isNearlyAffine(nodes: Float64Array, at: number, perturbation: number, margin: number): boolean {
  const error = ROUNDING * findColumns(nodes, at) + perturbation;
  const c = columns;
  let size = 1;
  for (let b = 0; b < 3; b++) {
    for (let a = 0; a < 3; a++) mean[3 * a + b] = c[SUM + 3 * b + a] / 4;
    size *= Math.abs(mean[b]) + Math.abs(mean[3 + b]) + Math.abs(mean[6 + b]);
  }
  if (!(invertSmall(mean, 3, inverse) > 1000 * ROUNDING * size)) return false;
  const m = inverse;
  let needed = margin;
  for (let k = 0; k < 9; k++) needed += error * Math.abs(m[k]);
  for (let k = 0, b = 0; k < SUM; k += 3, b = b === 2 ? 0 : b + 1) {
    const x = m[0] * c[k] + m[1] * c[k + 1] + m[2] * c[k + 2];
    const y = m[3] * c[k] + m[4] * c[k + 1] + m[5] * c[k + 2];
    const z = m[6] * c[k] + m[7] * c[k + 1] + m[8] * c[k + 2];
    const lead = (b === 0 ? x : -Math.abs(x)) + (b === 1 ? y : -Math.abs(y)) + (b === 2 ? z : -Math.abs(z));
    if (!(lead > needed)) return false;
  }
  return true;
}
