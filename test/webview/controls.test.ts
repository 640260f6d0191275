/** The viewer's controls in Chromium, in a high-contrast theme and mostly by keyboard. */
import { expect, it } from "vitest";
import { sceneOfResult } from "../../server/src/pipeline/scene";
import type { SceneUpdate, Slider } from "../../server/src/protocol";
import { describeNeeding } from "../support/needs";
import { sharedBrowser, ViewerPage } from "./page";
import { BALL_SPAN, ballResult, RADIUS } from "./samples";

const OPEN = { type: "open", uri: "file:///ball.rpmesh", title: "ball.rpmesh", source: "spec" } as const;
const [NEUTRAL, ORDER_2, ORDER_4, HIGHLIGHT] = ["#7a8595", "#6fc0ed", "#f0b033", "#ffd21f"];
const SLIDER: Slider = {
  name: "r",
  value: 0.3,
  unit: "",
  whole: false,
  span: BALL_SPAN,
  range: { min: 0.1, max: 0.5, step: 0.1 },
};

describeNeeding("chromium", "the viewer's controls", (program) => {
  const flat = sceneOfResult(ballResult("quad"));
  const solid = sceneOfResult(ballResult("hex", { cells: 4, order: 3 }));
  let viewer: ViewerPage;
  const shared = sharedBrowser(program, () => viewer);
  const text = (selector: string) => viewer.page.locator(selector).innerText();
  const sliderMessages = () =>
    viewer.posted.flatMap((each) => (/slide|release|revert/.test(each.type) ? Object.values(each).join(" ") : []));

  async function show(scene: readonly SceneUpdate[], viewport = { width: 640, height: 560 }) {
    viewer = await ViewerPage.inEditor(shared.browser, shared.script, { viewport });
    await viewer.setTheme("high-contrast");
    await viewer.send(OPEN, ...scene);
  }

  it("outlines a 3D shape without filling it, and lays no tint over the mesh", async () => {
    // So wide that the legend's line for the surface takes no room from the picture.
    await show(solid, { width: 900, height: 560 });
    await viewer.press("2", "s");
    const [x, y] = await viewer.pixelAt(0, 0);
    const onBall = () => viewer.page.screenshot({ clip: { x: x - 25, y: y - 25, width: 50, height: 50 } });
    const bare = await onBall();
    await viewer.press("s");
    await viewer.send({ type: "highlight", spans: [BALL_SPAN] });
    expect((await viewer.colours())[HIGHLIGHT]).toBeGreaterThan(0.0005);
    expect((await onBall()).equals(bare)).toBe(true);
  });

  const CHOICES = [
    { text: "on(ball)", faces: [] as number[] },
    { text: "at([0.6, 0])", faces: [] as number[] },
  ];
  /** Answers the viewer's last question as the server would. */
  async function answer() {
    const { pick } = viewer.last("selectorsFor")!;
    await viewer.send({ type: "selectors", pick, choices: CHOICES.map((each) => ({ ...each, faces: [pick.face] })) });
    return pick;
  }

  it("names a face that is clicked, and shows what the selector picks", async () => {
    await show(sceneOfResult(ballResult("quad"), true));
    await viewer.press("d");
    expect(await text("#banner")).toContain("Click a face");
    await viewer.page.mouse.click(...(await viewer.pixelAt(RADIUS * Math.cos(0.2), RADIUS * Math.sin(0.2))));
    await viewer.page.getByRole("button", { name: "Name…" }).click();
    expect((await viewer.colours())[HIGHLIGHT]).toBeUndefined();
    const { point } = await answer();
    expect(Math.hypot(...point)).toBeCloseTo(RADIUS, 1);
    expect((await viewer.colours())[HIGHLIGHT]).toBeGreaterThan(0.005);

    await viewer.press("1", "Enter");
    expect(await viewer.page.locator("#face input").first().getAttribute("aria-invalid")).toBe("true");
    expect(viewer.last("addEntry")).toBeUndefined();
    await viewer.press("Backspace", ..."wall", "Enter");
    expect(viewer.last("addEntry")?.entry).toEqual({ name: "wall", selector: "on(ball)" });
    expect(await viewer.page.locator("#face").isVisible()).toBe(false);
    expect(await viewer.page.locator("#colour").inputValue()).toBe("boundary");
  });

  it("sets the size on a 3D face by keys alone, with another selector", async () => {
    await show(sceneOfResult(ballResult("hex", { cells: 4, order: 3 }), true));
    await viewer.press("Enter", "q");
    await answer();
    await viewer.press("Escape");
    expect(await text("#face")).toMatch(/^Face in ball/);
    await viewer.press("q", ..."0,05", "Tab", "ArrowDown", "Enter");
    expect(viewer.posted.filter(({ type }) => type === "addEntry")).toEqual([
      { type: "addEntry", entry: { size: 0.05, selector: "at([0.6, 0])" } },
    ]);
  });

  it("adds layers to a 3D face by keys alone, once their count is whole", async () => {
    await show(sceneOfResult(ballResult("prism", { cells: 4, order: 2 }), true));
    await viewer.press("Enter", "Shift+Q");
    await answer();
    await viewer.press(..."1e-3", "Tab", ..."2.5", "Enter");
    expect(await viewer.page.getByLabel("Count").getAttribute("aria-invalid")).toBe("true");
    expect(viewer.last("addEntry")).toBeUndefined();
    await viewer.press("Backspace", "Backspace", "Enter");
    expect(viewer.last("addEntry")?.entry).toEqual({ first: 1e-3, count: 2, selector: "on(ball)" });
  });

  it("keeps a name that is entered before the selectors have come", async () => {
    await show(sceneOfResult(ballResult("hex", { cells: 4, order: 3 }), true));
    await viewer.press("Enter", "d", "a", "Enter");
    await answer();
    expect(viewer.last("addEntry")?.entry).toEqual({ name: "a", selector: "on(ball)" });
  });

  it("hides, isolates and frames from the legend", async () => {
    await show(flat);
    const present = async () =>
      Object.keys(await viewer.colours())
        .filter((each) => [NEUTRAL, ORDER_2, ORDER_4].includes(each))
        .sort();
    expect(await text("#legend")).toMatch(/p = 2\s+\(4; area 0\.\d+\)/);
    await viewer.press("l", "Space");
    expect(await present()).toEqual([ORDER_2, ORDER_4]);
    await viewer.press("Tab", "Tab", "Tab", "Tab", "Enter");
    expect(await present()).toEqual([ORDER_2]);
    const small = (await viewer.colours())[ORDER_2];

    // A new solve leaves the keyboard where it is.
    await viewer.send(...flat);
    await viewer.press("Tab", "Enter");
    expect((await viewer.colours())[ORDER_2]).toBeGreaterThan(4 * small);
    await viewer.press("u", "f");
    expect(await present()).toEqual([ORDER_2, NEUTRAL, ORDER_4]);
  });

  it("filters by the histogram", async () => {
    await show(flat);
    await viewer.press("h", "Enter");
    expect(await text("#histogram [role=status]")).toBe("Quality below 0.05: 4 elements");
    const fewest = (await viewer.colours())["#000000"];
    await viewer.press("Shift+End");
    expect(await text("#histogram [role=status]")).toBe("Quality 0 to 1: 64 elements");
    expect((await viewer.colours())["#000000"]).toBeLessThan(fewest - 0.2);
    await viewer.press("h");
    expect(
      await viewer.page
        .locator("#histogram, #legend .action")
        .evaluateAll((all) => all.map((each) => each.checkVisibility())),
    ).toEqual([false, false]);
  });

  it("goes to an element by its number, and takes a typed cut", async () => {
    await show(solid);
    await viewer.press("j", "6", "5", "Enter");
    expect(await viewer.page.getByLabel("Element number").getAttribute("aria-invalid")).toBe("true");
    await viewer.press("Backspace", "Backspace", "2", "2", "Enter");
    expect(await text("#tooltip")).toMatch(/^Element 22 hex/);
    expect(await viewer.page.locator("#colour").inputValue()).toBe("order");

    await viewer.press("w", "w");
    expect(await text("#tooltip")).toMatch(/^Worst no\. 2: element/);
    await viewer.press("t", "-", "0", ".", "5", "Enter");
    await expect.poll(() => viewer.last("view")?.view.cut).toMatchObject({ on: true, at: 0.25 });
    expect(await text("#scale")).toMatch(/^[\d.]+$/);
  });

  it("measures from node to node, by pointer and by keys", async () => {
    await show(flat);
    await viewer.press("m");
    for (const x of [-RADIUS + 0.01, RADIUS - 0.01]) await viewer.page.mouse.click(...(await viewer.pixelAt(x, 0.005)));
    await viewer.settle();
    expect(await text("#ruler")).toBe("Distance 1.2 (Δx 1.2, Δy 0)");
    expect(viewer.last("reveal")).toBeUndefined();

    const pixels = (await viewer.pixelAt(1, 0))[0] - (await viewer.pixelAt(0, 0))[0];
    await viewer.press("Enter", ...Array(Math.round(pixels / 34)).fill("ArrowUp"), "Enter");
    expect(await text("#ruler")).toBe("Distance 1 (Δx 0, Δy 1)");
    await viewer.press("Escape");
    expect(await viewer.page.locator("#ruler").isVisible()).toBe(false);
  });

  it("keeps what the wheel has zoomed in on in view while it orbits", async () => {
    await show(solid);
    await viewer.press("c");
    const [x, y] = await viewer.pixelAt(0.2, 0.1);
    await viewer.page.mouse.move(x, y);
    await viewer.page.mouse.wheel(0, -2000);
    const target = () => (viewer.last("view")?.view.camera as { target: number[] } | undefined)?.target ?? [];
    // The point under the pointer is on a side of the cube.
    await expect.poll(() => Math.max(...target().map(Math.abs))).toBeCloseTo(1, 1);
  });

  it("marks the place of a miss, and leaves the keyboard in the picture", async () => {
    const place = [0, RADIUS, 0] as const;
    const finding = {
      severity: "warning",
      code: "tolerance-missed",
      message: "Missed here.",
      span: BALL_SPAN,
      place,
    } as const;
    await show(sceneOfResult({ ...ballResult("quad"), findings: [finding], missed: true }));
    await viewer.page.getByRole("button", { name: "Show", exact: true }).press("Enter");
    await expect.poll(() => viewer.last("view")?.view.camera).toMatchObject({ target: place });
    expect(viewer.last("reveal")).toMatchObject({ span: BALL_SPAN, edit: false });
    const [ring, canvas] = await Promise.all(
      ["#markers .miss", "canvas"].map((each) => viewer.page.locator(each).boundingBox()),
    );
    expect(ring!.x + ring!.width / 2).toBeCloseTo(canvas!.x + canvas!.width / 2, 0);
    expect(ring!.y + ring!.height / 2).toBeCloseTo(canvas!.y + canvas!.height / 2, 0);
  });

  it("sends a slider's values as it moves, and one release when it is let go", async () => {
    await show(flat);
    await viewer.send({ type: "sliders", sliders: [SLIDER] });
    const { keyboard, mouse } = viewer.page;
    const track = viewer.page.getByRole("slider", { name: "r", exact: true });
    await track.focus();
    await keyboard.down("ArrowRight");
    await keyboard.down("ArrowRight");
    await keyboard.up("ArrowRight");
    await expect.poll(sliderMessages).toEqual(["slide r 0.4", "slide r 0.5", "release r 0.5"]);

    await viewer.send({ type: "sliders", sliders: [{ ...SLIDER, value: 0.5 }] });
    const { x, y, width, height } = (await track.boundingBox())!;
    await mouse.move(x + width - 5, y + height / 2);
    await mouse.down();
    await mouse.move(x, y + height / 2);
    await viewer.press("Escape");
    await mouse.move(x + width / 2, y + height / 2);
    await mouse.up();
    await viewer.press("Tab", "0", ",", "7", "Enter");
    await expect.poll(() => sliderMessages().slice(3)).toEqual(["slide r 0.1", "revert", "release r 0.7"]);
  });

  it("outlines the few elements of a bin, in the light high-contrast theme too", async () => {
    await show(sceneOfResult(ballResult("quad", { cells: 16 })));
    await viewer.setTheme("high-contrast-light");
    await viewer.press("h");
    const before = await viewer.colours();
    await viewer.press("Enter");
    expect(await text("#histogram [role=status]")).toMatch(/: 4 elements$/);
    const yellow = (colours: Record<string, number>) =>
      Object.keys(colours).some((each) => /^#[ef].[b-d].1[ef]$/.test(each));
    expect([yellow(before), yellow(await viewer.colours())]).toEqual([false, true]);
  });

  it("scrolls its list of keys by the arrows", async () => {
    await show(solid);
    await viewer.press("?", "ArrowDown");
    await expect.poll(() => viewer.page.locator("#keys").evaluate((list) => list.scrollTop)).toBeGreaterThan(0);
    await viewer.press("Escape");
    expect(await viewer.page.locator("canvas:focus").count()).toBe(1);
  });

  it.each([620, 400])("keeps its figures and a picture in a low panel of width %i", async (width) => {
    await show(solid, { width, height: 320 });
    await viewer.send({ type: "sliders", sliders: [SLIDER] });
    const [figures, picture] = await Promise.all(
      ["#figures", "main"].map((each) => viewer.page.locator(each).boundingBox()),
    );
    expect(figures!.y + figures!.height).toBeLessThanOrEqual(320);
    expect(picture!.height).toBeGreaterThan(100);
  });
});
