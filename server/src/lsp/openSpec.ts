import { dirname, isAbsolute } from "node:path";
import { TextDocument, type TextDocumentContentChangeEvent } from "vscode-languageserver-textdocument";
import type { TextDocumentItem } from "vscode-languageserver-types";
import { URI } from "vscode-uri";
import { stampOf } from "../host/disk/read";
import { inputFindings, inputsOf, outputFindings, resolveAll } from "../host/files";
import type { Finding, Located } from "../geometry/source";
import type { Overrides } from "../language/checker/overrides";
import { fingerprint } from "../language/fingerprint";
import { SpecDocument } from "../language/service";
import type { Spec } from "../language/spec";
import { filesNamed } from "../pipeline/filesNamed";
import { Included } from "./included";
import { specForSolver } from "../pipeline/solverSpec";
import { type Edit, editBetween } from "./trail";

/** A spec that can be solved. */
export interface Task {
  /** Adjusted to its solver. */
  readonly spec: Spec;
  /** As the text has it, for an export to another solver. */
  readonly written: Spec;
  readonly folder: string;
  /** Equal for two tasks that give the same mesh. */
  readonly key: string;
}

/** The text, held against the disk as it was at one moment. */
export interface Reading {
  /** Absent while an error stands in the way of a solve. `obstacle` is then the first. */
  readonly task?: Task;
  readonly obstacle?: Finding;
  /** About the files that the spec names. */
  readonly findings: readonly Finding[];
  readonly inputs: readonly string[];
  readonly stamps: string;
  readonly outputs: readonly Located<string>[];
}

const NO_FILES = { findings: [], inputs: [], stamps: "", outputs: [] };

export function pathOf(uri: string): string | undefined {
  const parsed = URI.parse(uri);
  return parsed.scheme === "file" ? parsed.fsPath : undefined;
}

export function stampsOf(paths: readonly string[]): string {
  return paths.map(stampOf).join();
}

/** A spec as the editor has it, and what follows from its text. */
export class OpenSpec {
  readonly uri: string;
  /** Absent for a document that is not on the disk. */
  readonly path?: string;
  private readonly text: TextDocument;
  private parsed?: SpecDocument;
  private trusted = false;
  private included?: Included;

  constructor({ uri, languageId, version, text }: TextDocumentItem) {
    this.uri = uri;
    this.path = pathOf(uri);
    this.text = TextDocument.create(uri, languageId, version, text);
  }

  get version(): number {
    return this.text.version;
  }

  get folder(): string | undefined {
    return this.path && dirname(this.path);
  }

  get document(): SpecDocument {
    if (this.parsed) return this.parsed;
    this.included = new Included(this.trusted, this.folder ?? "", (value) =>
      this.refusalToRead({ value }, this.trusted),
    );
    return (this.parsed = new SpecDocument(this.text.getText(), this.included.read));
  }

  change(change: TextDocumentContentChangeEvent, version: number): Edit {
    const { text } = this;
    const edit =
      "range" in change
        ? { start: text.offsetAt(change.range.start), end: text.offsetAt(change.range.end), length: change.text.length }
        : editBetween(text.getText(), change.text);
    TextDocument.update(text, [change], version);
    this.parsed = undefined;
    return edit;
  }

  /** `overrides` take the place of some `let`s' own values. */
  read(trusted: boolean, overrides?: Overrides): Reading {
    this.trusted = trusted;
    if (this.included?.isStale(trusted)) this.parsed = undefined;
    const { spec, findings: textFindings } = overrides ? this.document.checkWith(overrides) : this.document;
    if (!spec) {
      const obstacle = textFindings.find(
        ({ severity, code }) => severity === "error" || code === "untrusted-workspace",
      );
      // A table that is missing or faulty is watched too.
      const inputs = this.included!.paths;
      return { ...NO_FILES, obstacle, inputs, stamps: stampsOf(inputs) };
    }
    const forbidden = filesNamed(spec).flatMap((name) => this.refusalToRead(name, trusted) ?? []);
    if (forbidden.length > 0) return { ...NO_FILES, obstacle: forbidden[0], findings: forbidden };

    const { folder = "", path } = this;
    const inputs = inputsOf(spec, folder);
    const stamps = stampsOf(inputs);
    const unreadable = inputFindings(spec, folder);
    const outputs = path ? resolveAll(folder, spec.output.files) : [];
    // A bad output stands in the way of an export alone.
    const unwritable = path && trusted ? outputFindings(outputs, [path, ...inputs], spec.dimension) : [];
    const names = spec.output.files.map(({ value }) => value);
    const adjusted = specForSolver(spec, names);
    const obstacle = [...unreadable, ...adjusted.findings].find(({ severity }) => severity === "error");
    const key = fingerprint(adjusted.spec) + stamps;
    const task = obstacle ? undefined : { spec: adjusted.spec, written: spec, folder, key };
    return { task, obstacle, findings: [...unreadable, ...adjusted.findings, ...unwritable], inputs, stamps, outputs };
  }

  private refusalToRead({ value, span }: Located<string>, trusted: boolean): Finding | undefined {
    if (!trusted) {
      const message = "A spec that reads files is solved only in a trusted workspace.";
      return { severity: "warning", code: "untrusted-workspace", message, span };
    }
    if (this.path || isAbsolute(value)) return undefined;
    const message = "This name is relative to the spec's folder. Save the spec first.";
    return { severity: "error", code: "unsaved-spec", message, span };
  }
}
