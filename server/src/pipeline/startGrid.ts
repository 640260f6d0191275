/** The grid to morph: what the spec gives of it, and the rest from the geometry's bounds. */
import { type Dimension, type ElementName, ELEMENTS } from "../fem/cells";
import { InputError } from "../geometry/source";
import type { GridSpec, Spec } from "../language/spec";
import { elementsPerCell, PATTERNS } from "../mesh/gridOptions";
import { gridStart, meanEdgeOf, roundingIn, type Start } from "../model/start";
import { type Box, diagonal, vectorOf } from "../numerics/box";
import { requireRoom } from "./memory";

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
  const meanEdge = meanEdgeOf(d, pattern);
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

  if (Math.min(...widths) < 1e5 * roundingIn(box)) {
    const message =
      "The cells are too small for their distance from the origin: coordinates cannot resolve them. Move the geometry nearer to the origin.";
    throw new InputError("too-far-from-origin", message, grid?.span ?? spec.geometry.span);
  }
  return gridStart(element, box, cells, pattern);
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
