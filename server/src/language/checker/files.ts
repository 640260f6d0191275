/** The files whose contents become values of the spec. */
import { InputError, type Located } from "../../geometry/source";
import { Mistake, Obstacle } from "../problems";

/** Gets a name as the spec has it. Throws an `InputError`. */
export type ReadFile = (name: string) => Uint8Array;
type Parse<T> = (path: string, bytes: Uint8Array) => T;

function noFiles(name: string): never {
  throw new InputError("unreadable-file", `Cannot read ${name}: no files are available here.`);
}

export class IncludedFiles {
  /** Each place that names a file, once. */
  readonly named: Located<string>[] = [];
  private readonly parsed = new Map<Parse<unknown>, Map<string, unknown>>();

  constructor(private readonly readFile: ReadFile = noFiles) {}

  read<T>(file: Located<string>, parse: Parse<T>): T {
    if (!this.named.some(({ value, span }) => value === file.value && span === file.span)) this.named.push(file);
    const known = this.parsed.get(parse) ?? new Map<string, unknown>();
    this.parsed.set(parse, known);
    if (!known.has(file.value)) known.set(file.value, this.attempt(file.value, parse));
    const contents = known.get(file.value);
    if (!(contents instanceof InputError)) return contents as T;
    const Refusal = contents.code === "untrusted-workspace" ? Obstacle : Mistake;
    throw new Refusal(contents.code, contents.message, file.span);
  }

  private attempt<T>(name: string, parse: Parse<T>): T | InputError {
    try {
      return parse(name, this.readFile(name));
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }
}
