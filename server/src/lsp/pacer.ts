/** In milliseconds. Work that takes longer is not waited for, since its value is stale by then. */
const PATIENCE = 1000;

/**
 * Works through values that come faster than they can be used, such as a slider's. Each piece of work may finish,
 * so that something shows during a drag, and then the newest value is taken.
 */
export class Pacer<Value> {
  private waiting?: { readonly value: Value };
  /** The deadline of the work that is under way. */
  private running?: NodeJS.Timeout;

  constructor(private readonly work: (value: Value) => Promise<void>) {}

  offer(value: Value): void {
    this.waiting = { value };
    if (!this.running) this.next();
  }

  /** Drops the value that waits, and waits for nothing. */
  clear(): void {
    clearTimeout(this.running);
    this.waiting = this.running = undefined;
  }

  private next(): void {
    const { waiting } = this;
    this.clear();
    if (!waiting) return;
    const done = (): void => {
      if (this.running === deadline) this.next();
    };
    const deadline = (this.running = setTimeout(done, PATIENCE));
    this.work(waiting.value).then(done, done);
  }
}
