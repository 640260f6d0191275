/** The worker of a `SolverThread`. */
import { setFlagsFromString } from "node:v8";
import { parentPort, workerData } from "node:worker_threads";
import { load } from "../load";

/**
 * For a process that ends after one job. There V8 spends about as long optimising the code as running it, and less with
 * these. They were measured on V8 11; later versions have a quick compiler of their own, and may not know the flags.
 */
const QUICK_START = [
  "--max-inlined-bytecode-size-cumulative=200",
  "--no-turbo-loop-peeling",
  "--no-turbo-inline-array-builtins",
  "--no-turbo-move-optimization",
];

const { serveJobs } = load<typeof import("./serve")>("jobs");
// Only now, since V8 refuses bytecode that was made under other flags.
if (workerData === "one job" && parseInt(process.versions.v8) <= 11)
  for (const flag of QUICK_START) setFlagsFromString(flag);
serveJobs(parentPort!);
