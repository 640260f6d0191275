/** Compares the tags of face groups with those in the file that an output replaces, since solvers' inputs hold tags. */
import type { Finding } from "../geometry/source";
import { extensionOf } from "./fileNames";
import type { FileGroup } from "./groups";

/** Our files name their groups first, and so many bytes hold a thousand of them. */
export const NAMING_BYTES = 2 ** 17;

/** For the formats whose groups a solver picks by tag, the line that names a face group in a mesh of a dimension. */
const NAMINGS: Readonly<Record<string, (dimension: number) => RegExp>> = {
  ".msh": (dimension) => RegExp(`^${dimension - 1} (\\d+) "(.*)"`, "gm"),
  ".mesh": () => /^# boundary attribute (\d+) "(.*)"/gm,
};

/**
 * A warning if the file at a path has the same face groups under other tags. A file with other
 * names is another model's, and says nothing about this one.
 */
export function changedTags(
  path: string,
  startOf: (path: string) => string,
  faces: readonly FileGroup<unknown>[],
  dimension: number,
): Finding[] {
  const naming = NAMINGS[extensionOf(path)]?.(dimension);
  if (!naming) return [];
  const stored = new Map([...startOf(path).matchAll(naming)].map(([, tag, name]) => [name, Number(tag)]));
  if (stored.size !== faces.length || !faces.every(({ name }) => stored.has(name))) return [];
  const changes = faces
    .filter(({ name, tag }) => stored.get(name) !== tag)
    .map(({ name, tag }) => `"${name}" from ${stored.get(name)} to ${tag}`);
  if (changes.length === 0) return [];
  const message = `Face groups have other tags than in the ${path} that was there: ${changes.join(", ")}. Check a solver's input that uses these numbers, or fix the tags by listing the groups in boundaries.`;
  return [{ severity: "warning", code: "tags-changed", message }];
}
