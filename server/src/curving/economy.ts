/** A file has one order, its highest. So smaller elements in a few places may cost less than one order more. */
import type { Mesh } from "../mesh/mesh";

/** Whose DOFs count: those of the file, for a solver of one order, or mostly those of the mixed-order space. */
export type Economy = "written" | "mixed";

/** Where the mixed-order space counts, only so many facets are split to spare an order, for this share more elements. */
const [HANDFUL, SMALL_SHARE] = [12, 0.15];
/** Each facet that is added brings about so many elements, with the grading behind it. */
const ELEMENTS_A_FACET = { 2: 5, 3: 6 };
/** Refinement overshoots the size that would just do by about this factor. */
const OVERSHOOT = 1.5;

/** `ratios` are the distances over the tolerance of the facets that miss at the mesh's highest order. */
export function isCheaperToSplit(
  economy: Economy,
  { dimension: d, cells }: Mesh,
  order: number,
  ratios: readonly number[],
): boolean {
  const parts = ratios.reduce((sum, ratio) => sum + (OVERSHOOT * ratio ** (1 / (order + 1))) ** (d - 1) - 1, 0);
  const growth = (ELEMENTS_A_FACET[d] * parts) / cells.length;
  const pays = 1 + growth < ((order + 1) / order) ** d;
  return pays && (economy === "written" || (ratios.length <= HANDFUL && growth < SMALL_SHARE));
}
