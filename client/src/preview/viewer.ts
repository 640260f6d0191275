import * as vscode from "vscode";
import { webviewPage } from "../../../server/src/pipeline/scene/page";
import { remember } from "../../../server/src/protocol";
import type {
  FacePick,
  FromViewer,
  SceneUpdate,
  SelectorChoice,
  Slider,
  SolveStatus,
  TextSpan,
  ToViewer,
} from "../../../server/src/protocol";
import { showingFailure } from "../failures";
import { savePicture } from "../export/picture";
import { fileName } from "../specs";
import type { Views } from "./views";

/** The messages that only the preview of a spec sends. */
export type SpecRequest = Extract<
  FromViewer,
  { type: "reveal" | "slide" | "release" | "revert" | "toggleFollow" | "selectorsFor" | "addEntry" }
>;

export interface ViewerOptions {
  readonly extensionUri: vscode.Uri;
  readonly source: "spec" | "mesh";
  readonly views: Views;
  readonly onRequest?: (request: SpecRequest) => unknown;
}

/**
 * The viewer's page in one panel. VS Code drops the page of a hidden panel, which frees its GPU memory,
 * so all that the page shows is kept here and sent again whenever it has loaded.
 */
export class Viewer {
  private updates: SceneUpdate[] = [];
  private status?: SolveStatus;
  private spans: readonly TextSpan[] = [];
  private sliders: readonly Slider[] = [];
  private follows = false;
  private loaded = false;
  /** What to ask of the page once it has loaded. */
  private wanted?: ToViewer;

  constructor(
    readonly panel: vscode.WebviewPanel,
    public uri: vscode.Uri,
    private readonly options: ViewerOptions,
  ) {
    panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [this.scripts] };
    panel.webview.onDidReceiveMessage((message: FromViewer) => showingFailure(() => this.receive(message)));
    panel.onDidChangeViewState(() => (this.loaded &&= panel.visible));
    panel.onDidDispose(() => (this.loaded = false));
    this.load();
  }

  get source(): "spec" | "mesh" {
    return this.options.source;
  }

  update(update: SceneUpdate): void {
    this.updates = remember(this.updates, update);
    this.post(update);
  }

  setStatus(status: SolveStatus): void {
    this.status = status;
    this.post({ type: "status", status });
  }

  highlight(spans: readonly TextSpan[]): void {
    if (JSON.stringify(spans) === JSON.stringify(this.spans)) return;
    this.spans = spans;
    this.post({ type: "highlight", spans });
  }

  setSliders(sliders: readonly Slider[]): void {
    this.sliders = sliders;
    this.post({ type: "sliders", sliders });
  }

  setFollows(follows: boolean): void {
    this.follows = follows;
    this.post({ type: "follows", follows });
  }

  offerSelectors(pick: FacePick, choices: readonly SelectorChoice[]): void {
    this.post({ type: "selectors", pick, choices });
  }

  /** Follows its file to a new name, with the view as it is. */
  moveTo(uri: vscode.Uri): void {
    const { views } = this.options;
    const view = views.of(this.uri);
    if (view) views.keep(uri, view);
    this.uri = uri;
    this.load();
  }

  /** Drops all that it shows, to show another file. */
  turnTo(uri: vscode.Uri): void {
    this.uri = uri;
    [this.updates, this.spans, this.sliders, this.status] = [[], [], [], undefined];
    this.load();
  }

  /** The page answers with the picture, as it does when its own button is pressed. */
  askForPicture(): void {
    if (!this.updates.some(({ type }) => type === "stage")) throw new Error("There is no mesh on view yet.");
    this.ask({ type: "capture" });
  }

  frameShape(): void {
    this.ask({ type: "frameShape" });
  }

  private ask(message: ToViewer): void {
    this.wanted = this.loaded ? undefined : message;
    if (this.loaded) this.post(message);
    else this.panel.reveal(undefined, true);
  }

  private get scripts(): vscode.Uri {
    return vscode.Uri.joinPath(this.options.extensionUri, "dist");
  }

  private load(): void {
    const { webview } = this.panel;
    this.loaded = false;
    webview.html = webviewPage(webview.asWebviewUri(vscode.Uri.joinPath(this.scripts, "webview.js")).toString());
  }

  private post(message: ToViewer): void {
    if (this.loaded) void this.panel.webview.postMessage(message);
  }

  private async receive(message: FromViewer): Promise<void> {
    switch (message.type) {
      case "ready":
        return this.replay();
      case "view":
        return this.options.views.keep(vscode.Uri.parse(message.uri), message.view);
      case "png":
        return savePicture(this.uri, Buffer.from(message.base64, "base64"));
      case "solve":
      case "cancel":
      case "export":
        return vscode.commands.executeCommand(`rpmesh.${message.type}`, this.uri);
      default:
        await this.options.onRequest?.(message);
    }
  }

  private replay(): void {
    const { uri, source, status, spans, sliders, follows } = this;
    this.loaded = true;
    this.post({ type: "open", uri: uri.toString(), title: fileName(uri), source, view: this.options.views.of(uri) });
    this.post({ type: "follows", follows });
    this.post({ type: "sliders", sliders });
    for (const update of this.updates) this.post(update);
    if (status) this.post({ type: "status", status });
    if (spans.length > 0) this.post({ type: "highlight", spans });
    if (this.wanted) this.ask(this.wanted);
  }
}
