/** The planes of flat pieces. */
import { type Vector, vectorOf } from "../../../numerics/box";
import { append } from "../../../numerics/lists";
import { Plane } from "../../levelSets/plane";
import { dot, normalise } from "./facets";
import type { Surface } from "./surface";

/** The plane that holds some facets to within `slack`, if there is one. */
export function planeOf(
  { dimension, points, corners, normals, sizes }: Surface,
  members: Int32Array,
  slack: number,
): Plane | undefined {
  const normal = new Float64Array(3);
  for (const f of members) for (let axis = 0; axis < 3; axis++) normal[axis] += sizes[f] * normals[3 * f + axis];
  if (normalise(normal, 0) === 0) return undefined;
  const base = corners[dimension * members[0]];
  let [low, high] = [0, 0];
  for (const f of members) {
    for (let slot = dimension * f; slot < dimension * (f + 1); slot++) {
      const height = dot(normal, 0, points, corners[slot]) - dot(normal, 0, points, base);
      [low, high] = [Math.min(low, height), Math.max(high, height)];
    }
    if (high - low > slack) return undefined;
  }
  const point: Vector = vectorOf((axis) => points[3 * base + axis] + ((low + high) / 2) * normal[axis]);
  return new Plane(
    point,
    vectorOf((axis) => normal[axis]),
  );
}

/** A piece is compared with no more parallel planes than this, the largest first. */
const MOST_COMPARED = 1000;

/** The plane of each piece that is flat. Pieces that lie in one plane get the same object, that of the largest. */
export function sharedPlanes(surface: Surface, pieces: readonly Int32Array[], slack: number): (Plane | undefined)[] {
  const { dimension, points, corners, sizes } = surface;
  const planes = pieces.map((members) => planeOf(surface, members, slack));
  const areas = pieces.map((members) => members.reduce((sum, f) => sum + sizes[f], 0));
  const holds = (plane: Plane, members: Int32Array): boolean =>
    members.every((f) =>
      corners
        .subarray(dimension * f, dimension * (f + 1))
        .every((v) => Math.abs(plane.value(points[3 * v], points[3 * v + 1], points[3 * v + 2])) <= slack / 2),
    );
  const parallel = new Map<string, Plane[]>();
  for (const piece of [...pieces.keys()].sort((a, b) => areas[b] - areas[a])) {
    const own = planes[piece];
    if (!own) continue;
    const key = own.normal.map((c) => Math.round(100 * Math.abs(c))).join();
    const known = parallel.get(key) ?? [];
    planes[piece] = known.find((plane) => holds(plane, pieces[piece])) ?? own;
    if (planes[piece] === own && known.length < MOST_COMPARED) append(parallel, key, own);
  }
  return planes;
}
