/** Halves a cell, and the Bernstein coefficients of a polynomial on it. */
import { perCell } from "./cells";
import { lattice } from "./lattice";

/** For each way to halve the cell (the edges of its factors), the rows of coefficients that run that way. See `lattice` for `extra`. */
export const halvingLines = perCell((cell, degree, extra): Int32Array[][] => {
  const { indices, nodeAt } = lattice(cell, degree, extra);
  const ways = cell.simplex
    ? cell.edges
    : cell.factors.flatMap((axes) => {
        const corners = [0, ...axes.map((axis) => cell.axes[axis])];
        return corners.flatMap((to, k) => corners.slice(0, k).map((from) => [from, to]));
      });
  return ways.map(([from, to]) => {
    const step = (index: readonly number[], times: number): number =>
      nodeAt(index.map((i, a) => i + times * (cell.vertices[to][a] - cell.vertices[from][a])));
    return indices
      .filter((index) => step(index, -1) < 0)
      .map((index) =>
        Int32Array.from({ length: degree + extra + 1 }, (_, times) => step(index, times)).filter((i) => i >= 0),
      );
  });
});

/** De Casteljau's algorithm on the coefficients from `at` on: leaves the far half in `piece`, the near in `near`. */
export function halve(piece: Float64Array, lines: readonly Int32Array[], near: Float64Array, at = 0): void {
  for (const line of lines) {
    for (let level = 0; level < line.length; level++) {
      near[at + line[level]] = piece[at + line[0]];
      for (let i = 0; i + level + 1 < line.length; i++) {
        piece[at + line[i]] = (piece[at + line[i]] + piece[at + line[i + 1]]) / 2;
      }
    }
  }
}
