/*
 * From a batch's nodal values to their slopes at the quadrature points, and the transpose of that.
 * A nodal value is three v128 (x, y, z). A point's slopes are three of those, one for each reference axis.
 */
import { Table } from "../../tmopLayout";
import { all, at, BLOCK, plusTimes, put, word } from "../simd";

export const POINT: usize = 144;

/** Applies a rows × columns matrix to one line of values. */
// @inline
function line(
  matrix: usize,
  rows: usize,
  columns: usize,
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
  accumulate: bool,
): void {
  for (let row: usize = 0; row < rows; row++, to += toStep) {
    let x = accumulate ? at(to, 0) : all(0);
    let y = accumulate ? at(to, 1) : all(0);
    let z = accumulate ? at(to, 2) : all(0);
    const end = matrix + 4 * columns;
    for (let source = from; matrix < end; matrix += 4, source += fromStep) {
      const factor = v128.load32_splat(matrix);
      x = plusTimes(x, factor, at(source, 0));
      y = plusTimes(y, factor, at(source, 1));
      z = plusTimes(z, factor, at(source, 2));
    }
    put(to, 0, x);
    put(to, 1, y);
    put(to, 2, z);
  }
}

/** Applies a matrix along the middle index of an outer × columns × inner array. */
// @inline
function along(
  matrix: usize,
  rows: usize,
  columns: usize,
  inner: usize,
  outer: usize,
  from: usize,
  fromItem: usize,
  to: usize,
  toItem: usize,
  accumulate: bool,
): void {
  for (let o: usize = 0; o < outer; o++) {
    for (let i: usize = 0; i < inner; i++) {
      const source = from + (o * columns * inner + i) * fromItem;
      const target = to + (o * rows * inner + i) * toItem;
      line(matrix, rows, columns, source, inner * fromItem, target, inner * toItem, accumulate);
    }
  }
}

/** Sum factorisation: the matrix along each axis in turn. Returns whichever of the two buffers has the result. */
function alongEachAxis(d: i32, matrix: usize, rows: usize, columns: usize, values: usize, spare: usize): usize {
  let inner: usize = 1;
  let outer = d === 2 ? columns : columns * columns;
  for (let axis = 0; axis < d; axis++, inner *= rows, outer /= columns) {
    along(matrix, rows, columns, inner, outer, values, BLOCK, spare, BLOCK, false);
    const filled = spare;
    spare = values;
    values = filled;
  }
  return values;
}

/** Overwrites `values` and `spare`. */
export function slopesAtPoints(d: i32, table: usize, values: usize, spare: usize, slopes: usize): void {
  const n = word(table, Table.LineNodes);
  const m = word(table, Table.LinePoints);
  const points = word(table, Table.Points);
  const derivative = word(table, Table.Derivative);
  if (n === 0) {
    const nodes = word(table, Table.Nodes);
    for (let b: usize = 0; b < <usize>d; b++) {
      line(derivative + 8 * b * points * nodes, points, nodes, values, BLOCK, slopes + b * BLOCK, POINT, false);
    }
    return;
  }
  if (m !== n) values = alongEachAxis(d, word(table, Table.Interpolation), m, n, values, spare);
  for (let b: usize = 0, inner: usize = 1; b < <usize>d; b++, inner *= m) {
    along(derivative, m, m, inner, points / (inner * m), values, BLOCK, slopes + b * BLOCK, POINT, false);
  }
}

/** Returns whichever of `values` and `spare` has the result. */
export function slopesToNodes(d: i32, table: usize, slopes: usize, values: usize, spare: usize): usize {
  const n = word(table, Table.LineNodes);
  const m = word(table, Table.LinePoints);
  const points = word(table, Table.Points);
  const derivative = word(table, Table.Derivative);
  if (n === 0) {
    const nodes = word(table, Table.Nodes);
    for (let b: usize = 0; b < <usize>d; b++) {
      line(derivative + (8 * b + 4) * points * nodes, nodes, points, slopes + b * BLOCK, POINT, values, BLOCK, b > 0);
    }
    return values;
  }
  for (let b: usize = 0, inner: usize = 1; b < <usize>d; b++, inner *= m) {
    along(derivative + 4 * m * m, m, m, inner, points / (inner * m), slopes + b * BLOCK, POINT, values, BLOCK, b > 0);
  }
  return m === n ? values : alongEachAxis(d, word(table, Table.Interpolation) + 4 * m * n, n, m, values, spare);
}
