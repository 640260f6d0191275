/** The layout of each of VTK's cell types. */
import { evenBasis, nodalBasis } from "../../fem/basis";
import { HEX, PRISM, QUAD, SEGMENT, TET, TRIANGLE, type Cell } from "../../fem/cells";
import { lattice } from "../../fem/lattice";
import { FormatError, outOfScope } from "../error";
import {
  basisLayout,
  bernsteinBasis,
  linearLayout,
  productBasis,
  serendipityLayout,
  simplexBernstein,
  simplexOf,
  type Layout,
} from "../layout";
import { checkOrder } from "../limits";
import { vtkOrder } from "./types";

/** Types of one order: the cell, the order, and whether nodes are on the edges alone. */
const FIXED: Record<number, [Cell, number, boolean?]> = {
  5: [TRIANGLE, 1],
  9: [QUAD, 1],
  10: [TET, 1],
  12: [HEX, 1],
  22: [TRIANGLE, 2],
  23: [QUAD, 2, true],
  24: [TET, 2],
  25: [HEX, 2, true],
  26: [PRISM, 2, true],
  28: [QUAD, 2],
  29: [HEX, 2],
  32: [PRISM, 2],
};
/** Lagrange cells are the types from 69 on, and Bézier cells those from 76 on. */
const ANY_ORDER = [TRIANGLE, QUAD, TET, HEX, PRISM];
const [LAGRANGE, BEZIER] = [69, 76];
const LINES = [3, 21, 35, 68, 75];
/** Empty cells, vertices and polylines. */
const IGNORED = [0, 1, 2, 4];
const POLYTOPES = [7, 15, 16, 36, 41, 42];
const PYRAMIDS = [14, 27, 37, 74, 81];
const [POLYGON, PIXEL, VOXEL, WEDGE, QUADRATIC_LINEAR_WEDGE] = [7, 8, 11, 13, 31];

/** VTK's linear wedge, unlike its others, has the normal of its first triangle point away from the second. */
const WEDGE_LAYOUT = basisLayout(nodalBasis(PRISM, 1), Int32Array.from(PRISM.mirror));

export const isHigherOrderHex = (type: number): boolean => type === LAGRANGE + 3 || type === BEZIER + 3;

/** A node of a simplex of `order` as one of a lower degree, or −1 if that lacks it. Edges lose their last nodes. */
function atLowerDegree(index: readonly number[], order: number, degree: number): number {
  const { nodeAt } = lattice(simplexOf(index), degree);
  const sum = index.reduce((a, b) => a + b);
  if (sum < order) return sum < degree ? nodeAt(index) : -1;
  const last = index[index.length - 1];
  if (last >= degree && last < order) return -1;
  const kept = Math.min(last, degree);
  return nodeAt(index.length === 1 ? [kept] : [degree - kept, kept]);
}

/** A cell with its own degree in each factor has the nodes of the highest degree, less those that it lacks. */
function unevenLayout(cell: Cell, degrees: readonly number[], bezier: boolean): Layout {
  const order = Math.max(...degrees);
  const counts = cell.factors.map((axes, k) => lattice(simplexOf(axes), degrees[k]).count);
  const places = Array.from(vtkOrder(cell, order), (node) => lattice(cell, order).indices[node])
    .map((index) =>
      cell.factors.map((axes, k) =>
        atLowerDegree(
          axes.map((a) => index[a]),
          order,
          degrees[k],
        ),
      ),
    )
    .filter((nodes) => !nodes.includes(-1))
    .map((nodes) => nodes.reduceRight((flat, node, k) => flat * counts[k] + node, 0));
  const basis = productBasis(cell, degrees, bezier ? simplexBernstein : evenBasis);
  return basisLayout(basis, Int32Array.from(places), places.slice(0, cell.vertices.length));
}

function anyOrderLayout(cell: Cell, count: number, bezier: boolean, given?: readonly number[]): Layout {
  const degrees = given && cell.factors.map(([axis]) => given[axis]);
  if (degrees?.every((p) => Number.isInteger(p) && p > 0) && degrees.some((p) => p !== degrees[0])) {
    checkOrder(Math.max(...degrees));
    return unevenLayout(cell, degrees, bezier);
  }
  let order = 1;
  while (lattice(cell, order).count < count) checkOrder(++order);
  return basisLayout((bezier ? bernsteinBasis : evenBasis)(cell, order), vtkOrder(cell, order));
}

/**
 * The layout of a cell with `count` points, which the caller must check. Lines have their ends alone, and cells that
 * play no part have none. `degrees` is the cell's entry in "HigherOrderDegrees".
 */
export function layoutOf(type: number, count: number, place: () => string, degrees?: number[]): Layout | undefined {
  if (IGNORED.includes(type)) return undefined;
  if (LINES.includes(type)) return linearLayout(SEGMENT, 0);
  if (type === PIXEL || type === VOXEL) return basisLayout(nodalBasis(type === PIXEL ? QUAD : HEX, 1));
  if (type === POLYGON && count <= 4) return linearLayout(count === 3 ? TRIANGLE : QUAD, 0);
  if (type === WEDGE) return WEDGE_LAYOUT;
  if (type === QUADRATIC_LINEAR_WEDGE) return unevenLayout(PRISM, [2, 1], false);
  if (FIXED[type]) {
    const [cell, order, serendipity] = FIXED[type];
    return serendipity
      ? serendipityLayout(cell, order, vtkOrder)
      : basisLayout(evenBasis(cell, order), vtkOrder(cell, order));
  }
  const cell = ANY_ORDER[type - (type < BEZIER ? LAGRANGE : BEZIER)];
  const bubble =
    (cell === TRIANGLE && count === 7) || (cell === TET && count === 15) || (cell === PRISM && count === 21);
  if (cell && !bubble) return anyOrderLayout(cell, count, type >= BEZIER, degrees);
  if (PYRAMIDS.includes(type)) throw outOfScope("pyramid", place());
  if (POLYTOPES.includes(type)) throw outOfScope("polytope", place());
  const reason = `VTK's cell type ${type} with ${count} points is not read. Use linear, quadratic or complete Lagrange cells.`;
  throw new FormatError("unsupported-mesh", reason, place());
}
