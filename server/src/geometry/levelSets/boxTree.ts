import type { Box } from "../../numerics/box";

/** A balanced hierarchy of boxes. Node n has the children n + 1 and `second[n]`; a leaf has ~item there instead. */
export class BoxTree {
  readonly sides: Float64Array;
  readonly second: Int32Array;
  private size = 0;

  constructor(boxes: readonly Box[]) {
    this.second = new Int32Array(2 * boxes.length - 1);
    this.sides = new Float64Array(6 * this.second.length);
    this.grow(boxes, [...boxes.keys()]);
  }

  private grow(boxes: readonly Box[], items: number[]): number {
    const node = this.size++;
    const middle = (item: number, axis: number): number => boxes[item].min[axis] + boxes[item].max[axis];
    let [longest, longestSpread] = [0, 0];
    for (let axis = 0; axis < 3; axis++) {
      let [min, max, first, last] = [Infinity, -Infinity, Infinity, -Infinity];
      for (const item of items) {
        min = Math.min(min, boxes[item].min[axis]);
        max = Math.max(max, boxes[item].max[axis]);
        first = Math.min(first, middle(item, axis));
        last = Math.max(last, middle(item, axis));
      }
      this.sides[6 * node + axis] = min;
      this.sides[6 * node + 3 + axis] = max;
      if (last - first > longestSpread) [longest, longestSpread] = [axis, last - first];
    }
    if (items.length === 1) {
      this.second[node] = ~items[0];
      return node;
    }
    items.sort((a, b) => middle(a, longest) - middle(b, longest));
    this.grow(boxes, items.slice(0, items.length >> 1));
    this.second[node] = this.grow(boxes, items.slice(items.length >> 1));
    return node;
  }
}

/** Hands out the items near a point, nearer branches first. */
export class BoxWalk {
  private readonly point = new Float64Array(3);
  private readonly nodes: Int32Array;
  private readonly squaredGaps: Float64Array;
  private top = 0;

  constructor(private readonly tree: BoxTree) {
    const depth = Math.ceil(Math.log2(tree.second.length)) + 2;
    this.nodes = new Int32Array(depth);
    this.squaredGaps = new Float64Array(depth);
  }

  start(x: number, y: number, z: number): void {
    this.point[0] = x;
    this.point[1] = y;
    this.point[2] = z;
    this.nodes[0] = 0;
    this.squaredGaps[0] = 0;
    this.top = 1;
  }

  /** The next item whose box lies within √`squaredReach`, or −1. The reach may shrink between calls. */
  next(squaredReach: number): number {
    const { nodes, squaredGaps } = this;
    while (this.top > 0) {
      const at = --this.top;
      if (squaredGaps[at] > squaredReach) continue;
      const first = nodes[at] + 1;
      const second = this.tree.second[nodes[at]];
      if (second < 0) return ~second;
      const firstGap = this.squaredGap(first);
      const secondGap = this.squaredGap(second);
      const near = firstGap <= secondGap ? 1 : 0;
      nodes[at + near] = first;
      squaredGaps[at + near] = firstGap;
      nodes[at + 1 - near] = second;
      squaredGaps[at + 1 - near] = secondGap;
      this.top += 2;
    }
    return -1;
  }

  private squaredGap(node: number): number {
    const { point, tree } = this;
    let sum = 0;
    for (let i = 0; i < 3; i++) {
      const below = tree.sides[6 * node + i] - point[i];
      const above = point[i] - tree.sides[6 * node + 3 + i];
      if (below > 0) sum += below * below;
      else if (above > 0) sum += above * above;
    }
    return sum;
  }
}
