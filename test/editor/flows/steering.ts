import { expect, it } from "vitest";
import { MISSED } from "../../support/specs";
import { plate } from "../specs";
import { eventually } from "./context";

const HIGHLIGHT = 0xffd21f;

export function steeringFlows(): void {
  it("changes with the theme", async ({ vscode, preview }) => {
    await vscode.openFile("theme.rpmesh", plate());
    await preview.open();
    await vscode.command("Preferences: Color Theme");
    await vscode.pick("Dark High Contrast");
    await eventually(async () => (await preview.middleRow())[10]).toBe(0x000000);
  });

  it("has the mesh follow a slider, and the text change on release, in one step for Undo", async ({
    vscode,
    preview,
  }) => {
    const { mouse, keyboard } = vscode.page;
    await vscode.openFile("slide.rpmesh", `let r = 0.2 # 0.1 .. 0.4 step 0.05\n${plate("r")}`);
    await preview.open();
    const { x, y, width, height } = (await preview.find("#sliders [type=range]").boundingBox())!;
    const moveTo = (value: number) =>
      mouse.move(x + 8 + ((width - 16) * (value - 0.1)) / 0.3, y + height / 2, { steps: 4 });
    await moveTo(0.2);
    await mouse.down();
    for (const value of [0.35, 0.3]) {
      await moveTo(value);
      await eventually(() => preview.holeShare()).toBeCloseTo(2 * value, 1);
    }
    expect(await vscode.text()).toMatch(/^let r = 0\.2 #/);
    await mouse.up();
    await eventually(() => vscode.text()).toMatch(/^let r = 0\.3 #/);

    await keyboard.press("ArrowRight");
    await eventually(() => vscode.text()).toMatch(/^let r = 0\.35 #/);
    await eventually(() => preview.holeShare()).toBeCloseTo(0.7, 1);
    await preview.reaches("current");

    await vscode.putCursorBefore("let r");
    for (const value of ["0.3", "0.2"]) {
      await keyboard.press("Control+Z");
      await eventually(() => vscode.text()).toContain(`let r = ${value} #`);
      await eventually(() => preview.find("#sliders [type=text]").inputValue()).toBe(value);
    }
  });

  it("names a face that is clicked, in one step for Undo", async ({ vscode, preview }) => {
    await vscode.openFile("name.rpmesh", plate(0.2));
    await preview.open();
    await eventually(() => preview.holeShare()).toBeCloseTo(0.4, 1);
    await preview.clickMiddleRow((await preview.runs())[0].end - 3);
    await preview.press("d", ..."bore", "Enter");
    await eventually(() => vscode.text()).toContain("boundaries { bore = on(hole) }");
    await eventually(() => preview.find("#legend").innerText()).toMatch(/bore\s+\(\d+; length 1\.257\)/);

    await vscode.putCursorBefore("let hole");
    await preview.press("Control+Z");
    await eventually(() => vscode.text()).not.toContain("boundaries");
    expect(await vscode.text()).toContain("geometry = hole");
  });

  it("adds layers to a face that is clicked, and judges them against their own stretch", async ({
    vscode,
    preview,
  }) => {
    const spec = "let hole = circle([0.5, 0.5], 0.2)\ngeometry = rectangle([0, 0], [1, 1]) - hole\n";
    await vscode.openFile("layers.rpmesh", spec);
    await preview.open();
    await eventually(() => preview.holeShare()).toBeCloseTo(0.4, 1);
    const elements = async () => parseInt((await preview.find("#figures").innerText()).replaceAll(",", ""));
    const before = await elements();
    await preview.clickMiddleRow((await preview.runs())[0].end - 3);
    await preview.press("Shift+Q", ..."1e-4", "Tab", "6", "Enter");
    await eventually(() => vscode.text()).toContain("fit { layers = [layer(on(hole), first = 1e-4, count = 6)] }");

    await eventually(elements).toBeGreaterThan(before);
    await preview.reaches("current");

    // Against an ideal element, one this thin has a quality below 0.01.
    await eventually(() => preview.find("#figures").innerText()).toMatch(/quality 0\.[2-9]/);
    await preview.press("4", "w");
    await eventually(() => preview.find("#tooltip").innerText()).toMatch(/^Worst[^]*quality\s+0\.[2-9]/);
  });

  it("solves by its key from a half-height preview, which shows its figures", async ({ vscode, preview }) => {
    await vscode.openFile("half.rpmesh", plate(0.2));
    await preview.open();
    await vscode.replace("0.2", "0.3");
    await preview.reaches("stale");
    await vscode.command("View: Toggle Problems");
    await eventually(async () => (await preview.find("body").boundingBox())!.height).toBeLessThan(420);
    await preview.focus();
    await preview.press("Control+Alt+Enter");
    await preview.reaches("current");
    await eventually(() => preview.holeShare()).toBeCloseTo(0.6, 1);
    expect(await preview.find("#figures").isVisible()).toBe(true);
    await vscode.command("View: Toggle Panel Visibility");
  });

  it("hides, frames, filters and measures by keys alone", async ({ vscode, preview }) => {
    await vscode.openFile("judge.rpmesh", plate(0.2));
    await preview.open();
    await preview.focus();
    const widthOnView = async () => (await preview.runs()).reduce((sum, { start, end }) => sum + end - start, 0);
    await eventually(() => preview.holeShare()).toBeCloseTo(0.4, 1);
    const [whole, pixel] = [await widthOnView(), await preview.pixelSize()];

    await preview.press("l", "Space");
    await eventually(widthOnView).toBeLessThan(0.7 * whole);
    await preview.press("u", "h", "Enter");
    await eventually(() => preview.find("#histogram [role=status]").innerText()).toMatch(/: \d+ elements?$/);
    await eventually(widthOnView).toBeLessThan(0.7 * whole);

    await preview.press("h", "3");
    await eventually(() => preview.find("#legend").innerText()).toMatch(/hole\s+\(\d+; length 1\.257\)/);
    await preview.press("l", "Tab", "Enter");
    await eventually(() => preview.find("#legend input:checked").count()).toBe(1);
    await preview.press("Tab", "Enter");
    await eventually(() => preview.pixelSize()).toBeLessThan(0.8 * pixel);

    // From rim to rim across the hole.
    const steps = Math.round(0.2 / (await preview.pixelSize()) / 34);
    await preview.press(
      "m",
      ...Array(steps).fill("ArrowLeft"),
      "Enter",
      ...Array(2 * steps).fill("ArrowRight"),
      "Enter",
    );
    await eventually(async () => Number(await preview.find("#ruler b").innerText())).toBeCloseTo(0.4, 1);

    await preview.press("Escape", "7", "j", "1", "2", "Enter");
    await eventually(() => preview.find("#tooltip").innerText()).toMatch(/^Element 12 /);
    expect(await preview.find("#legend").innerText()).toMatch(/^Size/);
    await preview.press("w", "w");
    await eventually(() => preview.find("#tooltip").innerText()).toMatch(/^Worst no\. 2/);
  });

  it("shows where a tolerance is missed", async ({ vscode, preview }) => {
    await vscode.openFile("miss.rpmesh", MISSED);
    await preview.open();
    await preview.find("#banner button").press("Enter");
    await preview.find("#markers .miss").waitFor();
    await vscode.editor.locator(".selected-text").first().waitFor();
    expect(await preview.find("#banner").innerText()).toContain(
      ` ${await preview.find("#figures .bad b").innerText()} `,
    );
    await preview.press("6");
    await eventually(() => preview.find("#legend").innerText()).toMatch(/^Distance \/ tolerance[^]*over 1/);
  });

  it("reaches a small body in a far field from the text", async ({ vscode, preview }) => {
    const spec =
      "let body = sphere([10, 5, 3], 0.25)\ngeometry = box([-50, -50, -50], [50, 50, 50]) - body\nmesh = grid(tet, size = 25)";
    await vscode.openFile("far.rpmesh", spec);
    await preview.open();
    const cut = preview.find("#cut [type=text]");
    await eventually(async () => Number(await cut.inputValue())).toBeCloseTo(10, 1);
    await vscode.putCursorBefore("phere");
    await preview.press("Control+K", "g");
    await eventually(() => preview.pixelSize()).toBeLessThan(0.005);

    // Its outline crosses the middle row, and still does after an orbit.
    const outlined = async () => (await preview.middleRow()).filter((colour) => colour === HIGHLIGHT).length;
    await eventually(outlined).toBeGreaterThan(0);
    await preview.focus();
    await preview.press("ArrowLeft", "ArrowUp", "Escape", "t", "1", "0", ".", "1", "Enter");
    await eventually(() => cut.inputValue()).toBe("10.1");
    await eventually(() => preview.find("#markers .aim path").first().getAttribute("d")).toBe("");
    await eventually(outlined).toBeGreaterThan(0);
    expect(await outlined()).toBeLessThan(20);
  });
}
