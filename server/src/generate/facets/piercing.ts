/**
 * Recovers facets whatever their angles. What is in the way is flipped away if it can be, and else gets a vertex where it
 * is pierced (Weatherill and Hassan, 1994). That leaves slivers, whose vertices the remesher can take out again.
 */
import { TET } from "../../fem/cells";
import { pierces, signedVolume } from "../../numerics/orientation";
import { interpolated } from "../../numerics/vectors";
import { type Delaunay, ON_SIMPLEX } from "./delaunay";
import type { SurfaceEditor } from "./surfaceEditor";

/** A flip must leave more than this quality, so that later predicates are not decided by rounding. */
const LEAST_QUALITY = 1e-4;
/** So many flips and splits are made for one edge at most. */
const MOST_STEPS = 200;

/** The face through which the way from a to b leaves the tets around a, and whether it grazes the edge of its first two. */
function exitFrom(delaunay: Delaunay, a: number, b: number): { face: number[]; grazes: boolean } {
  const { cells } = delaunay;
  const exits = cells.star(a).map((s) => {
    const corners = cells.verticesOf(s).flatMap((v, k) => (v === a ? [] : { v, share: delaunay.volumeWith(s, k, b) }));
    const total = corners.reduce((sum, { share }) => sum + Math.abs(share), 0);
    corners.sort((p, q) => q.share - p.share);
    return { face: corners.map(({ v }) => v), margin: corners[2].share / total };
  });
  const { face, margin } = exits.reduce((p, q) => (q.margin > p.margin ? q : p));
  return { face, grazes: margin < ON_SIMPLEX };
}

/** Makes an edge of the surface one of the tets', or a chain of them. Returns false if the surface itself is in the way. */
export function recoverEdge(editor: SurfaceEditor, delaunay: Delaunay, from: number, to: number): boolean {
  const { mesh } = editor;
  const isFree = ([p, q, r]: number[]): boolean => mesh.facets.find(p, q, r) < 0;
  const flipped = (a: number, b: number): boolean => {
    const { face } = exitFrom(delaunay, a, b);
    const hosts = [face, ...[2, 1, 0].map((k) => face.toSpliced(k, 1))];
    return hosts.some((host) => isFree(host) && delaunay.replaceStar(host, a, LEAST_QUALITY));
  };
  for (let step = 0, a = from; step < MOST_STEPS; step++) {
    if (delaunay.cells.joins(a, to)) return true;
    // Flips from the two ends may undo each other, so they get only half of the steps.
    if (step < MOST_STEPS / 2 && (flipped(a, to) || flipped(to, a))) continue;
    const { face, grazes } = exitFrom(delaunay, a, to);
    const [near, far] = [a, to].map((end) => signedVolume(mesh.points, face[0], face[1], face[2], end));
    if (!(near * far < 0)) return false;
    const hosts = (grazes ? [face.slice(0, 2), face] : [face]).filter(isFree);
    const v = (a = editor.splitStraight(a, to, near / (near - far)));
    if (!hosts.some((host) => delaunay.replaceStar(host, v, 0))) return false;
  }
  return false;
}

/** Takes away one edge of the tets that passes through a facet, whose own edges are the tets' already. */
export function clearFacet(editor: SurfaceEditor, delaunay: Delaunay, f: number, mayFlip: boolean): boolean {
  const { mesh } = editor;
  const { points, facets } = mesh;
  const { cells } = delaunay;
  const [a, b, c] = facets.verticesOf(f);
  const edges = [...cells.star(a, b), ...cells.star(b, c), ...cells.star(c, a)]
    .flatMap((s) => TET.edges.map((ends) => ends.map((k) => cells.verticesOf(s)[k])))
    .filter(([p, q]) => pierces(points, p, q, a, b, c));
  if (edges.length === 0 || edges.some(([p, q]) => facets.joins(p, q))) return false;
  const flipsTo = (edge: number[], apex: number): boolean =>
    cells.find(edge[0], edge[1], apex) >= 0 && delaunay.replaceStar(edge, apex, LEAST_QUALITY);
  if (mayFlip && edges.some((edge) => [a, b, c].some((apex) => flipsTo(edge, apex)))) return true;
  const [p, q] = edges[0];
  const [near, far] = [p, q].map((end) => signedVolume(points, a, b, c, end));
  const point = interpolated(mesh.point(p), mesh.point(q), near / (near - far));
  return delaunay.replaceStar([p, q], editor.splitFacet(f, point), 0);
}
