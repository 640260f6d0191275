/**
 * The formatter. It settles spacing and indentation, and starts each statement on a line of its own.
 * Comments, other line breaks and columns that the author lined up are kept.
 */
import type { Finding } from "../geometry/source";
import { findingsOf, inTextOrder, Problems } from "./problems";
import type { Token } from "./syntax/lexer";
import { parse, type Syntax } from "./syntax/parse";
import { endsValue, isCloser, isOpener } from "./syntax/repair";
import { Lines } from "./text";

const INDENT = "  ";

/** A stretch of a line that may be lined up with its neighbours above and below. */
interface Cell {
  text: string;
  /** Where it started in the source. */
  readonly column: number;
}

interface Line {
  readonly depth: number;
  head: string;
  /** From the = or { that follows the line's first name. */
  body?: Cell;
  comment?: Cell;
}

/** Gives no text, but the errors, for a spec that does not parse. */
export function formatSpec(source: string): { text?: string; findings: Finding[] } {
  const problems = new Problems();
  const syntax = parse(source, problems);
  if (problems.errors > 0) return { findings: findingsOf(inTextOrder(problems.all)) };
  const lines = layOut(source, syntax);
  align(lines, "body");
  align(lines, "comment");
  const ending = /\r?\n/.exec(source)?.[0] ?? "\n";
  return { text: lines.map(({ depth, head }) => INDENT.repeat(depth) + head + ending).join(""), findings: [] };
}

function layOut(source: string, { statements, tokens, comments }: Syntax): Line[] {
  const places = new Lines(source);
  const statementStarts = new Set(statements.map(({ span }) => span.start));
  const lines: Line[] = [];
  /** For each open bracket, the depth of its line. */
  const open: { kind: string; depth: number }[] = [];
  let last: Token | undefined;
  let next = 0;

  const startsEntry = (token: Token): boolean => token.kind === "key" && open.at(-1)?.kind === "{";
  const depthOf = (token: Token | undefined, previous: Token | undefined): number => {
    const inside = open.length > 0 ? open[open.length - 1].depth + 1 : 0;
    if (!token || !previous || statementStarts.has(token.start) || startsEntry(token) || isCloser(token)) return inside;
    return isOpener(previous) || previous.kind === "," || token.kind === "for" ? inside : inside + 1;
  };

  for (const token of [...tokens, ...comments].sort((a, b) => a.start - b.start)) {
    const [upcoming, previous] = [tokens.at(next), tokens[next - 1] as Token | undefined];
    const { line: row, character: column } = places.positionAt(token.start);
    const breaks = last ? row - places.positionAt(last.end).line : 1;
    const text = spelling(token, source);
    const line = lines.at(-1);
    const joins = breaks === 0 || (token.kind === "," && last?.kind !== "comment");
    if (!line || !joins || statementStarts.has(token.start)) {
      if (last && breaks > 1 && !isOpener(last) && !isCloser(token)) lines.push({ depth: 0, head: "" });
      lines.push({ depth: isCloser(token) ? open[open.length - 1].depth : depthOf(upcoming, previous), head: text });
    } else if (token.kind === "comment") {
      line.comment = { text, column };
    } else if (!line.body && (token.kind === "=" || token.kind === "{") && /^(let )?[^\s([]+$/.test(line.head)) {
      line.body = { text, column };
    } else {
      const gap = startsEntry(token) && endsValue(previous!) ? ", " : gapBefore(tokens, next);
      if (line.body) line.body.text += gap + text;
      else line.head += gap + text;
    }
    if (isOpener(token)) open.push({ kind: token.kind, depth: lines[lines.length - 1].depth });
    else if (isCloser(token)) open.pop();
    if (token.kind !== "comment") next++;
    last = token;
  }
  return lines;
}

function spelling({ kind, text, start, end }: Token, source: string): string {
  if (kind === "string") return text.includes('"') ? source.slice(start, end) : `"${text}"`;
  return kind === "comment" ? text.trimEnd() : text;
}

function gapBefore(tokens: readonly Token[], index: number): string {
  const [before, left, right] = [tokens[index - 2], tokens[index - 1], tokens[index]];
  const unary = left.kind === "sign" && !endsValue(before);
  const power = [left, right].some(({ kind, text }) => kind === "operator" && text === "^");
  // An index follows its list, and the parameters of a function follow its name.
  const follows = right.indexes || (right.kind === "(" && before?.kind === "let");
  const hugs = ["(", "[", "callee"].includes(left.kind) || [")", "]", ","].includes(right.kind) || follows;
  return unary || power || hugs || (left.kind === "{" && right.kind === "}") ? "" : " ";
}

/** Appends a cell to each line's head. Neighbours whose cells started in one column stay in one column. */
function align(lines: readonly Line[], cell: "body" | "comment"): void {
  for (let first = 0, end = 1; first < lines.length; first = end++) {
    const { depth, [cell]: leader } = lines[first];
    if (!leader) continue;
    while (end < lines.length && lines[end].depth === depth && lines[end][cell]?.column === leader.column) end++;
    const run = lines.slice(first, end);
    const width = run.reduce((widest, { head }) => Math.max(widest, head.length), 0);
    for (const line of run) line.head = `${line.head.padEnd(width)} ${line[cell]!.text}`;
  }
}
