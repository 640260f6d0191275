/** Under `ulimit -v`, runs the command again in a Node that reserves less address space. */
import { spawn } from "node:child_process";
import { addressSpace } from "../host/allowance";

/** Without it, Node reserves 10 GiB around each WebAssembly memory in place of checking bounds. */
const FLAG = "--disable-wasm-trap-handler";
/** Room for those reserves in each of the language server's solves. */
const AMPLE = 64 * 2 ** 30;

export function needsRelaunch(): boolean {
  return addressSpace() < AMPLE && !process.execArgv.includes(FLAG) && process.allowedNodeEnvironmentFlags.has(FLAG);
}

/** This process then ends as that one does, and passes signals on to it. */
export function relaunch(): void {
  const child = spawn(process.execPath, [...process.execArgv, FLAG, ...process.argv.slice(1)], {
    stdio: "inherit",
    // The C library would reserve 64 MiB for each thread.
    env: { MALLOC_ARENA_MAX: "1", ...process.env },
  });
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  for (const signal of signals) process.on(signal, () => child.kill(signal));
  child.on("error", ({ message }) => {
    process.stderr.write(`rpmesh: error: Node could not be started again to fit under ulimit -v (${message}).\n`);
    process.exitCode = 1;
  });
  child.on("exit", (status, signal) => {
    for (const each of signals) process.removeAllListeners(each);
    if (signal) process.kill(process.pid, signal);
    process.exitCode = status ?? 1;
  });
}
