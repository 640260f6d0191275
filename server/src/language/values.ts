/** What an expression comes to. */
import type { DerefineCriterion, RefineCriterion } from "../curving/criteria";
import type { Dimension } from "../fem/cells";
import type { Formula, OutlinePiece, ShapeNode } from "../geometry/description";
import type { Span } from "../geometry/source";
import type { LayerRule, Selector, SizeRule } from "../model/description";
import { DEPTH_LIMIT, EXPANSION_LIMIT } from "./limits";
import { Mistake } from "./problems";
import type { FileSpec, GridSpec } from "./spec";
import type { Let } from "./syntax/tree";
import { counted, shortened, shown } from "./wording";

/** How large a shape or formula is with every `let` written out. */
export interface Bulk {
  readonly parts: number;
  readonly depth: number;
}

export interface NumberValue {
  readonly type: "number";
  readonly value: number;
}

export interface FormulaValue extends Bulk {
  readonly type: "formula";
  readonly formula: Formula;
  readonly usesZ: boolean;
  /** Whether it uses any of x, y and z, and whether it uses a curve's parameter t. `formula` holds t as axis 0. */
  readonly usesSpace: boolean;
  readonly usesT: boolean;
}

export interface ShapeValue extends Bulk {
  readonly type: "shape";
  readonly node: ShapeNode;
  /** Whether a file has a say in its dimension. */
  readonly readsFile: boolean;
  /** Whether its name is only that of the function that made it, which a `let` of its own replaces. */
  readonly namedByFunction?: boolean;
}

/** A function that the spec defines. */
export interface FunctionValue {
  readonly type: "function";
  readonly definition: Let;
  /** How many `let`s stand above it. It sees no others. */
  readonly lets: number;
  /** False where its body has an error whatever the arguments. */
  readonly sound: boolean;
}

/** The dimension that a piece of text needs the spec to have. */
export interface Expectation {
  readonly dimension?: Dimension;
  readonly span: Span;
}

export type Scalar = NumberValue | FormulaValue;

export type Value =
  | Scalar
  | ShapeValue
  | FunctionValue
  | { readonly type: "list"; readonly items: readonly Value[] }
  | { readonly type: "piece"; readonly piece: OutlinePiece }
  | { readonly type: "selector"; readonly selector: Selector; readonly dimension?: Dimension; readonly parts: number }
  | {
      readonly type: "size";
      readonly rules: readonly SizeRule[];
      readonly expected: readonly Expectation[];
      readonly parts: number;
    }
  | {
      readonly type: "layer";
      readonly rule: LayerRule;
      readonly expected: readonly Expectation[];
      readonly parts: number;
    }
  /** The zero vector of any dimension. */
  | { readonly type: "origin" }
  | { readonly type: "string"; readonly value: string; readonly span: Span }
  | { readonly type: "boolean"; readonly value: boolean }
  | { readonly type: "word"; readonly word: string }
  | { readonly type: "mesh"; readonly mesh: GridSpec | FileSpec; readonly dimension?: Dimension }
  | { readonly type: "refine"; readonly criterion: RefineCriterion }
  | { readonly type: "derefine"; readonly criterion: DerefineCriterion }
  /** Its error has been reported. A faulty shape or grid may still show its dimension. */
  | { readonly type: "invalid"; readonly dimension?: Dimension };

export type ValueType = Value["type"];
export type ValueOf<T extends ValueType> = Extract<Value, { type: T }>;

export const INVALID: Value = { type: "invalid" };

export function checkBulk({ parts, depth }: Bulk, what: "shape" | "formula", span: Span): void {
  if (parts > EXPANSION_LIMIT) {
    const message =
      `With every let and copy written out, this ${what} has ${counted(parts)} parts. ` +
      `The limit is ${counted(EXPANSION_LIMIT)}.`;
    throw new Mistake("too-large", message, span);
  }
  if (depth > DEPTH_LIMIT) {
    const message = `With every let written out, this ${what} nests more than ${DEPTH_LIMIT} operations deep.`;
    throw new Mistake("too-deep", `${message} Join many parts in one chain, such as a | b | c or a + b + c.`, span);
  }
}

/** The value as it could be typed, or else what kind of thing it is. */
export function describeValue(value: Value, levels = 2): string {
  switch (value.type) {
    case "number":
      return shown(value.value);
    case "boolean":
      return String(value.value);
    case "string":
      return `"${shortened(value.value, 80)}"`;
    case "word":
      return value.word;
    case "origin":
      return "origin";
    case "list": {
      const items = value.items.slice(0, levels > 0 ? 6 : 0).map((item) => describeValue(item, levels - 1));
      return `[${[...items, ...(items.length < value.items.length ? ["…"] : [])].join(", ")}]`;
    }
    case "formula":
      return value.usesT ? "a formula in t" : "a formula of the coordinates";
    case "piece":
      return "a piece of an outline";
    case "selector":
      return "a selector";
    case "size":
      return "a local size";
    case "layer":
      return "a stack of layers";
    case "function":
      return "a function";
    case "shape":
      return value.node.dimension ? `a ${value.node.dimension}D shape` : "a shape";
    case "mesh":
      return value.mesh.kind === "grid" ? `a ${value.mesh.element} grid` : "a mesh from a file";
    case "refine":
    case "derefine":
      return `a ${value.type}ment criterion`;
    case "invalid":
      return "unknown";
  }
}
