import fs from "node:fs";
import { expect, it } from "vitest";
import { plate, squareMesh } from "../specs";
import { eventually } from "./context";

export function lookingFlows(): void {
  it("outlines the shape at the cursor, and goes from a facet to its shape", async ({ vscode, preview }) => {
    await vscode.openFile("link.rpmesh", `# A plate.\n${plate()}`);
    await preview.open();
    await eventually(() => preview.holeShare()).toBeCloseTo(0.4, 1);
    const rim = (await preview.runs())[0].end;
    const atRim = async () => (await preview.middleRow()).slice(rim - 4, rim + 4);
    const plain = await atRim();

    await vscode.putCursorBefore("ircle");
    await eventually(atRim).not.toEqual(plain);
    await vscode.putCursorBefore("A plate");
    await eventually(atRim).toEqual(plain);

    // The shape is found although its text has moved since the solve.
    await vscode.page.keyboard.insertText("Not solved again.\n# ");
    await preview.clickMiddleRow(rim - 2);
    const shape = "circle([0.5, 0.5], radius = 0.2)";
    await vscode.editor.locator(".selected-text").first().waitFor();

    // The next key is the preview's, and does not replace the selection.
    await vscode.page.keyboard.press("4");
    await eventually(() => preview.find("#colour").inputValue()).toBe("quality");
    await vscode.tab("link.rpmesh").click();
    await eventually(() => vscode.cursor.innerText()).toBe(`Ln 3, Col ${12 + shape.length} (${shape.length} selected)`);
  });

  it("keeps the view through a new solve, hiding, a reload that solves nothing, and closing", async ({
    vscode,
    preview,
  }) => {
    await vscode.openFile("view.rpmesh", plate(0.2));
    await preview.open();
    await eventually(() => preview.holeShare()).toBeCloseTo(0.4, 1);
    const width = async () => preview.runs().then((runs) => runs.length && runs.at(-1)!.end - runs[0].start);
    const fitted = await width();
    await preview.find("#colour").selectOption("quality");
    await preview.find("canvas").press("-");
    await eventually(async () => (await width()) / fitted).toBeCloseTo(1 / 1.5, 1);

    const expectSameView = async () => {
      await preview.reaches("current");
      await eventually(() => preview.holeShare()).toBeCloseTo(0.6, 1);
      expect((await width()) / fitted).toBeCloseTo(1 / 1.5, 1);
      expect(await preview.find("#colour").inputValue()).toBe("quality");
    };
    await vscode.replace("0.2", "0.3");
    await vscode.save();
    await expectSameView();

    await vscode.tab("Preview view.rpmesh").click();
    await vscode.openFile("notes.txt", "");
    await vscode.tab("Preview view.rpmesh").click();
    await expectSameView();

    expect(await preview.find("#figures").innerText()).not.toContain("solved earlier");
    await vscode.reload();
    await expectSameView();
    expect(await preview.find("#figures").innerText()).toContain("solved earlier");

    await vscode.tab("Preview view.rpmesh").click({ button: "middle" });
    await vscode.tab("Preview view.rpmesh").waitFor({ state: "detached" });
    await vscode.tab("view.rpmesh").click();
    await preview.open();
    await expectSameView();
  });

  it("gives each spec its own preview, which comes forward with its text", async ({ vscode, preview }) => {
    await vscode.openFile("small.rpmesh", plate(0.2));
    await preview.open();
    await vscode.openFile("large.rpmesh", plate(0.3));
    await preview.open();
    await eventually(() => preview.holeShare()).toBeCloseTo(0.6, 1);

    await vscode.tab("small.rpmesh").click();
    await eventually(() => preview.holeShare()).toBeCloseTo(0.4, 1);
    expect(await vscode.page.locator(".tab").count()).toBe(4);
  });

  it("has a preview follow the active spec, also after a reload, until it is told to stay", async ({
    vscode,
    preview,
  }) => {
    await vscode.openFile("first.rpmesh", plate(0.2));
    await preview.open();
    await preview.find("canvas").press("a");
    await vscode.tab("Preview first.rpmesh (following)").waitFor();
    await vscode.tab("first.rpmesh").click();
    await vscode.openFile("second.rpmesh", plate(0.3));
    await vscode.tab("Preview second.rpmesh (following)").waitFor();
    await eventually(() => preview.holeShare()).toBeCloseTo(0.6, 1);
    await vscode.reload();
    await preview.reaches("current");
    await vscode.tab("first.rpmesh").click();
    await eventually(() => preview.holeShare()).toBeCloseTo(0.4, 1);

    await vscode.command("rpmesh: Toggle Preview Following the Active Spec");
    await vscode.tab("Preview first.rpmesh (following)").waitFor({ state: "detached" });
    await vscode.tab("second.rpmesh").click();
    await vscode.lens(/DOFs/).waitFor();
    expect(await vscode.page.locator(".tab").allTextContents()).toEqual([
      "first.rpmesh",
      "second.rpmesh",
      "Preview first.rpmesh",
    ]);
  });

  it("opens a mesh file as text, and in the viewer by Open With", async ({ vscode, preview }) => {
    await vscode.openFile("given.msh", squareMesh(2));
    await vscode.command("View: Reopen Editor With...");
    await vscode.pick("Mesh Viewer");
    await eventually(() => preview.find("#figures").innerText()).toContain("2 elements");
    await eventually(() => preview.runs()).toHaveLength(1);

    vscode.write("given.msh", squareMesh(1));
    await eventually(() => preview.find("#figures").innerText()).toContain("1 element");
    vscode.write("given.msh", squareMesh(2).slice(0, 60));
    await eventually(() => preview.find("#banner").innerText()).toContain("given.msh");
  });

  it("saves the picture", async ({ vscode, preview }) => {
    await vscode.openFile("picture.rpmesh", plate());
    await preview.open();
    await vscode.command("rpmesh: Save Preview as PNG...");
    expect(await vscode.saveAs("shot.png")).toBe(vscode.path("picture.png"));
    await eventually(() => fs.readFileSync(vscode.path("shot.png")).length).toBeGreaterThan(5000);
    expect(fs.readFileSync(vscode.path("shot.png"), "latin1").slice(1, 4)).toBe("PNG");
  });
}
