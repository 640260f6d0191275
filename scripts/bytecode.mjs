// Usage: node scripts/bytecode.mjs FOLDER
// Writes V8's bytecode for the two large bundles in a folder, after running them on a few small specs. It then holds the
// functions that most builds call, and loads in half the time that all of them would take.
import { EventEmitter } from "node:events";
import { mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

const SPECS = [
  `geometry = rectangle([0, 0], [4, 3]) - circle([2, 1.5], 1)
   mesh = grid(triangle, size = 0.5)`,
  `geometry = (box([0, 0, 0], [4, 4, 2]) | sphere([2, 2, 2], 1.5)) - cylinder([2, 2, -1], [2, 2, 5], 0.8)
   mesh = grid(tet, size = 1)
   adapt { tolerance = 0.01, p_max = 2 }`,
  `let r = 0.24
   geometry = implicit((x - 0.5)^4 + (y - 0.5)^4 - r^4)
   mesh = grid(quad, cells = 24, min = [0, 0], max = [1, 1])
   fit { keep = both, buffer = false, features = false }
   adapt { p_max = 3, refine = absolute(1e-14), derefine = size(1e-5) }`,
];

const folder = process.argv[2];
// V8 would drop the bytecode of functions that have not run for a while.
setFlagsFromString("--no-flush-bytecode");
const [commands, jobs] = ["commands", "jobs"].map((name) => {
  const filename = join(folder, `${name}.js`);
  const source = readFileSync(filename, "latin1");
  const script = new Script(source, { filename });
  const module = { exports: {} };
  script.runInThisContext()(module, createRequire(filename), filename, folder);
  return { name, stamp: source.slice(0, source.indexOf("\n")), script, exports: module.exports };
});

/** Stands for a worker, and runs its jobs in this thread. */
function newWorker() {
  const [worker, port] = [new EventEmitter(), new EventEmitter()];
  worker.postMessage = (message) => setImmediate(() => port.emit("message", message));
  port.postMessage = (message) => setImmediate(() => worker.emit("message", message));
  worker.terminate = () => {};
  jobs.exports.serveJobs(port);
  return worker;
}

const scratch = mkdtempSync(join(tmpdir(), "rpmesh-"));
try {
  const [spec, out] = [join(scratch, "a.rpmesh"), join(scratch, "a.msh")];
  for (const text of SPECS) {
    writeFileSync(spec, text);
    process.argv.splice(2, Infinity, "build", spec, "--json", "--threads", "1", "--out", out);
    await commands.exports.run(newWorker());
    if (process.exitCode) throw new Error(`This spec did not build:\n${text}`);
  }
} finally {
  rmSync(scratch, { recursive: true });
}

// The bytecode records the flags, and is refused under others.
setFlagsFromString("--flush-bytecode");
for (const { name, stamp, script } of [commands, jobs]) {
  const draft = join(folder, `${name}.${process.pid}.tmp`);
  writeFileSync(draft, Buffer.concat([Buffer.from(stamp), script.createCachedData()]));
  renameSync(draft, join(folder, `${name}.bytecode`));
}
