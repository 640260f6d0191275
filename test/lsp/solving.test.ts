import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { Range } from "vscode-languageserver-types";
import { LspClient } from "../support/lspClient";
import { ensureBuilt, rpmeshJson, scratchFolders } from "../support/project";
import { disc, MISSED, SLOW, squareMesh } from "../support/specs";

const scratch = scratchFolders();
let client: LspClient;
let opened: string[] = [];

beforeAll(async () => {
  ensureBuilt("cli", "server", "webview");
  client = await LspClient.start({ settings: {} });
});
afterAll(async () => expect(await client.stop()).toBe(0));
afterEach(() => {
  for (const uri of opened) client.notify("textDocument/didClose", { textDocument: { uri } });
  opened = [];
  client.notify("rpmesh/settings", { solve: "onSave", threads: 0, trusted: true });
  client.messages.removeAllListeners();
});

function open(text: string, { files = {}, preview = false } = {}) {
  const folder = scratch({ "s.rpmesh": text, ...files });
  const uri = pathToFileURL(join(folder, "s.rpmesh")).href;
  if (preview) client.notify("rpmesh/previews", { uris: [uri] });
  client.open(uri, text);
  opened.push(uri);
  return { uri, folder };
}

async function summary(uri: string) {
  const status = await client.status(uri, "done", "failed");
  expect(status).toMatchObject({ state: "done" });
  return status.summary;
}

const spanOf = (text: string, part: string) => ({ start: text.indexOf(part), end: text.indexOf(part) + part.length });
const SOLID = 'geometry = solid("square.msh")\nmesh = grid(triangle, size = 0.25)\n';

describe("when a spec is solved", () => {
  it("on open, stage by stage, and with nothing written", async () => {
    const scenes = client.record("rpmesh/scene");
    const { uri, folder } = open(`${disc()}output { files = ["d.msh"] }`, { preview: true });
    const firstStage = client.scene(uri, "stage").then(() => "stage");
    expect(await Promise.race([firstStage, client.status(uri, "done")])).toBe("stage");
    const { summary } = await client.scene(uri, "finished");
    const stages = scenes.filter(({ update }) => update.type === "stage").map(({ update }) => update);
    expect(stages.map(({ index }) => index)).toEqual([...stages.keys()]);
    expect(stages.at(-1).stage.dofs).toBe(summary.dofs);
    expect(readdirSync(folder)).toEqual(["s.rpmesh"]);

    const lenses = await client.request("textDocument/codeLens", { textDocument: { uri } });
    expect(lenses.map(({ command }) => command.title)).toEqual([
      "Preview",
      "Export",
      expect.stringMatching(/^[\d,]+ DOFs, \d+% fewer than uniform order \d \([\d,]+ written\), [\d.]+ s$/),
    ]);
  });

  it("not again for comments, spacing, output or a preview that opens later", async () => {
    const { uri } = open(disc());
    const first = await summary(uri);
    const statuses = client.record("rpmesh/status");
    client.save(uri, `# new\n${disc().replaceAll(" = ", "  =  ")}output { files = ["x.vtu"] }`);
    expect(await summary(uri)).toEqual(first);
    client.notify("rpmesh/previews", { uris: [uri] });
    expect((await client.scene(uri, "finished")).summary).toEqual(first);
    expect(new Set(statuses.map(({ status }) => status.state))).toEqual(new Set(["done"]));
  });

  it("on save and not before, and never with errors", async () => {
    const { uri } = open(disc());
    const first = await summary(uri);
    client.change(uri, disc(0.2));
    expect(await client.status(uri, "edited", "solving")).toEqual({ state: "edited" });
    client.save(uri, disc(-1));
    expect((await client.status(uri, "failed", "solving")).problem.message).toMatch(/radius/);
    client.save(uri, disc(0.2));
    expect((await summary(uri)).elements).toBeLessThan(first.elements);
  });

  it("as one types, if so set, and for a document that has no file", async () => {
    const untitled = "untitled:Untitled-1";
    opened.push(untitled);
    client.open(untitled, "");
    client.change(untitled, disc());
    const large = await client.status(untitled, "done");
    client.notify("rpmesh/settings", { solve: "onType" });
    const { uri } = open("");
    client.change(uri, disc(0.2));
    expect((await client.status(uri, "done")).summary.elements).toBeLessThan(large.summary.elements);
  });

  it("only on demand, if so set", async () => {
    client.notify("rpmesh/settings", { solve: "onDemand" });
    const { uri } = open(disc());
    client.save(uri);
    const lenses = await client.request("textDocument/codeLens", { textDocument: { uri } });
    expect(lenses.at(-1).command).toEqual({ title: "Solve", command: "rpmesh.solve", arguments: [uri] });
    client.notify("rpmesh/solve", { uri });
    await summary(uri);
  });

  it("again when its table appears or changes, and only if it is trusted", async () => {
    const { uri, folder } = open('geometry = polygon(table("p.csv"))\nmesh = grid(triangle, size = 0.25)\n');
    expect(await client.diagnostics(uri)).toMatchObject([{ code: "missing-file" }]);
    writeFileSync(join(folder, "p.csv"), "0,0\n1,0\n0,1\n");
    const small = await client.status(uri, "done");
    writeFileSync(join(folder, "p.csv"), "x;y\n0;0\n2,5;0\n0;2,5\n");
    expect((await client.status(uri, "done")).summary.elements).toBeGreaterThan(2 * small.summary.elements);
    const refused = client.next(
      "textDocument/publishDiagnostics",
      (each) => each.uri === uri && each.diagnostics.length > 0,
    );
    client.notify("rpmesh/settings", { trusted: false });
    expect((await refused).diagnostics).toMatchObject([{ code: "untrusted-workspace", severity: 2 }]);
  });

  it("again when a file that it names appears or changes", async () => {
    const { uri, folder } = open(SOLID);
    const [missing] = await client.diagnostics(uri);
    expect(missing).toMatchObject({ code: "missing-file", range: Range.create(0, 17, 0, 29) });
    writeFileSync(join(folder, "square.msh"), squareMesh(1));
    const small = await client.status(uri, "done");
    writeFileSync(join(folder, "square.msh"), squareMesh(2));
    expect((await client.status(uri, "done")).summary.elements).toBeGreaterThan(2 * small.summary.elements);
  });
});

describe("during a long solve", () => {
  const running = (uri: string) => client.next("rpmesh/status", (each) => each.uri === uri && each.status.fraction > 0);

  it("typing is checked, another spec is solved, and cancel stops it", async () => {
    const { uri } = open(SLOW);
    await running(uri);
    const [typo] = await client.diagnostics(uri, client.change(uri, SLOW.replace("sphere", "sphear")));
    expect(typo.message).toContain("sphere");
    await summary(open(disc()).uri);
    client.notify("rpmesh/cancel", { uri });
    expect(await client.status(uri, "cancelled", "done")).toEqual({ state: "cancelled" });
  });

  it("a newer save takes over, and a save of the old text brings its mesh back", async () => {
    const { uri } = open(SLOW, { preview: true });
    await running(uri);
    client.save(uri, disc());
    const { summary } = await client.scene(uri, "finished");
    expect(summary.elements).toBeLessThan(200);
    client.save(uri, SLOW);
    await client.scene(uri, "stage");
    client.save(uri, disc());
    expect((await client.scene(uri, "finished")).summary).toEqual(summary);
  });
});

it("200 saves in a row end on the last one's mesh", async () => {
  const { uri, folder } = open(disc(), { preview: true });
  for (let save = 1; save <= 200; save++) {
    client.save(uri, disc(0.2 + save / 1000));
    // Some are overtaken while they wait, and some while they run.
    if (save % 20 === 10) await client.scene(uri, "stage");
  }
  await client.diagnostics(uri, 201);
  const last = await summary(uri);
  const { report } = rpmeshJson(folder, "build", "s.rpmesh", "--set", `r=${0.2 + 200 / 1000}`);
  expect(last).toMatchObject({ dofs: report.dofs, fitError: report.fit_error });
});

describe("places in the text", () => {
  it("the solver's findings move with their text, and go when it is edited", async () => {
    const { uri } = open(MISSED);
    const { diagnostics } = await client.next("textDocument/publishDiagnostics", (each) => each.diagnostics.length);
    const { code } = diagnostics[0];
    const after = (text: string, range?: Range) => client.diagnostics(uri, client.change(uri, text, range));
    expect(diagnostics[0].range).toEqual(Range.create(0, 11, 0, 34));

    const broken = await after("let (\n\n", Range.create(0, 0, 0, 0));
    expect(broken.find((each) => each.code === code).range).toEqual(Range.create(2, 11, 2, 34));
    expect(await after(MISSED.replace("0.3", "0.25"))).toEqual([]);
    expect(await after(`#\n  ${MISSED}`)).toMatchObject([{ code, range: Range.create(1, 13, 1, 36) }]);
  });

  it("the scene's spans are translated both ways", async () => {
    const { uri } = open(disc(), { preview: true });
    await client.scene(uri, "finished");
    const solved = spanOf(disc(), "circle([0.5, 0.5], r)");
    const text = `# moved\n${disc().replace("0.5, 0.5", "0.5,0.5")}# on both sides`;
    client.change(uri, text);
    const now = spanOf(text, "circle([0.5,0.5], r)");
    expect(await client.request("rpmesh/locate", { uri, span: solved })).toEqual({ span: now });
    const spansAt = async (part: string) =>
      (await client.request("rpmesh/shapeSpans", { uri, offset: text.indexOf(part) + part.length - 1 })).spans;
    expect(await spansAt("geometry = disc")).toEqual([solved]);
    expect(await spansAt("grid")).toEqual([]);
  });
});

describe("a slider", () => {
  it("is listed with its place in the text", async () => {
    const { uri } = open(disc());
    expect(await client.request("rpmesh/sliders", { uri })).toEqual({
      sliders: [{ name: "r", value: 0.3, unit: "", whole: false, span: spanOf(disc(), "0.3") }],
    });
  });

  it("has its value solved with the text unchanged, and that mesh serves once the value is written", async () => {
    const { uri } = open(disc(), { preview: true });
    const first = (await client.scene(uri, "finished")).summary;
    client.notify("rpmesh/try", { uri, values: { r: "0.2" } });
    const tried = (await client.scene(uri, "finished")).summary;
    expect(tried.elements).toBeLessThan(first.elements);

    const statuses = client.record("rpmesh/status");
    client.change(uri, disc(0.2));
    client.notify("rpmesh/try", { uri });
    expect(await summary(uri)).toEqual(tried);
    expect(statuses.map(({ status }) => status.state)).not.toContain("solving");
  });

  it("reports a value that is not allowed, and goes back to the text when it is given up", async () => {
    const { uri } = open(disc(), { preview: true });
    const first = await summary(uri);
    client.notify("rpmesh/try", { uri, values: { r: "-1" } });
    expect((await client.status(uri, "failed")).problem.message).toMatch(/radius/);
    client.notify("rpmesh/try", { uri });
    expect(await summary(uri)).toEqual(first);
  });

  it("never has its value exported", async () => {
    const { uri, folder } = open(disc(), { preview: true });
    await client.scene(uri, "finished");
    client.notify("rpmesh/try", { uri, values: { r: "0.2" } });
    await client.scene(uri, "finished");
    await client.request("rpmesh/export", { uri, paths: [join(folder, "d.msh")] });
    rpmeshJson(folder, "build", "s.rpmesh", "--out", "cli.msh");
    expect(readFileSync(join(folder, "d.msh"), "utf8")).toBe(readFileSync(join(folder, "cli.msh"), "utf8"));
  });
});

describe("export", () => {
  it("solves if need be, and writes what the command line writes", async () => {
    client.notify("rpmesh/settings", { solve: "onDemand" });
    const { uri, folder } = open(`${disc()}output { files = ["out/d.msh", "d.html"] }`);
    const { paths } = await client.request("rpmesh/outputs", { uri });
    expect(paths).toEqual([join(folder, "out", "d.msh"), join(folder, "d.html")]);
    expect(await client.request("rpmesh/export", { uri, paths })).toEqual({ written: paths });
    rpmeshJson(folder, "build", "s.rpmesh", "--out", "cli.msh");
    expect(readFileSync(paths[0], "utf8")).toBe(readFileSync(join(folder, "cli.msh"), "utf8"));
  });

  it("meshes again for a solver that needs it, as the command line does", async () => {
    const { uri, folder } = open(disc());
    const write = (name: string, solver: string) =>
      client.request("rpmesh/export", { uri, paths: [join(folder, name)], solver });
    for (const [name, solver] of [
      ["a.inp", "calculix"],
      ["a.mesh", "mfem"],
    ]) {
      await write(name, solver);
      rpmeshJson(folder, "build", "s.rpmesh", "--solver", solver, "--out", `cli/${name}`);
      expect(readFileSync(join(folder, name), "utf8")).toBe(readFileSync(join(folder, "cli", name), "utf8"));
    }
    expect((await write("a.inp", "abaqus")).notes).toEqual([expect.stringContaining("p_max is 2 and not 3")]);
    await expect(write("a.msh", "openfoam")).rejects.toThrow(/OpenFOAM takes only 3D/);
    await expect(write("a.msh", "other")).rejects.toThrow(/no solver "other"/);
  });

  it("refuses a spec with errors, and a file that the spec reads", async () => {
    const { uri, folder } = open(SOLID, { files: { "square.msh": squareMesh() } });
    const write = (name: string) => client.request("rpmesh/export", { uri, paths: [join(folder, name)] });
    await expect(write("square.msh")).rejects.toThrow(/Will not write/);
    client.change(uri, disc(-1));
    await expect(write("d.msh")).rejects.toThrow(/cannot be exported yet.*radius/);
    expect(readdirSync(folder)).toEqual(["s.rpmesh", "square.msh"]);
  });

  it("shows and converts a mesh file", async () => {
    const folder = scratch({ "square.msh": squareMesh(), "cut.msh": squareMesh().slice(0, 70) });
    const [uri, cut] = ["square.msh", "cut.msh"].map((name) => pathToFileURL(join(folder, name)).href);
    const { updates } = await client.request("rpmesh/meshScene", { uri });
    expect(updates.at(-1).summary).toMatchObject({ elements: 2, valid: true });
    await expect(client.request("rpmesh/meshScene", { uri: cut })).rejects.toThrow(/cut\.msh/);
    await client.request("rpmesh/export", { uri, paths: [join(folder, "square.vtu")] });
    expect(readdirSync(folder)).toContain("square.vtu");
  });
});

it("an untrusted workspace has no file read or written, until it is trusted", async () => {
  client.notify("rpmesh/settings", { trusted: false });
  const plain = open(disc());
  await summary(plain.uri);
  const paths = [join(plain.folder, "d.msh")];
  await expect(client.request("rpmesh/export", { uri: plain.uri, paths })).rejects.toThrow(/trusted/);

  const { uri } = open(SOLID, { files: { "square.msh": squareMesh() } });
  expect((await client.status(uri, "failed", "solving")).problem.message).toMatch(/trusted/);
  const position = { line: 0, character: 18 };
  expect(await client.request("textDocument/completion", { textDocument: { uri }, position })).toEqual([]);
  client.notify("rpmesh/settings", { trusted: true });
  await summary(uri);
});
