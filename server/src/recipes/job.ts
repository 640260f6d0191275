import type { FitContext, FitSettings, Reporter } from "../curving/fitting";
import type { Mark } from "../generate/marking";

/** The `fit` and `adapt` sections, with every default settled. What to keep and the tolerance are in the model. */
export interface Settings extends FitSettings {
  readonly mark: Mark;
  readonly buffer: boolean;
  readonly features: boolean;
  readonly maxElements: number;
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
