/** Shapes that are sound, but probably not what was meant. */
import type { Dimension } from "../../fem/cells";
import { boxOf, type Body } from "../../geometry/bodies/body";
import { intersection } from "../../geometry/bodies/booleans";
import type { BooleanNode } from "../../geometry/bodies/assemble";
import { placeText } from "../../geometry/curves/fault";
import { childrenOf, type ShapeNode } from "../../geometry/description";
import { flushPoint } from "../../geometry/flush";
import type { Span } from "../../geometry/source";
import { diagonal } from "../../numerics/box";
import { isEmpty } from "../../numerics/vectors";
import type { Problems } from "../problems";
import { shown } from "../wording";
import { isOutside, sketchOf } from "./sketch";
import type { Draft } from "./statements";

/** These keep the check within a keystroke's time: the parts of the shapes, and the pairs of blended shapes that are searched for flush faces. */
const [MOST_PARTS, MOST_PAIRS] = [2000, 50];

export function checkSlips({ top: { geometry }, regions, dimension, parts }: Draft, problems: Problems): void {
  if (!geometry || !dimension || parts > MOST_PARTS) return;
  const nodes = new Map([geometry.value, ...regions.map(({ shape }) => shape)].map((root) => [root, dimension]));
  for (const [node, own] of nodes) {
    for (const child of childrenOf(node))
      nodes.set(child, node.kind === "extrude" || node.kind === "revolve" ? 2 : own);
  }
  /** For the text of each shape that is subtracted, whether all its uses are idle. A function's text has many. */
  const idle = new Map<Span, boolean>();
  const blends = new Set<Span>();
  let pairs = 0;
  for (const [node, own] of nodes) {
    if (!("shapes" in node)) continue;
    if (node.kind === "difference")
      for (const [{ span }, misses] of subtractions(node, own)) idle.set(span, misses && idle.get(span) !== false);
    if (
      node.blend === 0 ||
      blends.has(node.span) ||
      (pairs += (node.shapes.length * (node.shapes.length - 1)) / 2) > MOST_PAIRS
    )
      continue;
    if (warnOfBulge(node, own, problems)) blends.add(node.span);
  }
  const reported = new Set(problems.all.map(({ span }) => span));
  for (const [span, misses] of idle) {
    if (misses && !reported.has(span))
      problems.warning(
        "idle-subtraction",
        "This shape is subtracted from one that it does not touch, so it has no effect. Check its place and its units.",
        span,
      );
  }
}

/** For each shape that is taken away, whether it is proved to miss the first. */
function subtractions(
  { shapes: [first, ...others], blend, span }: BooleanNode,
  dimension: Dimension,
): [ShapeNode, boolean][] {
  const base = sketchOf(first, dimension);
  return others.map((other) => {
    // A blend reaches across a gap.
    const cutter = base && sketchOf(blend > 0 ? { kind: "offset", shape: other, by: blend, span } : other, dimension);
    if (!cutter) return [other, false];
    const both = intersection([base, cutter]);
    const box = boxOf(both, 0, dimension);
    const isFlat = box.min.slice(0, dimension).some((low, axis) => low === box.max[axis]);
    return [other, isEmpty(box) || (!isFlat && diagonal(box) < Infinity && isOutside(both.levelSet, box))];
  });
}

/** The smooth minimum lowers σ wherever two shapes are equally near, which along flush faces is everywhere. */
function warnOfBulge({ kind, shapes, blend, span }: BooleanNode, dimension: Dimension, problems: Problems): boolean {
  const bodies = shapes.map((shape) => sketchOf(shape, dimension)).filter((body): body is Body => body !== undefined);
  for (const [i, a] of bodies.entries()) {
    // The first shape of a difference faces the other way, and flush with a cutter it loses no face that was to stay.
    for (const b of kind === "difference" && i === 0 ? [] : bodies.slice(i + 1)) {
      const place = flushPoint(a, b, blend, dimension);
      if (!place) continue;
      const effect = `${kind === "union" ? "bulge" : "sink in"} by up to ${shown(blend / 4)}`;
      const message = `Two of these shapes have flush faces near ${placeText(place, dimension, blend)}, which blend makes ${effect}. fillet rounds the seams alone.`;
      problems.warning("blend-bulge", message, span);
      return true;
    }
  }
  return false;
}
