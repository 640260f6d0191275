import * as vscode from "vscode";
import { refuseLink, suggestedPlace } from "./places";

export async function savePicture(source: vscode.Uri, png: Uint8Array): Promise<void> {
  const target = await vscode.window.showSaveDialog({
    title: "Save the picture",
    defaultUri: suggestedPlace(source, "png"),
    filters: { "PNG picture": ["png"] },
  });
  if (!target) return;
  await refuseLink(target);
  await vscode.workspace.fs.writeFile(target, png);
  vscode.window.setStatusBarMessage(`Saved ${vscode.workspace.asRelativePath(target)}`, 5000);
}
