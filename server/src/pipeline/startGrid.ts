/** The grid to morph: what the spec gives of it, and the rest from the geometry's bounds. */
import { type Dimension, type ElementName, ELEMENTS } from "../fem/cells";
import { Plane } from "../geometry/levelSets/plane";
import { InputError } from "../geometry/source";
import type { GridSpec, Spec } from "../language/spec";
import { evenLines, makeGrid } from "../mesh/grid";
import { elementsPerCell, type Pattern, PATTERNS } from "../mesh/gridOptions";
import type { Start } from "../model/start";
import { type Box, diagonal, vectorOf } from "../numerics/box";
import { along } from "../numerics/vectors";
import { requireRoom } from "./memory";

/** The mean length of an edge in a pattern of unit cells. */
const MEAN_EDGES: Readonly<Record<Dimension, Partial<Record<Pattern, number>>>> = {
  2: { diagonal: 1.138, crossed: 0.805 },
  3: { diagonal: 1.282, crossed: 0.738, bcc: 0.923 },
};
/** With neither `cells` nor `size`, this many edges span the diagonal. */
const EDGES_ON_DIAGONAL: Readonly<Record<Dimension, number>> = { 2: 30, 3: 16 };
/** Where the outside is kept, the margin is at least this share of the geometry's longest side. */
const OUTSIDE_MARGIN = 0.25;

interface Axis {
  readonly low: number;
  readonly high: number;
  readonly cells: number;
}

/** Rounds, with halves going down whatever the last bits of the quotient are. */
const cellsIn = (length: number, width: number): number => Math.max(1, Math.round(length / width - 1e-9));

export function startGrid(spec: Spec, grid: GridSpec | undefined, d: Dimension, geometryBounds: () => Box): Start {
  const element: ElementName = grid?.element ?? (d === 2 ? "triangle" : "tet");
  const pattern = grid?.pattern ?? PATTERNS[element].at(0);
  const core = coreBox(spec, grid, d, geometryBounds);
  const extents = core.max.map((high, a) => high - core.min[a]).slice(0, d);
  const meanEdge = (pattern && MEAN_EDGES[d][pattern]) ?? 1;
  const least = spec.fit.keep.value === "inside" ? 0 : OUTSIDE_MARGIN * Math.max(...extents);
  const margins = least * (Number(!grid?.min) + Number(!grid?.max));
  const size = grid?.size?.value ?? Math.hypot(...extents.map((extent) => extent + margins)) / EDGES_ON_DIAGONAL[d];
  const axes = extents.map((extent, a): Axis => {
    const [below, above] = [Number(!grid?.min), Number(!grid?.max)];
    const given = grid?.cells?.value[a];
    if (given !== undefined) {
      const margin = Math.max(least, extent / Math.max(4, given - below - above));
      return { low: core.min[a] - below * margin, high: core.max[a] + above * margin, cells: given };
    }
    const wanted = (size / meanEdge) * (pattern === "equilateral" && a === 1 ? Math.sqrt(3) / 2 : 1);
    const inner = cellsIn(extent, wanted);
    // The margin is whole cells, so that the sides of a box-shaped geometry fall on the grid's planes.
    const thin = extent < 0.7 * wanted && below + above > 0;
    const width = thin ? wanted : extent / inner;
    const layers = Math.max(1, Math.ceil(least / width - 1e-9));
    const margin = layers * width + (thin ? (width - extent) / (below + above) : 0);
    return {
      low: core.min[a] - below * margin,
      high: core.max[a] + above * margin,
      cells: inner + layers * (below + above),
    };
  });

  const cells = axes.map((axis) => axis.cells);
  const count = cells.reduce((n, c) => n * c, elementsPerCell(element, pattern));
  requireRoom(count, ELEMENTS[element], spec.adapt.pInit.value, grid?.size?.span ?? grid?.cells?.span ?? grid?.span);
  const box: Box = { min: vectorOf((a) => axes[a]?.low ?? 0), max: vectorOf((a) => axes[a]?.high ?? 0) };
  const widths = axes.map(({ low, high, cells }) => (high - low) / cells);
  const rounding = 4e-16 * Math.max(...box.min.map(Math.abs), ...box.max.map(Math.abs));
  if (Math.min(...widths) < 1e5 * rounding) {
    const message =
      "The cells are too small for their distance from the origin: coordinates cannot resolve them. Move the geometry nearer to the origin.";
    throw new InputError("too-far-from-origin", message, grid?.span ?? spec.geometry.span);
  }
  const slack = 1e-10 * diagonal(box) + 8 * rounding;
  const coarse = cells.map((n) => Math.ceil(n / 2));
  return {
    mesh: makeGrid(element, evenLines(box, cells), pattern),
    box,
    spacing: (meanEdge * widths.reduce((a, b) => a + b)) / d,
    holds: (point) => axes.every(({ low, high }, a) => point[a] > low + slack && point[a] < high - slack),
    grid: {
      sides: axes.flatMap((_, a) => [new Plane(box.min, along(a, -1)), new Plane(box.max, along(a, 1))]),
      coarser: () => makeGrid(d === 2 ? "quad" : "tet", evenLines(box, coarse)),
    },
  };
}

/** `min` and `max` where given, and otherwise the geometry's bounds. */
function coreBox(spec: Spec, grid: GridSpec | undefined, d: Dimension, geometryBounds: () => Box): Box {
  if (grid?.min && grid.max) return { min: grid.min.value, max: grid.max.value };
  const bounds = geometryBounds();
  const { span } = spec.geometry;
  if (bounds.min.some((low, a) => a < d && !(low < bounds.max[a]))) {
    throw new InputError("empty-shape", "The geometry is empty: no point is inside it.", span);
  }
  const box = { min: grid?.min?.value ?? bounds.min, max: grid?.max?.value ?? bounds.max };
  if (!Number.isFinite(diagonal(box))) {
    const example =
      d === 2 ? "grid(triangle, min = [-1, -1], max = [1, 1])" : "grid(tet, min = [-1, -1, -1], max = [1, 1, 1])";
    throw new InputError(
      "unbounded-shape",
      `The geometry has no end, so say which part to mesh, as in mesh = ${example}.`,
      grid?.span ?? span,
    );
  }
  if (box.min.some((low, a) => a < d && low >= box.max[a])) {
    throw new InputError(
      "misses-grid",
      "The geometry lies wholly beyond this side of the grid.",
      (grid?.min ?? grid?.max)?.span,
    );
  }
  return box;
}
