/** Matches the arguments of a call, or the entries of a section, with their parameters. */
import type { Located } from "../../geometry/source";
import { exampleOf, signatureText } from "../builtins/describe";
import { parameterOf, type Signature, type Site } from "../builtins/model";
import { convert, EARLIER_SHAPE } from "../builtins/types";
import { Mistake } from "../problems";
import type { Call, Entry, Expression } from "../syntax/tree";
import { emptySpan } from "../text";
import { describeValue, type Value } from "../values";
import { listed } from "../wording";
import type { BoundParameter, Evaluator } from "./evaluator";
import { guess, unknownKey } from "./unknown";

/** Parameter names that would mean nothing in a message. */
const VAGUE_NAMES = ["a", "b", "more", "value", "expr"];

export class Binder {
  /** The entry that was given for each parameter, whether or not its value is sound. */
  readonly given = new Map<string, Entry>();
  /** Whether every argument so far has a value. */
  sound = true;
  private readonly placed: Record<string, Located<unknown>> = {};
  private readonly rest: unknown[] = [];
  private positions = 0;
  private named = false;
  /** Whether an argument was a list, or may have been one. */
  private tookList = false;
  /** An argument found no parameter, so those that seem to be missing may not be. */
  private confused = false;

  constructor(
    private readonly signature: Signature,
    private readonly site: Site,
    private readonly evaluator: Evaluator,
  ) {}

  /** `siblings` are all the entries that stand with this one. */
  add(entry: Entry, siblings: readonly Entry[]): void {
    const { problems } = this.evaluator;
    const { parameters } = this.signature;
    const errors = problems.errors;
    let name = entry.key ? this.byName(entry, siblings) : this.byPosition(entry, siblings);
    const value = this.evaluator.evaluate(entry.value, name === undefined ? undefined : parameters[name].type);
    this.tookList ||= value.type === "list" || (value.type === "invalid" && !value.dimension);
    if (name !== undefined) {
      if (!entry.key) name = this.pastDefault(name, entry, value, siblings);
      const bound = { name, parameter: parameters[name] };
      this.given.set(name, entry);
      this.evaluator.parameters.set(entry, bound);
      problems.attempt(() => this.keep(bound, value, entry.value));
    }
    this.sound &&= problems.errors === errors && value.type !== "invalid" && name !== undefined;
  }

  /** With defaults filled in. A parameter whose argument is faulty is absent. */
  values(): Record<string, Located<unknown> | undefined> {
    const all = Object.entries(this.signature.parameters).map(([name, { rest, fallback }]) => {
      if (rest) return [name, { value: this.rest }];
      const preset = fallback?.value !== undefined && !this.given.has(name);
      return [name, preset ? { value: fallback.value } : this.placed[name]];
    });
    return Object.fromEntries(all);
  }

  requireAll(call: Call): void {
    const { parameters, name } = this.signature;
    const missing = Object.keys(parameters).filter(
      (key) => !parameters[key].fallback && !this.given.has(key) && !(parameters[key].unlessList && this.tookList),
    );
    if (missing.length === 0) return;
    this.sound = false;
    if (this.confused) return;
    const last = call.entries.at(-1);
    const added = missing.map((key) => `${key} = ${exampleOf(parameters[key], this.site.dimension ?? 2)}`).join(", ");
    const edit = { span: emptySpan(last?.span.end ?? call.span.end - 1), text: last ? `, ${added}` : added };
    const message = `${name} needs ${listed(missing, "and")}: ${signatureText(this.signature)}.`;
    const fix = { title: `Add ${listed(missing, "and")}`, edits: [edit] };
    this.evaluator.problems.error("missing-argument", message, call.callee.span, fix);
  }

  private keep({ name, parameter: { type, rest } }: BoundParameter, value: Value, expression: Expression): void {
    const { span } = expression;
    if (value.type === "invalid") {
      if (type.takesAll) return;
      if (type.accepts.includes("mesh")) this.site.claim(value.dimension, "the mesh", span);
      if (type.accepts.includes("shape") && !type.dimension) this.site.claim(value.dimension, EARLIER_SHAPE, span);
      return;
    }
    if (!type.takesAll) this.evaluator.spend(value, span);
    const article = Object.keys(this.signature.parameters).length > 1 ? "This" : "The";
    const label = VAGUE_NAMES.includes(name) ? `${article} argument of ${this.signature.name}` : name;
    const converted = convert(type, { value, expression, label }, this.site);
    if (rest) this.rest.push(...(converted as unknown[]));
    else this.placed[name] = { value: converted, span };
  }

  /** In circle(0.5), the number stands where the centre belongs, but is meant for the next parameter. */
  private pastDefault(name: string, entry: Entry, value: Value, siblings: readonly Entry[]): string {
    const { parameters } = this.signature;
    const [next, ...later] = Object.keys(parameters).slice(this.positions);
    const takes = (key: string): boolean => parameters[key].type.accepts.includes(value.type);
    if (!next || !parameters[name].fallback || parameters[next].fallback || takes(name) || !takes(next)) return name;
    const following = siblings.slice(siblings.indexOf(entry)).filter(({ key }) => !key);
    const wanted = [next, ...later].filter(
      (key) => !parameters[key].fallback && !siblings.some((s) => s.key?.text === key),
    );
    if (wanted[0] !== next || following.length > wanted.length) return name;
    const edits = following.map(({ span }, i) => ({ span: emptySpan(span.start), text: `${wanted[i]} = ` }));
    const message = `By position, this is ${name}, which must be ${parameters[name].type.text}. Name it: ${next} = ${describeValue(value)}.`;
    this.evaluator.problems.error("wrong-type", message, entry.span, { title: `Name it ${next}`, edits });
    this.positions++;
    return next;
  }

  private byName({ key }: Entry, siblings: readonly Entry[]): string | undefined {
    const { text, span } = key!;
    const { parameters, name } = this.signature;
    this.named = true;
    const parameter = parameterOf(this.signature, text);
    if (!parameter || parameter.rest) {
      if (this.evaluator.problems.full) return undefined;
      const isFree = (known: string): boolean =>
        !parameters[known].rest && !this.given.has(known) && !siblings.some((other) => other.key?.text === known);
      const meant = guess(text, Object.keys(parameters).filter(isFree));
      this.evaluator.problems.report(unknownKey(key!, this.signature, meant));
      this.confused ||= meant === undefined;
      return meant;
    }
    const earlier = this.given.get(text);
    if (!earlier) return text;
    const how = earlier.key ? "Keep one." : `The first time is by position: ${signatureText(this.signature)}.`;
    return this.refuse(new Mistake("duplicate", `${text} is given twice in ${name}. ${how}`, span));
  }

  private byPosition({ span, value }: Entry, siblings: readonly Entry[]): string | undefined {
    const names = Object.keys(this.signature.parameters);
    const usage = (): string => signatureText(this.signature);
    const name = names.at(this.positions);
    if (value.kind === "missing" && (this.named || name === undefined)) return this.refuse();
    if (this.named) {
      return this.refuse(new Mistake("argument-order", `After a named argument, all need names: ${usage()}.`, span));
    }
    if (name === undefined) {
      if (this.positions++ > names.length) return undefined;
      const message = `Too many arguments: ${usage()} takes ${names.length}, but got ${siblings.length}.`;
      return this.refuse(new Mistake("too-many-arguments", message, span));
    }
    if (!this.signature.parameters[name].rest) this.positions++;
    return name;
  }

  private refuse(mistake?: Mistake): undefined {
    if (mistake) this.evaluator.problems.report(mistake);
    this.confused = true;
    return undefined;
  }
}
