/*
 * A TMOP metric and its exact derivatives at one point. Every metric is a sum of terms c·I^α·J^β·τ^γ in
 * I = ‖T‖², J = ‖adj T‖² and τ = det T. A 2D matrix is embedded in 3D with a 1 in the corner.
 */
import { Problem } from "../../tmopLayout";
import { cofactors, combine, product, squaredNorm } from "./matrices";
import { all, at, increase, minus, over, plus, plusTimes, put, real, spread, times, word } from "../simd";

/* The workspace of a point, in bytes: matrices, then μ and its derivatives by the invariants. */
export const T: usize = 0;
/** ∂τ/∂T */
const COFACTORS: usize = 144;
/** ∂J/∂T */
const ADJUGATE_SLOPE: usize = 288;
const COLUMN_GRAM: usize = 432;
const ROW_GRAM: usize = 576;
/** The Hessian's outer products: these times T, ∂τ/∂T and ∂J/∂T. */
const WITH_T: usize = 720;
const WITH_COFACTORS: usize = 864;
const WITH_ADJUGATE: usize = 1008;
/** The matrix that weights the Hessian of det. */
const TWIST: usize = 1152;
const SCALARS: usize = 1296;
export const WORKSPACE: usize = 1520;

// prettier-ignore
const enum Scalar { Norm, Quality, Mu, I, J, Tau, II, JJ, TauTau, IJ, ITau, JTau, Identity }

// @inline
export function metricValue(work: usize): v128 {
  return at(work + SCALARS, Scalar.Mu);
}

/** d·τ^(2/d) / ‖T‖², and −1 where τ is not positive. */
// @inline
export function pointQuality(work: usize): v128 {
  return at(work + SCALARS, Scalar.Quality);
}

/** A guess from the exponent bits, then two steps of Halley's method. */
// @inline
function cubeRoot(x: v128): v128 {
  let y = i32x4.add(i32x4.trunc_sat_f32x4_s(times(f32x4.convert_i32x4_s(x), all(1.0 / 3))), i32x4.splat(0x2a514067));
  for (let step = 0; step < 2; step++) {
    const cube = times(times(y, y), y);
    y = times(y, over(plus(plus(x, x), cube), plus(plus(cube, cube), x)));
  }
  return y;
}

// @inline
function timesPower(value: v128, base: v128, exponent: i32): v128 {
  if (exponent < 0) base = over(all(1), base);
  for (let n = abs(exponent); n > 0; n--) value = times(value, base);
  return value;
}

/** Evaluates weight·μ at the T in the workspace, and with `derive` its derivatives by the invariants. */
export function evaluateMetric(problem: usize, work: usize, weight: v128, derive: bool): void {
  const flat = word(problem, Problem.Dimension) === 2;
  const adjugate = word(problem, Problem.UsesAdjugate) !== 0;
  const scalars = work + SCALARS;
  const i = squaredNorm(work + T);
  if (flat) put(work + T, 8, all(1));
  const tau = cofactors(work + T, work + COFACTORS);
  const j = adjugate ? squaredNorm(work + COFACTORS) : all(1);
  const root = flat ? tau : cubeRoot(f32x4.abs(tau));
  const quality = over(flat ? plus(tau, tau) : times(all(3), times(root, root)), i);
  put(scalars, Scalar.Norm, i);
  put(scalars, Scalar.Quality, v128.bitselect(quality, all(-1), f32x4.gt(tau, all(0))));
  put(scalars, Scalar.Mu, times(weight, spread(problem, Problem.Constant)));
  if (derive) for (let k = <i32>Scalar.I; k <= Scalar.JTau; k++) put(scalars, k, all(0));

  let term = word(problem, Problem.Terms);
  for (let left = word(problem, Problem.TermCount); left > 0; left--, term += 16) {
    const alpha = real(term, 1);
    const beta = real(term, 2);
    const gamma = real(term, 3);
    let m = timesPower(times(weight, spread(term, 0)), root, <i32>nearest(flat ? gamma : gamma * 3));
    if (adjugate) m = timesPower(timesPower(m, f32x4.sqrt(i), <i32>(alpha + alpha)), f32x4.sqrt(j), <i32>(beta + beta));
    else m = timesPower(m, i, <i32>alpha);
    increase(scalars, Scalar.Mu, m);
    if (!derive) continue;
    const byI = over(all(alpha), i);
    const byTau = over(all(gamma), tau);
    increase(scalars, Scalar.I, times(m, byI));
    increase(scalars, Scalar.Tau, times(m, byTau));
    increase(scalars, Scalar.II, times(times(m, byI), over(all(alpha - 1), i)));
    increase(scalars, Scalar.TauTau, times(times(m, byTau), over(all(gamma - 1), tau)));
    increase(scalars, Scalar.ITau, times(times(m, byI), byTau));
    if (!adjugate) continue;
    const slopeJ = times(m, over(all(beta), j));
    increase(scalars, Scalar.J, slopeJ);
    increase(scalars, Scalar.JJ, times(slopeJ, over(all(beta - 1), j)));
    increase(scalars, Scalar.IJ, times(slopeJ, byI));
    increase(scalars, Scalar.JTau, times(slopeJ, byTau));
  }
}

/** Writes ∂μ/∂T, and readies the workspace for `hessianBlock`. */
export function metricSlope(problem: usize, work: usize, weight: v128, out: usize): void {
  const s = work + SCALARS;
  const t = work + T;
  const c = work + COFACTORS;
  const twist = spread(problem, Problem.Twist);
  const twiceI = plus(at(s, Scalar.I), at(s, Scalar.I));
  const twiceITau = plus(at(s, Scalar.ITau), at(s, Scalar.ITau));
  const twiceJ = plus(at(s, Scalar.J), at(s, Scalar.J));
  combine(twiceI, t, at(s, Scalar.Tau), c, out);
  combine(times(all(4), at(s, Scalar.II)), t, twiceITau, c, work + WITH_T);
  combine(twiceITau, t, at(s, Scalar.TauTau), c, work + WITH_COFACTORS);
  // As a function of T, adj T and τ a metric is mostly convex. What is not comes from their own second derivatives.
  combine(times(twist, at(s, Scalar.Tau)), t, times(minus(twist, all(1)), twiceJ), c, work + TWIST);
  put(s, Scalar.Identity, plusTimes(twiceI, weight, spread(problem, Problem.Shift)));
  if (word(problem, Problem.UsesAdjugate) === 0) return;

  // J = (I² − ‖TᵀT‖²) / 2, so ∂J/∂T = 2·(I·T − T·TᵀT).
  const g = work + ADJUGATE_SLOPE;
  const twiceIJ = plus(at(s, Scalar.IJ), at(s, Scalar.IJ));
  product(t, true, t, false, work + COLUMN_GRAM);
  product(t, false, t, true, work + ROW_GRAM);
  product(t, false, work + COLUMN_GRAM, false, g);
  combine(times(all(2), at(s, Scalar.Norm)), t, all(-2), g, g);
  combine(all(1), out, at(s, Scalar.J), g, out);
  combine(all(1), work + WITH_T, twiceIJ, g, work + WITH_T);
  combine(all(1), work + WITH_COFACTORS, at(s, Scalar.JTau), g, work + WITH_COFACTORS);
  combine(twiceIJ, t, at(s, Scalar.JTau), c, work + WITH_ADJUGATE);
  combine(all(1), work + WITH_ADJUGATE, at(s, Scalar.JJ), g, work + WITH_ADJUGATE);
}

/** Writes ∂²μ / ∂T(a, b) ∂T(c, e) as entry d·c + a of `out`. */
// @inline
export function hessianBlock(d: i32, adjugate: bool, work: usize, b: i32, e: i32, out: usize): void {
  const withT = work + WITH_T + 48 * <usize>b;
  const withCofactors = work + WITH_COFACTORS + 48 * <usize>b;
  for (let c = 0; c < d; c++) {
    const t = at(work + T, 3 * e + c);
    const cofactor = at(work + COFACTORS, 3 * e + c);
    put(out, d * c, plusTimes(times(at(withT, 0), t), at(withCofactors, 0), cofactor));
    put(out, d * c + 1, plusTimes(times(at(withT, 1), t), at(withCofactors, 1), cofactor));
    if (d === 3) put(out, d * c + 2, plusTimes(times(at(withT, 2), t), at(withCofactors, 2), cofactor));
    if (b === e) increase(out, d * c + c, at(work + SCALARS, Scalar.Identity));
  }
  // ∂²τ / ∂T(a, b) ∂T(c, e) = ε(a, c, k)·ε(b, e, f)·T(k, f)
  for (let k = d === 3 ? 0 : 2; k < 3 && b !== e; k++) {
    const a = k === 2 ? 0 : k + 1;
    const c = k === 0 ? 2 : k - 1;
    const entry = at(work + TWIST, 3 * (3 - b - e) + k);
    const signed = e === b + 1 || e === b - 2 ? entry : f32x4.neg(entry);
    increase(out, d * c + a, signed);
    increase(out, d * a + c, f32x4.neg(signed));
  }
  if (adjugate) addAdjugateTerms(work, b, e, out);
}

function addAdjugateTerms(work: usize, b: i32, e: i32, out: usize): void {
  const t = work + T;
  const twiceJ = times(all(2), at(work + SCALARS, Scalar.J));
  for (let c = 0; c < 3; c++) {
    for (let a = 0; a < 3; a++) {
      // Half of ∂²J / ∂T(a, b) ∂T(c, e).
      let half = minus(
        times(all(2), times(at(t, 3 * b + a), at(t, 3 * e + c))),
        times(at(t, 3 * e + a), at(t, 3 * b + c)),
      );
      if (a === c) half = minus(half, at(work + COLUMN_GRAM, 3 * e + b));
      if (b === e) half = minus(half, at(work + ROW_GRAM, 3 * c + a));
      if (a === c && b === e) half = plus(half, at(work + SCALARS, Scalar.Norm));
      const outer = times(at(work + WITH_ADJUGATE, 3 * b + a), at(work + ADJUGATE_SLOPE, 3 * e + c));
      increase(out, 3 * c + a, plusTimes(outer, twiceJ, half));
    }
  }
}
