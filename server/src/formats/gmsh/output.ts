import type { Sink } from "../sink";

export type MshVersion = 2.2 | 4.1;

/** Writes the numbers of a Gmsh file, whether they are text or binary. */
export class GmshOutput {
  constructor(
    readonly sink: Sink,
    readonly version: MshVersion,
    readonly binary: boolean,
  ) {}

  /** Gmsh's `int`, never negative here. */
  int(value: number): void {
    if (this.binary) this.sink.int32(value);
    else this.sink.integer(value);
  }

  /** A count or label: `size_t` in version 4, `int` before. */
  size(value: number): void {
    this.int(value);
    if (this.binary && this.version === 4.1) this.sink.int32(0);
  }

  double(value: number): void {
    if (this.binary) this.sink.float64(value);
    else this.sink.real(value);
  }

  endLine(): void {
    if (!this.binary) this.sink.endLine();
  }

  /** A line of `int`s and then `size_t`s. */
  row(ints: readonly number[], sizes: readonly number[] = []): void {
    for (const value of ints) this.int(value);
    for (const value of sizes) this.size(value);
    this.endLine();
  }

  /** `heading` is text in any file, and `data` writes the numbers that follow it. */
  section(name: string, heading: string, data?: () => void): void {
    this.sink.text(`$${name}\n${heading}`);
    data?.();
    this.sink.text(`${data && this.binary ? "\n" : ""}$End${name}\n`);
  }
}
