/** The files that a spec reads and writes, and what is wrong with them, found without opening any. */
import { resolve } from "node:path";
import type { Dimension } from "../fem/cells";
import { filesWritten } from "../formats/fileNames";
import type { Finding, Located } from "../geometry/source";
import type { Spec } from "../language/spec";
import { filesNamed } from "../pipeline/filesNamed";
import { checkOutputName } from "../pipeline/outputs";
import { checkReadable } from "./disk/read";
import { checkWritable } from "./disk/writable";
import { findingOf } from "./faults";

/** The names as absolute paths, each once. */
export function resolveAll(folder: string, names: readonly Located<string>[]): Located<string>[] {
  const paths = names.map(({ value, span }) => ({ value: resolve(folder, value), span }));
  return [...new Map(paths.map((path) => [path.value, path])).values()];
}

/** All that a solve may read, files beside the named ones included. */
export function inputsOf(spec: Spec, folder: string): string[] {
  return resolveAll(folder, filesNamed(spec)).flatMap(({ value }) => filesWritten(value));
}

function checkEach(paths: readonly Located<string>[], check: (path: string) => void): Finding[] {
  return paths.flatMap(({ value, span }) => {
    try {
      check(value);
      return [];
    } catch (error) {
      return { ...findingOf(error), span };
    }
  });
}

/** Paths that the user gave outside any spec, relative to the working folder. */
export function resolveGiven(paths: readonly string[]): Located<string>[] {
  const names = paths.map((value) => ({ value }));
  return resolveAll(".", names);
}

export function inputFindings(spec: Spec, folder: string): Finding[] {
  return checkEach(resolveAll(folder, filesNamed(spec)), checkReadable);
}

export function outputFindings(
  outputs: readonly Located<string>[],
  inputs: readonly string[],
  dimension?: Dimension,
): Finding[] {
  return checkEach(outputs, (path) => {
    checkOutputName(path, dimension);
    for (const each of filesWritten(path)) checkWritable(each, inputs);
  });
}
