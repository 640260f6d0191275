import { expect, it } from "vitest";
import { sceneOfMesh, sceneOfResult, standalonePage } from "../../server/src/pipeline/scene";
import { describeNeeding } from "../support/needs";
import { sharedBrowser, ViewerPage } from "./page";
import { BALL_SPAN, ballResult, RADIUS } from "./samples";

const OPEN = { type: "open", uri: "file:///ball.rpmesh", title: "ball.rpmesh", source: "spec" } as const;
const [ORDER_4, FIRST_CATEGORY, HIGHLIGHT] = ["#f0b033", "#e69f00", "#ffd21f"];

describeNeeding("chromium", "the viewer in a browser", (program) => {
  const flat = sceneOfResult(ballResult("quad"));
  let viewer: ViewerPage;
  const shared = sharedBrowser(program, () => viewer);
  const text = (selector: string) => viewer.page.locator(selector).innerText();
  const state = () => viewer.page.locator("body").getAttribute("data-state");

  it("draws, colours, steps through, describes and links a 2D mesh", async () => {
    viewer = await ViewerPage.inEditor(shared.browser, shared.script);
    const { page } = viewer;
    await viewer.send(OPEN, ...flat);
    expect(viewer.posted[0]).toEqual({ type: "ready" });
    expect(await text("#figures")).toMatch(/64 elements\s+1,058 DOFs\s+51% fewer than uniform p = 4 \(2,178 written\)/);
    expect((await viewer.colours())[ORDER_4]).toBeGreaterThan(0.15);

    const frames = await page.locator("body").getAttribute("data-frames");
    await viewer.settle();
    expect(await page.locator("body").getAttribute("data-frames")).toBe(frames);

    await viewer.press("[", "[");
    expect(await text("#stages small")).toBe("1 of 3");
    expect((await viewer.colours())[ORDER_4]).toBeUndefined();
    await page.locator("#chart circle", { hasText: "refined" }).click();

    await page.selectOption("#colour", "region");
    await viewer.settle();
    expect((await viewer.colours())[FIRST_CATEGORY]).toBeGreaterThan(0.1);
    await page.getByRole("checkbox", { name: "inside" }).uncheck();
    await viewer.settle();
    expect((await viewer.colours())[FIRST_CATEGORY]).toBeUndefined();

    await page.mouse.click(...(await viewer.pixelAt(0.9, 0.9)));
    await viewer.settle();
    expect(await text("#tooltip")).toMatch(/order\s+1\s+quality\s+0\.\d\d\s+size\s+0\.\d+\s+region\s+outside/);
    expect(viewer.last("reveal")).toBeUndefined();
    await page.mouse.click(...(await viewer.pixelAt(RADIUS * Math.cos(1), RADIUS * Math.sin(1))));
    await viewer.settle();
    expect(await text("#tooltip")).toMatch(/order\s+4[^]*fit error[^]*facet\s+ball/);
    expect(viewer.last("reveal")).toEqual({ type: "reveal", span: BALL_SPAN, text: "solved" });

    await viewer.send({ type: "highlight", spans: [{ start: 0, end: 5 }] });
    expect((await viewer.colours())[HIGHLIGHT]).toBeUndefined();
    await viewer.send({ type: "highlight", spans: [BALL_SPAN] });
    expect((await viewer.colours())[HIGHLIGHT]).toBeGreaterThan(0.002);

    await viewer.setTheme("dark");
    await viewer.press("p");
    expect(await viewer.colours(viewer.last("png")!.base64)).toMatchObject({
      "#1f1f1f": expect.any(Number),
      [HIGHLIGHT]: expect.any(Number),
    });
  });

  it("says what the solve is doing, and keeps the last good mesh", async () => {
    viewer = await ViewerPage.inEditor(shared.browser, shared.script);
    await viewer.send(OPEN, { type: "status", status: { state: "solving", message: "Fitting", fraction: 0.4 } });
    expect(await text("#placeholder")).toContain("Fitting");
    await viewer.page.getByRole("button", { name: "Cancel" }).click();
    await viewer.send(flat[0]);
    expect(viewer.last("cancel")).toBeDefined();
    expect(await text("#stages small")).toBe("1 of 1 so far");

    const problem = { message: "<b>radius</b> must be above 0", span: { start: 3, end: 5 } };
    await viewer.send(...flat.slice(1), { type: "status", status: { state: "failed", problem } });
    expect(await state()).toBe("stale");
    expect(await text("#banner p")).toBe(`Out of date ${problem.message}`);
    expect(await text("#figures")).toContain("1,058 DOFs");
    await viewer.page.getByRole("button", { name: "Show", exact: true }).click();
    await expect
      .poll(() => viewer.last("reveal"))
      .toEqual({ type: "reveal", span: problem.span, text: "current", edit: true });
  });

  it("cuts a 3D mesh open, and comes back from a reload as it was", async () => {
    const solid = sceneOfResult(ballResult("hex", { cells: 4, order: 3 }));
    viewer = await ViewerPage.inEditor(shared.browser, shared.script, { viewport: { width: 320, height: 480 } });
    const { page } = viewer;
    await viewer.send(OPEN, ...solid);
    await viewer.press("2", "s", "x");
    const orange = async () =>
      Object.entries(await viewer.colours()).reduce(
        (sum, [colour, share]) => sum + (/^#[b-f].[7-a].[01].$/.test(colour) ? share : 0),
        0,
      );
    expect(await orange()).toBeGreaterThan(0.1);
    await page.getByRole("button", { name: "Cut open" }).click();
    await viewer.settle();
    expect(await orange()).toBe(0);

    await viewer.press("c", ".", "k", "ArrowLeft");
    await page.mouse.move(150, 200);
    await page.mouse.down();
    await page.mouse.move(120, 230);
    await page.mouse.up();
    await page.mouse.move(0, 0);
    await expect
      .poll(() => viewer.last("view")?.view)
      .toMatchObject({ colour: "region", shrink: true, camera: { pitch: 30 / 130 } });
    const before = await viewer.colours();
    await page.reload();
    await viewer.send(OPEN, ...solid);
    expect(await viewer.colours()).toEqual(before);

    await viewer.press("?");
    expect(await text("#keys")).toContain("Shrink elements");
    for (const part of await page.locator("header, footer, #legend").all()) {
      expect(await part.evaluate((element) => element.scrollWidth)).toBeLessThanOrEqual(320);
    }
  });

  it("explains itself without WebGL, and still gives the figures", async () => {
    viewer = await ViewerPage.inEditor(shared.browser, shared.script);
    await viewer.page.addInitScript("HTMLCanvasElement.prototype.getContext = () => null");
    await viewer.page.reload();
    await viewer.send({ ...OPEN, source: "mesh" }, ...sceneOfMesh(ballResult("quad").mesh));
    expect(await text("#placeholder")).toContain("WebGL 2 is not available");
    expect(await text("#figures")).toContain("1,058 DOFs");
  });

  it("runs from one exported file, with names as text", async () => {
    const name = `</script><!--<img src=x>"&`;
    const file = standalonePage(shared.script, `${name}</title>`, sceneOfResult(ballResult("quad", { name })));
    viewer = await ViewerPage.open(shared.browser, { "/ball.html": file }, { colorScheme: "dark" });
    await viewer.settle();
    expect(await viewer.colours()).toMatchObject({ [ORDER_4]: expect.any(Number), "#1e1f22": expect.any(Number) });
    await viewer.press("3");
    expect(await text("#legend")).toContain(name);
    expect(await viewer.page.title()).toBe(`${name}</title>`);
    const [download] = await Promise.all([viewer.page.waitForEvent("download"), viewer.press("p")]);
    expect(download.suggestedFilename()).toMatch(/\.png$/);
  });
});
