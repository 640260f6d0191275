/**
 * The TMOP metrics. Each is a constant plus terms c·I^α·J^β·τ^γ in the invariants I = ‖T‖², J = ‖adj T‖² and
 * τ = det T, from which the kernels take exact derivatives. ‖T⁻¹‖² is I/τ² in 2D and J/τ² in 3D.
 */
import type { Dimension } from "../fem/cells";

export type Term = readonly [factor: number, alpha: number, beta: number, gamma: number];

export interface Metric {
  readonly constant: number;
  readonly terms: readonly Term[];
}

const metric = (constant: number, ...terms: Term[]): Metric => ({ constant, terms });

function mix(s: number, first: Metric, t: number, second: Metric): Metric {
  const scaled = (by: number, { terms }: Metric): Term[] => terms.map(([c, ...powers]) => [by * c, ...powers]);
  const terms = [...scaled(s, first), ...scaled(t, second)].filter(([factor]) => factor !== 0);
  return metric(s * first.constant + t * second.constant, ...terms);
}

/** μ2 = ‖T‖² / 2τ − 1 */
const SHAPE_2D = metric(-1, [1 / 2, 1, 0, -1]);
/** μ7 = ‖T − T⁻ᵀ‖² */
const DISTANCE_FROM_ROTATION_2D = metric(-4, [1, 1, 0, 0], [1, 1, 0, -2]);
/** μ58 = ‖TᵀT‖²/τ² − 2‖T‖²/τ + 2, where ‖TᵀT‖² = I² − 2τ² */
const STEEP_SHAPE_2D = metric(0, [1, 2, 0, -2], [-2, 1, 0, -1]);
/** μ77 = (τ − 1/τ)² / 2 */
const SIZE_2D = metric(-1, [1 / 2, 0, 0, 2], [1 / 2, 0, 0, -2]);
/** μ301 = ‖T‖‖T⁻¹‖ / 3 − 1 */
const CONDITION = metric(-1, [1 / 3, 1 / 2, 1 / 2, -1]);
/** μ302 = ‖T‖²‖T⁻¹‖² / 9 − 1 */
const CONDITION_SQUARED = metric(-1, [1 / 9, 1, 1, -2]);
/** μ303 = ‖T‖² / 3τ^(2/3) − 1 */
const SHAPE_3D = metric(-1, [1 / 3, 1, 0, -2 / 3]);
/** μ316 = (τ + 1/τ) / 2 − 1 */
const SIZE_3D = metric(-1, [1 / 2, 0, 0, 1], [1 / 2, 0, 0, -1]);
/** μ321 = ‖T − T⁻ᵀ‖² */
const DISTANCE_FROM_ROTATION_3D = metric(-6, [1, 1, 0, 0], [1, 0, 1, -2]);

export function numberedMetric(number: number, gamma: number): Metric {
  const metrics: Record<number, Metric> = {
    2: SHAPE_2D,
    7: DISTANCE_FROM_ROTATION_2D,
    58: STEEP_SHAPE_2D,
    77: SIZE_2D,
    80: mix(gamma, SHAPE_2D, 1 - gamma, SIZE_2D),
    301: CONDITION,
    302: CONDITION_SQUARED,
    303: SHAPE_3D,
    316: SIZE_3D,
    321: DISTANCE_FROM_ROTATION_3D,
    328: mix(0.75, CONDITION, 1, SIZE_3D),
  };
  return metrics[number];
}

/** Adds share·(quality^−power − 1), which makes the worst elements count for more than the mean. */
export function withEmphasis(base: Metric, d: Dimension, power: number, share: number): Metric {
  return mix(1, base, share, metric(-1, [d ** -power, power, 0, (-2 * power) / d]));
}

/** Adds share·((τ + 1/τ)/2 − 1), by default faintly. A shape metric alone would let an element escape a flat corner by vanishing there. */
export function withSizeBarrier(base: Metric, share = 2e-4): Metric {
  return mix(1, base, share, SIZE_3D);
}

/** Whether μ(sT) = μ(T). */
export function ignoresSize({ terms }: Metric, d: Dimension): boolean {
  return terms.every(([, alpha, beta, gamma]) => Math.abs(2 * alpha + 4 * beta + d * gamma) < 1e-9);
}

/** Whether μ depends on τ alone, so that its Hessian is singular. */
export function ignoresShape({ terms }: Metric): boolean {
  return terms.every(([, alpha, beta]) => alpha === 0 && beta === 0);
}
