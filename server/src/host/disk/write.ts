/** Writes a set of files, all or none: each in full under a spare name, and then each into its place. */
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import type { FileBytes } from "../../formats";
import type { Drain } from "../../formats/sink";
import type { InputError } from "../../geometry/source";
import { reasonOf } from "./errors";
import { destination, missingFolders, unwritable } from "./writable";

/** What Windows answers while a virus scanner or an indexer holds a file, as they do just after it is written. */
const PASSING_FAULTS = ["EPERM", "EBUSY", "EACCES"];
/** In milliseconds, between one try and the next. */
const PAUSES = [5, 10, 20, 40, 80, 150, 300, 500, 900];

function patiently(step: () => void): void {
  for (const pause of PAUSES) {
    try {
      return step();
    } catch (error) {
      if (!PASSING_FAULTS.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  step();
}

const rename = (from: string, to: string): void => patiently(() => fs.renameSync(from, to));
const remove = (path: string): void => patiently(() => fs.unlinkSync(path));

function attempt(step: () => void): void {
  try {
    step();
  } catch {
    // Tidying up must not hide the outcome.
  }
}

function failure(path: string, error: unknown): InputError {
  return unwritable(path, `${reasonOf(error)}. Nothing was written`);
}

function spareName(beside: string): string {
  return join(dirname(beside), `.rpmesh-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

/** For the path of each file, the spare name under which it is written. It can be posted to a worker. */
export type DraftNames = ReadonlyMap<string, string>;

const unfinished = new Set<Drafts>();

/** For a process that is about to end. */
export function discardAllDrafts(): void {
  for (const drafts of unfinished) drafts.discard();
}

/** Empty files for any thread to fill. The thread that made them cleans up, so the one that fills them may be killed. */
export class Drafts {
  readonly names = new Map<string, string>();
  private readonly targets = new Map<string, string>();
  private undo: (() => void)[] = [];

  constructor(paths: readonly string[]) {
    if (unfinished.size === 0) process.on("exit", discardAllDrafts);
    unfinished.add(this);
    this.forEach(new Set(paths), (path) => {
      const target = destination(path);
      for (const folder of missingFolders(target)) {
        fs.mkdirSync(folder, { recursive: true });
        this.undo.push(() => fs.rmdirSync(folder));
      }
      const draft = spareName(target);
      fs.closeSync(fs.openSync(draft, "wx"));
      this.undo.push(() => remove(draft));
      attempt(() => fs.chmodSync(draft, fs.statSync(target).mode | 0o200));
      this.names.set(path, draft);
      this.targets.set(path, target);
    });
  }

  /** Puts every draft in its place, or throws an InputError and leaves the disk as it was. */
  commit(): void {
    const replaced: string[] = [];
    this.forEach(this.names.keys(), (path) => {
      const [draft, target] = [this.names.get(path)!, this.targets.get(path)!];
      if (fs.statSync(target, { throwIfNoEntry: false })?.isFile())
        return void replaced.push(this.replace(target, draft));
      rename(draft, target);
      this.undo.push(() => remove(target));
    });
    this.undo = replaced.map((old) => () => remove(old));
    this.discard();
  }

  /** Removes all that is not committed. */
  discard(): void {
    this.undo.splice(0).reverse().forEach(attempt);
    unfinished.delete(this);
    if (unfinished.size === 0) process.off("exit", discardAllDrafts);
  }

  private forEach(paths: Iterable<string>, step: (path: string) => void): void {
    for (const path of paths) {
      try {
        step(path);
      } catch (error) {
        this.discard();
        throw failure(path, error);
      }
    }
  }

  /** Returns a spare name of the old file, which is kept so that it can be put back. */
  private replace(target: string, draft: string): string {
    const old = spareName(target);
    let displaced = false;
    try {
      fs.linkSync(target, old);
    } catch {
      // This disk has no hard links.
      rename(target, old);
      displaced = true;
    }
    this.undo.push(() => (displaced ? rename(old, target) : remove(old)));
    rename(draft, target);
    displaced = true;
    return old;
  }
}

/** Fills the draft of `path` with all that `pour` gives its drain. It never creates a draft that has been discarded. */
export function fillDraft(names: DraftNames, path: string, pour: (drain: Drain) => void): void {
  const onDisk = <T>(step: () => T): T => {
    try {
      return step();
    } catch (error) {
      throw failure(path, error);
    }
  };
  const descriptor = onDisk(() => fs.openSync(names.get(path)!, "r+"));
  try {
    pour((bytes) => onDisk(() => fs.writeFileSync(descriptor, bytes)));
    // A full disk may show only now.
    onDisk(() => fs.fsyncSync(descriptor));
  } finally {
    attempt(() => fs.closeSync(descriptor));
  }
}

/** Writes all of the files, or throws an InputError and leaves the disk as it was. */
export function writeAll(files: readonly FileBytes[]): void {
  const drafts = new Drafts(files.map(({ path }) => path));
  try {
    for (const { path, bytes } of files) fillDraft(drafts.names, path, (drain) => drain(bytes));
    drafts.commit();
  } finally {
    drafts.discard();
  }
}
