import type { MessagePort } from "node:worker_threads";
import { InputError } from "../../geometry/source";
import { limitMemory } from "../../pipeline/memory";
import { memoryAllowance } from "../allowance";
import { findingOf } from "../faults";
import { type JobContext, JOBS } from "./jobs";
import { isSet, type JobMessage, type JobRequest } from "./messages";

const MILLISECONDS_BETWEEN_PROGRESS = 50;

function runJob({ name, input, cancelled }: JobRequest, post: (message: JobMessage) => void): void {
  const stopIfCancelled = (): void => {
    if (isSet(cancelled)) throw new InputError("cancelled", "The work was cancelled.");
  };
  let last = { message: "", time: -Infinity };
  const context: JobContext = {
    tick: stopIfCancelled,
    progress(progress) {
      stopIfCancelled();
      const time = performance.now();
      if (progress.message === last.message && time < last.time + MILLISECONDS_BETWEEN_PROGRESS) return;
      last = { message: progress.message, time };
      post({ type: "progress", progress });
    },
    scene(update) {
      stopIfCancelled();
      post({ type: "scene", update });
    },
  };
  try {
    stopIfCancelled();
    post({ type: "started" });
    post({ type: "done", output: JOBS[name](input as never, context) });
  } catch (error) {
    post({ type: "failed", finding: findingOf(error), sound: error instanceof InputError });
  }
}

export function serveJobs(port: MessagePort): void {
  limitMemory(memoryAllowance());
  port.on("message", (request) => runJob(request, (message) => port.postMessage(message)));
}
