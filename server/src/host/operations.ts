/** Check, build and inspect, as the command line and the library both offer them. None of them prints. */
import { basename, dirname, resolve } from "node:path";
import type { FileBytes } from "../formats";
import { filesWritten } from "../formats/fileNames";
import { checkSpec } from "../language/check";
import type { Spec } from "../language/spec";
import { hasErrors, type Review } from "../pipeline/diagnostics";
import type { MeshFigures } from "../pipeline/inspect";
import type { Figures } from "../pipeline/result";
import { readIncluded, readSpecText } from "./disk/read";
import { writeAll } from "./disk/write";
import { findingOf } from "./faults";
import { inputFindings, inputsOf, outputFindings, resolveAll, resolveGiven } from "./files";
import { threadCount } from "./threads/count";
import type { JobOptions, SolverThread } from "./threads/solverThread";

/** The path of a spec, or its text. The names in a text are relative to `folder`, else to the working folder. */
export type SpecSource = string | { readonly text: string; readonly folder?: string };

export interface Order extends JobOptions {
  /** Relative to the working folder. For a spec, these replace its `output.files`. */
  readonly out?: readonly string[];
  readonly overrides?: Record<string, string>;
  readonly threads?: number;
}

export interface Outcome<T> extends Review {
  /** Absent after an error, and then nothing was written. */
  readonly figures?: T;
  readonly files: readonly string[];
  readonly missed?: boolean;
}

interface Plan {
  readonly spec: Spec;
  readonly folder: string;
  readonly paths: readonly string[];
}

/** Finds all that can be found without a solve. There is a plan only if there is no error. */
export function checkSource(source: SpecSource, { out, overrides }: Order = {}): Review & { readonly plan?: Plan } {
  const file = typeof source === "string" ? source : undefined;
  try {
    const { text, folder: given = "." } =
      typeof source === "string" ? { text: readSpecText(source), folder: dirname(source) } : source;
    const folder = resolve(given);
    const { spec, findings } = checkSpec(text, { overrides, readFile: (name) => readIncluded(resolve(folder, name)) });
    if (!spec) return { file, text, findings };

    const outputs = out ? resolveGiven(out) : resolveAll(folder, spec.output.files);
    const inputs = [...(file ? [resolve(file)] : []), ...inputsOf(spec, folder)];
    const all = [...findings, ...inputFindings(spec, folder), ...outputFindings(outputs, inputs, spec.dimension)];
    const review = { file, text, findings: all };
    return hasErrors(review) ? review : { ...review, plan: { spec, folder, paths: outputs.map(({ value }) => value) } };
  } catch (error) {
    return { file, findings: [findingOf(error)] };
  }
}

function write(files: readonly FileBytes[], { signal }: Order): string[] {
  signal?.throwIfAborted();
  writeAll(files);
  return files.map(({ path }) => path);
}

function failed(review: Review, error: unknown, { signal }: Order): Outcome<never> {
  signal?.throwIfAborted();
  return { ...review, findings: [...review.findings, findingOf(error)], files: [] };
}

/** Rejects only with the reason of the order's signal. */
export async function buildSource(source: SpecSource, order: Order, thread: SolverThread): Promise<Outcome<Figures>> {
  const { plan, ...checked } = checkSource(source, order);
  if (!plan) return { ...checked, files: [] };
  const { spec, folder, paths } = plan;
  let review: Review = checked;
  try {
    const job = { slot: 0, spec, folder, threads: threadCount(order.threads) };
    const { figures, findings, missed } = await thread.run("solve", job, order);
    review = { ...checked, findings: [...checked.findings, ...findings] };
    const title = basename(checked.file ?? "mesh");
    const files = await thread.run("renderFiles", { slot: 0, paths, title, mshVersion: spec.output.mshVersion }, order);
    if (!files) throw new Error("the solver's thread lost the mesh");
    return { ...review, figures, missed, files: write(files, order) };
  } catch (error) {
    return failed(review, error, order);
  }
}

/** Rejects only with the reason of the order's signal. */
export async function inspectFile(file: string, order: Order, thread: SolverThread): Promise<Outcome<MeshFigures>> {
  const outputs = resolveGiven(order.out ?? []);
  const review = { file, findings: outputFindings(outputs, filesWritten(resolve(file))) };
  if (hasErrors(review)) return { ...review, files: [] };
  try {
    const job = { path: file, paths: outputs.map(({ value }) => value), title: basename(file) };
    const { figures, findings, files } = await thread.run("convert", job, order);
    return { file, findings, figures, files: write(files, order) };
  } catch (error) {
    return failed(review, error, order);
  }
}
