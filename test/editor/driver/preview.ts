/** The viewer on screen. What it has drawn is read from a screenshot, never from its own state. */
import type { Locator } from "playwright-core";
import { until } from "./waiting";
import type { Workbench } from "./workbench";

/** From `start` to `end` in the canvas's pixels. */
export interface Run {
  readonly start: number;
  readonly end: number;
}

export class Preview {
  constructor(private readonly workbench: Workbench) {}

  find(selector: string): Locator {
    return this.workbench.webview.locator(selector);
  }

  async open(): Promise<void> {
    await this.workbench.command("rpmesh: Open Preview to the Side");
    await this.reaches("current");
  }

  async reaches(state: "empty" | "solving" | "current" | "stale"): Promise<void> {
    await this.find(`body[data-state=${state}]`).waitFor();
  }

  /** Keys for whatever has the focus. */
  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.workbench.page.keyboard.press(key);
  }

  /** Moves the keyboard from the text to the preview beside it. */
  async focus(): Promise<void> {
    await this.workbench.command("View: Focus Right Editor Group");
    await until(() => this.find("body").evaluate(() => document.hasFocus()), "the preview to get the keyboard");
  }

  /** The length that a pixel stands for, read off the scale. */
  async pixelSize(): Promise<number> {
    return Number(await this.find("#scale").innerText()) / (await this.find("#scale i").boundingBox())!.width;
  }

  /** The colours along the canvas's middle row, as 0xRRGGBB. */
  async middleRow(): Promise<number[]> {
    const { page } = this.workbench;
    const box = (await this.find("canvas").boundingBox())!;
    const png = await page.screenshot({ clip: { ...box, y: box.y + Math.floor(box.height / 2), height: 1 } });
    return page.evaluate(
      async (bytes) => {
        const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
        const context = new OffscreenCanvas(image.width, 1).getContext("2d")!;
        context.drawImage(image, 0, 0);
        const { data } = context.getImageData(0, 0, image.width, 1);
        return Array.from(
          { length: image.width },
          (_, x) => (data[4 * x] << 16) | (data[4 * x + 1] << 8) | data[4 * x + 2],
        );
      },
      [...png],
    );
  }

  /** Where the middle row crosses the mesh. The row must begin on the background. */
  async runs(): Promise<Run[]> {
    const row = await this.middleRow();
    // The first pixels may belong to the border between the editors.
    const margin = 4;
    const runs: { start: number; end: number }[] = [];
    for (let x = margin; x < row.length - margin; x++) {
      if (row[x] === row[margin]) continue;
      const last = runs.at(-1);
      if (last && x - last.end < 3) last.end = x + 1;
      else runs.push({ start: x, end: x + 1 });
    }
    return runs;
  }

  /** For a plate with a hole in its middle: the hole's width as a share of the plate's. NaN for any other picture. */
  async holeShare(): Promise<number> {
    const runs = await this.runs();
    return runs.length === 2 ? (runs[1].start - runs[0].end) / (runs[1].end - runs[0].start) : NaN;
  }

  async clickMiddleRow(x: number): Promise<void> {
    const canvas = this.find("canvas");
    await canvas.click({ position: { x, y: (await canvas.boundingBox())!.height / 2 } });
  }
}
