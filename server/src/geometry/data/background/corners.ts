import type { Sparse } from "../../../numerics/sparse";
import { TripleTable } from "../../../numerics/tripleTable";
import type { LevelSet } from "../../shape";
import { PROGRESS_MASK } from "../context";
import { holds } from "./refine";
import type { Tree } from "./tree";

/** Places a crossing to 2⁻³⁰ of a cell. */
const BISECTIONS = 30;

/** The corners of a tree's leaves, the side of a shape on which each lies, and where that changes along the edges. */
export class Corners {
  readonly table = new TripleTable();
  readonly leaves: Int32Array;
  /** Corner c of a leaf is at [leaf · 2^dimension + c]; bit a of c tells the side along axis a. */
  readonly ofLeaf: Int32Array;
  readonly inside: Uint8Array;
  /** At [3·corner + axis]: the share of the edge from there along the axis at which the sign changes, or 0. */
  readonly crossings: Float64Array;
  readonly cutLeaves: number[] = [];

  constructor(
    readonly tree: Tree,
    shape: LevelSet,
    tick: () => void,
  ) {
    const { table } = this;
    const each = 1 << tree.dimension;
    this.leaves = tree.leaves();
    const ofLeaf = (this.ofLeaf = new Int32Array(each * tree.sizes.length));
    for (const leaf of this.leaves) {
      for (let c = 0; c < each; c++) {
        ofLeaf[each * leaf + c] = table.add(tree.corner(leaf, c, 0), tree.corner(leaf, c, 1), tree.corner(leaf, c, 2));
      }
    }
    const { keys } = table;
    const inside = (this.inside = new Uint8Array(table.count));
    for (let n = 0; n < table.count; n++) {
      if ((n & PROGRESS_MASK) === 0) tick();
      inside[n] = Number(holds(shape, tree, keys[3 * n], keys[3 * n + 1], keys[3 * n + 2]));
    }
    this.crossings = new Float64Array(3 * table.count);
    for (const leaf of this.leaves) {
      let cut = false;
      for (let axis = 0; axis < tree.dimension; axis++) {
        for (let c = 0; c < each; c++) {
          const from = ofLeaf[each * leaf + c];
          if (inside[from] === inside[ofLeaf[each * leaf + (c | (1 << axis))]]) continue;
          cut = true;
          this.crossings[3 * from + axis] ||= this.bisect(shape, from, axis, tree.sizes[leaf]);
        }
      }
      if (cut && (this.cutLeaves.push(leaf) & (PROGRESS_MASK >> 4)) === 0) tick();
    }
  }

  private bisect(shape: LevelSet, from: number, axis: number, length: number): number {
    const { keys } = this.table;
    let share = 0.5;
    for (let n = 1, step = 0.25; n < BISECTIONS; n++, step /= 2) {
      const i = keys[3 * from] + (axis === 0 ? share * length : 0);
      const j = keys[3 * from + 1] + (axis === 1 ? share * length : 0);
      const k = keys[3 * from + 2] + (axis === 2 ? share * length : 0);
      share += Number(holds(shape, this.tree, i, j, k)) === this.inside[from] ? step : -step;
    }
    return share;
  }

  /**
   * From the free corners to all. One that hangs in the middle of a larger leaf's edge or face is the mean of that
   * edge's or face's corners, which are free because the tree is balanced.
   */
  constraints(): { free: Int32Array; spread: Sparse } {
    const { tree, table, ofLeaf } = this;
    const each = 1 << tree.dimension;
    // An edge or face spans the axes in `span` from the corner `low` of a leaf.
    const [lows, spans] = [new Int32Array(table.count), new Uint8Array(table.count)];
    for (const leaf of this.leaves) {
      const half = tree.sizes[leaf] >> 1;
      for (let span = 1; span < each - 1 && half > 0; span++) {
        for (let low = 0; low < each; low++) {
          if (low & span) continue;
          const i = tree.corner(leaf, low, 0) + (span & 1) * half;
          const j = tree.corner(leaf, low, 1) + ((span >> 1) & 1) * half;
          const corner = table.find(i, j, tree.corner(leaf, low, 2) + (span >> 2) * half);
          if (corner < 0) continue;
          lows[corner] = each * leaf + low;
          spans[corner] = span;
        }
      }
    }
    const [unknowns, free, start] = [lows.slice(), lows.slice(), new Int32Array(table.count + 1)];
    let width = 0;
    for (let corner = 0; corner < table.count; corner++) {
      const span = spans[corner];
      if (span === 0) free[(unknowns[corner] = width++)] = corner;
      start[corner + 1] = start[corner] + (1 << ((span & 1) + ((span >> 1) & 1) + (span >> 2)));
    }
    const [columns, values] = [new Int32Array(start[table.count]), new Float64Array(start[table.count])];
    for (let corner = 0, at = 0; corner < table.count; corner++) {
      for (let c = 0; c <= spans[corner]; c++) {
        if (c & ~spans[corner]) continue;
        columns[at] = unknowns[spans[corner] === 0 ? corner : ofLeaf[lows[corner] + c]];
        values[at++] = 1 / (start[corner + 1] - start[corner]);
      }
    }
    return { free: free.subarray(0, width), spread: { width, start, columns, values } };
  }
}
