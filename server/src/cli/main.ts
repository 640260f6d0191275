import { load } from "../host/load";
import { spawn } from "../host/threads/spawn";
import { needsRelaunch, relaunch } from "./relaunch";

const command = process.argv[2];
if (["build", "inspect", "lsp"].includes(command) && needsRelaunch()) {
  relaunch();
} else {
  // A worker takes as long to start as the rest takes to load and to read the spec, so the two run side by side.
  const worker = ["build", "inspect"].includes(command) ? spawn("worker.js", "one job") : undefined;
  void load<typeof import("./program")>("commands").run(worker);
}
