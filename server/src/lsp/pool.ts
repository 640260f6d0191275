import { SolverThread } from "../host/threads/solverThread";

/** Specs beyond this many wait their turn. */
const MAX_SOLVES_AT_ONCE = 3;

/** Warm threads. Work goes to the first that is free, so one spec at a time always meets the warmest. */
export class ThreadPool {
  private readonly threads = [new SolverThread()];
  private readonly loans = new Set<{ readonly thread: SolverThread; readonly signal?: AbortSignal }>();

  /** The thread counts as free again once `work` settles or the signal fires. */
  async lend<T>(work: (thread: SolverThread) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const loan = { thread: this.leastBusy(), signal };
    this.loans.add(loan);
    try {
      return await work(loan.thread);
    } finally {
      this.loans.delete(loan);
    }
  }

  private leastBusy(): SolverThread {
    const live = [...this.loans].filter(({ signal }) => !signal?.aborted);
    const loads = this.threads.map((thread) => live.filter((loan) => loan.thread === thread).length);
    const least = Math.min(...loads);
    if (least === 0 || this.threads.length === MAX_SOLVES_AT_ONCE) return this.threads[loads.indexOf(least)];
    const thread = new SolverThread();
    this.threads.push(thread);
    return thread;
  }
}
