/** The target W of each element, as far as it is a size. */
import { cellOf, type Mesh } from "../mesh/mesh";
import { elementVolume } from "../mesh/volumes";
import { determinant } from "../numerics/dense";
import { ignoresSize, type Metric } from "./metrics";
import type { Target } from "./options";

/** What makes an element good: the metric μ and the target W. */
export interface Goal {
  readonly metric: Metric;
  readonly target: Target;
  /** The mesh before any morphing, with the same elements at any orders. */
  readonly initial: Mesh;
  /** A factor on each element's energy. */
  readonly shares?: Float64Array;
  /** Whether an ideal target has each element's own size, whatever the metric. */
  readonly keepsSizes?: boolean;
}

export interface TargetSizes {
  /** The side of a cube of the mean element volume. Its volume is the unit of energy. */
  readonly unit: number;
  /** For each element, the edge length of its target, and the weight of its energy. */
  readonly sizes: Float64Array;
  readonly weights: Float64Array;
  /** The edge length of an ideal element with the volume that it had. */
  readonly ownSizes: Float64Array;
}

const known = new WeakMap<Goal, TargetSizes>();

export function targetSizes(goal: Goal): TargetSizes {
  let found = known.get(goal);
  if (!found) known.set(goal, (found = measure(goal)));
  return found;
}

function measure({ metric, target, initial, shares, keepsSizes }: Goal): TargetSizes {
  const d = initial.dimension;
  const volumes = Float64Array.from(initial.cells, (_, e) => Math.abs(elementVolume(initial, e, 2)));
  const mean = volumes.reduce((a, b) => a + b) / volumes.length;
  const edgeFor = (volume: number, e: number): number => {
    const cell = cellOf(initial, e);
    return (volume / (cell.measure * determinant(cell.ideal, d))) ** (1 / d);
  };
  const ownSizes = volumes.map(edgeFor);
  // Where the metric cannot tell, the element's own size keeps T near 1, and f32 in range.
  const sizes =
    target === "ideal" && !keepsSizes && !ignoresSize(metric, d) ? volumes.map((_, e) => edgeFor(mean, e)) : ownSizes;
  return {
    unit: mean ** (1 / d),
    sizes,
    ownSizes,
    weights: volumes.map((volume, e) => (shares?.[e] ?? 1) * (target === "ideal" ? 1 : volume / mean)),
  };
}
