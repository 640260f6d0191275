import { CompletionItemKind as Kind, InsertTextFormat, type CompletionItem } from "vscode-languageserver-types";
import type { Dimension } from "../../fem/cells";
import type { Span } from "../../geometry/source";
import { FUNCTIONS } from "../builtins";
import { parameterHelp, signatureHelpText, signatureText } from "../builtins/describe";
import { ANY_LIST } from "../builtins/lists";
import { CONSTANTS } from "../builtins/math";
import type { Type } from "../builtins/model";
import { SECTIONS } from "../builtins/sections";
import { hasExtension, portablePath } from "../builtins/types";
import type { Analysis } from "../checker/analysis";
import { signatureOf } from "../checker/functions";
import type { Binding } from "../checker/names";
import type { Token } from "../syntax/lexer";
import { endsValue } from "../syntax/repair";
import { emptySpan, touches, type Lines } from "../text";
import { describeValue, type ValueType } from "../values";
import { activeParameter, cursorAt, freeKeys, type Frame } from "./cursor";
import { FOR_HELP, LET_HELP, markdown } from "./hover";
import { sectionIn } from "./sectionEdits";
import { callSnippet, valueSnippet } from "./snippets";

export interface FolderEntry {
  readonly name: string;
  readonly isFolder: boolean;
}

/** Lists a folder, given as the spec would name it; "" is the spec's own. Gives nothing for one that is missing. */
export type ListFolder = (folder: string) => readonly FolderEntry[];

interface Offer {
  readonly label: string;
  readonly kind: Kind;
  readonly detail?: string;
  readonly help?: string;
  /** What to insert, if more than the label. */
  readonly snippet?: string;
}

const WORDS = ["name", "key", "callee", "section", "let", "for"];

const NOT_IN_VECTORS: readonly ValueType[] = ["shape", "selector", "layer"];

const FOR: Offer = { label: "for", kind: Kind.Keyword, help: FOR_HELP, snippet: "for ${1:i} in ${2:range(4)}" };
const IN: Offer = { label: "in", kind: Kind.Keyword, help: FOR_HELP };

export function complete(
  analysis: Analysis,
  lines: Lines,
  offset: number,
  listFolder: ListFolder | undefined,
  takesSnippets: boolean,
): CompletionItem[] {
  const { tokens, comments, text } = analysis;
  if (comments.some(({ start, end }) => start < offset && offset <= end)) return [];
  const typed = tokens.find(({ start, end }) => start < offset && offset <= end);
  let span = emptySpan(offset);
  let offers: Offer[] = [];
  if (typed && (typed.kind === "invalid" || (typed.kind === "string" && offset < typed.end))) {
    const written = text.slice(typed.start + 1, offset);
    const folder = /^.*[/\\]/s.exec(written)?.[0] ?? "";
    const tail = typed.kind === "string" ? /^[^/\\]*/.exec(text.slice(offset, typed.end - 1))![0] : "";
    span = { start: typed.start + 1 + folder.length, end: offset + tail.length };
    const type = expectedType(cursorAt(analysis, typed.start).frames);
    offers = type?.names ? groupOffers(analysis, type.names) : fileOffers(type, folder, listFolder);
  } else if (typed && WORDS.includes(typed.kind)) {
    span = typed;
    // What follows the word is already there, so only the word is replaced.
    const bare = typed.kind !== "name" && typed.kind !== "let";
    offers = offersAt(analysis, typed.start, typed).map((offer) => (bare ? { ...offer, snippet: undefined } : offer));
  } else if (!typed || !(endsValue(typed) || typed.text === "/")) {
    // A closing quote and a dividing / also ask for completion, but get none.
    offers = offersAt(analysis, offset);
  }
  return offers.map((offer, rank) =>
    itemOf(takesSnippets ? offer : { ...offer, snippet: undefined }, rank, span, lines),
  );
}

function itemOf({ label, kind, detail, help, snippet }: Offer, rank: number, span: Span, lines: Lines): CompletionItem {
  return {
    label,
    kind,
    detail,
    documentation: help === undefined ? undefined : markdown(help),
    sortText: String(rank).padStart(5, "0"),
    textEdit: { range: lines.rangeOf(span), newText: snippet ?? label },
    insertTextFormat: snippet === undefined ? InsertTextFormat.PlainText : InsertTextFormat.Snippet,
  };
}

function offersAt(analysis: Analysis, offset: number, typed?: Token): Offer[] {
  const { tokens } = analysis;
  const { frames, last } = cursorAt(analysis, offset);
  const frame = frames[frames.length - 1];
  const previous = tokens[last] as Token | undefined;
  const dimension = dimensionIn(frames, analysis);
  const keys = (): Offer[] => keyOffers(frame, freeKeys(frame, tokens, typed), dimension);
  const awaitsPunctuation =
    previous?.kind === "name" ? tokens[last - 1]?.kind === "let" : WORDS.includes(previous?.kind ?? "");
  if (awaitsPunctuation) return [];
  const afterValue = !previous || endsValue(previous);
  const startsItem = previous?.kind === "," || last === frame.opener;
  if (frame.kind === "spec" && afterValue) return statementOffers(keys(), tokens, typed);
  if (frame.kind === "section" && (afterValue || startsItem)) return keys();
  if (afterValue && frame.kind === "list") return [tokens[last - 1].kind === "for" ? IN : FOR];
  if (afterValue || (frame.kind === "group" && tokens[frame.opener - 2]?.kind === "let")) return [];
  const values = (): Offer[] => valueOffers(analysis, frames, offset, dimension, startsItem || previous.kind === "=");
  if (frame.kind !== "call" || !startsItem || !frame.signature) return values();
  if (typed?.kind === "key" || !activeParameter(frame)) return keys();
  const expected = expectedType(frames)?.accepts ?? [];
  const valuesFirst =
    expectedType(frames)?.names || expected.some((type) => ["shape", "word", "formula", "selector"].includes(type));
  return valuesFirst ? [...values(), ...keys()] : [...keys(), ...values()];
}

function dimensionIn(frames: readonly Frame[], analysis: Analysis): Dimension {
  for (const frame of frames.toReversed()) {
    const fixed = activeParameter(frame)?.[1].type.dimension ?? FUNCTIONS.find((f) => f === frame.signature)?.dimension;
    if (fixed) return fixed;
  }
  return analysis.dimension ?? 2;
}

function expectedType(frames: readonly Frame[]): Type<unknown> | undefined {
  const owner = frames.findLast(({ kind }) => kind !== "list" && kind !== "group")!;
  return activeParameter(owner)?.[1].type;
}

function statementOffers(assignments: readonly Offer[], tokens: readonly Token[], typed?: Token): Offer[] {
  const written = tokens.filter((token) => token.kind === "section" && token !== typed).map(({ text }) => text);
  const sections = SECTIONS.filter(({ name }) => !written.includes(name));
  return [
    ...assignments,
    { label: "let", kind: Kind.Keyword, help: LET_HELP, snippet: "let ${1:name} = $0" },
    ...sections.map(({ name, doc }) => ({ label: name, kind: Kind.Module, help: doc, snippet: `${name} { $0 }` })),
  ];
}

function keyOffers({ signature }: Frame, names: readonly string[], dimension: Dimension): Offer[] {
  return names.map((name) => {
    const parameter = signature!.parameters[name];
    const snippet = `${name} = ${valueSnippet(name, parameter, dimension, 1)}`;
    return { label: name, kind: Kind.Property, detail: parameter.type.text, help: parameterHelp(parameter), snippet };
  });
}

/** `alone`: no operator stands before the value. */
function valueOffers(
  analysis: Analysis,
  frames: readonly Frame[],
  offset: number,
  dimension: Dimension,
  alone: boolean,
): Offer[] {
  // After `in` comes a list, whatever the comprehension is for.
  const source = analysis.tokens.findLast(({ end }) => end <= offset)?.kind === "in";
  const type = source ? ANY_LIST : expectedType(frames);
  const inList = frames.findLast(({ kind }) => kind !== "group")!.kind === "list";
  const wanted = new Set<ValueType>(type?.accepts);
  const isVector = wanted.has("list") && !NOT_IN_VECTORS.some((item) => wanted.has(item)) && !type?.extensions;
  if (isVector && !source && (inList || !alone)) wanted.add("number");
  if (inList) for (const item of type?.items ?? []) wanted.add(item);
  const fits = (found: ValueType): boolean => (type ? wanted.has(found) : !inList || found !== "shape");
  const isAbove = ({ name }: Binding): boolean => name.span.start < statementStart;
  const whole = alone && !inList;
  const statementStart = analysis.statements.findLast(({ span }) => span.start < offset)?.span.start ?? 0;

  const words = Object.entries((whole && type?.words) || {}).map(([label, help]) => ({
    label,
    kind: Kind.EnumMember,
    help,
  }));
  const numbers = ((whole && type?.numbers?.(dimension)) || []).map((n) => ({ label: String(n), kind: Kind.Value }));
  const locals = [...analysis.locals.values()]
    .filter(({ scopes }) => scopes.some((scope) => touches(scope, offset)))
    .map(({ name, role }) => ({ label: name.text, kind: Kind.Variable, detail: `a ${role}` }));
  const lets = [
    ...locals,
    ...[...analysis.bindings.values()]
      .filter(
        (binding) =>
          isAbove(binding) && (["invalid", "function"].includes(binding.value.type) || fits(binding.value.type)),
      )
      .map(letOffer),
  ];
  if (type?.names)
    return [...groupOffers(analysis, type.names).map((offer) => ({ ...offer, label: `"${offer.label}"` })), ...lets];
  if (numbers.length > 0) return [...words, ...numbers, ...lets];

  const suits = (own: Dimension | undefined): boolean => (own ?? dimension) === dimension;
  // A vector is a list too, but no function makes one.
  const takesList = !type || (type.text.startsWith("a list") && !type.extensions);
  const functions = FUNCTIONS.filter(
    (entry) =>
      fits(entry.returns) && (entry.returns !== "list" || takesList) && (!type?.dimension || suits(entry.dimension)),
  )
    .sort((a, b) => Number(suits(b.dimension)) - Number(suits(a.dimension)))
    .map((entry) => ({
      label: entry.name,
      kind: Kind.Function,
      detail: signatureText(entry),
      help: signatureHelpText(entry),
      snippet: callSnippet(entry, dimension),
    }));
  const inCurve = frames.some(({ signature }) => signature?.name === "curve");
  const constants = CONSTANTS.filter(
    ({ name, value }) =>
      fits(value.type) &&
      (name === "t" ? !type || inCurve : !inCurve || value.type !== "formula") &&
      !lets.some(({ label }) => label === name),
  );
  const named = constants.map(({ name, doc }) => ({ label: name, kind: Kind.Constant, help: doc }));
  return type ? [...words, ...lets, ...named, ...functions] : [...lets, ...functions, ...named];
}

function letOffer({ name, value }: Binding): Offer {
  if (value.type !== "function") return { label: name.text, kind: Kind.Variable, detail: describeValue(value) };
  const signature = signatureOf(value);
  const stops = Object.keys(signature.parameters).map((parameter, i) => `\${${i + 1}:${parameter}}`);
  const snippet = `${name.text}(${stops.join(", ")})`;
  return { label: name.text, kind: Kind.Function, detail: signatureText(signature), snippet };
}

/** The names that regions, or groups of facets, are known to have before the solve. */
function groupOffers(analysis: Analysis, kind: "regions" | "faces"): Offer[] {
  const section = sectionIn(analysis, kind === "regions" ? "regions" : "boundaries");
  const shapes = [...analysis.bindings].filter(
    ([name, { value }]) => value.type === "shape" && value.node.name === name,
  );
  const others = kind === "regions" ? ["inside", "outside"] : [...shapes.map(([name]) => name), "surface"];
  const names = new Set([...(section?.entries ?? []).map(({ key }) => key!.text), ...others]);
  return [...names].map((label) => ({ label, kind: Kind.EnumMember }));
}

function fileOffers(type: Type<unknown> | undefined, folder: string, listFolder: ListFolder | undefined): Offer[] {
  const extensions = type?.extensions;
  if (!extensions || !listFolder) return [];
  return listFolder(portablePath(folder))
    .filter(({ name, isFolder }) => !name.startsWith(".") && (isFolder || hasExtension(name, extensions)))
    .sort((a, b) => Number(a.isFolder) - Number(b.isFolder) || (a.name < b.name ? -1 : 1))
    .map(({ name, isFolder }) =>
      isFolder ? { label: `${name}/`, kind: Kind.Folder } : { label: name, kind: Kind.File },
    );
}
