/** Quick fixes for a section's key that is written at the top level, or in another section. */
import type { Span } from "../../geometry/source";
import { sectionNamed } from "../builtins";
import { parameterOf } from "../builtins/model";
import { SECTIONS } from "../builtins/sections";
import type { Analysis } from "../checker/analysis";
import type { Edit, Fix, Problem } from "../problems";
import type { Entry, Section, Statement } from "../syntax/tree";
import { emptySpan } from "../text";
import { entryAt, statementAt } from "./locate";

/** Undefined for any other problem. */
export function misplacedKeyFixes(analysis: Analysis, { code, span, fix }: Problem): Fix[] | undefined {
  if (!span || (code !== "unknown-statement" && code !== "unknown-key")) return undefined;
  const [statement, entry] = [statementAt(analysis, span.start), entryAt(analysis, span.start)];
  if (!statement || !entry?.key || entry.key.span.start !== span.start) return undefined;
  const key = entry.key.text;
  const home = SECTIONS.find((section) => parameterOf(section, key))?.name;
  if (home === undefined || sectionNamed(key)) return undefined;

  const section = analysis.statements.find(
    (each): each is Section => each.kind === "section" && each.key.text === home,
  );
  const rival = section?.entries.find((each) => each.key?.text === key);
  if (entry === statement && analysis.bindings.get(key)?.uses.length) {
    // Other expressions use the name, so it has to stay defined.
    if (rival || !fix) return undefined;
    const edits = [...fix.edits, ...placeEntry(analysis, `${key} = ${key}`, home, section, statement, true)];
    return [{ title: `Insert let, and set ${key} in ${home}`, edits }, fix];
  }

  const { text } = analysis;
  const written = text.slice(entry.span.start, entry.span.end);
  const title = rival ? `Move into ${home}, replacing the ${key} there` : `Move into ${home}`;
  if (!section && entry === statement)
    return [{ title, edits: [{ span: entry.span, text: `${home} { ${written} }` }] }];
  const edits = placeEntry(analysis, written, home, section, statement, usesLetBelow(analysis, entry, section), rival);
  return [{ title, edits: [{ span: withSeparator(text, entry.span), text: "" }, ...edits] }];
}

function usesLetBelow({ bindings }: Analysis, { span }: Entry, section: Section | undefined): boolean {
  return [...bindings.values()].some(
    ({ name, uses }) =>
      section &&
      name.span.start > section.span.start &&
      uses.some(({ start }) => span.start <= start && start < span.end),
  );
}

/** Writes an entry into its section. A section that is new, or that must come after `statement`, goes below that. */
function placeEntry(
  { text }: Analysis,
  entry: string,
  home: string,
  section: Section | undefined,
  statement: Statement,
  mustFollow: boolean,
  rival?: Entry,
): Edit[] {
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const below = (written: string): Edit => {
    const rest = /^[ \t]*(?:(?:#|\/\/).*)?/.exec(text.slice(statement.span.end))![0];
    const end = statement.span.end + rest.length;
    // A top-level key that moves away takes its line along, so the section starts the next one.
    const lineEnd = /^(?:\r\n?|\n)/.exec(text.slice(end))?.[0];
    return lineEnd
      ? { span: emptySpan(end + lineEnd.length), text: written + newline }
      : { span: emptySpan(end), text: newline + written };
  };
  if (!section) return [below(`${home} { ${entry} }`)];
  const edit = rival ? { span: rival.span, text: entry } : appended(text, section, entry, newline);
  if (!mustFollow || section.span.start > statement.span.start) return [edit];
  const moved =
    text.slice(section.span.start, edit.span.start) + edit.text + text.slice(edit.span.end, section.span.end);
  return [{ span: withSeparator(text, section.span), text: "" }, below(moved)];
}

/** Adds an entry in the layout that the section has: on its one line, or on a line of its own. */
function appended(text: string, { key, entries, span }: Section, entry: string, newline: string): Edit {
  const last = entries.at(-1)?.span;
  if (!last) {
    const opened = text.indexOf("{", key.span.end) + 1;
    const blank = text.slice(opened, span.end - 1).trim() === "";
    return blank
      ? { span: { start: opened, end: span.end - 1 }, text: ` ${entry} ` }
      : { span: emptySpan(opened), text: ` ${entry}` };
  }
  const indent = /[\r\n]([ \t]*)$/.exec(text.slice(span.start, last.start))?.[1];
  if (indent === undefined) return { span: emptySpan(last.end), text: `, ${entry}` };
  const rest = /^[ \t]*,?(?:[ \t]*(?:#|\/\/).*)?/.exec(text.slice(last.end))![0];
  return { span: emptySpan(last.end + rest.trimEnd().length), text: newline + indent + entry };
}

/** What to delete with a span: its comma, and its line if nothing else is on that. */
function withSeparator(text: string, { start, end }: Span): Span {
  let indent = 0;
  while (text[start - indent - 1] === " " || text[start - indent - 1] === "\t") indent++;
  const after = /^[ \t]*(,?)[ \t]*(\r\n?|\n)?/.exec(text.slice(end))!;
  const [, comma, lineEnd = ""] = after;
  const startsLine = start === indent || "\r\n".includes(text[start - indent - 1]);
  if (startsLine && lineEnd) return { start: start - indent, end: end + after[0].length };
  if (!comma && text[start - indent - 1] === ",") return { start: start - indent - 1, end };
  return { start, end: end + after[0].length - lineEnd.length };
}
