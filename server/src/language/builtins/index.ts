/** The table of built-ins. */
import { CRITERIA } from "./criteria";
import { CURVED_SHAPES, OUTLINE_PIECES } from "./curves";
import { DATA_SHAPES } from "./data";
import { LAYER } from "./layers";
import { LISTS } from "./lists";
import { CONSTANTS, MATH, type Constant } from "./math";
import { MESHES } from "./meshes";
import type { Builtin, Signature } from "./model";
import { OPERATIONS, SWEEPS } from "./operations";
import { IMPLICIT, PLANE_SHAPES, SOLID_SHAPES } from "./primitives";
import { SECTIONS } from "./sections";
import { SELECTORS } from "./selectors";
import { LOCAL } from "./sizes";
import { TUBE } from "./tube";

/** The functions, under their headings in the reference. */
export const GROUPS: Readonly<Record<string, readonly Builtin[]>> = {
  "Shapes in 2D": [...PLANE_SHAPES, ...CURVED_SHAPES],
  "Pieces of an outline": OUTLINE_PIECES,
  "Shapes in 3D": [...SOLID_SHAPES, TUBE, ...SWEEPS],
  "Shapes in either dimension": [IMPLICIT, ...OPERATIONS],
  "Shapes from data": DATA_SHAPES,
  Selectors: SELECTORS,
  Sizes: [LOCAL],
  Layers: [LAYER],
  "The mesh to morph": MESHES,
  "Criteria for orders": CRITERIA,
  Lists: LISTS,
  Mathematics: MATH,
};

export const FUNCTIONS: readonly Builtin[] = Object.values(GROUPS).flat();

export const functionNamed = (name: string): Builtin | undefined => FUNCTIONS.find((entry) => entry.name === name);
export const sectionNamed = (name: string): Signature | undefined => SECTIONS.find((entry) => entry.name === name);
export const constantNamed = (name: string): Constant | undefined => CONSTANTS.find((entry) => entry.name === name);

let words: Set<string> | undefined;

export function choiceWords(): ReadonlySet<string> {
  return (words ??= new Set(
    [...FUNCTIONS, ...SECTIONS]
      .flatMap((signature) => Object.values(signature.parameters))
      .flatMap((parameter) => Object.keys(parameter.type.words ?? {})),
  ));
}
