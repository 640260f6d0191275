/** The built-ins in words, for messages, the editor's help and the reference page. */
import type { Dimension } from "../../fem/cells";
import type { Parameter, Signature } from "./model";

/** "center = origin" */
export function parameterText(name: string, { rest, fallback }: Parameter): string {
  if (rest) return "...";
  if (!fallback) return name;
  return fallback.value === undefined ? `${name}?` : `${name} = ${fallback.text}`;
}

/** "circle(center = origin, radius)" */
export function signatureText({ name, parameters }: Signature): string {
  const texts = Object.entries(parameters).map(([key, parameter]) => parameterText(key, parameter));
  return `${name}(${texts.join(", ")})`;
}

/** A value to start from. */
export function exampleOf({ example, fallback, type }: Parameter, dimension: Dimension): string {
  return example ?? (typeof fallback?.value === "number" ? fallback.text : type.example(dimension));
}

/** In Markdown. Absent where there is no default to speak of. */
export function defaultText({ fallback, rest }: Parameter): string | undefined {
  if (!fallback || rest) return undefined;
  return fallback.value === undefined ? fallback.text : `\`${fallback.text}\``;
}

/** In Markdown: the meaning, the values allowed, the default and the paper's symbol. */
export function parameterHelp(parameter: Parameter): string {
  const { doc, type, symbol } = parameter;
  const fallback = defaultText(parameter);
  const facts = [`Takes ${type.text}.`, fallback && `Default: ${fallback}.`, symbol && `In the paper: ${symbol}.`];
  const words = Object.entries(type.words ?? {}).map(([word, meaning]) => `- \`${word}\`: ${meaning}`);
  return [doc, facts.filter(Boolean).join(" "), words.join("\n")].filter(Boolean).join("\n\n");
}

export function signatureHelpText({ doc, parameters, each }: Signature): string {
  if (each) return `${doc}\n\nEach entry is \`NAME = value\`, and takes ${each.type.text}.`;
  const lines = Object.entries(parameters).map(([name, { rest, doc }]) => `- \`${rest ? "..." : name}\`: ${doc}`);
  return `${doc}\n\n${lines.join("\n")}`;
}
