/** VTK's Lagrange cells, and the arrays in which our own files keep their groups. */
import type { Cell } from "../../fem/cells";
import { nodeOrder } from "../nodeOrder";

export const LAGRANGE_TYPES: Partial<Record<Cell["name"], number>> = {
  segment: 68,
  triangle: 69,
  quad: 70,
  tet: 71,
  hex: 72,
  prism: 73,
};

/** As of VTK 9 and file version 2.2. Before that, a hex had edge 37 before edge 26. */
export const vtkOrder = nodeOrder({
  entities: {
    triangle: "01 12 20",
    quad: "01 12 32 03",
    tet: "01 12 20 03 13 23 013 231 032 021",
    hex: "01 12 32 03 45 56 76 47 04 15 26 37 0374 1265 0154 3267 0123 4567",
    prism: "01 12 20 34 45 53 03 14 25 012 345 0143 1254 2035",
  },
  nested: (_, owner) => owner.simplex,
});

/**
 * Field data. Faces are kept there and not as cells, so that ParaView draws and integrates the elements alone.
 * A group's name ends the name of an array that holds its tag, since meshio fails on arrays of strings.
 */
export const GROUP_ARRAYS = {
  region: "region: ",
  faceGroup: "face group: ",
  /** For each face its tag, then its corner points. */
  faces: "faces",
  /** The translations that pair periodic sides. */
  periods: "periods",
} as const;
