import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { ensureBuilt, ROOT, rpmesh, rpmeshJson, scratchFolders } from "../support/project";
import { disc, squareMesh } from "../support/specs";

const scratch = scratchFolders();
beforeAll(() => ensureBuilt("cli"));

describe("usage", () => {
  it("gives the version and the help", () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    expect(rpmesh(ROOT, "--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
    const help = rpmesh(ROOT, "build", "--help");
    expect(help.status).toBe(0);
    expect(help.stdout).toMatch(/--out.*--set.*--threads.*--json.*Exit status/s);
  });

  it("exits 2 with the help when given no command", () => {
    expect(rpmesh(ROOT)).toMatchObject({ status: 2, stderr: expect.stringContaining("Usage: rpmesh") });
  });

  it.each([
    [["biuld", "s.rpmesh"], /Did you mean build/],
    [["build"], /missing required argument/],
    [["build", "s.rpmesh", "--threads", "0"], /from 1 to/],
    [["build", "s.rpmesh", "--set", "r"], /NAME=VALUE/],
    [["build", "s.rpmesh", "--out", "m.obj"], /\.msh, \.mesh, \.vtu, \.inp, \.svg or \.html/],
  ])("exits 2 for %j, in JSON too", (args, message) => {
    const { status, report } = rpmeshJson(ROOT, ...args);
    expect(status).toBe(2);
    expect(report.diagnostics).toMatchObject([{ code: "usage", message: expect.stringMatching(message) }]);
  });
});

describe("check", () => {
  const files = { "good.rpmesh": disc(), "bad.rpmesh": "\ngeometry = circle(radius = -1)" };

  it("passes a good spec", () => {
    const expected = { status: 0, stdout: "1 spec: 0 errors, 0 warnings\n", stderr: "" };
    expect(rpmesh(scratch(files), "check", "good.rpmesh")).toEqual(expected);
  });

  it("lists the mistakes of every spec in one object", () => {
    const { status, report } = rpmeshJson(scratch(files), "check", "none.rpmesh", "good.rpmesh", "bad.rpmesh");
    expect(status).toBe(1);
    expect(report.diagnostics).toMatchObject([
      { file: "none.rpmesh", code: "missing-file" },
      { file: "bad.rpmesh", severity: "error", line: 2, column: 28, end_line: 2, end_column: 30 },
    ]);
  });

  it("shows only the near part of a long line, and none of its control characters", () => {
    const spec = `geometry = circle(${" ".repeat(5000)}radius = -1) # \x1b[2J`;
    const { stderr } = rpmesh(scratch({ "s.rpmesh": spec }), "check", "s.rpmesh");
    const [, line, caret] = stderr.split("\n");
    expect(stderr.length).toBeLessThan(500);
    expect(stderr).not.toContain("\x1b");
    expect(caret.indexOf("^")).toBe(line.indexOf("-1"));
  });
});

describe("inspect", () => {
  it("reports and converts", () => {
    const folder = scratch({ "square.MSH": squareMesh(2) });
    expect(rpmesh(folder, "inspect", "square.MSH", "--out", "copy.mesh").stdout).toMatch(
      /area +4\n.*Wrote copy\.mesh/s,
    );
    const { status, report } = rpmeshJson(folder, "inspect", "copy.mesh");
    expect(status).toBe(0);
    expect(report).toMatchObject({ diagnostics: [], dimension: 2, elements: 2, orders: { 1: 2 }, valid: true });
    expect(report.volume).toBeCloseTo(4, 12);
  });

  it("exits 1 for a file that is cut off, and will not convert a file onto itself", () => {
    const folder = scratch({ "cut.msh": squareMesh().slice(0, 70), "whole.msh": squareMesh() });
    const { status, report } = rpmeshJson(folder, "inspect", "cut.msh", "--out", "copy.vtu");
    expect(status).toBe(1);
    expect(report.diagnostics).toMatchObject([{ severity: "error", message: expect.stringContaining("cut.msh") }]);
    expect(rpmesh(folder, "inspect", "whole.msh", "--out", "whole.msh").stderr).toContain("[overwrites-input]");
    expect(readdirSync(folder)).toEqual(["cut.msh", "whole.msh"]);
  });
});

describe("format", () => {
  const untidy = "geometry=circle( radius=1 ) # kept\n";

  it("changes nothing under --check, and tidies in place without", () => {
    const folder = scratch({ "s.rpmesh": untidy });
    expect(rpmesh(folder, "format", "--check", "s.rpmesh").status).toBe(1);
    expect(readFileSync(join(folder, "s.rpmesh"), "utf8")).toBe(untidy);
    expect(rpmesh(folder, "format", "s.rpmesh").status).toBe(0);
    expect(readFileSync(join(folder, "s.rpmesh"), "utf8")).toMatch(/^geometry = circle\(radius = 1\) +# kept\n$/);
    expect(rpmesh(folder, "format", "--check", "s.rpmesh").status).toBe(0);
  });

  it("leaves alone a spec that does not parse", () => {
    const folder = scratch({ "s.rpmesh": "geometry=circle(" });
    expect(rpmesh(folder, "format", "s.rpmesh")).toMatchObject({ status: 1, stderr: expect.stringContaining("^") });
    expect(readFileSync(join(folder, "s.rpmesh"), "utf8")).toBe("geometry=circle(");
  });
});
