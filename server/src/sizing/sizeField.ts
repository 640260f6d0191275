import type { Dimension } from "../fem/cells";
import { BoxTree, pointBoxes, squaredGap } from "../numerics/boxTree";
import type { Triple } from "../numerics/vectors";

/** Asks for edges no longer than `size` at a point. */
export interface SizeSource {
  readonly point: Float64Array;
  readonly size: number;
}

/** Thrown where a size field cannot be met within the limit of elements. */
export class TooManyElements extends Error {}

/** How fast edges may lengthen with distance from a small one. */
export const GRADING: Readonly<Record<Dimension, number>> = { 2: 0.4, 3: 0.6 };

/** Sources that were added together. A batch keeps its tree when more are added. */
class Batch {
  private readonly tree: BoxTree;
  private readonly sizes: Float64Array;
  private readonly least: Float64Array;

  constructor(sources: readonly SizeSource[]) {
    this.tree = new BoxTree(pointBoxes(sources.map(({ point }) => point)));
    this.sizes = Float64Array.from(sources, ({ size }) => size);
    this.least = this.tree.leastByNode(this.sizes);
  }

  /** The least of size + grading × distance, or `limit` if that is smaller, by branch and bound. */
  at(point: Triple, grading: number, limit: number, node = 0): number {
    const { first, size, items, boxes, bounds } = this.tree;
    const at = first[node];
    for (let i = at; i < at + size[node]; i++) {
      limit = Math.min(limit, this.sizes[items[i]] + grading * Math.sqrt(squaredGap(boxes, items[i], point)));
    }
    if (size[node] > 0) return limit;
    const left = this.least[at] + grading * Math.sqrt(squaredGap(bounds, at, point));
    const right = this.least[at + 1] + grading * Math.sqrt(squaredGap(bounds, at + 1, point));
    if (Math.min(left, right) < limit) limit = this.at(point, grading, limit, left <= right ? at : at + 1);
    return Math.max(left, right) < limit ? this.at(point, grading, limit, left <= right ? at + 1 : at) : limit;
  }
}

/** A size that the user asks for everywhere, graded already. */
export type SizeFunction = (point: Triple) => number;

interface Parts {
  readonly grading: number;
  /** No source counts as smaller than this. */
  readonly floor: number;
  /** No size at all is smaller than this. It is raised to stay within the limit of elements. */
  readonly hardFloor?: number;
  /** The smallest size that any source asks for. */
  readonly smallest?: number;
  readonly batches?: readonly Batch[];
  readonly functions?: readonly SizeFunction[];
}

/** The graded length of edges that meets every source and function. It is infinite with none. */
export class SizeField {
  readonly floor: number;
  readonly smallest: number;

  constructor(private readonly parts: Parts) {
    this.floor = Math.max(parts.floor, parts.hardFloor ?? 0);
    this.smallest = parts.smallest ?? Infinity;
  }

  /** Whether it may ask for less than a size anywhere. */
  isFinerThan(size: number): boolean {
    return this.smallest < size || Boolean(this.parts.functions?.length);
  }

  /** The size at a point, or `limit` if that is smaller. */
  at(point: Triple, limit: number): number {
    const { batches = [], functions = [], grading, hardFloor = 0 } = this.parts;
    let size = limit;
    for (const batch of batches) size = batch.at(point, grading, size);
    size = Math.max(size, this.floor);
    for (const asked of functions) size = Math.min(size, asked(point));
    return Math.min(limit, Math.max(size, hardFloor));
  }

  with(sources: readonly SizeSource[]): SizeField {
    if (sources.length === 0) return this;
    const smallest = sources.reduce((least, { size }) => Math.min(least, size), this.smallest);
    return new SizeField({ ...this.parts, smallest, batches: [...(this.parts.batches ?? []), new Batch(sources)] });
  }

  /** With the user's own sizes, which hold however small they are. */
  withAsked(sources: readonly SizeSource[], functions: readonly SizeFunction[]): SizeField {
    const floor = sources.reduce((least, { size }) => Math.min(least, size), this.parts.floor);
    return new SizeField({ ...this.parts, floor, functions }).with(sources);
  }

  withFloor(hardFloor: number): SizeField {
    return new SizeField({ ...this.parts, hardFloor });
  }
}
