/** Makes the periodic sides of a finished mesh of simplices match: one side of each pair copies the other. */
import { plus } from "../../numerics/vectors";
import type { Scheduler } from "../../remesh/scheduler";
import type { SizeSource } from "../../sizing/sizeField";
import { matchInteriors } from "./interiors";
import { linesOf, matchRims } from "./rims";
import { facetsOf, pairedSides, reversed } from "./sides";

/** Refines each side wherever the other is much finer, so that the copy suits the cells behind it. */
export function matchSizes(scheduler: Scheduler): void {
  const { mesh } = scheduler;
  const sources = pairedSides(mesh)
    .flatMap((pair) => [pair, reversed(pair)])
    .flatMap(({ from, period }) =>
      [...new Set(facetsOf(mesh, from).flatMap((f) => mesh.facets.verticesOf(f)))].flatMap((v): SizeSource[] => {
        const [point, size] = [Float64Array.from(plus(mesh.target(v), period)), mesh.sizes[v]];
        return size < 0.8 * mesh.sizeField.at(point, mesh.longest[v]) ? [{ point, size }] : [];
      }),
    );
  if (sources.length > 0) scheduler.refine(mesh.sizeField.with(sources));
}

/** The sides end frozen, and the cells behind them are mended. */
export function matchSides(scheduler: Scheduler): void {
  const { mesh, editor } = scheduler;
  const pairs = pairedSides(mesh);
  matchRims(editor, pairs);
  for (const { from, to } of pairs)
    for (const side of [from, to]) for (const line of linesOf(mesh, side)) mesh.freeze(line);
  scheduler.run();
  if (mesh.dimension === 2) return;
  for (const pair of pairs) matchInteriors(editor, pair);
  scheduler.run();
}
