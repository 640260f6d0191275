// Usage: npm run build -- [cli | server | extension | webview | library]... [--out FOLDER] [--notices]
import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { buildKernels } from "./kernels.mjs";
import { thirdPartyNotices } from "./notices.mjs";
import { manifestOf, ROOT } from "./project.mjs";

const { version } = manifestOf(ROOT);
const FOR_NODE = { platform: "node", format: "cjs", target: "node20", mainFields: ["module", "main"] };
// server/src/host/load.ts runs these.
const AS_FUNCTION = { js: "(function (module, require, __filename, __dirname) {" };
const PRECOMPILED = { ...FOR_NODE, banner: AS_FUNCTION, footer: { js: "})" } };

const BUNDLES = {
  "cli.js": { ...FOR_NODE, entryPoints: ["server/src/cli/main.ts"], banner: { js: "#!/usr/bin/env node" } },
  "commands.js": { ...PRECOMPILED, entryPoints: ["server/src/cli/program.ts"] },
  "server.js": { ...FOR_NODE, entryPoints: ["server/src/lsp/main.ts"] },
  "worker.js": { ...FOR_NODE, entryPoints: ["server/src/host/threads/worker.ts"] },
  "jobs.js": { ...PRECOMPILED, entryPoints: ["server/src/host/threads/serve.ts"] },
  "helper.js": { ...FOR_NODE, entryPoints: ["server/src/host/threads/helper.ts"] },
  "index.js": { ...FOR_NODE, entryPoints: ["server/src/index.ts"] },
  "extension.js": { ...FOR_NODE, entryPoints: ["client/src/extension.ts"], external: ["vscode"] },
  "webview.js": { entryPoints: ["webview/src/main.ts"], format: "iife", target: "es2022", minify: true },
};

const SOLVER = ["worker.js", "jobs.js", "helper.js"];
const TARGETS = {
  cli: ["cli.js", "commands.js", ...SOLVER],
  server: ["server.js", ...SOLVER],
  library: ["index.js", ...SOLVER],
  extension: ["extension.js"],
  webview: ["webview.js"],
};

const { values, positionals } = parseArgs({
  options: { out: { type: "string" }, notices: { type: "boolean" } },
  allowPositionals: true,
});
const folder = values.out ? resolve(values.out) : join(ROOT, "dist");

/** By way of a rename, so that a program that starts during a build never loads half a file. */
function emit(name, content) {
  const draft = join(folder, `${name}.${process.pid}.tmp`);
  writeFileSync(draft, content, { mode: name === "cli.js" ? 0o755 : 0o644 });
  renameSync(draft, join(folder, name));
}

/** The stamp ties the bytecode to its source. */
function emitStamped(name, text) {
  // ASCII needs no decoding. esbuild has escaped all but comments and regular expressions.
  const code = text.replace(/[\x80-\uffff]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const stamp = `// ${createHash("sha256").update(code).digest("hex")}`;
  emit(name, `${stamp}\n${code}`);
}

/** Returns the source files that went into the bundle. */
async function bundle(name) {
  const { outputFiles, metafile } = await build({
    ...BUNDLES[name],
    absWorkingDir: ROOT,
    bundle: true,
    write: false,
    metafile: true,
    legalComments: "none",
    define: { RPMESH_VERSION: JSON.stringify(version) },
  });
  if (BUNDLES[name].banner === AS_FUNCTION) emitStamped(name, outputFiles[0].text);
  else emit(name, outputFiles[0].contents);
  return Object.keys(Object.values(metafile.outputs)[0].inputs);
}

const unknown = positionals.find((target) => !Object.hasOwn(TARGETS, target));
if (unknown) {
  console.error(`There is no target "${unknown}". The targets are ${Object.keys(TARGETS).join(", ")}.`);
  process.exit(2);
}
const targets = positionals.length > 0 ? positionals : Object.keys(TARGETS);
const names = [...new Set(targets.flatMap((target) => TARGETS[target]))];

await buildKernels();
mkdirSync(folder, { recursive: true });
const outcomes = await Promise.allSettled(names.map(bundle));
const failed = names.filter((_, i) => outcomes[i].status === "rejected");
if (failed.length > 0) {
  // esbuild has printed its own errors.
  for (const { reason } of outcomes) if (reason && !reason.errors) console.error(reason);
  console.error(`Could not build ${failed.join(", ")}.`);
  process.exit(1);
}
if (targets.includes("cli")) {
  const { status, stderr } = spawnSync(process.execPath, [join(ROOT, "scripts", "bytecode.mjs"), folder]);
  if (status !== 0) console.warn(`${stderr}\nNo bytecode was written. The command line works, but starts more slowly.`);
}
if (targets.includes("library")) {
  const { declarations } = await import("./declarations.mjs");
  emit("index.d.ts", declarations(join(ROOT, BUNDLES["index.js"].entryPoints[0])));
}
if (values.notices || positionals.length === 0)
  emit("THIRD-PARTY-NOTICES.txt", thirdPartyNotices(outcomes.flatMap((o) => o.value)));
