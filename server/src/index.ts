/** The library. Each call works on a thread of its own, and leaves the caller's event loop free. */
import type { SolverName } from "./formats/solvers/profiles";
import { buildSource, checkSource, inspectFile, type Outcome, type SpecSource } from "./host/operations";
import { SolverThread } from "./host/threads/solverThread";
import { type Diagnostic, diagnosticsOf } from "./pipeline/diagnostics";
import type { MeshFigures } from "./pipeline/inspect";
import type { Figures, Progress } from "./pipeline/result";

export type { Diagnostic, Progress, SolverName, SpecSource };

/** A number, a vector, a truth value, or the text of any expression. */
export type Override = number | readonly number[] | boolean | string;

export interface SolverOptions {
  /** Makes the mesh one that this solver takes. It replaces `output.solver`. */
  readonly solver?: SolverName;
}

export interface CheckOptions extends SolverOptions {
  /** New values for the spec's `let`s, by name. */
  readonly set?: Readonly<Record<string, Override>>;
}

export interface InspectOptions extends SolverOptions {
  /** The files to write, relative to the working folder. For a spec they replace `output.files`. */
  readonly out?: readonly string[];
  /** Whether a .msh is written as binary. It replaces `output.msh_binary`. */
  readonly binary?: boolean;
  /** Stops the work. The call then rejects with the signal's reason, and nothing is written. */
  readonly signal?: AbortSignal;
}

export interface BuildOptions extends CheckOptions, InspectOptions {
  /** By default one for each core. The mesh does not depend on it. */
  readonly threads?: number;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Report {
  /** Warnings and notes. */
  readonly diagnostics: readonly Diagnostic[];
  /** The absolute paths of the files that were written. */
  readonly files: readonly string[];
}

export interface BuildReport extends Report, Figures {
  /** Whether the mesh, though valid, misses the tolerance or the surface. A diagnostic then says where. */
  readonly missed: boolean;
}

export interface InspectReport extends Report, MeshFigures {}

/** The spec or an input file has an error, or a file could not be written. Nothing was written. */
export class RpmeshError extends Error {
  override readonly name: string = "RpmeshError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    super(errors.map((error) => `${error.file ?? "spec"}:${error.line}:${error.column}: ${error.message}`).join("\n"));
  }
}

function overridesOf({ set = {} }: CheckOptions): Record<string, string> {
  const textOf = (value: Override): string => (Array.isArray(value) ? `[${value.join(", ")}]` : String(value));
  return Object.fromEntries(Object.entries(set).map(([name, value]) => [name, textOf(value)]));
}

async function withThread<T>(work: (thread: SolverThread) => Promise<T>): Promise<T> {
  const thread = new SolverThread();
  try {
    return await work(thread);
  } finally {
    thread.dispose();
  }
}

function reportOf<T>(outcome: Outcome<T>): Report & T {
  const diagnostics = diagnosticsOf(outcome);
  if (!outcome.figures) throw new RpmeshError(diagnostics);
  return { diagnostics, ...outcome.figures, files: outcome.files };
}

/** Solves a spec and writes its files. Rejects with an `RpmeshError`, or with what `onProgress` throws. */
export async function build(spec: SpecSource, options: BuildOptions = {}): Promise<BuildReport> {
  options.signal?.throwIfAborted();
  const listener = new AbortController();
  const onProgress = (progress: Progress): void => {
    try {
      options.onProgress?.(progress);
    } catch (error) {
      listener.abort(error);
    }
  };
  const signal = options.signal ? AbortSignal.any([options.signal, listener.signal]) : listener.signal;
  const order = { ...options, overrides: overridesOf(options), signal, onProgress };
  const outcome = await withThread((thread) => buildSource(spec, order, thread));
  return { ...reportOf(outcome), missed: outcome.missed === true };
}

/** Finds a spec's mistakes without solving it. Errors are returned with the rest, not thrown. */
export function check(spec: SpecSource, options: CheckOptions = {}): Diagnostic[] {
  return diagnosticsOf(checkSource(spec, { solver: options.solver, overrides: overridesOf(options) }));
}

/** Reads a mesh file, measures it, and converts it to `out`. Rejects with an `RpmeshError`. */
export async function inspect(mesh: string, options: InspectOptions = {}): Promise<InspectReport> {
  options.signal?.throwIfAborted();
  return reportOf(await withThread((thread) => inspectFile(mesh, options, thread)));
}
