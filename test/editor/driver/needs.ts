import { describe, it } from "vitest";
import { describeNeeding } from "../../support/needs";

/** `describe`, for a suite that drives VS Code. `body` gets the path of the browser. */
export function describeInVsCode(title: string, body: (browserPath: string) => void): void {
  if (process.platform === "linux") {
    return describeNeeding("node24", title, () => describeNeeding("chromium", "through a browser", body));
  }
  const message = `"${title}" needs Linux. Elsewhere, run "npm run test:desktop"`;
  describe(title, () => {
    if (process.env.CI === "true") {
      it("finds a platform that runs its VS Code", () => Promise.reject(new Error(message)));
    } else {
      process.stderr.write(`\n*** SKIPPED: ${message} ***\n\n`);
      it.skip(message);
    }
  });
}
