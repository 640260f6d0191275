/* 3×3 matrices of four elements at once. Entry (a, b) is v128 number 3b + a. */
import { at, minus, plusTimes, put, times } from "../simd";

// @inline
function crossEntry(u: usize, v: usize, j: i32, k: i32): v128 {
  return minus(times(at(u, j), at(v, k)), times(at(u, k), at(v, j)));
}

// @inline
function cross(u: usize, v: usize, out: usize): void {
  put(out, 0, crossEntry(u, v, 1, 2));
  put(out, 1, crossEntry(u, v, 2, 0));
  put(out, 2, crossEntry(u, v, 0, 1));
}

// @inline
export function dot3(u: usize, v: usize): v128 {
  return plusTimes(plusTimes(times(at(u, 0), at(v, 0)), at(u, 1), at(v, 1)), at(u, 2), at(v, 2));
}

/** Writes ∂det/∂M, and returns det M. */
// @inline
export function cofactors(m: usize, out: usize): v128 {
  cross(m + 48, m + 96, out);
  cross(m + 96, m, out + 48);
  cross(m, m + 48, out + 96);
  return dot3(m, out);
}

// @inline
export function squaredNorm(m: usize): v128 {
  return f32x4.add(f32x4.add(dot3(m, m), dot3(m + 48, m + 48)), dot3(m + 96, m + 96));
}

/** out = A·B, with the factors that are flagged transposed. */
export function product(a: usize, aTransposed: bool, b: usize, bTransposed: bool, out: usize): void {
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++) {
      let sum = f32x4.splat(0);
      for (let k = 0; k < 3; k++) {
        sum = plusTimes(sum, at(a, aTransposed ? 3 * i + k : 3 * k + i), at(b, bTransposed ? 3 * k + j : 3 * j + k));
      }
      put(out, 3 * j + i, sum);
    }
  }
}

/** out = s·A + t·B */
// @inline
export function combine(s: v128, a: usize, t: v128, b: usize, out: usize): void {
  for (let i = 0; i < 9; i += 3) {
    put(out, i, plusTimes(times(s, at(a, i)), t, at(b, i)));
    put(out, i + 1, plusTimes(times(s, at(a, i + 1)), t, at(b, i + 1)));
    put(out, i + 2, plusTimes(times(s, at(a, i + 2)), t, at(b, i + 2)));
  }
}
