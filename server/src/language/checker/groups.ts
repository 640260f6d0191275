/** The sections whose keys are names that the spec chooses: `regions` and `boundaries`. */
import type { Located } from "../../geometry/source";
import type { Parameter, Site } from "../builtins/model";
import { convert } from "../builtins/types";
import type { Entry, Name } from "../syntax/tree";
import type { Evaluator } from "./evaluator";

export class Groups<T> {
  /** The section's own name, where it is written. */
  key?: Name;
  /** Every name, whether or not its value is sound. */
  readonly names = new Set<string>();
  /** The sound entries, in the order written. */
  readonly entries: { name: Located<string>; value: T }[] = [];

  constructor(
    private readonly section: { readonly name: string; readonly each: Parameter<T> },
    private readonly site: Site,
    private readonly evaluator: Evaluator,
  ) {}

  get sound(): boolean {
    return this.entries.length === this.names.size;
  }

  add(entry: Entry): void {
    const { section, evaluator, site } = this;
    const { problems } = evaluator;
    const { text, span } = entry.key!;
    const { type } = section.each;
    const value = evaluator.evaluate(entry.value, type);
    evaluator.parameters.set(entry, { name: text, parameter: section.each });
    if (this.names.has(text)) {
      const advice = type.accepts.includes("shape") ? "Unite the shapes with |." : "Put the selectors in one list.";
      return problems.error("duplicate", `${text} is given twice in ${section.name}. ${advice}`, span);
    }
    this.names.add(text);
    if (value.type === "invalid") return;
    const converted = problems.attempt(() => convert(type, { value, expression: entry.value, label: text }, site));
    if (converted) this.entries.push({ name: { value: text, span }, value: converted });
  }
}
