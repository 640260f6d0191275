/** Edges and facets in Bézier form. Each lies in the convex hull of its control points, which close in as it is divided. */
import { smallArray } from "../numerics/lists";
import { newPoint } from "../numerics/vectors";
import { lobattoToBernstein, multinomial } from "./bernstein";
import { type Cell, perCell, SEGMENT } from "./cells";
import { lattice } from "./lattice";

export interface Bezier {
  readonly cell: Cell;
  readonly order: number;
  /** Three coordinates for each control point, in lattice order. */
  readonly net: Float64Array;
}

/** For a quad, the product of a segment's matrix along each axis. */
function alongAxes(cell: Cell, order: number, factors: readonly Float64Array[]): Float64Array {
  const { indices, count } = lattice(cell, order);
  return Float64Array.from({ length: count * count }, (_, k) => {
    const [row, column] = [indices[Math.floor(k / count)], indices[k % count]];
    return factors.reduce((product, matrix, a) => product * matrix[row[a] * (order + 1) + column[a]], 1);
  });
}

/** The matrix from the nodes of `nodalBasis(cell, order)` to the control points. */
export const fromNodes = perCell((cell, order) =>
  cell.simplex
    ? lobattoToBernstein(cell, order)
    : alongAxes(
        cell,
        order,
        [0, 1].map(() => lobattoToBernstein(SEGMENT, order)),
      ),
);

/** matrix · points, taken from the first point so that a far origin costs no digits. */
function mapped(matrix: Float64Array, points: Float64Array, dimension: number): Float64Array {
  const count = points.length / dimension;
  const net = smallArray(3 * count);
  const x0 = points[0];
  const y0 = points[1];
  const z0 = dimension === 3 ? points[2] : 0;
  for (let i = 0, k = 0; i < count; i++) {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let at = 0; at < points.length; at += dimension) {
      const weight = matrix[k++];
      if (weight === 0) continue;
      x += weight * (points[at] - x0);
      y += weight * (points[at + 1] - y0);
      if (dimension === 3) z += weight * (points[at + 2] - z0);
    }
    net[3 * i] = x0 + x;
    net[3 * i + 1] = y0 + y;
    net[3 * i + 2] = z0 + z;
  }
  return net;
}

/** From the nodes of `nodalBasis(cell, order)`, `dimension` coordinates each. It may share their array. */
export function bezierOf({
  cell,
  order,
  dimension,
  nodes,
}: {
  cell: Cell;
  order: number;
  dimension: number;
  nodes: Float64Array;
}): Bezier {
  if (order === 1 && dimension === 3) return { cell, order, net: nodes };
  const net = mapped(fromNodes(cell, order), nodes, dimension);
  for (const corner of lattice(cell, order).corners)
    for (let a = 0; a < dimension; a++) net[3 * corner + a] = nodes[dimension * corner + a];
  return { cell, order, net };
}

/** Each vertex of each child is the centre of these vertices of its parent. All children are wound as the parent is. */
const CHILDREN: Readonly<Record<string, readonly string[]>> = {
  segment: ["0 01", "01 1"],
  triangle: ["0 01 02", "01 1 12", "02 12 2", "12 02 01"],
  quad: ["0 01 0123 03", "01 1 12 0123", "0123 12 2 23", "03 0123 23 3"],
};

export const childVertices = perCell((cell) =>
  CHILDREN[cell.name].map((child) => child.split(" ").map((among) => [...among].map(Number))),
);

/** A child's control points are the parent's blossom at its vertices, each taken as often as the point's index says. */
function blossoms(cell: Cell, order: number, child: readonly (readonly number[])[]): Float64Array {
  const { indices, count, nodeAt } = lattice(cell, order);
  const matrix = new Float64Array(count * count);
  indices.forEach((index, row) => {
    const times = [index.reduce((rest, i) => rest - i, order), ...index];
    let terms = new Map<string, number>([[index.map(() => 0).join(), 1]]);
    for (const among of child.flatMap((own, v) => Array<readonly number[]>(times[v]).fill(own))) {
      const next = new Map<string, number>();
      for (const [key, weight] of terms) {
        for (const v of among) {
          const raised = key
            .split(",")
            .map((i, a) => Number(i) + cell.vertices[v][a])
            .join();
          next.set(raised, (next.get(raised) ?? 0) + weight / among.length);
        }
      }
      terms = next;
    }
    for (const [key, weight] of terms) matrix[row * count + nodeAt(key.split(",").map(Number))] = weight;
  });
  return matrix;
}

const divisions = perCell((cell, order): Float64Array[] => {
  if (cell.simplex) return childVertices(cell, 0).map((child) => blossoms(cell, order, child));
  const halves = childVertices(SEGMENT, 0).map((child) => blossoms(SEGMENT, order, child));
  return cell.vertices.map((corner) =>
    alongAxes(
      cell,
      order,
      corner.map((half) => halves[half]),
    ),
  );
});

/** Halves every edge. */
export function divided({ cell, order, net }: Bezier): Bezier[] {
  return divisions(cell, order).map((matrix) => ({ cell, order, net: mapped(matrix, net, 3) }));
}

export function cornerOf({ cell, order, net }: Bezier, vertex: number): Float64Array {
  const at = 3 * lattice(cell, order).corners[vertex];
  return newPoint(net[at], net[at + 1], net[at + 2]);
}

/** Writes the centre of the control points, and then the radius of the ball there that holds them. */
export function ballOf({ net }: Bezier, out: Float64Array): Float64Array {
  for (let a = 0; a < 3; a++) {
    let sum = 0;
    for (let at = a; at < net.length; at += 3) sum += net[at] - net[a];
    out[a] = net[a] + (3 * sum) / net.length;
  }
  let squared = 0;
  for (let at = 0; at < net.length; at += 3) {
    squared = Math.max(squared, (net[at] - out[0]) ** 2 + (net[at + 1] - out[1]) ** 2 + (net[at + 2] - out[2]) ** 2);
  }
  out[3] = Math.sqrt(squared);
  return out;
}

/** In a product of two polynomials, coefficients i and j add to coefficient `places[k]` with `weights[k]`, for j ≤ i in turn. */
export const productTerms = perCell((cell, order) => {
  const { indices } = lattice(cell, order);
  const square = lattice(cell, 2 * order);
  const ways = (n: number, index: readonly number[]): number =>
    cell.simplex ? multinomial(n, index) : index.reduce((product, i) => product * multinomial(n, [i]), 1);
  const [places, weights]: number[][] = [[], []];
  indices.forEach((first, i) => {
    indices.slice(0, i + 1).forEach((second, j) => {
      const sum = first.map((c, a) => c + second[a]);
      places.push(square.nodeAt(sum));
      weights.push(((i === j ? 1 : 2) * ways(order, first) * ways(order, second)) / ways(2 * order, sum));
    });
  });
  return { places: Int32Array.from(places), weights: Float64Array.from(weights), sums: new Float64Array(square.count) };
});

/**
 * The pairs of control points whose differences span the derivative that leads from an edge into a facet. The edge is
 * 4·from + to, by the facet's vertices. There are none for a diagonal.
 */
export const leadingFrom = perCell((cell, order, edge) => {
  const [first, second, n] = [edge >> 2, edge & 3, cell.vertices.length];
  if ((first + 1) % n !== second && (second + 1) % n !== first) return new Int32Array(0);
  const [from, to] = [cell.vertices[first], cell.vertices[(2 * first - second + n) % n]];
  const { indices, nodeAt } = lattice(cell, order);
  const pairs = indices.map((index, i) => [i, nodeAt(index.map((c, a) => c + to[a] - from[a]))]);
  return Int32Array.from(pairs.filter(([, next]) => next >= 0).flat());
});
