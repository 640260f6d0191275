/** Carries a name, a size or layers for a picked face from the preview into the text. */
import * as vscode from "vscode";
import type { FaceEntry, FacePick } from "../../../server/src/protocol";
import type { Server } from "../server";
import { fileName, rangeOf, visibleEditorOf } from "../specs";
import type { Viewer } from "./viewer";

export async function offerSelectors(server: Server, viewer: Viewer, pick: FacePick): Promise<void> {
  // The server knows only the documents that are open.
  await vscode.workspace.openTextDocument(viewer.uri);
  const { choices } = await server.request("rpmesh/selectors", { uri: viewer.uri.toString(), pick });
  viewer.offerSelectors(pick, choices);
}

/** One edit, and so one step for Undo. */
export async function addEntry(server: Server, spec: vscode.Uri, entry: FaceEntry): Promise<void> {
  const document = await vscode.workspace.openTextDocument(spec);
  const { version } = document;
  const uri = spec.toString();
  const { edits } = await server.request("rpmesh/entryEdits", { uri, entry });
  if (edits.length === 0) return;
  const edit = new vscode.WorkspaceEdit();
  for (const { span, text } of edits) edit.replace(spec, rangeOf(document, span), text);
  const place = rangeOf(document, edits[edits.length - 1].span);
  if (document.version !== version || !(await vscode.workspace.applyEdit(edit))) {
    throw new Error(`Nothing was written: ${fileName(spec)} has changed, or cannot be edited.`);
  }
  visibleEditorOf(spec)?.revealRange(place, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  server.notify("rpmesh/solve", { uri });
}
