import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { addressSpace } from "../allowance";

/** In MiB: room for compiled code, of which Node would reserve 512 for each thread. */
const CODE_RANGE = { "worker.js": 64, "helper.js": 16 };

/** In MiB: the most room for young objects. Each collection has a fixed cost, but so has each page that is first touched. */
const YOUNG = 48;

/** Starts one of the scripts that the build puts beside the running one. */
export function spawn(script: "worker.js" | "helper.js", workerData?: unknown): Worker {
  return new Worker(join(__dirname, script), {
    // The host's loaders and --input-type are for its own code. A profile should cover every thread.
    execArgv: process.execArgv.filter((option) => /^--(cpu|heap)-prof($|-\w+=)/.test(option)),
    // A stray line on stdout would corrupt a report or the protocol.
    stdout: true,
    stderr: !process.env.RPMESH_DEBUG,
    workerData,
    resourceLimits:
      addressSpace() < Infinity ? { codeRangeSizeMb: CODE_RANGE[script] } : { maxYoungGenerationSizeMb: YOUNG },
  });
}
