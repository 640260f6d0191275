/** What the operators do to numbers, formulas, vectors and shapes. */
import type { BinaryOperator } from "../../geometry/description";
import type { Span } from "../../geometry/source";
import { Site } from "../builtins/model";
import { EARLIER_SHAPE, SHAPE } from "../builtins/types";
import { Mistake, type Fix, type Problems } from "../problems";
import { applyBinary, applyChain, applyUnary } from "../scalars";
import type { Chain, Operator } from "../syntax/tree";
import { spanOver } from "../text";
import { describeValue, INVALID, type Scalar, type Value } from "../values";

const COMBINATIONS = { "|": "union", "&": "intersection", "-": "difference" } as const;

const isScalar = (value: Value): value is Scalar => value.type === "number" || value.type === "formula";
const isShape = (value: Value): boolean => value.type === "shape" || (value.type === "invalid" && !!value.dimension);
const isVector = (value: Value): boolean =>
  value.type === "origin" || (value.type === "list" && value.items.every(isScalar));

export function negate(value: Value, span: Span): Value {
  if (value.type === "invalid") return value;
  if (isScalar(value)) return applyUnary("neg", value, span);
  if (isVector(value)) return eachComponent("*", { type: "number", value: -1 }, value, span);
  const advice = value.type === "shape" ? " For all that is outside a shape, write complement(...)." : "";
  throw new Mistake("wrong-type", `Only numbers, formulas and vectors have a negative.${advice}`, span);
}

/** `values` are those of the operands, each without the minus that it may carry. */
export function power({ operands, operators, span }: Chain, values: readonly Value[]): Value {
  if (values.some((value) => value.type === "invalid")) return INVALID;
  let result: Value | undefined;
  for (let i = values.length - 1; i >= 0; i--) {
    const rest = spanOver(operands[i].span, span);
    result = result ? arithmetic(operators[i], values[i], result, rest) : values[i];
    if (operands[i].kind === "minus") result = negate(result, rest);
  }
  return result!;
}

/** `intersected`: the chain is itself an operand of &. */
export function combine(chain: Chain, values: readonly Value[], intersected: boolean, problems: Problems): Value {
  const { operands, operators, span } = chain;
  const symbols = operators.map((operator) => operator.symbol);
  const additive = symbols[0] === "+" || symbols[0] === "-";
  const shapesOnly = values.every((value) => value.type === "shape" || value.type === "invalid");
  if ("|&".includes(symbols[0]) || (additive && shapesOnly && values.some(isShape))) {
    const fix = symbols.includes("+") ? unionFix(chain, intersected) : undefined;
    return combineShapes(chain, values, fix, problems);
  }
  if (values.some((value) => value.type === "invalid")) return INVALID;
  if (values.every(isScalar)) return applyChain(symbols as BinaryOperator[], values, span);
  return values.reduce((a, b, i) => arithmetic(operators[i - 1], a, b, spanOver(span, operands[i].span)));
}

function combineShapes(
  { operands, operators, span }: Chain,
  values: readonly Value[],
  fix: Fix | undefined,
  problems: Problems,
): Value {
  const errors = problems.errors;
  for (const operator of operators.filter(({ symbol }) => symbol === "+")) {
    const message = "Shapes are not added. Write | for their union, & for their intersection, or - for a difference.";
    problems.error("plus-on-shapes", message, operator.span, fix);
  }
  const site = new Site("", span);
  const label = EARLIER_SHAPE;
  const shapes = values.flatMap((value, i) => {
    const expression = operands[i];
    const node = problems.attempt(() => {
      if (value.type === "shape") return SHAPE.convert({ value, expression, label }, site);
      if (value.type === "invalid") return site.claim(value.dimension, label, expression.span);
      const advice = value.type === "formula" ? " implicit(...) turns a formula into a shape." : "";
      const message = `${operators[0].symbol} joins shapes, but this is ${describeValue(value)}.${advice}`;
      throw new Mistake("wrong-type", message, expression.span);
    });
    return node ? [node] : [];
  });
  if (problems.errors > errors || shapes.length < values.length) return { type: "invalid", dimension: site.dimension };
  return site.shape({ kind: COMBINATIONS[operators[0].symbol as keyof typeof COMBINATIONS], shapes, blend: 0 });
}

/** | binds more loosely than - and &, so a + b - c needs brackets to keep its meaning: (a | b) - c. */
function unionFix({ operands, operators }: Chain, intersected: boolean): Fix {
  const edits = [];
  for (const [i, { symbol, span }] of operators.entries()) {
    if (symbol !== "+") continue;
    edits.push({ span, text: "|" });
    const { end } = operands[i + 1].span;
    if (i + 1 < operators.length ? operators[i + 1].symbol === "-" : intersected)
      edits.push({ span: { start: end, end }, text: ")" });
  }
  const { start } = operands[0].span;
  const opening = "(".repeat(edits.filter((edit) => edit.text === ")").length);
  return {
    title: "Unite the shapes with |",
    edits: opening ? [{ span: { start, end: start }, text: opening }, ...edits] : edits,
  };
}

function arithmetic(operator: Operator, a: Value, b: Value, span: Span): Value {
  const symbol = operator.symbol as BinaryOperator;
  if (isScalar(a) && isScalar(b)) return applyBinary(symbol, a, b, span);
  const additive = symbol === "+" || symbol === "-";
  const scales = isVector(a) && isScalar(b) && (symbol === "*" || symbol === "/");
  if (scales || (isVector(b) && (additive ? isVector(a) : symbol === "*" && isScalar(a)))) {
    return eachComponent(symbol, a, b, span);
  }
  const shapeAdvice = `To ${additive ? "move or grow a shape, use translate or offset" : "resize a shape, use scale"}.`;
  const advice = [a, b].some(isShape)
    ? shapeAdvice
    : "Arithmetic works on numbers and formulas; vectors can be added, subtracted and scaled.";
  const message = `${symbol} cannot join ${describeValue(a)} and ${describeValue(b)}. ${advice}`;
  throw new Mistake("wrong-type", message, operator.span);
}

function eachComponent(symbol: BinaryOperator, a: Value, b: Value, span: Span): Value {
  const lengths = [a, b].flatMap((value) => (value.type === "list" ? [value.items.length] : []));
  if (lengths.length === 0) return { type: "origin" };
  if (lengths[0] !== lengths.at(-1)) {
    const message = `Vectors must be equally long to be joined by ${symbol}, but these have ${lengths.join(" and ")} numbers.`;
    throw new Mistake("vector-length", message, span);
  }
  const component = (value: Value, i: number): Scalar =>
    value.type === "origin"
      ? { type: "number", value: 0 }
      : ((value.type === "list" ? value.items[i] : value) as Scalar);
  const items = Array.from({ length: lengths[0] }, (_, i) =>
    applyBinary(symbol, component(a, i), component(b, i), span),
  );
  return { type: "list", items };
}
