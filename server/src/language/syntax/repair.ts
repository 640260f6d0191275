/** Prepares tokens for the parser: gives each name its role, and balances the brackets of each statement. */
import type { Span } from "../../geometry/source";
import { NESTING_LIMIT } from "../limits";
import { replaceWith, type Problems } from "../problems";
import { emptySpan, spanOver } from "../text";
import { nearest } from "../wording";
import type { Token, TokenKind } from "./lexer";

const CLOSERS: Partial<Record<TokenKind, TokenKind>> = { "(": ")", "[": "]", "{": "}" };
const ROLES: Partial<Record<TokenKind, TokenKind>> = { "=": "key", "(": "callee", "{": "section" };
const VALUE_ENDS: readonly TokenKind[] = ["number", "string", "name", "invalid", ")", "]", "}"];
const SECTION_NAMES = ["regions", "boundaries", "fit", "adapt", "output"];
const INDEXED: readonly TokenKind[] = ["name", ")", "]"];

export const isOpener = (token: Token): boolean => token.kind in CLOSERS;
export const isCloser = ({ kind }: Token): boolean => kind === ")" || kind === "]" || kind === "}";
export const endsValue = (token: Token): boolean => VALUE_ENDS.includes(token.kind);

/** Whether the three tokens from `index` on read like 0,5. */
export function isDecimalComma(tokens: readonly Token[], index: number): boolean {
  const [whole, comma, fraction] = [tokens[index], tokens.at(index + 1), tokens.at(index + 2)];
  if (whole.kind !== "number" || comma?.kind !== "," || fraction?.kind !== "number") return false;
  const tight = whole.end === comma.start && comma.end === fraction.start;
  return tight && /^\d+$/.test(whole.text) && /^\d[^.]*$/.test(fraction.text);
}

interface Repaired {
  /** A closing bracket that had to be added has no width. */
  readonly tokens: Token[];
  /** Where the structure is a guess. */
  readonly damage: Span[];
}

export function repair(tokens: readonly Token[], problems: Problems): Repaired {
  const named = assignRoles(tokens, problems);
  const repaired: Repaired = { tokens: [], damage: [] };
  for (let start = 0, end = 1; start < named.length; start = end++) {
    end = Math.max(end, endOfNames(named, start));
    while (end < named.length && !startsStatement(named, end)) end++;
    new Balancer(named.slice(start, end), repaired, problems).run();
  }
  return repaired;
}

function assignRoles(tokens: readonly Token[], problems: Problems): Token[] {
  const named: Token[] = [];
  for (let i = 0; i < tokens.length; i++) {
    const [previous, token, next, after] = [named.at(-1), tokens[i], tokens.at(i + 1), tokens.at(i + 2)];
    named.push(token);
    if (token.kind === "[") token.indexes = previous && INDEXED.includes(previous.kind) && holdsOneValue(tokens, i);
    if (previous?.kind === "for") continue;
    if (token.kind === "name" && previous?.kind !== "let" && next?.kind !== "=" && next?.kind !== "{") {
      token.kind = clauseRole(token.text, previous, named.at(-3), next?.kind === "name" && after?.text === "in");
    }
    if (token.kind !== "name" || previous?.kind === "let" || !next) continue;
    const fresh = !previous || endsValue(previous);
    if (next.kind === "=" && after?.kind === "{" && tokens.at(i + 4)?.kind === "=") {
      const message = `A section has no =. Write ${token.text} { key = value }.`;
      problems.error("syntax", message, spanOver(next, next), replaceWith(spanOver(next, emptySpan(after.start)), ""));
      token.kind = "section";
      i++;
    } else if (fresh && next.kind === "name" && after?.kind === "=" && meansLet(token.text)) {
      const span = spanOver(token, token);
      problems.error("syntax", `Unknown word ${token.text}. Did you mean let?`, span, replaceWith(span, "let"));
      token.kind = "let";
    } else if (next.kind !== "{" || fresh || SECTION_NAMES.includes(token.text)) {
      token.kind = ROLES[next.kind] ?? "name";
    }
  }
  return named;
}

/** No other name can follow a value, so `for` and `in` need not be reserved. `whole`: a name and `in` follow. */
function clauseRole(word: string, previous: Token | undefined, before: Token | undefined, whole: boolean): TokenKind {
  if (word === "for" && previous && (endsValue(previous) || whole)) return "for";
  return word === "in" && previous?.kind === "name" && before?.kind === "for" ? "in" : "name";
}

/** In [0, 0] [1, 0] a comma is missing: brackets that hold a comma of their own are no index. */
function holdsOneValue(tokens: readonly Token[], opener: number): boolean {
  for (let i = opener + 1, depth = 1; depth > 0 && depth <= NESTING_LIMIT && i < tokens.length; i++) {
    if (depth === 1 && tokens[i].kind === ",") return false;
    depth += isOpener(tokens[i]) ? 1 : isCloser(tokens[i]) ? -1 : 0;
  }
  return true;
}

function meansLet(word: string): boolean {
  return ["var", "const", "def"].includes(word) || nearest(word, ["let"]) !== undefined;
}

/** The end of a `regions` or `boundaries` that is closed, where `geometry` and `mesh` are names like any other. Else 0. */
function endOfNames(tokens: readonly Token[], start: number): number {
  if (tokens[start].kind !== "section" || !["regions", "boundaries"].includes(tokens[start].text)) return 0;
  for (let i = start + 1; i < tokens.length && tokens[i].kind !== "let" && tokens[i].kind !== "section"; i++) {
    if (tokens[i].kind === "}") return i + 1;
  }
  return 0;
}

/** Whether no bracket can still be open at this token. `mesh` is also an argument of `field`. */
function startsStatement(tokens: readonly Token[], index: number): boolean {
  const { kind, text } = tokens[index];
  if (kind !== "key") return kind === "let" || kind === "section";
  if (text !== "mesh") return text === "geometry";
  const value = tokens.at(index + 2)?.kind;
  return value === "callee" || (value !== "string" && ![",", "("].includes(tokens[index - 1]?.kind));
}

interface Open {
  readonly token: Token;
  /** The bracket that was typed to close it; it differs from the right one for a list in braces. */
  readonly awaits: TokenKind;
  /** Whether a number may follow a comma in here. */
  takesItems: boolean;
}

class Balancer {
  private readonly stack: Open[] = [];
  /** For each kind of closing bracket, how many the statement lacks. */
  private readonly lacking = new Map<TokenKind, number>();
  private excuseNext = false;
  /** An unclosed string has swallowed the rest of its line, brackets included. */
  private readonly swallowed: boolean;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly out: Repaired,
    private readonly problems: Problems,
  ) {
    this.swallowed = tokens.some((token) => token.kind === "invalid");
    for (const token of tokens) {
      const closer = CLOSERS[token.kind];
      if (closer) this.lack(closer, 1);
      else if (isCloser(token)) this.lack(token.kind, -1);
    }
  }

  run(): void {
    for (let i = 0; i < this.tokens.length; i++) {
      const token = this.tokens[i];
      if (token.excused) this.out.damage.push(token);
      if (isOpener(token) && this.stack.length >= NESTING_LIMIT) i = this.skipNested(i);
      else if (isOpener(token)) this.open(token, i);
      else if (isCloser(token)) this.close(token);
      else if (!this.stack.at(-1)?.takesItems && isDecimalComma(this.tokens, i)) this.joinDecimal(i, (i += 2));
      else {
        if (token.kind === "key") this.beforeKey();
        this.emit(token);
      }
    }
    while (this.stack.length > 0) this.closeMissing();
  }

  private lack(closer: TokenKind, change = 0): number {
    const count = (this.lacking.get(closer) ?? 0) + change;
    this.lacking.set(closer, count);
    return count;
  }

  private emit(token: Token): void {
    if (this.excuseNext) token.excused = true;
    this.excuseNext = false;
    this.out.tokens.push(token);
  }

  private open(token: Token, index: number): void {
    const awaits = CLOSERS[token.kind]!;
    const previous = this.out.tokens.at(-1)?.kind;
    if (token.kind === "{" && previous !== "section") {
      const message = "Braces belong to sections, such as fit and adapt. A list is written in square brackets.";
      this.problems.error("syntax", message, spanOver(token, token));
      Object.assign(token, { kind: "[", excused: true });
      this.out.damage.push(token);
    }
    const takesItems = token.kind === "[" || previous === "callee" || (token.kind === "(" && this.standsAlone(index));
    this.stack.push({ token, awaits, takesItems });
    this.emit(token);
  }

  /** Round brackets that no operator touches group nothing, so (1,2) is meant as a vector and not as 1.2. */
  private standsAlone(opener: number): boolean {
    const beside = [this.tokens[opener - 1], this.tokens[this.closerOf(opener) + 1]];
    return !beside.some((token) => token?.kind === "operator" || token?.kind === "sign");
  }

  /** The index of the bracket that closes this one, or else of the statement's last token. */
  private closerOf(opener: number): number {
    let last = opener;
    for (let depth = 1; depth > 0 && last + 1 < this.tokens.length;) {
      const token = this.tokens[++last];
      depth += isOpener(token) ? 1 : isCloser(token) ? -1 : 0;
    }
    return last;
  }

  private close(token: Token): void {
    const top = this.stack.at(-1);
    const span = spanOver(token, token);
    if (top && top.awaits !== token.kind && this.lack(top.awaits) > 0 && this.lack(token.kind) < 0) {
      const message = `Expected ${top.awaits} to close ${top.token.text}, found ${token.text}.`;
      this.problems.error("unbalanced-bracket", message, span, replaceWith(span, top.awaits));
      this.lack(top.awaits, -1);
      this.lack(token.kind, 1);
    } else if (this.stack.some((open) => open.awaits === token.kind)) {
      while (this.stack.at(-1)?.awaits !== token.kind) this.closeMissing();
    } else {
      if (!this.swallowed) {
        this.problems.error("unbalanced-bracket", `This ${token.text} closes nothing.`, span, replaceWith(span, ""));
      }
      this.lack(token.kind, 1);
      this.excuseNext = true;
      return;
    }
    token.kind = CLOSERS[this.stack.pop()!.token.kind]!;
    this.emit(token);
  }

  /** A key in a list, or with no comma before it, shows where a missing bracket belongs. */
  private beforeKey(): void {
    const separated = [",", "("].includes(this.out.tokens.at(-1)?.kind ?? "");
    for (let top = this.stack.at(-1); top; top = this.stack.at(-1)) {
      const belongs = top.token.kind === "{" || (top.token.kind === "(" && separated);
      if (belongs || this.lack(top.awaits) <= 0) {
        if (top.token.kind === "(") top.takesItems = false;
        return;
      }
      this.closeMissing();
    }
  }

  private closeMissing(): void {
    const { token, awaits } = this.stack.pop()!;
    const { end } = this.out.tokens.at(-1)!;
    const kind = CLOSERS[token.kind]!;
    if (!this.swallowed) {
      this.problems.error("unbalanced-bracket", `This ${token.text} has no closing ${awaits}.`, spanOver(token, token));
    }
    this.lack(awaits, -1);
    if (kind !== "}") this.out.damage.push(token);
    this.emit({ kind, text: kind, start: end, end, excused: true });
    this.excuseNext = true;
  }

  private joinDecimal(first: number, last: number): void {
    const [whole, fraction] = [this.tokens[first], this.tokens[last]];
    const [span, text] = [spanOver(whole, fraction), `${whole.text}.${fraction.text}`];
    const message = `${whole.text},${fraction.text} has a decimal comma. Write ${text}, with a point.`;
    this.problems.error("decimal-comma", message, span, replaceWith(span, text));
    this.emit({ kind: "number", text, ...span });
  }

  /** Puts one token in place of a bracket that lies too deep, and returns the index of its end. */
  private skipNested(first: number): number {
    const last = this.closerOf(first);
    const opener = this.tokens[first];
    const message = `Brackets may be nested ${NESTING_LIMIT} deep. Name the inner parts with let.`;
    this.problems.error("too-deep", message, spanOver(opener, opener));
    if (["callee", "section"].includes(this.out.tokens.at(-1)!.kind)) this.out.tokens.pop();
    this.out.damage.push(opener);
    this.emit({ kind: "invalid", text: "", ...spanOver(opener, this.tokens[last]), excused: true });
    return last;
  }
}
