import { afterAll, beforeAll, expect, it, onTestFailed } from "vitest";
import { Preview } from "../driver/preview";
import type { Session } from "../driver/session";
import { Workbench } from "../driver/workbench";
import { eventually } from "./context";

export function walkthroughFlows(start: () => Promise<Session>): void {
  let session: Session;
  beforeAll(async () => void (session = await start()), 600_000);
  afterAll(() => session?.stop());

  it("can be followed to the letter, and ticks only what has happened", async () => {
    const vscode = await Workbench.open(session);
    const { page } = vscode;
    const preview = new Preview(vscode);
    onTestFailed(() => vscode.keepPicture("the walkthrough"));
    const step = (title: string) => page.locator(".getting-started-step", { hasText: title });
    const ticks = () => page.locator(".getting-started-step .codicon.complete").count();
    // A click on its tab would go back to the Welcome page.
    const openWalkthrough = async () => {
      await vscode.command("Welcome: Open Walkthrough...");
      await vscode.pick("Your first curved mesh");
      await step("Start from an example").waitFor();
    };
    const change = async (from: string, to: string) => {
      await vscode.tab("plate.rpmesh").click();
      const before = await preview.find("#figures").innerText();
      await vscode.replace(from, to);
      await vscode.save();
      await eventually(() => preview.find("#figures").innerText()).not.toBe(before);
      await preview.reaches("current");
      await openWalkthrough();
    };

    await openWalkthrough();
    for (const [title, action] of [
      ["Change it and look", "Open Preview"],
      ["Export for your solver", "Export Mesh"],
    ]) {
      await step(title).locator(".step-title").click();
      await step(title).getByRole("button", { name: action }).click();
      await vscode.toast("Open an .rpmesh file first").waitFor();
      await vscode.command("Notifications: Clear All Notifications");
    }
    await step("Say how close").locator(".step-title").click();
    const advice = await step("Say how close").innerText();
    const tolerance = /change tolerance to (\S+) and save/.exec(advice)![1];
    expect(await ticks()).toBe(0);

    await step("Start from an example").locator(".step-title").click();
    await step("Start from an example").getByRole("button", { name: "New Spec from Example" }).click();
    await vscode.pick("plate");
    await preview.reaches("current");
    await openWalkthrough();
    await eventually(ticks).toBe(1);
    await change("14)", "12)");
    await eventually(ticks).toBe(2);
    await change("1e-5", tolerance);
    await eventually(ticks).toBe(3);

    await step("Export for your solver").locator(".step-title").click();
    await step("Export for your solver").getByRole("button", { name: "Export Mesh" }).click();
    await vscode.toast("Wrote out/plate.msh").waitFor();
    await eventually(ticks).toBe(4);
  });
}
