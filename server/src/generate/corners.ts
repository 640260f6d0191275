/** Gives each corner and contact of the model one vertex before any cut, so that all of its surfaces pass through it. */
import { gapTo } from "../geometry/projection";
import { coincidence } from "../model/model";
import { BoxTree, packedPointBoxes } from "../numerics/boxTree";
import { BoxWalk } from "../numerics/boxWalk";
import { rounded } from "../numerics/rounding";
import type { EditableMesh } from "../remesh/editableMesh";
import { Flag } from "../remesh/layout";
import { straightQuality } from "../remesh/shape";

/** The search for the cell around a point ends after so many cells. */
const MOST_VISITED = 2000;

/** Best-first search from a vertex for the cell that holds `probe`, a vertex that is in no cell. */
function cellAround(mesh: EditableMesh, from: number, probe: number): number {
  const { cells } = mesh;
  const depthIn = (s: number): number =>
    Math.min(...cells.verticesOf(s).map((v) => straightQuality(mesh, s, v, probe)));
  const [seen, front] = [new Set<number>(), [from]];
  const reached = new Set(front);
  while (front.length > 0 && seen.size < MOST_VISITED) {
    const v = front.sort((a, b) => rounded(mesh.length(b, probe) / mesh.length(a, probe)) - 1).pop()!;
    for (const s of cells.star(v).filter((s) => !seen.has(s))) {
      if (depthIn(s) > -1e-6) return s;
      seen.add(s);
      for (const u of cells.verticesOf(s)) if (!reached.has(u) && reached.add(u)) front.push(u);
    }
  }
  return -1;
}

/** The quality that would be left if the star of a simplex were filled from `apex`; −1 if that may not be. */
function qualityFrom(mesh: EditableMesh, simplex: number[], apex: number, taken: ReadonlySet<number>): number {
  const { cells, facets } = mesh;
  const [a, b, c, d = a] = simplex;
  if (simplex.length === 1 && (taken.has(a) || mesh.is(a, Flag.Held))) return -1;
  const slack = coincidence(mesh.model, {}, mesh.sizes[a]);
  const leavesBoundary = (f: number): boolean =>
    facets.has(f, d) && gapTo(mesh.supports[facets.tags[f]].surface, mesh.point(apex)) > slack;
  if (facets.star(a, b, c).some(leavesBoundary)) return -1;
  const star = cells.star(a, b, c).filter((s) => cells.has(s, d));
  return rounded(Math.min(...star.flatMap((s) => simplex.map((v) => straightQuality(mesh, s, v, apex)))));
}

/** To build a tree takes about as long as to try every vertex this many times. */
const WORTH_A_TREE = 100;

/** Finds the nearest of the vertices that the mesh has now, for so many points. */
function vertexFinder(mesh: EditableMesh, queries: number): (point: Float64Array) => number {
  const count = mesh.vertexCount;
  const walk = queries < WORTH_A_TREE ? undefined : new BoxWalk(new BoxTree(packedPointBoxes(mesh.points, count)));
  return (point) => {
    const p = mesh.points;
    const [x, y, z] = point;
    let nearest = 0;
    let least = Infinity;
    walk?.start(x, y, z);
    for (let v = walk ? walk.next(least) : 0; v >= 0 && v < count; v = walk ? walk.next(least) : v + 1) {
      const squared = (p[3 * v] - x) ** 2 + (p[3 * v + 1] - y) ** 2 + (p[3 * v + 2] - z) ** 2;
      if (!(squared < least)) continue;
      nearest = v;
      least = squared;
    }
    return nearest;
  };
}

/** Each point takes a vertex that is near, or else splits the edge, face or cell that leaves the best shapes. */
export function insertCorners(mesh: EditableMesh, points: readonly Float64Array[]): Set<number> {
  const inserted = new Set<number>();
  if (points.length === 0) return inserted;
  const { history, cells } = mesh;
  const nearestTo = vertexFinder(mesh, points.length);
  for (const point of points) {
    const nearest = nearestTo(point);
    const apex = mesh.addVertex(point, nearest);
    const s = cellAround(mesh, nearest, apex);
    const own = s < 0 ? [] : cells.verticesOf(s).sort((a, b) => a - b);
    let [best, quality] = [[] as number[], 0];
    for (let subset = 1; subset < 1 << own.length; subset++) {
      const simplex = own.filter((_, k) => (subset >> k) & 1);
      const found = qualityFrom(mesh, simplex, apex, inserted);
      if (found > quality) [best, quality] = [simplex, found];
    }
    if (best.length > 1) {
      mesh.shortest[apex] = mesh.shortest[best[0]];
      mesh.longest[apex] = mesh.longest[best[0]];
      mesh.resize(apex);
      mesh.history.replaceStar(best, apex);
    } else history.rollBack(0);
    if (best.length === 1) history.move(best[0], point);
    if (best.length > 0) inserted.add(best.length > 1 ? apex : best[0]);
    history.commit();
  }
  return inserted;
}
