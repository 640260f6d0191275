/** How much of the machine this process may use. Containers and batch systems give it less than the machine has. */
import { readFileSync } from "node:fs";
import { posix } from "node:path";

/** The text of a file, or "" where there is none, as on any system but Linux. */
export type ReadText = (path: string) => string;

function readText(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

const CGROUPS = "/sys/fs/cgroup";

/**
 * The least limit of this process's control group and of those above it, in version 1 or 2. A container sees its own
 * group as the root, and a batch system limits a group some levels above the process.
 */
function leastLimit(controller: string, read: ReadText, limitIn: (folder: string) => number): number {
  let least = Infinity;
  for (const [, controllers, own] of read("/proc/self/cgroup").matchAll(/^\d+:([^:\n]*):(\/.*)$/gm)) {
    if (controllers !== "" && !controllers.split(",").includes(controller)) continue;
    for (let group = posix.normalize(own); ; group = posix.dirname(group)) {
      // "No limit" is written as "max" or as −1.
      const limit = limitIn(posix.join(CGROUPS, controllers, group));
      if (limit > 0) least = Math.min(least, limit);
      if (group === "/") break;
    }
  }
  return least;
}

/** In cores, and not always whole. Infinity where there is no quota. */
export function cpuQuota(read = readText): number {
  return leastLimit("cpu", read, (folder) => {
    const both =
      read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
    const [quota, period] = both.trim().split(/\s+/).map(Number);
    return quota / period;
  });
}

/** In bytes. */
export function memoryQuota(read = readText): number {
  return leastLimit("memory", read, (folder) =>
    Number(read(`${folder}/memory.max`) || read(`${folder}/memory.limit_in_bytes`)),
  );
}

/** What `ulimit -v` allows, in bytes. Memory that is reserved and never used counts against it too. */
export function addressSpace(read = readText): number {
  return Number(/^Max address space +(\d+)/m.exec(read("/proc/self/limits"))?.[1] ?? Infinity);
}

/** How much of that is still free. */
export function freeAddressSpace(read = readText): number {
  const limit = addressSpace(read);
  return limit === Infinity
    ? limit
    : limit - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(read("/proc/self/status"))?.[1] ?? 0);
}

/** Electron, and so VS Code, is built with compressed pointers, which reach no further. */
const ELECTRON_HEAP = 4e9;

/** The tightest bound on a solve's memory, with the words that say whose it is. */
export function memoryAllowance(
  read = readText,
  electron = "electron" in process.versions,
): { bytes: number; cause: string } {
  const bounds = [
    { bytes: memoryQuota(read), cause: "the quota of this container or job" },
    { bytes: freeAddressSpace(read), cause: "what ulimit -v leaves" },
    { bytes: electron ? ELECTRON_HEAP : Infinity, cause: "the editor's heap, which the command line is not bound by," },
  ];
  return bounds.reduce((a, b) => (b.bytes < a.bytes ? b : a));
}
