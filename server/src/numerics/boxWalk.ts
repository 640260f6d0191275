import { BoxTree, LEAF_SIZE, squaredGap } from "./boxTree";

/** Up to this many items, a list of their gaps is quicker than the tree. */
const FEW = 16;

/** Hands out the items near a point, nearer branches first. Unlike a search, it leaves the loop to the caller. */
export class BoxWalk {
  private readonly point = new Float64Array(3);
  /** A stack of nodes, and of items as their complements, each with its squared distance. */
  private readonly waiting: Int32Array;
  private readonly gaps: Float64Array;
  private top = 0;
  private readonly isFew: boolean;

  constructor(private readonly tree: BoxTree) {
    this.isFew = tree.items.length <= FEW;
    this.waiting = new Int32Array(this.isFew ? FEW : tree.depth + LEAF_SIZE + 1);
    this.gaps = new Float64Array(this.waiting.length);
  }

  start(x: number, y: number, z: number): void {
    this.point[0] = x;
    this.point[1] = y;
    this.point[2] = z;
    const { items, boxes } = this.tree;
    this.waiting[0] = this.gaps[0] = 0;
    this.top = this.isFew ? items.length : 1;
    for (let item = 0; this.isFew && item < items.length; item++) this.gaps[item] = squaredGap(boxes, item, this.point);
  }

  /** The next item whose box lies within √`squaredReach`, or −1. The reach may shrink between calls. */
  next(squaredReach: number): number {
    return this.isFew ? this.nearestLeft(squaredReach) : this.descend(squaredReach);
  }

  /** An item that has been handed out has the gap −1. */
  private nearestLeft(squaredReach: number): number {
    const { gaps, top } = this;
    let nearest = -1;
    for (let item = 0; item < top; item++) {
      if (gaps[item] < 0 || gaps[item] > squaredReach) continue;
      if (nearest < 0 || gaps[item] < gaps[nearest]) nearest = item;
    }
    if (nearest >= 0) gaps[nearest] = -1;
    return nearest;
  }

  private descend(squaredReach: number): number {
    const { waiting, gaps, point } = this;
    const { first, size, items, boxes, bounds } = this.tree;
    while (this.top > 0) {
      const base = --this.top;
      const node = waiting[base];
      if (gaps[base] > squaredReach) continue;
      if (node < 0) return ~node;
      const leaf = size[node] > 0;
      for (let i = first[node]; i < first[node] + (leaf ? size[node] : 2); i++) {
        const gap = leaf ? squaredGap(boxes, items[i], point) : squaredGap(bounds, i, point);
        let at = this.top++;
        for (; at > base && gaps[at - 1] <= gap; at--) {
          waiting[at] = waiting[at - 1];
          gaps[at] = gaps[at - 1];
        }
        waiting[at] = leaf ? ~items[i] : i;
        gaps[at] = gap;
      }
    }
    return -1;
  }
}
