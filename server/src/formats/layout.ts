/** How a file lays out the values of one element, and how they become values at our own nodes. */
import { evenBasis, lagrangeLine, nodalBasis, type Basis } from "../fem/basis";
import { SimplexBernstein } from "../fem/bernstein";
import { perCell, SEGMENT, type Cell } from "../fem/cells";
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

/** The products of polynomials along each axis of a quad or hex, for values alone. `line` writes those of one degree. */
export function productBasis(
  cell: Cell,
  degrees: readonly number[],
  line: (degree: number, t: number, out: Float64Array) => void,
): Basis {
  const order = Math.max(...degrees);
  const factors = new Float64Array(order + 1);
  const evaluate: Basis["evaluate"] = (point, out) => {
    out[0] = 1;
    degrees.reduce((size, degree, axis) => {
      line(degree, point[axis], factors);
      for (let j = degree; j >= 0; j--) for (let i = 0; i < size; i++) out[j * size + i] = out[i] * factors[j];
      return size * (degree + 1);
    }, 1);
  };
  const count = degrees.reduce((size, degree) => size * (degree + 1), 1);
  // With no `line` among its nodes, a sampler calls `evaluate` rather than assume Lagrange polynomials.
  return { cell, order, count, nodes: { ...evenPoints(cell, order), line: undefined }, evaluate };
}

export function evenLine(degree: number, t: number, out: Float64Array): void {
  lagrangeLine(evenPoints(SEGMENT, degree).points, t, 0, out, 0);
}

const simplexBernstein = perCell((cell, order) => new SimplexBernstein(cell, order));

export function bernsteinLine(degree: number, t: number, out: Float64Array): void {
  simplexBernstein(SEGMENT, degree).evaluate([t], out);
}

/** The basis of Bézier cells, and of MFEM's "positive" spaces. */
export const bernsteinBasis = perCell((cell, order): Basis => {
  const degrees = cell.axes.map(() => order);
  if (!cell.simplex) return productBasis(cell, degrees, bernsteinLine);
  const nodes = evenPoints(cell, order);
  const evaluate: Basis["evaluate"] = (point, out) => simplexBernstein(cell, order).evaluate(point, out);
  return { cell, order, count: nodes.count, nodes, evaluate };
});
