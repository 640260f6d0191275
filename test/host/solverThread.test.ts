import { Worker } from "node:worker_threads";
import { afterEach, expect, it, vi } from "vitest";
import { SolverThread } from "../../server/src/host/threads/solverThread";

/** A worker that misbehaves as its job's input says, and else answers with its thread's number. */
const UNRULY = `
  const { parentPort, threadId } = require("node:worker_threads");
  parentPort.on("message", ({ input }) => {
    parentPort.postMessage({ type: "started" });
    parentPort.postMessage({ type: "progress", progress: {} });
    if (input === "hang") for (;;);
    if (input === "die") process.exit(7);
    if (input === "hoard") for (const hoard = []; ; ) hoard.push(new Array(1e5).fill(0.5));
    parentPort.postMessage({ type: "done", output: threadId });
  });`;

vi.mock("../../server/src/host/threads/spawn", () => ({
  spawn: () => new Worker(UNRULY, { eval: true, resourceLimits: { maxOldGenerationSizeMb: 32 } }),
}));

let thread: SolverThread;
const run = (behaviour: string, options = {}) => thread.run("meshScene", behaviour, options);
afterEach(() => thread.dispose());

it("keeps one worker while it behaves", async () => {
  thread = new SolverThread();
  const [first, second] = await Promise.all([run("answer"), run("answer")]);
  expect(second).toBe(first);
});

it("replaces a worker that ignores a cancellation", async () => {
  thread = new SolverThread();
  const before = await run("answer");
  const stop = new AbortController();
  const stuck = run("hang", { signal: stop.signal, onProgress: () => stop.abort("enough") });
  const after = run("answer");
  await expect(stuck).rejects.toBe("enough");
  expect(await after).toBeGreaterThan(before as never);
});

it("never starts a job that was cancelled while it waited", async () => {
  thread = new SolverThread();
  const stop = new AbortController();
  const [first, dropped, last] = [run("answer"), run("die", { signal: stop.signal }), run("answer")];
  stop.abort("enough");
  await expect(dropped).rejects.toBe("enough");
  expect(await last).toBe(await first);
});

it.each([
  ["die", "internal-error"],
  ["hoard", "out-of-memory"],
])("reports a worker that is told to %s, and runs the next job", async (behaviour, code) => {
  thread = new SolverThread();
  const [lost, next] = [run(behaviour), run("answer")];
  await expect(lost).rejects.toMatchObject({ code });
  expect(await next).toBeTypeOf("number");
});
