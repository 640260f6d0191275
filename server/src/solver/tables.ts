/** A basis and a rule, in the form that the kernels read. */
import { nodalBasis, tabulate, tabulateLine } from "../fem/basis";
import { type Cell, perCell } from "../fem/cells";
import { columnTables, productTables } from "../fem/jacobianTerms";
import type { Rule } from "../fem/points";
import { idealInverse } from "../mesh/quality";
import { transpose } from "../numerics/dense";
import { asFloats, type Engine } from "../kernels/engine";
import { Product, Proof, Table } from "../kernels/tmopLayout";
import { objectiveRule } from "./rules";

export interface KernelTable {
  readonly nodes: number;
  readonly points: number;
  readonly blocks: number;
  /** What a thread needs to work on a batch. */
  readonly scratchBytes: number;
  /** Copies it into an engine's memory, and returns the addresses of its `Table` and its `Proof`. */
  load(engine: Engine): number[];
}

/** For each axis of the ideal element, the slopes of the basis as a points × nodes matrix. */
function idealSlopes(cell: Cell, order: number, rule: Rule): Float64Array[] {
  const d = cell.dimension;
  const slopes = cell.axes.map((_, axis) => tabulate(nodalBasis(cell, order), rule, axis));
  if (cell.tensor) return slopes;
  const inverse = idealInverse(cell, 0);
  return slopes.map((own, b) =>
    own.map((_, i) => slopes.reduce((sum, other, k) => sum + other[i] * inverse[k * d + b], 0)),
  );
}

/** Lists the products of slopes that make up the element matrix: all its blocks, or the diagonal ones. */
function slopeProducts(
  slopes: Float64Array[],
  rule: Rule,
  whole: boolean,
): { ends: Uint32Array; records: Uint32Array } {
  const d = slopes.length;
  const n = slopes[0].length / rule.count;
  const [strengths, totals] = [new Float64Array(slopes[0].length), new Float64Array(n)];
  for (const slope of slopes) {
    for (let k = 0; k < slope.length; k++) strengths[k] += rule.weights[(k / n) | 0] * slope[k] * slope[k];
  }
  for (let k = 0; k < strengths.length; k++) totals[k % n] += strengths[k];
  // The diagonal only preconditions, so a node's faint far reach is left out.
  const counts = (k: number): boolean => whole || strengths[k] >= (0.1 * totals[k % n]) / rule.count;
  let most = 0;
  for (let k = 0; k < strengths.length; k++) if (counts(k)) most += d * d * (whole ? n : 1);
  const [ends, records] = [new Uint32Array(rule.count), new Uint32Array(most * Product.Words)];
  const floats = asFloats(records);
  let at = 0;
  const add = (block: number, first: number, second: number): void => {
    for (let e = 0; e < d; e++) {
      for (let b = 0; b < d; b++) {
        const weight = slopes[b][first] * slopes[e][second];
        if (Math.abs(weight) < 1e-12) continue;
        records[at + Product.Block] = block;
        records[at + Product.FirstAxis] = b;
        records[at + Product.SecondAxis] = e;
        floats[at + Product.Weight] = weight;
        at += Product.Words;
      }
    }
  };
  for (let q = 0, k = 0; q < rule.count; q++) {
    for (let i = 0; i < n; i++, k++) {
      if (whole) for (let j = 0; j < n; j++) add(i * n + j, k, q * n + j);
      else if (counts(k)) add(i, k, k);
    }
    ends[q] = at / Product.Words;
  }
  return { ends, records: records.subarray(0, at) };
}

function withTransposes(matrices: Float64Array[], columns: number): Float32Array {
  const packed = new Float32Array(2 * matrices.length * matrices[0].length);
  matrices.forEach((matrix, i) => {
    packed.set(matrix, 2 * i * matrix.length);
    packed.set(transpose(matrix, columns), (2 * i + 1) * matrix.length);
  });
  return packed;
}

function loadProof(engine: Engine, cell: Cell, order: number): number {
  const { terms, factors, width } = columnTables(cell, order);
  const { minor, det, boxSize, lines, corners } = productTables(cell, order);
  const record = engine.words(Proof.Words);
  record[Proof.Width] = width;

  terms.forEach(({ places, binomials }, b) => {
    record[Proof.Terms + b] = places.length;
    record[Proof.Places + b] = engine.words(places).byteOffset;
    record[Proof.Binomials + b] = engine.doubles(binomials).byteOffset;
    factors[b].forEach((matrix, pass) => (record[Proof.Factors + 3 * b + pass] = engine.doubles(matrix).byteOffset));
  });
  record[Proof.MinorTerms] = minor.places.length;
  record[Proof.MinorPlaces] = engine.words(minor.places).byteOffset;
  record[Proof.DetTerms] = det.places.length;
  record[Proof.DetPlaces] = engine.words(det.places).byteOffset;
  record[Proof.DetBinomials] = engine.doubles(det.binomials).byteOffset;
  record[Proof.BoxSize] = boxSize;
  record.set(corners, Proof.Corners);
  lines.forEach((way, i) => {
    record[Proof.Ways + i] = engine.words([...way.flatMap((line) => [line.length, ...line]), 0]).byteOffset;
  });
  return record.byteOffset;
}

const tables = perCell((cell, order, variant): KernelTable => {
  const whole = variant % 2 === 1;
  const rule = objectiveRule(cell, order, variant >> 1);
  const {
    count: nodes,
    nodes: { line },
  } = nodalBasis(cell, order);
  const slopes = idealSlopes(cell, order, rule);
  const { ends, records } = slopeProducts(slopes, rule, whole);
  const interpolation = line ? withTransposes([tabulateLine(line, rule.line!, 0)], line.length) : [];
  const derivative = line
    ? withTransposes([tabulateLine(rule.line!, rule.line!, 1)], rule.line!.length)
    : withTransposes(slopes, nodes);
  const blocks = whole ? nodes * nodes : nodes;
  const load = (engine: Engine): number[] => {
    const record = engine.words(Table.Words);
    record[Table.Nodes] = nodes;
    record[Table.Points] = rule.count;
    record[Table.LineNodes] = line?.length ?? 0;
    record[Table.LinePoints] = rule.line?.length ?? 0;
    record[Table.Interpolation] = engine.floats(interpolation).byteOffset;
    record[Table.Derivative] = engine.floats(derivative).byteOffset;
    record[Table.Weights] = engine.floats(rule.weights).byteOffset;
    record[Table.ProductEnds] = engine.words(ends).byteOffset;
    record[Table.Products] = engine.words(records).byteOffset;
    record[Table.Blocks] = blocks;
    return [record.byteOffset, loadProof(engine, cell, order)];
  };
  const forProof = 8 * (Proof.MaxDepth + 2) * productTables(cell, order).boxSize;
  const scratchBytes = 4096 + 144 * nodes + Math.max(144 * (2 * rule.count + blocks), forProof);
  return { nodes, points: rule.count, blocks, scratchBytes, load };
});

/** With `whole`, the kernels form the whole element matrix rather than its diagonal blocks. */
export function kernelTable(cell: Cell, order: number, density: number, whole: boolean): KernelTable {
  return tables(cell, order, 2 * density + Number(whole));
}
