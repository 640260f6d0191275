/** Ticks a step of the walkthrough when what it asks for has happened, and not when its command is merely run. */
import * as vscode from "vscode";
import type { Summary } from "../../server/src/protocol";
import type { Statuses } from "./statuses";

type Step = "started" | "edited" | "retuned" | "exported";

const ticked = new Set<Step>();

/** The manifest's steps wait for these context keys. */
export function tick(step: Step): void {
  if (ticked.has(step)) return;
  ticked.add(step);
  void vscode.commands.executeCommand("setContext", `rpmesh.walkthrough.${step}`, true);
}

export function registerWalkthrough(statuses: Statuses): vscode.Disposable {
  const lastResults = new Map<string, Summary>();
  return statuses.onDidChange((uri) => {
    const status = statuses.of(vscode.Uri.parse(uri));
    if (status?.state !== "done") return;
    const [before, now] = [lastResults.get(uri), status.summary];
    lastResults.set(uri, now);
    tick("started");
    // A result that is only told again has the same time.
    if (!before || before.seconds === now.seconds) return;
    tick("edited");
    // A default tolerance changes with the geometry's size, so the text is asked whether the user has set it.
    if (now.tolerance !== before.tolerance && setsTolerance(uri)) tick("retuned");
  });
}

function setsTolerance(uri: string): boolean {
  const document = vscode.workspace.textDocuments.find((each) => each.uri.toString() === uri);
  return /\btolerance\s*=/.test(document?.getText() ?? "");
}
