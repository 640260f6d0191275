/** Where files are written. The extension runs beside the workspace, also when the window is on another machine. */
import { realpath } from "node:fs/promises";
import { homedir } from "node:os";
import path from "node:path";
import * as vscode from "vscode";
import { fileName, folderOf } from "../specs";

/** The first offer of a save dialog: beside the file, or in the workspace for one that has not been saved. */
export function suggestedPlace(source: vscode.Uri, extension: string): vscode.Uri {
  const folder = source.scheme === "file" ? folderOf(source) : defaultFolder();
  return vscode.Uri.joinPath(folder, `${path.parse(fileName(source)).name}.${extension}`);
}

export function defaultFolder(): vscode.Uri {
  return vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(homedir());
}

/** For a file that VS Code writes, which would follow a link and replace whatever it leads to. */
export async function refuseLink(target: vscode.Uri): Promise<void> {
  const type = await vscode.workspace.fs.stat(target).then(
    (stats) => stats.type,
    () => vscode.FileType.Unknown,
  );
  if (type & vscode.FileType.SymbolicLink) {
    throw new Error(`Will not write ${fileName(target)}: it is a link to another file. Choose another name.`);
  }
}

/** Those of the paths that lead out of the workspace, each as where it really leads: a link may be on the way. */
export async function outsideWorkspace(paths: readonly string[]): Promise<string[]> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  const roots = await Promise.all(folders.map(({ uri }) => resolveLinks(uri.fsPath)));
  const targets = await Promise.all(paths.map(resolveLinks));
  return targets.filter((target) => !roots.some((root) => contains(root, target)));
}

function contains(folder: string, file: string): boolean {
  const way = path.relative(folder, file);
  return way.split(path.sep)[0] !== ".." && !path.isAbsolute(way);
}

/** The end of the path need not exist yet. */
async function resolveLinks(file: string): Promise<string> {
  try {
    return await realpath(file);
  } catch {
    const folder = path.dirname(file);
    return folder === file ? file : path.join(await resolveLinks(folder), path.basename(file));
  }
}
