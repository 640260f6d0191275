import type { Span } from "../../geometry/source";
import { replaceWith, type Fix, type Problems } from "../problems";
import { emptySpan, spanOver } from "../text";
import { shortened } from "../wording";
import type { Token } from "./lexer";
import type { Clause, Entry, Expression, Name, Operator, OperatorSymbol, Statement } from "./tree";

/** One of the things that stand side by side: a statement, an entry, a bare value, or a punctuation mark. */
export interface Part {
  /** The index of its first token. */
  readonly first: number;
  readonly key?: Name;
  readonly value?: Expression;
  readonly statement?: Statement;
  readonly clause?: Clause;
}

/** A pair of brackets, and what stands between them. */
export type Enclosed = [open: number, parts: Part[], close: number];

/** From the loosest binding to the tightest. */
const BINDING = ["|", "&", "+-", "*/", "^"];

function statementAdvice(word: string): string {
  if (word === "geometry" || word === "mesh") return `Write ${word} = ...`;
  if (["fit", "adapt", "output"].includes(word)) return `Write ${word} { key = value }.`;
  return "A statement starts with let, geometry, mesh, fit, adapt or output.";
}

/** Makes the tree from what the grammar matched, and reports the syntax errors. Tokens go by their index. */
export class TreeBuilder {
  constructor(
    private readonly tokens: readonly Token[],
    private readonly problems: Problems,
  ) {}

  statements(parts: readonly Part[]): Statement[] {
    this.reportStrays(parts, (part) => Boolean(part.statement ?? part.key), statementAdvice);
    return parts.flatMap((part): Statement[] => {
      if (part.statement) return [part.statement];
      return part.key ? [{ kind: "assignment", ...entryOf(part), key: part.key }] : [];
    });
  }

  loneValue(parts: readonly Part[]): Expression {
    const [{ key, value }] = parts.length === 1 ? parts : [{} as Part];
    if (value && !key) return value;
    this.problems.error("syntax", "Expected one value, such as 0.5 or [1, 2].");
    return { kind: "missing", span: emptySpan(0) };
  }

  definition(
    keyword: number,
    name: number | undefined,
    head: Enclosed | undefined,
    equals: number | undefined,
    value?: Expression,
  ): Part {
    if (name === undefined) {
      this.report(keyword + 1, "Expected a name after let, starting with a letter.", this.spanOf(keyword));
      return { first: keyword };
    }
    const key = this.nameAt(name);
    const parameters = head && equals !== undefined ? this.parameters(head[1]) : undefined;
    if (equals === undefined) {
      const advice = this.tokens.at(name + 1)?.start === key.span.end ? " A name has only letters, digits and _." : "";
      this.report(name + 1, `Expected = after let ${key.text}${head ? "(...)." : `.${advice}`}`, key.span);
      value = { kind: "missing", span: value?.span ?? emptySpan(this.tokens[head?.[2] ?? name].end) };
    }
    value ??= this.missingAfter(equals!);
    const span = spanOver(this.tokens[keyword], value.span);
    if (head && !parameters) value = { kind: "missing", span: value.span };
    return {
      first: keyword,
      statement: { kind: "let", key, ...(head && { parameters: parameters ?? [] }), value, span },
    };
  }

  clause(keyword: number, variable: number | undefined, word: number | undefined, source?: Expression): Part {
    if (variable !== undefined && word !== undefined) {
      return { first: keyword, clause: { variable: this.nameAt(variable), source: source ?? this.missingAfter(word) } };
    }
    this.report(keyword, "Expected a name and in after for, as in [2 * i for i in range(4)].", this.spanOf(keyword));
    return { first: keyword };
  }

  indexing(list: Expression, brackets: readonly Enclosed[]): Expression {
    if (brackets.length === 0) return list;
    const indices = brackets.map(([open, parts]): Expression => {
      const [first, ...others] = this.unkeyed(open, parts);
      if (others.length > 0) this.report(open, "An index is one number, as in list[0].", this.spanOf(open));
      return first ?? this.missingAfter(open);
    });
    return { kind: "indexing", list, indices, span: spanOver(list.span, this.tokens[brackets.at(-1)![2]]) };
  }

  section(name: number, _open: number, parts: readonly Part[], close: number): Part {
    const key = this.nameAt(name);
    const fits = (part: Part): boolean => Boolean(part.key) || this.tokens[part.first].kind === ",";
    this.reportStrays(parts, fits, () => `An entry of ${key.text} is written key = value.`);
    const entries = parts.filter((part) => part.key).map(entryOf);
    return { first: name, statement: { kind: "section", key, entries, span: this.spanOf(name, close) } };
  }

  keyed(key: number, value: Expression | undefined): Part {
    return { first: key, key: this.nameAt(key), value: value ?? this.missingAfter(key + 1) };
  }

  operation(found: readonly (Expression | undefined)[], indices: readonly number[]): Expression {
    const operands = found.map((operand, i) => operand ?? this.missingAfter(indices[i - 1]));
    const operators = indices.map((i) => ({ symbol: this.tokens[i].text as OperatorSymbol, span: this.spanOf(i) }));
    return bind(operands, operators, 0);
  }

  signed(signs: readonly number[], found: Expression | undefined): Expression {
    const inner = found ?? this.missingAfter(signs[signs.length - 1]);
    const minuses = signs.filter((i) => this.tokens[i].text === "-").length;
    return { kind: minuses % 2 ? "minus" : "group", inner, span: spanOver(this.tokens[signs[0]], inner.span) };
  }

  atom(index: number): Expression {
    const { kind, text } = this.tokens[index];
    const span = this.spanOf(index);
    if (kind === "name") return { kind, text, span };
    if (kind === "string") return { kind, value: text, span };
    return kind === "number" ? this.number(text, span) : { kind: "missing", span };
  }

  call(open: number, parts: readonly Part[], close: number): Expression {
    const entries = this.separated(parts);
    return { kind: "call", callee: this.nameAt(open - 1), entries, span: this.spanOf(open - 1, close) };
  }

  list(open: number, parts: readonly Part[], close: number): Expression {
    const span = this.spanOf(open, close);
    const first = parts.findIndex((part) => this.tokens[part.first].kind === "for");
    if (first < 0) return { kind: "list", items: this.unkeyed(open, parts), span };
    const [item, ...others] = this.unkeyed(open, parts.slice(0, first));
    const tail = parts.slice(first);
    const stray = tail.find((part) => this.tokens[part.first].kind !== "for");
    if (stray) this.reportStray(stray.first, "Only another for can follow, with no comma before it.");
    else if (!item) this.missingAfter(open);
    else if (others.length > 0) {
      const message = "Only one value stands before for. Put a point in brackets of its own: [[i, 0] for i in list].";
      this.report(tail[0].first, message, spanOver(item.span, others.at(-1)!.span));
    }
    const clauses = tail.flatMap((part) => part.clause ?? []);
    const sound = item && others.length === 0 && clauses.length === tail.length;
    return sound ? { kind: "comprehension", item, clauses, span } : { kind: "missing", span };
  }

  group(open: number, parts: readonly Part[], close: number): Expression {
    const errors = this.problems.errors;
    const items = this.unkeyed(open, parts);
    const span = this.spanOf(open, close);
    if (items.length < 2) return { kind: "group", inner: items.at(0) ?? this.missingAfter(open), span };
    if (this.problems.errors > errors) return { kind: "missing", span };
    const edits = [open, close].map((i) => ({ span: this.spanOf(i), text: i === open ? "[" : "]" }));
    const fix = { title: "Use square brackets", edits };
    this.problems.error("syntax", "A vector is written in square brackets, as in [1, 2].", span, fix);
    return { kind: "missing", span };
  }

  /** Undefined unless each is a plain name. */
  private parameters(parts: readonly Part[]): Name[] | undefined {
    const entries = this.separated(parts);
    const names = entries.flatMap(({ key, value, span }): Name[] => {
      if (!key && value.kind === "name") return [{ text: value.text, span }];
      if (key || value.kind !== "missing") {
        this.problems.error("syntax", "A parameter is a plain name, as in let area(w, h) = w * h.", span);
      }
      return [];
    });
    return names.length === entries.length ? names : undefined;
  }

  private number(text: string, span: Span): Expression {
    const [, digits, suffix] = /^((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(.*)$/i.exec(text)!;
    const value = suffix === "deg" ? (Number(digits) / 180) * Math.PI : Number(digits);
    if (suffix !== "" && suffix !== "deg") {
      const product = /^(pi|[xyz])$/.test(suffix) ? `${digits} * ${suffix}` : undefined;
      const advice = product ? `Write ${product}.` : "Numbers look like 2, 0.5, 1e-3 or 30deg; lengths have no unit.";
      const fix = product ? replaceWith(span, product) : undefined;
      this.problems.error("bad-number", `${shortened(text)} is not a number. ${advice}`, span, fix);
    } else if (Number.isFinite(value)) return { kind: "number", value, span };
    else this.problems.error("not-finite", `${shortened(text)} is too large. Numbers go up to 1e308.`, span);
    return { kind: "missing", span };
  }

  private unkeyed(open: number, parts: readonly Part[]): Expression[] {
    return this.separated(parts).map(({ key, value }) => {
      if (!key) return value;
      if (!this.tokens[open].excused) {
        this.problems.error("syntax", `Only a function's arguments have names. Remove ${key.text} =.`, key.span);
      }
      return { kind: "missing", span: value.span };
    });
  }

  /** The entries between brackets, which need commas between them. A doubtful one counts as missing. */
  private separated(parts: readonly Part[]): Entry[] {
    const entries: Entry[] = [];
    let last: "comma" | "entry" | "stray" = "comma";
    for (const part of parts) {
      const token = this.tokens[part.first];
      if (part.value) {
        if (last === "entry") {
          const fix = replaceWith(emptySpan(this.tokens[part.first - 1].end), ",", "Insert a comma");
          this.reportStray(part.first, "A comma or an operator is missing before it.", fix);
        }
        const doubtful = last !== "comma" && !part.key;
        if (doubtful && last === "entry") entries.push(unread(entries.pop()!));
        entries.push(doubtful ? unread(entryOf(part)) : entryOf(part));
        last = "entry";
      } else {
        const separates: boolean = token.kind === "," && last !== "comma";
        const advice = part.clause ? "It belongs in square brackets: [value for i in list]." : "Expected a value.";
        if (!separates && last !== "stray") this.reportStray(part.first, advice);
        last = token.kind === "," ? "comma" : "stray";
      }
    }
    return entries;
  }

  /** Reports the first of each run of parts that do not fit. */
  private reportStrays(parts: readonly Part[], fits: (part: Part) => boolean, advise: (word: string) => string): void {
    parts.forEach((part, i) => {
      const follows = i > 0 && (!fits(parts[i - 1]) || isUnread(parts[i - 1]));
      const { kind, text } = this.tokens[part.first];
      if (!fits(part) && !follows && kind !== "let") this.reportStray(part.first, advise(text));
    });
  }

  private reportStray(index: number, advice: string, fix?: Fix): void {
    const { kind, text, end } = this.tokens[index];
    const previous = this.tokens[index - 1];
    if (text === "deg" && previous?.kind === "number") {
      const joined = replaceWith({ start: previous.end, end }, "deg", "Remove the space");
      this.report(index, `Write ${previous.text}deg, with no space.`, this.spanOf(index), joined);
    } else {
      this.report(
        index,
        `Unexpected ${kind === "string" ? "string" : shortened(text)} here. ${advice}`,
        this.spanOf(index),
        fix,
      );
    }
  }

  private missingAfter(index: number): Expression {
    const { text, end } = this.tokens[index];
    this.report(index + 1, `Expected a value after ${text}.`, this.spanOf(index));
    return { kind: "missing", span: emptySpan(end) };
  }

  private report(culprit: number, message: string, span: Span, fix?: Fix): void {
    const token = this.tokens.at(culprit);
    if (!token?.excused) this.problems.error("syntax", message, span, fix);
    if (token && !["let", "key", "section"].includes(token.kind)) token.excused = true;
  }

  private spanOf(first: number, last = first): Span {
    return spanOver(this.tokens[first], this.tokens[last]);
  }

  private nameAt(index: number): Name {
    return { text: this.tokens[index].text, span: this.spanOf(index) };
  }
}

function entryOf({ key, value }: Part): Entry {
  return { key, value: value!, span: spanOver((key ?? value!).span, value!.span) };
}

function unread(entry: Entry): Entry {
  return { ...entry, value: { kind: "missing", span: entry.value.span } };
}

function isUnread({ statement }: Part): boolean {
  return statement?.kind === "let" && statement.value.kind === "missing";
}

/** Splits at the operators of one level of binding, and each piece at the next. */
function bind(operands: readonly Expression[], operators: readonly Operator[], level: number): Expression {
  if (operators.length === 0) return operands[0];
  const pieces: Expression[] = [];
  const between: Operator[] = [];
  for (let start = 0, i = 0; i <= operators.length; i++) {
    if (i < operators.length && !BINDING[level].includes(operators[i].symbol)) continue;
    pieces.push(bind(operands.slice(start, i + 1), operators.slice(start, i), level + 1));
    if (i < operators.length) between.push(operators[i]);
    start = i + 1;
  }
  if (pieces.length === 1) return pieces[0];
  return { kind: "chain", operands: pieces, operators: between, span: spanOver(pieces[0].span, pieces.at(-1)!.span) };
}
