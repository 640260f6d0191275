/** The command line's words and options. */
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { createRequire } from "node:module";
import type { Worker } from "node:worker_threads";
import { SOLVER_NAMES } from "../formats/solvers/profiles";
import { findingOf } from "../host/faults";
import { MAX_THREADS } from "../host/threads/count";
import { SolverThread } from "../host/threads/solverThread";
import { checkOutputName } from "../pipeline/outputs";
import { buildCommand, checkCommand, Exit, formatCommand, inspectCommand, printJson } from "./commands";
import { printReview } from "./terminal/reviews";

declare const RPMESH_VERSION: string;

const EXIT_HELP = `
Exit status:
  0  done
  1  an error in the spec or an input file; nothing was written
  2  wrong usage
  3  a valid mesh was written, but it misses the tolerance or the surface, or has a collapsed element`;

function addOutput(path: string, earlier: string[] = []): string[] {
  try {
    checkOutputName(path);
  } catch (error) {
    throw new InvalidArgumentError(findingOf(error).message);
  }
  return [...earlier, path];
}

function addOverride(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const match = /^\s*([^=\s]+)\s*=(.*\S.*)$/s.exec(text);
  if (!match) throw new InvalidArgumentError("Write NAME=VALUE, such as radius=0.3.");
  return { ...earlier, [match[1]]: match[2] };
}

function parseThreads(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_THREADS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_THREADS}.`);
}

function createProgram(thread: () => SolverThread): Command {
  const json = (): Option => new Option("--json", "print the report as one JSON object");
  const solver = (): Option =>
    new Option("--solver <name>", "make the mesh one that this solver takes").choices(SOLVER_NAMES);
  const binary = (): Option => new Option("--binary", "write a .msh as binary");
  const program = new Command("rpmesh")
    .description("Curved mixed-order finite-element meshes from a small text file.")
    .version(RPMESH_VERSION)
    .addHelpText("afterAll", EXIT_HELP)
    .showHelpAfterError("Add --help for the usage.")
    .exitOverride();
  program
    .command("build")
    .description("solve a spec and write its mesh")
    .argument("<spec>", "a .rpmesh file")
    .option(
      "-o, --out <file>",
      "write this .msh, .mesh, .vtu, .inp, .svg or .html, not output.files (repeatable)",
      addOutput,
    )
    .addOption(solver())
    .addOption(binary())
    .option("--set <name=value>", "override a let (repeatable)", addOverride)
    .option("--threads <n>", "how many threads to solve on (default: one for each core)", parseThreads)
    .addOption(json())
    .action((spec, options) => buildCommand(spec, options, thread()));
  program
    .command("check")
    .description("report the mistakes in specs, without solving")
    .argument("<spec...>", ".rpmesh files")
    .addOption(json())
    .action(checkCommand);
  program
    .command("inspect")
    .description("report on a mesh file, and convert it")
    .argument("<mesh>", "a Gmsh, MFEM, VTK or Abaqus file")
    .option("-o, --out <file>", "convert to this .msh, .mesh, .vtu, .inp, .svg or .html (repeatable)", addOutput)
    .addOption(solver())
    .addOption(binary())
    .addOption(json())
    .action((mesh, options) => inspectCommand(mesh, options, thread()));
  program
    .command("format")
    .description("lay specs out in the standard way, in place")
    .argument("<spec...>", ".rpmesh files")
    .option("--check", "change nothing, and fail if a spec would change")
    .action(formatCommand);
  program
    .command("lsp")
    .description("run the language server on stdin and stdout")
    // Editors add these to any server's command line.
    .addOption(new Option("--stdio").hideHelp())
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(() => void createRequire(__filename)("./server.js"));
  return program;
}

function reportFailure(error: unknown): void {
  const usage = error instanceof CommanderError;
  if (usage && error.exitCode === 0) return;
  // Commander has printed its own message.
  const finding = usage
    ? ({ severity: "error", code: "usage", message: error.message.replace(/^error: /, "") } as const)
    : findingOf(error);
  if (!usage) printReview({ findings: [finding] });
  if (process.argv.includes("--json")) printJson([{ findings: [finding] }]);
  process.exitCode = usage ? Exit.Usage : Exit.Failed;
}

export async function run(worker?: Worker): Promise<void> {
  let thread = worker && new SolverThread(worker);
  try {
    await createProgram(() => (thread ??= new SolverThread())).parseAsync();
  } catch (error) {
    reportFailure(error);
  } finally {
    thread?.dispose();
  }
}
