/** How a file lays out the values of one element, and how they become values at our own nodes. */
import { evenBasis, nodalBasis, type Basis } from "../fem/basis";
import { SimplexBernstein } from "../fem/bernstein";
import { perCell, SEGMENT, TET, TRIANGLE, type Cell } from "../fem/cells";
import { entityNodes, lattice } from "../fem/lattice";
import { evenPoints, lobattoPoints } from "../fem/points";
import { sampler } from "../fem/sampler";
import type { NodeOrder } from "./nodeOrder";
import { followEdges } from "./solvers/serendipity";

export interface Layout {
  readonly cell: Cell;
  /** 0 for a constant. */
  readonly order: number;
  /** Where `convert` wants each of the file's values. */
  readonly places: Int32Array;
  /** Which of the file's values is on each vertex. Empty where none is. */
  readonly corners: readonly number[];
  /** Returns the values at our nodes, `width` components each. Absent where the file's nodes are ours. */
  readonly convert?: (values: Float64Array, width: number) => Float64Array;
}

export function inOrder(count: number): Int32Array {
  return new Int32Array(count).map((_, i) => i);
}

export const constantLayout = perCell((cell): Layout => ({ cell, order: 0, places: inOrder(1), corners: [] }));

/** Values in a basis that sums to 1. `corners` are the functions that are 1 on the vertices. */
export function basisLayout(
  basis: Basis,
  places = inOrder(basis.count),
  corners = lattice(basis.cell, basis.order).corners,
): Layout {
  const { cell, order } = basis;
  const ours = basis === nodalBasis(cell, order) || (order <= 2 && basis === evenBasis(cell, order));
  const convert: Layout["convert"] = (values, width) =>
    sampler(basis, lobattoPoints(cell, order)).values(values, 0, width);
  return { cell, order, places, corners: corners.map((at) => places.indexOf(at)), convert: ours ? undefined : convert };
}

/** The vertices alone, in the cell's own order. */
export const linearLayout = perCell((cell) =>
  basisLayout(nodalBasis(cell, 1), new Int32Array(lattice(cell, 1).corners)),
);

/** Evenly spaced nodes on the edges alone. Faces and the interior follow from them by transfinite interpolation. */
export function serendipityLayout(cell: Cell, order: number, fileOrder: NodeOrder): Layout {
  const places = fileOrder(cell, order).slice(0, cell.vertices.length + cell.edges.length * (order - 1));
  const edge = new Float64Array(3 * (order + 1));
  const convert: Layout["convert"] = (values, width) => {
    for (const ends of cell.edges) {
      const nodes = entityNodes(cell, order, SEGMENT, ends);
      for (let i = 0; i < width * nodes.length; i++) edge[i] = values[width * nodes[(i / width) | 0] + (i % width)];
      const moved = sampler(evenBasis(SEGMENT, order), lobattoPoints(SEGMENT, order)).values(edge, 0, width);
      for (let i = width; i < width * order; i++) values[width * nodes[(i / width) | 0] + (i % width)] = moved[i];
    }
    followEdges(cell, order, values, width);
    return values;
  };
  return { cell, order, places, corners: cell.vertices.map((_, v) => v), convert };
}

/** The polynomials of one degree on a segment, a triangle or a tet. */
export type SimplexFamily = (
  cell: Cell,
  degree: number,
) => { evaluate(point: ArrayLike<number>, out: Float64Array): void };

/** The simplex that has this many axes. */
export const simplexOf = ({ length }: readonly number[]): Cell => [SEGMENT, TRIANGLE, TET][length - 1];

/** The products of polynomials on each factor of a cell, for values alone. `degrees` has an entry for each factor. */
export function productBasis(cell: Cell, degrees: readonly number[], family: SimplexFamily): Basis {
  const order = Math.max(...degrees);
  const factors = cell.factors.map((axes, k) => ({
    axes,
    polynomials: family(simplexOf(axes), degrees[k]),
    values: new Float64Array(lattice(simplexOf(axes), degrees[k]).count),
  }));
  const evaluate: Basis["evaluate"] = (point, out) => {
    out[0] = 1;
    factors.reduce((size, { axes, polynomials, values }) => {
      polynomials.evaluate(
        axes.map((axis) => point[axis]),
        values,
      );
      for (let j = values.length - 1; j >= 0; j--)
        for (let i = 0; i < size; i++) out[j * size + i] = out[i] * values[j];
      return size * values.length;
    }, 1);
  };
  const count = factors.reduce((size, { values }) => size * values.length, 1);
  // With no `line` among its nodes, a sampler calls `evaluate` rather than assume Lagrange polynomials.
  return { cell, order, count, nodes: { ...evenPoints(cell, order), line: undefined }, evaluate };
}

export const simplexBernstein = perCell((cell, order) => new SimplexBernstein(cell, order));

/** The basis of Bézier cells, and of MFEM's "positive" spaces. */
export const bernsteinBasis = perCell((cell, order) =>
  productBasis(
    cell,
    cell.factors.map(() => order),
    simplexBernstein,
  ),
);
