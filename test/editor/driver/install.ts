/** Installs the VS Code that the tests drive, on first use. It comes from npm, as the package code-server. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { PROGRAMS } from "../../support/programs";

const PACKAGE = path.resolve(__dirname, "../vscode");
const MODULES = path.join(PACKAGE, "node_modules");

export interface Installation {
  /** A Node of the version that code-server asks for. */
  readonly node: string;
  readonly entry: string;
}

export function installVsCode(): Installation {
  const node = PROGRAMS.node24.find();
  if (!node) throw new Error(`code-server needs ${PROGRAMS.node24.remedy}`);
  const stamp = path.join(MODULES, ".installed");
  const lock = createHash("sha256")
    .update(fs.readFileSync(path.join(PACKAGE, "package-lock.json")))
    .digest("hex");
  if (!fs.existsSync(stamp) || fs.readFileSync(stamp, "utf8") !== lock) {
    console.log(`Installing VS Code for the editor tests into ${MODULES} (once, about 800 MB)`);
    // The install scripts would compile native addons that the tests do without.
    npmCi(PACKAGE);
    npmCi(path.join(MODULES, "code-server/lib/vscode"), "--omit=dev", "--legacy-peer-deps");
    fs.writeFileSync(stamp, lock);
  }
  return { node, entry: path.join(MODULES, "code-server/out/node/entry.js") };
}

function npmCi(cwd: string, ...options: string[]): void {
  execFileSync("npm", ["ci", "--ignore-scripts", "--no-audit", "--no-fund", ...options], { cwd, stdio: "pipe" });
}
