import { Scanner, isSpace, unquoted } from "../scanner";

const [LF, CR, QUOTE, STAR, COMMA] = [10, 13, 34, 42, 44];

/** Solvers take 16. */
const MOST_ENTRIES = 1000;

export interface Keyword {
  /** In upper case, without its star and its spaces. */
  readonly name: string;
  /** By their names, written likewise. One that has no value has "". */
  readonly parameters: ReadonlyMap<string, string>;
}

const squeezed = (text: string): string => text.replace(/[ \t]/g, "").toUpperCase();

/** An .inp file as keyword lines, each followed by lines of entries that commas separate. */
export class DeckInput extends Scanner {
  /** The number of entries on the last data line, and whether it ended in a comma. */
  entries = 0;
  continued = false;
  /** Where each of those entries starts and ends. */
  private readonly bounds: number[] = [];

  /** Passes any data lines that have not been read. Nothing at the end of the file. */
  nextKeyword(): Keyword | undefined {
    while (this.hasData()) this.at = this.lineEnd();
    if (!this.more()) return undefined;
    const start = this.at++;
    const parts = this.splitLine();
    while (this.continued && this.hasData() && this.text(this.at, this.lineEnd()).includes("=")) {
      parts.push(...this.splitLine());
    }
    this.mark = start;
    const [name = "", ...rest] = parts;
    if (/\P{ASCII}/u.test(name)) throw this.unexpected("a keyword", name);
    const pairs = rest.map((part): [string, string] => {
      const [key, ...value] = part.split("=");
      if (/\P{ASCII}/u.test(key)) throw this.unexpected("a parameter's name", key);
      return [squeezed(key), unquoted(value.join("=").trim())];
    });
    return { name: squeezed(name), parameters: new Map(pairs) };
  }

  /** Reads the next data line of the current keyword, if it has one. */
  nextData(): boolean {
    while (this.hasData()) {
      this.findEntries();
      if (this.entries > 0) return true;
    }
    return false;
  }

  entry(index: number): string {
    return index < this.entries ? unquoted(this.text(this.bounds[2 * index], this.bounds[2 * index + 1])) : "";
  }

  /** An entry that is empty or absent is 0, as it is to a solver. */
  numberAt(index: number, what: string): number {
    if (index >= this.entries || this.bounds[2 * index] === this.bounds[2 * index + 1]) return 0;
    const { at, end } = this;
    this.at = this.bounds[2 * index];
    this.end = this.bounds[2 * index + 1];
    const value = this.finite(what);
    if (this.at < this.end) throw this.unexpected(`${what} and then a comma`, this.entry(index));
    this.at = at;
    this.end = end;
    return value;
  }

  labelAt(index: number, what: string): number {
    return this.checkInteger(what, this.numberAt(index, what), 1, 2 ** 31 - 1);
  }

  /** Skips blank lines and comments, and tells whether a data line follows. */
  private hasData(): boolean {
    while (this.more() && this.bytes[this.at] === STAR && this.bytes[this.at + 1] === STAR) this.at = this.lineEnd();
    return this.at < this.end && this.bytes[this.at] !== STAR;
  }

  private lineEnd(): number {
    let { at } = this;
    while (at < this.end && this.bytes[at] !== LF && this.bytes[at] !== CR) at++;
    return at;
  }

  private splitLine(): string[] {
    this.findEntries();
    return Array.from({ length: this.entries }, (_, i) => this.text(this.bounds[2 * i], this.bounds[2 * i + 1]));
  }

  private findEntries(): void {
    const { bytes, bounds } = this;
    const end = this.lineEnd();
    let count = 0;
    this.mark = this.at;
    this.entries = 0;
    for (let from = this.at, at = from, quoted = false; at <= end; at++) {
      if (bytes[at] === QUOTE) quoted = !quoted;
      if (at < end && (quoted || bytes[at] !== COMMA)) continue;
      if (count === MOST_ENTRIES) throw this.corrupt(`this line has more than ${MOST_ENTRIES} entries.`);
      let to = at;
      while (from < to && isSpace(bytes[from])) from++;
      while (to > from && isSpace(bytes[to - 1])) to--;
      bounds[2 * count] = from;
      bounds[2 * count++ + 1] = to;
      if (to > from) this.entries = count;
      from = at + 1;
    }
    this.continued = this.entries < count;
    this.at = end;
  }
}
