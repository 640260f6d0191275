/** The elements of Abaqus and CalculiX. */
import { perCell, SEGMENT, type Cell } from "../../fem/cells";
import { entityNodes, lattice } from "../../fem/lattice";

interface Row {
  /** The start of its type's name, which ends in its number of nodes. */
  readonly family: string;
  /** The edges in the order of their middle nodes, and the sides from S1 on, as words of vertex numbers. */
  readonly edges: string;
  readonly sides: string;
}

/** By the cell's name. The vertices are numbered as ours are. */
export const DECK_CELLS: Readonly<Record<string, Row>> = {
  triangle: { family: "CPS", edges: "01 12 20", sides: "01 12 20" },
  quad: { family: "CPS", edges: "01 12 23 30", sides: "01 12 23 30" },
  tet: { family: "C3D", edges: "01 12 20 03 13 23", sides: "012 031 132 230" },
  prism: { family: "C3D", edges: "01 12 20 34 45 53 03 14 25", sides: "012 345 0143 1254 2035" },
  hex: { family: "C3D", edges: "01 12 23 30 45 56 67 74 04 15 26 37", sides: "0123 4765 0451 1562 2673 3740" },
};

const wordsOf = (text: string): number[][] => text.split(" ").map((word) => [...word].map(Number));

/** For each place in the file, the node of the lattice: the vertices, and at order 2 the middle of each edge. */
export const deckOrder = perCell((cell, order) => {
  const edges = order === 1 ? [] : wordsOf(DECK_CELLS[cell.name].edges);
  const middles = edges.map((ends) => entityNodes(cell, order, SEGMENT, ends)[1]);
  return Int32Array.from([...lattice(cell, order).corners, ...middles]);
});

/** For each side from S1 on, its index in `Cell.facets`. */
export const facetsOfSides = perCell((cell) =>
  wordsOf(DECK_CELLS[cell.name].sides).map((side) =>
    cell.facets.findIndex((facet) => facet.length === side.length && side.every((v) => facet.includes(v))),
  ),
);

export function typeName(cell: Cell, order: number): string {
  return `${DECK_CELLS[cell.name].family}${deckOrder(cell, order).length}`;
}
