/*
 * The quality of straight simplices: the mean ratio, as in the report, and negative for one that is inverted. A "raw"
 * quality rises with it and needs no root, so that only the least of many need be turned into one.
 */
import { Mesh } from "./mesh";
import { Point } from "./points";

/** Flat to rounding is flat: the power in the mean ratio would make 1e-16 look like 1e-11. */
const FLAT = 1e-13;

/** For the edges u and v from one corner: det / Σ length². */
// @inline
export function rawOfTriangle(ux: f64, uy: f64, vx: f64, vy: f64): f64 {
  const ratio = (ux * vy - uy * vx) / (ux * ux + uy * uy + vx * vx + vy * vy - ux * vx - uy * vy);
  return abs(ratio) > FLAT ? ratio : 0;
}

/** For the edges from `origin` to three points: ±det² / (Σ length²)³. */
// @inline
export function rawOfTet(origin: Point, p: Point, q: Point, r: Point): f64 {
  const ux = p.x - origin.x, uy = p.y - origin.y, uz = p.z - origin.z; // prettier-ignore
  const vx = q.x - origin.x, vy = q.y - origin.y, vz = q.z - origin.z; // prettier-ignore
  const wx = r.x - origin.x, wy = r.y - origin.y, wz = r.z - origin.z; // prettier-ignore
  const sx = ux + vx + wx, sy = uy + vy + wy, sz = uz + vz + wz; // prettier-ignore
  const det = ux * (vy * wz - vz * wy) - uy * (vx * wz - vz * wx) + uz * (vx * wy - vy * wx);
  const own = ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz + wx * wx + wy * wy + wz * wz;
  const squares = 4 * own - sx * sx - sy * sy - sz * sz;
  const signed = (det * abs(det)) / (squares * squares * squares);
  return abs(signed) > FLAT * FLAT ? signed : 0;
}

/** Of a cell, with `to` standing for its vertex `from`. */
export function rawQuality(mesh: Mesh, s: i32, from: i32, to: i32): f64 {
  const slots = mesh.cells.slotsReplacing(s, from, to);
  const a = mesh.point(i32x4.extract_lane(slots, 0));
  const b = mesh.point(i32x4.extract_lane(slots, 1));
  const c = mesh.point(i32x4.extract_lane(slots, 2));
  if (mesh.dimension === 2) return rawOfTriangle(b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y);
  return rawOfTet(a, b, c, mesh.point(i32x4.extract_lane(slots, 3)));
}

export function qualityOf(mesh: Mesh, raw: f64): f64 {
  return mesh.dimension === 2 ? sqrt(3.0) * raw : 6 * Math.cbrt(2 * raw);
}

/** A raw quality at or below this is sure not to exceed a quality, even once it is rounded. */
export function hopelessBelow(mesh: Mesh, quality: f64): f64 {
  const least = 0.999 * max(0, quality);
  return mesh.dimension === 2 ? least / sqrt(3.0) : (least * least * least) / 432;
}

/** The least among the cells at a vertex, and at most 1. */
export function worstStraight(mesh: Mesh, v: i32): f64 {
  let worst = Infinity;
  for (let slot = mesh.cells.first[v]; slot >= 0; slot = mesh.cells.next[slot])
    worst = min(worst, rawQuality(mesh, slot >> 2, -1, -1));
  return min(1, qualityOf(mesh, worst));
}

/** Its length is not 1. */
export function facetNormal(mesh: Mesh, f: i32): Point {
  const origin = mesh.point(mesh.facets.vertex(f, 0));
  const across = mesh.dimension === 2 ? Point.of(0, 0, 1) : mesh.point(mesh.facets.vertex(f, 2)).minus(origin);
  return mesh.point(mesh.facets.vertex(f, 1)).minus(origin).cross(across);
}

/** The local tables of fem/cells.ts, a hexadecimal digit for each corner, the first in the lowest. */
const TRIANGLE_EDGES: u64 = 0x02_21_10;
const TET_EDGES: u64 = 0x32_31_21_30_20_10;
const TET_FACETS: u64 = 0x120_310_230_321;

// @inline
export function edgeCount(mesh: Mesh): i32 {
  return 3 * (mesh.dimension - 1);
}

/** The corner of a cell at one end of its k-th edge. */
// @inline
export function edgeEnd(mesh: Mesh, k: i32, end: i32): i32 {
  return (<i32>((mesh.dimension === 2 ? TRIANGLE_EDGES : TET_EDGES) >> (8 * k + 4 * end))) & 3;
}

/** The i-th corner of a cell's k-th facet, which is wound outwards. In 2D the third is the second again. */
// @inline
export function facetCorner(mesh: Mesh, k: i32, i: i32): i32 {
  return mesh.dimension === 2 ? edgeEnd(mesh, k, min(i, 1)) : (<i32>(TET_FACETS >> (12 * k + 4 * i))) & 3;
}

/** The i-th of a cell's corners other than the k-th, in an order that keeps its orientation. */
// @inline
export function otherCorner(mesh: Mesh, k: i32, i: i32): i32 {
  return mesh.dimension === 2 ? (k + 1 + i) % 3 : facetCorner(mesh, k, i);
}
