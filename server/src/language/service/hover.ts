import type { MarkupContent } from "vscode-languageserver-types";
import type { Span } from "../../geometry/source";
import { choiceWords, constantNamed, functionNamed, sectionNamed } from "../builtins";
import { parameterHelp, signatureHelpText, signatureText } from "../builtins/describe";
import type { Analysis } from "../checker/analysis";
import { signatureOf } from "../checker/functions";
import type { Binding, Local } from "../checker/names";
import type { Expression } from "../syntax/tree";
import { touches } from "../text";
import { describeValue } from "../values";
import { shortened, shown } from "../wording";
import { bindingAt, entryAt, expressionsAt, statementAt } from "./locate";

export const LET_HELP =
  "Names a value for use further down. A shape's name also names its facets in the output, " +
  "and `--set NAME=VALUE` overrides the value. `let name(a, b) = ...` defines a function.";

export const FOR_HELP =
  "`[value for i in list]` works out the value for each item of the list. With several `for`s, the last runs fastest.";

export function markdown(value: string): MarkupContent {
  return { kind: "markdown", value };
}

/** The fence is longer than any run of backticks within, so that text from the spec stays text. */
function code(text: string): string {
  const fence = "`".repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}rpmesh\n${text}\n${fence}`;
}

interface Help {
  readonly span: Span;
  readonly parts: readonly string[];
}

export function hover(analysis: Analysis, offset: number): Help | undefined {
  const named = bindingAt(analysis, offset);
  if (named) return { span: named.span, parts: letHelp(analysis, named.binding) };
  const word = analysis.tokens.find((token) => (token.kind === "for" || token.kind === "in") && touches(token, offset));
  if (word) return { span: word, parts: [FOR_HELP] };

  const statement = statementAt(analysis, offset);
  if (statement?.kind === "let" && offset <= statement.span.start + "let".length) {
    return { span: { start: statement.span.start, end: statement.span.start + "let".length }, parts: [LET_HELP] };
  }
  const section =
    statement?.kind === "section" && touches(statement.key.span, offset) && sectionNamed(statement.key.text);
  if (section)
    return { span: statement.key.span, parts: [code(`${section.name} { ... }`), signatureHelpText(section)] };

  const entry = entryAt(analysis, offset);
  const bound = entry && analysis.parameters.get(entry);
  if (bound && entry.key && touches(entry.key.span, offset)) {
    return { span: entry.key.span, parts: [code(bound.name), parameterHelp(bound.parameter)] };
  }
  const expression = expressionsAt(analysis, offset).at(-1);
  return expression && expressionHelp(analysis, expression, offset, bound?.parameter.type.words);
}

function letHelp({ text }: Analysis, binding: Binding | Local): string[] {
  const { name, expression, value } = binding;
  const written = shortened(text.slice(expression.span.start, expression.span.end), 300);
  if ("scopes" in binding) {
    return binding.role === "parameter"
      ? [code(name.text), "A parameter of this function."]
      : [code(`for ${name.text} in ${written}`), "Each item of the list in turn."];
  }
  if (value.type === "function") return [code(`let ${signatureText(signatureOf(value))} = ${written}`)];
  const found = describeValue(value);
  const definition = `let ${name.text} = ${written}`;
  if (value.type === "invalid" || value.type === "string" || found === written) return [code(definition)];
  if (value.type === "number" || value.type === "list")
    return [code(definition), `Its value is \`${found.replaceAll("`", "'")}\`.`];
  return [code(definition), `It is ${found}.`];
}

function expressionHelp(
  { text }: Analysis,
  expression: Expression,
  offset: number,
  words: Readonly<Record<string, string>> | undefined,
): Help | undefined {
  const { span } = expression;
  if (expression.kind === "call") {
    const builtin = touches(expression.callee.span, offset) && functionNamed(expression.callee.text);
    return builtin
      ? { span: expression.callee.span, parts: [code(signatureText(builtin)), signatureHelpText(builtin)] }
      : undefined;
  }
  if (expression.kind === "number" && text.startsWith("deg", span.end - "deg".length)) {
    return { span, parts: [`${shown(expression.value)} radians`] };
  }
  if (expression.kind !== "name") return undefined;
  const meaning = choiceWords().has(expression.text) ? words?.[expression.text] : constantNamed(expression.text)?.doc;
  return meaning === undefined ? undefined : { span, parts: [code(expression.text), meaning] };
}
