/** The names that a spec defines, and which of them an expression can see. */
import type { Span } from "../../geometry/source";
import type { Expression, Name } from "../syntax/tree";
import type { Value } from "../values";

/** A name that a `let` defines. */
export interface Binding {
  readonly name: Name;
  readonly expression: Expression;
  readonly value: Value;
  readonly uses: Span[];
}

/** A parameter of a function, or the variable of a `for`. Its `value` is invalid, since it has many. */
export interface Local extends Binding {
  readonly role: "parameter" | "variable";
  /** The function or the comprehension. */
  readonly owner: Span;
  /** The text in which it can be used. */
  readonly scopes: readonly Span[];
}

/** The locals with their present values, innermost first, and how many `let`s are visible. */
export interface Scope {
  readonly lets: number;
  readonly local?: Local;
  readonly value?: Value;
  readonly outer?: Scope;
}

export class Names {
  /** The `let`s so far. */
  readonly bindings = new Map<string, Binding>();
  readonly locals = new Map<Name, Local>();
  scope: Scope = { lets: Infinity };
  /** The function whose body is being checked. */
  defining?: string;
  private readonly ranks = new Map<Binding, number>();
  private readonly used = new Set<Name>();

  /** `declared` has every name that the spec defines, above or below. */
  constructor(readonly declared: ReadonlySet<string>) {}

  define(name: Name, expression: Expression, value: Value): void {
    const binding = { name, expression, value: withName(value, name.text, false), uses: [] };
    this.ranks.set(binding, this.bindings.size);
    this.bindings.set(name.text, binding);
  }

  /** The same text may be worked out many times, and is one local all the same. */
  declare(local: Omit<Local, "value" | "uses">): Local {
    if (!this.locals.has(local.name)) this.locals.set(local.name, { ...local, value: { type: "invalid" }, uses: [] });
    return this.locals.get(local.name)!;
  }

  visibleLet(text: string): Binding | undefined {
    const binding = this.bindings.get(text);
    return binding && this.ranks.get(binding)! < this.scope.lets ? binding : undefined;
  }

  /** The value of a local or a `let`. Notes the use. */
  valueOf(name: Name): Value | undefined {
    let scope: Scope | undefined = this.scope;
    while (scope && scope.local?.name.text !== name.text) scope = scope.outer;
    const binding = scope?.local ?? this.visibleLet(name.text);
    if (binding) this.noteUse(binding, name);
    return scope?.value ?? binding?.value;
  }

  noteUse(binding: Binding, name: Name): void {
    if (!this.used.has(name)) binding.uses.push(name.span);
    this.used.add(name);
  }

  /** The locals in scope, innermost first. */
  localNames(): string[] {
    const names: string[] = [];
    for (let scope: Scope | undefined = this.scope; scope?.local; scope = scope.outer)
      names.push(scope.local.name.text);
    return names;
  }
}

/** Lists of shapes are named down to this depth, which is as deep as comprehensions are nested in practice. */
const NAMED_DEPTH = 4;

/** Gives a name to a shape that has none, or to each such shape of a list. */
export function withName(value: Value, name: string, namedByFunction: boolean, depth = 0): Value {
  if (value.type === "shape") {
    const free = value.node.name === undefined || value.namedByFunction;
    return free ? { ...value, node: { ...value.node, name }, namedByFunction } : value;
  }
  if (value.type !== "list" || depth === NAMED_DEPTH || !holdsShapes(value)) return value;
  const named = new Map(
    [...new Set(value.items)].map((item) => [item, withName(item, name, namedByFunction, depth + 1)]),
  );
  return { type: "list", items: value.items.map((item) => named.get(item)!) };
}

/** Judged by the first item at each depth, so that a long table costs nothing. */
function holdsShapes(list: Value): boolean {
  let first: Value | undefined = list;
  for (let depth = 0; first?.type === "list" && depth < NAMED_DEPTH; depth++) first = first.items.at(0);
  return first?.type === "shape";
}
