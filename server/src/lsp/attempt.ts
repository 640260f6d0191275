import type { Finding, Span } from "../geometry/source";
import type { DraftNames } from "../host/disk/write";
import { findingOf } from "../host/faults";
import { createFlag, newSlot, setFlag } from "../host/threads/messages";
import type { SolverThread } from "../host/threads/solverThread";
import type { Spec } from "../language/spec";
import type { FileOrder, Files } from "../pipeline/build";
import type { Progress } from "../pipeline/result";
import type { SceneUpdate, SolveStatus } from "../protocol";
import type { Task } from "./openSpec";
import type { ThreadPool } from "./pool";
import type { StoredResult } from "./store";
import { Trail } from "./trail";

export interface AttemptListener {
  onStatus(attempt: Attempt): void;
  onScene(attempt: Attempt, update: SceneUpdate): void;
}

/** One solve of a spec. Its result stays on the thread that made it, for scenes and exports. */
export class Attempt {
  /** Spans here and in `findings` are of the solved text. */
  status: SolveStatus = { state: "solving", message: "Starting", fraction: 0 };
  findings: readonly Finding[] = [];
  /** As much of the scene as has been asked for and made. */
  scene: SceneUpdate[] = [];
  readonly trail: Trail;
  /** Resolves when the status is no longer "solving". */
  ended: Promise<void> = Promise.resolve();

  private readonly slot = newSlot();
  private readonly watched = createFlag();
  private work = new AbortController();
  private thread?: SolverThread;
  private sceneMade?: Promise<boolean>;

  private constructor(
    readonly task: Task,
    /** The spec that the spans of the scene belong to. */
    private readonly solved: Spec,
    private readonly listener: AttemptListener,
  ) {
    this.trail = new Trail(solved);
  }

  static start(task: Task, pool: ThreadPool, threads: number, listener: AttemptListener): Attempt {
    const attempt = new Attempt(task, task.spec, listener);
    attempt.ended = pool.lend((thread) => attempt.solve(thread, threads), attempt.work.signal);
    return attempt;
  }

  /** It has a scene, but no result on a thread, so an export solves again. */
  static restore(task: Task, { spec, summary, findings, scene }: StoredResult, listener: AttemptListener): Attempt {
    const attempt = new Attempt(task, spec, listener);
    attempt.status = { state: "done", summary: { ...summary, restored: true } };
    attempt.findings = findings;
    attempt.scene = scene.map((update) =>
      update.type === "finished" ? { ...update, summary: { ...update.summary, restored: true } } : update,
    );
    attempt.sceneMade = Promise.resolve(true);
    attempt.trail.rejoin(task.spec);
    return attempt;
  }

  /** What `restore` needs. Nothing until the scene is whole, or if it has come from the store. */
  toStore(): StoredResult | undefined {
    const { status, findings, scene } = this;
    const whole = ["finished", "geometry"].every((type) => scene.some((update) => update.type === type));
    if (status.state !== "done" || !whole || !this.thread) return undefined;
    return { spec: this.solved, summary: status.summary, findings, scene };
  }

  /** Whether stages are sent as they finish. */
  setWatched(watched: boolean): void {
    setFlag(this.watched, watched);
  }

  /** Stops the solve, or the making of its scene. A finished result is kept. */
  cancel(): void {
    if (this.status.state === "solving") this.status = { state: "cancelled" };
    this.work.abort();
    this.work = new AbortController();
  }

  discard(): void {
    this.cancel();
    this.thread?.run("forget", this.slot).catch(() => {});
  }

  /** Has the rest of a finished solve's scene sent. False if the result went with its worker. */
  finishScene(): Promise<boolean> {
    const options = { signal: this.work.signal, onScene: this.receive };
    return (this.sceneMade ??= this.thread!.run("finishScene", this.slot, options).catch((error) => {
      this.sceneMade = undefined;
      if (options.signal.aborted) return true;
      throw error;
    }));
  }

  /** Nothing if the result went with its worker. */
  async writeFiles(order: FileOrder, drafts: DraftNames): Promise<Pick<Files, "findings"> | undefined> {
    return this.thread?.run("writeFiles", { ...order, drafts, slot: this.slot });
  }

  /** The spans of the primitives in the scene. */
  origins(): Span[] {
    const origins = this.scene.flatMap((update) => {
      if (update.type === "finished") return [];
      return update.type === "stage" ? update.stage.mesh.faces.origins : update.geometry.origins;
    });
    return [...new Map(origins.map(({ span }) => [`${span.start} ${span.end}`, span])).values()];
  }

  private readonly receive = (update: SceneUpdate): void => {
    if (update.type === "stage" && update.index === 0) this.scene = [];
    this.scene.push(update);
    this.listener.onScene(this, update);
  };

  private async solve(thread: SolverThread, threads: number): Promise<void> {
    this.thread = thread;
    const { signal } = this.work;
    let warning = "";
    const onProgress = ({ message, fraction, lasting }: Progress): void => {
      if (lasting) warning = `. ${message}`;
      else this.status = { state: "solving", message: message + warning, fraction };
      this.listener.onStatus(this);
    };
    try {
      const { spec, folder } = this.task;
      const order = { slot: this.slot, spec, folder, threads, watched: this.watched, editing: true };
      const { findings, summary } = await thread.run("solve", order, { signal, onProgress, onScene: this.receive });
      this.findings = findings;
      this.status = { state: "done", summary };
    } catch (error) {
      if (signal.aborted) return;
      const finding = findingOf(error);
      this.findings = [finding];
      this.status = { state: "failed", problem: { message: finding.message, span: finding.span } };
    }
    this.listener.onStatus(this);
  }
}
