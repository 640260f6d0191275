/** A stretch of a spec's text, as UTF-16 offsets. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A value and the text that gave it. A default has no span. */
export interface Located<T> {
  readonly value: T;
  readonly span?: Span;
}

/** A message for the user. With no span it is about the spec as a whole. */
export interface Finding {
  readonly severity: "error" | "warning" | "info";
  /** A stable kebab-case word, listed in docs/diagnostics.md. */
  readonly code: string;
  readonly message: string;
  readonly span?: Span;
  /** The point of the model that it is about, which the preview marks. In 2D, z is 0. */
  readonly place?: readonly [number, number, number];
}

/** Input that cannot be meshed. The pipeline turns it into an error diagnostic. */
export class InputError extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly span?: Span,
  ) {
    super(message);
  }
}

/** An `InputError` about a point of the model. Whoever knows the model's scale writes that where the message says {place}. */
export class PlacedError extends InputError {
  constructor(
    code: string,
    message: string,
    readonly point: ArrayLike<number>,
    span?: Span,
  ) {
    super(code, message, span);
  }
}
