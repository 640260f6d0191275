import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { MOST_RIM_EDGES } from "../../server/src/geometry/data/solid/caps";
import { MOST_NAME_BORDERS } from "../../server/src/geometry/data/solid/faces";
import { MAX_THREADS } from "../../server/src/host/threads/count";
import { DEFAULT_MAX_ELEMENTS, ELEMENT_LIMIT } from "../../server/src/recipes/options";
import { ROOT } from "../support/project";
import * as files from "../../server/src/formats/limits";
import * as language from "../../server/src/language/limits";

const page = readFileSync(join(ROOT, "docs", "limits.md"), "utf8");

it.each([
  ["characters", language.TEXT_LIMIT],
  ["brackets", language.NESTING_LIMIT],
  ["operations inside", language.DEPTH_LIMIT],
  ["parts of a shape", language.EXPANSION_LIMIT],
  ["items in a list", language.LIST_LIMIT],
  ["list items handled", language.WORK_LIMIT],
  ["errors shown", language.PROBLEM_LIMIT],
  ["elements of a grid", ELEMENT_LIMIT],
  ["stops at", DEFAULT_MAX_ELEMENTS],
  ["size of the file", files.MAX_FILE_BYTES / 2 ** 20],
  ["unpack to", files.MAX_UNPACKED_BYTES / 2 ** 20],
  ["elements", files.MAX_FILE_ELEMENTS],
  ["points, and nodes", files.MAX_FILE_NODES],
  ["members of the sets", files.MAX_FILE_NODES],
  ["corners of one face", files.MAX_POLYGON_CORNERS],
  ["edges around a hole", MOST_RIM_EDGES],
  ["borders between names", MOST_NAME_BORDERS],
  ["A solve uses", MAX_THREADS],
])("the manual has the code's limit for %s", (words, limit) => {
  expect(page).toMatch(new RegExp(`${words}.* ${limit.toLocaleString("en-US")} `));
});
