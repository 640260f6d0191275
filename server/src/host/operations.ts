/** Check, build and inspect, as the command line and the library both offer them. None of them prints. */
import { basename, dirname, resolve } from "node:path";
import { filesWritten } from "../formats/fileNames";
import { checkSpec } from "../language/check";
import type { Spec } from "../language/spec";
import { hasErrors, type Review } from "../pipeline/diagnostics";
import type { MeshFigures } from "../pipeline/inspect";
import { formatOptionsOf } from "../pipeline/outputs";
import type { Figures } from "../pipeline/result";
import { formatFindings, type OutputChoices, specForSolver, withChoices } from "../pipeline/solverSpec";
import { readIncluded, readSpecText } from "./disk/read";
import { checkWritable } from "./disk/writable";
import { type DraftNames, Drafts } from "./disk/write";
import { findingOf } from "./faults";
import { inputFindings, inputsOf, outputFindings, resolveAll, resolveGiven } from "./files";
import { threadCount } from "./threads/count";
import { newSlot } from "./threads/messages";
import type { JobOptions, SolverThread } from "./threads/solverThread";

/** The path of a spec, or its text. The names in a text are relative to `folder`, else to the working folder. */
export type SpecSource = string | { readonly text: string; readonly folder?: string };

export interface Order extends JobOptions, OutputChoices {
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

/** A spec that is ready to solve. */
export interface Plan {
  /** It has been through `specForSolver`. */
  readonly spec: Spec;
  readonly folder: string;
  readonly paths: readonly string[];
}

/** Finds all that can be found without a solve. There is a plan only if there is no error. */
export function checkSource(source: SpecSource, order: Order = {}): Review & { readonly plan?: Plan } {
  const file = typeof source === "string" ? source : undefined;
  try {
    const { text, folder: given = "." } =
      typeof source === "string" ? { text: readSpecText(source), folder: dirname(source) } : source;
    const folder = resolve(given);
    const readFile = (name: string): ReturnType<typeof readIncluded> => readIncluded(resolve(folder, name));
    const { spec, findings } = checkSpec(text, { overrides: order.overrides, readFile });
    if (!spec) return { file, text, findings };

    const outputs = order.out ? resolveGiven(order.out) : resolveAll(folder, spec.output.files);
    const paths = outputs.map(({ value }) => value);
    const inputs = [...(file ? [resolve(file)] : []), ...inputsOf(spec, folder)];
    const adjusted = specForSolver(spec, paths, order);
    const ofFiles = [...inputFindings(spec, folder), ...outputFindings(outputs, inputs, spec.dimension)];
    const review = { file, text, findings: [...findings, ...adjusted.findings, ...ofFiles] };
    return hasErrors(review) ? review : { ...review, plan: { spec: adjusted.spec, folder, paths } };
  } catch (error) {
    return { file, findings: [findingOf(error)] };
  }
}

/**
 * Has a worker fill the drafts of all the files that `paths` stand for, and puts them in place. Where `fill` gives
 * nothing or fails, or the signal fires, the disk stays as it was.
 */
export async function writeThrough<T extends object>(
  paths: readonly string[],
  fill: (drafts: DraftNames) => Promise<T | undefined>,
  signal?: AbortSignal,
): Promise<(T & { files: string[] }) | undefined> {
  const files = paths.flatMap(filesWritten);
  // The disk may have changed during the solve.
  for (const file of files) checkWritable(file, []);
  const drafts = new Drafts(files);
  try {
    const filled = await fill(drafts.names);
    signal?.throwIfAborted();
    if (filled) drafts.commit();
    return filled && { ...filled, files };
  } finally {
    drafts.discard();
  }
}

function failed(review: Review, error: unknown, { signal }: Order): Outcome<never> {
  signal?.throwIfAborted();
  return { ...review, findings: [...review.findings, findingOf(error)], files: [] };
}

/** Solves and writes, adding to `checked`. The thread keeps nothing. Rejects only with the reason of the order's signal. */
export async function buildPlan(
  { spec, folder, paths }: Plan,
  checked: Review,
  order: Order,
  thread: SolverThread,
): Promise<Outcome<Figures>> {
  const slot = newSlot();
  let review = checked;
  try {
    const job = { slot, spec, folder, threads: threadCount(order.threads) };
    const { figures, findings, missed } = await thread.run("solve", job, order);
    review = { ...checked, findings: [...checked.findings, ...findings] };
    const files = { slot, paths, title: basename(checked.file ?? "mesh"), ...formatOptionsOf(spec.output) };
    const written = await writeThrough(
      paths,
      (drafts) => thread.run("writeFiles", { ...files, drafts }, order),
      order.signal,
    );
    if (!written) throw new Error("the solver's thread lost the mesh");
    return { ...review, findings: [...review.findings, ...written.findings], figures, missed, files: written.files };
  } catch (error) {
    return failed(review, error, order);
  } finally {
    thread.run("forget", slot).catch(() => {});
  }
}

/** Rejects only with the reason of the order's signal. */
export async function buildSource(source: SpecSource, order: Order, thread: SolverThread): Promise<Outcome<Figures>> {
  const { plan, ...checked } = checkSource(source, order);
  return plan ? buildPlan(plan, checked, order, thread) : { ...checked, files: [] };
}

/** Rejects only with the reason of the order's signal. */
export async function inspectFile(file: string, order: Order, thread: SolverThread): Promise<Outcome<MeshFigures>> {
  let review: Review = { file, findings: [] };
  try {
    const outputs = resolveGiven(order.out ?? []);
    const paths = outputs.map(({ value }) => value);
    const output = withChoices({ files: outputs, mshBinary: { value: false } }, order);
    review = {
      file,
      findings: [...outputFindings(outputs, filesWritten(resolve(file))), ...formatFindings(output, paths)],
    };
    if (hasErrors(review)) return { ...review, files: [] };
    const job = { path: file, paths, title: basename(file), ...formatOptionsOf(output) };
    const written = await writeThrough(
      paths,
      (drafts) => thread.run("convert", { ...job, drafts }, order),
      order.signal,
    );
    return { file, ...written!, findings: [...review.findings, ...written!.findings] };
  } catch (error) {
    return failed(review, error, order);
  }
}
