/** Gmsh's element types and node order. */
import type { Cell } from "../../fem/cells";
import { nodeOrder } from "../nodeOrder";

type TypeTable = Partial<Record<Cell["name"], readonly number[]>>;

/** The type of each order, from 1 up. */
export const COMPLETE_TYPES: TypeTable = {
  point: [15],
  segment: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66],
  triangle: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
  quad: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
  tet: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
  hex: [5, 12, 92, 93, 94, 95, 96, 97, 98],
  prism: [6, 13, 90, 91, 106, 107, 108, 109, 110],
};

/** The same for elements that have nodes on their edges alone. */
export const SERENDIPITY_TYPES: TypeTable = {
  triangle: [2, 9, 20, 22, 24, 52, 53, 54, 55, 56],
  quad: [3, 16, 39, 40, 41, 57, 58, 59, 60, 61],
  tet: [4, 11, 137, 32, 33, 79, 80, 81, 82, 83],
  hex: [5, 17, 99, 100, 101, 102, 103, 104, 105],
  prism: [6, 18, 111, 112, 113, 114, 115, 116, 117],
};

export const gmshOrder = nodeOrder({
  entities: {
    triangle: "01 12 20",
    quad: "01 12 23 30",
    tet: "01 12 20 30 32 31 021 013 032 312",
    hex: "01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567",
    prism: "01 02 03 12 14 25 34 35 45 021 345 0143 0352 1254",
  },
  nested: () => true,
});

/** The $ElementData that holds the true orders. */
export const ORDER_VIEW = "order";
/** A section of our own with the same values, as text, for the elements labelled 1, 2, 3 and so on. */
export const ORDER_SECTION = "TrueOrders";
