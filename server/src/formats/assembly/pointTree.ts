import { selectRank } from "../../numerics/selection";
import { inOrder } from "../layout";

const LEAF = 8;

/** A k-d tree over points, kept as one permutation: each range is split at its middle, along its longest side. */
export class PointTree {
  private readonly order: Int32Array;
  private readonly axes: Uint8Array;

  constructor(
    private readonly points: Float64Array,
    private readonly dimension: number,
  ) {
    this.order = inOrder(points.length / dimension);
    this.axes = new Uint8Array(this.order.length);
    this.build(0, this.order.length);
  }

  /** Calls `visit` for each point in a box. */
  search(
    low: Float64Array,
    high: Float64Array,
    visit: (point: number) => void,
    from = 0,
    to = this.order.length,
  ): void {
    const leaf = to - from <= LEAF;
    const middle = (from + to) >> 1;
    for (let i = leaf ? from : middle; i < (leaf ? to : middle + 1); i++) {
      let a = 0;
      while (a < this.dimension && this.at(i, a) >= low[a] && this.at(i, a) <= high[a]) a++;
      if (a === this.dimension) visit(this.order[i]);
    }
    if (leaf) return;
    const axis = this.axes[middle];
    if (low[axis] <= this.at(middle, axis)) this.search(low, high, visit, from, middle);
    if (high[axis] >= this.at(middle, axis)) this.search(low, high, visit, middle + 1, to);
  }

  private at(i: number, axis: number): number {
    return this.points[this.dimension * this.order[i] + axis];
  }

  private build(from: number, to: number): void {
    if (to - from <= LEAF) return;
    const middle = (from + to) >> 1;
    for (let a = 0, longest = 0; a < this.dimension; a++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = from; i < to; i += 1 + ((to - from) >> 5)) {
        low = Math.min(low, this.at(i, a));
        high = Math.max(high, this.at(i, a));
      }
      if (high - low > longest) [longest, this.axes[middle]] = [high - low, a];
    }
    selectRank(this.order, from, to - 1, middle, this.points, this.dimension, this.axes[middle]);
    this.build(from, middle);
    this.build(middle + 1, to);
  }
}
