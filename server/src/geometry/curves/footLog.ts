import type { FootVisitor } from "./curve";

/** An entry is the arguments of `stretch`. That of a terminal has its side for t, and NaN for the rest. */
const STRIDE = 5;

/** Remembers the feet of one ball, since all the surfaces of a fillet or a tube ask for the same ones in turn. */
export class FootLog implements FootVisitor {
  private readonly ball = new Float64Array(4).fill(NaN);
  private entries = new Float64Array(16 * STRIDE);
  private used = 0;

  /** Whether it has this ball's feet. If not, it is emptied to take them. */
  holds(x: number, y: number, z: number, radius: number): boolean {
    const { ball } = this;
    if (ball[0] === x && ball[1] === y && ball[2] === z && ball[3] === radius) return true;
    ball[0] = x;
    ball[1] = y;
    ball[2] = z;
    ball[3] = radius;
    this.used = 0;
    return false;
  }

  stretch(segment: number, t: number, low: number, high: number, firmness: number): void {
    if (this.used === this.entries.length) {
      const full = this.entries;
      this.entries = new Float64Array(2 * full.length);
      this.entries.set(full);
    }
    const { entries, used } = this;
    entries[used] = segment;
    entries[used + 1] = t;
    entries[used + 2] = low;
    entries[used + 3] = high;
    entries[used + 4] = firmness;
    this.used += STRIDE;
  }

  terminal(segment: number, side: number): void {
    this.stretch(segment, side, NaN, NaN, NaN);
  }

  replay(visitor: FootVisitor): void {
    const { entries } = this;
    for (let at = 0; at < this.used; at += STRIDE) {
      if (Number.isNaN(entries[at + 2])) visitor.terminal(entries[at], entries[at + 1]);
      else visitor.stretch(entries[at], entries[at + 1], entries[at + 2], entries[at + 3], entries[at + 4]);
    }
  }
}
