/** The only writing that the server does. Each function throws an InputError that is fit to show. */
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import type { SolverName } from "../formats/solvers/profiles";
import { errorOf } from "../host/faults";
import { outputFindings, resolveGiven } from "../host/files";
import { buildPlan, inspectFile, type Outcome, writeThrough } from "../host/operations";
import { type Finding, InputError } from "../geometry/source";
import { fingerprint } from "../language/fingerprint";
import { formatOptionsOf } from "../pipeline/outputs";
import { specForSolver } from "../pipeline/solverSpec";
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

function requireNoError(findings: readonly Finding[]): void {
  const error = findings.find(({ severity }) => severity === "error");
  if (error) throw errorOf(error);
}

/** How the files differ from the mesh that is on view. */
function notesOf(findings: readonly Finding[]): string[] | undefined {
  const notes = findings
    .filter(({ code }) => code === "group-changed" || code === "solver-adjusted")
    .map(({ message }) => message);
  return notes.length > 0 ? notes : undefined;
}

function exported({ findings, files, missed }: Outcome<unknown>): Exported {
  requireNoError(findings);
  const miss = findings.findLast(({ code, severity }) => severity === "warning" && code !== "group-changed");
  return { written: files, missed: missed ? { message: miss?.message ?? "" } : undefined, notes: notesOf(findings) };
}

export async function exportSpec(
  session: Session,
  given: readonly string[],
  solver?: SolverName,
  retry = true,
): Promise<Exported> {
  session.dropTrial();
  session.recheck();
  outputsOf(session);
  const { inputs, task } = session.reading;
  const { path } = session.spec;
  const outputs = resolveGiven(given);
  const paths = outputs.map(({ value }) => value);
  const { spec, findings } = specForSolver(task!.written, paths, { solver });
  requireNoError([...outputFindings(outputs, path ? [path, ...inputs] : inputs, spec.dimension), ...findings]);
  if (fingerprint(spec) !== fingerprint(task!.spec)) {
    // This solver needs another mesh than the one on view, which stays as it is.
    const [plan, review] = [
      { spec, folder: task!.folder, paths },
      { file: session.name, findings },
    ];
    const order = { threads: session.client.settings.threads };
    return exported(await session.pool.lend((thread) => buildPlan(plan, review, order, thread)));
  }

  const attempt = session.solve();
  await attempt?.ended;
  if (attempt?.status.state === "failed") throw refusal(`Nothing was written. ${attempt.status.problem.message}`);
  if (attempt?.status.state !== "done") throw refusal("Nothing was written, since the solve was cancelled.");

  const order = { paths, title: session.name, ...formatOptionsOf(spec.output) };
  const done = await writeThrough(paths, (drafts) => attempt.writeFiles(order, drafts));
  if (!done) {
    session.lose(attempt);
    if (retry && !session.closed) return exportSpec(session, given, solver, false);
    throw refusal("Nothing was written, since the solver was restarted. Try again.");
  }
  const { missed } = attempt.status.summary;
  return { written: done.files, missed: missed && { message: missed.message }, notes: notesOf(done.findings) };
}

export async function convertMesh(
  pool: ThreadPool,
  path: string,
  out: readonly string[],
  solver?: SolverName,
): Promise<Exported> {
  return exported(await pool.lend((thread) => inspectFile(path, { out, solver }, thread)));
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
  const { written, missed, notes = [] } = await exportSpec(session, paths);
  client.show(
    missed ? "Warning" : "Info",
    [`Wrote ${written.join(", ")}.`, ...notes, missed?.message ?? ""].join(" ").trimEnd(),
  );
}
