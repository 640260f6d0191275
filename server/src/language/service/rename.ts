import type { Span } from "../../geometry/source";
import type { Analysis } from "../checker/analysis";
import type { Binding, Local } from "../checker/names";
import { isName } from "../syntax/lexer";
import { touches } from "../text";

/** Why the new name would break the spec or change its meaning, if it would. */
export function renameRefusal(analysis: Analysis, binding: Binding | Local, name: string): string | undefined {
  if (!isName(name)) return "A name starts with a letter or _, goes on with letters, digits and _, and is not let.";
  if (name === binding.name.text) return undefined;
  if (!analysis.parsed) return "Mend the syntax errors first, so that every use of the name is found.";
  const uses = [binding.name.span, ...binding.uses];
  const captures = ({ name: { text }, scopes }: Local): boolean =>
    text === name && scopes.some((scope) => uses.some((use) => touches(scope, use.start)));
  if ([...analysis.locals.values()].some(captures)) return `${name} already names a parameter or a variable there.`;
  if ("scopes" in binding) {
    const isWithin = ({ start }: Span): boolean => touches(binding.owner, start);
    const taken = analysis.tokens.some((token) => token.kind === "name" && token.text === name && isWithin(token));
    return taken ? `${name} is used there with another meaning.` : undefined;
  }
  if (analysis.bindings.has(name)) return `${name} is already defined.`;
  const role = binding.value.type === "function" ? "callee" : "name";
  const below = analysis.tokens.filter(({ start }) => start >= binding.expression.span.end);
  const hides = below.some(({ kind, text }) => kind === role && text === name);
  return hides ? `${name} is used further down with another meaning, which this let would hide.` : undefined;
}
