import type { Progress } from "../../pipeline/result";
import { print, printable } from "./streams";

const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

/** Progress on stderr: a bar on a terminal, and elsewhere a line for each new step. */
export class ProgressDisplay {
  private last?: string;

  private get onTerminal(): boolean {
    return process.stderr.isTTY && process.env.TERM !== "dumb";
  }

  show({ message, fraction, lasting }: Progress): void {
    if (lasting) {
      this.clear();
      return print("stderr", `${printable(message)}\n`);
    }
    const text = `${Math.floor(100 * fraction)}%`.padStart(4) + ` ${printable(message)}`;
    if (this.onTerminal) {
      const bar = "█".repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, "░");
      // A line that wraps cannot be drawn over.
      print("stderr", CLEAR_LINE + `${bar} ${text}`.slice(0, (process.stderr.columns || 80) - 1));
    } else if (message !== this.last) {
      print("stderr", `${text}\n`);
    }
    this.last = message;
  }

  clear(): void {
    if (this.last !== undefined && this.onTerminal) print("stderr", CLEAR_LINE);
  }
}
