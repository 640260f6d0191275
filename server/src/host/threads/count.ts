import { availableParallelism } from "node:os";

export const MAX_THREADS = 64;

/** A whole number in range. Nothing, or 0, means one thread for each core. */
export function threadCount(wanted?: number): number {
  return Math.min(MAX_THREADS, wanted !== undefined && wanted >= 1 ? Math.floor(wanted) : availableParallelism());
}
