/** Whether regions, selectors, sizes, layers and periodic sides suit each other and the way of fitting. */
import { childrenOf } from "../../geometry/description";
import type { Located, Span } from "../../geometry/source";
import type { Selector } from "../../model/description";
import { selectorsIn } from "../parts";
import { replaceWith, type Problems } from "../problems";
import { didYouMean, listed, nearest, shortened } from "../wording";
import type { Draft } from "./statements";

const SIDES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

export function checkGroups(draft: Draft, problems: Problems): void {
  for (const span of spansOf("named", selectorsIn(draft.boundaries))) {
    const message =
      "named(...) cannot stand in boundaries, which makes the names. Write the group's own selector, or on(shape).";
    problems.error("conflict", message, span);
  }
  // A mesh from a file brings groups of its own.
  if (!draft.keyOf("mesh") || draft.top.mesh?.value.kind === "grid") {
    checkRegionNames(draft, problems);
    checkFaceNames(draft, problems);
  }
  checkFitting(draft, problems);
}

function spansOf(kind: "named" | "within", selectors: readonly Selector[]): Span[] {
  return [...new Set(selectors.flatMap((selector) => (selector.kind === kind ? [selector.span] : [])))];
}

/** The selectors of sizes and of layers. */
function ruleSelectors({ adapt, fit }: Draft): Selector[] {
  return selectorsIn([...(adapt.sizes?.value ?? []), ...(fit.layers?.value ?? [])]);
}

const allSelectors = (draft: Draft): Selector[] => [...selectorsIn(draft.boundaries), ...ruleSelectors(draft)];

function checkRegionNames(draft: Draft, problems: Problems): void {
  const names = [
    ...allSelectors(draft).flatMap((selector) => (selector.kind === "between" ? selector.regions : [])),
    ...(draft.fit.layers?.value ?? []).flatMap(({ region }) => region ?? []),
  ];
  const known = new Set([...draft.regionNames, "inside", "outside"]);
  reportUnknown(names, known, "region", "The regions are", problems);
}

function checkFaceNames(draft: Draft, problems: Problems): void {
  const names = ruleSelectors(draft).flatMap((selector) => (selector.kind === "named" ? [selector.name] : []));
  const known = names.length > 0 ? possibleFaceNames(draft) : undefined;
  if (known) reportUnknown(names, known, "group of facets", "Facets can be named", problems);
}

/** Absent where a shape is faulty, or a file names faces. */
function possibleFaceNames({ top, regions, regionNames, boundaryNames, dimension }: Draft): Set<string> | undefined {
  if (!top.geometry || regions.length < regionNames.size) return undefined;
  const names = new Set(boundaryNames);
  const nodes = new Set([top.geometry.value, ...regions.map(({ shape }) => shape)]);
  for (const node of nodes) {
    if (node.kind === "solid" && (node.names || node.close)) return undefined;
    if (node.name !== undefined) names.add(node.name);
    for (const child of childrenOf(node)) nodes.add(child);
  }
  return new Set([...names, "surface", ...SIDES.slice(0, 2 * (dimension ?? 3))]);
}

function reportUnknown(
  names: readonly Located<string>[],
  known: ReadonlySet<string>,
  what: string,
  lead: string,
  problems: Problems,
): void {
  const reported = new Set<Span | undefined>();
  for (const { value, span } of names) {
    if (known.has(value) || reported.has(span)) continue;
    if (problems.full) return;
    reported.add(span);
    const meant = nearest(value, [...known]);
    const all = `${lead} ${shortened(listed([...known], "and"), 200)}.`;
    const message = `There is no ${what} "${shortened(value)}".${didYouMean(meant && `"${meant}"`)} ${all}`;
    problems.error("unknown-name", message, span, meant && span ? replaceWith(span, `"${meant}"`) : undefined);
  }
}

function checkFitting(draft: Draft, problems: Problems): void {
  const { regions, adapt, fit, keyOf } = draft;
  type Thing = readonly [string, Span];
  const keyed = (key: string, items: readonly unknown[] = []): Thing[] =>
    items.length > 0 ? [[key, keyOf(key)!.span]] : [];
  const rims = spansOf("within", allSelectors(draft)).map((span): Thing => ["within(...)", span]);
  const rebuilt = [...keyed("layers", fit.layers?.value), ...keyed("periodic", fit.periodic?.value)];
  const cuts = [...rims, ...keyed("regions", regions), ...rebuilt];
  const sized = keyed("sizes", adapt.sizes?.value);
  const refuse = (things: readonly Thing[], reason: string): void => {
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
  } else if (fit.target?.value === "initial") {
    refuse(rebuilt, "target = initial, which keeps each element as it started. Remove one of the two.");
  }
}
