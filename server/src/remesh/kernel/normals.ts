/* The normals of the model's surfaces at vertices. Each vertex remembers its last two, until it moves. */
import { NORMAL_BYTES, Trait } from "../layout";
import { alignmentOverKink, gradientOf } from "./host";
import { Mesh } from "./mesh";
import { Point, rounded, zeroIfNaN } from "./points";
import { facetNormal } from "./shape";

/** A facet whose normal has a lower cosine with the face's at a vertex lies over a kink. */
const KINKED = 0.85;

/** A normal, and then a key of its surface and of its vertex's version. */
const WAY: usize = NORMAL_BYTES / 2;
const KEY: usize = 24;

/** The unit normal, or 0 where there is none. It lasts until the next call for the vertex. */
// @inline
export function normalAt(mesh: Mesh, v: i32, surface: i32): Point {
  const first = mesh.normals + <usize>v * NORMAL_BYTES;
  const key = ((<u64>mesh.versions[v]) << 32) | (<u64>surface);
  if (load<u64>(first, KEY) === key) return changetype<Point>(first);
  return load<u64>(first + WAY, KEY) === key ? changetype<Point>(first + WAY) : newNormal(mesh, v, surface, first, key);
}

function newNormal(mesh: Mesh, v: i32, surface: i32, first: usize, key: u64): Point {
  v128.store(first + WAY, v128.load(first));
  v128.store(first + WAY, v128.load(first, 16), 16);
  const normal = changetype<Point>(first);
  gradientOf(mesh, surface, mesh.point(v), normal);
  store<u64>(first, key, KEY);
  const length = sqrt(normal.dot(normal));
  return normal.set(zeroIfNaN(normal.x / length), zeroIfNaN(normal.y / length), zeroIfNaN(normal.z / length));
}

/** The cosine between a surface's normals at two vertices, or 1 where it lacks one. */
export function turn(mesh: Mesh, surface: i32, a: i32, b: i32): f64 {
  const m = normalAt(mesh, a, surface);
  const n = normalAt(mesh, b, surface);
  return m.dot(m) === 0 || n.dot(n) === 0 ? 1 : m.dot(n);
}

/** How well a facet follows its face: the least cosine between its normal and the surface's at its vertices. */
export function alignment(mesh: Mesh, f: i32): f64 {
  const support = mesh.supportOf(f);
  if (support.is(Trait.Front)) return 1;
  const own = facetNormal(mesh, f);
  let least = Infinity;
  for (let k = 0, count = support.is(Trait.Flat) ? 1 : mesh.facets.corners; k < count; k++)
    least = min(least, own.dot(normalAt(mesh, mesh.facets.vertex(f, k), support.surface)));
  const cosine = zeroIfNaN(least / sqrt(own.dot(own)));
  return rounded(support.is(Trait.Promised) && cosine < KINKED ? alignmentOverKink(mesh, f, own) : cosine);
}
