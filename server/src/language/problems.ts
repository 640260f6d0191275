import { InputError, type Finding, type Span } from "../geometry/source";
import { PROBLEM_LIMIT } from "./limits";

export interface Edit {
  readonly span: Span;
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
}

/** A finding as the editor sees it. Hints stay in the editor. */
export interface Problem extends Omit<Finding, "severity"> {
  readonly severity: Finding["severity"] | "hint";
  readonly fix?: Fix;
}

/** An error that ends the check of one value. */
export class Mistake extends InputError {
  /** Further mistakes in the same value. */
  readonly others: Mistake[] = [];

  constructor(
    code: string,
    message: string,
    span?: Span,
    readonly fix?: Fix,
  ) {
    super(code, message, span);
  }
}

/** A value that cannot be had, though the text is sound. It is only a warning, and yet there is no spec. */
export class Obstacle extends Mistake {}

export function replaceWith(span: Span, text: string, title = text ? `Change to ${text}` : "Remove it"): Fix {
  return { title, edits: [{ span, text }] };
}

export class Problems {
  readonly all: Problem[] = [];
  private readonly counts = { error: 0, warning: 0, info: 0, hint: 0 };
  /** Whether an `Obstacle` was reported. */
  obstructed = false;
  /** Set while text is worked out that may be worked out again. Gives a sentence that says which time this is. */
  repetition?: () => string;
  private readonly repeatable = new Set<string>();
  private repeatedErrors = 0;

  /** Counts those too that were left out as repeats. */
  get errors(): number {
    return this.counts.error + this.repeatedErrors;
  }

  /** Whether further errors go unreported, so that no work should be spent on their wording. */
  get full(): boolean {
    return this.counts.error > PROBLEM_LIMIT;
  }

  add(problem: Problem): void {
    if (this.repetition) {
      const key = `${problem.code} ${problem.span?.start} ${problem.span?.end}`;
      if (this.repeatable.has(key)) {
        if (problem.severity === "error") this.repeatedErrors++;
        return;
      }
      this.repeatable.add(key);
      problem = { ...problem, message: `${problem.message} ${this.repetition()}`.trimEnd() };
    }
    const count = ++this.counts[problem.severity];
    if (count <= PROBLEM_LIMIT) this.all.push(problem);
    else if (count === PROBLEM_LIMIT + 1 && problem.severity === "error") {
      const message = `Only the first ${PROBLEM_LIMIT} errors are shown. Is this file an .rpmesh spec?`;
      this.all.push({ severity: "error", code: "too-many-errors", message, span: problem.span });
    }
  }

  error(code: string, message: string, span?: Span, fix?: Fix): void {
    this.add({ severity: "error", code, message, span, fix });
  }

  warning(code: string, message: string, span?: Span, fix?: Fix): void {
    this.add({ severity: "warning", code, message, span, fix });
  }

  hint(code: string, message: string, span: Span, fix?: Fix): void {
    this.add({ severity: "hint", code, message, span, fix });
  }

  report(mistake: Mistake): void {
    const { code, message, span, fix, others } = mistake;
    this.obstructed ||= mistake instanceof Obstacle;
    this.add({ severity: mistake instanceof Obstacle ? "warning" : "error", code, message, span, fix });
    for (const other of others) this.report(other);
  }

  /** Runs `action`, and reports its `Mistake` if it throws one. */
  attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      this.report(error);
      return undefined;
    }
  }
}

export function findingsOf(problems: readonly Problem[]): Finding[] {
  return problems.flatMap(({ severity, code, message, span }) =>
    severity === "hint" ? [] : [span ? { severity, code, message, span } : { severity, code, message }],
  );
}

/** In the order of the text; those without a place come last. */
export function inTextOrder(problems: readonly Problem[]): Problem[] {
  const place = (problem: Problem): number => problem.span?.start ?? Number.MAX_SAFE_INTEGER;
  return problems.toSorted((a, b) => place(a) - place(b));
}
