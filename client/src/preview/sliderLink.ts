/** Keeps a preview's sliders in step with its spec's text, in both directions. */
import * as vscode from "vscode";
import type { FromViewer, Slider } from "../../../server/src/protocol";
import type { Server } from "../server";
import { fileName, rangeOf } from "../specs";
import type { Viewer } from "./viewer";

type SliderRequest = Extract<FromViewer, { type: "slide" | "release" | "revert" }>;

const TYPING_PAUSE_MILLISECONDS = 150;

export class SliderLink implements vscode.Disposable {
  private readonly timers = new Map<string, NodeJS.Timeout>();
  private readonly listeners: vscode.Disposable;
  /** Requests are answered in turn, since a write moves the text that the next one finds its `let` in. */
  private queue: Promise<unknown> = Promise.resolve();
  private unanswered = 0;

  constructor(
    private readonly server: Server,
    private readonly viewerOf: (spec: vscode.Uri) => Viewer | undefined,
  ) {
    this.listeners = vscode.Disposable.from(
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.refreshSoon(document.uri)),
      vscode.workspace.onDidOpenTextDocument(({ uri }) => this.refreshSoon(uri)),
    );
  }

  dispose(): void {
    this.listeners.dispose();
    this.timers.forEach(clearTimeout);
  }

  async refresh(spec: vscode.Uri): Promise<void> {
    // Sliders are a nicety: a server that cannot list them is no reason to interrupt the typing.
    const sliders = await this.slidersOf(spec).catch(() => []);
    // While a value is on its way into the text, the list would put its slider back.
    if (this.unanswered > 0) this.refreshSoon(spec);
    else this.viewerOf(spec)?.setSliders(sliders);
  }

  answer(spec: vscode.Uri, request: SliderRequest): Promise<void> {
    this.unanswered++;
    const answered = this.queue.then(() => this.carryOut(spec, request)).finally(() => this.unanswered--);
    this.queue = answered.catch(() => undefined);
    return answered;
  }

  private async carryOut(spec: vscode.Uri, request: SliderRequest): Promise<void> {
    // The server knows only the documents that are open.
    const document = await vscode.workspace.openTextDocument(spec);
    const uri = spec.toString();
    if (request.type === "slide")
      return this.server.notify("rpmesh/try", { uri, values: { [request.name]: request.value } });
    try {
      if (request.type === "release") await this.write(document, request.name, request.value);
    } finally {
      this.server.notify("rpmesh/try", { uri });
      this.refreshSoon(spec);
    }
  }

  /** One edit, and so one step for Undo. */
  private async write(document: vscode.TextDocument, name: string, value: string): Promise<void> {
    const { uri, version } = document;
    const slider = (await this.slidersOf(uri)).find((each) => each.name === name);
    if (slider && slider.value === parseFloat(value)) return;
    const edit = new vscode.WorkspaceEdit();
    if (slider && document.version === version) edit.replace(uri, rangeOf(document, slider.span), value);
    if (edit.size === 0 || !(await vscode.workspace.applyEdit(edit))) {
      throw new Error(`${name} could not be set to ${value}: ${fileName(uri)} has changed, or cannot be edited.`);
    }
  }

  private async slidersOf(spec: vscode.Uri): Promise<readonly Slider[]> {
    return (await this.server.request("rpmesh/sliders", { uri: spec.toString() })).sliders;
  }

  private refreshSoon(spec: vscode.Uri): void {
    if (!this.viewerOf(spec)) return;
    clearTimeout(this.timers.get(spec.toString()));
    this.timers.set(
      spec.toString(),
      setTimeout(() => this.refresh(spec), TYPING_PAUSE_MILLISECONDS),
    );
  }
}
