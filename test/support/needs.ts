/** A suite that needs a program is skipped where it is missing, but never in CI. */
import { describe, it } from "vitest";
import { type Need, PROGRAMS } from "./programs";

/** `describe`, for a suite that needs a program. `body` gets its path: the program, or a Python with the module. */
export function describeNeeding(need: Need, title: string, body: (program: string) => void) {
  const { find, remedy } = PROGRAMS[need];
  const program = find();
  if (program) return void describe(title, () => body(program));

  const message = `"${title}" needs ${remedy}`;
  describe(title, () => {
    if (process.env.CI === "true") {
      it(`finds ${need}`, () => {
        throw new Error(message);
      });
    } else {
      // Straight to stderr, since reporters may hide the console of a skipped file.
      process.stderr.write(`\n*** SKIPPED: ${message} ***\n\n`);
      it.skip(message);
    }
  });
}
