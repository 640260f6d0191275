/** The parts of a thick element on a wall. See `Stack`. */
import { type Cell, HEX, PRISM, QUAD, TRIANGLE } from "../fem/cells";

/** The edges that lead away from the wall, each as its vertex on the wall and its vertex on the front. */
export function raysOf(cell: Cell): readonly (readonly [number, number])[] {
  if (cell === TRIANGLE)
    return [
      [0, 1],
      [0, 2],
    ];
  if (cell === QUAD)
    return [
      [0, 3],
      [1, 2],
    ];
  const n = cell.vertices.length / 2;
  return Array.from({ length: n }, (_, v) => [v, v + n]);
}

/** The cell that a facet of a wall makes when it is extruded. */
export function extrusionOf(corners: number): Cell {
  return [QUAD, PRISM, HEX][corners - 2];
}

/** The vertices of that cell, from those of its two ends. */
export function extruded<T>(bottom: readonly T[], top: readonly T[]): T[] {
  return [...bottom, ...(top.length === 2 ? top.toReversed() : top)];
}
