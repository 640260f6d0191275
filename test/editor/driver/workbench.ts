/** A VS Code window, driven as a person would: by keys and clicks, waiting on what shows. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { errors, type FrameLocator, type Locator, type Page } from "playwright-core";
import type { Session } from "./session";
import { PATIENCE, until } from "./waiting";

export class Workbench {
  private constructor(
    readonly page: Page,
    readonly folder: string,
  ) {}

  static async open({ browser, server }: Session, size = { width: 1280, height: 720 }, scale = 1): Promise<Workbench> {
    const page = await browser.newPage({ viewport: size, deviceScaleFactor: scale });
    page.setDefaultTimeout(PATIENCE);
    await page.goto(server.windowAddress());
    const workbench = new Workbench(page, server.workspace);
    await workbench.ready();
    // The text and the preview need the room.
    const explorer = page.locator(".explorer-folders-view");
    await explorer.waitFor();
    await page.keyboard.press("Control+B");
    await explorer.waitFor({ state: "hidden" });
    return workbench;
  }

  async reload(): Promise<void> {
    await Promise.all([this.page.waitForEvent("load"), this.command("Developer: Reload Window")]);
    await this.ready();
  }

  private async ready(): Promise<void> {
    await this.page.locator(".monaco-workbench .part.statusbar [id='status.problems']").waitFor();
  }

  /** Leaves Restricted Mode. */
  async trust(): Promise<void> {
    const mark = this.page.locator("[id='status.workspaceTrust']");
    if (!(await mark.isVisible())) return;
    await mark.click();
    const editor = this.page.locator(".monaco-modal-editor-block");
    await editor
      .getByRole("button", { name: /^Trust/ })
      .first()
      .click();
    await mark.waitFor({ state: "hidden" });
    await editor
      .getByRole("button", { name: /^Close/ })
      .first()
      .click();
  }

  // Files

  path(name: string): string {
    return path.join(this.folder, name);
  }

  write(name: string, content: string | Uint8Array): void {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), content);
  }

  /** Opens a file of the workspace as text, after writing `content` to it. */
  async openFile(name: string, content?: string): Promise<void> {
    if (content !== undefined) this.write(name, content);
    await this.quickOpen(this.path(name), path.basename(name));
    await this.page.locator(`.editor-group-container.active .monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
  }

  async save(): Promise<void> {
    await this.page.keyboard.press("Control+S");
    await this.page.locator(".editor-group-container.active .tab.active:not(.dirty)").waitFor();
  }

  // Quick input

  get picker(): Locator {
    return this.page.locator(".quick-input-widget");
  }

  async command(title: string): Promise<void> {
    await this.quickOpen(`>${title}`, title);
  }

  /** Chooses from the list that is open, by typing the label. */
  async pick(label: string): Promise<void> {
    await this.picker.locator(".monaco-list-row").first().waitFor();
    await this.picker.locator("input").fill(label);
    await this.row(label).click();
  }

  /** Gives a name to the save dialog, which in a remote window is a quick input. Returns the path that it offered. */
  async saveAs(name: string): Promise<string> {
    const input = this.picker.locator("input");
    await this.picker.locator(".monaco-list-row", { hasText: ".." }).first().waitFor();
    await until(async () => (await input.inputValue()).startsWith(this.folder), "the save dialog's path");
    const offered = await input.inputValue();
    await input.fill(this.path(name));
    // The dialog ignores Enter while it is looking at the path.
    await retry(async () => {
      if (await input.isVisible()) await input.press("Enter", { timeout: 3000 });
      await this.picker.waitFor({ state: "hidden", timeout: 3000 });
    });
    return offered;
  }

  private row(label: string): Locator {
    const name = this.page.locator(".label-name", { hasText: new RegExp(`^${escapeForPattern(label)}$`) });
    return this.picker.locator(".monaco-list-row", { has: name }).first();
  }

  /** The list is made once, as it opens, and may then lack a command that is still being registered. */
  private async quickOpen(text: string, label: string): Promise<void> {
    await retry(async () => {
      await this.page.locator(".command-center-center").click();
      await this.picker.locator("input").fill(text, { timeout: 5000 });
      await this.row(label)
        .click({ timeout: 5000 })
        .catch(async (error) => {
          await this.page.keyboard.press("Escape");
          throw error;
        });
    });
  }

  // The text editor

  get editor(): Locator {
    return this.page.locator(".editor-instance > .monaco-editor").first();
  }

  /** The lines on screen. */
  async text(): Promise<string> {
    const lines = await this.editor.locator(".view-lines[role=presentation] > .view-line").evaluateAll((elements) =>
      elements
        .map((element) => ({ top: parseFloat(element.style.top), text: element.textContent ?? "" }))
        .sort((a, b) => a.top - b.top)
        .map(({ text }) => text),
    );
    return lines.join("\n").replaceAll("\u00a0", " ");
  }

  /** Where the first `text` is on the page. */
  async boxOf(text: string): Promise<{ x: number; y: number; width: number; height: number }> {
    const line = this.editor.locator(".view-line", { hasText: text }).first();
    return line.evaluate((element, wanted) => {
      let start = element.textContent!.replaceAll("\u00a0", " ").indexOf(wanted);
      let end = start + wanted.length;
      const range = document.createRange();
      const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
      for (let node = walker.nextNode(); node; node = walker.nextNode()) {
        const length = node.textContent!.length;
        if (start >= 0 && start < length) range.setStart(node, start);
        if (end > 0 && end <= length) range.setEnd(node, end);
        start -= length;
        end -= length;
      }
      const { x, y, width, height } = range.getBoundingClientRect();
      return { x, y, width, height };
    }, text);
  }

  /** By line and column, since a code lens that comes or goes moves the text under the mouse. */
  async putCursorBefore(text: string): Promise<void> {
    await this.editor.locator(".view-line", { hasText: text }).first().waitFor();
    const lines = (await this.text()).split("\n");
    const line = lines.findIndex((each) => each.includes(text));
    await this.page.locator(".tab.active").first().click();
    await this.editor.and(this.page.locator(".focused")).waitFor();
    await this.page.keyboard.press("Control+G");
    await this.picker.locator("input").fill(`:${line + 1}:${lines[line].indexOf(text) + 1}`);
    await this.picker
      .getByText(`line ${line + 1}`)
      .first()
      .waitFor();
    await this.page.keyboard.press("Enter");
    await this.picker.waitFor({ state: "hidden" });
  }

  async replace(text: string, replacement: string): Promise<void> {
    await this.putCursorBefore(text);
    for (let i = 0; i < text.length; i++) await this.page.keyboard.press("Shift+ArrowRight");
    await this.page.keyboard.insertText(replacement);
  }

  /**
   * Types the start of a word after some text, and accepts the completion that comes up by itself. That text goes in
   * at once: VS Code drops the list of a word that is typed while it still waits for the list of the one before.
   */
  async complete(before: string, start: string, label: string): Promise<void> {
    await this.page.keyboard.insertText(before);
    await this.page.keyboard.type(start);
    await this.page.locator(".suggest-widget .monaco-list-row.focused", { hasText: label }).waitFor();
    await this.page.keyboard.press("Tab");
  }

  /** Takes the first quick fix at the cursor, once that has this title. New diagnostics close the list. */
  async quickFix(title: string): Promise<void> {
    await retry(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("Control+.");
      await this.page.locator(".action-widget .monaco-list-row.focused", { hasText: title }).waitFor({ timeout: 3000 });
    });
    await this.page.keyboard.press("Enter");
  }

  get squiggles(): Locator {
    return this.editor.locator(".squiggly-error");
  }

  lens(text: string | RegExp): Locator {
    return this.editor.locator(".codelens-decoration > *", { hasText: text });
  }

  /** Until its `effect` shows: a lens that is being refreshed drops a click. */
  async clickLens(text: string, effect: Locator): Promise<void> {
    await retry(async () => {
      if (!(await effect.isVisible())) await this.lens(text).click();
      await effect.waitFor({ timeout: 10_000 });
    });
  }

  // The rest of the window

  get status(): Locator {
    return this.page.locator("[id='rpmesh.rpmesh.status']");
  }

  /** The line and column. */
  get cursor(): Locator {
    return this.page.locator("[id='status.editor.selection']");
  }

  tab(title: string): Locator {
    return this.page.locator(".tab").filter({ hasText: new RegExp(`^${escapeForPattern(title)}`) });
  }

  toast(text: string | RegExp): Locator {
    return this.page.locator(".notification-toast .notification-list-item", { hasText: text });
  }

  get dialog(): Locator {
    return this.page.locator(".monaco-dialog-box");
  }

  /** The extension's own page in the one webview on screen. It lies two frames deep. */
  get webview(): FrameLocator {
    return this.page.locator("iframe.webview.ready:visible").contentFrame().frameLocator("iframe#active-frame");
  }

  /** For a test that has failed. */
  async keepPicture(test: string): Promise<void> {
    const picture = path.join(os.tmpdir(), `rpmesh-${test.replace(/\W+/g, "-")}.png`);
    await this.page.screenshot({ path: picture });
    console.error(`The window at the failure: ${picture}`);
  }

  /** Leaves no editor and no toast, and saves nothing. */
  async clear(): Promise<void> {
    await this.page.keyboard.press("Escape");
    await this.command("View: Close All Editor Groups");
    const discard = this.dialog.getByRole("button", { name: "Don't Save" });
    await until(async () => {
      if (await discard.isVisible()) await discard.click();
      return (await this.page.locator(".tab").count()) === 0;
    }, "the editors to close");
    if ((await this.toast("").count()) > 0) await this.command("Notifications: Clear All Notifications");
  }
}

/** Repeats a gesture that the workbench drops when it is not ready for it. The gesture has a short timeout. */
async function retry(gesture: () => Promise<unknown>): Promise<void> {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      await gesture();
      return;
    } catch (error) {
      if (!(error instanceof errors.TimeoutError) || Date.now() > deadline) throw error;
    }
  }
}

function escapeForPattern(text: string): string {
  return text.replace(/[^\w\s]/g, "\\$&");
}
