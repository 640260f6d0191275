// Usage: npm run package -- [--out FILE]
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { installIfNeeded, manifestOf, ROOT, runNode } from "./project.mjs";

const CONTENTS = ["LICENSE", "syntaxes", "media", "examples"];
// The Poisson example is for the command line.
const LEFT_OUT = ["out", "poisson"];
const KEYS_FOR_NPM = ["bin", "exports", "types", "files", "scripts", "devDependencies", "allowScripts"];

/** The extension's page can show nothing that lies beside the README, so such pictures go and such links become text. */
function withoutLocalLinks(markdown) {
  return markdown
    .replace(/!\[[^\]]*\]\((?!https:)[^)]*\)\n?|<img [^>]*>\n?/g, "")
    .replace(/\[([^\]]*)\]\((?!https:|#)[^)]*\)/g, "$1");
}

const { values } = parseArgs({ options: { out: { type: "string" } } });
const manifest = manifestOf(ROOT);
const packagePath = values.out ? resolve(values.out) : join(ROOT, `${manifest.name}-${manifest.version}.vsix`);

installIfNeeded();
// The extension is laid out apart from the checkout, so that it holds only what is put there.
const stage = mkdtempSync(join(tmpdir(), "rpmesh-vsix-"));
process.on("exit", () => rmSync(stage, { recursive: true, force: true }));

runNode("scripts/build.mjs", "extension", "server", "webview", "--notices", "--out", join(stage, "dist"));
for (const name of CONTENTS) {
  cpSync(join(ROOT, name), join(stage, name), {
    recursive: true,
    filter: (path) => !LEFT_OUT.includes(basename(path)),
  });
}
for (const key of KEYS_FOR_NPM) delete manifest[key];
manifest.files = ["dist", "README.md", ...CONTENTS];
writeFileSync(join(stage, "package.json"), JSON.stringify(manifest, null, 2));
writeFileSync(join(stage, "README.md"), withoutLocalLinks(readFileSync(join(ROOT, "README.md"), "utf8")));

mkdirSync(dirname(packagePath), { recursive: true });
const { createVSIX } = await import("@vscode/vsce");
await createVSIX({ cwd: stage, packagePath, dependencies: false, allowMissingRepository: true });
