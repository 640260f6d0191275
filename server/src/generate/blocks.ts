/** A geometry that has only straight edges along the axes is meshed by a grid whose lines pass through all its corners. */
import { Plane } from "../geometry/levelSets/plane";
import type { Patch } from "../geometry/shape";
import type { GridLines } from "../mesh/grid";
import { coincidence, type Model } from "../model/model";

/** Corners nearer than this share of a cell would draw a row of slivers across the whole part. */
const NARROWEST = 0.25;

/** Nothing for any other geometry. */
export function linesThroughCorners(model: Model): GridLines | undefined {
  const { patches, start, features } = model;
  const isSquare = ({ surface }: Patch): boolean =>
    surface instanceof Plane && surface.normal.filter((c) => Math.abs(c) > 1e-12 * surface.slope).length === 1;
  if (!start.grid || !features.samples.every((sample) => sample.patches.every((k) => isSquare(patches[k]))))
    return undefined;
  const lines = start.grid.widths.map((width, a) => {
    const stops = [start.box.min[a]];
    for (const place of [...features.corners.map((corner) => corner[a]), start.box.max[a]].sort((p, q) => p - q))
      if (place - stops.at(-1)! > 100 * coincidence(model, {}, width)) stops.push(place);
    return stops.flatMap((from, k) => {
      const length = (stops[k + 1] ?? from) - from;
      const parts = Math.max(1, Math.round(length / width - 1e-9));
      return Array.from({ length: parts }, (_, i) => from + (i * length) / parts);
    });
  });
  const narrow = lines.some((own, a) =>
    own.some((place, i) => i > 0 && place - own[i - 1] < NARROWEST * start.grid!.widths[a]),
  );
  return narrow ? undefined : lines;
}
