/** Drops the cells of a grid that lie far within zones that are not kept, before any work is spent on them. */
import { selectElements, vertexPositions } from "../mesh/builder";
import { pointOf } from "../mesh/facets";
import { cellOf, type Mesh } from "../mesh/mesh";
import { type Model, zoneClearAround } from "../model/model";
import { distanceBetween } from "../numerics/vectors";

/** A cell that is so many edges from every surface has no vertex that a cut moves, and no edge that it splits. */
const MARGIN = 1.6;

const known = new WeakMap<Mesh, Mesh>();

/** The rest keep their order. A cell at the edge of what is left has no facet there, since it will be trimmed too. */
export function nearKeptZones(model: Model, grid: Mesh): Mesh {
  if (known.has(grid) || model.zones.every(({ kept }) => kept) || !model.start.grid) return known.get(grid) ?? grid;
  const { dimension: d, vertices, vertexStart } = grid;
  const x = vertexPositions(grid);
  const middle = grid.cells.length >> 1;
  const pointAt = (k: number): Float64Array => pointOf(x, d, vertices[vertexStart[middle] + k]);
  const radius =
    MARGIN * Math.max(...cellOf(grid, middle).edges.map(([i, j]) => distanceBetween(pointAt(i), pointAt(j))));
  const isFar = new Uint8Array(grid.vertexCount);
  for (let v = 0; v < isFar.length; v++) {
    const zone = zoneClearAround(model, x[d * v], x[d * v + 1], d === 3 ? x[d * v + 2] : 0, radius);
    if (zone >= 0 && !model.zones[zone].kept) isFar[v] = 1;
  }
  const near = isFar.includes(1) ? selectElements(grid, (e) => !isFar[vertices[vertexStart[e]]]) : grid;
  known.set(grid, near);
  return near;
}
