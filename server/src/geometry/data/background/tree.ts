import { type Cell, type Dimension, HEX, QUAD } from "../../../fem/cells";
import { MeshBuilder } from "../../../mesh/builder";
import type { Mesh } from "../../../mesh/mesh";
import { type Box, vectorOf } from "../../../numerics/box";
import { TripleTable } from "../../../numerics/tripleTable";
import { DISPLAY_LIMIT } from "../context";

/** The share of its longest side by which a background overhangs. The two differ so that round figures miss its lines. */
const OVERHANG = [0.1, 0.1037];

/**
 * A quadtree or an octree of cubes on a grid of roots. Places are counted in finest cells from the lowest corner.
 * Leaves that touch, if only at a corner, differ by at most one level.
 */
export class Tree {
  readonly cell: Cell;
  readonly box: Box;
  /** The side of a finest cell. */
  readonly step: number;
  /** The size of the whole along each axis. */
  readonly extent: readonly number[];
  readonly rootCount: number;
  /** For each node: its first child or −1, its side, and three coordinates of its lowest corner. */
  readonly children: number[] = [];
  readonly sizes: number[] = [];
  readonly places: number[] = [];
  readonly roots: readonly number[];

  /** `across` roots span the longest side. */
  constructor(
    readonly dimension: Dimension,
    covered: Box,
    across: number,
    readonly levels: number,
  ) {
    this.cell = dimension === 2 ? QUAD : HEX;
    const sides = vectorOf((axis) => covered.max[axis] - covered.min[axis]);
    const [below, above] = OVERHANG.map((share) => share * Math.max(...sides));
    const root = (Math.max(...sides) + below + above) / across;
    const roots = (this.roots = sides.map((side, axis) =>
      axis < dimension ? Math.ceil((side + below + above) / root - 1e-9) : 1,
    ));
    const min = vectorOf((a) =>
      a < dimension ? covered.min[a] - (roots[a] * root - sides[a] + below - above) / 2 : 0,
    );
    this.box = { min, max: vectorOf((axis) => (axis < dimension ? min[axis] + roots[axis] * root : 0)) };
    this.step = root / 2 ** levels;
    this.extent = roots.map((count) => count << levels);
    this.rootCount = roots[0] * roots[1] * roots[2];
    for (let n = 0; n < this.rootCount; n++) {
      const [i, j, k] = [n % roots[0], Math.floor(n / roots[0]) % roots[1], Math.floor(n / (roots[0] * roots[1]))];
      this.addNode(i << levels, j << levels, k << levels, 1 << levels);
    }
  }

  private addNode(i: number, j: number, k: number, size: number): void {
    this.children.push(-1);
    this.sizes.push(size);
    this.places.push(i, j, k);
  }

  coordinate(axis: number, place: number): number {
    return this.box.min[axis] + this.step * place;
  }

  /** A coordinate of a node's corner. Bit a of `corner` tells the side along axis a. */
  corner(node: number, corner: number, axis: number): number {
    return this.places[3 * node + axis] + ((corner >> axis) & 1) * this.sizes[node];
  }

  /** The leaf that holds a finest cell, or −1 outside. */
  leafAt(i: number, j: number, k: number): number {
    const { extent, roots, levels, children } = this;
    if ((i | j | k) < 0 || i >= extent[0] || j >= extent[1] || k >= extent[2]) return -1;
    let node = (i >> levels) + roots[0] * ((j >> levels) + roots[1] * (k >> levels));
    for (let bit = levels - 1; children[node] >= 0; bit--) {
      node = children[node] + ((i >> bit) & 1) + 2 * ((j >> bit) & 1) + 4 * ((k >> bit) & 1);
    }
    return node;
  }

  /** Refines until a cell, and all that touch it, are no larger than `size`. */
  refineAround(i: number, j: number, k: number, size: number): void {
    // Its diagonal neighbours lie in all the parents that matter.
    for (let corner = 0; corner < 1 << this.dimension; corner++) {
      const depth = this.dimension === 3 ? k + (corner & 4 ? size : -size) : 0;
      this.refineAt(i + (corner & 1 ? size : -size), j + (corner & 2 ? size : -size), depth, size);
    }
  }

  private refineAt(x: number, y: number, z: number, size: number): void {
    const { extent, sizes, places } = this;
    const i = Math.max(0, Math.min(extent[0] - 1, x));
    const j = Math.max(0, Math.min(extent[1] - 1, y));
    const k = Math.max(0, Math.min(extent[2] - 1, z));
    for (let node = this.leafAt(i, j, k); sizes[node] > size; node = this.leafAt(i, j, k)) {
      const [low, front, bottom] = [places[3 * node], places[3 * node + 1], places[3 * node + 2]];
      const half = sizes[node] >> 1;
      this.children[node] = sizes.length;
      for (let c = 0; c < 1 << this.dimension; c++) {
        this.addNode(low + (c & 1) * half, front + ((c >> 1) & 1) * half, bottom + (c >> 2) * half, half);
      }
      this.refineAround(low, front, bottom, sizes[node]);
    }
  }

  leaves(): Int32Array {
    const leaves = new Int32Array(this.children.length);
    let count = 0;
    for (let node = 0; node < leaves.length; node++) if (this.children[node] < 0) leaves[count++] = node;
    return leaves.subarray(0, count);
  }

  /** The leaves as a mesh with hanging nodes. If they are too many, the finest levels are left out. */
  display(): Mesh {
    const { children, sizes, dimension, cell } = this;
    const isShown = (node: number, least: number): boolean =>
      sizes[node] === least || (sizes[node] > least && children[node] < 0);
    let least = 1;
    while (sizes.filter((_, node) => isShown(node, least)).length > DISPLAY_LIMIT) least *= 2;
    const [builder, table] = [new MeshBuilder(dimension), new TripleTable()];
    const points: number[] = [];
    for (let node = 0; node < sizes.length; node++) {
      if (!isShown(node, least)) continue;
      const vertices = cell.vertices.map((offset) => {
        const place = vectorOf((axis) => this.places[3 * node + axis] + (offset[axis] ?? 0) * sizes[node]);
        const vertex = table.add(...place);
        for (let axis = 0; axis < 3; axis++) points[3 * vertex + axis] = this.coordinate(axis, place[axis]);
        return vertex;
      });
      builder.addLinear(cell, vertices, points, 0, 3);
    }
    return builder.build([{ name: "background" }], []);
  }
}
