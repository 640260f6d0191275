import { type LabelledLines, printLabelledLines, printRealLines } from "./numberLines";

const CHUNK = 1 << 20;
const [SPACE, NEWLINE, ZERO, PAD] = [32, 10, 48, 61];
const BASE64 = new TextEncoder().encode("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");

/** Takes the next part of a file. The bytes are overwritten once it returns. */
export type Drain = (bytes: Uint8Array) => void;

/** Puts a file's contents into a sink. */
export type Writer = (out: Sink) => void;

/** Passes a file on in chunks as it is made, so that the whole of it is never in memory. */
export class Sink {
  private readonly encoder = new TextEncoder();
  private readonly chunk = new Uint8Array(CHUNK);
  private readonly view = new DataView(this.chunk.buffer);
  private at = 0;

  private constructor(private readonly drain: Drain) {}

  static pour(write: Writer, drain: Drain): void {
    const out = new Sink(drain);
    write(out);
    out.flush();
  }

  text(text: string): void {
    for (;;) {
      const { read, written } = this.encoder.encodeInto(text, this.chunk.subarray(this.at));
      this.at += written;
      if (read === text.length) return;
      this.flush();
      text = text.slice(read);
    }
  }

  /** One ASCII character, by its code. */
  character(code: number): void {
    this.reserve(1);
    this.chunk[this.at++] = code;
  }

  /** A whole number from 0 to 2^31 − 1, then a separator. */
  integer(value: number, separator = SPACE): void {
    this.reserve(12);
    const { chunk } = this;
    let end = this.at + 1;
    for (let power = 10; power <= value; power *= 10) end++;
    for (let at = end - 1, rest = value | 0; at >= this.at; at--, rest = (rest / 10) | 0)
      chunk[at] = ZERO + (rest % 10);
    chunk[end] = separator;
    this.at = end + 1;
  }

  /** The shortest decimal that reads back to the same bits, then a space. */
  real(value: number): void {
    this.text(`${value} `);
  }

  labelledLines(lines: LabelledLines): void {
    printLabelledLines(lines, (text) => this.bytes(text));
  }

  /** Lines of `width` reals, each after its label if a first one above 0 is given. */
  realLines(numbers: Float64Array, width: number, firstLabel = 0): void {
    printRealLines(numbers, width, firstLabel, (text) => this.bytes(text));
  }

  /** Ends a line of numbers, in place of its last separator. */
  endLine(): void {
    this.chunk[this.at - 1] = NEWLINE;
  }

  /** Four bytes, the lowest first. */
  int32(value: number): void {
    this.reserve(4);
    this.view.setInt32(this.at, value, true);
    this.at += 4;
  }

  /** Eight bytes, the lowest first. */
  float64(value: number): void {
    this.reserve(8);
    this.view.setFloat64(this.at, value, true);
    this.at += 8;
  }

  /** Runs of base64 join into one where all but the last have a multiple of three bytes. */
  base64(bytes: Uint8Array): void {
    const { chunk } = this;
    const whole = bytes.length - (bytes.length % 3);
    for (let i = 0; i < whole;) {
      this.reserve(4);
      let { at } = this;
      for (const end = Math.min(whole, i + 3 * ((CHUNK - at) >> 2)); i < end; i += 3) {
        const bits = (bytes[i] << 16) | (bytes[i + 1] << 8) | bytes[i + 2];
        chunk[at++] = BASE64[bits >> 18];
        chunk[at++] = BASE64[(bits >> 12) & 63];
        chunk[at++] = BASE64[(bits >> 6) & 63];
        chunk[at++] = BASE64[bits & 63];
      }
      this.at = at;
    }
    if (whole === bytes.length) return;
    this.base64(Uint8Array.of(bytes[whole], bytes[whole + 1] ?? 0, 0));
    chunk.fill(PAD, this.at - (whole + 3 - bytes.length), this.at);
  }

  /** No more than a chunk. */
  private bytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.chunk.set(bytes, this.at);
    this.at += bytes.length;
  }

  private reserve(length: number): void {
    if (this.at + length > CHUNK) this.flush();
  }

  private flush(): void {
    this.drain(this.chunk.subarray(0, this.at));
    this.at = 0;
  }
}

/** A whole file in memory. */
export function bytesWritten(write: Writer): Uint8Array {
  const parts: Uint8Array[] = [];
  Sink.pour(write, (bytes) => parts.push(bytes.slice()));
  return joined(parts, Uint8Array);
}

/** Text that stays text in XML. */
export function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
}

export function joined<T extends Uint8Array | Float64Array>(
  parts: readonly ArrayLike<number>[],
  Type: new (length: number) => T,
): T {
  const whole = new Type(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}
