/*
 * The element kernels. Each takes one batch of four elements, and a thread's scratch memory.
 *
 * A point's Hessian is kept as a d×d block for each pair of reference axes b ≤ e, block number e(e+1)/2 + b.
 */
import { Batch, Problem, Product, Table } from "../../tmopLayout";
import { cofactors, combine, product } from "./matrices";
import { evaluateMetric, hessianBlock, metricSlope, metricValue, pointQuality, T, WORKSPACE } from "./metric";
import { all, at, BLOCK, clear, fromLanes, increase, over, plus, plusTimes, put, spread, times } from "../simd";
import { toLanes, VECTOR, word } from "../simd";
import { POINT, slopesAtPoints, slopesToNodes } from "./slopes";

/* Scratch memory, in bytes. After these come two buffers of values, the slopes, and the element matrix. */
const MATRIX: usize = WORKSPACE;
const ALL_BLOCKS: usize = MATRIX + POINT;
const POINT_HESSIAN: usize = ALL_BLOCKS + 9 * POINT;
const VALUES: usize = POINT_HESSIAN + 6 * POINT;
const TARGET: usize = POINT + VECTOR;

// @inline
function spareOf(scratch: usize, table: usize): usize {
  return scratch + VALUES + BLOCK * max(word(table, Table.Points), word(table, Table.Nodes));
}

// @inline
function slopesOf(scratch: usize, table: usize): usize {
  return scratch + VALUES + 2 * BLOCK * max(word(table, Table.Points), word(table, Table.Nodes));
}

// @inline
function hessianBytes(d: i32): usize {
  return d === 2 ? 12 * VECTOR : 54 * VECTOR;
}

/** Finds the Jacobians. Positions are taken from each element's first node in f64, so f32 loses nothing to the origin. */
function loadJacobians(problem: usize, batch: usize, scratch: usize): usize {
  const d = word(problem, Problem.Dimension);
  const table = word(batch, Batch.Table);
  const nodes = word(batch, Batch.Nodes);
  const positions = word(problem, Problem.Positions);
  const count = word(table, Table.Nodes);
  for (let lane: usize = 0; lane < 4; lane++) {
    const origin = positions + 8 * d * load<u32>(nodes + 4 * lane);
    for (let i: usize = 0; i < count; i++) {
      const node = positions + 8 * d * load<u32>(nodes + 16 * i + 4 * lane);
      const value = scratch + VALUES + i * BLOCK + 4 * lane;
      store<f32>(value, <f32>(load<f64>(node) - load<f64>(origin)));
      store<f32>(value, <f32>(load<f64>(node, 8) - load<f64>(origin, 8)), 16);
      store<f32>(value, d === 3 ? <f32>(load<f64>(node, 16) - load<f64>(origin, 16)) : 0, 32);
    }
  }
  const slopes = slopesOf(scratch, table);
  if (d === 2) clear(slopes, 9 * <i32>word(table, Table.Points));
  slopesAtPoints(<i32>d, table, scratch + VALUES, spareOf(scratch, table), slopes);
  return slopes;
}

/** Sums the slopes back to the nodes, and writes one vector for each node of each element. */
function storeVectors(problem: usize, batch: usize, scratch: usize): void {
  const table = word(batch, Batch.Table);
  const d = <i32>word(problem, Problem.Dimension);
  let value = slopesToNodes(d, table, slopesOf(scratch, table), scratch + VALUES, spareOf(scratch, table));
  let slot = word(problem, Problem.VectorSlots) + VECTOR * word(batch, Batch.VectorSlot);
  for (let left = word(table, Table.Nodes); left > 0; left--, value += BLOCK, slot += 4 * VECTOR) {
    fromLanes(at(value, 0), at(value, 1), d === 3 ? at(value, 2) : all(0), slot, 1);
  }
}

/** Makes the elements as they stand their own targets. */
export function captureTargets(problem: usize, batch: usize, scratch: usize): void {
  let jacobian = loadJacobians(problem, batch, scratch);
  let target = word(batch, Batch.Targets);
  for (let left = word(word(batch, Batch.Table), Table.Points); left > 0; left--, jacobian += POINT, target += TARGET) {
    combine(at(batch, Batch.InverseSize >> 2), jacobian, all(0), jacobian, jacobian);
    if (word(problem, Problem.Dimension) === 2) put(jacobian, 8, all(1));
    const det = cofactors(jacobian, scratch + MATRIX);
    for (let i = 0; i < 9; i++) put(target, i, over(at(scratch + MATRIX, 3 * (i % 3) + i / 3), det));
    put(target, 9, det);
  }
}

/** Finds each element's energy and least quality; with `linearise` also its gradient, Hessian and matrix blocks. */
export function measure(problem: usize, batch: usize, scratch: usize, linearise: bool): void {
  const d = <i32>word(problem, Problem.Dimension);
  const table = word(batch, Batch.Table);
  const points = <i32>word(table, Table.Points);
  const scale = at(batch, Batch.InverseSize >> 2);
  let slope = loadJacobians(problem, batch, scratch);
  const blocks = slope + POINT * <usize>points;
  if (linearise) clear(blocks, 9 * <i32>word(table, Table.Blocks));
  let energy = all(0);
  let quality = all(1);
  for (let q = 0; q < points; q++, slope += POINT) {
    const target: usize = word(batch, Batch.Targets) === 0 ? 0 : word(batch, Batch.Targets) + TARGET * <usize>q;
    let weight = times(at(batch, Batch.Weight >> 2), spread(word(table, Table.Weights), q));
    if (target !== 0) {
      weight = times(weight, at(target, 9));
      product(slope, false, target, false, scratch + MATRIX);
    }
    const jacobian = target !== 0 ? scratch + MATRIX : slope;
    for (let i = 0; i < 9; i++) put(scratch + T, i, times(scale, at(jacobian, i)));
    evaluateMetric(problem, scratch, weight, linearise);
    energy = plus(energy, metricValue(scratch));
    quality = f32x4.pmin(quality, pointQuality(scratch));
    if (!linearise) continue;

    metricSlope(problem, scratch, weight, jacobian);
    if (target !== 0) product(jacobian, false, target, true, slope);
    const kept = word(batch, Batch.Hessians);
    const hessian = kept === 0 ? scratch + POINT_HESSIAN : kept + hessianBytes(d) * <usize>q;
    pointHessian(d, word(problem, Problem.UsesAdjugate) !== 0, scratch, target, hessian);
    addProducts(d, table, q, hessian, blocks);
  }
  put(batch, Batch.Energy >> 2, energy);
  put(batch, Batch.Quality >> 2, quality);
  if (!linearise) return;
  storeBlocks(problem, batch, blocks);
  slope = slopesOf(scratch, table);
  for (let i = 0; i < 9 * points; i++) put(slope, i, times(scale, at(slope, i)));
  storeVectors(problem, batch, scratch);
}

function pointHessian(d: i32, adjugate: bool, scratch: usize, target: usize, out: usize): void {
  const size = VECTOR * <usize>(d * d);
  if (target === 0) {
    for (let e = 0; e < d; e++) for (let b = 0; b <= e; b++, out += size) hessianBlock(d, adjugate, scratch, b, e, out);
    return;
  }
  // T = A·W⁻¹, so both axes of the Hessian by A go through W⁻¹.
  const byT = scratch + ALL_BLOCKS;
  for (let k = 0; k < d * d; k++) hessianBlock(d, adjugate, scratch, k % d, k / d, byT + size * <usize>k);
  for (let e = 0; e < d; e++) {
    for (let b = 0; b <= e; b++, out += size) {
      clear(out, d * d);
      for (let k = 0; k < d * d; k++) {
        const factor = times(at(target, 3 * (k % d) + b), at(target, 3 * (k / d) + e));
        for (let i = 0; i < d * d; i++) increase(out, i, times(factor, at(byT + size * <usize>k, i)));
      }
    }
  }
}

// @inline
function addColumn(d: i32, out: usize, weight: v128, from: usize, step: i32): void {
  increase(out, 0, times(weight, at(from, 0)));
  increase(out, 1, times(weight, at(from, step)));
  if (d === 3) increase(out, 2, times(weight, at(from, 2 * step)));
}

function addProducts(d: i32, table: usize, q: i32, hessian: usize, blocks: usize): void {
  const ends = word(table, Table.ProductEnds);
  const bytes: usize = 4 * Product.Words;
  const end = word(table, Table.Products) + bytes * word(ends, q);
  for (let term = word(table, Table.Products) + (q === 0 ? 0 : bytes * word(ends, q - 1)); term < end; term += bytes) {
    const b = word(term, Product.FirstAxis);
    const e = word(term, Product.SecondAxis);
    const number = b <= e ? ((e * (e + 1)) >> 1) + b : ((b * (b + 1)) >> 1) + e;
    const from = hessian + VECTOR * number * <usize>(d * d);
    const out = blocks + POINT * word(term, Product.Block);
    const weight = spread(term, Product.Weight);
    const down = b <= e ? 1 : d;
    const across = b <= e ? VECTOR * <usize>d : VECTOR;
    addColumn(d, out, weight, from, down);
    addColumn(d, out + BLOCK, weight, from + across, down);
    if (d === 3) addColumn(d, out + 2 * BLOCK, weight, from + 2 * across, down);
  }
}

function storeBlocks(problem: usize, batch: usize, block: usize): void {
  const scale = at(batch, Batch.InverseSize >> 2);
  const squared = times(scale, scale);
  let slot = word(problem, Problem.BlockSlots) + BLOCK * word(batch, Batch.BlockSlot);
  for (let left = word(word(batch, Batch.Table), Table.Blocks); left > 0; left--, slot += 4 * BLOCK) {
    for (let c: usize = 0; c < 3; c++, block += BLOCK) {
      const x = times(squared, at(block, 0));
      fromLanes(x, times(squared, at(block, 1)), times(squared, at(block, 2)), slot + VECTOR * c, 3);
    }
  }
}

/** Three entries of a Hessian, `step` apart, times a column of slopes. */
// @inline
function rowTimes(h: usize, first: i32, step: i32, x: v128, y: v128, z: v128): v128 {
  return plusTimes(plusTimes(times(at(h, first), x), at(h, first + step), y), at(h, first + 2 * step), z);
}

// @inline
function hessianTimes3(h: usize, u: usize): void {
  const x0 = at(u, 0);
  const y0 = at(u, 1);
  const z0 = at(u, 2);
  const x1 = at(u, 3);
  const y1 = at(u, 4);
  const z1 = at(u, 5);
  const x2 = at(u, 6);
  const y2 = at(u, 7);
  const z2 = at(u, 8);
  for (let row = h, column = h; row < h + BLOCK; row += VECTOR, column += BLOCK, u += VECTOR) {
    const first = plus(rowTimes(row, 0, 3, x0, y0, z0), rowTimes(row, 9, 3, x1, y1, z1));
    put(u, 0, plus(first, rowTimes(row, 27, 3, x2, y2, z2)));
    const second = plus(rowTimes(column, 9, 1, x0, y0, z0), rowTimes(row, 18, 3, x1, y1, z1));
    put(u, 3, plus(second, rowTimes(row, 36, 3, x2, y2, z2)));
    const third = plus(rowTimes(column, 27, 1, x0, y0, z0), rowTimes(column, 36, 1, x1, y1, z1));
    put(u, 6, plus(third, rowTimes(row, 45, 3, x2, y2, z2)));
  }
}

// @inline
function hessianTimes2(h: usize, u: usize): void {
  const x0 = at(u, 0);
  const y0 = at(u, 1);
  const x1 = at(u, 3);
  const y1 = at(u, 4);
  for (let row = h, column = h; row < h + 2 * VECTOR; row += VECTOR, column += 2 * VECTOR, u += VECTOR) {
    put(u, 0, plusTimes(plusTimes(plusTimes(times(at(row, 0), x0), at(row, 2), y0), at(row, 4), x1), at(row, 6), y1));
    put(
      u,
      3,
      plusTimes(plusTimes(plusTimes(times(at(column, 4), x0), at(column, 5), y0), at(row, 8), x1), at(row, 10), y1),
    );
  }
}

/** Applies the Hessian of the last `measure` to the nodes' vectors in `input`. */
export function applyHessian(problem: usize, batch: usize, scratch: usize, input: usize): void {
  const d = <i32>word(problem, Problem.Dimension);
  const table = word(batch, Batch.Table);
  const scale = at(batch, Batch.InverseSize >> 2);
  const squared = times(scale, scale);
  let nodes = word(batch, Batch.Nodes);
  for (let left = word(table, Table.Nodes), value = scratch + VALUES; left > 0; left--, nodes += 16, value += BLOCK) {
    const first = at(input, <i32>word(nodes, 0));
    toLanes(
      first,
      at(input, <i32>word(nodes, 1)),
      at(input, <i32>word(nodes, 2)),
      at(input, <i32>word(nodes, 3)),
      value,
    );
    for (let a = 0; a < 3; a++) put(value, a, times(squared, at(value, a)));
  }
  let slope = slopesOf(scratch, table);
  slopesAtPoints(d, table, scratch + VALUES, spareOf(scratch, table), slope);
  let hessian = word(batch, Batch.Hessians);
  for (let left = word(table, Table.Points); left > 0; left--, slope += POINT, hessian += hessianBytes(d)) {
    if (d === 3) hessianTimes3(hessian, slope);
    else hessianTimes2(hessian, slope);
  }
  storeVectors(problem, batch, scratch);
}
