/** Writes a name, a size or layers for a picked face into the text. */
import { InputError, type Span } from "../../geometry/source";
import type { FaceEntry } from "../../protocol";
import { analyse, type Analysis } from "../checker/analysis";
import type { Edit } from "../problems";
import { isName } from "../syntax/lexer";
import type { Call, Expression, Section } from "../syntax/tree";
import { shortened, shown } from "../wording";
import { appended, below, editedBelow, following, sectionIn } from "./sectionEdits";

/** A key that takes a list of calls. */
interface CallList {
  readonly section: string;
  readonly key: string;
  readonly callee: string;
  /** Whether the numbers are written with their names. */
  readonly named: boolean;
  /** The sections that usually come before its own. */
  readonly earlier: readonly string[];
}

const SIZES: CallList = {
  section: "adapt",
  key: "sizes",
  callee: "local",
  named: false,
  earlier: ["regions", "boundaries", "fit"],
};
const LAYERS: CallList = {
  section: "fit",
  key: "layers",
  callee: "layer",
  named: true,
  earlier: ["regions", "boundaries"],
};

/** Throws an `InputError` where the spec has errors, or would have after the edits. */
export function faceEntryEdits(analysis: Analysis, entry: FaceEntry): Edit[] {
  const refusal = (message: string): InputError => new InputError("edit-refused", message);
  if (!analysis.spec) throw refusal("Mend the spec's errors first.");
  if ("name" in entry && !isName(entry.name)) {
    throw refusal(`${shortened(entry.name)} cannot be a name. Use letters, digits and _, with no digit first.`);
  }
  const edits = editsFor(analysis, entry);
  const after = edits
    .toSorted((a, b) => a.span.start - b.span.start)
    .reduceRight((text, edit) => text.slice(0, edit.span.start) + edit.text + text.slice(edit.span.end), analysis.text);
  const error = analyse(after, {}, analysis.readFile).problems.find(({ severity }) => severity === "error");
  if (error) throw refusal(`Nothing was written, since the spec would have an error: ${error.message}`);
  return edits;
}

function editsFor(analysis: Analysis, entry: FaceEntry): Edit[] {
  if ("name" in entry) return naming(analysis, entry.name, entry.selector);
  const { selector } = entry;
  if ("size" in entry) return listing(analysis, SIZES, selector, { size: entry.size });
  return listing(analysis, LAYERS, selector, { first: entry.first, count: entry.count });
}

const itemsOf = (value: Expression): readonly Expression[] => (value.kind === "list" ? value.items : [value]);

/** Whether a piece of the text is this selector, however it is spaced. */
function reads({ text }: Analysis, { start, end }: Span, selector: string): boolean {
  return text.slice(start, end).replace(/\s/g, "") === selector.replace(/\s/g, "");
}

/** A name that is in use gains the face. A group of this face alone is renamed, and so keeps its number. */
function naming(analysis: Analysis, name: string, selector: string): Edit[] {
  const section = sectionIn(analysis, "boundaries");
  const entry = `${name} = ${selector}`;
  if (!section) return [newSection(analysis, `boundaries { ${entry} }`, ["regions"])];
  const same = section.entries.find(({ key }) => key!.text === name);
  const former = section.entries.findLast(({ value }) => reads(analysis, value.span, selector));
  if (same && itemsOf(same.value).some(({ span }) => reads(analysis, span, selector))) return [];
  if (former && !same) return renaming(analysis, former.key!.text, former.key!.span, name);
  if (former) {
    const message = `This face is all of the group ${former.key!.text}. Remove that from boundaries first.`;
    throw new InputError("edit-refused", message);
  }
  const { text } = analysis;
  const edit = same ? extended(text, same.value, selector) : appended(text, section, entry);
  return belowItsLets(analysis, section, edit, selector);
}

function renaming({ tokens }: Analysis, former: string, key: Span, name: string): Edit[] {
  const uses = tokens.filter(
    ({ kind, text }, i) => kind === "string" && text === former && tokens[i - 2]?.text === "named",
  );
  return [{ span: key, text: name }, ...uses.map(({ start, end }) => ({ span: { start, end }, text: `"${name}"` }))];
}

/** Adds a call to a list of them. If the face has one already, its numbers are replaced and the rest is kept. */
function listing(analysis: Analysis, list: CallList, selector: string, numbers: Record<string, number>): Edit[] {
  const section = sectionIn(analysis, list.section);
  const written = Object.entries(numbers).map(([name, value]) => (list.named ? `${name} = ` : "") + shown(value));
  const item = `${list.callee}(${[selector, ...written].join(", ")})`;
  if (!section) return [newSection(analysis, `${list.section} { ${list.key} = [${item}] }`, list.earlier)];
  const items = section.entries.find(({ key }) => key!.text === list.key)?.value;
  const former = (items ? itemsOf(items) : []).find(
    (each): each is Call =>
      each.kind === "call" &&
      each.callee.text === list.callee &&
      each.entries.some(({ value }) => reads(analysis, value.span, selector)),
  );
  if (former) {
    return former.entries.flatMap((argument) => {
      const number = numbers[analysis.parameters.get(argument)!.name];
      return number === undefined ? [] : [{ span: argument.value.span, text: shown(number) }];
    });
  }
  const { text } = analysis;
  const edit = items ? extended(text, items, item) : appended(text, section, `${list.key} = [${item}]`);
  return belowItsLets(analysis, section, edit, selector);
}

/** Adds an item to a list that is written out. Any other value becomes the first item of a new list. */
function extended(text: string, value: Expression, item: string): Edit {
  const { span } = value;
  if (value.kind !== "list") return { span, text: `[${text.slice(span.start, span.end)}, ${item}]` };
  const last = value.items.at(-1);
  return last ? following(text, span, last.span, item, ",") : { span, text: `[${item}]` };
}

/** It goes below every `let`, the geometry, the mesh and the sections that usually come before it. */
function newSection({ text, statements }: Analysis, written: string, earlier: readonly string[]): Edit {
  return below(
    text,
    statements.findLast(({ kind, key }) => kind !== "section" || earlier.includes(key.text))!,
    written,
  );
}

function belowItsLets({ text, statements }: Analysis, section: Section, edit: Edit, selector: string): Edit[] {
  const shape = /^on\((?:union\()?([^()]+)\)/.exec(selector)?.[1];
  const definition = statements.find(({ kind, key }) => kind === "let" && key.text === shape);
  return editedBelow(text, section, edit, definition);
}
