import type { Located, Span } from "../../geometry/source";
import { choiceWords, constantNamed, functionNamed } from "../builtins";
import { signatureText } from "../builtins/describe";
import { Site, type Checker, type Parameter, type Type } from "../builtins/model";
import { isSide } from "../builtins/types";
import { WORK_LIMIT } from "../limits";
import { Mistake, type Problems } from "../problems";
import type { Call, Chain, Entry, Expression, Name } from "../syntax/tree";
import { INVALID, type Value } from "../values";
import { counted } from "../wording";
import { Binder } from "./binder";
import type { IncludedFiles } from "./files";
import { callFunction, signatureOf } from "./functions";
import { comprehension, indexed, writtenList } from "./lists";
import type { Names, Scope } from "./names";
import { combine, negate, power } from "./operators";
import { unknownFunction, unknownName } from "./unknown";

export interface BoundParameter {
  readonly name: string;
  readonly parameter: Parameter;
}

/** Only the latest names are searched for one that a slip may have meant. */
const MOST_GUESSES = 2000;

/** Works out expressions, and remembers what it found for the editor. An error gives an invalid value. */
export class Evaluator implements Checker {
  /** Of an expression that is worked out many times, the last value. */
  readonly values = new Map<Expression, Value>();
  readonly parameters = new Map<Entry, BoundParameter>();
  /** How many expressions and scopes are being worked out, one inside the other. */
  depth = 0;
  private readonly intersected = new Set<Expression>();
  private work = 0;
  private copies = 0;

  constructor(
    readonly problems: Problems,
    readonly names: Names,
    private readonly files: IncludedFiles,
  ) {}

  /** Whether the limit on work has been reported. */
  get exhausted(): boolean {
    return this.work > WORK_LIMIT;
  }

  /** `expected` only improves messages. */
  evaluate(expression: Expression, expected?: Type<unknown>): Value {
    this.depth++;
    const value = this.problems.attempt(() => this.valueOf(expression, expected)) ?? INVALID;
    this.depth--;
    this.values.set(expression, value);
    return value;
  }

  /** Does some work in the scope of a function or a comprehension. */
  within<T>(scope: Scope, repetition: () => string, work: () => T): T {
    const { names, problems } = this;
    const [outer, before] = [names.scope, problems.repetition];
    [names.scope, problems.repetition] = [scope, repetition];
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
      [names.scope, problems.repetition] = [outer, before];
    }
  }

  /** Counts the items of a list that is about to be gone through. */
  spend(value: Value, span: Span): void {
    if (value.type === "list") this.charge(value.items.length, span);
  }

  charge(work: number, span: Span): void {
    if ((this.work += work) <= WORK_LIMIT) return;
    const what = `more than ${counted(WORK_LIMIT)} list items and repeated expressions in all`;
    throw new Mistake("too-large", `The spec goes through ${what}, which is the limit.`, span);
  }

  nextCopy(): number | undefined {
    return this.problems.repetition ? ++this.copies : undefined;
  }

  include<T>(file: Located<string>, parse: (path: string, bytes: Uint8Array) => T): T {
    return this.files.read(file, parse);
  }

  private valueOf(expression: Expression, expected: Type<unknown> | undefined): Value {
    if (this.problems.repetition && expression.kind !== "missing") {
      if (this.exhausted) return INVALID;
      this.charge(1, expression.span);
    }
    switch (expression.kind) {
      case "number":
        return { type: "number", value: expression.value };
      case "string":
        return { type: "string", value: expression.value, span: expression.span };
      case "name":
        return this.lookUp(expression, expected);
      case "list":
        return writtenList(expression.items, expression.span, this);
      case "comprehension":
        return comprehension(expression, this);
      case "indexing":
        return indexed(expression, this);
      case "group":
        return this.evaluate(expression.inner, expected);
      case "minus": {
        const inner = this.evaluate(expression.inner);
        this.spend(inner, expression.span);
        return negate(inner, expression.span);
      }
      case "chain":
        return this.chain(expression);
      case "call":
        return this.call(expression);
      case "missing":
        return INVALID;
    }
  }

  private lookUp(name: Name, expected: Type<unknown> | undefined): Value {
    const { names } = this;
    if (expected?.wordsFirst && Object.hasOwn(expected.words!, name.text) && !names.localNames().includes(name.text)) {
      if (names.visibleLet(name.text)?.value.type !== "word") return { type: "word", word: name.text };
    }
    // A t that the spec defines further down is a slip, and not the parameter of a curve.
    const constant = name.text === "t" && names.declared.has("t") ? undefined : constantNamed(name.text);
    const value = names.valueOf(name) ?? constant?.value;
    if (value?.type === "function") {
      const message = `${name.text} is a function. Call it: ${signatureText(signatureOf(value))}.`;
      throw new Mistake("wrong-type", message, name.span);
    }
    if (value) return value;
    const isWord = choiceWords().has(name.text);
    // A let of a side's name is common, so that one further down is more likely meant than the word.
    const mayBeWord = isWord && !isSide(name.text) && (!expected || expected.words || expected.takesAll);
    if (names.declared.has(name.text) && !mayBeWord) throw usedEarly(name);
    // `size` is both a word and a function: where no word fits, the function was meant.
    if (isWord && !(functionNamed(name.text) && expected?.accepts.includes("derefine") && !expected.takesAll)) {
      return { type: "word", word: name.text };
    }
    const known = this.problems.full ? [] : [...names.localNames(), ...[...names.bindings.keys()].slice(-MOST_GUESSES)];
    throw unknownName(name, known, expected?.takesAll ? undefined : expected);
  }

  private chain(chain: Chain): Value {
    const isPower = chain.operators[0].symbol === "^";
    if (chain.operators[0].symbol === "&") for (const operand of chain.operands) this.intersected.add(operand);
    const values = chain.operands.map((operand) =>
      this.evaluate(isPower && operand.kind === "minus" ? operand.inner : operand),
    );
    const list = values.find((value) => value.type === "list") ?? INVALID;
    for (const { span } of chain.operators) this.spend(list, span);
    return isPower ? power(chain, values) : combine(chain, values, this.intersected.has(chain), this.problems);
  }

  private call(call: Call): Value {
    const own = this.names.visibleLet(call.callee.text);
    if (own?.value.type === "function") {
      this.names.noteUse(own, call.callee);
      return callFunction(own.value, call, this);
    }
    const builtin = functionNamed(call.callee.text);
    if (!builtin) {
      for (const entry of call.entries) this.evaluate(entry.value);
      if (this.problems.full) return INVALID;
      throw this.notAFunction(call.callee);
    }
    const site = new Site(builtin.name, call.span, builtin.dimension, this);
    const binder = new Binder(builtin, site, this);
    for (const entry of call.entries) binder.add(entry, call.entries);
    binder.requireAll(call);
    const placed = binder.values();
    const plain = Object.fromEntries(Object.entries(placed).map(([name, given]) => [name, given?.value]));
    const made = binder.sound ? this.problems.attempt(() => builtin.make(plain, placed as never, site)) : undefined;
    return made ?? { type: "invalid", dimension: site.dimension };
  }

  private notAFunction(name: Name): Mistake {
    const { names } = this;
    if (names.defining === name.text) {
      const message = `${name.text} cannot call itself. To repeat something, write [value for i in range(n)].`;
      return new Mistake("recursion", message, name.span);
    }
    const isValue = names.bindings.has(name.text) || names.localNames().includes(name.text);
    if (!isValue && names.declared.has(name.text)) return usedEarly(name);
    const own = [...names.bindings.values()].filter(({ value }) => value.type === "function").slice(-MOST_GUESSES);
    return unknownFunction(
      name,
      isValue,
      own.map((binding) => binding.name.text),
    );
  }
}

function usedEarly({ text, span }: Name): Mistake {
  const message = `${text} is used before its let. A name must be defined above its first use.`;
  return new Mistake("used-before-definition", message, span);
}
