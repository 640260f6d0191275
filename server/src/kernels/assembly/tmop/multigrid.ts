/* A sparse matrix of blocks, and aggregation multigrid on it. */
import { Level } from "../../tmopLayout";
import { all, argument, at, BLOCK, blockTimes, clear, increase, minus, over, plus, plusTimes, put } from "../simd";
import { sumOfLanes, times, transposeTimes, word } from "../simd";

/** Piecewise constant corrections fall short of smooth errors, so they are stretched. */
const OVER_CORRECTION: f32 = 1.5;

/** Blocks `from` to `to` of a row, times x. */
// @inline
function partialRow(level: usize, from: usize, to: usize, x: usize): v128 {
  const columns = word(level, Level.Columns);
  let block = word(level, Level.Values) + BLOCK * from;
  let sum = all(0);
  for (let k = from; k < to; k++, block += BLOCK) sum = plus(sum, blockTimes(block, at(x, load<i32>(columns + 4 * k))));
  return sum;
}

/** y = A·x. Returns x·y. Arguments: level, x, y. */
export function multiply(from: i32, to: i32): f64 {
  const level = argument(0);
  const start = word(level, Level.Start);
  let dot = all(0);
  for (let i = from; i < to; i++) {
    const image = partialRow(level, word(start, i), word(start, i + 1), argument(1));
    put(argument(2), i, image);
    dot = plusTimes(dot, image, at(argument(1), i));
  }
  return sumOfLanes(dot);
}

/** Column c of Lᵀ·A·R. */
// @inline
function sandwich(left: usize, block: usize, right: usize, c: i32): v128 {
  return transposeTimes(left, blockTimes(block, at(right, c)));
}

/** Takes the matrix into the nodes' frames, and adds the penalty. Arguments: level, frames. */
export function rescale(from: i32, to: i32): void {
  const level = argument(0);
  const frames = argument(1);
  const start = word(level, Level.Start);
  for (let i = from; i < to; i++) {
    const left = frames + 2 * BLOCK * <usize>i;
    for (let k = word(start, i); k < word(start, i + 1); k++) {
      const block = word(level, Level.Values) + BLOCK * k;
      const right = frames + 2 * BLOCK * word(word(level, Level.Columns), <i32>k);
      const x = sandwich(left, block, right, 0);
      const y = sandwich(left, block, right, 1);
      put(block, 2, sandwich(left, block, right, 2));
      put(block, 0, x);
      put(block, 1, y);
      if (left === right) for (let c = 0; c < 3; c++) increase(block, c, at(left + BLOCK, c));
    }
  }
}

// @inline
function cross(u: v128, v: v128): v128 {
  const forwards = times(v128.shuffle<f32>(u, u, 1, 2, 0, 3), v128.shuffle<f32>(v, v, 2, 0, 1, 3));
  return minus(forwards, times(v128.shuffle<f32>(u, u, 2, 0, 1, 3), v128.shuffle<f32>(v, v, 1, 2, 0, 3)));
}

/** Inverts a symmetric block. Directions in which no node may move are singular, so it is shifted a little. */
function invertBlock(block: usize, out: usize): void {
  const trace = load<f32>(block) + load<f32>(block, 20) + load<f32>(block, 40);
  const scale = all(trace > 1e-20 ? 1 / trace : 0);
  const x = plusTimes(f32x4(1e-4, 0, 0, 0), scale, at(block, 0));
  const y = plusTimes(f32x4(0, 1e-4, 0, 0), scale, at(block, 1));
  const z = plusTimes(f32x4(0, 0, 1e-4, 0), scale, at(block, 2));
  const det = <f32>sumOfLanes(times(x, cross(y, z)));
  const factor = det > 0 ? over(scale, all(det)) : all(0);
  put(out, 0, times(factor, cross(y, z)));
  put(out, 1, times(factor, cross(z, x)));
  put(out, 2, times(factor, cross(x, y)));
}

/** Forms the Galerkin matrix of each coarser level, and every level's inverse diagonal. */
export function prepareLevels(level: usize): void {
  const size = <i32>word(level, Level.Size);
  const values = word(level, Level.Values);
  for (let i = 0; i < size; i++) {
    invertBlock(
      values + BLOCK * word(word(level, Level.Diagonal), i),
      word(level, Level.InverseDiagonal) + BLOCK * <usize>i,
    );
  }
  const coarser = word(level, Level.Coarser);
  if (coarser === 0) return;
  const start = word(level, Level.Start);
  const prolongation = word(level, Level.Prolongation);
  clear(word(coarser, Level.Values), 3 * <i32>word(word(coarser, Level.Start), <i32>word(coarser, Level.Size)));
  for (let i = 0; i < size; i++) {
    for (let k = <i32>word(start, i); k < <i32>word(start, i + 1); k++) {
      const block = values + BLOCK * <usize>k;
      const sum = word(coarser, Level.Values) + BLOCK * word(word(level, Level.CoarseBlocks), k);
      const left = prolongation + BLOCK * <usize>i;
      const right = prolongation + BLOCK * word(word(level, Level.Columns), k);
      for (let c = 0; c < 3; c++) increase(sum, c, prolongation === 0 ? at(block, c) : sandwich(left, block, right, c));
    }
  }
  prepareLevels(coarser);
}

// @inline
function relax(level: usize, i: i32, end: usize, right: usize, x: usize): void {
  const residual = minus(at(right, i), partialRow(level, word(word(level, Level.Start), i), end, x));
  increase(x, i, blockTimes(word(level, Level.InverseDiagonal) + BLOCK * <usize>i, residual));
}

/** One W-cycle on A·x = right, between a forward and a backward Gauss-Seidel sweep. `fresh` starts from x = 0. */
export function cycle(level: usize, right: usize, x: usize, fresh: bool): void {
  const size = <i32>word(level, Level.Size);
  const start = word(level, Level.Start);
  const diagonal = word(level, Level.Diagonal);
  const coarser = word(level, Level.Coarser);
  if (fresh) clear(x, size);
  for (let i = 0; i < size; i++) relax(level, i, fresh ? word(diagonal, i) : word(start, i + 1), right, x);
  if (coarser !== 0) {
    const aggregates = word(level, Level.Aggregates);
    const prolongation = word(level, Level.Prolongation);
    const coarseRight = word(coarser, Level.Right);
    const correction = word(coarser, Level.Solution);
    clear(coarseRight, <i32>word(coarser, Level.Size));
    for (let i = 0; i < size; i++) {
      // After a sweep from zero, only the blocks right of the diagonal leave a residual.
      const first = fresh ? word(diagonal, i) + 1 : word(start, i);
      let residual = minus(fresh ? all(0) : at(right, i), partialRow(level, first, word(start, i + 1), x));
      if (prolongation !== 0) residual = transposeTimes(prolongation + BLOCK * <usize>i, residual);
      increase(coarseRight, <i32>word(aggregates, i), residual);
    }
    cycle(coarser, coarseRight, correction, true);
    cycle(coarser, coarseRight, correction, false);
    for (let i = 0; i < size; i++) {
      const shift = times(all(OVER_CORRECTION), at(correction, <i32>word(aggregates, i)));
      increase(x, i, prolongation === 0 ? shift : blockTimes(prolongation + BLOCK * <usize>i, shift));
    }
  }
  for (let i = size - 1; i >= 0; i--) relax(level, i, word(start, i + 1), right, x);
}
