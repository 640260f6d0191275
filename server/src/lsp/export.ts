/** The only writing that the server does. Each function throws an InputError that is fit to show. */
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { writeAll } from "../host/disk/write";
import { errorOf } from "../host/faults";
import { outputFindings, resolveGiven } from "../host/files";
import { inspectFile } from "../host/operations";
import { InputError } from "../geometry/source";
import type { Requests } from "../protocol";
import type { Client } from "./client";
import type { ThreadPool } from "./pool";
import type { Session } from "./session";

type Exported = Requests["rpmesh/export"]["result"];

function refusal(message: string): InputError {
  return new InputError("export-refused", message);
}

export function requireTrust(client: Client): void {
  if (!client.settings.trusted) throw refusal("Files are written only in a trusted workspace.");
}

/** The absolute paths of the spec's `output.files`. */
export function outputsOf(session: Session): string[] {
  const { obstacle, outputs } = session.reading;
  if (obstacle) throw refusal(`${session.name} cannot be exported yet. ${obstacle.message}`);
  return outputs.map(({ value }) => value);
}

export async function exportSpec(session: Session, given: readonly string[], retry = true): Promise<Exported> {
  session.recheck();
  outputsOf(session);
  const { inputs, task } = session.reading;
  const { dimension, output } = task!.spec;
  const { path } = session.spec;
  const outputs = resolveGiven(given);
  const [unwritable] = outputFindings(outputs, path ? [path, ...inputs] : inputs, dimension);
  if (unwritable) throw errorOf(unwritable);

  const attempt = session.solve();
  await attempt?.ended;
  if (attempt?.status.state === "failed") throw refusal(`Nothing was written. ${attempt.status.problem.message}`);
  if (attempt?.status.state !== "done") throw refusal("Nothing was written, since the solve was cancelled.");

  const paths = outputs.map(({ value }) => value);
  const files = await attempt.renderFiles({ paths, mshVersion: output.mshVersion, title: session.name });
  if (!files) {
    session.lose(attempt);
    if (retry && !session.closed) return exportSpec(session, given, false);
    throw refusal("Nothing was written, since the solver was restarted. Try again.");
  }
  writeAll(files);
  const { missed } = attempt.status.summary;
  return { written: files.map((file) => file.path), missed: missed && { message: missed.message } };
}

export async function convertMesh(pool: ThreadPool, path: string, out: readonly string[]): Promise<Exported> {
  const { figures, findings, files } = await pool.lend((thread) => inspectFile(path, { out }, thread));
  if (!figures) throw errorOf(findings[0]);
  return { written: files };
}

/** The end of the path need not exist yet. */
function withoutLinks(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? path : join(withoutLinks(dirname(path)), basename(path));
}

function liesIn(folder: string, path: string): boolean {
  const way = relative(withoutLinks(folder), withoutLinks(path));
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** The Export command of an editor that has none of its own. */
export async function exportOutputs(client: Client, session: Session): Promise<void> {
  const { window } = client.connection;
  requireTrust(client);
  const paths = outputsOf(session);
  if (paths.length === 0) throw refusal('Name the files in a saved spec first: output { files = ["mesh.msh"] }');
  const homes = client.workspaceFolders.length > 0 ? client.workspaceFolders : [session.spec.folder!];
  const outside = paths.filter((path) => !homes.some((home) => liesIn(home, path)));
  if (outside.length > 0) {
    const answer = await window.showWarningMessage(`Write outside the workspace? ${outside.join(", ")}`, {
      title: "Write",
    });
    if (!answer) return;
  }
  const { written, missed } = await exportSpec(session, paths);
  client.show(missed ? "Warning" : "Info", `Wrote ${written.join(", ")}. ${missed?.message ?? ""}`.trimEnd());
}
