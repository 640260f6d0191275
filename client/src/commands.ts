/** The commands of the manifest. Menus give them a file, code lenses give its URI as text, and keys give nothing. */
import * as vscode from "vscode";
import { newFromExample } from "./examples";
import { Exporter } from "./export/exporter";
import { showingFailure } from "./failures";
import type { Focus } from "./focus";
import { openMesh } from "./preview/meshEditor";
import type { Previews } from "./preview/previews";
import type { Server } from "./server";
import { fileName, isSpec } from "./specs";
import { tick } from "./walkthrough";

function asUri(argument: unknown): vscode.Uri | undefined {
  const uri = typeof argument === "string" ? vscode.Uri.parse(argument) : argument;
  // The title bar of a preview gives the panel's own address.
  return uri instanceof vscode.Uri && uri.scheme !== "webview-panel" ? uri : undefined;
}

export function registerCommands(
  context: vscode.ExtensionContext,
  server: Server,
  previews: Previews,
  focus: Focus,
): void {
  const exporter = new Exporter(server);

  const fileOf = (argument: unknown): vscode.Uri => {
    // The buttons of the walkthrough are pressed while the walkthrough itself is in front.
    const onScreen = vscode.window.visibleTextEditors.map(({ document }) => document);
    const file = asUri(argument) ?? focus.file ?? [...onScreen, ...vscode.workspace.textDocuments].find(isSpec)?.uri;
    if (!file) throw new Error('Open an .rpmesh file first, or run "rpmesh: New Spec from Example".');
    return file;
  };
  /** The server knows only the documents that are open. */
  const specOf = async (argument: unknown): Promise<vscode.Uri> => {
    const file = fileOf(argument);
    if (isSpec(await vscode.workspace.openTextDocument(file))) return file;
    throw new Error(`${fileName(file)} is not an rpmesh spec on this workspace's disk.`);
  };

  const commands: Record<string, (...parameters: unknown[]) => unknown> = {
    openPreview: async (spec) => previews.open(await specOf(spec)),
    toggleFollow: async (spec) => previews.toggleFollow(await specOf(spec)),
    frameShape: async (spec) => previews.frameShape(await specOf(spec)),
    solve: async (spec) => server.notify("rpmesh/solve", { uri: (await specOf(spec)).toString() }),
    cancel: (spec) => server.notify("rpmesh/cancel", { uri: fileOf(spec).toString() }),
    export: (file) => exporter.toOutputs(fileOf(file)),
    exportAs: (file, target) => exporter.toChosenFile(fileOf(file), asUri(target)),
    openMesh: (file) => openMesh(fileOf(file)),
    savePicture: (file) => {
      const viewer = focus.viewerOf(fileOf(file));
      if (!viewer) throw new Error("Open the preview first: the picture is of what it shows.");
      viewer.askForPicture();
    },
    newFromExample: async (empty) => {
      const spec = await newFromExample(vscode.Uri.joinPath(context.extensionUri, "examples"), asUri(empty));
      if (!spec) return;
      tick("started");
      await previews.open(await specOf(spec));
    },
  };
  for (const [name, run] of Object.entries(commands)) {
    const handler = (...parameters: unknown[]): Promise<void> => showingFailure(() => run(...parameters));
    context.subscriptions.push(vscode.commands.registerCommand(`rpmesh.${name}`, handler));
  }
}
