import * as vscode from "vscode";
import type { PanelState } from "../../../server/src/protocol";
import type { Focus } from "../focus";
import type { Server } from "../server";
import { fileName, isSpec, showSpec, visibleEditorOf } from "../specs";
import type { Statuses } from "../statuses";
import { addEntry, offerSelectors } from "./faceLink";
import { onDidMoveSpec } from "./moves";
import { SliderLink } from "./sliderLink";
import { outlineShapeAtCursor, revealText } from "./textLink";
import { Viewer, type SpecRequest } from "./viewer";
import type { Views } from "./views";

const VIEW_TYPE = "rpmesh.preview";

const titleFor = (spec: vscode.Uri, follows = false): string =>
  `Preview ${fileName(spec)}${follows ? " (following)" : ""}`;

/** The preview panels, one for each spec, fed by the server. */
export class Previews implements vscode.WebviewPanelSerializer<PanelState | undefined> {
  private readonly byUri = new Map<string, Viewer>();
  private readonly sliders: SliderLink;
  /** The one preview that turns to each spec that becomes active. */
  private follower?: Viewer;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly statuses: Statuses,
    private readonly focus: Focus,
    private readonly views: Views,
  ) {
    this.sliders = new SliderLink(server, (uri) => this.byUri.get(uri.toString()));
    const outline = (uri: string): void => {
      const viewer = this.byUri.get(uri);
      if (viewer) void outlineShapeAtCursor(server, viewer);
    };
    context.subscriptions.push(
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, this),
      this.sliders,
      server.onDidStart(() => this.announce()),
      server.on("rpmesh/scene", ({ uri, update }) => {
        this.byUri.get(uri)?.update(update);
        // An outline is given by places in the solved text, and that is now another text.
        if (update.type === "finished") outline(uri);
      }),
      statuses.onDidChange((uri) => this.sendStatus(this.byUri.get(uri))),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => outline(textEditor.document.uri.toString())),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor) this.bringForward(editor.document.uri);
        this.follow();
        for (const uri of this.byUri.keys()) outline(uri);
      }),
      onDidMoveSpec(
        () => [...this.byUri.values()].map(({ uri }) => uri),
        (from, to) => this.move(from, to),
      ),
    );
  }

  /** Shows a spec's preview beside its text, and leaves the keyboard in the text. */
  async open(spec: vscode.Uri): Promise<void> {
    const editor = visibleEditorOf(spec);
    if (!editor || editor !== vscode.window.activeTextEditor) await showSpec(spec);
    this.follow();
    const { panel } = this.byUri.get(spec.toString()) ?? {};
    if (panel) {
      const wouldCoverText = panel.viewColumn === vscode.window.activeTextEditor?.viewColumn;
      return panel.reveal(wouldCoverText ? vscode.ViewColumn.Beside : panel.viewColumn, true);
    }
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, titleFor(spec), place), spec);
  }

  /** Makes a spec's preview follow the active spec, or stop following. With no preview, it opens one. */
  async toggleFollow(spec: vscode.Uri): Promise<void> {
    if (!this.byUri.has(spec.toString())) await this.open(spec);
    const viewer = this.byUri.get(spec.toString());
    this.setFollower(viewer === this.follower ? undefined : viewer);
  }

  /** Moves the camera of a spec's preview to the shape at the cursor. */
  async frameShape(spec: vscode.Uri): Promise<void> {
    const viewer = this.byUri.get(spec.toString());
    if (!viewer) throw new Error("Open the preview first: the shape is framed there.");
    await outlineShapeAtCursor(this.server, viewer);
    viewer.frameShape();
  }

  async deserializeWebviewPanel(panel: vscode.WebviewPanel, state: PanelState | undefined): Promise<void> {
    // A panel that was hidden at the reload is restored when it is first shown, perhaps after a new one was opened.
    if (!state?.uri || this.byUri.has(state.uri)) return void panel.dispose();
    const spec = vscode.Uri.parse(state.uri);
    const viewer = this.adopt(panel, spec);
    if (state.follows && !this.follower) this.setFollower(viewer);
    try {
      // The server solves only what is open, and the text's own tab may be hidden or closed.
      await vscode.workspace.openTextDocument(spec);
      await this.sliders.refresh(spec);
    } catch {
      viewer.setStatus({ state: "failed", problem: { message: `${fileName(spec)} has been moved or deleted.` } });
    }
  }

  private adopt(panel: vscode.WebviewPanel, spec: vscode.Uri): Viewer {
    const { extensionUri } = this.context;
    const viewer: Viewer = new Viewer(panel, spec, {
      extensionUri,
      source: "spec",
      views: this.views,
      onRequest: (request) => this.answer(viewer, request),
    });
    panel.iconPath = vscode.Uri.joinPath(extensionUri, "media/file.svg");
    panel.onDidDispose(() => {
      if (viewer === this.follower) this.follower = undefined;
      this.byUri.delete(viewer.uri.toString());
      this.announce();
    });
    this.focus.track(viewer);
    this.sendStatus(viewer);
    this.enlist(viewer);
    return viewer;
  }

  private answer(viewer: Viewer, request: SpecRequest): unknown {
    if (request.type === "reveal") return revealText(this.server, viewer.uri, request);
    if (request.type === "toggleFollow") return this.toggleFollow(viewer.uri);
    if (request.type === "selectorsFor") return offerSelectors(this.server, viewer, request.pick);
    if (request.type === "addEntry") return addEntry(this.server, viewer.uri, request.entry);
    return this.sliders.answer(viewer.uri, request);
  }

  private setFollower(follower: Viewer | undefined): void {
    this.follower = follower;
    for (const viewer of this.byUri.values()) {
      viewer.setFollows(viewer === follower);
      viewer.panel.title = titleFor(viewer.uri, viewer === follower);
    }
  }

  /** A spec that has a preview of its own keeps that. */
  private follow(): void {
    const { follower } = this;
    const document = vscode.window.activeTextEditor?.document;
    if (!follower || !document || !isSpec(document) || this.byUri.has(document.uri.toString())) return;
    this.byUri.delete(follower.uri.toString());
    follower.turnTo(document.uri);
    this.enlist(follower);
    this.sendStatus(follower);
    this.bringForward(document.uri);
  }

  /** Lists a viewer under the spec that it shows now. */
  private enlist(viewer: Viewer): void {
    this.byUri.set(viewer.uri.toString(), viewer);
    viewer.panel.title = titleFor(viewer.uri, viewer === this.follower);
    this.announce();
    void this.sliders.refresh(viewer.uri);
  }

  /** So that the mesh beside a spec is its own. Only another spec's preview is ever covered. */
  private bringForward(spec: vscode.Uri): void {
    const { panel } = this.byUri.get(spec.toString()) ?? {};
    if (!panel || panel.visible) return;
    const inFront = [...this.byUri.values()].map((viewer) => viewer.panel).filter(({ visible }) => visible);
    const isBesideText = panel.viewColumn !== vscode.window.activeTextEditor?.viewColumn;
    if (isBesideText && inFront.some(({ viewColumn }) => viewColumn === panel.viewColumn)) {
      panel.reveal(panel.viewColumn, true);
    }
  }

  private move(from: vscode.Uri, to: vscode.Uri): void {
    const viewer = this.byUri.get(from.toString());
    if (!viewer) return;
    this.byUri.get(to.toString())?.panel.dispose();
    this.byUri.delete(from.toString());
    viewer.moveTo(to);
    this.enlist(viewer);
  }

  private sendStatus(viewer: Viewer | undefined): void {
    const status = viewer && this.statuses.of(viewer.uri);
    if (status) viewer.setStatus(status);
  }

  private announce(): void {
    this.server.notify("rpmesh/previews", { uris: [...this.byUri.keys()] });
  }
}
