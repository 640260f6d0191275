import type { Settings, Start } from "../adapt/job";
import type { ShapeNode } from "../geometry/description";
import type { Shape } from "../geometry/shape";
import { InputError } from "../geometry/source";
import type { Spec } from "../language/spec";
import { diagonal, vectorOf } from "../numerics/box";
import { numberedMetric } from "../solver/metrics";
import { METRIC_NUMBERS, METRIC_WORDS } from "../solver/options";

/** The default tolerance, as a share of the geometry's diagonal. */
const RELATIVE_TOLERANCE = 1e-4;

function defaultTolerance({ adapt }: Spec, shape: Shape, { box }: Start): number | undefined {
  const uniform = adapt.pInit.value === adapt.pMax.value && !adapt.keepsDefaultTolerance;
  if (adapt.refine || adapt.derefine || adapt.dpRef || uniform) return undefined;
  const { bounds } = shape;
  const min = vectorOf((a) => Math.max(bounds.min[a], box.min[a]));
  const max = vectorOf((a) => Math.min(bounds.max[a], box.max[a]));
  const meshed = diagonal({ min, max });
  return RELATIVE_TOLERANCE * (meshed > 0 && meshed < Infinity ? meshed : diagonal(box));
}

export function settingsOf(spec: Spec, shape: Shape, start: Start, build: (node: ShapeNode) => Shape): Settings {
  const { fit, adapt } = spec;
  const d = shape.dimension;
  const number = typeof fit.metric.value === "number" ? fit.metric.value : METRIC_WORDS[d][fit.metric.value];
  if (!METRIC_NUMBERS[d].includes(number)) {
    const message = `The mesh is ${d}D, and metric ${number} is not. Use one of ${METRIC_NUMBERS[d].join(", ")}.`;
    throw new InputError("dimension-mismatch", message, fit.metric.span);
  }
  return {
    keep: fit.keep.value,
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
    tolerance: adapt.tolerance?.value ?? defaultTolerance(spec, shape, start),
    maxElements: adapt.maxElements.value,
  };
}
