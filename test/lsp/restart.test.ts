/** What a new server makes of the results that an earlier one has stored. */
import { readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, it } from "vitest";
import { ResultStore } from "../../server/src/lsp/store";
import { LspClient } from "../support/lspClient";
import { ensureBuilt, scratchFolders } from "../support/project";
import { disc, MISSED, squareMesh } from "../support/specs";

const scratch = scratchFolders();
beforeAll(() => ensureBuilt("cli", "server"));

/** Starts a server, previews a text, runs `then`, and shuts the server down. */
async function preview(folder: string, text: string, then?: (client: LspClient, uri: string) => Promise<void>) {
  const client = await LspClient.start({ settings: { storage: join(folder, "store") } });
  const uri = pathToFileURL(join(folder, "s.rpmesh")).href;
  const [statuses, diagnostics] = ["rpmesh/status", "textDocument/publishDiagnostics"].map((each) =>
    client.record(each),
  );
  client.notify("rpmesh/previews", { uris: [uri] });
  client.open(uri, text);
  const [{ summary }] = await Promise.all([client.scene(uri, "finished"), client.status(uri, "done")]);
  const solved = statuses.some(({ status }) => status.state === "solving");
  await then?.(client, uri);
  // The scene is stored when its job has ended, and jobs run in turn.
  await client.request("rpmesh/meshScene", { uri: pathToFileURL(join(folder, "square.msh")).href });
  await client.stop();
  return { summary, solved, diagnostics: diagnostics.at(-1).diagnostics };
}

const project = () => scratch({ "square.msh": squareMesh() });

it("shows the last result and its warnings with no solve, though the text has moved", async () => {
  const folder = project();
  const first = await preview(folder, MISSED);
  const again = await preview(folder, `# moved\n${MISSED}`);
  expect([first.solved, again.solved]).toEqual([true, false]);
  expect(again.summary).toEqual({ ...first.summary, restored: true });
  expect(again.diagnostics[0]).toMatchObject({ message: first.diagnostics[0].message, range: { start: { line: 1 } } });
});

it("solves for an export, since only the scene is stored", async () => {
  const folder = project();
  await preview(folder, disc());
  const path = join(folder, "d.msh");
  const { solved } = await preview(folder, disc(), (client, uri) =>
    client.request("rpmesh/export", { uri, paths: [path] }),
  );
  expect(solved).toBe(false);
  expect(readFileSync(path, "utf8")).toContain("$Elements");
});

it("solves again for another text, a changed data file, or a damaged store", async () => {
  const folder = project();
  const solid = (size: number) => `geometry = solid("square.msh")\nmesh = grid(triangle, size = ${size})\n`;
  await preview(folder, solid(0.25));
  expect((await preview(folder, solid(0.5))).solved).toBe(true);
  writeFileSync(join(folder, "square.msh"), squareMesh(2));
  expect((await preview(folder, solid(0.5))).solved).toBe(true);
  const [stored] = readdirSync(join(folder, "store"));
  truncateSync(join(folder, "store", stored), 200);
  expect((await preview(folder, solid(0.5))).solved).toBe(true);
});

it("keeps twenty results at most, and leaves other files alone", async () => {
  const folder = scratch({ "notes.txt": "" });
  const store = new ResultStore(folder);
  for (let i = 0; i < 23; i++) store.write(`file:///${i}`, "key", { findings: [] } as never);
  await store.flushed();
  expect(readdirSync(folder)).toHaveLength(21);
  expect(readdirSync(folder)).toContain("notes.txt");
});
