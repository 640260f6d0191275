import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { ensureBuilt, ROOT, scratchFolders } from "./support/project";
import { disc, SLOW, squareMesh } from "./support/specs";

const scratch = scratchFolders();
let library: typeof import("../server/src/index");

beforeAll(() => {
  ensureBuilt("library");
  library = createRequire(__filename)(join(ROOT, "dist", "index.js"));
});

it("builds a file, with overrides and rising progress", async () => {
  const folder = scratch({ "d.rpmesh": `${disc()}output { files = ["d.msh"] }` });
  const fractions: number[] = [];
  const onProgress = ({ fraction }) => fractions.push(fraction);
  const report = await library.build(join(folder, "d.rpmesh"), { set: { r: 0.2 }, onProgress });
  expect(report).toMatchObject({ valid: true, missed: false, files: [join(folder, "d.msh")] });
  expect(report.volume).toBeCloseTo(Math.PI * 0.04, 3);
  expect(fractions.length).toBeGreaterThan(1);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect((await library.inspect(report.files[0])).volume).toBeCloseTo(report.volume, 10);
});

it("builds a text whose files lie in a folder", async () => {
  const folder = scratch({ "square.msh": squareMesh(2) });
  expect((await library.build({ text: 'geometry = solid("square.msh")', folder })).volume).toBeCloseTo(4, 6);
});

it("returns mistakes from check, and rejects with them from build", async () => {
  const text = "let c = [0, 0]\ngeometry = circle(c, radius = -1)";
  const diagnostics = library.check({ text }, { set: { c: [1, 2] } });
  expect(diagnostics).toMatchObject([{ severity: "error", line: 2 }]);
  const error = await library.build({ text }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(library.RpmeshError);
  expect(error).toMatchObject({ diagnostics, message: expect.stringMatching(/^spec:2:31: .*radius/) });
});

it("stops at a signal, or at a throw from onProgress, with nothing written", async () => {
  const folder = scratch();
  const out = [join(folder, "s.msh")];
  const stop = new AbortController();
  const options = { out, signal: stop.signal, onProgress: () => stop.abort() };
  await expect(library.build({ text: SLOW }, options)).rejects.toMatchObject({ name: "AbortError" });
  await expect(library.build({ text: disc() }, options)).rejects.toMatchObject({ name: "AbortError" });
  const mine = new Error("mine");
  const onProgress = () => {
    throw mine;
  };
  await expect(library.build({ text: SLOW }, { out, onProgress })).rejects.toBe(mine);
  expect(readdirSync(folder)).toEqual([]);
});

it("converts a mesh for a solver, and refuses a solver that does not exist", async () => {
  const folder = scratch({ "a.msh": squareMesh() });
  const [mesh, out] = [join(folder, "a.msh"), [join(folder, "b.msh")]];
  await library.inspect(mesh, { solver: "mfem", binary: true, out });
  expect(readFileSync(out[0], "latin1")).toMatch(/^\$MeshFormat\n2\.2 1 8/);
  await expect(library.inspect(mesh, { solver: "openfoam" })).rejects.toThrow(/only 3D/);
  expect(library.check({ text: disc() }, { solver: "other" as never })).toMatchObject([{ code: "unknown-choice" }]);
});
