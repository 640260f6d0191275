import { type Cell, perCell, SEGMENT } from "./cells";

/**
 * The integer points (i, j, k) that number a cell's nodes: 0 to `order` along each axis, with a sum of at
 * most `order` over each of the cell's factors. i runs fastest. This is the one node ordering; each file format converts.
 */
export interface Lattice {
  readonly count: number;
  readonly indices: readonly (readonly number[])[];
  /** The node at (i, j, k), or −1. */
  nodeAt(index: readonly number[]): number;
  /** The node on each vertex of the cell. */
  readonly corners: readonly number[];
  /** The nodes that are not on the cell's boundary, and those that are. */
  readonly interior: readonly number[];
  readonly boundary: readonly number[];
}

/** With `extra`, the last axis of a prism runs that much further. */
export const lattice = perCell((cell, order, extra): Lattice => {
  const side = order + extra + 1;
  const ends = cell.axes.map((_, axis) => order + (axis === 2 ? extra : 0));
  const nodes = new Int32Array(side ** cell.dimension).fill(-1);
  const [indices, interior, boundary]: [number[][], number[], number[]] = [[], [], []];
  for (let flat = 0; flat < nodes.length; flat++) {
    const index = cell.axes.map((_, axis) => Math.floor(flat / side ** axis) % side);
    const room = Math.min(
      ...cell.factors.map((axes) => axes.reduce((left, a) => left - index[a], ends[axes[0]] ?? order)),
    );
    if (room < 0) continue;
    (room > 0 && !index.includes(0) ? interior : boundary).push(indices.length);
    nodes[flat] = indices.push(index) - 1;
  }
  const nodeAt = (index: readonly number[]): number =>
    index.every((i) => i >= 0 && i < side) ? nodes[index.reduceRight((flat, i) => flat * side + i, 0)] : -1;
  const corners = cell.vertices.map((vertex) => nodeAt(vertex.map((c, a) => c * ends[a])));
  return { count: indices.length, indices, nodeAt, corners, interior, boundary };
});

/** By the vertices that span an entity, as octal digits after a 1. */
const entityTables = perCell((cell) => new Array<Int32Array | undefined>(16 * 8 ** cell.dimension).fill(undefined));

/**
 * The nodes of `cell` on one of its entities, in the lattice order of `entityCell`. `vertices` are the
 * cell's own vertex numbers, in whichever orientation the entity is to be seen.
 */
export function entityNodes(cell: Cell, order: number, entityCell: Cell, vertices: ArrayLike<number>): Int32Array {
  let key = 8 + vertices[0];
  for (let axis = 0; axis < entityCell.dimension; axis++) key = key * 8 + vertices[entityCell.axes[axis]];
  const tables = entityTables(cell, order);
  let nodes = tables[key];
  if (!nodes) {
    const origin = cell.vertices[vertices[0]];
    const ends = entityCell.axes.map((v) => cell.vertices[vertices[v]]);
    nodes = Int32Array.from(lattice(entityCell, order).indices, (index) =>
      lattice(cell, order).nodeAt(
        origin.map((c, a) => ends.reduce((i, end, b) => i + index[b] * (end[a] - c), c * order)),
      ),
    );
    tables[key] = nodes;
  }
  return nodes;
}

const facetTables = perCell((cell, order) =>
  cell.facets.map((own, facet) => entityNodes(cell, order, cell.facetCells[facet], own)),
);

/** The nodes of a facet, in the lattice order of the facet's cell, wound outwards. */
export function facetNodes(cell: Cell, order: number, facet: number): Int32Array {
  return facetTables(cell, order)[facet];
}

/** An element's nodes inside each of its edges, from the edge's first vertex on. */
export const edgeInteriors = perCell((cell, order) =>
  cell.edges.map((ends) => entityNodes(cell, order, SEGMENT, ends).slice(1, order)),
);
