/* The patterns of sparse matrices, from lists of (row, column) pairs. All arrays are of u32. */
import { Batch, Pairs, Table } from "../../tmopLayout";
import { setWord, word } from "../simd";

/** Lists the blocks of a batch's first `lanes` element matrices that join two of the first `size` nodes. */
export function listBlocks(pairs: usize, batch: usize, lanes: i32): void {
  const size = word(pairs, Pairs.Size);
  const nodes = word(batch, Batch.Nodes);
  const n = <i32>word(word(batch, Batch.Table), Table.Nodes);
  let count = <i32>word(pairs, Pairs.Count);
  for (let k = 0; k < 4 * n * n; k++) {
    const row = word(nodes, 4 * ((k >> 2) / n) + (k & 3));
    const column = word(nodes, 4 * ((k >> 2) % n) + (k & 3));
    if ((k & 3) >= lanes || row >= size || column >= size) continue;
    setWord(word(pairs, Pairs.Rows), count, row);
    setWord(word(pairs, Pairs.Columns), count, column);
    setWord(word(pairs, Pairs.Items), count++, word(batch, Batch.BlockSlot) + <usize>k);
  }
  setWord(pairs, Pairs.Count, count);
}

/** Lists the blocks of a matrix under the aggregates of their rows and columns. */
export function listCoarseBlocks(pairs: usize, size: i32, start: usize, columns: usize, aggregates: usize): void {
  for (let i = 0; i < size; i++) {
    for (let k = <i32>word(start, i); k < <i32>word(start, i + 1); k++) {
      setWord(word(pairs, Pairs.Rows), k, word(aggregates, i));
      setWord(word(pairs, Pairs.Columns), k, word(aggregates, <i32>word(columns, k)));
    }
  }
  setWord(pairs, Pairs.Count, word(start, size));
}

/** A stable counting sort of `order`, or of 0, 1, 2, … where that is 0. `next` has room for size + 1 words. */
function sortBy(keys: usize, count: i32, size: i32, order: usize, sorted: usize, next: usize): void {
  memory.fill(next, 0, 4 * <usize>(size + 1));
  for (let k = 0; k < count; k++) setWord(next, <i32>word(keys, k) + 1, word(next, <i32>word(keys, k) + 1) + 1);
  for (let i = 0; i < size; i++) setWord(next, i + 1, word(next, i + 1) + word(next, i));
  for (let k = 0; k < count; k++) {
    const pair = order === 0 ? <usize>k : word(order, k);
    const key = <i32>word(keys, <i32>pair);
    setWord(sorted, <i32>word(next, key), pair);
    setWord(next, key, word(next, key) + 1);
  }
}

/**
 * Finds the pattern that holds the pairs, and returns its number of blocks. Fills `start` and `diagonal` by row and
 * `places` by pair. Overwrites the pairs: `Columns` becomes the pattern's, `Rows` where each block's run begins in
 * the sorted pairs, and `Items`, if given, is sorted so.
 */
export function findPattern(pairs: usize, start: usize, diagonal: usize, places: usize): i32 {
  const count = <i32>word(pairs, Pairs.Count);
  const rows = word(pairs, Pairs.Rows);
  const columns = word(pairs, Pairs.Columns);
  const items = word(pairs, Pairs.Items);
  const order = word(pairs, Pairs.Spare);
  const distinct = order + 4 * <usize>count;
  sortBy(columns, count, <i32>word(pairs, Pairs.Size), 0, places, start);
  sortBy(rows, count, <i32>word(pairs, Pairs.Size), places, order, start);
  let blocks = 0;
  setWord(start, 0, 0);
  for (let k = 0, row = -1; k < count; k++) {
    const pair = <i32>word(order, k);
    if (<i32>word(rows, pair) !== row || word(columns, pair) !== word(distinct, blocks - 1)) {
      row = <i32>word(rows, pair);
      if (<i32>word(columns, pair) === row) setWord(diagonal, row, blocks);
      setWord(distinct, blocks++, word(columns, pair));
      setWord(start, row + 1, blocks);
    }
    setWord(places, pair, blocks - 1);
  }
  memory.copy(columns, distinct, 4 * <usize>blocks);
  setWord(rows, 0, 0);
  for (let k = 0; k < count; k++) setWord(rows, <i32>word(places, <i32>word(order, k)) + 1, k + 1);
  if (items === 0) return blocks;
  for (let k = 0; k < count; k++) setWord(distinct, k, word(items, <i32>word(order, k)));
  memory.copy(items, distinct, 4 * <usize>count);
  return blocks;
}

/** Each row whose neighbours are all free gathers them; the rows left over join a neighbour. Returns the count. */
export function aggregate(size: i32, start: usize, columns: usize, aggregates: usize, first: usize): i32 {
  let count = 0;
  memory.fill(first, 0, 4 * <usize>size);
  for (let i = 0; i < size; i++) {
    let k = <i32>word(start, i);
    while (k < <i32>word(start, i + 1) && word(first, <i32>word(columns, k)) === 0) k++;
    if (k < <i32>word(start, i + 1)) continue;
    count++;
    for (k = <i32>word(start, i); k < <i32>word(start, i + 1); k++) setWord(first, <i32>word(columns, k), count);
  }
  for (let i = 0; i < size; i++) {
    let own = word(first, i);
    for (let k = <i32>word(start, i); own === 0; k++) own = word(first, <i32>word(columns, k));
    setWord(aggregates, i, own - 1);
  }
  return count;
}
