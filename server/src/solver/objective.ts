import { resample } from "../mesh/builder";
import { cellOf } from "../mesh/mesh";
import { VALIDITY_FLOOR } from "../mesh/quality";
import type { ActiveSet } from "./activeSet";
import { asFloats, type Engine } from "../kernels/engine";
import { Operation } from "../kernels/layout";
import { Batch, Problem, Rows } from "../kernels/tmopLayout";
import type { Metric } from "./metrics";
import { type KernelTable, kernelTable } from "./tables";
import { type Goal, targetSizes } from "./targets";

/** Nodes or rows in one chunk of work. */
export const NODE_GRAIN = 512;
/** Quadrature points in one chunk of work. */
const POINT_GRAIN = 600;
/** A problem with so many entries of Jacobians repays the start of more threads. */
const WORK_FOR_HELPERS = 250_000;

/** Four elements, the last repeated where a table has no more. */
interface BatchPlan {
  readonly table: KernelTable;
  readonly elements: Int32Array;
  /** The numbers of their nodes, node by node. */
  nodes?: Uint32Array;
}

export function rowsRecord(engine: Engine, start: number, slots: number, weights: number): number {
  const record = engine.words(Rows.Words);
  record[Rows.Start] = start;
  record[Rows.Slots] = slots;
  record[Rows.Weights] = weights;
  return record.byteOffset;
}

/**
 * F_μ = Σ ∫ μ(T) over the active elements, with its gradient and Hessian, on the kernels. Lengths and energies
 * are in the units of `targetSizes`. Vectors have four floats for each node, and blocks twelve.
 */
export class Objective {
  readonly unit: number;
  /** By the mesh's element numbers: the least quality against the target that the last evaluation saw. */
  readonly quality: Float32Array;
  /** After `linearise`: the gradient. */
  readonly gradient: Float32Array;
  /** Where `applyHessian` takes its displacement, and the rows that sum what it leaves in `vectorSlots`. */
  readonly input: Float32Array;
  readonly nodeRows: number;
  readonly vectorSlots: number;
  /** Unless `whole`, `linearise` leaves the Hessian's diagonal blocks at its start. */
  readonly blockSlots: number;
  readonly batches: BatchPlan[] = [];
  readonly records: Uint32Array;
  private readonly followerRows: number;
  private readonly problem: Uint32Array;
  private readonly results: Float32Array;
  private readonly positions: Float64Array;
  private readonly origin: Float64Array;
  private readonly grain: number;

  /** With `whole`, all elements are linear, and their whole matrices are formed instead of a Hessian to apply. */
  constructor(
    readonly engine: Engine,
    readonly active: ActiveSet,
    goal: Goal,
    metric: Metric,
    densities: Uint8Array,
    readonly whole: boolean,
  ) {
    const { mesh } = active.space;
    const d = mesh.dimension;
    const { terms, constant } = metric;
    this.unit = targetSizes(goal).unit;
    this.quality = new Float32Array(mesh.cells.length).fill(1);
    this.origin = mesh.nodes.slice(0, d);
    this.positions = engine.doubles(d * active.nodes.length);
    this.planBatches(densities);
    const { batches } = this;
    const total = (size: (table: KernelTable) => number): number =>
      batches.reduce((n, { table }) => n + 4 * size(table), 0);
    const points = total((table) => table.points);
    if (points * d * d > WORK_FOR_HELPERS) engine.wantHelpers();
    this.grain = (POINT_GRAIN * batches.length) / points;
    this.vectorSlots = engine.reserve(16 * (active.moving + total((table) => table.nodes)));
    this.blockSlots = engine.reserve(48 * (active.moving + total((table) => table.blocks)));
    this.gradient = engine.floats(4 * active.movable);
    this.input = engine.floats(4 * active.nodes.length);
    engine.reserveScratch(batches.reduce((bytes, { table }) => Math.max(bytes, table.scratchBytes), 0));

    const records = (this.records = this.writeBatches(goal));
    this.results = asFloats(records);
    this.nodeRows = this.writeNodeRows();
    const { start, masters, weights } = active.followers;
    const rowStart = engine.words(active.moving + 1);
    rowStart.set(start, active.movable);
    this.followerRows = rowsRecord(
      engine,
      rowStart.byteOffset,
      engine.words(masters).byteOffset,
      engine.floats(weights).byteOffset,
    );

    const problem = (this.problem = engine.words(Problem.Words));
    problem[Problem.Dimension] = d;
    problem[Problem.Batches] = records.byteOffset;
    problem[Problem.Positions] = this.positions.byteOffset;
    problem[Problem.VectorSlots] = this.vectorSlots;
    problem[Problem.BlockSlots] = this.blockSlots;
    problem[Problem.Terms] = engine.floats(terms.flat()).byteOffset;
    problem[Problem.TermCount] = terms.length;
    problem[Problem.UsesAdjugate] = Number(terms.some(([, , beta]) => beta !== 0));
    asFloats(problem)[Problem.Floor] = VALIDITY_FLOOR;
    asFloats(problem)[Problem.Constant] = constant;
    if (goal.target === "initial") this.captureTargets(goal);
  }

  /** The energy with the active nodes at `x`. It means nothing where a quality is not positive. */
  measure(x: Float64Array): number {
    return this.evaluate(Operation.Measure, x);
  }

  /** As `measure`. With `twist` 1 and `shift` 0 the Hessian is exact; see `Problem`. */
  linearise(x: Float64Array, twist: number, shift: number): number {
    const { engine, active, nodeRows, blockSlots } = this;
    asFloats(this.problem)[Problem.Twist] = twist;
    asFloats(this.problem)[Problem.Shift] = shift;
    const energy = this.evaluate(Operation.Linearise, x);
    this.sumFollowers();
    this.sumMovable(this.gradient);
    if (!this.whole) {
      const followers = active.moving - active.movable;
      engine.run(Operation.SumBlocks, followers, NODE_GRAIN, [nodeRows, active.movable, blockSlots, blockSlots]);
      engine.run(Operation.SumBlocks, active.movable, NODE_GRAIN, [nodeRows, 0, blockSlots, blockSlots]);
    }
    return energy;
  }

  /** After an evaluation: the elements that the kernels cannot prove valid there, with `VALIDITY_FLOOR` to spare. */
  unproved(): number[] {
    const { batches, records } = this;
    this.engine.run(Operation.Prove, batches.length, this.grain / 2, [this.problem.byteOffset]);
    const left: number[] = [];
    for (let b = 0; b < batches.length; b++) {
      const proved = records[b * Batch.Words + Batch.Proved];
      if (proved !== 15) left.push(...batches[b].elements.filter((_, lane) => ((proved >> lane) & 1) === 0));
    }
    return left;
  }

  /** Applies the Hessian to `input`, all but the last sum, which `sumMovable` or a fused kernel does. */
  applyHessian(): void {
    const { engine, active } = this;
    const input = this.input.byteOffset;
    engine.run(Operation.SumVectors, active.moving - active.movable, NODE_GRAIN, [
      this.followerRows,
      active.movable,
      input,
      input,
    ]);
    engine.run(Operation.ApplyHessian, this.batches.length, this.grain, [this.problem.byteOffset, input]);
    this.sumFollowers();
  }

  sumMovable(out: Float32Array): void {
    const sources = [this.nodeRows, 0, this.vectorSlots, out.byteOffset];
    this.engine.run(Operation.SumVectors, this.active.movable, NODE_GRAIN, sources);
  }

  private sumFollowers(): void {
    const { movable, moving } = this.active;
    const slots = this.vectorSlots;
    this.engine.run(Operation.SumVectors, moving - movable, NODE_GRAIN, [this.nodeRows, movable, slots, slots]);
  }

  private evaluate(operation: Operation, x: Float64Array): number {
    const { positions, origin, batches, results, quality } = this;
    const [d, scale] = [origin.length, 1 / this.unit];
    for (let a = 0; a < d; a++) for (let i = a; i < positions.length; i += d) positions[i] = (x[i] - origin[a]) * scale;
    this.engine.run(operation, batches.length, this.grain / 2, [this.problem.byteOffset]);
    let energy = 0;
    for (let b = 0; b < batches.length; b++) {
      const { elements } = batches[b];
      for (let lane = 0; lane < elements.length; lane++) {
        const own = results[b * Batch.Words + Batch.Energy + lane];
        quality[elements[lane]] = Number.isFinite(own) ? results[b * Batch.Words + Batch.Quality + lane] : -1;
        energy += own;
      }
    }
    return energy;
  }

  private planBatches(densities: Uint8Array): void {
    const { mesh } = this.active.space;
    const byTable = new Map<KernelTable, number[]>();
    for (const e of this.active.elements) {
      const table = kernelTable(cellOf(mesh, e), mesh.orders[e], densities[e], this.whole);
      if (!byTable.has(table)) byTable.set(table, []);
      byTable.get(table)!.push(e);
    }
    for (const [table, list] of byTable) {
      const elements = new Int32Array(list);
      for (let i = 0; i < elements.length; i += 4) this.batches.push({ table, elements: elements.subarray(i, i + 4) });
    }
    // In the order of the mesh, so that costly batches are spread out and neighbours share a thread.
    this.batches.sort((a, b) => a.elements[0] - b.elements[0]);
  }

  private writeBatches(goal: Goal): Uint32Array {
    const { engine, active, batches } = this;
    const { mesh, numbering } = active.space;
    const { sizes, weights } = targetSizes(goal);
    const records = engine.words(Batch.Words * batches.length);
    const reals = asFloats(records);
    const loaded = new Map<KernelTable, number[]>();
    const hessianBytes = 16 * (mesh.dimension === 2 ? 12 : 54);
    let [vectorSlot, blockSlot] = [active.moving, active.moving];
    batches.forEach((batch, b) => {
      const { table, elements } = batch;
      const at = b * Batch.Words;
      const nodes = (batch.nodes = engine.words(4 * table.nodes));
      for (let lane = 0; lane < 4; lane++) {
        const e = elements[Math.min(lane, elements.length - 1)];
        reals[at + Batch.InverseSize + lane] = this.unit / sizes[e];
        reals[at + Batch.Weight + lane] = weights[e];
        for (let i = 0; i < table.nodes; i++)
          nodes[4 * i + lane] = active.numbers[numbering.ids[mesh.nodeStart[e] + i]];
      }
      if (!loaded.has(table)) loaded.set(table, table.load(engine));
      [records[at + Batch.Table], records[at + Batch.Proof]] = loaded.get(table)!;
      records[at + Batch.Nodes] = nodes.byteOffset;
      records[at + Batch.VectorSlot] = vectorSlot;
      records[at + Batch.BlockSlot] = blockSlot;
      if (!this.whole) records[at + Batch.Hessians] = engine.reserve(hessianBytes * table.points);
      if (goal.target === "initial") records[at + Batch.Targets] = engine.reserve(160 * table.points);
      vectorSlot += 4 * table.nodes;
      blockSlot += 4 * table.blocks;
    });
    return records;
  }

  /** For each moving node, the element slots that hold it; for a movable one, also the sums of its followers. */
  private writeNodeRows(): number {
    const { engine, batches } = this;
    const { movable, moving, followers } = this.active;
    const start = engine.words(moving + 2);
    const eachEntry = (visit: (node: number, slot: number, weight: number) => void): void => {
      let slot = moving;
      for (const { nodes, elements } of batches) {
        for (let k = 0; k < nodes!.length; k++, slot++) {
          if (nodes![k] < moving && (k & 3) < elements.length) visit(nodes![k], slot, 1);
        }
      }
      for (let row = 0; row < moving - movable; row++) {
        for (let k = followers.start[row]; k < followers.start[row + 1]; k++) {
          visit(followers.masters[k], movable + row, followers.weights[k]);
        }
      }
    };
    eachEntry((node) => start[node + 2]++);
    for (let node = 0; node < moving; node++) start[node + 2] += start[node + 1];
    const [slots, weights] = [engine.words(start[moving + 1]), engine.floats(start[moving + 1])];
    eachEntry((node, slot, weight) => {
      slots[start[node + 1]] = slot;
      weights[start[node + 1]++] = weight;
    });
    return rowsRecord(engine, start.byteOffset, slots.byteOffset, weights.byteOffset);
  }

  private captureTargets({ initial }: Goal): void {
    const { space, elements, numbers, nodes } = this.active;
    const d = initial.dimension;
    const source = resample(initial, space.mesh.orders).nodes;
    const x = new Float64Array(d * nodes.length);
    for (const e of elements) {
      for (let i = space.mesh.nodeStart[e]; i < space.mesh.nodeStart[e + 1]; i++) {
        for (let a = 0; a < d; a++) x[d * numbers[space.numbering.ids[i]] + a] = source[d * i + a];
      }
    }
    this.evaluate(Operation.CaptureTargets, x);
  }
}
