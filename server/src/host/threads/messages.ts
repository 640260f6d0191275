/** What passes between a `SolverThread` and its worker. */
import type { Finding } from "../../geometry/source";
import type { Progress } from "../../pipeline/result";
import type { SceneUpdate } from "../../protocol";
import type { JOBS } from "./jobs";

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobOutput<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>;

let slotsGiven = 0;

/** A number under which a worker can keep a result. */
export function newSlot(): number {
  return slotsGiven++;
}

/** A boolean that two threads share. A busy worker reads no messages, but it can look at one of these. */
export type Flag = Int32Array;

export function createFlag(): Flag {
  return new Int32Array(new SharedArrayBuffer(4));
}

export function setFlag(flag: Flag, value: boolean): void {
  Atomics.store(flag, 0, Number(value));
}

export function isSet(flag: Flag): boolean {
  return Atomics.load(flag, 0) === 1;
}

export interface JobRequest {
  readonly name: JobName;
  readonly input: unknown;
  readonly cancelled: Flag;
}

export type JobMessage =
  | { readonly type: "started" }
  | { readonly type: "progress"; readonly progress: Progress }
  | { readonly type: "scene"; readonly update: SceneUpdate }
  | { readonly type: "done"; readonly output: unknown }
  /** `sound` is false where the worker's state can no longer be trusted. */
  | { readonly type: "failed"; readonly finding: Finding; readonly sound: boolean };
