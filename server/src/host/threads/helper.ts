/** A thread that lends its core to an engine. */
import { workerData } from "node:worker_threads";
import { type EngineHandle, serveEngine } from "../../kernels/engine";

const { handle, thread } = workerData as { handle: EngineHandle; thread: number };
serveEngine(handle, thread);
