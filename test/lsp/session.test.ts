/** What a session keeps on its thread, and what it does when the thread loses it. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { InputError } from "../../server/src/geometry/source";
import { Client } from "../../server/src/lsp/client";
import { exportSpec } from "../../server/src/lsp/export";
import { OpenSpec } from "../../server/src/lsp/openSpec";
import { Session } from "../../server/src/lsp/session";
import { scratchFolders } from "../support/project";
import { disc } from "../support/specs";

const scratch = scratchFolders();

function start() {
  const thread = {
    kept: new Map<number, number>(),
    solves: 0,
    fault: undefined as Error | undefined,
    async run(job: string, input, { signal }: { signal?: AbortSignal } = {}) {
      if (job === "forget") return this.kept.delete(input);
      if (job === "writeFiles") {
        if (!this.kept.has(input.slot)) return undefined;
        writeFileSync(input.drafts.get(input.paths[0]), `radius ${this.kept.get(input.slot)}`);
        return { findings: [] };
      }
      if (this.fault) throw this.fault;
      this.solves++;
      // A solve may finish on its thread just as it is cancelled.
      this.kept.set(input.slot, input.spec.geometry.radius);
      await Promise.resolve();
      signal?.throwIfAborted();
      return { findings: [], summary: {} };
    },
  };
  const published: { code: string }[][] = [];
  const connection = { sendDiagnostics: async ({ diagnostics }) => published.push(diagnostics) };
  const client = new Client(connection as never, { processId: null, rootUri: null, capabilities: {} });
  const spec = new OpenSpec({ uri: "untitled:s", languageId: "rpmesh", version: 1, text: disc() });
  const session = new Session(spec, client, { lend: (work) => work(thread) } as never);
  const save = (radius: number) => {
    session.change([{ text: disc(radius) }], 2);
    return session.solve()!.ended;
  };
  return { thread, session, save, published };
}

it("keeps one mesh however many saves there are, and none once closed", async () => {
  const { thread, session, save } = start();
  for (let radius = 1; radius <= 200; radius++) {
    const ended = save(radius);
    if (radius % 5 === 0) await ended;
    expect(thread.kept.size).toBeLessThanOrEqual(2);
  }
  expect([...thread.kept.values()]).toEqual([200]);
  session.close();
  expect(thread.kept.size).toBe(0);
});

it("shows a lack of memory, and solves the same text again at the next save", async () => {
  const { thread, session, save, published } = start();
  thread.fault = new InputError("out-of-memory", "There is not enough memory.");
  await save(1);
  expect(published.at(-1)).toMatchObject([{ code: "out-of-memory" }]);
  thread.fault = undefined;
  await save(1);
  expect([session.status.state, published.at(-1)]).toEqual(["done", []]);
});

it("exports without a solve, unless the mesh went with its worker", async () => {
  const { thread, session, save } = start();
  const path = join(scratch(), "d.msh");
  await save(2);
  await exportSpec(session, [path]);
  expect(thread.solves).toBe(1);
  thread.kept.clear();
  await exportSpec(session, [path]);
  expect([thread.solves, readFileSync(path, "utf8")]).toEqual([2, "radius 2"]);
});
