import type { Sparse } from "../../../numerics/sparse";
import type { Corners } from "./corners";

/** A floor on the length of a cut edge, against the leaf's side, that keeps the matrix regular. */
const SHORTEST = 1e-3;

/** The edges of each zone, by axis. A zone is a leaf's part on one side of the surface, where its edges end. */
export class Edges {
  count = 0;
  zoneCount = 0;
  /** Each edge's two corners, −1 for a crossing. */
  readonly ends: Int32Array;
  readonly axes: Uint8Array;
  readonly lengths: Float64Array;
  /** Zone z has the edges from `zones[z]` up to `zones[z + 1]`, in a leaf of side `sizes[z]`. */
  readonly zones: Int32Array;
  readonly sizes: Float64Array;

  constructor(private readonly corners: Corners) {
    const { leaves, cutLeaves, tree } = corners;
    const zones = leaves.length + cutLeaves.length;
    const room = zones * tree.cell.edges.length;
    [this.ends, this.axes, this.lengths] = [new Int32Array(2 * room), new Uint8Array(room), new Float64Array(room)];
    [this.zones, this.sizes] = [new Int32Array(zones + 1), new Float64Array(zones)];
    const sideOf = (leaf: number): number => corners.inside[corners.ofLeaf[leaf << tree.dimension]];
    for (const leaf of leaves) this.addZone(leaf, sideOf(leaf));
    for (const leaf of cutLeaves) this.addZone(leaf, 1 - sideOf(leaf));
  }

  private addZone(leaf: number, side: number): void {
    const { tree, ofLeaf, inside, crossings } = this.corners;
    const each = 1 << tree.dimension;
    for (let axis = 0; axis < tree.dimension; axis++) {
      for (let c = 0; c < each; c++) {
        const from = ofLeaf[each * leaf + c];
        const to = ofLeaf[each * leaf + (c | (1 << axis))];
        if (from === to || (inside[from] !== side && inside[to] !== side)) continue;
        const crossing = crossings[3 * from + axis];
        const share = inside[from] === inside[to] ? 1 : inside[from] === side ? crossing : 1 - crossing;
        const edge = this.count++;
        this.lengths[edge] = tree.sizes[leaf] * Math.max(SHORTEST, share);
        this.axes[edge] = axis;
        this.ends[2 * edge] = inside[from] === side ? from : -1;
        this.ends[2 * edge + 1] = inside[to] === side ? to : -1;
      }
    }
    this.sizes[this.zoneCount++] = tree.sizes[leaf];
    this.zones[this.zoneCount] = this.count;
  }

  /** From the unknowns, which `spread` carries to the corners, to the slope along each edge. */
  slopes(spread: Sparse): Sparse {
    const { ends, lengths, count } = this;
    let size = 0;
    for (let end = 0; end < 2 * count; end++) {
      if (ends[end] >= 0) size += spread.start[ends[end] + 1] - spread.start[ends[end]];
    }
    const [start, columns, values] = [new Int32Array(count + 1), new Int32Array(size), new Float64Array(size)];
    for (let end = 0, at = 0; end < 2 * count; end++) {
      const corner = ends[end];
      for (let k = spread.start[Math.max(0, corner)]; corner >= 0 && k < spread.start[corner + 1]; k++) {
        columns[at] = spread.columns[k];
        values[at++] = ((end & 1 ? 1 : -1) * spread.values[k]) / lengths[end >> 1];
      }
      start[(end >> 1) + 1] = at;
    }
    return { width: spread.width, start, columns, values };
  }

  /** The length of the gradient in a zone, from the mean square of the slopes along each axis. */
  steepness(slopes: Float64Array, zone: number): number {
    const { zones, axes } = this;
    let total = 0;
    for (let edge = zones[zone]; edge < zones[zone + 1];) {
      const first = edge;
      let sum = 0;
      for (; edge < zones[zone + 1] && axes[edge] === axes[first]; edge++) sum += slopes[edge] * slopes[edge];
      total += sum / (edge - first);
    }
    return Math.sqrt(total);
  }
}
