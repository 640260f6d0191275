import * as fs from "node:fs";
import { dirname, join } from "node:path";
import type { FileBytes } from "../../formats";
import { InputError } from "../../geometry/source";
import { reasonOf } from "./errors";

function unwritable(path: string, reason: string): InputError {
  return new InputError("unwritable-file", `Cannot write ${path}: ${reason}.`);
}

/** By the file's number and not its name, which links and case-insensitive disks disguise. */
function isSameFile(a: string, b: string): boolean {
  try {
    const [first, second] = [a, b].map((path) => fs.statSync(path, { bigint: true }));
    // Some network disks number no files.
    if (first.ino === 0n) return fs.realpathSync.native(a) === fs.realpathSync.native(b);
    return first.ino === second.ino && first.dev === second.dev;
  } catch {
    return a === b;
  }
}

/** Where the bytes for `path` belong: a link is written through, not replaced. */
function destination(path: string): string {
  return fs.existsSync(path) ? fs.realpathSync.native(path) : path;
}

/** The folders on the way to `path` that do not exist, outermost first. */
function missingFolders(path: string): string[] {
  const folder = dirname(path);
  return folder === path || fs.existsSync(folder) ? [] : [...missingFolders(folder), folder];
}

/** Throws an InputError if the absolute `path` is one of `inputs`, or if writing it is bound to fail. */
export function checkWritable(path: string, inputs: readonly string[]): void {
  const input = inputs.find((other) => isSameFile(path, other));
  if (input !== undefined) {
    const what = input === path ? "it is read as input" : `it is the same file as the input ${input}`;
    throw new InputError("overwrites-input", `Will not write ${path}: ${what}. Choose another name.`);
  }
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) throw new Error(`it is ${stats.isDirectory() ? "a folder" : "a pipe or a device"}`);
    if (stats) fs.accessSync(path, fs.constants.W_OK);
    const folder = dirname(missingFolders(path)[0] ?? destination(path));
    if (!fs.statSync(folder).isDirectory()) throw new Error(`${folder} is not a folder`);
    fs.accessSync(folder, fs.constants.W_OK);
  } catch (error) {
    throw unwritable(path, reasonOf(error));
  }
}

function attempt(step: () => void): void {
  try {
    step();
  } catch {
    // Tidying up must not hide the outcome.
  }
}

function spareName(beside: string): string {
  return join(dirname(beside), `.rpmesh-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

/** Writes the bytes beside `target` under a spare name, which it returns. */
function writeDraft(target: string, bytes: Uint8Array, undo: (() => void)[]): string {
  for (const folder of missingFolders(target)) {
    fs.mkdirSync(folder, { recursive: true });
    undo.push(() => fs.rmdirSync(folder));
  }
  const draft = spareName(target);
  const descriptor = fs.openSync(draft, "wx");
  undo.push(() => fs.unlinkSync(draft));
  try {
    attempt(() => fs.fchmodSync(descriptor, fs.statSync(target).mode));
    fs.writeFileSync(descriptor, bytes);
    // A full disk may show only now.
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
  return draft;
}

/** Gives the file at `target` a spare name, which it returns, so that it can be put back. */
function keepOld(target: string): string {
  const old = spareName(target);
  try {
    fs.linkSync(target, old);
  } catch {
    // This disk has no hard links.
    fs.renameSync(target, old);
  }
  return old;
}

/** Writes all of the files, or throws an InputError and leaves the disk as it was. */
export function writeAll(files: readonly FileBytes[]): void {
  const undo: (() => void)[] = [];
  const replaced: string[] = [];
  let current = "";
  try {
    const drafts = files.map(({ path, bytes }) => {
      current = path;
      const target = destination(path);
      return { path, target, draft: writeDraft(target, bytes, undo) };
    });
    for (const { path, target, draft } of drafts) {
      current = path;
      if (fs.statSync(target, { throwIfNoEntry: false })?.isFile()) {
        const old = keepOld(target);
        replaced.push(old);
        undo.push(() => {
          fs.renameSync(old, target);
          // Renaming one link of a file to another leaves both.
          fs.rmSync(old, { force: true });
        });
        fs.renameSync(draft, target);
      } else {
        fs.renameSync(draft, target);
        undo.push(() => fs.unlinkSync(target));
      }
    }
  } catch (error) {
    undo.reverse().forEach(attempt);
    throw unwritable(current, `${reasonOf(error)}. Nothing was written`);
  }
  for (const old of replaced) attempt(() => fs.unlinkSync(old));
}
