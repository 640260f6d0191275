import { LONGEST_DECIMAL, printDecimal, printInteger, RecentDecimals } from "./decimal";

const CHUNK = 1 << 20;
const [SPACE, NEWLINE, PAD] = [32, 10, 61];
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
  private readonly decimals = new RecentDecimals();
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
    this.at = printInteger(value | 0, this.view, this.at);
    this.chunk[this.at++] = separator;
  }

  /** The shortest decimal that reads back to the same bits, then a space. */
  real(value: number): void {
    this.reserve(LONGEST_DECIMAL + 1);
    this.at = printDecimal(value, this.chunk, this.at);
    this.chunk[this.at++] = SPACE;
  }

  /** A line of whole numbers: a label, and then `count` from a list, each plus `offset`. */
  labelledLine(label: number, list: Int32Array, from: number, count: number, offset: number): void {
    this.reserve(12 * (count + 1));
    const { chunk, view } = this;
    let at = printInteger(label, view, this.at);
    for (let i = from; i < from + count; i++) {
      chunk[at++] = SPACE;
      at = printInteger(list[i] + offset, view, at);
    }
    chunk[at] = NEWLINE;
    this.at = at + 1;
  }

  /** A line of `count` reals from a list. */
  realLine(list: Float64Array, from: number, count: number): void {
    this.reserve(count * (LONGEST_DECIMAL + 8));
    for (let i = from; i < from + count; i++) {
      this.at = this.decimals.print(list, i, this.chunk, this.view, this.at);
      this.chunk[this.at++] = SPACE;
    }
    this.endLine();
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
