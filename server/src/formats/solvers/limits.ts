/** Holds what is known of a mesh, before or after it is made, against a solver's profile. */
import { extensionOf } from "../fileNames";
import { INPUT_DECK, SOLVERS, type SolverName, type SolverProfile } from "./profiles";

/** Whatever is not known yet is left out. */
export interface MeshTraits {
  readonly dimension?: number;
  /** The names of its cells. */
  readonly cells?: readonly string[];
  /** The names of the regions that have elements. */
  readonly regions?: readonly string[];
}

/** The solver's profile, and that of the format where an .inp is written for another solver or for none. */
export function profilesFor(solver: SolverName | undefined, paths: readonly string[]): SolverProfile[] {
  const own = solver ? [SOLVERS[solver]] : [];
  const deck = paths.some((path) => extensionOf(path) === ".inp") && !own[0]?.extensions.includes(".inp");
  return deck ? [...own, INPUT_DECK] : own;
}

export function maxOrderOf({ maxOrder, maxOrderOf }: SolverProfile, { cells = [] }: MeshTraits): number {
  return Math.min(maxOrder, ...cells.map((cell) => maxOrderOf?.[cell] ?? maxOrder));
}

/** The start of a message. */
export function orderLimitText(profile: SolverProfile, traits: MeshTraits): string {
  const limit = maxOrderOf(profile, traits);
  const cell = traits.cells?.find((name) => profile.maxOrderOf?.[name] === limit);
  return `${profile.title} takes order ${limit} at most${cell ? ` in a ${cell} mesh` : ""}`;
}

/** Why the solver cannot take such a mesh at any order, and the trait that is to blame. */
export function obstacleFor(
  { title, solidOnly, maxOrderOf, oneElementType, groups }: SolverProfile,
  { dimension, cells = [], regions = [] }: MeshTraits,
): { trait: keyof MeshTraits; message: string } | undefined {
  if (solidOnly && dimension === 2) {
    return { trait: "dimension", message: `${title} takes only 3D meshes, and this one is 2D. Extrude the geometry.` };
  }
  const unread = cells.find((cell) => maxOrderOf?.[cell] === 0);
  if (unread) return { trait: "cells", message: `${title} does not read a ${unread} mesh. Use tets or hexes.` };
  if (oneElementType && cells.length > 1) {
    const message = `${title} takes one element type, and this mesh has the types ${cells.join(" and ")}.`;
    return { trait: "cells", message };
  }
  if (groups.soleRegion && regions.length > 1) {
    const some = regions.slice(0, 5).join(", ") + (regions.length > 5 ? ", …" : "");
    const message = `${title} takes one region, and this mesh has ${regions.length}: ${some}. Mesh the ${groups.soleRegion} alone.`;
    return { trait: "regions", message };
  }
  return undefined;
}
