import { selectRank } from "../numerics/selection";

/** A tree of axis-aligned boxes, for finding the item that minimises something that grows with distance. */
export class BoxTree {
  private readonly order: Int32Array;
  /** Node n has the children 2n and 2n + 1, a box of six numbers, and the least `floors` of its items. */
  private readonly bounds: Float64Array;
  private readonly least: Float64Array;
  private best = Infinity;

  /** `boxes` has the lowest and the highest corner of each item. An item costs at least its floor + `slope` × distance. */
  constructor(
    private readonly boxes: Float64Array,
    private readonly floors?: Float64Array,
    private readonly slope = 1,
  ) {
    const count = boxes.length / 6;
    this.order = Int32Array.from({ length: count }, (_, i) => i);
    const nodes = 2 ** Math.ceil(Math.log2(count + 1) + 1);
    this.bounds = new Float64Array(6 * nodes);
    this.least = new Float64Array(nodes);
    if (count > 0) this.build(1, 0, count);
  }

  /** The least `cost` of any item, or `limit` if none is lower. It stops early at one that is `enough`. */
  minimum(point: ArrayLike<number>, cost: (item: number) => number, limit = Infinity, enough = -Infinity): number {
    this.best = limit;
    if (this.order.length > 0) this.search(1, 0, this.order.length, point, cost, enough);
    return this.best;
  }

  private search(
    node: number,
    from: number,
    to: number,
    point: ArrayLike<number>,
    cost: (item: number) => number,
    enough: number,
  ): void {
    if (to - from === 1) {
      this.best = Math.min(this.best, cost(this.order[from]));
      return;
    }
    const middle = (from + to) >> 1;
    const left = this.lowerBound(2 * node, point);
    const right = this.lowerBound(2 * node + 1, point);
    if (left <= right && left < this.best) this.search(2 * node, from, middle, point, cost, enough);
    if (right < this.best && this.best > enough) this.search(2 * node + 1, middle, to, point, cost, enough);
    if (left > right && left < this.best && this.best > enough)
      this.search(2 * node, from, middle, point, cost, enough);
  }

  private lowerBound(node: number, point: ArrayLike<number>): number {
    let squared = 0;
    for (let a = 0; a < 3; a++) {
      squared += Math.max(0, this.bounds[6 * node + a] - point[a], point[a] - this.bounds[6 * node + 3 + a]) ** 2;
    }
    return this.least[node] + this.slope * Math.sqrt(squared);
  }

  private build(node: number, from: number, to: number): void {
    const { boxes, bounds, order } = this;
    const at = 6 * node;
    bounds.fill(Infinity, at, at + 3).fill(-Infinity, at + 3, at + 6);
    this.least[node] = Infinity;
    for (let k = from; k < to; k++) {
      this.least[node] = Math.min(this.least[node], this.floors?.[order[k]] ?? 0);
      for (let a = 0; a < 3; a++) {
        bounds[at + a] = Math.min(bounds[at + a], boxes[6 * order[k] + a]);
        bounds[at + 3 + a] = Math.max(bounds[at + 3 + a], boxes[6 * order[k] + 3 + a]);
      }
    }
    if (to - from === 1) return;
    let axis = 0;
    for (let a = 1; a < 3; a++)
      if (bounds[at + 3 + a] - bounds[at + a] > bounds[at + 3 + axis] - bounds[at + axis]) axis = a;
    const middle = (from + to) >> 1;
    selectRank(order, from, to - 1, middle, boxes, 6, axis);
    this.build(2 * node, from, middle);
    this.build(2 * node + 1, middle, to);
  }
}
