/** The script time that the viewer takes to answer, on an exported page. Drawing is left out, since it is the GPU's. */
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { median, table } from "./measure";

const REPEATS = 5;

export async function benchPreview(file: string) {
  const executablePath = process.env.CHROMIUM ?? "/usr/bin/chromium";
  const browser = await chromium.launch({ executablePath, args: ["--host-resolver-rules=MAP * ~NOTFOUND"] });
  try {
    const page = await browser.newPage({ viewport: { width: 900, height: 700 } });
    page.setDefaultTimeout(300_000);
    const devtools = await page.context().newCDPSession(page);
    await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
    const scriptTime = async () =>
      (await devtools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "ScriptDuration")!.value;
    const settle = () =>
      page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
    const milliseconds = async (act: (k: number) => Promise<unknown>) => {
      const times = [];
      for (let k = 0; k < REPEATS; k++) {
        const before = await scriptTime();
        await act(k);
        await settle();
        times.push(1000 * ((await scriptTime()) - before));
      }
      return median(times);
    };
    await page.goto(pathToFileURL(file).href);
    await page.locator("body[data-frames]").waitFor();
    await settle();
    const rows = [["opening", 1000 * (await scriptTime())]];
    await page.locator("canvas").focus();
    rows.push(["a turn", await milliseconds(() => page.keyboard.press("ArrowLeft"))]);
    rows.push(["the pointer moves", await milliseconds((k) => page.mouse.move(400 + 10 * k, 300))]);
    rows.push(["a step of the cut", await milliseconds(() => page.keyboard.press("."))]);
    table("The preview of a million tets", ["what", "script, ms"], rows);
  } finally {
    await browser.close();
  }
}
