import type { Dimension } from "../../fem/cells";
import type { Box } from "../../numerics/box";
import type { Formula } from "../description";
import { type Cases, isAnalytic, splitCases } from "../formula/cases";
import { FormulaLevelSet } from "../formula/levelSet";
import { type Term, Terms } from "../formula/terms";
import { shift } from "../levelSets/mapped";
import { Plane } from "../levelSets/plane";
import { once } from "../../numerics/once";
import { shave } from "../search";
import { boxSupport, ZERO } from "../../numerics/vectors";
import type { Body, Setting } from "./body";
import { intersection, union } from "./booleans";
import { halfspaceBody } from "./primitives";
import { all, any, asSeams, below, EVERYTHING, not, NOTHING, piecewise } from "./region";

export function implicitBody(formula: Formula, setting: Setting): Body {
  const { dimension } = setting;
  const terms = new Terms();
  const root = terms.read(formula);
  const levelSetOf = once((term: Term) => new FormulaLevelSet(term, dimension));
  const isDefined = (term: Term): boolean => levelSetOf(term).everywhere() !== undefined;
  // A piece must carry on past its crease, and √x, as one side of √|x|, does not.
  const isUsable = (piece: Term): boolean => isDefined(piece) || !isDefined(root);
  const bodyOf = (part: Cases): Body => {
    if (part.kind === "piece") return pieceBody(part.term, levelSetOf(part.term), setting);
    if (part.kind !== "switch") return (part.kind === "min" ? union : intersection)(part.branches.map(bodyOf));
    const [first, second] = part.branches.map(bodyOf);
    const test = asSeams(pieceBody(part.test, levelSetOf(part.test), setting).region(0));
    return {
      ...formulaBody(levelSetOf(part.term), setting),
      region: (level) => any([all([test, first.region(level)]), all([not(test), second.region(level)])]),
    };
  };
  let pieces: Body | undefined;
  const inPieces = (): Body => (pieces ??= bodyOf(splitCases(terms, root, isUsable)));
  // In a profile the pieces make σ, since one that lies on the axis must drop out of it.
  if (setting.axis || isAnalytic(root)) return inPieces();
  return {
    ...formulaBody(levelSetOf(root), setting),
    region: (level) => inPieces().region(level),
    split: (low, high) => inPieces().split?.(low, high),
  };
}

function formulaBody(levelSet: FormulaLevelSet, { dimension, origin }: Setting): Omit<Body, "region"> {
  const boxAt = once((level: number) => boxBelow(levelSet, level, dimension));
  return { levelSet, support: (direction, level) => boxSupport(boxAt(level), direction), originAt: () => origin };
}

function boxBelow(levelSet: FormulaLevelSet, level: number, dimension: Dimension): Box {
  return shave((sides) => (levelSet.over(sides)?.low ?? -Infinity) >= level, dimension);
}

function pieceBody(term: Term, levelSet: FormulaLevelSet, setting: Setting): Body {
  if (term.degree <= 1) {
    const slope = new Float64Array(3);
    const offset = levelSet.gradient(0, 0, 0, slope);
    if (Number.isFinite(offset)) return halfspaceBody(new Plane(ZERO, [slope[0], slope[1], slope[2]], offset), setting);
  }
  const form = term.degree <= 2 ? "simple" : isAnalytic(term) ? "analytic" : piecewise(setting.origin, term.id);
  return {
    ...formulaBody(levelSet, setting),
    region(level) {
      const range = levelSet.everywhere();
      if (range && range.low >= level) return NOTHING;
      return range && range.high <= level ? EVERYTHING : below(shift(levelSet, level), setting.origin, form);
    },
  };
}
