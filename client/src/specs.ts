/** Finding specs in the window, and bringing their text on screen. */
import * as vscode from "vscode";
import type { TextSpan } from "../../server/src/protocol";

export const LANGUAGE = "rpmesh";

/** Other schemes, such as the old side of a diff, are highlighted but not solved. */
export const SPECS = [
  { language: LANGUAGE, scheme: "file" },
  { language: LANGUAGE, scheme: "untitled" },
];

export function isSpec(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SPECS, document) > 0;
}

export function fileName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf("/") + 1);
}

export function folderOf(uri: vscode.Uri): vscode.Uri {
  return vscode.Uri.joinPath(uri, "..");
}

export function sameUri(a: vscode.Uri, b: vscode.Uri): boolean {
  return a.toString() === b.toString();
}

export function rangeOf(document: vscode.TextDocument, { start, end }: TextSpan): vscode.Range {
  return new vscode.Range(document.positionAt(start), document.positionAt(end));
}

export function visibleEditorOf(uri: vscode.Uri): vscode.TextEditor | undefined {
  return vscode.window.visibleTextEditors.find((editor) => sameUri(editor.document.uri, uri));
}

/** Shows a spec where it is already open, or else in a column where it covers no preview. */
export async function showSpec(
  uri: vscode.Uri,
  options: Pick<vscode.TextDocumentShowOptions, "selection" | "preserveFocus"> = {},
): Promise<vscode.TextEditor> {
  const { all, activeTabGroup } = vscode.window.tabGroups;
  const holdsSpec = ({ tabs }: vscode.TabGroup): boolean =>
    tabs.some(({ input }) => input instanceof vscode.TabInputText && sameUri(input.uri, uri));
  const isFree = ({ activeTab }: vscode.TabGroup): boolean => !(activeTab?.input instanceof vscode.TabInputWebview);
  const group = all.find(holdsSpec) ?? [activeTabGroup, ...all].find(isFree);
  const viewColumn = visibleEditorOf(uri)?.viewColumn ?? group?.viewColumn ?? vscode.ViewColumn.Beside;
  return vscode.window.showTextDocument(uri, { ...options, viewColumn, preview: false });
}
