/** Drives the viewer in Chromium, with a stand-in for what VS Code gives a webview. */
import { buildSync } from "esbuild";
import { join } from "node:path";
import { chromium, type Browser, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { webviewPage } from "../../server/src/pipeline/scene/page";
import type { FromViewer, ToViewer } from "../../server/src/protocol";

const THEMES = {
  light: {
    "editor-background": "#ffffff",
    foreground: "#3b3b3b",
    "editorWidget-background": "#f8f8f8",
    focusBorder: "#005fb8",
  },
  dark: {
    "editor-background": "#1f1f1f",
    foreground: "#cccccc",
    "editorWidget-background": "#202020",
    focusBorder: "#0078d4",
  },
  "high-contrast": {
    "editor-background": "#000000",
    foreground: "#ffffff",
    "editorWidget-background": "#0c141f",
    focusBorder: "#f38518",
    contrastBorder: "#6fc3df",
    contrastActiveBorder: "#f38518",
  },
  "high-contrast-light": {
    "editor-background": "#ffffff",
    foreground: "#292929",
    "editorWidget-background": "#ffffff",
    focusBorder: "#006bbd",
    contrastBorder: "#0f4a85",
    contrastActiveBorder: "#006bbd",
  },
};
/** Requests to it are answered by the test, and never leave the browser. */
const ORIGIN = "http://localhost";

export function bundleViewer(root = process.cwd()) {
  const entryPoints = [join(root, "webview/src/main.ts")];
  return buildSync({ entryPoints, bundle: true, write: false, format: "iife", minify: true }).outputFiles[0].text;
}

export function launch(executablePath: string) {
  return chromium.launch({ executablePath, args: ["--host-resolver-rules=MAP * ~NOTFOUND"] });
}

/** One browser for the tests of a suite. After each test its page is closed, and must have had no fault. */
export function sharedBrowser(executablePath: string, pageOfTest: () => ViewerPage) {
  const shared = {} as { browser: Browser; script: string };
  beforeAll(async () => void Object.assign(shared, { script: bundleViewer(), browser: await launch(executablePath) }));
  afterEach(async () => {
    await pageOfTest().page.close();
    expect(pageOfTest().faults).toEqual([]);
  });
  afterAll(() => shared.browser.close());
  return shared;
}

export class ViewerPage {
  readonly posted: FromViewer[] = [];
  /** Script errors, broken CSP rules and requests for anything but the page. */
  readonly faults: string[] = [];

  private constructor(readonly page: Page) {}

  /** Serves `files` by path, and opens the first. */
  static async open(browser: Browser, files: Record<string, string>, options: Parameters<Browser["newPage"]>[0] = {}) {
    const viewer = new ViewerPage(await browser.newPage({ viewport: { width: 640, height: 560 }, ...options }));
    const { page, faults, posted } = viewer;
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    await page.route("**/*", (route) => {
      const path = new URL(route.request().url()).pathname;
      if (path in files)
        return route.fulfill({
          body: files[path],
          contentType: path.endsWith(".js") ? "text/javascript" : "text/html",
        });
      faults.push(route.request().url());
      return route.abort();
    });
    await page.exposeFunction("tellTest", (message: FromViewer) => posted.push(message));
    await page.addInitScript(`window.acquireVsCodeApi = () => ({
      postMessage: tellTest,
      getState: () => JSON.parse(sessionStorage.state ?? "null") ?? undefined,
      setState: (state) => (sessionStorage.state = JSON.stringify(state)),
    })`);
    await page.goto(ORIGIN + Object.keys(files)[0]);
    return viewer;
  }

  static inEditor(browser: Browser, script: string, options?: Parameters<Browser["newPage"]>[0]) {
    return ViewerPage.open(browser, { "/panel": webviewPage("/webview.js"), "/webview.js": script }, options);
  }

  settle() {
    return this.page.evaluate(
      "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => requestAnimationFrame(done))))",
    );
  }

  async send(...messages: ToViewer[]) {
    await this.page.evaluate((text) => {
      for (const data of JSON.parse(text)) dispatchEvent(new MessageEvent("message", { data }));
    }, JSON.stringify(messages));
    await this.settle();
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
    await this.settle();
  }

  async setTheme(name: keyof typeof THEMES) {
    await this.page.evaluate(
      ({ name, colours }) => {
        const { style } = document.documentElement;
        style.cssText = Object.entries(colours)
          .map(([key, colour]) => `--vscode-${key}: ${colour};`)
          .join("");
        document.body.className = `vscode-${name}`;
      },
      { name, colours: THEMES[name] },
    );
    await this.settle();
  }

  /** The pixel at a point of the 2D sample, while the whole of it is on view. */
  async pixelAt(x: number, y: number) {
    const box = (await this.page.locator("canvas").boundingBox())!;
    const scale = Math.min(box.width, box.height) / 2 / 1.12;
    return [box.x + box.width / 2 + scale * x, box.y + box.height / 2 - scale * y] as const;
  }

  /** The last message of a type that the viewer has posted. */
  last<Type extends FromViewer["type"]>(type: Type) {
    return this.posted.findLast((message) => message.type === type) as (FromViewer & { type: Type }) | undefined;
  }

  /** The share of the pixels that each colour has, in a PNG or else in the picture on the screen. */
  async colours(base64?: string): Promise<Record<string, number>> {
    base64 ??= (await this.page.screenshot({ clip: (await this.page.locator("main").boundingBox())! })).toString(
      "base64",
    );
    return this.page.evaluate(async (text) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))]));
      const pen = new OffscreenCanvas(image.width, image.height).getContext("2d")!;
      pen.drawImage(image, 0, 0);
      const { data } = pen.getImageData(0, 0, image.width, image.height);
      const counts = new Map<number, number>();
      for (let i = 0; i < data.length; i += 4) {
        const colour = (data[i] << 16) | (data[i + 1] << 8) | data[i + 2];
        counts.set(colour, (counts.get(colour) ?? 0) + 1);
      }
      return Object.fromEntries(
        [...counts].map(([colour, count]) => [`#${colour.toString(16).padStart(6, "0")}`, (4 * count) / data.length]),
      );
    }, base64);
  }
}
