/** The editor's features, free of any transport and of the disk. */
import {
  CodeActionKind,
  DiagnosticSeverity,
  DiagnosticTag,
  DocumentHighlightKind,
  type CodeAction,
  type CompletionItem,
  type Diagnostic,
  type DocumentHighlight,
  type DocumentSymbol,
  type FoldingRange,
  type Hover,
  type Position,
  type Range,
  type SignatureHelp,
  type TextEdit,
} from "vscode-languageserver-types";
import type { Finding, Span } from "../geometry/source";
import type { FaceEntry, SelectorChoice, Slider, SmoothFace } from "../protocol";
import type { Checked } from "./check";
import { analyse, type Analysis } from "./checker/analysis";
import type { ReadFile } from "./checker/files";
import type { Overrides } from "./checker/overrides";
import { formatSpec } from "./format";
import { findingsOf, type Edit, type Fix, type Problem } from "./problems";
import { complete, type ListFolder } from "./service/completion";
import { faceEntryEdits } from "./service/faceEntries";
import { hover, markdown } from "./service/hover";
import { bindingAt, shapeSpansAt } from "./service/locate";
import { misplacedKeyFixes } from "./service/misplacedKeys";
import { renameRefusal } from "./service/rename";
import { selectorsFor } from "./service/selectors";
import { signatureHelp } from "./service/signature";
import { sliders } from "./service/sliders";
import { foldingRanges, links, symbols, type FileLink } from "./service/structure";
import type { Spec } from "./spec";
import { emptySpan, Lines } from "./text";

export type { FolderEntry, ListFolder } from "./service/completion";

export const COMPLETION_TRIGGERS = ['"', "/"];
export const SIGNATURE_TRIGGERS = ["(", ",", "="];

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

/** One version of a spec's text. */
export class SpecDocument {
  readonly lines: Lines;
  /** Present where there are no errors. */
  readonly spec: Spec | undefined;
  /** As `checkSpec` gives them. */
  readonly findings: readonly Finding[];
  private readonly analysis: Analysis;

  constructor(
    readonly text: string,
    readFile?: ReadFile,
  ) {
    this.lines = new Lines(text);
    this.analysis = analyse(text, {}, readFile);
    this.spec = this.analysis.spec;
    this.findings = findingsOf(this.analysis.problems);
  }

  /** The findings, and the hints that only an editor shows. */
  diagnostics(): Diagnostic[] {
    return this.analysis.problems.map((problem) => this.toDiagnostic(problem));
  }

  /** A finding with no span lands on the word `geometry`, or else at the top. */
  toDiagnostic({ severity, code, message, span }: Problem): Diagnostic {
    const geometry = this.analysis.statements.find(({ kind, key }) => kind === "assignment" && key.text === "geometry");
    const range = this.lines.rangeOf(span ?? geometry?.key.span ?? emptySpan(0));
    const tags = code === "unused-name" ? { tags: [DiagnosticTag.Unnecessary] } : {};
    return { range, severity: SEVERITIES[severity], code, source: "rpmesh", message, ...tags };
  }

  complete(position: Position, listFolder?: ListFolder, takesSnippets = true): CompletionItem[] {
    return complete(this.analysis, this.lines, this.lines.offsetAt(position), listFolder, takesSnippets);
  }

  signatureHelp(position: Position): SignatureHelp | undefined {
    return signatureHelp(this.analysis, this.lines.offsetAt(position));
  }

  hover(position: Position): Hover | undefined {
    const help = hover(this.analysis, this.lines.offsetAt(position));
    return help && { range: this.lines.rangeOf(help.span), contents: markdown(help.parts.join("\n\n")) };
  }

  definition(position: Position): Range | undefined {
    return this.references(position, true).at(0);
  }

  /** The declaration comes first. */
  references(position: Position, includeDeclaration: boolean): Range[] {
    const binding = this.bindingAt(position)?.binding;
    if (!binding) return [];
    return [...(includeDeclaration ? [binding.name.span] : []), ...binding.uses].map((span) =>
      this.lines.rangeOf(span),
    );
  }

  highlights(position: Position): DocumentHighlight[] {
    const { Read, Write } = DocumentHighlightKind;
    return this.references(position, true).map((range, i) => ({ range, kind: i === 0 ? Write : Read }));
  }

  prepareRename(position: Position): Range | undefined {
    const found = this.bindingAt(position);
    return found && this.lines.rangeOf(found.span);
  }

  rename(position: Position, newName: string): { edits: TextEdit[] } | { refusal: string } {
    const binding = this.bindingAt(position)?.binding;
    if (!binding) return { refusal: "Only a name that a let defines can be renamed." };
    const newText = newName.trim().normalize();
    const refusal = renameRefusal(this.analysis, binding, newText);
    return refusal ? { refusal } : { edits: this.references(position, true).map((range) => ({ range, newText })) };
  }

  symbols(): DocumentSymbol[] {
    return symbols(this.analysis, this.lines);
  }

  foldingRanges(): FoldingRange[] {
    return foldingRanges(this.analysis, this.lines);
  }

  links(): FileLink[] {
    return links(this.analysis, this.lines);
  }

  /** Nothing for a text that does not parse. */
  format(): TextEdit[] {
    const { text = this.text } = formatSpec(this.text);
    return text === this.text
      ? []
      : [{ range: this.lines.rangeOf({ start: 0, end: this.text.length }), newText: text }];
  }

  codeActions(range: Range, uri: string): CodeAction[] {
    const [start, end] = [this.lines.offsetAt(range.start), this.lines.offsetAt(range.end)];
    const action = ({ title, edits }: Fix, mended: readonly Problem[]): CodeAction => ({
      title,
      kind: CodeActionKind.QuickFix,
      diagnostics: mended.map((problem) => this.toDiagnostic(problem)),
      edit: { changes: { [uri]: edits.map(({ span, text }) => ({ range: this.lines.rangeOf(span), newText: text })) } },
    });
    const { problems } = this.analysis;
    const near = problems.filter(({ span }) => span && span.start <= end && start <= span.end);
    const actions = near.flatMap((problem): CodeAction[] => {
      const fixes = misplacedKeyFixes(this.analysis, problem) ?? (problem.fix ? [problem.fix] : []);
      return fixes.map((fix, rank) => ({ ...action(fix, [problem]), isPreferred: rank === 0 }));
    });
    const pasted = problems.filter(({ code }) => code === "pasted-character");
    if (pasted.length > 1 && near.some((problem) => pasted.includes(problem))) {
      actions.push(
        action({ title: "Replace all pasted characters", edits: pasted.flatMap(({ fix }) => fix!.edits) }, pasted),
      );
    }
    return actions;
  }

  /** The spans of the primitives in the shape at the cursor. They match `Origin.span`. */
  shapeSpansAt(position: Position): Span[] {
    return shapeSpansAt(this.analysis, this.lines.offsetAt(position));
  }

  /** Checks the same text with other values for some `let`s. */
  checkWith(overrides: Overrides): Checked {
    const { spec, problems } = analyse(this.text, overrides, this.analysis.readFile);
    return { spec, findings: findingsOf(problems) };
  }

  sliders(): Slider[] {
    return sliders(this.analysis);
  }

  selectorsFor(faces: readonly SmoothFace[], face: number, point: readonly number[]): SelectorChoice[] {
    return selectorsFor(this.analysis, faces, face, point);
  }

  /** Throws an `InputError` where the spec has errors, or would have after the edits. */
  faceEntryEdits(entry: FaceEntry): Edit[] {
    return faceEntryEdits(this.analysis, entry);
  }

  private bindingAt(position: Position): ReturnType<typeof bindingAt> {
    return bindingAt(this.analysis, this.lines.offsetAt(position));
  }
}
