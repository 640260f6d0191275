/** What a user of the editor waits for, measured over LSP with a preview open. */
import { pathToFileURL } from "node:url";
import { LspClient } from "../support/lspClient";
import { type Case, pathOf, SPECS } from "./cases";
import { median, table } from "./measure";

const CASES: Case[] = ["channel", "airfoil, layers", "tee", "tee, layers", "strut cell"];
const [WARM_UPS, SAVES] = [2, 3];

let edits = 0;
/** The spec with a change that must be solved again, and that gives the same mesh. */
function edited(name: Case, step = 1) {
  const entry = `max_iterations = ${200 + (edits += step)}`;
  return /^\s*fit \{|\) fit \{/m.test(SPECS[name])
    ? SPECS[name].replace(/fit \{/, `fit { ${entry},`)
    : `${SPECS[name]}\nfit { ${entry} }`;
}

async function secondsUntil(event: Promise<unknown>) {
  const began = performance.now();
  await event;
  return (performance.now() - began) / 1000;
}

const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

async function opened(client: LspClient, name: Case) {
  const uri = pathToFileURL(pathOf(name)).href;
  client.notify("rpmesh/previews", { uris: [uri] });
  const finished = client.scene(uri, "finished");
  client.open(uri, edited(name));
  await finished;
  return uri;
}

export async function benchEditor() {
  const client = await LspClient.start({ settings: {} });
  const rows = [];
  for (const name of CASES) {
    const uri = await opened(client, name);
    const saves: number[][] = [];
    for (let save = 0; save < WARM_UPS + SAVES; save++) {
      await pause(500);
      const waits = [secondsUntil(client.scene(uri, "stage")), secondsUntil(client.scene(uri, "finished"))];
      client.save(uri, edited(name));
      saves.push(await Promise.all(waits));
    }
    await pause(500);
    const renamed = secondsUntil(client.scene(uri, "finished"));
    client.save(uri, edited(name, 0).replace(/\b(wall|body|wing|struts)\b/g, "$1_2"));
    rows.push([name, ...[0, 1].map((i) => median(saves.slice(WARM_UPS).map((each) => each[i]))), await renamed]);
  }
  table("From a save to the scene", ["case", "first picture, s", "finished, s", "after a rename, s"], rows);

  const uri = await opened(client, "3D squircle");
  const [keystrokes, cancels, recoveries]: number[][] = [[], [], []];
  for (let trial = 0; trial < SAVES; trial++) {
    await pause(1000);
    const text = edited("3D squircle");
    client.save(uri, text);
    await pause(100 + 60 * trial);
    keystrokes.push(await secondsUntil(client.diagnostics(uri, client.change(uri, `${text} #`))));
    const stopped = secondsUntil(client.next("rpmesh/status", ({ status }) => status.state !== "solving"));
    client.notify("rpmesh/cancel", { uri });
    cancels.push(await stopped);
    const again = secondsUntil(client.scene(uri, "stage"));
    const finished = client.scene(uri, "finished");
    client.save(uri, edited("3D squircle"));
    recoveries.push(await again);
    await finished;
  }
  const waits = {
    "diagnostics after a keystroke": keystrokes,
    "a cancel is confirmed": cancels,
    "first picture of the next save": recoveries,
  };
  const slowest = Object.entries(waits).map(([what, seconds]) => [what, 1000 * Math.max(...seconds)]);
  table("While the 3D squircle is being solved", ["what", `slowest of ${SAVES}, ms`], slowest);
  await client.stop();
}
