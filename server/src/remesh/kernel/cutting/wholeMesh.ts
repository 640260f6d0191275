/* Passes over every cell, before the cuts and after them. */
import { Buffered } from "../../layout";
import { Ints } from "../arrays";
import { Mesh } from "../mesh";
import { facetCorner } from "../shape";

function measureEdges(mesh: Mesh, s: i32): void {
  for (let j = 1; j < mesh.cells.corners; j++) {
    for (let i = 0; i < j; i++) {
      const a = mesh.cells.vertex(s, i);
      const b = mesh.cells.vertex(s, j);
      const length = mesh.length(a, b);
      if (length < mesh.shortest[a]) mesh.shortest[a] = length;
      if (length < mesh.shortest[b]) mesh.shortest[b] = length;
      if (length > mesh.longest[a]) mesh.longest[a] = length;
      if (length > mesh.longest[b]) mesh.longest[b] = length;
    }
  }
}

/** Finds the shortest and the longest edge at each vertex of a start mesh. */
export function measureStart(mesh: Mesh): void {
  for (let v = 0; v < mesh.vertexCount; v++) mesh.shortest[v] = Infinity;
  for (let s = 0; s < mesh.cells.end; s++) measureEdges(mesh, s);
}

function listBordersOf(mesh: Mesh, s: i32, zones: Ints, highest: Ints): void {
  const cells = mesh.cells;
  for (let k = 0; k < cells.corners; k++) {
    const a = cells.vertex(s, facetCorner(mesh, k, 0));
    const b = cells.vertex(s, facetCorner(mesh, k, 1));
    const c = cells.vertex(s, facetCorner(mesh, k, 2));
    const other = min(min(highest[a], highest[b]), highest[c]) > zones[s] ? cells.find(a, b, c, s) : -1;
    if (other < 0 || zones[other] <= zones[s]) continue;
    mesh.buffer(Buffered.Borders).push(mesh, s);
    mesh.buffer(Buffered.Borders).push(mesh, k);
    mesh.buffer(Buffered.Borders).push(mesh, other);
  }
}

/** For each facet between zones: the cell in the lower zone, which of its facets it is, and the other cell. */
export function listBorders(mesh: Mesh): void {
  const cells = mesh.cells;
  const zones = changetype<Ints>(mesh.buffer(Buffered.Zones).address);
  mesh.buffer(Buffered.Borders).bytes = 0;
  // By vertex, the highest zone among its cells.
  const highest = changetype<Ints>(mesh.buffer(Buffered.Table).reset(mesh, 4 * <usize>mesh.vertexCount));
  for (let s = 0; s < cells.end; s++) {
    for (let k = 0; k < cells.corners && cells.tags[s] >= 0; k++)
      highest[cells.vertex(s, k)] = max(highest[cells.vertex(s, k)], zones[s]);
  }
  for (let s = 0; s < cells.end; s++) if (cells.tags[s] >= 0) listBordersOf(mesh, s, zones, highest);
}
