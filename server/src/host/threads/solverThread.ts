import type { Worker } from "node:worker_threads";
import type { Progress } from "../../pipeline/result";
import type { SceneUpdate } from "../../protocol";
import { errorOf, findingOf } from "../faults";
import type { JobInput, JobMessage, JobName, JobOutput, JobRequest } from "./messages";
import { createFlag, isSet, setFlag } from "./messages";
import { spawn } from "./spawn";

/** A cancelled job that runs on for this many milliseconds loses its worker. */
const PATIENCE = 200;

export interface JobOptions {
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  onScene?(update: SceneUpdate): void;
}

interface Job {
  readonly request: JobRequest;
  readonly options: JobOptions;
  readonly resolve: (output: unknown) => void;
  readonly reject: (reason: unknown) => void;
  started: boolean;
}

/** Runs jobs in turn on a worker thread, and replaces a worker that dies, runs out of memory or will not stop. */
export class SolverThread {
  private worker?: Worker;
  private running?: Job;
  private waiting: Job[] = [];
  private deadline?: NodeJS.Timeout;

  /** Starts a worker at once, unless given a new one, so that it loads while the caller reads the spec. */
  constructor(worker?: Worker) {
    this.start(worker);
  }

  /** Rejects with an InputError, or, as soon as the signal fires, with its reason. */
  run<Name extends JobName>(name: Name, input: JobInput<Name>, options: JobOptions = {}): Promise<JobOutput<Name>> {
    const { signal } = options;
    let onAbort: () => void;
    const outcome = new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const job = { request: { name, input, cancelled: createFlag() }, options, resolve, reject, started: false };
      onAbort = () => this.cancel(job, signal?.reason);
      signal?.addEventListener("abort", onAbort);
      this.waiting.push(job);
      this.next();
    });
    return outcome.finally(() => signal?.removeEventListener("abort", onAbort)) as Promise<JobOutput<Name>>;
  }

  /** Ends the worker. Jobs that are left never settle. */
  dispose(): void {
    clearTimeout(this.deadline);
    this.waiting = [];
    this.running = undefined;
    this.stop();
  }

  private start(worker = spawn("worker.js")): Worker {
    const died = (error: unknown): void => {
      if (this.worker !== worker) return;
      this.running?.reject(errorOf(findingOf(error)));
      this.stop();
      this.finish();
    };
    worker.on("message", (message: JobMessage) => this.worker === worker && this.receive(message));
    worker.on("error", died);
    worker.on("messageerror", died);
    worker.on("exit", (status) => died(new Error(`the solver's thread ended with status ${status}`)));
    return (this.worker = worker);
  }

  private stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }

  private next(): void {
    if (this.running || !(this.running = this.waiting.shift())) return;
    try {
      (this.worker ?? this.start()).postMessage(this.running.request);
    } catch (error) {
      this.running.reject(errorOf(findingOf(error)));
      this.finish();
    }
  }

  private finish(): void {
    clearTimeout(this.deadline);
    this.running = undefined;
    this.next();
  }

  private cancel(job: Job, reason: unknown): void {
    job.reject(reason);
    setFlag(job.request.cancelled, true);
    this.waiting = this.waiting.filter((other) => other !== job);
    // A worker that is still loading is not stuck, and will see the flag before it begins.
    if (job === this.running && job.started) this.setDeadline();
  }

  private setDeadline(): void {
    this.deadline = setTimeout(() => {
      this.stop();
      this.finish();
      if (!this.worker) this.start();
    }, PATIENCE);
  }

  private receive(message: JobMessage): void {
    const job = this.running;
    if (!job) return;
    const cancelled = isSet(job.request.cancelled);
    if (message.type === "started") {
      job.started = true;
      if (cancelled) this.setDeadline();
    } else if (message.type === "done") {
      job.resolve(message.output);
      this.finish();
    } else if (message.type === "failed") {
      job.reject(errorOf(message.finding));
      if (!message.sound) this.stop();
      this.finish();
    } else if (!cancelled) {
      if (message.type === "progress") job.options.onProgress?.(message.progress);
      else job.options.onScene?.(message.update);
    }
  }
}
