import type { Dimension } from "../fem/cells";
import { type ShapeNode, together } from "../geometry/description";
import { FormulaLevelSet } from "../geometry/formula/levelSet";
import { Terms } from "../geometry/formula/terms";
import type { Shape } from "../geometry/shape";
import { InputError, type Span } from "../geometry/source";
import type { Spec } from "../language/spec";
import type { Selector, SizeRule } from "../model/description";
import { imprintsOf } from "../model/selection";
import type { Start } from "../model/start";
import { defaultTolerances } from "../model/tolerances";
import type { Settings } from "../recipes/job";
import type { LocalSize } from "../sizing/userSizes";
import { numberedMetric } from "../solver/metrics";
import { METRIC_NUMBERS, METRIC_WORDS } from "../solver/options";
import type { Inputs } from "./inputs";

const DEFAULT_GRADING = 1.3;

const hasRim = (selector: Selector): boolean =>
  selector.kind === "any" ? selector.selectors.some(hasRim) : selector.kind === "within";

/** The shapes that the selectors of a spec ask about. */
export function imprintsIn({ boundaries, adapt, fit }: Spec): ShapeNode[] {
  return imprintsOf(
    [...boundaries, ...adapt.sizes, ...fit.layers].flatMap((entry) => ("selector" in entry ? [entry.selector] : [])),
  );
}

/** The shapes to build together with the geometry, in the order that the model expects. */
export function companionsOf(spec: Spec): ShapeNode[] {
  return [...spec.regions.map(({ shape }) => shape), ...imprintsIn(spec)];
}

function builtSize(rule: SizeRule, dimension: Dimension, build: (node: ShapeNode) => Shape): LocalSize {
  if (rule.kind === "formula")
    return { ...rule, formula: new FormulaLevelSet(new Terms().read(rule.formula), dimension) };
  return rule.kind === "shape" ? { ...rule, levelSet: build(rule.shape).levelSet } : rule;
}

/** For each patch. There are none where the spec chooses the orders by the paper's criteria. */
export function tolerancesOf(spec: Spec, shape: Shape, start: Start, inputs: Inputs): number[] | undefined {
  const { adapt, geometry } = spec;
  if (adapt.tolerance) return shape.patches.map(() => adapt.tolerance!.value);
  const uniform = adapt.pInit.value === adapt.pMax.value && !adapt.keepsDefaultTolerance;
  if (adapt.refine || adapt.derefine || adapt.dpRef || uniform) return undefined;
  return defaultTolerances(together(geometry, companionsOf(spec)), shape, start.box, (node, dimension) =>
    inputs.bounds(node, dimension),
  );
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
    keepsSizes: adapt.sizes.length > 0,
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
    sizes: adapt.sizes.map((rule) => builtSize(rule, d, build)),
    grading: adapt.grading?.value ?? (adapt.sizes.length > 0 ? DEFAULT_GRADING : undefined),
    oneOrder: spec.needs?.oneOrder ?? false,
    layers: fit.layers,
    splitLayers: fit.splitLayers,
    slices: spec.mesh?.kind === "grid" ? spec.mesh.slices : undefined,
    mustCut: cutNeededAt(spec),
  };
}

/** The first text that asks for what only cutting can give. */
export function cutNeededAt({ mesh, regions, boundaries, fit, adapt }: Spec): Span | undefined {
  return (
    (mesh?.kind === "grid" && (mesh.element === "prism" || mesh.slices) ? mesh.span : undefined) ??
    regions[0]?.name.span ??
    adapt.sizes[0]?.span ??
    fit.layers[0]?.span ??
    fit.periodic[0]?.span ??
    boundaries.map(({ selector }) => selector).find(hasRim)?.span
  );
}
