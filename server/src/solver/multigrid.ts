/** The assembled Hessian of a linear mesh, and the levels of aggregation multigrid under it. */
import type { Engine } from "../kernels/engine";
import { Batch, Level, Pairs } from "../kernels/tmopLayout";
import { rowsRecord, type Objective } from "./objective";

/** Its arrays are addresses in the engine's memory. */
interface Pattern {
  readonly size: number;
  readonly blocks: number;
  readonly start: number;
  readonly columns: number;
  readonly diagonal: number;
  /** The block of each pair that it was made from. */
  readonly places: number;
}

export interface Hierarchy {
  /** The record of the finest level. */
  readonly finest: number;
  readonly pattern: Pattern;
  readonly values: number;
  readonly prolongation: number;
  /** For each block of `values`, the blocks of element matrices that add up to it. */
  readonly assemblyRows: number;
}

function newPairs(engine: Engine, size: number, most: number, withItems: boolean): Uint32Array {
  const pairs = engine.words(Pairs.Words);
  pairs[Pairs.Size] = size;
  for (const field of [Pairs.Rows, Pairs.Columns, ...(withItems ? [Pairs.Items] : [])])
    pairs[field] = engine.reserve(4 * most + 4);
  return pairs;
}

function patternOf(engine: Engine, pairs: Uint32Array): Pattern {
  const [size, count] = [pairs[Pairs.Size], pairs[Pairs.Count]];
  const [start, diagonal, places] = [size + 1, size, count].map((words) => engine.reserve(4 * words));
  const blocks = engine.scope(() => {
    pairs[Pairs.Spare] = engine.reserve(8 * count);
    return engine.kernels.findPattern(pairs.byteOffset, start, diagonal, places);
  });
  return { size, blocks, start, columns: pairs[Pairs.Columns], diagonal, places };
}

function writeLevels(engine: Engine, pattern: Pattern, values: number, prolongation: number): number {
  const { size, blocks, start, columns, diagonal } = pattern;
  const level = engine.words(Level.Words);
  level[Level.Size] = size;
  level[Level.Start] = start;
  level[Level.Columns] = columns;
  level[Level.Diagonal] = diagonal;
  level[Level.Values] = values;
  level[Level.Prolongation] = prolongation;
  level[Level.InverseDiagonal] = engine.reserve(48 * size);
  level[Level.Right] = engine.reserve(16 * size);
  level[Level.Solution] = engine.reserve(16 * size);
  const aggregates = (level[Level.Aggregates] = engine.reserve(4 * size));
  const count = engine.kernels.aggregate(size, start, columns, aggregates, level[Level.Right]);
  // A W-cycle visits each level twice as often as the last, so it must shrink by more than that.
  if (size < 20 || 2.5 * count > size) return level.byteOffset;
  const pairs = newPairs(engine, count, blocks, false);
  engine.kernels.listCoarseBlocks(pairs.byteOffset, size, start, columns, aggregates);
  const coarse = patternOf(engine, pairs);
  level[Level.CoarseBlocks] = coarse.places;
  level[Level.Coarser] = writeLevels(engine, coarse, engine.reserve(48 * coarse.blocks), 0);
  return level.byteOffset;
}

export function buildHierarchy({ engine, active, batches, records }: Objective): Hierarchy {
  const most = batches.reduce((n, { table, elements }) => n + table.blocks * elements.length, 0);
  const pairs = newPairs(engine, active.movable, most, true);
  batches.forEach(({ elements }, b) => {
    engine.kernels.listBlocks(pairs.byteOffset, records.byteOffset + 4 * Batch.Words * b, elements.length);
  });
  const pattern = patternOf(engine, pairs);
  const [values, prolongation] = [engine.reserve(48 * pattern.blocks), engine.floats(12 * active.movable).byteOffset];
  const ones = engine.floats(pairs[Pairs.Count]).fill(1).byteOffset;
  return {
    finest: writeLevels(engine, pattern, values, prolongation),
    pattern,
    values,
    prolongation,
    assemblyRows: rowsRecord(engine, pairs[Pairs.Rows], pairs[Pairs.Items], ones),
  };
}
