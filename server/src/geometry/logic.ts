/** Simplifying a shape's logic where some of its patches are known to lie on one side. */
import type { Dimension } from "../fem/cells";
import { withSlopeSpread } from "./levelSets/foreign";
import { negate } from "./levelSets/mapped";
import type { Enclosure, Logic, Patch } from "./shape";

/** What is left of a `Logic`, or its value once nothing is. An enclosure remembers the patches that are near. */
export type Undecided =
  | Extract<Logic, { kind: "side" }>
  | { readonly kind: "and" | "or"; readonly terms: readonly Undecided[] }
  | (Enclosure & { readonly near?: readonly number[] });
export type Verdict = Undecided | boolean;
type Leaf = Exclude<Undecided, { kind: "and" | "or" }>;

/** Replaces each leaf, and folds the constants that result. */
export function simplify(logic: Verdict, replace: (leaf: Leaf) => Verdict): Verdict {
  if (typeof logic === "boolean") return logic;
  if (logic.kind === "side" || logic.kind === "enclosure") return replace(logic);
  const deciding = logic.kind === "or";
  const terms: Undecided[] = [];
  for (const term of logic.terms) {
    const verdict = simplify(term, replace);
    if (verdict === deciding) return deciding;
    if (typeof verdict !== "boolean") terms.push(verdict);
  }
  return terms.length === 0 ? !deciding : terms.length === 1 ? terms[0] : { kind: logic.kind, terms };
}

const bounds = new Float64Array(2);

/** The logic that holds within a ball. */
export function withinBall(
  logic: Verdict,
  patches: readonly Patch[],
  centre: ArrayLike<number>,
  radius: number,
): Verdict {
  const x = centre[0];
  const y = centre[1];
  const z = centre[2];
  return simplify(logic, (leaf) => {
    if (leaf.kind === "side") {
      patches[leaf.patch].surface.range(x, y, z, radius, bounds);
      return bounds[0] > 0 ? leaf.flipped : bounds[1] < 0 ? !leaf.flipped : leaf;
    }
    const near = new Set<number>();
    leaf.patchesNear(x, y, z, radius, (patch) => near.add(patch));
    if (near.size === 0) return leaf.levelSet.value(x, y, z) < 0;
    return { kind: "enclosure", levelSet: leaf.levelSet, patchesNear: leaf.patchesNear.bind(leaf), near: [...near] };
  });
}

/** The logic on one side of a patch. */
export function onSide(logic: Verdict, patch: number, negative: boolean): Verdict {
  return simplify(logic, (leaf) => (leaf.kind === "side" && leaf.patch === patch ? negative !== leaf.flipped : leaf));
}

export function hasEnclosure(logic: Verdict): boolean {
  return (
    typeof logic !== "boolean" &&
    logic.kind !== "side" &&
    (logic.kind === "enclosure" || logic.terms.some(hasEnclosure))
  );
}

/** The patches that the logic still depends on, ascending. */
export function patchesOf(logic: Verdict): number[] {
  if (typeof logic !== "boolean" && logic.kind === "side") return [logic.patch];
  const found = new Set<number>();
  const visit = (term: Undecided): void => {
    if (term.kind === "side") found.add(term.patch);
    else if (term.kind === "enclosure") term.near?.forEach((patch) => found.add(patch));
    else term.terms.forEach(visit);
  };
  if (typeof logic !== "boolean") visit(logic);
  return [...found].sort((a, b) => a - b);
}

/** False where a patch only carries pieces of enclosures, and none of those meets a ball. */
export function mayDependOn(logic: Verdict, patch: number, centre: ArrayLike<number>, radius: number): boolean {
  if (typeof logic === "boolean") return false;
  if (logic.kind === "side") return logic.patch === patch;
  if (logic.kind !== "enclosure") return logic.terms.some((term) => mayDependOn(term, patch, centre, radius));
  let near = false;
  logic.patchesNear(centre[0], centre[1], centre[2], radius, (own) => (near ||= own === patch));
  return near;
}

export function isInside(logic: Verdict, patches: readonly Patch[], x: number, y: number, z: number): boolean {
  if (typeof logic === "boolean") return logic;
  if (logic.kind === "side") return patches[logic.patch].surface.value(x, y, z) < 0 !== logic.flipped;
  if (logic.kind === "enclosure") return logic.levelSet.value(x, y, z) < 0;
  const deciding = logic.kind === "or";
  for (const term of logic.terms) if (isInside(term, patches, x, y, z) === deciding) return deciding;
  return !deciding;
}

/** De Morgan's laws. */
export function negated(logic: Verdict, dimension: Dimension): Verdict {
  if (typeof logic === "boolean") return !logic;
  if (logic.kind === "side") return { ...logic, flipped: !logic.flipped };
  if (logic.kind === "enclosure") return { ...logic, levelSet: negate(withSlopeSpread(logic.levelSet, dimension)) };
  return joinedBy(
    logic.kind === "and" ? "or" : "and",
    logic.terms.map((term) => negated(term, dimension)),
  );
}

export function joinedBy(kind: "and" | "or", verdicts: readonly Verdict[]): Verdict {
  const deciding = kind === "or";
  const terms = verdicts.filter((term) => typeof term !== "boolean");
  return verdicts.includes(deciding)
    ? deciding
    : terms.length === 0
      ? !deciding
      : terms.length === 1
        ? terms[0]
        : { kind, terms };
}
