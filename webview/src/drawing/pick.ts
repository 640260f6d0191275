import type { Point } from "../../../server/src/protocol";
import { axesOf, type Attitude } from "../model/camera";
import { dot, plus } from "../model/vector";
import type { Drawing } from "./drawing";

/** 1 for each position whose product with a direction is below a level. */
function leftOf(positions: readonly number[], [x, y, z]: Point, level: number): Uint8Array {
  const flags = new Uint8Array(positions.length / 3);
  for (let v = 0; v < flags.length; v++)
    flags[v] = x * positions[3 * v] + y * positions[3 * v + 1] + z * positions[3 * v + 2] < level ? 1 : 0;
  return flags;
}

/** The slot of the nearest triangle on the line of sight through a point, and where the line meets it. */
export function pickTriangle(
  { origin, positions, triangles, slots }: Drawing,
  point: Point,
  attitude: Attitude,
): { slot: number; point: Point } | undefined {
  const [right, upwards, towards] = axesOf(attitude);
  const from = plus(point, origin, -1);
  const along = ([x, y, z]: Point): ((vertex: number) => number) => {
    const shift = dot(from, [x, y, z]);
    return (vertex) =>
      x * positions[3 * vertex] + y * positions[3 * vertex + 1] + z * positions[3 * vertex + 2] - shift;
  };
  const [across, up, depth] = [along(right), along(upwards), along(towards)];
  const isLeft = leftOf(positions, right, dot(from, right));
  let slot = -1;
  let nearest = -Infinity;
  for (let t = 0; t < triangles.length; t += 3) {
    const a = triangles[t];
    const b = triangles[t + 1];
    const c = triangles[t + 2];
    if (isLeft[a] === isLeft[b] && isLeft[a] === isLeft[c]) continue;
    // Barycentric coordinates, up to their sum.
    const u = across(b) * up(c) - across(c) * up(b);
    const v = across(c) * up(a) - across(a) * up(c);
    const w = across(a) * up(b) - across(b) * up(a);
    if (Math.min(u, v, w) < 0 && Math.max(u, v, w) > 0) continue;
    const height = (u * depth(a) + v * depth(b) + w * depth(c)) / (u + v + w);
    if (!(height > nearest)) continue;
    nearest = height;
    slot = slots[a];
  }
  return slot < 0 ? undefined : { slot, point: plus(point, towards, nearest) };
}

/** The slot of the nearest 2D face within `radius` of a point, or −1. */
export function pickFace({ origin, faces: { ends, owners } }: Drawing, point: Point, radius: number): number {
  const [x, y] = plus(point, origin, -1);
  let slot = -1;
  for (let i = 0; i < ends.length; i += 6) {
    const dx = ends[i + 3] - ends[i];
    const dy = ends[i + 4] - ends[i + 1];
    const t = Math.min(1, Math.max(0, ((x - ends[i]) * dx + (y - ends[i + 1]) * dy) / (dx * dx + dy * dy)));
    const distance = Math.hypot(ends[i] + t * dx - x, ends[i + 1] + t * dy - y);
    if (!(distance < radius)) continue;
    radius = distance;
    slot = owners[i / 6];
  }
  return slot;
}
