/** What a completion inserts, in the snippet syntax of the Language Server Protocol. */
import type { Dimension } from "../../fem/cells";
import { exampleOf } from "../builtins/describe";
import type { Builtin, Parameter } from "../builtins/model";

const SELF_EVIDENT = ["shape", "string", "word", "formula"];

export function valueSnippet(name: string, parameter: Parameter, dimension: Dimension, stop: number): string {
  const { words, accepts, extensions } = parameter.type;
  if (accepts.every((type) => type === "word")) return `\${${stop}|${Object.keys(words ?? {}).join(",")}|}`;
  if (accepts.includes("boolean")) return `\${${stop}|true,false|}`;
  if (extensions && !accepts.includes("list") && !parameter.example) return `"$${stop}"`;
  if (words || accepts.includes("mesh")) return `$${stop}`;
  if (accepts.includes("shape")) return parameter.fallback || name === "geometry" ? `$${stop}` : `\${${stop}:${name}}`;
  return `\${${stop}:${exampleOf(parameter, dimension)}}`;
}

/** The call with its required arguments, named wherever the value alone would not explain itself. */
export function callSnippet(builtin: Builtin, dimension: Dimension): string {
  if (builtin.returns === "number") return `${builtin.name}($1)`;
  const all = Object.entries(builtin.parameters);
  const shown = all.filter(([name, { fallback }]) => !fallback || name === "center");
  let named = false;
  const parts = shown.map(([name, parameter], i) => {
    named ||= all.length > 1 && !parameter.type.accepts.some((type) => SELF_EVIDENT.includes(type));
    return `${named ? `${name} = ` : ""}${valueSnippet(name, parameter, builtin.dimension ?? dimension, i + 1)}`;
  });
  return `${builtin.name}(${parts.join(", ")})`;
}
