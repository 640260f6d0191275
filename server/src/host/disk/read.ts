import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { decodeText } from "../../formats/decode";
import { MAX_FILE_BYTES } from "../../formats/limits";
import { InputError } from "../../geometry/source";
import { reasonOf } from "./errors";

const MEBIBYTE = 2 ** 20;

/** Room for the longest spec in the widest encoding. */
const MAX_SPEC_BYTES = 4 * MEBIBYTE;

/** A neighbour whose name differs only in case or in how its accents are encoded. */
function lookalike(path: string): string | undefined {
  const fold = (name: string): string => name.normalize().toLowerCase();
  try {
    return readdirSync(dirname(path)).find((name) => name !== basename(path) && fold(name) === fold(basename(path)));
  } catch {
    return undefined;
  }
}

function unreadable(path: string, error: unknown): InputError {
  if ((error as NodeJS.ErrnoException).code !== "ENOENT") {
    return new InputError("unreadable-file", `Cannot read ${path}: ${reasonOf(error)}.`);
  }
  const other = lookalike(path);
  return new InputError("missing-file", `There is no file ${path}.${other ? ` Did you mean "${other}"?` : ""}`);
}

/** Throws an InputError unless `path` is a plain file of at most `limit` bytes. A pipe or a device may never end. */
export function checkReadable(path: string, limit = MAX_FILE_BYTES): void {
  let stats;
  try {
    stats = statSync(path);
  } catch (error) {
    throw unreadable(path, error);
  }
  if (!stats.isFile()) {
    const kind = stats.isDirectory() ? "a folder" : "a pipe or a device";
    throw new InputError("unreadable-file", `Cannot read ${path}: it is ${kind}, not a file.`);
  }
  if (stats.size > limit) {
    const size = Math.ceil(stats.size / MEBIBYTE);
    throw new InputError("file-too-large", `${path} has ${size} MiB, and the limit is ${limit / MEBIBYTE} MiB.`);
  }
}

export function readBytes(path: string, limit = MAX_FILE_BYTES): Uint8Array {
  checkReadable(path, limit);
  try {
    const { buffer, byteOffset, length } = readFileSync(path);
    // Not the Buffer itself, whose `slice` does not copy.
    return new Uint8Array(buffer, byteOffset, length);
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** Up to `length` bytes of a plain file from `position` on, as text. */
export function readPart(path: string, position: number, length: number): string {
  const descriptor = openSync(path, "r");
  try {
    const bytes = Buffer.alloc(length);
    return bytes.toString("utf8", 0, readSync(descriptor, bytes, 0, length, position));
  } finally {
    closeSync(descriptor);
  }
}

/** The first bytes of a file as text, or "" if there is no plain file to read. */
export function readStart(path: string, length: number): string {
  try {
    return statSync(path).isFile() ? readPart(path, 0, length) : "";
  } catch {
    return "";
  }
}

export function readSpecText(path: string): string {
  return decodeText(readBytes(path, MAX_SPEC_BYTES));
}

/** A table or an airfoil, which is read with the spec and has the same limit. */
export function readIncluded(path: string): Uint8Array {
  return readBytes(path, MAX_SPEC_BYTES);
}

/** Text that changes whenever the file is written, replaced, made or removed. */
export function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return "";
  }
}
