import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../driver/session";
import { plate } from "../specs";
import { eventually } from "./context";

/** The shipped examples, with the files that each reads. */
function examples() {
  const folder = path.join(ROOT, "examples");
  return fs
    .readdirSync(folder)
    .filter((file) => file.endsWith(".rpmesh"))
    .map((file) => {
      const text = fs.readFileSync(path.join(folder, file), "utf8");
      const data = [...text.matchAll(/(?:solid|field|file)\("(.*?)"/g)].map((match) => match[1]);
      return { name: path.parse(file).name, text, data, folder };
    });
}

export function exportingFlows(): void {
  it("goes from an empty file to an exported mesh in three steps", async ({ vscode, preview }) => {
    await vscode.openFile("empty.rpmesh", "");
    await vscode.clickLens("Start from an example", vscode.picker.locator(".monaco-list-row.focused"));
    await vscode.page.keyboard.press("Enter");
    await preview.reaches("current");
    await vscode.clickLens("Export", vscode.toast("Wrote out/plate.msh"));
    expect(fs.readFileSync(vscode.path("out/plate.msh"), "utf8")).toContain("$Elements");
  });

  it("opens an example as an unsaved copy, which can be exported and saved", async ({ vscode, preview }) => {
    const { name, text } = examples().find((example) => example.name === "plate")!;
    await vscode.command("rpmesh: New Spec from Example...");
    await vscode.picker.getByText(text.split("\n")[0].replace(/^#\s*/, "")).first().waitFor();
    await vscode.pick(name);
    await preview.reaches("current");

    // It has not been saved, so Export asks where to.
    await vscode.clickLens("Export", vscode.picker);
    await vscode.pick("Gmsh");
    expect(await vscode.saveAs("first.msh")).toBe(vscode.path("plate.msh"));
    await vscode.toast("Wrote first.msh").waitFor();
    expect(fs.readFileSync(vscode.path("first.msh"), "utf8")).toMatch(/^\$MeshFormat\s+4\.1/);

    await vscode.tab("plate.rpmesh").click();
    await vscode.save();
    expect(fs.readFileSync(vscode.path("plate.rpmesh"), "utf8")).toBe(text);
    await vscode.replace("geometry", "geometri");
    await preview.reaches("stale");
  });

  it("copies an example's data files beside it", async ({ vscode }) => {
    const { name, data, folder } = examples().find((example) => example.data.length > 0)!;
    await vscode.command("rpmesh: New Spec from Example...");
    await vscode.pick(name);
    await vscode.saveAs("mine.rpmesh");
    await vscode.tab("Preview mine.rpmesh").waitFor();
    for (const file of data) {
      expect(fs.readFileSync(vscode.path(file)).equals(fs.readFileSync(path.join(folder, file)))).toBe(true);
    }
    await eventually(() => vscode.status.innerText()).toMatch(/Meshing|DOFs/);
  });

  it("solves an untitled document as one types, and follows it to its file", async ({ vscode, preview }) => {
    await vscode.command("File: New Untitled Text File");
    await vscode.command("Change Language Mode");
    await vscode.pick("rpmesh");
    await vscode.page.keyboard.insertText(plate(0.2));
    await preview.open();
    await vscode.replace("0.2", "0.3");
    await eventually(() => preview.holeShare()).toBeCloseTo(0.6, 1);

    await vscode.page.keyboard.press("Control+S");
    await vscode.saveAs("named.rpmesh");
    await vscode.tab("Preview named.rpmesh").waitFor();
    await vscode.replace("0.3", "0.2");
    await vscode.save();
    await eventually(() => preview.holeShare()).toBeCloseTo(0.4, 1);
  });

  it("writes the spec's files only when asked", async ({ vscode, preview }) => {
    await vscode.openFile("asked.rpmesh", plate(0.2, 'output { files = ["asked/a.msh", "asked/a.vtu"] }'));
    await preview.open();
    expect(fs.existsSync(vscode.path("asked"))).toBe(false);

    await vscode.webview.getByRole("button", { name: "Export the mesh" }).click();
    await vscode.toast("Wrote asked/a.msh, asked/a.vtu").getByRole("button", { name: "Open" }).click();
    await vscode.tab("a.msh").waitFor();
    expect(fs.readdirSync(vscode.path("asked")).sort()).toEqual(["a.msh", "a.vtu"]);
  });

  it("warns of a mesh that misses its tolerance, and still writes it", async ({ vscode }) => {
    const limits = "adapt { tolerance = 1e-9, p_max = 2, max_elements = 300 }";
    const spec = `geometry = circle(radius = 1)\nmesh = grid(triangle, 6)\n${limits}\noutput { files = ["missed.msh"] }`;
    await vscode.openFile("missed.rpmesh", spec);
    await eventually(() => vscode.status.innerText()).toContain("misses");
    await vscode.command("rpmesh: Export Mesh");
    await vscode
      .toast(/Wrote missed\.msh.*tolerance/)
      .locator(".codicon-warning")
      .waitFor();
    expect(fs.existsSync(vscode.path("missed.msh"))).toBe(true);
  });

  it("asks which solver, and writes a mesh that it takes", async ({ vscode }) => {
    await vscode.openFile("solver.rpmesh", plate(0.2));
    await vscode.command("rpmesh: Export Mesh As...");
    await vscode.pick("CalculiX");
    expect(await vscode.saveAs("deck.inp")).toBe(vscode.path("solver.inp"));
    await vscode.toast("Wrote deck.inp").waitFor();
    expect(fs.readFileSync(vscode.path("deck.inp"), "utf8")).toContain("*ELEMENT, TYPE=CPS6");
  });

  it("says why a spec with errors cannot be exported, before it asks anything", async ({ vscode }) => {
    await vscode.openFile("wrong.rpmesh", plate(-1));
    await vscode.command("rpmesh: Export Mesh As...");
    await vscode.toast(/wrong\.rpmesh cannot be exported yet.*radius/).waitFor();
    expect(await vscode.picker.isVisible()).toBe(false);
  });

  it("asks before it writes outside the workspace, also through a link", async ({ vscode }) => {
    const away = vscode.path("../away");
    fs.mkdirSync(away);
    fs.symlinkSync(away, vscode.path("link"));
    await vscode.openFile("away.rpmesh", plate(0.2, 'output { files = ["../away/a.msh", "link/b.msh", "c.msh"] }'));

    await vscode.command("rpmesh: Export Mesh");
    const question = await vscode.dialog.innerText();
    expect(question).toContain(`${away}/a.msh`);
    expect(question).toContain(`${away}/b.msh`);
    expect(question).not.toContain("c.msh");
    await vscode.dialog.getByRole("button", { name: "Cancel" }).click();

    await vscode.command("rpmesh: Export Mesh");
    await vscode.dialog.waitFor();
    expect(fs.readdirSync(away)).toEqual([]);
    expect(fs.existsSync(vscode.path("c.msh"))).toBe(false);
    await vscode.dialog.getByRole("button", { name: "Write" }).click();
    await vscode.toast("Wrote").waitFor();
    expect(fs.readdirSync(away).sort()).toEqual(["a.msh", "b.msh"]);
  });
}
