import type { ShapeNode } from "../geometry/description";
import type { Shape } from "../geometry/shape";
import { InputError } from "../geometry/source";
import type { Spec } from "../language/spec";
import type { Start } from "../model/start";
import { defaultTolerances } from "../model/tolerances";
import type { Settings } from "../recipes/job";
import { numberedMetric } from "../solver/metrics";
import { METRIC_NUMBERS, METRIC_WORDS } from "../solver/options";
import type { Inputs } from "./inputs";

/** For each patch. There are none where the spec chooses the orders by the paper's criteria. */
export function tolerancesOf(
  { adapt, geometry }: Spec,
  shape: Shape,
  start: Start,
  inputs: Inputs,
): number[] | undefined {
  if (adapt.tolerance) return shape.patches.map(() => adapt.tolerance!.value);
  const uniform = adapt.pInit.value === adapt.pMax.value && !adapt.keepsDefaultTolerance;
  if (adapt.refine || adapt.derefine || adapt.dpRef || uniform) return undefined;
  return defaultTolerances(geometry, shape, start.box, (node, dimension) => inputs.bounds(node, dimension));
}

export function settingsOf(spec: Spec, shape: Shape, build: (node: ShapeNode) => Shape): Settings {
  const { fit, adapt } = spec;
  const d = shape.dimension;
  const number = typeof fit.metric.value === "number" ? fit.metric.value : METRIC_WORDS[d][fit.metric.value];
  if (!METRIC_NUMBERS[d].includes(number)) {
    const message = `The mesh is ${d}D, and metric ${number} is not. Use one of ${METRIC_NUMBERS[d].join(", ")}.`;
    throw new InputError("dimension-mismatch", message, fit.metric.span);
  }
  return {
    mark: typeof fit.mark.value === "string" ? fit.mark.value : build(fit.mark.value).levelSet,
    metric: numberedMetric(number, fit.gamma.value),
    target: fit.target.value,
    weight: fit.weight?.value,
    weightGrowth: fit.weightGrowth?.value,
    nodeTolerance: fit.nodeTolerance?.value,
    maxIterations: fit.maxIterations.value,
    boundary: fit.boundary.value,
    pin: fit.pin && build(fit.pin.value).levelSet,
    buffer: fit.buffer.value,
    features: fit.features.value,
    editable: fit.buffer.value || fit.features.value || adapt.tolerance !== undefined,
    pInit: adapt.pInit.value,
    pMax: adapt.pMax.value,
    dpRef: adapt.dpRef?.value ?? Math.max(1, adapt.pMax.value - adapt.pInit.value),
    dp: adapt.dp.value,
    refine: adapt.refine?.value ?? { kind: "absolute", value: 0 },
    derefine: adapt.derefine?.value ?? { kind: "none" },
    maxElements: adapt.maxElements.value,
  };
}
