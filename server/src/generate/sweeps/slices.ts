/** Where the sections of a swept mesh lie. */
import { SEGMENT } from "../../fem/cells";
import { evenPoints, lobattoLine } from "../../fem/points";
import { pointsOn } from "../../mesh/facets";
import type { Sweep } from "../../model/sweeps/finding";
import { TooManyElements } from "../../sizing/sizeField";
import { totalOf } from "../layers/spacing";

/** The elements between two sections. */
export interface Slice {
  readonly slab: number;
  readonly from: number;
  readonly to: number;
}

export interface SliceWishes {
  /** The least number of slices in a slab. */
  readonly least: number;
  /** The step in w that is wanted at a w. */
  stepAt(w: number): number;
  /** The steps in w of the layers that grow into a slab from its start (0) or its end (1). */
  layersAt(slab: number, end: number): readonly number[];
}

/** Layers leave this share of their slab to each other and to the rest. */
const OF_SLAB = 0.4;
/** From the last layer, steps grow by this much of the distance. */
const GROWTH = 0.5;

function cutsOf(from: number, to: number, least: number, stepAt: (w: number) => number, limit: number): number[] {
  const [places, counts] = [[from], [0]];
  for (let w = from; w < to;) {
    const step = stepAt(w);
    const next = Math.min(to, w + step / 4);
    counts.push(counts.at(-1)! + (next - w) / step);
    places.push((w = next));
    if (counts.at(-1)! > limit) throw new TooManyElements();
  }
  const total = counts.at(-1)!;
  const parts = Math.max(least, Math.round(total - 1e-6));
  let i = 0;
  return Array.from({ length: parts }, (_, k) => {
    while (counts[i + 1] < (k * total) / parts) i++;
    return places[i] + (((k * total) / parts - counts[i]) / (counts[i + 1] - counts[i])) * (places[i + 1] - places[i]);
  });
}

/** Those of the slabs that hold any element. It throws `TooManyElements` rather than cut one into more than `limit`. */
export function slicesOf(
  { levels }: Sweep,
  isFilled: (slab: number) => boolean,
  wishes: SliceWishes,
  limit: number,
): Slice[] {
  return levels.slice(1).flatMap(({ w: end }, slab) => {
    if (!isFilled(slab)) return [];
    const begin = levels[slab].w;
    const [lower, upper] = [0, 1].map((side) => {
      const steps = wishes.layersAt(slab, side);
      const share = Math.min(1, (OF_SLAB * (end - begin)) / totalOf(steps));
      return steps.map((step) => share * step);
    });
    const [from, to] = [begin + totalOf(lower), end - totalOf(upper)];
    const beyond = (steps: readonly number[], distance: number): number =>
      (1 + GROWTH) * (steps.at(-1) ?? Infinity) + GROWTH * distance;
    const stepAt = (w: number): number => Math.min(wishes.stepAt(w), beyond(lower, w - from), beyond(upper, to - w));
    const cuts = [
      ...lower.map((_, k) => begin + totalOf(lower.slice(0, k))),
      ...cutsOf(from, to, Math.max(1, wishes.least - lower.length - upper.length), stepAt, limit),
      ...upper.map((_, k) => end - totalOf(upper.slice(0, upper.length - k))),
    ];
    return cuts.map((w, k) => ({ slab, from: w, to: cuts[k + 1] ?? end }));
  });
}

/** How far the polynomial through the nodes of an arc of radius 1 strays from it. */
export function arcError(angle: number, order: number): number {
  const nodes = Float64Array.from(
    [...lobattoLine(order).points].flatMap((t) => [Math.cos(t * angle), Math.sin(t * angle)]),
  );
  const points = pointsOn({ cell: SEGMENT, order, dimension: 2, nodes }, evenPoints(SEGMENT, 16 * order));
  let error = 0;
  for (let at = 0; at < points.length; at += 2)
    error = Math.max(error, Math.abs(Math.hypot(points[at], points[at + 1]) - 1));
  return error;
}
