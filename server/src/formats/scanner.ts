import { decodeNarrow } from "./decode";
import { FormatError, quoted } from "./error";

const [LF, CR, HASH, PLUS, MINUS, DOT, ZERO] = [10, 13, 35, 43, 45, 46, 48];
/** No keyword, number or name is longer. */
const LONGEST_TEXT = 4096;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;
const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

export function isSpace(byte: number): boolean {
  return byte === 32 || (byte >= 9 && byte <= 13);
}

/** What an editor or a locale may have done to a word. */
function likelyCause(word: string): string {
  if (/[\u2010-\u2015\u2212]/.test(word)) return ' It has a Unicode minus or dash; use "-".';
  if (/[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/.test(word))
    return " It has a no-break or invisible space; use a plain one.";
  if (/^[+-]?\d*,\d+(e[+-]?\d+)?$/i.test(word)) return " It has a decimal comma; use a point.";
  return "";
}

/** Reads words, numbers and raw bytes from a file, and knows the place for a message. */
export class Scanner {
  /** Where the last thing that was read began. */
  mark: number;
  /** Whether places are given in bytes rather than lines. */
  binary = false;
  /** Whether # starts a comment. */
  comments = false;

  constructor(
    readonly bytes: Uint8Array,
    public at = 0,
    public end = bytes.length,
  ) {
    this.mark = at;
  }

  place(at = this.mark): string {
    if (this.binary) return `byte ${at}`;
    const { bytes } = this;
    let line = 1;
    for (let i = 0; i < Math.min(at, bytes.length - 1); i++) {
      if (bytes[i] === LF || (bytes[i] === CR && bytes[i + 1] !== LF)) line++;
    }
    return `line ${line}`;
  }

  corrupt(reason: string, at = this.mark): FormatError {
    return new FormatError("corrupt-file", reason, this.place(at));
  }

  cutOff(what: string): FormatError {
    const subject = this.end < this.bytes.length ? "the data is" : "the file is";
    return this.corrupt(`${subject} cut off: it ends where ${what} should be. Save or copy it again.`, this.end);
  }

  unexpected(what: string, found: string): FormatError {
    return this.corrupt(`expected ${what}, found ${quoted(found)}.${likelyCause(found)}`);
  }

  /** Skips spaces and comments, and tells whether anything follows. */
  more(): boolean {
    const { bytes, end } = this;
    let { at } = this;
    for (; at < end; at++) {
      if (bytes[at] === HASH && this.comments)
        while (at + 1 < end && bytes[at + 1] !== LF && bytes[at + 1] !== CR) at++;
      else if (!isSpace(bytes[at])) break;
    }
    this.at = at;
    return at < end;
  }

  /** Skips spaces, and tells whether anything but a comment follows on this line. */
  moreOnLine(): boolean {
    const { bytes, end } = this;
    const endsLine = (byte: number): boolean => byte === LF || byte === CR || (byte === HASH && this.comments);
    while (this.at < end && isSpace(bytes[this.at]) && !endsLine(bytes[this.at])) this.at++;
    return this.at < end && !endsLine(bytes[this.at]);
  }

  word(what: string): string {
    if (!this.more()) throw this.cutOff(what);
    this.mark = this.at;
    while (this.at < this.end && !isSpace(this.bytes[this.at])) this.at++;
    return this.text(this.mark, this.at);
  }

  /** Reads the next word if it is this one, in any case. */
  accept(word: string): boolean {
    const { at, mark } = this;
    if (this.more() && this.word(word).toLowerCase() === word.toLowerCase()) return true;
    [this.at, this.mark] = [at, mark];
    return false;
  }

  expect(word: string): void {
    if (!this.accept(word)) throw this.unexpected(word, this.word(word));
  }

  /** The rest of the line, trimmed. Binary data may follow, so just one line end is passed. */
  restOfLine(): string {
    const { bytes } = this;
    const start = (this.mark = this.at);
    while (this.at < this.end && bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++;
    const text = this.text(start, this.at);
    this.at = Math.min(this.end, this.at + (bytes[this.at] === CR && bytes[this.at + 1] === LF ? 2 : 1));
    return text.trim();
  }

  /** The next line that is not blank. */
  line(what: string): string {
    if (!this.more()) throw this.cutOff(what);
    return this.restOfLine();
  }

  /** Moves past the next `text`, which is ASCII. */
  skipPast(text: string): void {
    const { bytes } = this;
    const first = text.charCodeAt(0);
    for (let at = bytes.indexOf(first, this.at); at >= 0 && at < this.end; at = bytes.indexOf(first, at + 1)) {
      let same = 1;
      while (same < text.length && bytes[at + same] === text.charCodeAt(same)) same++;
      if (same < text.length) continue;
      this.at = at + same;
      return;
    }
    throw this.cutOff(quoted(text));
  }

  /** Any number, NaN and infinities too. */
  number(what: string): number {
    if (!this.more()) throw this.cutOff(what);
    const { bytes, end } = this;
    let at = (this.mark = this.at);
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
    let value = 0;
    let digits = 0;
    let dot = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        value = 10 * value + digit;
        digits++;
      } else if (bytes[at] === DOT && dot < 0) dot = digits;
      else break;
    }
    // Up to 15 digits both numbers are exact, so their quotient is rounded as parsing would.
    if (digits > 0 && digits <= 15 && (at === end || isSpace(bytes[at]))) {
      this.at = at;
      return (sign * value) / POWERS_OF_TEN[dot < 0 ? 0 : digits - dot];
    }
    const word = this.word(what);
    if (DECIMAL.test(word)) return Number(word.replace(/d/i, "e"));
    if (/^[+-]?(nan(\(\w*\))?|inf(inity)?)$/i.test(word)) return /nan/i.test(word) ? NaN : sign * Infinity;
    throw this.unexpected(what, word);
  }

  finite(what: string): number {
    return this.checkFinite(what, this.number(what));
  }

  checkFinite(what: string, value: number): number {
    if (!Number.isFinite(value)) throw this.corrupt(`${what} is ${value}; it must be a finite number.`);
    return value;
  }

  integer(what: string, least = 0, most = Number.MAX_SAFE_INTEGER): number {
    return this.checkInteger(what, this.number(what), least, most);
  }

  checkInteger(what: string, value: number, least = 0, most = Number.MAX_SAFE_INTEGER): number {
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most < 2 ** 31 - 1 ? ` from ${least} to ${most}` : least >= 0 ? ` from ${least} up` : "";
    throw this.corrupt(`expected ${what}, a whole number${range}, but found ${value}.`);
  }

  /** A number of things that take at least `size` bytes each. */
  count(things: string, size: number): number {
    return this.checkRoom(things, this.integer(`the number of ${things}`), size);
  }

  /** No count from a file is used before it has passed here, so no header can claim more memory than the file fills. */
  checkRoom(things: string, count: number, size: number): number {
    if (count * size <= this.end - this.at + 1) return count;
    throw this.corrupt(
      `${count} ${things} are announced, but too little follows: it is cut off, or the count is wrong.`,
    );
  }

  numbers(things: string, count: number, finite = false): Float64Array {
    const values = new Float64Array(this.checkRoom(things, count, 2));
    const what = `one of the ${things}`;
    for (let i = 0; i < count; i++) values[i] = finite ? this.finite(what) : this.number(what);
    return values;
  }

  /** Passes over raw bytes, and returns where they start. */
  pass(what: string, length: number): number {
    if (length > this.end - this.at) throw this.cutOff(what);
    this.mark = this.at;
    this.at += length;
    return this.mark;
  }

  take(what: string, length: number): Uint8Array {
    return this.bytes.subarray(this.pass(what, length), this.at);
  }

  text(start: number, end: number): string {
    end = Math.min(end, start + LONGEST_TEXT);
    let text = "";
    for (let i = start; i < end; i++) {
      if (this.bytes[i] > 127) return decodeNarrow(this.bytes.subarray(start, end));
      text += String.fromCharCode(this.bytes[i]);
    }
    return text;
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Takes the quotes off a name, curly ones too. */
export function unquoted(text: string): string {
  return text.replace(/^["“”„](.*)["“”]$/s, "$1");
}
