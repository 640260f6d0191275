/** The user's sizes, as the section of a sweep and its slices see them. */
import { vertexPositions } from "../mesh/builder";
import type { Mesh } from "../mesh/mesh";
import type { Sweep } from "../model/sweeps/finding";
import { pointIn } from "../model/sweeps/motion";
import type { SizeField, SizeFunction } from "./sizeField";
import type { SizeParts } from "./userSizes";

/** At each point of the section, the least size that is asked for along its path. */
export function sizesInSection(
  { sources, functions }: SizeParts,
  { motion, levels }: Sweep,
  spacing: number,
): SizeParts {
  const least =
    (asked: SizeFunction): SizeFunction =>
    (point) => {
      let size = Infinity;
      for (let w = levels[0].w; w < levels.at(-1)!.w;) {
        const here = asked(pointIn(motion.frameAt(w), point[0], point[1]));
        size = Math.min(size, here);
        // Sizes are graded, so they change little over a part of themselves.
        w += Math.min(here / 2, spacing) / Math.max(motion.speedAt(point[0]), 1e-3 * spacing);
      }
      return size;
    };
  return {
    sources: sources.map(({ point, size }) => ({
      point: Float64Array.from(motion.coordinatesOf(point).with(2, 0)),
      size,
    })),
    functions: functions.map(least),
  };
}

/** The step in w that keeps within the sizes at all the vertices of a section. */
export function stepAlong({ motion }: Sweep, section: Mesh, field: SizeField, longest: number): (w: number) => number {
  if (!field.isFinerThan(Infinity)) return () => longest;
  const x = vertexPositions(section);
  return (w) => {
    const frame = motion.frameAt(w);
    let step = longest;
    for (let at = 0; at < x.length; at += 2) {
      const speed = motion.speedAt(x[at]);
      step = Math.min(step, field.at(pointIn(frame, x[at], x[at + 1]), step * speed) / speed);
    }
    return step;
  };
}
