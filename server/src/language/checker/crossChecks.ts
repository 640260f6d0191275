/** Settings that are sound each by itself, but not together. */
import { METRIC_NUMBERS, METRIC_WORDS } from "../../solver/options";
import { hasExtension } from "../builtins/types";
import type { Problems } from "../problems";
import { listed } from "../wording";
import type { Draft } from "./statements";

const PAPER_KEYS = ["refine", "derefine", "dp_ref"];

export function crossCheck(draft: Draft, problems: Problems): void {
  checkFit(draft, problems);
  checkLayers(draft, problems);
  checkMethod(draft, problems);
  checkOrders(draft, problems);
  checkOutput(draft, problems);
}

/** A `p_init` above the default `p_max` raises it. */
export function highestOrder({ p_init, p_max }: Draft["adapt"]): Draft["adapt"]["p_max"] {
  return p_init && p_max && !p_max.span ? { value: Math.max(p_init.value, p_max.value) } : p_max;
}

function checkFit({ dimension, top, fit: { metric, gamma, mark }, keyOf }: Draft, problems: Problems): void {
  if (dimension && typeof metric?.value === "number" && !METRIC_NUMBERS[dimension].includes(metric.value)) {
    const allowed = listed([...Object.keys(METRIC_WORDS[dimension]), ...METRIC_NUMBERS[dimension]]);
    const message = `Metric ${metric.value} is for ${5 - dimension}D, but this spec is ${dimension}D. Use ${allowed}.`;
    problems.error("dimension-mismatch", message, metric.span);
  }
  if (gamma?.span && metric && (dimension === 3 || (metric.value !== 80 && metric.value !== "shape_size"))) {
    problems.warning("no-effect", "gamma has an effect only on metric 80, which is shape_size in 2D.", gamma.span);
  }
  if (mark?.value === "regions" && (top.mesh?.value.kind === "grid" || !keyOf("mesh"))) {
    const message =
      'mark = regions needs a mesh with regions of its own: mesh = file("..."). For a grid, use auto or a shape.';
    problems.error("conflict", message, mark.span);
  }
}

function checkLayers({ fit: { layers, split_layers }, keyOf }: Draft, problems: Problems): void {
  if (layers && layers.value.length > 0) {
    for (const key of PAPER_KEYS.filter(keyOf)) {
      const message = `${key} cannot stand beside layers, whose orders follow from a tolerance. Remove one of the two.`;
      problems.error("conflict", message, keyOf(key)!.span);
    }
  } else if (split_layers?.value && (layers || !keyOf("layers"))) {
    problems.warning(
      "no-effect",
      "split_layers has no effect, since there are no layers.",
      keyOf("split_layers")!.span,
    );
  }
}

function checkMethod({ adapt: { refine, derefine }, keyOf }: Draft, problems: Problems): void {
  if (keyOf("tolerance")) {
    for (const key of PAPER_KEYS.filter(keyOf)) {
      const message = `${key} cannot stand beside tolerance, which chooses the orders itself. Remove one of the two.`;
      problems.error("conflict", message, keyOf(key)!.span);
    }
  } else if (derefine?.value.kind === "threshold" && (refine?.value.value === 0 || !keyOf("refine"))) {
    const message =
      "threshold(...) is a multiple of the refinement threshold, which is 0 here, so no order is lowered. " +
      "Give refine a positive value, or use growth(...) or size(...).";
    problems.warning("no-effect", message, derefine.span);
  }
}

function checkOrders({ adapt, keyOf }: Draft, problems: Problems): void {
  const [first, last] = [adapt.p_init, highestOrder(adapt)];
  if (!first || !last) return;
  const room = last.value - first.value;
  if (room < 0) {
    problems.error("conflict", `p_init must be at most p_max, ${last.value}, but it is ${first.value}.`, first.span);
  } else if (room === 0) {
    for (const key of [...PAPER_KEYS, "dp"].filter(keyOf)) {
      const message = `${key} has no effect, since p_init and p_max are both ${first.value}.`;
      problems.warning("no-effect", message, keyOf(key)!.span);
    }
  } else {
    const { dp, dp_ref } = adapt;
    const warn = (key: string, span = keyOf(key)?.span): void =>
      problems.warning("no-effect", `p_max - p_init is ${room}, so a ${key} above ${room} acts like ${room}.`, span);
    if (dp?.value.some((step) => step > room && step < Infinity)) warn("dp", dp.span);
    if (dp_ref && dp_ref.value > room) warn("dp_ref", dp_ref.span);
  }
}

function checkOutput({ dimension, output: { files } }: Draft, problems: Problems): void {
  const seen = new Set<string>();
  for (const { value: path, span } of files?.value ?? []) {
    if (dimension === 3 && hasExtension(path, [".svg"])) {
      problems.error("dimension-mismatch", "An .svg shows 2D meshes only. For a picture in 3D, write an .html.", span);
    }
    if (seen.has(path)) problems.error("duplicate", `"${path}" is listed twice. Keep one.`, span);
    seen.add(path);
  }
}
