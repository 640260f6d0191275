/** Splits a formula at its `min`, `max` and `abs` into pieces that have none. */
import { once } from "../../numerics/once";
import { apply, Op } from "./operators";
import { isConstant, subterms, type Term, type Terms } from "./terms";

export type Cases =
  | { readonly kind: "piece"; readonly term: Term }
  /** The formula is the least or the greatest of the two. */
  | { readonly kind: "min" | "max"; readonly branches: readonly Cases[] }
  /** The formula is the first where `test` is negative, else the second. */
  | { readonly kind: "switch"; readonly term: Term; readonly test: Term; readonly branches: readonly Cases[] };

const MOST_PIECES = 256;

/** The size of an angle is not split, since it is continuous and each half would jump at atan2's cut. */
const isCrease = ({ op, operands }: Term): boolean =>
  op === Op.Min || op === Op.Max || (op === Op.Abs && operands[0].op !== Op.Atan2);

export function isAnalytic(term: Term): boolean {
  return !subterms(term).some((part) => isCrease(part) || part.op === Op.AbsPower || part.op === Op.Atan2);
}

/** One piece, the whole formula, if there would be too many or if one is not `usable`. */
export function splitCases(terms: Terms, root: Term, usable: (piece: Term) => boolean): Cases {
  let splits = 0;
  /** `signs` holds what the switches above have settled. */
  const split = (term: Term, signs: ReadonlyMap<Term, number>): Cases | undefined => {
    const next = nextCrease(term);
    if (!next) return usable(term) ? { kind: "piece", term } : undefined;
    if (++splits >= MOST_PIECES) return undefined;
    const { crease, trend } = next;
    const test = testOf(terms, crease);
    const branches: Cases[] = [];
    for (const sign of [-1, 1]) {
      const assumed = new Map(signs).set(test, sign);
      const branch =
        trend === 0
          ? split(settle(terms, term, assumed), assumed)
          : split(settle(terms, term, signs, [crease, branchOf(terms, crease, sign)]), signs);
      if (!branch) return undefined;
      branches.push(branch);
    }
    if (trend === 0) return { kind: "switch", term, test, branches };
    return { kind: (crease.op === Op.Min) === trend > 0 ? "min" : "max", branches };
  };
  return split(root, new Map()) ?? { kind: "piece", term: root };
}

/**
 * The crease to split at, and whether the formula rises (1) or falls (−1) with it. If it does, it is the least or
 * greatest of two formulas, which needs no further surface. Where it does neither (0), a switch comes first, since
 * that settles signs which would otherwise leave pieces that touch zero without crossing it.
 */
function nextCrease(root: Term): { crease: Term; trend: number } | undefined {
  const order = subterms(root);
  const trends = new Map([[root, 1]]);
  for (const term of order.toReversed()) {
    term.operands.forEach((operand, i) => {
      const trend = trends.get(term)! * trendIn(term, i);
      trends.set(operand, (trends.get(operand) ?? trend) === trend ? trend : 0);
    });
  }
  let top = root;
  for (let inner = variablesOf(top); !isCrease(top) && inner.length === 1; inner = variablesOf(top)) top = inner[0];
  const creases = order.filter(isCrease);
  const crease =
    isCrease(top) && trends.get(top) !== 0 ? top : (creases.find((c) => trends.get(c) === 0) ?? creases.at(-1));
  return crease && { crease, trend: trends.get(crease)! };
}

function variablesOf(term: Term): Term[] {
  return term.operands.filter((operand) => !isConstant(operand));
}

function trendIn({ op, operands }: Term, index: number): number {
  const other = operands[1 - index];
  switch (op) {
    case Op.Add:
    case Op.Min:
    case Op.Max:
    case Op.Exp:
    case Op.Atan:
    case Op.Tanh:
      return 1;
    case Op.Subtract:
      return index === 0 ? 1 : -1;
    case Op.Negate:
      return -1;
    case Op.Multiply:
      return isConstant(other) ? Math.sign(other.value) || 0 : 0;
    case Op.Divide:
      return index === 0 && isConstant(other) ? Math.sign(other.value) || 0 : 0;
    default:
      return 0;
  }
}

/** What changes sign at a crease. */
function testOf(terms: Terms, { op, operands: [a, b] }: Term): Term {
  return op === Op.Abs ? a : terms.make(Op.Subtract, a, b);
}

function branchOf(terms: Terms, { op, operands: [a, b] }: Term, sign: number): Term {
  if (op === Op.Abs) return sign > 0 ? a : terms.make(Op.Negate, a);
  return (op === Op.Max) === sign > 0 ? a : b;
}

/** Rebuilds a formula with one term replaced, and without the creases that the known signs decide. */
function settle(terms: Terms, root: Term, signs: ReadonlyMap<Term, number>, replace?: [Term, Term]): Term {
  const signOf: (term: Term) => number = once((term) => {
    if (isConstant(term)) return Math.sign(term.value);
    if (signs.has(term)) return signs.get(term)!;
    if (term.op === Op.Negate) return -signOf(term.operands[0]);
    return term.op === Op.Min || term.op === Op.Max
      ? apply(term.op, signOf(term.operands[0]), signOf(term.operands[1]))
      : 0;
  });
  const decided = (term: Term): Term => {
    if (!isCrease(term)) return term;
    const [a, b = terms.constant(0)] = term.operands;
    const sign = signOf(testOf(terms, term)) || (signOf(a) * signOf(b) < 0 ? signOf(a) : 0);
    return sign === 0 ? term : branchOf(terms, term, sign);
  };
  const rebuilt = new Map<Term, Term>();
  for (const term of subterms(root)) {
    const operands = term.operands.map((operand) => rebuilt.get(operand)!);
    if (term === replace?.[0]) rebuilt.set(term, replace[1]);
    else rebuilt.set(term, operands.length === 0 ? term : decided(terms.make(term.op, ...operands)));
  }
  return rebuilt.get(root)!;
}
