/** What each command does, prints and exits with. */
import { resolve } from "node:path";
import { SOLVERS } from "../formats/solvers/profiles";
import type { Finding } from "../geometry/source";
import { formatSpec } from "../language/format";
import { diagnosticsOf, hasErrors, type Review } from "../pipeline/diagnostics";
import type { OutputChoices } from "../pipeline/solverSpec";
import { readSpecText } from "../host/disk/read";
import { checkWritable } from "../host/disk/writable";
import { discardAllDrafts, writeAll } from "../host/disk/write";
import { findingOf } from "../host/faults";
import { buildSource, checkSource, inspectFile, type Outcome } from "../host/operations";
import { ProgressDisplay } from "./terminal/progress";
import { describeBuild, describeFiles, describeMesh } from "./terminal/reports";
import { printReview, tally } from "./terminal/reviews";
import { print } from "./terminal/streams";
import { threadCount } from "../host/threads/count";
import type { SolverThread } from "../host/threads/solverThread";

export enum Exit {
  Done = 0,
  Failed = 1,
  Usage = 2,
  Missed = 3,
}

interface Options extends OutputChoices {
  readonly json?: boolean;
  readonly out?: string[];
  readonly set?: Record<string, string>;
  readonly threads?: number;
  readonly check?: boolean;
}

export function printJson(reviews: readonly Review[], rest?: object): void {
  print("stdout", `${JSON.stringify({ diagnostics: reviews.flatMap(diagnosticsOf), ...rest }, null, 2)}\n`);
}

/**
 * Makes Ctrl-C and its kin wait for the event loop, and so until files that are taking their places all have.
 * Unfinished files are removed, and the process then dies of the signal, as a shell's loop expects.
 */
function deferSignals(beforeDying?: () => void): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => {
      beforeDying?.();
      discardAllDrafts();
      process.kill(process.pid, signal);
    });
  }
}

function conclude<T extends object>(outcome: Outcome<T>, { json }: Options, describe: (figures: T) => string): void {
  const { figures, files, missed } = outcome;
  if (json) {
    printJson([outcome], { ...figures, missed, files });
  } else {
    printReview(outcome);
    if (figures) print("stdout", describe(figures) + describeFiles(files));
  }
  process.exitCode = !figures ? Exit.Failed : missed ? Exit.Missed : Exit.Done;
}

export async function buildCommand(file: string, options: Options, thread: SolverThread): Promise<void> {
  const threads = threadCount(options.threads);
  // The kernels compile while the spec is read. If they cannot, the solve will say so.
  thread.run("prepare", threads).catch(() => {});
  const display = new ProgressDisplay();
  deferSignals(() => display.clear());
  const order = { ...options, overrides: options.set, threads, onProgress: display.show.bind(display) };
  const outcome = await buildSource(file, order, thread).finally(() => display.clear());
  conclude(outcome, options, (figures) => describeBuild(file, figures, outcome.missed));
  if (outcome.findings.some(({ code }) => code === "unknown-override")) process.exitCode = Exit.Usage;
  if (outcome.figures && outcome.files.length === 0 && !options.json) {
    const name = `mesh${options.solver ? SOLVERS[options.solver].extensions[0] : ".msh"}`;
    print("stdout", `\nNo file was written. Add --out ${name}, or output { files = ["${name}"] } in the spec.\n`);
  }
}

export async function inspectCommand(file: string, options: Options, thread: SolverThread): Promise<void> {
  deferSignals();
  conclude(await inspectFile(file, options, thread), options, (figures) => describeMesh(file, figures));
}

export function checkCommand(files: readonly string[], { json }: Options): void {
  const reviews = files.map((file) => checkSource(file));
  if (json) {
    printJson(reviews);
  } else {
    reviews.forEach(printReview);
    print("stdout", `${tally(reviews)}\n`);
  }
  process.exitCode = reviews.some(hasErrors) ? Exit.Failed : Exit.Done;
}

function formatFile(file: string, { check }: Options): Review {
  try {
    const text = readSpecText(file);
    const { text: formatted, findings } = formatSpec(text);
    if (formatted === undefined) return { file, text, findings };
    if (formatted === text) return { file, findings: [] };
    if (check) {
      const finding: Finding = { severity: "error", code: "not-formatted", message: "rpmesh format would change it." };
      return { file, findings: [finding] };
    }
    checkWritable(resolve(file), []);
    writeAll([{ path: resolve(file), bytes: new TextEncoder().encode(formatted) }]);
    print("stdout", `Formatted ${file}\n`);
    return { file, findings: [] };
  } catch (error) {
    return { file, findings: [findingOf(error)] };
  }
}

export function formatCommand(files: readonly string[], options: Options): void {
  deferSignals();
  const reviews = files.map((file) => formatFile(file, options));
  reviews.forEach(printReview);
  process.exitCode = reviews.some(hasErrors) ? Exit.Failed : Exit.Done;
}
