import { availableParallelism } from "node:os";
import { addressSpace, cpuQuota } from "../allowance";

export const MAX_THREADS = 64;

/** Under `ulimit -v`, Node itself reserves about the first of these, and each thread is given the second. */
const [BASE_BYTES, THREAD_BYTES] = [1.5e9, 0.25e9];

/** A whole number in range. Nothing, or 0, means one thread for each core that this process may use. */
export function threadCount(wanted?: number): number {
  const asked =
    wanted !== undefined && wanted >= 1 ? Math.floor(wanted) : Math.min(availableParallelism(), Math.ceil(cpuQuota()));
  const room = Math.max(1, Math.floor((addressSpace() - BASE_BYTES) / THREAD_BYTES));
  return Math.min(MAX_THREADS, room, asked);
}
