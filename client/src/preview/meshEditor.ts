/** Mesh files in the viewer, by "Open With". The server reads them, and again when they change. */
import * as vscode from "vscode";
import { messageOf } from "../failures";
import type { Focus } from "../focus";
import type { Server } from "../server";
import { fileName, folderOf, sameUri } from "../specs";
import { Viewer } from "./viewer";
import type { Views } from "./views";

const VIEW_TYPE = "rpmesh.mesh";

/** Another program may write a file in many pieces, and each is reported as a change. */
const SETTLE_MILLISECONDS = 200;

export function isMeshFile(uri: vscode.Uri): boolean {
  return /\.(msh|mesh|vtu|vtk|inp)$/i.test(uri.path);
}

export async function openMesh(uri: vscode.Uri): Promise<void> {
  await vscode.commands.executeCommand("vscode.openWith", uri, VIEW_TYPE);
}

export function registerMeshEditor(context: vscode.ExtensionContext, server: Server, focus: Focus, views: Views): void {
  const provider: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
    resolveCustomEditor({ uri }, panel) {
      const viewer = new Viewer(panel, uri, { extensionUri: context.extensionUri, source: "mesh", views });
      focus.track(viewer);
      keepShowing(server, viewer);
    },
  };
  context.subscriptions.push(
    vscode.window.registerCustomEditorProvider(VIEW_TYPE, provider, { supportsMultipleEditorsPerDocument: true }),
  );
}

function keepShowing(server: Server, viewer: Viewer): void {
  const { uri } = viewer;
  let newest = 0;
  const read = async (): Promise<void> => {
    const turn = ++newest;
    viewer.setStatus({ state: "solving", message: `Reading ${fileName(uri)}`, fraction: 0 });
    try {
      const { updates } = await server.request("rpmesh/meshScene", { uri: uri.toString() });
      if (turn !== newest) return;
      for (const update of updates) {
        viewer.update(update);
        if (update.type === "finished") viewer.setStatus({ state: "done", summary: update.summary });
      }
    } catch (error) {
      if (turn === newest) viewer.setStatus({ state: "failed", problem: { message: messageOf(error) } });
    }
  };

  let timer: NodeJS.Timeout | undefined;
  const readSoon = (changed: vscode.Uri): void => {
    if (!sameUri(changed, uri)) return;
    clearTimeout(timer);
    timer = setTimeout(read, SETTLE_MILLISECONDS);
  };
  // The whole folder, since a file's name may hold characters that mean something in a pattern.
  const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folderOf(uri), "*"));
  watcher.onDidChange(readSoon);
  watcher.onDidCreate(readSoon);
  viewer.panel.onDidDispose(() => {
    clearTimeout(timer);
    watcher.dispose();
  });
  void read();
}
