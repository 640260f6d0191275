import type { FitContext, FitSettings, Reporter } from "../curving/fitting";
import type { Mark } from "../generate/marking";
import type { Span } from "../geometry/source";
import type { LocalSize } from "../sizing/userSizes";

/** The `fit` and `adapt` sections, with every default settled. What to keep and the tolerance are in the model. */
export interface Settings extends FitSettings {
  readonly mark: Mark;
  readonly buffer: boolean;
  readonly features: boolean;
  readonly maxElements: number;
  readonly sizes: readonly LocalSize[];
  /** The ratio of neighbouring sizes, where the spec gives it or any size. */
  readonly grading?: number;
  /** Where the spec asks for what only cutting can give: regions, sizes or `within`. */
  readonly mustCut?: Span;
}

/** What a recipe is given. It hands each stage only the part that the stage needs. */
export interface Job extends FitContext, Reporter {
  readonly settings: Settings;
  /** Whether any stage has been recorded. */
  hasStarted(): boolean;
}

/** Whether h-refinement and the choice of orders are ours, and not the paper's criteria's. */
export function isAutomatic({ model, settings }: Job): boolean {
  return model.tolerances !== undefined && settings.editable;
}
