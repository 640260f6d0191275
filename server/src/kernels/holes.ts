/** The ranges of addresses that have been given back, in order. No two touch. */
export class Holes {
  private readonly holes: { start: number; end: number }[] = [];

  add(start: number, end: number): void {
    const { holes } = this;
    const next = holes.findIndex((hole) => hole.start >= end);
    let at = next < 0 ? holes.length : next;
    if (holes[at]?.start === end) end = holes.splice(at, 1)[0].end;
    if (holes[at - 1]?.end === start) start = holes.splice(--at, 1)[0].start;
    holes.splice(at, 0, { start, end });
  }

  /** Takes so many bytes from the first hole that has them, and returns their address. */
  take(bytes: number): number | undefined {
    const at = this.holes.findIndex(({ start, end }) => end - start >= bytes);
    if (at < 0) return undefined;
    const hole = this.holes[at];
    if ((hole.start += bytes) === hole.end) this.holes.splice(at, 1);
    return hole.start - bytes;
  }

  /** Takes the hole that ends at an address, if there is one. Returns where it starts, or else that address. */
  takeBefore(address: number): number {
    return this.holes.at(-1)?.end === address ? this.holes.pop()!.start : address;
  }
}
