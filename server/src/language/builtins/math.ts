import type { UnaryOperator } from "../../geometry/description";
import { applyBinary, applyChain, applyUnary, coordinate, CURVE_PARAMETER } from "../scalars";
import type { Value } from "../values";
import { isRoundAngle, warningOfDegrees } from "./angles";
import { builtin, further, required, type Builtin } from "./model";
import { SCALAR } from "./types";

export interface Constant {
  readonly name: string;
  readonly doc: string;
  readonly value: Value;
}

export const CONSTANTS: readonly Constant[] = [
  { name: "pi", doc: "Half a turn in radians.", value: { type: "number", value: Math.PI } },
  { name: "x", doc: "The first coordinate, for formulas in `implicit(...)`.", value: coordinate(0) },
  { name: "y", doc: "The second coordinate, for formulas in `implicit(...)`.", value: coordinate(1) },
  { name: "z", doc: "The third coordinate. A formula that uses it is 3D.", value: coordinate(2) },
  { name: "t", doc: "The parameter of `curve(...)`.", value: CURVE_PARAMETER },
  { name: "origin", doc: "The zero vector, in 2D or 3D.", value: { type: "origin" } },
  { name: "true", doc: "Turns an option on.", value: { type: "boolean", value: true } },
  { name: "false", doc: "Turns an option off.", value: { type: "boolean", value: false } },
];

/** sin(i) may well count in radians, so within a function or a comprehension only a number that is written out is suspect. */
const WAVE_ANGLE = warningOfDegrees(SCALAR, (value, isFixed) => isRoundAngle(value) && isFixed);

function unary(name: Exclude<UnaryOperator, "neg">, doc: string, type = SCALAR): Builtin {
  return builtin({
    name,
    doc,
    returns: "number",
    parameters: { a: required(type, "The argument.") },
    make: ({ a }, _, site) => applyUnary(name, a, site.span),
  });
}

function several(name: "min" | "max" | "hypot", doc: string): Builtin {
  return builtin({
    name,
    doc,
    returns: "number",
    parameters: {
      a: required(SCALAR, "The first value."),
      b: required(SCALAR, "The second value."),
      more: further(SCALAR, "Further values."),
    },
    make: ({ a, b, more }, _, site) => applyChain(Array(more.length + 1).fill(name), [a, b, ...more], site.span),
  });
}

export const MATH: readonly Builtin[] = [
  unary("sqrt", "The square root."),
  unary("abs", "The absolute value."),
  unary("exp", "The exponential."),
  unary("log", "The natural logarithm."),
  unary("sin", "The sine of an angle.", WAVE_ANGLE),
  unary("cos", "The cosine of an angle.", WAVE_ANGLE),
  unary("tan", "The tangent of an angle.", WAVE_ANGLE),
  unary("asin", "The inverse sine, in radians."),
  unary("acos", "The inverse cosine, in radians."),
  unary("atan", "The inverse tangent, in radians."),
  builtin({
    name: "atan2",
    doc: "The angle of the point (x, y), from −π to π.",
    returns: "number",
    parameters: { y: required(SCALAR, "The second coordinate."), x: required(SCALAR, "The first coordinate.") },
    make: ({ y, x }, _, site) => applyBinary("atan2", y, x, site.span),
  }),
  unary("tanh", "The hyperbolic tangent."),
  several("hypot", "The square root of the sum of squares."),
  several("min", "The least of the values."),
  several("max", "The greatest of the values."),
];
