import type * as vscode from "vscode";
import type { ViewState } from "../../../server/src/protocol";

const KEY = "views";
const MOST_VIEWS = 50;

/** The camera and the choices of each file's viewer, which outlive its panel and the window. */
export class Views {
  /** By URI, the newest last. */
  private readonly byUri: Map<string, ViewState>;

  constructor(private readonly memento: vscode.Memento) {
    this.byUri = new Map(memento.get<[string, ViewState][]>(KEY, []));
  }

  of(file: vscode.Uri): ViewState | undefined {
    return this.byUri.get(file.toString());
  }

  keep(file: vscode.Uri, view: ViewState): void {
    const { byUri } = this;
    byUri.delete(file.toString());
    byUri.set(file.toString(), view);
    // The name of a document with no file is soon given to another.
    const lasting = [...byUri].filter(([uri]) => !uri.startsWith("untitled:"));
    void this.memento.update(KEY, lasting.slice(-MOST_VIEWS));
  }
}
