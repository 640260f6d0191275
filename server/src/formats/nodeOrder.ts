/** The order in which a format lists an element's nodes: vertices, edges, faces, interior. */
import { perCell, PRISM, QUAD, SEGMENT, TRIANGLE, type Cell } from "../fem/cells";
import { entityNodes, lattice } from "../fem/lattice";

export interface NodeScheme {
  /** The edges and then the faces of each cell, as words of vertex numbers. */
  readonly entities: Partial<Record<Cell["name"], string>>;
  /** Whether the interior of `owner`, or of a face of it, is listed as a smaller cell of its kind, rather than row by row. */
  nested(cell: Cell, owner: Cell): boolean;
}

/** For each place in the file, the node of the lattice. */
export type NodeOrder = (cell: Cell, order: number) => Int32Array;

export function nodeOrder({ entities, nested }: NodeScheme): NodeOrder {
  const interior = (cell: Cell, order: number, owner: Cell): readonly number[] => {
    const nodes = lattice(cell, order);
    if (cell === SEGMENT || !nested(cell, owner) || nodes.interior.length < 2) return nodes.interior;
    if (cell === PRISM) {
      // A column of nodes over each of the triangle's, with the two ends of the column first.
      const levels = Array.from(whole(SEGMENT, order - 2), (level) => level + 1);
      const feet = interior(TRIANGLE, order, owner).map((node) => lattice(TRIANGLE, order).indices[node]);
      return feet.flatMap((foot) => levels.map((level) => nodes.nodeAt([...foot, level])));
    }
    const inner = order - (cell.simplex ? cell.dimension + 1 : 2);
    return Array.from(whole(cell, inner), (node) => nodes.nodeAt(lattice(cell, inner).indices[node].map((i) => i + 1)));
  };
  const whole: NodeOrder = perCell((cell, order) => {
    const rim = (entities[cell.name]?.split(" ") ?? []).flatMap((word) => {
      const entity = [SEGMENT, TRIANGLE, QUAD][word.length - 2];
      const nodes = entityNodes(cell, order, entity, [...word].map(Number));
      return interior(entity, order, cell).map((node) => nodes[node]);
    });
    return Int32Array.from([...lattice(cell, order).corners, ...rim, ...interior(cell, order, cell)]);
  });
  return whole;
}
