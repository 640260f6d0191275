import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Case, FOLDER, pathOf, ROOT } from "./cases";

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const figure = (value: number) => String(Number(value.toPrecision(value < 1 ? 2 : 3)));

export function table(title: string, head: string[], rows: (string | number)[][]) {
  const lines = [
    head,
    head.map(() => "---"),
    ...rows.map((row) => row.map((cell) => (typeof cell === "number" ? figure(cell) : cell))),
  ];
  console.log(`\n## ${title}\n\n${lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}`);
}

export function timed(program: string, args: string[], cwd = FOLDER) {
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0)
    throw new Error(`${program} ${args.join(" ")} ended with ${status}:\n${stdout.slice(0, 2000)}${stderr}`);
  return { seconds: (performance.now() - began) / 1000, stdout, stderr };
}

const USAGE = join(FOLDER, "usage.cjs");
writeFileSync(
  USAGE,
  `process.on("exit", () => require("fs").writeSync(2, "\\n" + JSON.stringify(process.resourceUsage())));`,
);

/** The median of some whole runs of the command line. */
export function build(name: Case, options: string[] = [], repeats = 5) {
  const args = ["--require", USAGE, join(ROOT, "dist", "cli.js"), "build", pathOf(name), "--json", ...options];
  const runs = Array.from({ length: repeats }, () => timed(process.execPath, args));
  const usages = runs.map(({ stderr }) => JSON.parse(stderr.slice(stderr.lastIndexOf("\n"))));
  return {
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: median(usages.map(({ maxRSS }) => (1024 * maxRSS) / 1e6)),
    coresBusy: median(usages.map((own, k) => (own.userCPUTime + own.systemCPUTime) / 1e6 / runs[k].seconds)),
    report: JSON.parse(runs[0].stdout),
  };
}
