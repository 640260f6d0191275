/** The form of the table of built-ins, which feeds the checker, the editor's help and the reference page. */
import type { Dimension } from "../../fem/cells";
import type { DataShape, Operation, Primitive } from "../../geometry/description";
import type { Located, Span } from "../../geometry/source";
import { EXPANSION_LIMIT } from "../limits";
import { Mistake, type Problems } from "../problems";
import type { Expression } from "../syntax/tree";
import { checkBulk, type Bulk, type Expectation, type ShapeValue, type Value, type ValueType } from "../values";
import { counted } from "../wording";

/** A value given for a parameter. */
export interface Argument<V extends Value = Value> {
  readonly value: V;
  readonly expression: Expression;
  /** What messages call it. */
  readonly label: string;
}

export interface Type<T> {
  /** Completes "radius must be …". */
  readonly text: string;
  readonly accepts: readonly ValueType[];
  /** Whether it takes any value as it is, as a parameter of the spec's own function does. */
  readonly takesAll?: boolean;
  /** The choice words that it takes, with their meanings. */
  readonly words?: Readonly<Record<string, string>>;
  /** Whether its words keep their meaning below a `let` of the same name. */
  readonly wordsFirst?: boolean;
  /** For strings: the kind of group that they name. */
  readonly names?: "regions" | "faces";
  /** For selectors: whether `named(...)` may stand there. */
  readonly takesNamed?: boolean;
  /** For lists: the kinds of item that it takes besides numbers and vectors. */
  readonly items?: readonly ValueType[];
  /** For file names: the usual endings. */
  readonly extensions?: readonly string[];
  /** For shapes: the one dimension that it takes, whatever that of the result. */
  readonly dimension?: Dimension;
  /** The numbers that it takes, where they are few. */
  numbers?(dimension: Dimension): readonly number[];
  /** A value to start from, as text. */
  example(dimension: Dimension): string;
  /** Gets only values of a type in `accepts`. Throws a `Mistake`. */
  convert(argument: Argument, site: Site): T;
}

export interface Parameter<T = unknown> {
  readonly type: Type<NonNullable<T>>;
  readonly doc: string;
  /** Absent for a required parameter. `text` is the default as one would write it, where there is a `value`. */
  readonly fallback?: { readonly value: T; readonly text: string };
  /** Whether it takes all further positional arguments, as a list. */
  readonly rest?: boolean;
  /** Whether it may be left out where another argument is a list. */
  readonly unlessList?: boolean;
  /** Its symbol in the paper. */
  readonly symbol?: string;
  /** Overrides the type's example. */
  readonly example?: string;
}

export type Parameters = Readonly<Record<string, Parameter>>;
type Plain<P> = { readonly [K in keyof P]: P[K] extends Parameter<infer T> ? T : never };
export type Placed<P> = {
  readonly [K in keyof P]: undefined extends Plain<P>[K]
    ? Located<NonNullable<Plain<P>[K]>> | undefined
    : Located<Plain<P>[K]>;
};

/** A function or a section. */
export interface Signature<P = Parameters> {
  readonly name: string;
  readonly doc: string;
  readonly parameters: P;
  /** For a section whose keys are names that the spec chooses: what each of them takes. */
  readonly each?: Parameter;
}

export interface Builtin<P = Parameters> extends Signature<P> {
  readonly returns: ValueType;
  /** The dimension of the result, where the function fixes it. */
  readonly dimension?: Dimension;
  /** Gets every argument twice: plain, and with its place. Throws a `Mistake`. */
  make(values: Plain<P>, placed: Placed<P>, site: Site): Value;
}

type Extras = Pick<Parameter, "symbol" | "example">;

export function required<T extends NonNullable<unknown>>(type: Type<T>, doc: string, extras?: Extras): Parameter<T> {
  return { type, doc, ...extras };
}

export function preset<T extends NonNullable<unknown>>(
  type: Type<T>,
  value: NoInfer<T>,
  doc: string,
  { text = String(value), ...extras }: Extras & { text?: string } = {},
): Parameter<T> {
  return { type, doc, fallback: { value, text }, ...extras };
}

/** `otherwise` says in words what leaving it out means. */
export function optional<T extends NonNullable<unknown>>(
  type: Type<T>,
  otherwise: string,
  doc: string,
  extras?: Extras,
): Parameter<T | undefined> {
  return { type, doc, fallback: { value: undefined, text: otherwise }, ...extras };
}

export function further<T>(type: Type<T>, doc: string): Parameter<readonly T[]> {
  const list = { ...type, convert: (argument: Argument, site: Site) => [type.convert(argument, site)] };
  return { type: list, doc, rest: true, fallback: { value: [], text: "" } };
}

export function builtin<P extends Parameters>(entry: Builtin<P>): Builtin {
  return entry as unknown as Builtin;
}

type ShapeBody = Primitive | Operation | DataShape;

export function shapeBuiltin<P extends Parameters>(
  entry: Omit<Builtin<P>, "returns" | "make"> & { make(values: Plain<P>, placed: Placed<P>, site: Site): ShapeBody },
): Builtin {
  return builtin<P>({ ...entry, returns: "shape", make: (...given) => given[2].shape(entry.make(...given)) });
}

export function parameterOf(signature: Signature, name: string): Parameter | undefined {
  return Object.hasOwn(signature.parameters, name) ? signature.parameters[name] : undefined;
}

/** What a built-in may ask of the checker. */
export interface Checker {
  readonly problems: Problems;
  /** Reads and parses a file, once for each `parse`. Throws a `Mistake` on the file's name. */
  include<T>(file: Located<string>, parse: (path: string, bytes: Uint8Array) => T): T;
  /** Within a function or a comprehension, a number that no other shape has. */
  nextCopy(): number | undefined;
  /** Counts work against the spec's limit. Throws a `Mistake`. */
  charge(work: number, span: Span): void;
}

/** A call, a chain of shapes or the whole spec: a place whose parts must agree in dimension. */
export class Site implements Bulk {
  parts = 0;
  depth = 0;
  readsFile = false;
  /** What selectors and sizes need. They have no say in the dimension, so they are held against it in the end. */
  readonly expected: Expectation[] = [];
  /** The parts of regions, selectors and sizes, which share one limit. */
  tallied = 0;
  /** The part that settled the dimension. */
  private settledBy: string;

  constructor(
    readonly name: string,
    readonly span: Span,
    public dimension?: Dimension,
    /** Absent only where no arguments are converted but shapes and vectors. */
    readonly checker?: Checker,
  ) {
    this.settledBy = name;
  }

  /** Completes "…, since". */
  get reason(): string {
    return `${this.settledBy} is ${this.dimension}D`;
  }

  claim(dimension: Dimension | undefined, label: string, span: Span): void {
    if (dimension === undefined || dimension === this.dimension) return;
    if (this.dimension !== undefined) {
      const message = `This is ${dimension}D, but ${this.reason}.`;
      const advice = "Use one dimension throughout; extrude and revolve turn a 2D shape into a 3D one.";
      throw new Mistake("dimension-mismatch", `${message} ${advice}`, span);
    }
    this.dimension = dimension;
    this.settledBy = label;
  }

  expect(expectation: Expectation): void {
    if (expectation.dimension) this.expected.push(expectation);
  }

  tally(parts: number, span: Span): void {
    if ((this.tallied += parts) <= EXPANSION_LIMIT) return;
    const found = `the regions, selectors and sizes up to here have ${counted(this.tallied)} parts`;
    const message = `With every let and copy written out, ${found}. The limit is ${counted(EXPANSION_LIMIT)}.`;
    throw new Mistake("too-large", message, span);
  }

  include({ parts, depth }: Bulk): void {
    this.parts += parts;
    this.depth = Math.max(this.depth, depth);
  }

  shape(body: ShapeBody): ShapeValue {
    const { span, dimension, readsFile } = this;
    const bulk = { parts: this.parts + 1, depth: this.depth + 1 };
    checkBulk(bulk, "shape", span);
    const copy = this.checker?.nextCopy();
    return {
      type: "shape",
      node: { ...body, span, ...(copy && { copy }), ...(dimension && { dimension }) },
      readsFile,
      ...bulk,
    };
  }
}
