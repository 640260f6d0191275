import { type BoxTree, squaredGap } from "../../numerics/boxTree";

/** Limits are eight numbers: lower bounds of a value and of the three parts of a slope, then their upper bounds. */
export const LIMITS = 8;
export const UPPER = 4;

export function clearLimits(limits: Float64Array, at = 0): void {
  for (let k = 0; k < UPPER; k++) {
    limits[at + k] = Infinity;
    limits[at + UPPER + k] = -Infinity;
  }
}

/** Makes the bounds of quantity k hold an interval. */
export function widenLimits(limits: Float64Array, k: number, low: number, high: number): void {
  if (low < limits[k]) limits[k] = low;
  if (high > limits[UPPER + k]) limits[UPPER + k] = high;
}

export function mergeLimits(limits: Float64Array, at: number, other: Float64Array, otherAt: number): void {
  for (let k = 0; k < UPPER; k++) {
    limits[at + k] = Math.min(limits[at + k], other[otherAt + k]);
    limits[at + UPPER + k] = Math.max(limits[at + UPPER + k], other[otherAt + UPPER + k]);
  }
}

/** How far a slope within the limits can be from a given one. */
export function farthestSlope(limits: Float64Array, slope: Float64Array): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    sum += Math.max(slope[axis] - limits[1 + axis], limits[UPPER + 1 + axis] - slope[axis]) ** 2;
  }
  return Math.sqrt(sum);
}

/** Limits for each node of a tree, each worked out when it is first asked for. */
export class LimitsMemo {
  private readonly limits: Float64Array;
  private readonly known: Uint8Array;

  /** `compute` widens cleared limits, at `at` in `into`, to hold a node. */
  constructor(
    count: number,
    private readonly compute: (node: number, into: Float64Array, at: number) => void,
  ) {
    this.limits = new Float64Array(LIMITS * count);
    this.known = new Uint8Array(count);
  }

  mergeInto(out: Float64Array, at: number, node: number): void {
    if (!this.known[node]) {
      clearLimits(this.limits, LIMITS * node);
      this.compute(node, this.limits, LIMITS * node);
      this.known[node] = 1;
    }
    mergeLimits(out, at, this.limits, LIMITS * node);
  }
}

/** What `TreeLimits` asks about a tree's items. Both methods widen limits. */
export interface ItemLimits {
  whole(item: number, out: Float64Array, at: number): void;
  /** For the part of the item that lies in the ball. */
  part(item: number, out: Float64Array): void;
}

/** Limits over the items of a tree that lie within a ball. */
export class TreeLimits {
  private memo?: LimitsMemo;

  constructor(
    private readonly tree: BoxTree,
    private readonly source: ItemLimits,
  ) {}

  /** Widens `out`. Branches smaller than `grain` count whole. */
  enclose(ball: Float64Array, grain: number, out: Float64Array, node = 0): void {
    const { tree } = this;
    const { bounds, items, first, size } = tree;
    if (!(squaredGap(bounds, node, ball) <= ball[3] * ball[3])) return;
    let across = 0;
    for (let axis = 0; axis < 3; axis++) across += (bounds[6 * node + axis + 3] - bounds[6 * node + axis]) ** 2;
    if (across < grain * grain) return (this.memo ??= this.makeMemo()).mergeInto(out, 0, node);
    const at = first[node];
    for (let i = at; i < at + size[node]; i++) if (tree.holds(items[i], ball)) this.source.part(items[i], out);
    if (size[node] > 0) return;
    this.enclose(ball, grain, out, at);
    this.enclose(ball, grain, out, at + 1);
  }

  private makeMemo(): LimitsMemo {
    const { first, size, items } = this.tree;
    const memo: LimitsMemo = new LimitsMemo(first.length, (node, into, at) => {
      const from = first[node];
      for (let i = from; i < from + size[node]; i++) this.source.whole(items[i], into, at);
      for (let child = from; size[node] === 0 && child < from + 2; child++) memo.mergeInto(into, at, child);
    });
    return memo;
  }
}
