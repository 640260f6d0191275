/** Whether regions, selectors and sizes suit each other and the way of fitting. */
import type { Span } from "../../geometry/source";
import { selectorsIn } from "../parts";
import { replaceWith, type Problems } from "../problems";
import { didYouMean, listed, nearest, shortened } from "../wording";
import type { Draft } from "./statements";

export function checkGroups(draft: Draft, problems: Problems): void {
  for (const span of new Set(spansOf("named", draft.boundaries, []))) {
    const message =
      "named(...) cannot stand in boundaries, which makes the names. Write the group's own selector, or on(shape).";
    problems.error("conflict", message, span);
  }
  checkRegionNames(draft, problems);
  checkFitting(draft, problems);
}

function spansOf(kind: "named" | "within", ...holders: Parameters<typeof selectorsIn>): Span[] {
  return selectorsIn(...holders).flatMap((selector) => (selector.kind === kind ? [selector.span] : []));
}

function checkRegionNames({ regionNames, boundaries, adapt, top, keyOf }: Draft, problems: Problems): void {
  // A mesh from a file brings regions of its own.
  if (keyOf("mesh") && top.mesh?.value.kind !== "grid") return;
  const known = [...new Set([...regionNames, "inside", "outside"])];
  const selectors = selectorsIn(boundaries, adapt.sizes?.value ?? []);
  const names = selectors.flatMap((selector) => (selector.kind === "between" ? selector.regions : []));
  const reported = new Set<Span | undefined>();
  for (const { value, span } of names) {
    if (regionNames.has(value) || value === "inside" || value === "outside" || reported.has(span)) continue;
    if (problems.full) return;
    reported.add(span);
    const meant = nearest(value, known);
    const all = `The regions are ${shortened(listed(known, "and"), 200)}.`;
    const message = `There is no region "${shortened(value)}".${didYouMean(meant && `"${meant}"`)} ${all}`;
    problems.error("unknown-name", message, span, meant && span ? replaceWith(span, `"${meant}"`) : undefined);
  }
}

function checkFitting({ regions, boundaries, adapt, fit, keyOf }: Draft, problems: Problems): void {
  const sizes = adapt.sizes?.value ?? [];
  const cuts: [string, Span][] = [...new Set(spansOf("within", boundaries, sizes))].map((span) => [
    "within(...)",
    span,
  ]);
  if (regions.length > 0) cuts.push(["regions", keyOf("regions")!.span]);
  const sized: [string, Span][] = sizes.length > 0 ? [["sizes", keyOf("sizes")!.span]] : [];
  const refuse = (things: readonly [string, Span][], reason: string): void => {
    for (const [what, span] of things) problems.error("conflict", `${what} cannot stand beside ${reason}`, span);
  };

  if (fit.mark && fit.mark.value !== "auto") {
    return refuse([...cuts, ...sized], "mark, which takes the elements as they are. Remove one of the two.");
  }
  if (fit.features?.value === false) {
    refuse(cuts, "features = false, since it needs vertices where surfaces meet. Remove one of the two.");
    if (fit.buffer?.value === false && !keyOf("tolerance")) {
      refuse(sized, "buffer = false and features = false, which split no element. Remove one, or give a tolerance.");
    }
  }
}
