/** The outline, the folds and the links of a spec. */
import {
  FoldingRangeKind,
  SymbolKind,
  type DocumentSymbol,
  type FoldingRange,
  type Range,
} from "vscode-languageserver-types";
import { NACA } from "../builtins/curves";
import { portablePath } from "../builtins/types";
import type { Analysis } from "../checker/analysis";
import type { Token } from "../syntax/lexer";
import { isCloser, isOpener } from "../syntax/repair";
import type { Entry, Name } from "../syntax/tree";
import type { Lines } from "../text";
import { shortened } from "../wording";

export function symbols({ statements, text }: Analysis, lines: Lines): DocumentSymbol[] {
  const symbol = (
    key: Name,
    { span, value }: Partial<Entry> & Pick<Entry, "span">,
    kind: SymbolKind,
  ): DocumentSymbol => ({
    name: key.text,
    detail: value && shortened(text.slice(value.span.start, value.span.end).replace(/\s+/g, " "), 60),
    kind,
    range: lines.rangeOf(span),
    selectionRange: lines.rangeOf(key.span),
  });
  return statements.map((statement) => {
    if (statement.kind === "let")
      return symbol(statement.key, statement, statement.parameters ? SymbolKind.Function : SymbolKind.Variable);
    if (statement.kind === "assignment") return symbol(statement.key, statement, SymbolKind.Object);
    const children = statement.entries.map((entry) => symbol(entry.key!, entry, SymbolKind.Property));
    return { ...symbol(statement.key, statement, SymbolKind.Namespace), children };
  });
}

export function foldingRanges({ statements, tokens, comments }: Analysis, lines: Lines): FoldingRange[] {
  const lineOf = (offset: number): number => lines.positionAt(offset).line;
  const leads = ({ start }: Token): boolean => {
    const { line, character } = lines.positionAt(start);
    return lines.lineText(line).search(/\S/) === character;
  };
  /** An editor folds once at each line: the widest range is kept. */
  const folds = new Map<number, FoldingRange>();
  const add = (fold: FoldingRange): void => {
    if (fold.endLine > (folds.get(fold.startLine)?.endLine ?? fold.startLine)) folds.set(fold.startLine, fold);
  };

  const open: Token[] = [];
  /** For each line that a closing bracket leads, which stays in view. */
  const ledByCloser = new Set<number>();
  const addUpTo = (startLine: number, last: number): void =>
    add({ startLine, endLine: ledByCloser.has(last) ? last - 1 : last });
  for (const token of tokens) {
    if (isOpener(token)) open.push(token);
    if (!isCloser(token)) continue;
    const [first, last] = [lineOf(open.pop()!.start), lineOf(token.start)];
    if (first < last && leads(token)) ledByCloser.add(last);
    addUpTo(first, last);
  }
  for (const { span } of statements) addUpTo(lineOf(span.start), lineOf(span.end));

  const rows = comments.filter(leads).map(({ start }) => lineOf(start));
  for (let first = 0, end = 1; first < rows.length; first = end++) {
    while (rows[end] === rows[end - 1] + 1) end++;
    add({ startLine: rows[first], endLine: rows[end - 1], kind: FoldingRangeKind.Comment });
  }
  return [...folds.values()].sort((a, b) => a.startLine - b.startLine);
}

export interface FileLink {
  readonly range: Range;
  /** As the spec names it, with forward slashes. */
  readonly path: string;
}

/** On the string itself, also where it reaches its parameter through a `let`. */
export function links({ parameters, values }: Analysis, lines: Lines): FileLink[] {
  const given = [...parameters].filter(([, { parameter }]) => parameter.type.extensions);
  const found = new Set(given.flatMap(([entry]) => values.get(entry.value) ?? []));
  const strings = new Set([...found].flatMap((value) => (value.type === "list" ? value.items : [value])));
  return [...strings].flatMap((value) => {
    if (value.type !== "string" || value.value === "" || NACA.test(value.value)) return [];
    const range = lines.rangeOf({ start: value.span.start + 1, end: value.span.end - 1 });
    return [{ range, path: portablePath(value.value) }];
  });
}
