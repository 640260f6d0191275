import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

/** The build's bytecode for `source`, if it is there. V8 checks only the source's length, so both start with its hash. */
function bytecodeFor(source: string, path: string): Buffer | undefined {
  const stamp = source.slice(0, source.indexOf("\n"));
  try {
    const bytes = readFileSync(path);
    return bytes.toString("latin1", 0, stamp.length) === stamp ? bytes.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Runs one of the two large bundles, which are ASCII, and returns its exports. It is `require` without the compiling,
 * which is much of a short run. Another version of V8 than the build's ignores the bytecode and compiles as usual.
 */
export function load<Exports>(name: "commands" | "jobs"): Exports {
  const filename = join(__dirname, `${name}.js`);
  const source = readFileSync(filename, "latin1");
  const script = new Script(source, { filename, cachedData: bytecodeFor(source, join(__dirname, `${name}.bytecode`)) });
  const module = { exports: {} as Exports };
  script.runInThisContext()(module, require, filename, __dirname);
  return module.exports;
}
