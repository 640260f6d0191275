import type { Dimension } from "../../fem/cells";
import { inTextOrder, Problems, type Problem } from "../problems";
import type { Spec } from "../spec";
import { parse, type Syntax } from "../syntax/parse";
import { leadingZeroPairs, traceCauses } from "./causes";
import { crossCheck, highestOrder } from "./crossChecks";
import type { Evaluator } from "./evaluator";
import { IncludedFiles, type ReadFile } from "./files";
import { checkGroups } from "./groupChecks";
import type { Names } from "./names";
import type { Overrides } from "./overrides";
import { checkPlacement } from "./placement";
import { checkSlips } from "./slips";
import { runStatements, type Draft } from "./statements";

/** All that is known of a text. */
export interface Analysis extends Syntax, Pick<Evaluator, "values" | "parameters">, Pick<Names, "bindings" | "locals"> {
  readonly text: string;
  /** In the order of the text. */
  readonly problems: readonly Problem[];
  /** Whether the text has no syntax errors. */
  readonly parsed: boolean;
  readonly dimension?: Dimension;
  /** Present where there are no errors. */
  readonly spec?: Spec;
  /** What the files were read with, for a check of the same text with other values. */
  readonly readFile?: ReadFile;
}

export function analyse(text: string, overrides: Overrides = {}, readFile?: ReadFile): Analysis {
  const problems = new Problems();
  const syntax = parse(text, problems);
  const parsed = problems.errors === 0;
  const files = new IncludedFiles(readFile);
  const { draft, evaluator } = runStatements(syntax.statements, overrides, files, problems);
  const { values, parameters } = evaluator;
  const { bindings, locals } = evaluator.names;
  crossCheck(draft, problems);
  checkGroups(draft, problems);
  checkPlacement(draft, problems);
  checkSlips(draft, problems);
  const mentioned = syntax.tokens.some((token) => token.text === "geometry");
  const given = draft.keyOf("geometry") || draft.regionNames.size > 0;
  if (!given && (problems.errors === 0 || (!mentioned && syntax.statements.length > 0))) {
    problems.error("missing-geometry", "A spec needs a geometry, such as: geometry = circle(radius = 1)");
  }
  for (const { name } of [...bindings.values()].filter(({ uses }) => parsed && uses.length === 0)) {
    problems.hint("unused-name", `${name.text} is never used.`, name.span);
  }
  const found = traceCauses(problems.all, syntax);
  const spec = problems.errors === 0 && !problems.obstructed ? finish(draft, files, problems) : undefined;
  if (spec) found.push(...leadingZeroPairs(syntax.tokens));
  const { dimension } = draft;
  const evaluated = { bindings, locals, values, parameters };
  return { ...syntax, ...evaluated, text, problems: inTextOrder(found), parsed, dimension, spec, readFile };
}

/** With no errors, only optional values are absent. */
function finish(
  { dimension, top, regions, boundaries, fit, adapt, output }: Draft,
  files: IncludedFiles,
  problems: Problems,
): Spec {
  const idle = problems.all.filter(({ code }) => code === "idle-subtraction" || code === "misses-grid");
  return {
    idle: idle.map(({ span }) => ({ span: span! })),
    included: files.named,
    dimension,
    geometry: top.geometry!.value,
    regions,
    boundaries,
    mesh: top.mesh?.value,
    fit: {
      keep: fit.keep!,
      mark: fit.mark!,
      metric: fit.metric!,
      gamma: fit.gamma!,
      target: fit.target!,
      weight: fit.weight,
      weightGrowth: fit.weight_growth,
      nodeTolerance: fit.node_tolerance,
      maxIterations: fit.max_iterations!,
      boundary: fit.boundary!,
      pin: fit.pin,
      buffer: fit.buffer!,
      features: fit.features!,
      layers: fit.layers?.value ?? [],
      splitLayers: fit.split_layers!,
      periodic: fit.periodic?.value ?? [],
    },
    adapt: {
      pInit: adapt.p_init!,
      pMax: highestOrder(adapt)!,
      dpRef: adapt.dp_ref,
      dp: adapt.dp!,
      refine: adapt.refine,
      derefine: adapt.derefine,
      tolerance: adapt.tolerance,
      maxElements: adapt.max_elements!,
      sizes: adapt.sizes?.value ?? [],
      grading: adapt.grading,
    },
    output: {
      files: output.files!.value,
      solver: output.solver,
      mshVersion: output.msh_version,
      mshBinary: output.msh_binary!,
    },
  };
}
