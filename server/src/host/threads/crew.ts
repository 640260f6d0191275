import { Engine, useEngine } from "../../kernels/engine";
import { freeAddressSpace } from "../allowance";
import { spawn } from "./spawn";

/** The kernels' memory is reserved whole. Under `ulimit -v` it gets this share of what is free, and the meshes the rest. */
const KERNEL_SHARE = 0.4;

let current: Engine | undefined;

function recruit({ handle, threads }: Engine): void {
  try {
    for (let thread = 1; thread < threads; thread++) {
      spawn("helper.js", { handle, thread }).on("error", () => {});
    }
  } catch {
    // The system has no more threads to give. A solve needs no helper, and ends the same without.
  }
}

/** Gives this worker an engine, which stays warm from one job to the next. Its helpers end with the worker. */
export function startEngine(threads = current?.threads ?? 1): void {
  if (current?.threads === threads) return;
  current?.dismissHelpers();
  const engine: Engine = new Engine(threads, () => recruit(engine), KERNEL_SHARE * freeAddressSpace());
  useEngine((current = engine));
}
