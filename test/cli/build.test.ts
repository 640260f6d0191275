import { createHash } from "node:crypto";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { CLI, ensureBuilt, rpmesh, rpmeshJson, scratchFolders } from "../support/project";
import { disc, MISSED, SLOW, squareMesh } from "../support/specs";

const scratch = scratchFolders();
const onWindows = process.platform === "win32";
beforeAll(() => ensureBuilt("cli", "webview"));

const REPORT_KEYS =
  `diagnostics dimension elements orders dofs dofs_with_constrained dofs_uniform dofs_written fit_error
  max_node_error max_distance valid min_quality volume stages seconds missed files`.split(/\s+/);

describe("a build that succeeds", () => {
  it("writes the spec's files beside it, and reports on stdout alone", () => {
    const output = 'output { files = ["out/d.msh", "out/d.mesh", "out/d.VTU", "d.svg", "d.html"], msh_version = 2.2 }';
    const folder = scratch({ "my specs/d.rpmesh": disc() + output });
    const { status, stdout, stderr } = rpmesh(folder, "build", "my specs/d.rpmesh", "--json");
    const report = JSON.parse(stdout);
    expect(status).toBe(0);
    expect(stderr).toMatch(/\d+% \w/);
    expect(Object.keys(report)).toEqual(expect.arrayContaining(REPORT_KEYS));
    expect(report.volume).toBeCloseTo(Math.PI * 0.09, 3);
    const names = ["out/d.msh", "out/d.mesh", "out/d.orders.gf", "out/d.VTU", "d.svg", "d.html"];
    expect(report.files).toEqual(names.map((name) => join(folder, "my specs", name)));
    const starts = report.files.map((path: string) => readFileSync(path, "utf8").slice(0, 200));
    [/^\$MeshFormat\n2\.2/, /^MFEM mesh/, /^FiniteElementSpace/, /<VTKFile/, /<svg/, /<!doctype html/i].forEach(
      (start, i) => expect(starts[i]).toMatch(start),
    );
  });

  it.each(["notch.msh", "notch-2.2.msh", "notch.mesh"])(
    "warns when it replaces a %s whose groups had other tags",
    (name) => {
      const stored = (file: string) => readFileSync(join(__dirname, "../released/meshes", file), "utf8");
      const rebuilt = (boundaries: string) => {
        const folder = scratch({
          "n.rpmesh": `${stored("notch.rpmesh")}boundaries { ${boundaries} }`,
          [name]: stored(name),
        });
        const { status, stdout } = rpmesh(folder, "build", "n.rpmesh", "--out", name, "--json");
        expect(status).toBe(0);
        return JSON.parse(stdout).diagnostics.map(({ code, message }) => `${code}: ${message}`);
      };
      expect(rebuilt("blank = on(blank)")).toEqual([
        expect.stringMatching(/^tags-changed: .*"blank" from 2 to 1, "bore" from 1 to 2\./),
      ]);
      expect(rebuilt("bore = on(bore), blank = on(blank)")).toEqual([]);
      expect(rebuilt("outer = on(blank)")).toEqual([]);
    },
  );

  it("takes --out from the working folder in place of output.files, and --set in place of a let", () => {
    const folder = scratch({ "specs/d.rpmesh": `${disc()}output { files = ["never.msh"] }` });
    const { status, stdout } = rpmesh(folder, "build", "specs/d.rpmesh", "--out", "here.msh", "--set", "r=0.4/2");
    expect(status).toBe(0);
    expect(stdout).toMatch(/area +0\.125\d/);
    expect(stdout).toContain("Wrote here.msh");
    expect(readdirSync(join(folder, "specs"))).toEqual(["d.rpmesh"]);
  });

  it("writes the same bytes on any number of threads, and from a spec in UTF-16", () => {
    // Large enough for the helper threads to be called.
    const spec = SLOW.replace("cells = 20", "cells = 12").replace("p_init = 3, p_max = 3", "p_init = 2, p_max = 2");
    const wide = Buffer.from(`\ufeff${spec.replaceAll("\n", "\r\n")}`, "utf16le");
    const folder = scratch({ "a.rpmesh": spec, "b.RPMESH": wide });
    expect(rpmesh(folder, "build", "a.rpmesh", "--out", "a.msh", "--threads", "1").status).toBe(0);
    expect(rpmesh(folder, "build", "b.RPMESH", "--out", "b.msh", "--threads", "3").status).toBe(0);
    expect(readFileSync(join(folder, "b.msh")).equals(readFileSync(join(folder, "a.msh")))).toBe(true);
  });

  it("writes the same bytes and figures for a cut mesh too, which helper threads measure, verify and print", () => {
    const spec = `geometry = cylinder([0, 0, 0], [0, 0, 120], 50) - cylinder([0, 0, 0], [0, 0, 120], 44)
      mesh = grid(tet, size = 6) adapt { tolerance = 0.02, p_max = 2 }`;
    const folder = scratch({ "a.rpmesh": spec });
    const [one, three] = ["1", "3"].map((threads) => {
      const { status, report } = rpmeshJson(folder, "build", "a.rpmesh", "--out", "a.msh", "--threads", threads);
      expect(status).toBe(0);
      const { volume, faces, min_quality, fit_error, max_distance } = report;
      const digest = createHash("sha256")
        .update(readFileSync(join(folder, "a.msh")))
        .digest("hex");
      return { volume, faces, min_quality, fit_error, max_distance, digest };
    });
    expect(three).toEqual(one);
  });

  it("writes a mesh that misses its tolerance, and exits 3", () => {
    const folder = scratch({ "m.rpmesh": MISSED });
    const { status, report } = rpmeshJson(folder, "build", "m.rpmesh", "--out", "m.msh");
    expect(status).toBe(3);
    expect(report).toMatchObject({ valid: true, missed: true, files: [join(folder, "m.msh")] });
    expect(report.diagnostics).toContainEqual(expect.objectContaining({ severity: "warning", line: 1, column: 12 }));
  });
});

describe("a build that fails", () => {
  it("shows the line with a caret under the mistake", () => {
    const folder = scratch({ "e.rpmesh": "# a disc\ngeometry =\tcircle(raduis = 1)\n" });
    const { status, stdout, stderr } = rpmesh(folder, "build", "e.rpmesh", "--out", "e.msh");
    expect([status, stdout]).toEqual([1, ""]);
    expect(stderr).toMatch(/^e\.rpmesh:2:19: error: .*radius/);
    expect(stderr).toContain(" 2 | geometry =\tcircle(raduis = 1)\n   |           \t       ^^^^^^\n");
    expect(readdirSync(folder)).toEqual(["e.rpmesh"]);
  });

  it("puts the solver's own errors on their text", () => {
    const spec = "mesh = grid(quad, cells = 4, min = [0, 0], max = [1, 1])\ngeometry = circle([9, 9], 1)";
    const { status, report } = rpmeshJson(scratch({ "e.rpmesh": spec }), "build", "e.rpmesh");
    expect(status).toBe(1);
    expect(report.diagnostics).toMatchObject([{ severity: "error", line: 2, column: 12, file: "e.rpmesh" }]);
  });

  it("answers in JSON for a spec that does not exist", () => {
    const { status, report } = rpmeshJson(scratch(), "build", "none.rpmesh");
    expect(status).toBe(1);
    expect(report.diagnostics).toMatchObject([{ code: "missing-file", line: 1, column: 1 }]);
  });

  it.each([
    ["overwrites-input", 'geometry = solid("in.msh")\noutput { files = ["sub/../in.msh"] }'],
    ["overwrites-input", 'geometry = field("x.orders.gf", mesh = "in.msh")\noutput { files = ["x.mesh"] }'],
    ["unwritable-file", `${SLOW}output { files = ["in.msh/out.msh"] }`],
    ["solver-mismatch", `${disc()}output { solver = openfoam }`],
    ["missing-file", 'geometry = solid("gone.stl")'],
  ])("finds %s before it solves", (code, spec) => {
    const folder = scratch({ "s.rpmesh": spec, "in.msh": squareMesh(), "x.orders.gf": "" });
    const { status, stdout, stderr } = rpmesh(folder, "build", "s.rpmesh", "--json");
    expect([status, stderr]).toEqual([1, ""]);
    expect(JSON.parse(stdout).diagnostics).toMatchObject([{ code, line: spec.split("\n").length }]);
    expect(readFileSync(join(folder, "in.msh"), "utf8")).toBe(squareMesh());
  });

  it.skipIf(onWindows)("never writes over a page that is not ours, or through a link to notes", () => {
    const spec = `${disc()}output { files = ["../index.html", "m.mesh", "../fine.msh"] }`;
    const folder = scratch({ "a/s.rpmesh": spec, "index.html": "<p>mine", "notes.txt": "mine" });
    symlinkSync("../notes.txt", join(folder, "a", "m.orders.gf"));
    const { status, report } = rpmeshJson(folder, "build", "a/s.rpmesh");
    expect([status, report.diagnostics]).toMatchObject([
      1,
      [{ code: "overwrites-other" }, { code: "overwrites-other" }],
    ]);
    expect(["index.html", "notes.txt"].map((name) => readFileSync(join(folder, name), "utf8"))).toEqual([
      "<p>mine",
      "mine",
    ]);
    for (let again = 0; again < 2; again++) {
      expect(rpmesh(join(folder, "a"), "build", "s.rpmesh", "-o", "../ours.html", "-o", "../fine.msh").status).toBe(0);
    }
  });

  it("never writes over the spec, whatever it is called", () => {
    const folder = scratch({ "s.msh": disc() });
    expect(rpmeshJson(folder, "build", "s.msh", "--out", "./s.msh").report.diagnostics[0].code).toBe(
      "overwrites-input",
    );
  });

  it.skipIf(onWindows)("keeps the old files when there is no room for one of the new", () => {
    const folder = scratch({ "d.rpmesh": disc(), "d.msh": "old" });
    // The limit on a file's size lets the .msh through, and stops the page as a full disk would.
    const script = 'ulimit -f 400; exec "$@" build d.rpmesh --json --out d.msh --out new/d.html';
    const run = spawnSync("sh", ["-c", script, "sh", process.execPath, CLI], { cwd: folder, encoding: "utf8" });
    expect(run.status).toBe(1);
    expect(JSON.parse(run.stdout).diagnostics[0].message).toMatch(/d\.html: .*Nothing was written/);
    expect(readdirSync(folder)).toEqual(["d.msh", "d.rpmesh"]);
    expect(readFileSync(join(folder, "d.msh"), "utf8")).toBe("old");
  });

  it.skipIf(onWindows)("leaves no spare file when Ctrl-C comes after they are made", async () => {
    const folder = scratch({ "big.mesh": "MFEM INLINE mesh v1.0\ntype=hex;nx=80;ny=80;nz=80;sx=1;sy=1;sz=1\n" });
    const child = spawn(process.execPath, [CLI, "inspect", "big.mesh", "--out", "s.msh"], { cwd: folder });
    await expect.poll(() => readdirSync(folder).length, { interval: 10, timeout: 60_000 }).toBe(2);
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(readdirSync(folder)).toEqual(["big.mesh"]);
  });

  it.skipIf(onWindows)("dies of Ctrl-C with nothing written", async () => {
    const folder = scratch({ "s.rpmesh": SLOW });
    const child = spawn(process.execPath, [CLI, "build", "s.rpmesh", "--out", "s.msh"], { cwd: folder });
    await once(child.stderr, "data");
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(readdirSync(folder)).toEqual(["s.rpmesh"]);
  });
});
