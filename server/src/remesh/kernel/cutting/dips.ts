/*
 * An edge may pass through the blade and back. That matters for a thin sheet, and for a narrow face where the blade
 * crosses another surface at a shallow angle. A vertex at the deepest place makes both crossings visible.
 */
import { projectOnto } from "../host";
import { Mesh } from "../mesh";
import { Point } from "../points";
import { clearScratch, scratch } from "../scratch";
import { distanceAt, distanceOf, isPlane, shallow, slopeAt, surface } from "./blade";
import { concernedCells } from "./concerned";
import { arePlanes, EdgePath, supportsOn, unitNormal } from "./edgePath";
import { addEdge, clearEdges } from "./edgeSet";
import { split } from "./placing";

/** Splitting at a dip makes new edges, which may have dips of their own. */
export const PASSES = 3;
/** No chord of a resolved crease is this share of its length away from it. */
const LEAP = 0.15;

/** The edges that may dip, at the vertices from `fresh` on. With `cut`, only those that touch the surface. */
function listDippingEdges(mesh: Mesh, fresh: i32, cut: bool): void {
  const cells = mesh.cells;
  const facets = mesh.facets;
  const concerned = concernedCells(mesh);
  const mayBeThin = !isPlane && !cut;
  clearEdges(mesh);
  for (let n = 0; n < concerned.length; n++) {
    for (let j = 1; j < cells.corners; j++) {
      const b = cells.vertex(concerned[n], j);
      if (!mayBeThin && !facets.touches(b)) continue;
      const ofB = distanceOf(mesh, b);
      for (let i = 0; i < j; i++) {
        const a = cells.vertex(concerned[n], i);
        const ofA = distanceOf(mesh, a);
        if ((a < fresh && b < fresh) || (cut ? ofA * ofB !== 0 : ofA * ofB < 0)) continue;
        const onFacets = facets.touches(a) && facets.touches(b);
        if (!onFacets && !(mayBeThin && slopeAt(mesh, a).dot(slopeAt(mesh, b)) < 0)) continue;
        if (abs(ofA + ofB) < mesh.length(a, b)) addEdge(mesh, min(a, b), max(a, b));
      }
    }
  }
}

function distanceAlong(mesh: Mesh, path: EdgePath, t: f64): f64 {
  return distanceAt(mesh, path.at(mesh, t), mesh.sizes[path.a], Point.several(1));
}

/** Whether the path's one surface may be tangent to the blade near an end. */
function isShallow(mesh: Mesh, path: EdgePath): bool {
  for (let k = 0; k < 2 && path.carrierCount === 1; k++) {
    const end = path.ends.at(k);
    if (abs(unitNormal(mesh, path.first, end).dot(unitNormal(mesh, surface, end))) > shallow) return true;
  }
  return false;
}

function splitIfDeep(mesh: Mesh, path: EdgePath, t: f64, sign: f64): bool {
  return t > 0.05 && t < 0.95 && sign * distanceAlong(mesh, path, t) < 0 && split(mesh, path, t) >= 0;
}

function splitAtDip(mesh: Mesh, a: i32, b: i32, cut: bool): void {
  const sum = distanceOf(mesh, a) + distanceOf(mesh, b);
  // A straight edge cannot pass through a plane and back.
  if (isPlane && sum !== 0 && arePlanes(mesh, supportsOn(mesh, a, b))) return;
  const path = changetype<EdgePath>(scratch(EdgePath.bytes)).follow(mesh, a, b);
  const onCrease = path.carrierCount === mesh.dimension - 1;
  if (sum === 0) {
    if (!(onCrease || isShallow(mesh, path)) || distanceAlong(mesh, path, 0.5) === 0) return;
    // A chord of a crease is near it. One that leaps from one branch of the crease to another is not.
    if (cut && (onCrease || projectOnto(mesh, path.first, surface, path.at(mesh, 0.5), LEAP * path.length))) return;
    split(mesh, path, 0.5);
    return;
  }
  const thin = unitNormal(mesh, surface, path.ends).dot(unitNormal(mesh, surface, path.ends.at(1))) < 0;
  if (!thin && (onCrease || !isShallow(mesh, path))) return;
  const sign = sum < 0 ? -1.0 : 1.0;
  const first = sign * distanceOf(mesh, a);
  const middle = sign * distanceAlong(mesh, path, 0.5);
  const last = sign * distanceOf(mesh, b);
  // The lowest point of the parabola through three values, and of the V that a true distance makes.
  if (middle < 0) split(mesh, path, 0.5);
  else if (!splitIfDeep(mesh, path, 0.5 - (last - first) / (4 * (first + last - 2 * middle)), sign) && thin)
    splitIfDeep(mesh, path, first / (first + last), sign);
}

/**
 * Among the edges at the vertices from `first` on. Returns whether it split any. `cut` says that the edges between
 * vertices on the surface are its creases.
 */
export function splitAtDips(mesh: Mesh, first: i32, cut: bool): bool {
  const before = mesh.vertexCount;
  const edges = mesh.edges;
  for (let pass = 0, fresh = first; pass < PASSES && fresh < mesh.vertexCount; pass++) {
    listDippingEdges(mesh, fresh, cut);
    fresh = mesh.vertexCount;
    for (let k = 0; k < edges.length; k += 2) {
      clearScratch();
      if (!cut || mesh.facets.joins(edges[k], edges[k + 1])) splitAtDip(mesh, edges[k], edges[k + 1], cut);
    }
  }
  return mesh.vertexCount > before;
}
