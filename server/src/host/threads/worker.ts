/** The worker of a `SolverThread`. */
import { setFlagsFromString } from "node:v8";
import { parentPort, workerData } from "node:worker_threads";
import { load } from "../load";

/** For a process that ends after one job. There V8 spends about as long optimising the code as running it, and less with these. */
const QUICK_COMPILING = [
  "--max-inlined-bytecode-size-cumulative=200",
  "--no-turbo-loop-peeling",
  "--no-turbo-inline-array-builtins",
  "--no-turbo-move-optimization",
];

const { serveJobs } = load<typeof import("./serve")>("jobs");
// Only now, since V8 refuses bytecode that was made under other flags.
if (workerData === "one job") for (const flag of QUICK_COMPILING) setFlagsFromString(flag);
serveJobs(parentPort!);
