import type { Box } from "./box";

export const LEAF_SIZE = 4;
/** The least and then the greatest of some items' doubled centres, along each axis. */
const spread = new Float64Array(6);

/** Empty boxes for a `BoxTree`. Each is its lowest corner, then its highest. */
export function emptyBoxes(count: number): Float64Array {
  const boxes = new Float64Array(6 * count);
  for (let at = 0; at < boxes.length; at += 6) {
    boxes[at] = boxes[at + 1] = boxes[at + 2] = Infinity;
    boxes[at + 3] = boxes[at + 4] = boxes[at + 5] = -Infinity;
  }
  return boxes;
}

export function stretchBox(boxes: Float64Array, box: number, axis: number, coordinate: number): void {
  const at = 6 * box + axis;
  if (coordinate < boxes[at]) boxes[at] = coordinate;
  if (coordinate > boxes[at + 3]) boxes[at + 3] = coordinate;
}

/** Stretches a box over some points, `dimension` coordinates each. */
export function stretchBoxOver(boxes: Float64Array, box: number, points: Float64Array, dimension: number): void {
  for (let at = 0; at < points.length; at += dimension)
    for (let axis = 0; axis < 3; axis++) stretchBox(boxes, box, axis, axis < dimension ? points[at + axis] : 0);
}

/** The squared distance from a point to a box. */
export function squaredGap(boxes: Float64Array, box: number, point: ArrayLike<number>): number {
  let sum = 0;
  for (let axis = 0, at = 6 * box; axis < 3; axis++, at++) {
    const below = boxes[at] - point[axis];
    const above = point[axis] - boxes[at + 3];
    if (below > 0) sum += below * below;
    else if (above > 0) sum += above * above;
  }
  return sum;
}

/** As `squaredGap`, for a finite box. It takes max(a, 0) as (a + |a|) / 2, so that there is no branch to mispredict. */
function gapAt(boxes: Float64Array, at: number, x: number, y: number, z: number): number {
  const a = boxes[at] - x;
  const b = boxes[at + 1] - y;
  const c = boxes[at + 2] - z;
  const d = x - boxes[at + 3];
  const e = y - boxes[at + 4];
  const f = z - boxes[at + 5];
  const dx = a + Math.abs(a) + (d + Math.abs(d));
  const dy = b + Math.abs(b) + (e + Math.abs(e));
  const dz = c + Math.abs(c) + (f + Math.abs(f));
  return 0.25 * (dx * dx + dy * dy + dz * dz);
}

/** A hierarchy of bounding boxes. A ball is its centre and then its radius, in one array. */
export class BoxTree {
  readonly items: Int32Array;
  readonly bounds: Float64Array;
  /** A leaf holds `size` items from `first`. A node of size 0 has the children `first` and `first + 1`. */
  readonly first: number[] = [0];
  readonly size: number[] = [0];
  private readonly waiting: Int32Array;
  private readonly waitingGaps: Float64Array;
  readonly depth: number;

  constructor(readonly boxes: Float64Array) {
    const count = boxes.length / 6;
    this.items = new Int32Array(count);
    for (let item = 0; item < count; item++) this.items[item] = item;
    const depth = (this.depth = this.build(0, 0, count));
    this.bounds = emptyBoxes(this.first.length);
    for (let node = count > 0 ? this.first.length - 1 : -1; node >= 0; node--) this.bound(node);
    this.waiting = new Int32Array(depth + 1);
    this.waitingGaps = new Float64Array(depth + 1);
  }

  /** Fills `spread`. */
  private measure(from: number, to: number): void {
    const { items, boxes } = this;
    spread[0] = spread[1] = spread[2] = Infinity;
    spread[3] = spread[4] = spread[5] = -Infinity;
    for (let i = from; i < to; i++) {
      for (let axis = 0, at = 6 * items[i]; axis < 3; axis++, at++) {
        const centre = boxes[at] + boxes[at + 3];
        if (centre < spread[axis]) spread[axis] = centre;
        if (centre > spread[3 + axis]) spread[3 + axis] = centre;
      }
    }
  }

  /** Sets a node's bounds, from its items or from its children, which have theirs already. */
  private bound(node: number): void {
    const { bounds } = this;
    const isLeaf = this.size[node] > 0;
    const boxes = isLeaf ? this.boxes : bounds;
    for (let i = this.first[node], end = i + (isLeaf ? this.size[node] : 2); i < end; i++) {
      for (let to = 6 * node, from = 6 * (isLeaf ? this.items[i] : i); to < 6 * node + 3; to++, from++) {
        if (boxes[from] < bounds[to]) bounds[to] = boxes[from];
        if (boxes[from + 3] > bounds[to + 3]) bounds[to + 3] = boxes[from + 3];
      }
    }
  }

  /** Moves the items whose doubled centres are below `middle` to the front, and returns where the others begin. */
  private partition(from: number, to: number, axis: number, middle: number): number {
    const { items, boxes } = this;
    let split = from;
    for (let i = from; i < to; i++) {
      const item = items[i];
      if (boxes[6 * item + axis] + boxes[6 * item + axis + 3] >= middle) continue;
      items[i] = items[split];
      items[split++] = item;
    }
    return split;
  }

  /**
   * Splits at the middle of the longest side of the items' centres, and returns the depth. The loops stand apart,
   * since V8 would compile the first long one before it knows the rest, and then leave that code at every call.
   */
  private build(node: number, from: number, to: number): number {
    if (to - from <= LEAF_SIZE) {
      this.first[node] = from;
      this.size[node] = to - from;
      return 1;
    }
    this.measure(from, to);
    let widest = 0;
    let width = -1;
    let middle = 0;
    for (let axis = 0; axis < 3; axis++) {
      if (!(spread[3 + axis] - spread[axis] > width)) continue;
      widest = axis;
      width = spread[3 + axis] - spread[axis];
      middle = (spread[axis] + spread[3 + axis]) / 2;
    }
    let split = this.partition(from, to, widest, middle);
    if (split === from) split = (from + to) >> 1;
    const child = (this.first[node] = this.first.length);
    this.first.push(0, 0);
    this.size.push(0, 0);
    return 1 + Math.max(this.build(child, from, split), this.build(child + 1, split, to));
  }

  /**
   * Offers `search` every item that may be nearer to its point than its `best` squared distance, which it
   * lowers as it goes. The boxes must be finite.
   */
  nearest(search: { readonly point: Float64Array; readonly best: number; offer(item: number): void }): void {
    const { first, size, items, bounds, waiting, waitingGaps } = this;
    const x = search.point[0];
    const y = search.point[1];
    const z = search.point[2];
    waiting[0] = waitingGaps[0] = 0;
    for (let top = items.length > 0 ? 0 : -1; top >= 0;) {
      const node = waiting[top];
      if (waitingGaps[top--] >= search.best) continue;
      const at = first[node];
      if (size[node] > 0) {
        for (let i = at; i < at + size[node]; i++) {
          if (gapAt(this.boxes, 6 * items[i], x, y, z) < search.best) search.offer(items[i]);
        }
        continue;
      }
      const left = gapAt(bounds, 6 * at, x, y, z);
      const right = gapAt(bounds, 6 * at + 6, x, y, z);
      waiting[++top] = left < right ? at + 1 : at;
      waitingGaps[top] = left < right ? right : left;
      waiting[++top] = left < right ? at : at + 1;
      waitingGaps[top] = left < right ? left : right;
    }
  }

  /** Whether an item's box meets a ball. */
  holds(item: number, ball: Float64Array): boolean {
    return squaredGap(this.boxes, item, ball) <= ball[3] * ball[3];
  }

  /** Whether an item whose box meets the ball passes a test. Stops at the first that does. */
  some(ball: Float64Array, test: (item: number) => boolean, node = 0): boolean {
    if (!(squaredGap(this.bounds, node, ball) <= ball[3] * ball[3])) return false;
    const at = this.first[node];
    if (this.size[node] === 0) return this.some(ball, test, at) || this.some(ball, test, at + 1);
    for (let i = at; i < at + this.size[node]; i++) {
      if (this.holds(this.items[i], ball) && test(this.items[i])) return true;
    }
    return false;
  }

  /** Visits the items whose boxes meet a ball. `visit` may ask the tree again. */
  within(x: number, y: number, z: number, radius: number, visit: (item: number) => unknown): void {
    this.some(Float64Array.of(x, y, z, radius), (item) => (visit(item), false));
  }

  /** Visits the items whose boxes a ray may meet. The direction may be 0 only along an axis that has no extent. */
  along(start: Float64Array, direction: ArrayLike<number>, visit: (item: number) => void, node = 0): void {
    let enter = 0;
    let leave = Infinity;
    for (let axis = 0; axis < 3; axis++) {
      if (direction[axis] === 0) continue;
      const low = (this.bounds[6 * node + axis] - start[axis]) / direction[axis];
      const high = (this.bounds[6 * node + axis + 3] - start[axis]) / direction[axis];
      enter = Math.max(enter, Math.min(low, high));
      leave = Math.min(leave, Math.max(low, high));
    }
    if (enter > leave * (1 + 1e-12)) return;
    const at = this.first[node];
    for (let i = at; i < at + this.size[node]; i++) visit(this.items[i]);
    if (this.size[node] > 0) return;
    this.along(start, direction, visit, at);
    this.along(start, direction, visit, at + 1);
  }

  /** Visits the items whose boxes meet box number `box` of a list. */
  overlapping(boxes: Float64Array, box: number, visit: (item: number) => void): void {
    const { first, size, items, bounds } = this;
    const waiting = items.length > 0 ? [0] : [];
    while (waiting.length > 0) {
      const node = waiting.pop()!;
      if (!boxesMeet(bounds, node, boxes, box)) continue;
      const at = first[node];
      if (size[node] === 0) waiting.push(at + 1, at);
      for (let i = at; i < at + size[node]; i++) if (boxesMeet(this.boxes, items[i], boxes, box)) visit(items[i]);
    }
  }

  /** For each node, the least of its items' values. */
  leastByNode(values: ArrayLike<number>): Float64Array {
    const { first, size, items } = this;
    const least = new Float64Array(first.length).fill(Infinity);
    for (let node = items.length > 0 ? first.length - 1 : -1; node >= 0; node--) {
      const at = first[node];
      if (size[node] === 0) least[node] = Math.min(least[at], least[at + 1]);
      for (let i = at; i < at + size[node]; i++) least[node] = Math.min(least[node], values[items[i]]);
    }
    return least;
  }
}

export function boxesMeet(first: Float64Array, a: number, second: Float64Array, b: number): boolean {
  const i = 6 * a;
  const j = 6 * b;
  return (
    first[i] <= second[j + 3] &&
    second[j] <= first[i + 3] &&
    first[i + 1] <= second[j + 4] &&
    second[j + 1] <= first[i + 4] &&
    first[i + 2] <= second[j + 5] &&
    second[j + 2] <= first[i + 5]
  );
}

export function flatBoxes(boxes: readonly Box[]): Float64Array {
  return Float64Array.from(boxes.flatMap(({ min, max }) => [...min, ...max]));
}

/** A box of no extent at each point. */
export function pointBoxes(points: readonly ArrayLike<number>[]): Float64Array {
  const boxes = new Float64Array(6 * points.length);
  points.forEach((point, i) => {
    for (let k = 0; k < 6; k++) boxes[6 * i + k] = point[k % 3];
  });
  return boxes;
}

/** The same for the first points of a flat list. */
export function packedPointBoxes(points: Float64Array, count: number): Float64Array {
  const boxes = new Float64Array(6 * count);
  for (let i = 0; i < count; i++)
    for (let a = 0; a < 3; a++) boxes[6 * i + a] = boxes[6 * i + 3 + a] = points[3 * i + a];
  return boxes;
}

export function setBall(ball: Float64Array, x: number, y: number, z: number, radius: number): Float64Array {
  ball[0] = x;
  ball[1] = y;
  ball[2] = z;
  ball[3] = radius;
  return ball;
}
