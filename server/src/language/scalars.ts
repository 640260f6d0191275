/** Arithmetic on numbers and formulas. Whatever does not depend on the coordinates is worked out at once. */
import type { BinaryOperator, Formula, UnaryOperator } from "../geometry/description";
import type { Span } from "../geometry/source";
import { Mistake } from "./problems";
import { checkBulk, type FormulaValue, type Scalar } from "./values";
import { shown } from "./wording";

const BINARY: Record<BinaryOperator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": Math.pow,
  atan2: Math.atan2,
  hypot: Math.hypot,
  min: Math.min,
  max: Math.max,
};

const INVERSES: Partial<Record<BinaryOperator, BinaryOperator>> = { "+": "-", "-": "+", "*": "/", "/": "*" };

/** Up to this length a chain is worked strictly from left to right. */
const SHORT_CHAIN = 32;

const LEAF = { type: "formula", parts: 1, depth: 1, usesZ: false, usesSpace: false, usesT: false } as const;

export function coordinate(axis: 0 | 1 | 2): FormulaValue {
  return { ...LEAF, formula: { kind: "coordinate", axis }, usesSpace: true, usesZ: axis === 2 };
}

export const CURVE_PARAMETER: FormulaValue = { ...LEAF, formula: { kind: "coordinate", axis: 0 }, usesT: true };

export function applyUnary(operator: UnaryOperator, a: Scalar, span: Span): Scalar {
  if (a.type === "formula") return formulaOver({ kind: "unary", operator, operand: a.formula }, [a], span);
  const value = operator === "neg" ? 0 - a.value : Math[operator](a.value);
  return finite(value, () => `${operator}(${shown(a.value)})`, span);
}

export function applyBinary(operator: BinaryOperator, a: Scalar, b: Scalar, span: Span): Scalar {
  if (operator === "/" && b.type === "number" && b.value === 0) {
    throw new Mistake("not-finite", "This divides by zero. Every value must be a finite number.", span);
  }
  if (a.type === "number" && b.type === "number") {
    const [left, right] = [a.value, b.value];
    const written = (): string =>
      operator.length > 1
        ? `${operator}(${shown(left)}, ${shown(right)})`
        : `${left < 0 ? `(${shown(left)})` : shown(left)} ${operator} ${shown(right)}`;
    return finite(BINARY[operator](left, right), written, span);
  }
  const [left, right] = [asFormula(a), asFormula(b)];
  return formulaOver({ kind: "binary", operator, left: left.formula, right: right.formula }, [left, right], span);
}

/** a ∘ b ∘ c ..., where a long formula becomes a balanced tree, so that nothing has to recurse deeply on it. */
export function applyChain(operators: readonly BinaryOperator[], operands: readonly Scalar[], span: Span): Scalar {
  const isNumber = (operand: Scalar): boolean => operand.type === "number";
  if (operands.length <= SHORT_CHAIN || operands.every(isNumber)) {
    return operands.reduce((a, b, i) => applyBinary(operators[i - 1], a, b, span));
  }
  const half = operands.length >> 1;
  const joint = operators[half - 1];
  // a - b + c = a - (b - c)
  const later = operators.slice(half).map((next) => (joint === "-" || joint === "/" ? INVERSES[next]! : next));
  const left = applyChain(operators.slice(0, half - 1), operands.slice(0, half), span);
  return applyBinary(joint, left, applyChain(later, operands.slice(half), span), span);
}

export function asFormula(a: Scalar): FormulaValue {
  if (a.type === "formula") return a;
  return { ...LEAF, formula: { kind: "constant", value: a.value } };
}

function formulaOver(formula: Formula, operands: readonly FormulaValue[], span: Span): FormulaValue {
  const parts = operands.reduce((sum, operand) => sum + operand.parts, 1);
  const depth = 1 + Math.max(...operands.map((operand) => operand.depth));
  checkBulk({ parts, depth }, "formula", span);
  const [usesZ, usesSpace, usesT] = (["usesZ", "usesSpace", "usesT"] as const).map((flag) =>
    operands.some((operand) => operand[flag]),
  );
  return { type: "formula", formula, parts, depth, usesZ, usesSpace, usesT };
}

function finite(value: number, written: () => string, span: Span): Scalar {
  if (Number.isFinite(value)) return { type: "number", value };
  const outcome = Number.isNaN(value) ? "has no real value (NaN)" : "is infinite";
  throw new Mistake("not-finite", `${written()} ${outcome}. Every value must be a finite number.`, span);
}
