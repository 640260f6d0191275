import type { FitContext, FitSettings, Reporter } from "../curving/fitting";
import { type Picked, pickWalls } from "../generate/layers/walls";
import type { Mark } from "../generate/marking";
import type { Located, Span } from "../geometry/source";
import type { LayerRule } from "../model/description";
import type { Classified } from "../model/entities";
import { type LocalSize, type SizeParts, userSizes } from "../sizing/userSizes";

/** The `fit` and `adapt` sections, with every default settled. What to keep and the tolerance are in the model. */
export interface Settings extends FitSettings {
  readonly mark: Mark;
  readonly buffer: boolean;
  readonly features: boolean;
  readonly maxElements: number;
  readonly sizes: readonly LocalSize[];
  /** The ratio of neighbouring sizes, where the spec gives it or any size. */
  readonly grading?: number;
  /** Whether the solver takes every element at the highest order, so that the least `dofs_written` is the aim. */
  readonly oneOrder: boolean;
  readonly layers: readonly LayerRule[];
  readonly splitLayers: Located<boolean>;
  /** The least number of elements between two levels of a sweep, where the spec gives it. */
  readonly slices?: Located<number>;
  /** Where the spec asks for what only cutting can give: regions, sizes, `within`, layers, periodic sides or a sweep. */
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

/** What the spec's selectors ask of a mesh. The section of a sweep answers for its solid. */
export interface Asked {
  /** `coarse` gives a mesh of straight elements to pick facets from. */
  sizes(coarse: () => Classified): SizeParts;
  walls(classified: Classified): Picked[];
}

export function askedOf({ model, settings }: Job): Asked {
  return {
    sizes: (coarse) => userSizes(model, settings.sizes, (settings.grading ?? 1) - 1, coarse),
    walls: (classified) => pickWalls(model, classified, settings.layers),
  };
}
