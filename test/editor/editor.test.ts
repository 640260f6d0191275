/** The packaged extension in a real VS Code. A launch is slow, so the flows share one. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { describeInVsCode } from "./driver/needs";
import { Preview } from "./driver/preview";
import { packageExtension, startSession, type Session } from "./driver/session";
import { Workbench } from "./driver/workbench";
import { exportingFlows } from "./flows/exporting";
import { lookingFlows } from "./flows/looking";
import { steeringFlows } from "./flows/steering";
import { trustFlows } from "./flows/trust";
import { walkthroughFlows } from "./flows/walkthrough";
import { writingFlows } from "./flows/writing";
import { runSuiteInBrowser } from "./host/browser";

describeInVsCode("the extension in VS Code", (browserPath) => {
  let scratch: string;
  let vsix: string;
  beforeAll(() => {
    scratch = fs.mkdtempSync(path.join(os.tmpdir(), "rpmesh-package-"));
    vsix = packageExtension(scratch);
  });
  afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

  describe("driven by hand", () => {
    let session: Session;
    let vscode: Workbench;
    beforeAll(async () => {
      session = await startSession(browserPath, { vsix, restricted: true });
      vscode = await Workbench.open(session);
    }, 600_000);
    afterAll(() => session?.stop());

    beforeEach((context) => void Object.assign(context, { vscode, preview: new Preview(vscode) }));
    afterEach(async ({ task }) => {
      if (task.result?.state === "fail") await vscode.keepPicture(task.name);
      await vscode.clear();
    });

    describe("in Restricted Mode", trustFlows);
    describe("once trusted", () => {
      beforeAll(() => vscode.trust());
      describe("writing", writingFlows);
      describe("looking", lookingFlows);
      describe("exporting", exportingFlows);
      describe("steering, in a high-contrast theme", steeringFlows);
    });
  });

  // A window of its own, since the other flows tick the steps.
  describe("the walkthrough", () => walkthroughFlows(() => startSession(browserPath, { vsix })));

  it("passes the extension-host suite", async ({ signal }) => {
    const report = await runSuiteInBrowser(browserPath, vsix, signal);
    expect(report.length).toBeGreaterThan(0);
    expect(report.filter(({ error }) => error)).toEqual([]);
  }, 600_000);
});
