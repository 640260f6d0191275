/** Many points of one facet need only the few primitives that can decide σ there. */
import type { LevelSet, SmoothLevelSet } from "../shape";

/** With fewer primitives, to find those costs as much as it saves. */
const MANY = 4;

const range = new Float64Array(2);

/** As `LevelSet.pruned`, for any level set. */
export function prunedTo<T extends LevelSet>(
  levelSet: T,
  x: number,
  y: number,
  z: number,
  radius: number,
  out: Float64Array,
): T | SmoothLevelSet {
  if (levelSet.pruned) return levelSet.pruned(x, y, z, radius, out);
  levelSet.range(x, y, z, radius, out);
  return levelSet;
}

/** One with the same values and gradients at some points, which start `stride` apart from `from` up to `to`. */
export function prunedFor(
  levelSet: LevelSet,
  points: Float64Array,
  from: number,
  to: number,
  stride: number,
): LevelSet {
  if ((levelSet.primitives ?? 1) < MANY) return levelSet;
  const share = stride / (to - from);
  let [x, y, z, squared] = [0, 0, 0, 0];
  for (let at = from; at < to; at += stride) {
    x += share * points[at];
    y += share * points[at + 1];
    if (stride > 2) z += share * points[at + 2];
  }
  for (let at = from; at < to; at += stride) {
    const height = stride > 2 ? points[at + 2] - z : 0;
    squared = Math.max(squared, (points[at] - x) ** 2 + (points[at + 1] - y) ** 2 + height ** 2);
  }
  return prunedTo(levelSet, x, y, z, 1.001 * Math.sqrt(squared), range);
}
