import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import * as vscode from "vscode";
import type { SolverName } from "../../../server/src/formats/solvers/profiles";
import type { Problem } from "../../../server/src/protocol";
import { plainText } from "../failures";
import { isMeshFile, openMesh } from "../preview/meshEditor";
import type { Server } from "../server";
import { fileName, folderOf } from "../specs";
import { tick } from "../walkthrough";
import { type Choice, chooseExport } from "./choices";
import { outsideWorkspace, refuseLink } from "./places";

interface Outcome {
  readonly written: readonly vscode.Uri[];
  readonly missed?: Problem;
  readonly notes?: readonly string[];
}

/** Writes the mesh of a spec, or converts a mesh file. Nothing else in the editor writes a mesh. */
export class Exporter {
  /** The paths outside the workspace that the user has allowed in this window. */
  private readonly allowed = new Set<string>();

  constructor(private readonly server: Server) {}

  /** To the spec's `output.files`. Without any, or without a folder that they are relative to, the user picks. */
  async toOutputs(source: vscode.Uri): Promise<void> {
    if (!mayExport()) return;
    const paths = await this.outputsOf(source);
    if (paths.length === 0) return this.toFile(source, await chooseExport(source));
    if (await this.confirm(source, paths)) void announce(await this.write(source, paths));
  }

  async toChosenFile(source: vscode.Uri, chosen?: vscode.Uri): Promise<void> {
    if (!mayExport()) return;
    await this.outputsOf(source);
    return this.toFile(source, chosen ? { target: chosen } : await chooseExport(source));
  }

  /** Throws for a spec with errors, so that the user hears of them before any question. */
  private async outputsOf(source: vscode.Uri): Promise<readonly string[]> {
    if (isMeshFile(source)) return [];
    await vscode.workspace.openTextDocument(source);
    return (await this.server.request("rpmesh/outputs", { uri: source.toString() })).paths;
  }

  private async toFile(source: vscode.Uri, choice: Choice | undefined): Promise<void> {
    if (!choice) return;
    const { target, solver } = choice;
    const outcome =
      target.scheme === "file" ? this.write(source, [target.fsPath], solver) : this.writeAway(source, choice);
    void announce(await outcome);
  }

  private async confirm(spec: vscode.Uri, paths: readonly string[]): Promise<boolean> {
    const outside = (await outsideWorkspace(paths)).filter((file) => !this.allowed.has(file));
    if (outside.length === 0) return true;
    const detail = `${fileName(spec)} names these files. Any that exists is replaced.\n\n${outside.join("\n")}`;
    const answer = await vscode.window.showWarningMessage(
      "Write outside the workspace?",
      { modal: true, detail },
      "Write",
    );
    if (answer) for (const file of outside) this.allowed.add(file);
    return answer !== undefined;
  }

  private async write(source: vscode.Uri, paths: readonly string[], solver?: SolverName): Promise<Outcome> {
    const { written, ...rest } = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: `Exporting ${fileName(source)}` },
      () => this.server.request("rpmesh/export", { uri: source.toString(), paths, solver }),
    );
    tick("exported");
    return { written: written.map((file) => vscode.Uri.file(file)), ...rest };
  }

  /** To a place that only VS Code can reach, such as the local disk of a remote window. */
  private async writeAway(source: vscode.Uri, { target, solver }: Choice): Promise<Outcome> {
    const scratch = await mkdtemp(path.join(tmpdir(), "rpmesh-"));
    try {
      const { written, ...rest } = await this.write(source, [path.join(scratch, fileName(target))], solver);
      const copies = written.map((file) => vscode.Uri.joinPath(folderOf(target), fileName(file)));
      await Promise.all(copies.map(refuseLink));
      await Promise.all(written.map((file, i) => vscode.workspace.fs.copy(file, copies[i], { overwrite: true })));
      return { written: copies, ...rest };
    } finally {
      await rm(scratch, { recursive: true, force: true });
    }
  }
}

function mayExport(): boolean {
  if (vscode.workspace.isTrusted) return true;
  void vscode.window
    .showWarningMessage("Export is off in Restricted Mode. Trust this workspace to write meshes.", "Manage Trust")
    .then((answer) => answer && vscode.commands.executeCommand("workbench.trust.manage"));
  return false;
}

async function announce({ written, missed, notes = [] }: Outcome): Promise<void> {
  const wrote = [`Wrote ${written.map((file) => vscode.workspace.asRelativePath(file)).join(", ")}.`, ...notes].join(
    " ",
  );
  const mesh = written.find((file) => file.scheme === "file" && isMeshFile(file));
  const actions = mesh ? ["Open"] : [];
  const answer = await (missed
    ? vscode.window.showWarningMessage(plainText(`${wrote} ${missed.message}`), ...actions)
    : vscode.window.showInformationMessage(plainText(wrote), ...actions));
  if (mesh && answer) await openMesh(mesh);
}
