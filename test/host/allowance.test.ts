import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { HEX } from "../../server/src/fem/cells";
import { cpuQuota, memoryAllowance, memoryQuota } from "../../server/src/host/allowance";
import { limitMemory, requireRoom } from "../../server/src/pipeline/memory";
import { CLI, ensureBuilt, ROOT, rpmesh, scratchFolders } from "../support/project";
import { disc, MISSED } from "../support/specs";

const system = (files: Record<string, string>) => (path: string) =>
  files[posix.normalize(path).replace("/sys/fs/cgroup/", "")] ?? "";

describe("a quota", () => {
  it("is the least of a batch job's nested groups", () => {
    const read = system({
      "/proc/self/cgroup": "0::/slurm/job/task\n",
      "slurm/job/task/cpu.max": "max 100000\n",
      "slurm/job/task/memory.max": "max\n",
      "slurm/job/cpu.max": "250000 100000\n",
      "slurm/job/memory.max": "2000000000\n",
      "slurm/memory.max": "9000000000\n",
    });
    expect([cpuQuota(read), memoryQuota(read)]).toEqual([2.5, 2e9]);
  });

  it("is found in a container that has version 1, and sees its own group as the root", () => {
    const read = system({
      "/proc/self/cgroup": "5:cpuset:/docker/a\n4:memory:/docker/a\n2:cpu,cpuacct:/docker/a\n",
      "cpu,cpuacct/cpu.cfs_quota_us": "50000\n",
      "cpu,cpuacct/cpu.cfs_period_us": "100000\n",
      "memory/memory.limit_in_bytes": "536870912\n",
    });
    expect([cpuQuota(read), memoryQuota(read)]).toEqual([0.5, 2 ** 29]);
  });

  it("is absent elsewhere", () => {
    const unlimited = system({
      "/proc/self/cgroup": "1:cpu:/a\n",
      "cpu/a/cpu.cfs_quota_us": "-1\n",
      "cpu/a/cpu.cfs_period_us": "100000\n",
    });
    for (const read of [system({}), unlimited]) {
      expect([cpuQuota(read), memoryAllowance(read, false).bytes]).toEqual([Infinity, Infinity]);
    }
  });

  it("lowers the bound on the estimate, and is named as the cause", () => {
    const attempt = () => requireRoom(250_000, HEX, 2, undefined);
    expect(attempt).not.toThrow();
    limitMemory(memoryAllowance(system({}), true));
    expect(attempt).toThrow(/about 5.1 GB, and the editor's heap.* is 4 GB/);
    limitMemory(memoryAllowance(system({ "/proc/self/cgroup": "0::/\n", "memory.max": "5e8" }), true));
    expect(attempt).toThrow(/the quota of this container or job is 0.5 GB/);
  });
});

describe.skipIf(
  process.platform !== "linux" || !process.allowedNodeEnvironmentFlags.has("--disable-wasm-trap-handler"),
)("under ulimit -v", () => {
  const scratch = scratchFolders();
  beforeAll(() => ensureBuilt("cli", "library"));
  const limited = (gigabytes: number, cwd: string, ...args: string[]) =>
    spawnSync("sh", ["-c", `ulimit -v ${gigabytes * 1e6} && exec "$@"`, "sh", process.execPath, ...args], {
      cwd,
      encoding: "utf8",
    });

  it.each([2, 8])("a build with %d GB writes the same mesh as without", (gigabytes) => {
    const folder = scratch({ "d.rpmesh": disc() });
    expect(limited(gigabytes, folder, CLI, "build", "d.rpmesh", "-o", "a.msh", "--threads", "8").status).toBe(0);
    rpmesh(folder, "build", "d.rpmesh", "-o", "b.msh");
    expect(readFileSync(join(folder, "a.msh"), "utf8")).toBe(readFileSync(join(folder, "b.msh"), "utf8"));
    expect(readdirSync(folder).sort()).toEqual(["a.msh", "b.msh", "d.rpmesh"]);
  });

  it("the exit status and the report come through", () => {
    const { status, stdout } = limited(4, scratch({ "m.rpmesh": MISSED }), CLI, "build", "m.rpmesh", "--json");
    expect([status, JSON.parse(stdout).missed]).toEqual([3, true]);
  });

  it("the library names the flag that it needs, and runs with it", () => {
    const script = `require(${JSON.stringify(join(ROOT, "dist", "index.js"))}).build("d.rpmesh").then((r) => console.log(r.valid), (e) => console.log(e.message))`;
    const folder = scratch({ "d.rpmesh": disc() });
    expect(limited(4, folder, "--disable-wasm-trap-handler", "-e", script).stdout).toBe("true\n");
    // Whether it can do without depends on the version of Node and on the processor.
    expect(limited(4, folder, "-e", script).stdout).toMatch(/^true|ulimit -v.*--disable-wasm-trap-handler/);
  });
});
