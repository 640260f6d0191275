import type { ElementName } from "../fem/cells";
import { Plane } from "../geometry/levelSets/plane";
import { evenLines, makeGrid } from "../mesh/grid";
import { type Pattern, PATTERNS } from "../mesh/gridOptions";
import type { Mesh } from "../mesh/mesh";
import { type Box, diagonal } from "../numerics/box";
import { along, magnitude } from "../numerics/vectors";

/** The mesh that a solve starts from, and the room that it fills. Only the geometry within that room is meshed. */
export interface Start {
  readonly mesh: Mesh;
  readonly box: Box;
  /** The mean length of its edges. */
  readonly spacing: number;
  /** Whether a point is inside it, and not on its boundary. */
  holds(point: Float64Array): boolean;
  /** Present for a grid, and absent for a mesh from a file. */
  readonly grid?: {
    readonly element: ElementName;
    readonly sides: readonly Plane[];
    /** Those of a cell, along each axis. */
    readonly widths: readonly number[];
    /** The same grid at twice the spacing, for elements that will be subdivided. */
    coarser(): Mesh;
  };
}

/** How far double precision can move a point of a box. */
export const roundingIn = (box: Box): number => 4e-16 * magnitude(box);

/** The mean length of an edge in a pattern of unit cells. */
export function meanEdgeOf(dimension: number, pattern: Pattern | undefined): number {
  const lengths: Partial<Record<Pattern, number>> =
    dimension === 2 ? { diagonal: 1.138, crossed: 0.805 } : { diagonal: 1.282, crossed: 0.738, bcc: 0.923 };
  return (pattern && lengths[pattern]) ?? 1;
}

export function gridStart(
  element: ElementName,
  box: Box,
  cells: readonly number[],
  pattern = PATTERNS[element].at(0),
): Start {
  const widths = cells.map((n, a) => (box.max[a] - box.min[a]) / n);
  const slack = 1e-10 * diagonal(box) + 8 * roundingIn(box);
  const coarse = cells.map((n) => Math.ceil(n / 2));
  return {
    mesh: makeGrid(element, evenLines(box, cells), pattern),
    box,
    spacing: (meanEdgeOf(cells.length, pattern) * widths.reduce((a, b) => a + b)) / cells.length,
    holds(point) {
      for (let a = 0; a < cells.length; a++)
        if (!(point[a] > box.min[a] + slack && point[a] < box.max[a] - slack)) return false;
      return true;
    },
    grid: {
      element,
      sides: cells.flatMap((_, a) => [new Plane(box.min, along(a, -1)), new Plane(box.max, along(a, 1))]),
      widths,
      coarser: () => makeGrid(cells.length === 2 ? "quad" : "tet", evenLines(box, coarse)),
    },
  };
}
