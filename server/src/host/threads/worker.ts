/** The worker of a `SolverThread`. */
import { parentPort } from "node:worker_threads";
import { load } from "../load";

load<typeof import("./serve")>("jobs").serveJobs(parentPort!);
