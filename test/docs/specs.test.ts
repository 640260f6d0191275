/** Every example, and every `rpmesh` block of the manual, is a whole spec that builds without a warning. */
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { ensureBuilt, ROOT, scratchFolders } from "../support/project";

const scratch = scratchFolders();
const read = (file: string) => readFileSync(join(ROOT, file), "utf8");

function filesIn(folder: string, ending: string) {
  const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" });
  return names.filter((name) => name.endsWith(ending)).map((name) => join(folder, name));
}

const examples = filesIn("examples", ".rpmesh").map((name) => ({ name, text: read(name), folder: dirname(name) }));

/** The files that a block names are those of the examples. */
const blocks = ["README.md", ...filesIn("docs", ".md"), ...filesIn("media", ".md")].flatMap((page) =>
  [...read(page).matchAll(/^ *```rpmesh\r?\n(.*?)^ *```/gms)].map(({ 1: text, index, input }) => ({
    name: `${page}:${input.slice(0, index).split("\n").length}`,
    text,
    folder: "examples",
  })),
);

let library: typeof import("../../server/src/index");
beforeAll(() => {
  ensureBuilt("library");
  library = createRequire(__filename)(join(ROOT, "dist", "index.js"));
});

it("finds specs in both places", () => {
  expect(examples.length).toBeGreaterThan(0);
  expect(blocks.length).toBeGreaterThan(0);
});

it.each([...examples, ...blocks])("$name", async ({ text, folder }) => {
  const source = { text, folder: join(ROOT, folder) };
  expect(library.check(source)).toEqual([]);
  const report = await library.build(source, { out: [join(scratch(), "mesh.msh")] });
  // The paper's own method flattens elements against the surface, and says so.
  const expected = ({ code, message }) => code === "poor-element" && message.includes("With buffer = false");
  expect(report.diagnostics.filter((one) => one.severity !== "info" && !expected(one))).toEqual([]);
  expect(report).toMatchObject({ valid: true, missed: false });
});
