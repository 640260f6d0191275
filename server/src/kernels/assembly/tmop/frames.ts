/*
 * Each node's unknowns are scaled by a 3×3 matrix S with Sᵀ·(K + P)·S = I, where K is the node's block of the TMOP
 * Hessian and P that of the penalty. This is block Jacobi preconditioning, done in f64, so the stiff penalty never
 * reaches the f32 kernels. S has no column along a direction in which the node may not move.
 */
import { Pull, System } from "../../tmopLayout";
import { argument, get, real, set, word } from "../simd";

// @inline
function setFloat(array: usize, index: i32, value: f64): void {
  store<f32>(array + 4 * <usize>index, <f32>value);
}

// @inline
function dot(u: usize, v: usize): f64 {
  return get(u, 0) * get(v, 0) + get(u, 1) * get(v, 1) + get(u, 2) * get(v, 2);
}

/** uᵀ·M·v */
// @inline
function bilinear(m: usize, u: usize, v: usize): f64 {
  return get(u, 0) * dot(m, v) + get(u, 1) * dot(m + 24, v) + get(u, 2) * dot(m + 48, v);
}

/** Gram-Schmidt on the free directions, in the product of `block`. False if that is not positive. */
function makeFrame(block: usize, freedom: usize, frame: usize): bool {
  for (let k = 0; k < 9; k++) set(frame, k, get(freedom, k));
  for (let column = frame; column < frame + 72 && dot(column, column) > 0; column += 24) {
    for (let earlier = frame; earlier < column; earlier += 24) {
      const overlap = bilinear(block, earlier, column);
      for (let a = 0; a < 3; a++) set(column, a, get(column, a) - overlap * get(earlier, a));
    }
    const norm = bilinear(block, column, column);
    if (!(norm > 0 && norm < Infinity)) return false;
    const scale = 1 / sqrt(norm);
    for (let a = 0; a < 3; a++) set(column, a, scale * get(column, a));
  }
  return true;
}

/**
 * Makes each node's frame, and its own answer to its penalty, which is the first guess. Leaves in the residual
 * what that guess does not cancel of the node's own force. Returns how many blocks are not positive. Argument: system.
 */
export function frames(from: i32, to: i32, scratch: usize): f64 {
  const system = argument(0);
  const own = scratch;
  const stiff = scratch + 72;
  const total = scratch + 144;
  let indefinite: f64 = 0;
  for (let i = from; i < to; i++) {
    const diagonals = word(system, System.DiagonalPlaces);
    const block = word(system, System.Blocks) + 48 * (diagonals === 0 ? <usize>i : word(diagonals, i));
    for (let c = 0; c < 3; c++) for (let a = 0; a < 3; a++) set(own, 3 * c + a, <f64>real(block, 4 * c + a));
    const freedom = word(word(system, System.Freedoms), i);
    const pull = word(word(system, System.Pulls), i);
    const frame = word(system, System.Frames) + 72 * <usize>i;
    let definite = pull === 0 && makeFrame(own, freedom, frame);
    // Should the curvature of σ spoil the block, the second try leaves it out.
    for (let attempt = 0; pull !== 0 && attempt < 2 && !definite; attempt++) {
      for (let k = 0; k < 9; k++) {
        set(stiff, k, get(pull, Pull.Stiffness + k) + (attempt === 0 ? get(pull, Pull.Bend + k) : 0));
        set(total, k, get(own, k) + get(stiff, k));
      }
      definite = makeFrame(total, freedom, frame);
    }
    if (!definite) {
      for (let k = 0; k < 9; k++) set(frame, k, 0);
      indefinite++;
    }

    const packed = word(system, System.PackedFrames) + 96 * <usize>i;
    const guess = word(system, System.Guess) + 24 * <usize>i;
    const prolongation = word(system, System.Prolongation);
    for (let a = 0; a < 3; a++) set(guess, a, 0);
    for (let c = 0, column = frame; c < 3; c++, column += 24) {
      const force = pull === 0 ? 0 : dot(column, pull + 8 * Pull.Force);
      for (let a = 0; a < 3; a++) {
        set(guess, a, get(guess, a) - force * get(column, a));
        setFloat(packed, 4 * c + a, get(column, a));
        if (pull !== 0) setFloat(packed, 12 + 4 * c + a, bilinear(stiff, frame + 24 * <usize>a, column));
        // Sᵀ·K passes a coarse translation to the node, less what its penalty and its walls forbid.
        if (prolongation !== 0) setFloat(prolongation, 12 * i + 4 * a + c, dot(column, own + 24 * <usize>a));
      }
    }
    for (let a = 0; a < 3; a++) {
      const slope = <f64>real(word(system, System.Gradient), 4 * i + a);
      setFloat(word(system, System.Input), 4 * i + a, get(guess, a));
      setFloat(word(system, System.Residual), 4 * i + a, dot(own + 24 * <usize>a, guess) - slope);
    }
  }
  return indefinite;
}

/** r = Sᵀ·(r − K·guess). Arguments: system, K·guess. */
export function startResidual(from: i32, to: i32): void {
  const r = word(argument(0), System.Residual);
  for (let i = from; i < to; i++) {
    const x = <f64>real(r, 4 * i) - <f64>real(argument(1), 4 * i);
    const y = <f64>real(r, 4 * i + 1) - <f64>real(argument(1), 4 * i + 1);
    const z = <f64>real(r, 4 * i + 2) - <f64>real(argument(1), 4 * i + 2);
    let column = word(argument(0), System.Frames) + 72 * <usize>i;
    for (let c = 0; c < 3; c++, column += 24)
      setFloat(r, 4 * i + c, get(column, 0) * x + get(column, 1) * y + get(column, 2) * z);
  }
}

/** step = unit·(guess + S·v), in f64. Arguments: system, v, the step, its dimension, the address of the unit. */
export function finishStep(from: i32, to: i32): void {
  const d = <i32>argument(3);
  for (let i = from; i < to; i++) {
    const frame = word(argument(0), System.Frames) + 72 * <usize>i;
    for (let a = 0; a < d; a++) {
      let sum = get(word(argument(0), System.Guess), 3 * i + a);
      for (let c = 0; c < 3; c++) sum += get(frame, 3 * c + a) * <f64>real(argument(1), 4 * i + c);
      set(argument(2), d * i + a, load<f64>(argument(4)) * sum);
    }
  }
}
