/** Drops the cells of a grid that lie far within zones that are not kept, before any work is spent on them. */
import { selectElements, vertexPositions } from "../mesh/builder";
import { curvedElement, longestEdge, pointOf } from "../mesh/facets";
import type { Mesh } from "../mesh/mesh";
import { type Model, zoningAround } from "../model/model";

/** No cut and no edit reaches a cell that is so many edges from every surface. */
const MARGIN = 2.5;

const known = new WeakMap<Mesh, Mesh>();

/** The rest keep their order. A cell at the edge of what is left has no facet there, since it will be trimmed too. */
export function nearKeptZones(model: Model, grid: Mesh): Mesh {
  if (known.has(grid) || model.zones.every(({ kept }) => kept) || !model.start.grid) return known.get(grid) ?? grid;
  const x = vertexPositions(grid);
  const radius = MARGIN * longestEdge(curvedElement(grid, grid.cells.length >> 1));
  const isFar = new Uint8Array(grid.vertexCount).map((_, v) => {
    const { claims, rest } = zoningAround(model, pointOf(x, grid.dimension, v), radius);
    return Number(claims.length === 0 && !model.zones[rest].kept);
  });
  const near = isFar.includes(1) ? selectElements(grid, (e) => !isFar[grid.vertices[grid.vertexStart[e]]]) : grid;
  known.set(grid, near);
  return near;
}
