/** Where a cursor stands. It is read from the tokens, since text that is being typed seldom has a sound tree. */
import { functionNamed, sectionNamed } from "../builtins";
import { parameterOf, type Parameter, type Signature } from "../builtins/model";
import { TOP_LEVEL } from "../builtins/sections";
import type { Analysis } from "../checker/analysis";
import { signatureOf } from "../checker/functions";
import type { Token } from "../syntax/lexer";
import { isCloser, isOpener } from "../syntax/repair";
import type { FunctionValue } from "../values";

/** The spec itself, or a bracket around the cursor. */
export interface Frame {
  readonly kind: "spec" | "section" | "call" | "list" | "group";
  readonly signature?: Signature;
  /** The index of its opening bracket. */
  readonly opener: number;
  /** The key of the entry that the cursor is in. */
  key?: string;
  /** How many positional arguments lie before the cursor. */
  position: number;
  /** Whether a named argument lies before the cursor. */
  named: boolean;
}

export interface Cursor {
  /** Outermost first. */
  readonly frames: readonly Frame[];
  /** The index of the last token that starts before the offset; −1 for none. */
  readonly last: number;
}

export function cursorAt({ tokens, bindings }: Analysis, offset: number): Cursor {
  // Brackets that are still to be typed stay open.
  const last = tokens.findLastIndex(({ start, end }) => start < offset && end > start);
  const frames: Frame[] = [{ kind: "spec", signature: TOP_LEVEL, opener: -1, position: 0, named: false }];
  for (let i = 0; i <= last; i++) {
    const [token, frame] = [tokens[i], frames[frames.length - 1]];
    if (isOpener(token))
      frames.push({ ...opened(token, tokens[i - 1], bindings), opener: i, position: 0, named: false });
    else if (isCloser(token)) frames.pop();
    else if (token.kind === "key") [frame.key, frame.named] = [token.text, true];
    else if (token.kind === "let") frame.key = undefined;
    else if (token.kind === ",") {
      if (frame.key === undefined) frame.position++;
      frame.key = undefined;
    }
  }
  return { frames, last };
}

function opened(
  bracket: Token,
  name: Token | undefined,
  bindings: Analysis["bindings"],
): Pick<Frame, "kind" | "signature"> {
  if (name?.kind === "section") return { kind: "section", signature: sectionNamed(name.text) };
  if (name?.kind === "callee") {
    const own = bindings.get(name.text);
    const isOwn = own?.value.type === "function" && own.expression.span.end <= name.start;
    return { kind: "call", signature: isOwn ? signatureOf(own.value as FunctionValue) : functionNamed(name.text) };
  }
  return { kind: bracket.kind === "[" ? "list" : "group" };
}

/** The names of the parameters that the first `count` positional arguments fill. */
function positional({ parameters }: Signature, count: number): string[] {
  const names = Object.keys(parameters);
  const rest = names.findIndex((name) => parameters[name].rest);
  return names.slice(0, rest < 0 ? count : Math.min(count, rest + 1));
}

/** The parameter whose value is being written. */
export function activeParameter({ kind, signature, key, position, named }: Frame): [string, Parameter] | undefined {
  if (!signature) return undefined;
  let name = key;
  if (name === undefined && kind === "call" && !named) {
    const filled = positional(signature, position + 1);
    name = filled.at(-1);
    if (filled.length <= position && !signature.parameters[name!]?.rest) return undefined;
  }
  const parameter = name === undefined ? undefined : (signature.each ?? parameterOf(signature, name));
  return parameter && [name!, parameter];
}

/** The keys that the frame could still take, whatever stands before or after the cursor but `typed`. */
export function freeKeys(
  { kind, signature, opener, position }: Frame,
  tokens: readonly Token[],
  typed?: Token,
): string[] {
  if (!signature) return [];
  const taken = new Set(kind === "call" ? positional(signature, position) : []);
  for (let i = opener + 1, depth = 0; i < tokens.length && depth >= 0; i++) {
    const token = tokens[i];
    if (depth === 0 && token !== typed && (token.kind === "key" || token.kind === "section")) taken.add(token.text);
    depth += isOpener(token) ? 1 : isCloser(token) ? -1 : 0;
  }
  return Object.keys(signature.parameters).filter((name) => !taken.has(name) && !signature.parameters[name].rest);
}
