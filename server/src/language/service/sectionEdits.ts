/** Edits that add to a section, in the layout that the text has. */
import type { Span } from "../../geometry/source";
import type { Analysis } from "../checker/analysis";
import type { Edit } from "../problems";
import type { Section, Statement } from "../syntax/tree";
import { emptySpan } from "../text";

const newlineOf = (text: string): string => /\r\n?|\n/.exec(text)?.[0] ?? "\n";

export function sectionIn({ statements }: Analysis, name: string): Section | undefined {
  return statements.find((each): each is Section => each.kind === "section" && each.key.text === name);
}

/** Writes a statement on the line below another. */
export function below(text: string, statement: Statement, written: string): Edit {
  const rest = /^[ \t]*(?:(?:#|\/\/).*)?/.exec(text.slice(statement.span.end))![0];
  const end = statement.span.end + rest.length;
  // A top-level key that moves away takes its line along, so the new statement starts the next one.
  const lineEnd = /^(?:\r\n?|\n)/.exec(text.slice(end))?.[0];
  return lineEnd
    ? { span: emptySpan(end + lineEnd.length), text: written + newlineOf(text) }
    : { span: emptySpan(end), text: newlineOf(text) + written };
}

/** Makes an edit within a section, and moves the section down if it has to follow a statement. */
export function editedBelow(text: string, section: Section, edit: Edit, statement: Statement | undefined): Edit[] {
  if (!statement || section.span.start > statement.span.start) return [edit];
  const moved =
    text.slice(section.span.start, edit.span.start) + edit.text + text.slice(edit.span.end, section.span.end);
  return [{ span: withSeparator(text, section.span), text: "" }, below(text, statement, moved)];
}

/** Adds an entry in the layout that the section has: on its one line, or on a line of its own. */
export function appended(text: string, { key, entries, span }: Section, entry: string): Edit {
  const last = entries.at(-1)?.span;
  if (!last) {
    const opened = text.indexOf("{", key.span.end) + 1;
    const blank = text.slice(opened, span.end - 1).trim() === "";
    return blank
      ? { span: { start: opened, end: span.end - 1 }, text: ` ${entry} ` }
      : { span: emptySpan(opened), text: ` ${entry}` };
  }
  return following(text, span, last, entry, "");
}

/** Adds an item after the last one in some brackets. On a line of its own, `comma` separates it from that. */
export function following(text: string, brackets: Span, last: Span, item: string, comma: "" | ","): Edit {
  const indent = /[\r\n]([ \t]*)$/.exec(text.slice(brackets.start, last.start))?.[1];
  if (indent === undefined) return { span: emptySpan(last.end), text: `, ${item}` };
  const [rest, trailing] = /^[ \t]*(,?)(?:[ \t]*(?:#|\/\/).*)?/.exec(text.slice(last.end))!;
  const kept = rest.trimEnd();
  const line = newlineOf(text) + indent + item;
  if (comma && !trailing) return { span: { start: last.end, end: last.end + kept.length }, text: comma + kept + line };
  return { span: emptySpan(last.end + kept.length), text: line + comma };
}

/** What to delete with a span: its comma, and its line if nothing else is on that. */
export function withSeparator(text: string, { start, end }: Span): Span {
  let indent = 0;
  while (text[start - indent - 1] === " " || text[start - indent - 1] === "\t") indent++;
  const after = /^[ \t]*(,?)[ \t]*(\r\n?|\n)?/.exec(text.slice(end))!;
  const [, comma, lineEnd = ""] = after;
  const startsLine = start === indent || "\r\n".includes(text[start - indent - 1]);
  if (startsLine && lineEnd) return { start: start - indent, end: end + after[0].length };
  if (!comma && text[start - indent - 1] === ",") return { start: start - indent - 1, end };
  return { start, end: end + after[0].length - lineEnd.length };
}
