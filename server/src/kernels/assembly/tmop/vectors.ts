/*
 * Kernels over a range of nodes. A node's frame is two blocks: S, which takes its unknowns to a
 * displacement, and the fitting penalty's Hessian in those unknowns.
 */
import { Control } from "../../layout";
import { Rows } from "../../tmopLayout";
import { all, argument, at, BLOCK, blockTimes, minus, plus, plusTimes, put, spread, sumOfLanes } from "../simd";
import { times, transposeTimes, word } from "../simd";

// @inline
function rowSum(rows: usize, row: i32, source: usize): v128 {
  const slots = word(rows, Rows.Slots);
  const weights = word(rows, Rows.Weights);
  const end = <i32>word(word(rows, Rows.Start), row + 1);
  let sum = all(0);
  for (let k = <i32>word(word(rows, Rows.Start), row); k < end; k++) {
    sum = plusTimes(sum, spread(weights, k), at(source, <i32>word(slots, k)));
  }
  return sum;
}

/** Arguments: rows, the first row, source, target. */
export function sumVectors(from: i32, to: i32): void {
  const first = <i32>argument(1);
  for (let row = first + from; row < first + to; row++) put(argument(3), row, rowSum(argument(0), row, argument(2)));
}

/** The same for blocks, whose weights are squared. */
export function sumBlocks(from: i32, to: i32): void {
  const start = word(argument(0), Rows.Start);
  const slots = word(argument(0), Rows.Slots);
  const weights = word(argument(0), Rows.Weights);
  const first = <i32>argument(1);
  const source = argument(2);
  const target = argument(3);
  for (let row = first + from; row < first + to; row++) {
    let x = all(0);
    let y = all(0);
    let z = all(0);
    for (let k = <i32>word(start, row), end = <i32>word(start, row + 1); k < end; k++) {
      const weight = times(spread(weights, k), spread(weights, k));
      const block = source + BLOCK * word(slots, k);
      x = plusTimes(x, weight, at(block, 0));
      y = plusTimes(y, weight, at(block, 1));
      z = plusTimes(z, weight, at(block, 2));
    }
    put(target, 3 * row, x);
    put(target, 3 * row + 1, y);
    put(target, 3 * row + 2, z);
  }
}

/** p = z + scalar·p and u = S·p. Arguments: z, p, frames, u. */
export function extend(from: i32, to: i32): void {
  const z = argument(0);
  const p = argument(1);
  const frames = argument(2);
  const u = argument(3);
  const beta = spread(0, Control.Scalar);
  for (let i = from; i < to; i++) {
    const direction = plusTimes(at(z, i), beta, at(p, i));
    put(p, i, direction);
    put(u, i, blockTimes(frames + 2 * BLOCK * <usize>i, direction));
  }
}

/** q = Sᵀ·(the row's sum) + penalty·p. Returns p·q. Arguments: rows, slots, frames, p, q. */
export function restrict(from: i32, to: i32): f64 {
  const rows = argument(0);
  const slots = argument(1);
  const frames = argument(2);
  const p = argument(3);
  const q = argument(4);
  let dot = all(0);
  for (let i = from; i < to; i++) {
    const frame = frames + 2 * BLOCK * <usize>i;
    const image = plus(transposeTimes(frame, rowSum(rows, i, slots)), blockTimes(frame + BLOCK, at(p, i)));
    put(q, i, image);
    dot = plusTimes(dot, image, at(p, i));
  }
  return sumOfLanes(dot);
}

/** v += scalar·p and r −= scalar·q. Returns r·r. Arguments: v, p, r, q. */
export function advance(from: i32, to: i32): f64 {
  const v = argument(0);
  const p = argument(1);
  const r = argument(2);
  const q = argument(3);
  const alpha = spread(0, Control.Scalar);
  let dot = all(0);
  for (let i = from; i < to; i++) {
    put(v, i, plusTimes(at(v, i), alpha, at(p, i)));
    const residual = minus(at(r, i), times(alpha, at(q, i)));
    put(r, i, residual);
    dot = plusTimes(dot, residual, residual);
  }
  return sumOfLanes(dot);
}

/** Arguments: the two vectors. */
export function dot(from: i32, to: i32): f64 {
  const u = argument(0);
  const v = argument(1);
  let sum = all(0);
  for (let i = from; i < to; i++) sum = plusTimes(sum, at(u, i), at(v, i));
  return sumOfLanes(sum);
}
