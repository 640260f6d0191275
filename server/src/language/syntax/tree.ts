import type { Span } from "../../geometry/source";

export interface Name {
  readonly text: string;
  readonly span: Span;
}

export type OperatorSymbol = "|" | "&" | "+" | "-" | "*" | "/" | "^";

export interface Operator {
  readonly symbol: OperatorSymbol;
  readonly span: Span;
}

/** An argument of a call, or an entry of a section. */
export interface Entry {
  readonly key?: Name;
  readonly value: Expression;
  readonly span: Span;
}

export interface Call {
  readonly kind: "call";
  readonly callee: Name;
  readonly entries: readonly Entry[];
  readonly span: Span;
}

/**
 * Operators that bind equally, kept flat so that a long chain needs no deep recursion.
 * In a chain of ^, an operand's minus covers all that follows it: -a^b is -(a^b).
 */
export interface Chain {
  readonly kind: "chain";
  readonly operands: readonly Expression[];
  readonly operators: readonly Operator[];
  readonly span: Span;
}

/** `for variable in source` */
export interface Clause {
  readonly variable: Name;
  readonly source: Expression;
}

/** `[item for a in first for b in second]`, where the last clause runs fastest. */
export interface Comprehension {
  readonly kind: "comprehension";
  readonly item: Expression;
  readonly clauses: readonly Clause[];
  readonly span: Span;
}

/** `list[i][j]`, kept flat like a chain. */
export interface Indexing {
  readonly kind: "indexing";
  readonly list: Expression;
  readonly indices: readonly Expression[];
  readonly span: Span;
}

export type Expression =
  | { readonly kind: "number"; readonly value: number; readonly span: Span }
  | { readonly kind: "string"; readonly value: string; readonly span: Span }
  | { readonly kind: "name"; readonly text: string; readonly span: Span }
  | { readonly kind: "list"; readonly items: readonly Expression[]; readonly span: Span }
  | { readonly kind: "group" | "minus"; readonly inner: Expression; readonly span: Span }
  /** Stands where a syntax error was reported. */
  | { readonly kind: "missing"; readonly span: Span }
  | Call
  | Chain
  | Comprehension
  | Indexing;

export interface Let {
  readonly kind: "let";
  readonly key: Name;
  /** Present where it defines a function. */
  readonly parameters?: readonly Name[];
  readonly value: Expression;
  readonly span: Span;
}

export interface Assignment extends Omit<Let, "kind" | "parameters"> {
  readonly kind: "assignment";
}

export interface Section {
  readonly kind: "section";
  readonly key: Name;
  readonly entries: readonly Entry[];
  readonly span: Span;
}

export type Statement = Let | Assignment | Section;

export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "list":
      return expression.items;
    case "group":
    case "minus":
      return [expression.inner];
    case "call":
      return expression.entries.map((entry) => entry.value);
    case "chain":
      return expression.operands;
    case "comprehension":
      return [expression.item, ...expression.clauses.map((clause) => clause.source)];
    case "indexing":
      return [expression.list, ...expression.indices];
    default:
      return [];
  }
}

export function expressionsOf(statement: Statement): readonly Expression[] {
  return statement.kind === "section" ? statement.entries.map((entry) => entry.value) : [statement.value];
}
