/** Links a spec's text and its preview in both directions. */
import * as vscode from "vscode";
import type { FromViewer } from "../../../server/src/protocol";
import type { Server } from "../server";
import { rangeOf, sameUri, showSpec, visibleEditorOf } from "../specs";
import type { Viewer } from "./viewer";

export async function outlineShapeAtCursor(server: Server, viewer: Viewer): Promise<void> {
  const active = vscode.window.activeTextEditor;
  const editor = active && sameUri(active.document.uri, viewer.uri) ? active : visibleEditorOf(viewer.uri);
  if (!editor) return viewer.highlight([]);
  const cursor = editor.selection.start;
  const params = { uri: viewer.uri.toString(), offset: editor.document.offsetAt(cursor) };
  // An outline is a nicety: a server that cannot give one is no reason to interrupt the typing.
  const { spans } = await server.request("rpmesh/shapeSpans", params).catch(() => ({ spans: [] }));
  if (editor.selection.start.isEqual(cursor)) viewer.highlight(spans);
}

export async function revealText(
  server: Server,
  spec: vscode.Uri,
  request: Extract<FromViewer, { type: "reveal" }>,
): Promise<void> {
  const document = await vscode.workspace.openTextDocument(spec);
  const { span } =
    request.text === "solved"
      ? await server.request("rpmesh/locate", { uri: spec.toString(), span: request.span })
      : request;
  // With the keyboard in the text, the next key that is meant for the preview would replace the selection.
  await showSpec(spec, { selection: rangeOf(document, span), preserveFocus: !request.edit });
}
