import type * as vscode from "vscode";
import { registerCommands } from "./commands";
import { registerEmptySpecLens } from "./examples";
import { Focus } from "./focus";
import { registerMeshEditor } from "./preview/meshEditor";
import { Previews } from "./preview/previews";
import { Views } from "./preview/views";
import { solveOnReload } from "./reloads";
import { Server } from "./server";
import { registerStatusBar } from "./statusBar";
import { Statuses } from "./statuses";
import { registerWalkthrough } from "./walkthrough";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  server = new Server(context);
  const focus = new Focus(context);
  const statuses = new Statuses(context, server);
  const views = new Views(context.workspaceState);
  registerCommands(context, server, new Previews(context, server, statuses, focus, views), focus);
  registerMeshEditor(context, server, focus, views);
  registerStatusBar(context, statuses, focus);
  context.subscriptions.push(registerWalkthrough(statuses), registerEmptySpecLens(), solveOnReload(server));
  await server.start();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
