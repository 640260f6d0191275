/** Decides whether an output may be written, without changing anything. */
import * as fs from "node:fs";
import { dirname } from "node:path";
import { extensionOf } from "../../formats/fileNames";
import { hasSignature, isSharedEnding, looksLikeOutput, SIGNATURE_BYTES } from "../../formats/signatures";
import { InputError } from "../../geometry/source";
import { reasonOf } from "./errors";
import { readPart } from "./read";

export function unwritable(path: string, reason: string): InputError {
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
export function destination(path: string): string {
  return fs.existsSync(path) ? fs.realpathSync.native(path) : path;
}

/** The folders on the way to `path` that do not exist, outermost first. */
export function missingFolders(path: string): string[] {
  const folder = dirname(path);
  return folder === path || fs.existsSync(folder) ? [] : [...missingFolders(folder), folder];
}

function endsOf(path: string, size: number): [first: string, last: string] {
  const from = (position: number): string => readPart(path, position, SIGNATURE_BYTES);
  return [from(0), from(Math.max(0, size - SIGNATURE_BYTES))];
}

/** Why the plain file at `path`, or behind the link there, may be someone's work, if it may. */
function foreignness(path: string, size: number): string | undefined {
  const extension = extensionOf(path);
  const linked = fs.lstatSync(path).isSymbolicLink();
  if (!linked && (size === 0 || !isSharedEnding(extension))) return undefined;
  if (looksLikeOutput(extension, ...endsOf(path, size))) return undefined;
  if (!linked) return "the file that is there is not one that rpmesh wrote, or has been added to";
  const target = destination(path);
  if (extensionOf(target) === extension && (size === 0 || !hasSignature(extension))) return undefined;
  return `it is a link to ${target}, which holds something else`;
}

/** Throws an InputError if the absolute `path` is one of `inputs` or someone's work, or if writing it is bound to fail. */
export function checkWritable(path: string, inputs: readonly string[]): void {
  const input = inputs.find((other) => isSameFile(path, other));
  if (input !== undefined) {
    const what = input === path ? "it is read as input" : `it is the same file as the input ${input}`;
    throw new InputError("overwrites-input", `Will not write ${path}: ${what}. Choose another name.`);
  }
  let foreign;
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) throw new Error(`it is ${stats.isDirectory() ? "a folder" : "a pipe or a device"}`);
    if (stats) fs.accessSync(path, fs.constants.W_OK);
    const folder = dirname(missingFolders(path)[0] ?? destination(path));
    if (!fs.statSync(folder).isDirectory()) throw new Error(`${folder} is not a folder`);
    fs.accessSync(folder, fs.constants.W_OK);
    foreign = stats && foreignness(path, stats.size);
  } catch (error) {
    throw unwritable(path, reasonOf(error));
  }
  if (foreign) {
    throw new InputError("overwrites-other", `Will not write ${path}: ${foreign}. Choose another name, or remove it.`);
  }
}
