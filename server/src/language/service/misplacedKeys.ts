/** Quick fixes for a section's key that is written at the top level, or in another section. */
import { sectionNamed } from "../builtins";
import { parameterOf } from "../builtins/model";
import { SECTIONS } from "../builtins/sections";
import type { Analysis } from "../checker/analysis";
import type { Edit, Fix, Problem } from "../problems";
import type { Entry, Section, Statement } from "../syntax/tree";
import { entryAt, statementAt } from "./locate";
import { appended, below, editedBelow, sectionIn, withSeparator } from "./sectionEdits";

/** Undefined for any other problem. */
export function misplacedKeyFixes(analysis: Analysis, { code, span, fix }: Problem): Fix[] | undefined {
  if (!span || (code !== "unknown-statement" && code !== "unknown-key")) return undefined;
  const [statement, entry] = [statementAt(analysis, span.start), entryAt(analysis, span.start)];
  if (!statement || !entry?.key || entry.key.span.start !== span.start) return undefined;
  const key = entry.key.text;
  const home = SECTIONS.find((section) => parameterOf(section, key))?.name;
  if (home === undefined || sectionNamed(key)) return undefined;

  const section = sectionIn(analysis, home);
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
  if (!section) return [below(text, statement, `${home} { ${entry} }`)];
  const edit = rival ? { span: rival.span, text: entry } : appended(text, section, entry);
  return editedBelow(text, section, edit, mustFollow ? statement : undefined);
}
