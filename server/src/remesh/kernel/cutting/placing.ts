/* The two ways to get a vertex onto the blade: a split, and a snap. */
import { Flag } from "../../layout";
import { Complex } from "../complex";
import { addVertex, move, rollBack } from "../history";
import { Mesh } from "../mesh";
import { Point, rounded } from "../points";
import { worstStraight } from "../shape";
import { replaceStar } from "../topologyEdits";
import { distanceOf, makeRoom, measure } from "./blade";
import { commitCut } from "./concerned";
import { EdgePath, supportsOn } from "./edgePath";

/** Moves a vertex, if the worst of its cells keeps this share of its quality or stays above `enough`. */
function tryMove(mesh: Mesh, v: i32, to: Point, share: f64, enough: f64): bool {
  const mark = mesh.mark;
  const before = worstStraight(mesh, v);
  move(mesh, v, to, true);
  const after = rounded(worstStraight(mesh, v));
  if (after > 0 && after >= rounded(min(share * before, enough))) return true;
  rollBack(mesh, mark);
  return false;
}

/** The new vertex goes to the path if its cells allow. Otherwise it is astray, and the remesher takes it there. */
export function split(mesh: Mesh, path: EdgePath, t: f64): i32 {
  const margin = path.exact ? 1e-9 : 0.02;
  const share = max(margin, min(1 - margin, t));
  const v = addVertex(mesh, mesh.point(path.a).towards(mesh.point(path.b), share), path.a, path.b, share);
  makeRoom(mesh);
  replaceStar(mesh, path.a, path.b, -1, -1, v);
  if (!path.exact) {
    const target = path.at(mesh, t);
    if (target.distanceTo(mesh.point(v)) > 0 && !tryMove(mesh, v, target, 0.3, 0.1)) mesh.setTarget(v, target);
  }
  commitCut(mesh);
  return v;
}

/** Whether a simplex at a vertex has all of its other vertices on the surface. */
function wouldLieOn(mesh: Mesh, complex: Complex, v: i32): bool {
  for (let slot = complex.first[v]; slot >= 0; slot = complex.next[slot]) {
    let k = 0;
    while (k < complex.corners && (k === (slot & 3) || distanceOf(mesh, complex.vertex(slot >> 2, k)) === 0)) k++;
    if (k === complex.corners) return true;
  }
  return false;
}

/** The same for an edge along a crease. */
function creaseWouldLieOn(mesh: Mesh, v: i32): bool {
  const neighbours = mesh.facets.link(mesh.facets.star(v, v), v, v);
  for (let i = 0; i < neighbours.length; i++)
    if (distanceOf(mesh, neighbours[i]) === 0 && supportsOn(mesh, v, neighbours[i]).length > 1) return true;
  return false;
}

/** Moves an end of a path to its crossing, if it may go there. The chosen vertices are on the model's corners, and stay. */
export function snap(mesh: Mesh, path: EdgePath, v: i32): void {
  const own = supportsOn(mesh, v, v).length;
  if (mesh.is(v, Flag.Held) || mesh.chosen[v] || own > supportsOn(mesh, path.a, path.b).length) return;
  // A cell, a facet or a crease with all of its vertices on the surface would have no side.
  if (wouldLieOn(mesh, mesh.cells, v) || wouldLieOn(mesh, mesh.facets, v)) return;
  if (mesh.dimension === 3 && own > 1 && creaseWouldLieOn(mesh, v)) return;
  if (!tryMove(mesh, v, path.at(mesh, path.t), 0.4, 0.25)) return;
  measure(mesh, v, true);
  commitCut(mesh);
}
