/* Cuts the concerned cells along one blade, so that each lies on one side of it. */
import { Buffered, Carriers } from "../../layout";
import { Bytes } from "../arrays";
import { addSlots, commit } from "../history";
import { valueOf } from "../host";
import { Mesh } from "../mesh";
import { Point } from "../points";
import { clearScratch } from "../scratch";
import { facetCorner } from "../shape";
import { distanceOf, surface, takeBlade } from "./blade";
import { concernedCells } from "./concerned";
import { cutCrossedEdges } from "./crossings";
import { PASSES, splitAtDips } from "./dips";

/**
 * The blade is a support. A vertex is on it within `share` of its size and `slack` more. Two surfaces cross at a
 * shallow angle where the cosine between their normals exceeds `shallow` in magnitude.
 */
export function beginCut(mesh: Mesh, support: i32, share: f64, slack: f64, shallow: f64): void {
  takeBlade(mesh, mesh.entity(2 * support + Carriers.OfSupport), share, slack, shallow);
  mesh.buffer(Buffered.Made).bytes = 0;
}

export function dropUnconcerned(mesh: Mesh): void {
  concernedCells(mesh);
}

export function distanceToBlade(mesh: Mesh, v: i32): f64 {
  return distanceOf(mesh, v);
}

function isBelow(mesh: Mesh, s: i32): bool {
  const cells = mesh.cells;
  for (let k = 0; k < cells.corners; k++)
    if (distanceOf(mesh, cells.vertex(s, k)) !== 0) return distanceOf(mesh, cells.vertex(s, k)) < 0;
  clearScratch();
  const origin = mesh.point(cells.vertex(s, 0));
  const sum = Point.of(0, 0, 0);
  const n = <f64>cells.corners;
  for (let k = 1; k < cells.corners; k++) sum.shift(mesh.point(cells.vertex(s, k)).minus(origin), 1);
  return valueOf(mesh, surface, sum.set(sum.x / n, sum.y / n, sum.z / n).shift(origin, 1)) < 0;
}

/** Adds the facets of a cell below the blade that have a cell above it on their other side. */
function addFacets(mesh: Mesh, s: i32, above: Bytes, support: i32): void {
  const cells = mesh.cells;
  let off = 0;
  for (let k = 0; k < cells.corners; k++) off += i32(distanceOf(mesh, cells.vertex(s, k)) !== 0);
  for (let k = 0; k < cells.corners && off <= 1; k++) {
    const a = cells.vertex(s, facetCorner(mesh, k, 0));
    const b = cells.vertex(s, facetCorner(mesh, k, 1));
    const c = cells.vertex(s, facetCorner(mesh, k, 2));
    if (distanceOf(mesh, a) !== 0 || distanceOf(mesh, b) !== 0 || distanceOf(mesh, c) !== 0) continue;
    const other = cells.find(a, b, c, s);
    if (other >= 0 && above[other])
      addSlots(mesh, mesh.facets, i32x4(a, b, mesh.dimension === 3 ? c : -1, -1), support);
  }
  commit(mesh, false);
}

/** Adds the facets between the two sides, and leaves the buffers of the concerned cells, the new ones and the sides. */
export function cut(mesh: Mesh, support: i32, spacing: f64): void {
  splitAtDips(mesh, 0, false);
  for (let pass = 0; pass < PASSES; pass++) {
    const fresh = mesh.vertexCount;
    cutCrossedEdges(mesh, pass === 0, spacing);
    // The cut's own edges may dip too, near a point where the surface touches another.
    if (pass === PASSES - 1 || !splitAtDips(mesh, pass === 0 ? 0 : fresh, true)) break;
  }
  const concerned = concernedCells(mesh);
  const above = changetype<Bytes>(mesh.buffer(Buffered.Sides).reset(mesh, mesh.cells.end));
  for (let n = 0; n < concerned.length; n++) above[concerned[n]] = i32(!isBelow(mesh, concerned[n]));
  for (let n = 0; n < concerned.length; n++) if (!above[concerned[n]]) addFacets(mesh, concerned[n], above, support);
}
