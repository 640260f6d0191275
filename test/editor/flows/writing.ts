import { expect, it } from "vitest";
import { LONG_SOLVE, plate } from "../specs";
import { eventually } from "./context";

export function writingFlows(): void {
  it("marks a bad parameter, and draws the new mesh once it is mended and saved", async ({ vscode, preview }) => {
    await vscode.openFile("mend.rpmesh", plate(0.2));
    await preview.open();
    await eventually(() => preview.holeShare()).toBeCloseTo(0.4, 1);
    const figures = await preview.find("#figures").innerText();

    await vscode.replace("0.2", "-1");
    await vscode.squiggles.waitFor();
    // The editor redraws a squiggle as diagnostics arrive, and it has no box meanwhile.
    await eventually(async () => {
      const [squiggle, value] = [await vscode.squiggles.boundingBox(), await vscode.boxOf("-1")];
      return squiggle ? Math.abs(squiggle.x - value.x) + Math.abs(squiggle.width - value.width) : Infinity;
    }).toBeLessThan(3);

    // The last good mesh stays, marked as out of date.
    await vscode.save();
    await eventually(() => preview.find("#banner").innerText()).toMatch(/Out of date.*radius/s);
    expect(await preview.holeShare()).toBeCloseTo(0.4, 1);
    expect(await vscode.status.innerText()).toContain("Not meshed");

    await vscode.replace("-1", "0.3");
    await vscode.squiggles.waitFor({ state: "detached" });
    await vscode.save();
    await preview.reaches("current");
    await eventually(() => preview.holeShare()).toBeCloseTo(0.6, 1);
    expect(await preview.find("#figures").innerText()).not.toBe(figures);
    expect(await preview.find("#banner").isVisible()).toBe(false);
  });

  it("completes, explains and mends as one types", async ({ vscode }) => {
    const { page } = vscode;
    await vscode.openFile("typing.rpmesh", "");
    await eventually(() => vscode.status.innerText()).toContain("Not meshed");
    await vscode.complete("geometry = ", "circl", "circle");
    await eventually(() => vscode.text()).toMatch(/^geometry = circle\(.*\)$/);

    await page.keyboard.press("Control+A");
    await page.keyboard.insertText("geometry = circle(raduis = 1)");
    await vscode.squiggles.first().waitFor();
    await vscode.putCursorBefore("ircle");
    await vscode.command("Show or Focus Hover");
    await page.locator(".monaco-hover:visible", { hasText: /circle\(center.*radius/ }).waitFor();

    await vscode.putCursorBefore("aduis");
    await vscode.quickFix("radius");
    await eventually(() => vscode.text()).toBe("geometry = circle(radius = 1)");
    await vscode.squiggles.waitFor({ state: "detached" });
  });

  it("takes a vector typed over a placeholder, and mends brackets and a misplaced key", async ({ vscode }) => {
    const { page } = vscode;
    await vscode.openFile("slips.rpmesh", "");
    await eventually(() => vscode.status.innerText()).toContain("Not meshed");
    await vscode.complete("geometry = ", "rectan", "rectangle");
    await eventually(() => vscode.text()).toContain("max =");
    await page.keyboard.press("Tab");
    await page.keyboard.type("[3, 4]");
    await eventually(() => vscode.text()).toBe("geometry = rectangle(min = [0, 0], max = [3, 4])");

    await page.keyboard.press("Escape");
    await page.keyboard.press("Control+A");
    await page.keyboard.insertText("geometry = circle((1,2), 1)\ntolerance = 1e-5");
    for (const [place, title, outcome] of [
      ["1,2", "Use square brackets", "circle([1,2], 1)"],
      ["olerance", "Move into adapt", "adapt { tolerance = 1e-5 }"],
    ]) {
      await vscode.squiggles.first().waitFor();
      await vscode.putCursorBefore(place);
      await vscode.quickFix(title);
      await eventually(() => vscode.text()).toContain(outcome);
    }
  });

  it("shows the result in a code lens and in the status bar", async ({ vscode, preview }) => {
    await vscode.openFile("lens.rpmesh", plate());
    const result = await vscode.lens(/DOFs/).innerText();
    expect(result).toMatch(/^[\d,]+\sDOFs,\s\d+%\sfewer\sthan\suniform\sorder\s3\s\([\d,]+\swritten\),\s[\d.]+\ss$/);
    const dofs = `${result.split(/\s/)[0]} DOFs`;
    await eventually(() => vscode.status.innerText()).toContain(dofs);

    await vscode.clickLens("Preview", vscode.tab("Preview lens.rpmesh"));
    await eventually(() => preview.find("#figures").innerText()).toContain(dofs);
  });

  it("shows a long solve in the status bar, where a click cancels it", async ({ vscode }) => {
    await vscode.openFile("long.rpmesh", LONG_SOLVE);
    await eventually(() => vscode.status.innerText()).toMatch(/Meshing \d+%/);
    await vscode.status.click();
    await eventually(() => vscode.status.innerText()).toContain("Cancelled");
  });
}
