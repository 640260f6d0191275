import { load } from "../host/load";
import { spawn } from "../host/threads/spawn";

// A worker takes as long to start as the rest takes to load and to read the spec, so the two run side by side.
const worker = ["build", "inspect"].includes(process.argv[2]) ? spawn("worker.js") : undefined;
void load<typeof import("./program")>("commands").run(worker);
