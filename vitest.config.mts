import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** Suites that take minutes. Vitest starts the largest files first, and these are small. */
const LONG_SUITES = ["test/editor/", "test/packages/", "test/docs/"];

/** Starts the long suites first, so that none is left running alone at the end. */
class LongSuitesFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = await super.sort(files);
    const long = LONG_SUITES.flatMap((folder) => sorted.filter((file) => file.moduleId.includes(folder)));
    return [...long, ...sorted.filter((file) => !long.includes(file))];
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/setup.ts",
    sequence: { sequencer: LongSuitesFirst },
    // The default leaves a core idle, which on two cores is half the machine.
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});
