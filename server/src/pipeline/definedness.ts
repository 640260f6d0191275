/** A formula need only have a value where it decides something. */
import { simplify } from "../geometry/logic";
import { gapTo } from "../geometry/projection";
import type { Patch } from "../geometry/shape";
import { InputError } from "../geometry/source";
import { coincidence, type Model } from "../model/model";
import { narrowed, openPatches } from "../model/zones";
import { along, plus } from "../numerics/vectors";
import { place } from "./places";

/** The patch that has no value at a point, though the zone there depends on it. */
function undefinedPatch(model: Model, formulas: readonly number[], point: Float64Array): Patch | undefined {
  const { patches, start } = model;
  const [x, y, z] = point;
  const missing = formulas.filter((k) => !patches[k].surface.isDefined!(x, y, z));
  if (missing.length === 0) return undefined;
  // On another surface the answer hangs on rounding, and the points beside it tell as much.
  let onAnother = false;
  const left = narrowed(model.zoning, (logic) =>
    simplify(logic, (leaf) => {
      if (leaf.kind === "enclosure") return leaf.levelSet.value(x, y, z) < 0;
      if (missing.includes(leaf.patch)) return leaf;
      onAnother ||= gapTo(patches[leaf.patch].surface, point) <= coincidence(model, {}, start.spacing);
      return patches[leaf.patch].surface.value(x, y, z) < 0 !== leaf.flipped;
    }),
  );
  const beside = (k: number): boolean =>
    [0, 1, 2, 3, 4, 5].some((side) =>
      patches[k].surface.isDefined!(
        ...plus(point, along(side >> 1, (side & 1 ? 1 : -1) * coincidence(model, {}, start.spacing))),
      ),
    );
  const deciding = openPatches(left).find((k) => !beside(k));
  return deciding === undefined || onAnother ? undefined : patches[deciding];
}

/** Throws at the first of some points at which a formula that decides the zone has no value. */
export function requireDefined(model: Model, points: Iterable<Float64Array>): void {
  const formulas = [...model.patches.keys()].filter((k) => model.patches[k].surface.isDefined);
  for (const point of formulas.length > 0 ? points : []) {
    const patch = undefinedPatch(model, formulas, point);
    if (!patch) continue;
    const message = `σ is not a number at ${place(point, model.start)}, and no other shape decides there. Check each sqrt, log, asin, acos and division, or clip the formula with & to where it has a value.`;
    throw new InputError("undefined-level-set", message, patch.origin.span);
  }
}
