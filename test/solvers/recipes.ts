/** The recipes of the manual's page on solvers, and the means to run them. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/project";

const PAGE = readFileSync(join(ROOT, "docs", "solvers.md"), "utf8");

/** The first block in a language under a heading. */
export function recipe(heading: string, language: string) {
  return new RegExp(`^## ${heading}.*?^\`\`\`${language}\\r?\\n(.*?)^\`\`\``, "ms").exec(PAGE)![1];
}

/** Returns what the program printed, and throws the end of it if the program fails. */
export function run(cwd: string, program: string, ...args: string[]) {
  // DOLFINx compiles its forms into the user's cache unless told of another.
  const env = { ...process.env, XDG_CACHE_HOME: join(cwd, "..") };
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: "utf8" });
  if (status !== 0) throw new Error(`${program} exits with ${status}:\n${(stdout + stderr).slice(-2000)}`);
  return stdout;
}
