/** What a worker can be asked to do. Inputs and outputs are plain data. */
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Sink } from "../../formats/sink";
import { profilesFor } from "../../formats/solvers/limits";
import type { SolverProfile } from "../../formats/solvers/profiles";
import { NAMING_BYTES } from "../../formats/storedTags";
import type { Spec } from "../../language/spec";
import { type Disk, type FileOrder, type Files, filesOfMesh, filesOfResult } from "../../pipeline/build";
import { inspect, type Inspection } from "../../pipeline/inspect";
import { Recall } from "../../pipeline/recall";
import type { Progress, Result, Stage } from "../../pipeline/result";
import { SceneFeed, sceneOfMesh } from "../../pipeline/scene";
import { summaryOf } from "../../pipeline/scene/summary";
import { convertedFor } from "../../pipeline/solverMesh";
import { solveForSolver } from "../../pipeline/solverRun";
import type { SceneUpdate, Summary } from "../../protocol";
import { readBytes, readStart } from "../disk/read";
import { type DraftNames, fillDraft } from "../disk/write";
import { startEngine } from "./crew";
import { type Flag, isSet } from "./messages";

/** Each throws once the job is cancelled. */
export interface JobContext {
  tick(): void;
  progress(progress: Progress): void;
  scene(update: SceneUpdate): void;
}

interface SolveOrder {
  /** The number under which the worker keeps the result, until it is told to forget it. */
  readonly slot: number;
  readonly spec: Spec;
  /** What the spec's file names are relative to. */
  readonly folder: string;
  readonly threads: number;
  /** While this is set, stages are sent as they finish. */
  readonly watched?: Flag;
  /** Whether the spec is being edited, so that the next one may well have the same mesh. */
  readonly editing?: boolean;
}

export type Solved = Pick<Result, "figures" | "findings" | "missed"> & { readonly summary: Summary };

/** `feed` has sent the start of the scene, and has not been asked for the rest. */
const kept = new Map<number, { readonly result: Result; feed?: SceneFeed }>();

const recall = new Recall();

/** A feed outlives its solve, so it sends to whichever job is running. */
let audience: JobContext;

const newFeed = (): SceneFeed =>
  new SceneFeed(
    (update) => audience.scene(update),
    true,
    () => audience.tick(),
  );

function solveSpec({ slot, spec, folder, threads, watched, editing }: SolveOrder, context: JobContext): Solved {
  startEngine(threads);
  audience = context;
  const feed = newFeed();
  const unsent: [Stage, Result["shape"]][] = [];
  const sendStages = (): void => {
    if (watched && isSet(watched)) for (const [stage, shape] of unsent.splice(0)) feed.stage(stage, shape);
  };
  const result = solveForSolver(spec, {
    recall: editing ? recall : undefined,
    readFile: (name) => readBytes(resolve(folder, name)),
    onProgress(progress) {
      context.progress(progress);
      sendStages();
    },
    onStage(stage, shape) {
      unsent.push([stage, shape]);
      sendStages();
    },
  });
  kept.set(slot, { result, feed });
  return { figures: result.figures, findings: result.findings, missed: result.missed, summary: summaryOf(result) };
}

/** Sends the rest of a kept result's scene. False if the result went with an earlier worker. */
function finishScene(slot: number, context: JobContext): boolean {
  const entry = kept.get(slot);
  if (!entry) return false;
  audience = context;
  const feed = entry.feed ?? newFeed();
  entry.feed = undefined;
  feed.finish(entry.result);
  return true;
}

const DISK: Disk = {
  viewer: () => readFileSync(join(__dirname, "webview.js"), "utf8"),
  startOf: (path) => readStart(path, NAMING_BYTES),
};

interface WriteOrder extends FileOrder {
  readonly drafts: DraftNames;
}

function fillDrafts(drafts: DraftNames, { files, findings }: Files): Pick<Files, "findings"> {
  for (const { path, write } of files) fillDraft(drafts, path, (drain) => Sink.pour(write, drain));
  return { findings };
}

/** Nothing if the result went with an earlier worker. */
function writeFiles({
  slot,
  drafts,
  ...order
}: WriteOrder & { readonly slot: number }): Pick<Files, "findings"> | undefined {
  const entry = kept.get(slot);
  return entry && fillDrafts(drafts, filesOfResult(entry.result, order, DISK));
}

function inspectFile(path: string, profiles: readonly SolverProfile[] = []): Inspection {
  startEngine();
  const readBeside = (beside: string): Uint8Array | undefined => (existsSync(beside) ? readBytes(beside) : undefined);
  return inspect(path, readBytes(path), readBeside, (read) => convertedFor(profiles, read));
}

function convert({ path, drafts, ...order }: WriteOrder & { path: string }): Pick<Inspection, "figures" | "findings"> {
  const { mesh, quality, figures, findings } = inspectFile(path, profilesFor(order.solver, order.paths));
  const written = fillDrafts(drafts, filesOfMesh(mesh, quality, order, DISK));
  return { figures, findings: [...findings, ...written.findings] };
}

export const JOBS = {
  prepare: (threads: number): void => startEngine(threads),
  solve: solveSpec,
  finishScene,
  writeFiles,
  forget: (slot: number): void => void kept.delete(slot),
  convert,
  meshScene: (path: string): SceneUpdate[] => sceneOfMesh(inspectFile(path).mesh),
};
