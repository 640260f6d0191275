/** The reference cells. Algorithms read these tables and never branch on a cell's name. */

export type Dimension = 2 | 3;
export type ElementName = "triangle" | "quad" | "tet" | "hex" | "prism";

/** A vertex, edge, face or the interior of a cell. */
export interface Entity {
  readonly cell: Cell;
  /** The owner's vertices, in the vertex order of `cell`. */
  readonly vertices: readonly number[];
}

export interface Cell {
  /** The cell's index in `CELLS`, as stored in `Mesh.cells`. */
  readonly id: number;
  readonly name: "point" | "segment" | ElementName;
  readonly dimension: number;
  /** A cell is a product of unit simplices. These are the axes of each: [[0, 1], [2]] for a prism. */
  readonly factors: readonly (readonly number[])[];
  /** Whether it has one factor, and whether all of its factors are segments. */
  readonly simplex: boolean;
  readonly tensor: boolean;
  /** Its corners, numbered as in Gmsh and MFEM. */
  readonly vertices: readonly (readonly number[])[];
  /** For each reference axis, the vertex one step along it from vertex 0. */
  readonly axes: readonly number[];
  readonly edges: readonly (readonly number[])[];
  /** Wound so that the normal points out: (dy, −dx) in 2D, the right-hand rule in 3D. */
  readonly facets: readonly (readonly number[])[];
  readonly facetCells: readonly Cell[];
  /** By dimension: the vertices, the edges, the faces, and last the cell itself. */
  readonly entities: readonly (readonly Entity[])[];
  /** A reordering of the vertices that turns the cell inside out. */
  readonly mirror: readonly number[];
  /** The Jacobian, by rows, of the ideal element with edges of length 1. */
  readonly ideal: readonly number[];
  /** The size of the reference cell. */
  readonly measure: number;
}

/** Tables are written as words of digits: "01 12" is [[0, 1], [1, 2]]. */
function table(words: string): number[][] {
  return words === "" ? [] : words.split(" ").map((word) => [...word].map(Number));
}

const cells: Cell[] = [];

function define(
  name: Cell["name"],
  simplexAxes: number,
  rows: { vertices: number[][]; edges: string; facets: string; mirror: string; ideal: number[] },
): Cell {
  const { vertices, ideal } = rows;
  const dimension = vertices[0].length;
  const numbers = vertices[0].map((_, axis) => axis);
  const factors = [numbers.slice(0, simplexAxes), ...numbers.slice(simplexAxes).map((axis) => [axis])];
  const [edges, facets] = [table(rows.edges), table(rows.facets)];
  const facetCells = facets.map(({ length }) =>
    cells.find((own) => own.dimension === dimension - 1 && own.vertices.length === length)!,
  );
  const entities: Entity[][] = [];
  const cell: Cell = {
    id: cells.length,
    name,
    dimension,
    factors,
    simplex: factors.length === 1,
    tensor: simplexAxes <= 1,
    vertices,
    axes: vertices[0].map((_, axis) => vertices.findIndex((v) => v.every((c, a) => c === Number(a === axis)))),
    edges,
    facets,
    facetCells,
    entities,
    mirror: table(rows.mirror)[0],
    ideal,
    measure: [1, 1, 1 / 2, 1 / 6][simplexAxes],
  };
  cells.push(cell);
  if (dimension > 0) entities.push(vertices.map((_, v) => ({ cell: cells[0], vertices: [v] })));
  if (dimension > 1) entities.push(edges.map((edge) => ({ cell: cells[1], vertices: edge })));
  if (dimension > 2) entities.push(facets.map((facet, f) => ({ cell: facetCells[f], vertices: facet })));
  entities.push([{ cell, vertices: vertices.map((_, v) => v) }]);
  return cell;
}

const ROOT3 = Math.sqrt(3);

export const POINT = define("point", 0, { vertices: [[]], edges: "", facets: "", mirror: "0", ideal: [] });
export const SEGMENT = define("segment", 1, {
  vertices: table("0 1"),
  edges: "01",
  facets: "0 1",
  mirror: "10",
  ideal: [1],
});
export const TRIANGLE = define("triangle", 2, {
  vertices: table("00 10 01"),
  edges: "01 12 20",
  facets: "01 12 20",
  mirror: "021",
  ideal: [1, 1 / 2, 0, ROOT3 / 2],
});
export const QUAD = define("quad", 1, {
  vertices: table("00 10 11 01"),
  edges: "01 12 23 30",
  facets: "01 12 23 30",
  mirror: "0321",
  ideal: [1, 0, 0, 1],
});
export const TET = define("tet", 3, {
  vertices: table("000 100 010 001"),
  edges: "01 02 03 12 13 23",
  facets: "123 032 013 021",
  mirror: "0213",
  ideal: [1, 1 / 2, 1 / 2, 0, ROOT3 / 2, ROOT3 / 6, 0, 0, Math.sqrt(2 / 3)],
});
export const HEX = define("hex", 1, {
  vertices: table("000 100 110 010 001 101 111 011"),
  edges: "01 12 32 03 45 56 76 47 04 15 26 37",
  facets: "3210 0154 1265 2376 3047 4567",
  mirror: "03214765",
  ideal: [1, 0, 0, 0, 1, 0, 0, 0, 1],
});

export const PRISM = define("prism", 2, {
  vertices: table("000 100 010 001 101 011"),
  edges: "01 12 20 34 45 53 03 14 25",
  facets: "021 345 0143 1254 2035",
  mirror: "021354",
  ideal: [1, 1 / 2, 0, 0, ROOT3 / 2, 0, 0, 0, 1],
});

export const CELLS: readonly Cell[] = cells;
export const ELEMENTS: Readonly<Record<ElementName, Cell>> = {
  triangle: TRIANGLE,
  quad: QUAD,
  tet: TET,
  hex: HEX,
  prism: PRISM,
};

export function centreOf({ factors }: Cell): Float64Array {
  return Float64Array.from(factors.flatMap((axes) => axes.map(() => 1 / (axes.length + 1))));
}

/** The largest sum of a point's coordinates over any one factor. The cell ends where that is 1. */
export function reachOf({ factors }: Cell, point: ArrayLike<number>): number {
  let reach = -Infinity;
  for (const axes of factors) {
    let sum = 0;
    for (const axis of axes) sum += point[axis];
    reach = Math.max(reach, sum);
  }
  return reach;
}

/** Caches a table that depends only on a cell and one or two small integers. */
export function perCell<T>(make: (cell: Cell, a: number, b: number) => T): (cell: Cell, a: number, b?: number) => T {
  const made: (T | undefined)[][] = [];
  return (cell, a, b = 0) => ((made[b] ??= [])[8 * a + cell.id] ??= make(cell, a, b));
}
