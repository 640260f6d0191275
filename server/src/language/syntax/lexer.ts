/** One regular expression does the work of Chevrotain's lexer, whose set-up alone costs more than checking a spec. */
import type { Span } from "../../geometry/source";
import { replaceWith, type Problems } from "../problems";
import { shortened } from "../wording";

export type TokenKind =
  | "number"
  | "string"
  | "name"
  | "let"
  /** A name before "=", before "(" and before "{". */
  | "key"
  | "callee"
  | "section"
  /** These two are words of the language only where a comprehension has them, and names elsewhere. */
  | "for"
  | "in"
  | "sign"
  | "operator"
  /** Stands for a value that could not be read. */
  | "invalid"
  | "comment"
  | "("
  | ")"
  | "["
  | "]"
  | "{"
  | "}"
  | ","
  | "=";

export interface Token extends Span {
  kind: TokenKind;
  /** With pasted look-alikes replaced. A string's text has no quotes. */
  text: string;
  /** An error was reported here or just before, so that another would only repeat it. */
  excused?: boolean;
  /** A "[" that picks an item of the value before it. */
  indexes?: boolean;
}

const LETTERS = "A-Za-z_\u00b5\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u3040-\ud7ff";
const DASHES = "\u2010-\u2015\u2212\ufe63\uff0d";
const DOUBLE_QUOTES = "\u201c-\u201f\u00ab\u00bb";
const SINGLE_QUOTES = "\u2018-\u201b";
const NAME = `[${LETTERS}][${LETTERS}\\d]*`;

/** Strings have no escapes, so that a Windows path can be pasted as it is. */
const quoted = (plain: string, curly: string): string =>
  `${plain}[^${plain}\\r\\n]*${plain}|[${plain}${curly}][^${plain}${curly}\\r\\n]*[${plain}${curly}]`;

/** Tried in this order. None may hold a capturing group. */
const PATTERNS = {
  space: "[ \\t\\r\\n\\f\\v]+|^\ufeff|\u001a$",
  name: NAME,
  punctuation: "[()[\\]{},]|=(?!=)",
  number: `(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+${DASHES}]?\\d+)?[${LETTERS}\\d.]*`,
  comment: "(?:#|//)[^\\r\\n]*",
  foreign: "\u001b\\[[\\d;]*m|\\*\\*|&&|\\|\\||==|:=|/\\*[^]*?(?:\\*/|$)",
  sign: `[-+${DASHES}]`,
  operator: "[*/^&|]",
  string: `${quoted('"', DOUBLE_QUOTES)}|${quoted("'", SINGLE_QUOTES)}`,
  unclosed: `["'${DOUBLE_QUOTES}${SINGLE_QUOTES}][^\\r\\n]*`,
  pastedSpace: "[\\s\u0085\u00ad\u200b-\u200f\u2060]",
  other: "[\ud800-\udbff][\udc00-\udfff]|[^]",
};

/** What other languages and word processors write, and its spelling here. */
const RESPELLINGS = new Map<string, { text: string; kind?: TokenKind }>([
  ["**", { text: "^", kind: "operator" }],
  ["&&", { text: "&", kind: "operator" }],
  ["||", { text: "|", kind: "operator" }],
  ["∩", { text: "&", kind: "operator" }],
  ["∪", { text: "|", kind: "operator" }],
  ["×", { text: "*", kind: "operator" }],
  ["·", { text: "*", kind: "operator" }],
  ["÷", { text: "/", kind: "operator" }],
  ["==", { text: "=", kind: "=" }],
  [":=", { text: "=", kind: "=" }],
  [":", { text: "=", kind: "=" }],
  ["，", { text: ",", kind: "," }],
  ["（", { text: "(", kind: "(" }],
  ["）", { text: ")", kind: ")" }],
  ["°", { text: "deg" }],
  ["²", { text: "^2" }],
  ["³", { text: "^3" }],
]);

export function isName(text: string): boolean {
  return text !== "let" && new RegExp(`^${NAME}$`).test(text);
}

export function tokenize(source: string, problems: Problems): { tokens: Token[]; comments: Token[] } {
  const tokens: Token[] = [];
  const comments: Token[] = [];
  let excused = false;
  const names = Object.keys(PATTERNS) as (keyof typeof PATTERNS)[];
  for (const match of source.matchAll(new RegExp(`(${Object.values(PATTERNS).join(")|(")})`, "g"))) {
    const [image, pattern] = [match[0], names[match.indexOf(match[0], 1) - 1]];
    if (pattern === "space") continue;
    const span = { start: match.index, end: match.index + image.length };
    const errors = problems.errors;
    const read = interpret(pattern, image, span, problems);
    excused ||= problems.errors > errors;
    if (!read) continue;
    const token: Token = { kind: read[0], text: read[1], start: span.start, end: span.end, excused };
    (token.kind === "comment" ? comments : tokens).push(token);
    if (token.kind !== "comment") excused = false;
  }
  return { tokens, comments };
}

type Reading = [TokenKind, string] | undefined;

function interpret(pattern: keyof typeof PATTERNS, image: string, span: Span, problems: Problems): Reading {
  const pasted = (what: string, plain: string): void => {
    const fix = replaceWith(span, plain, "Replace with plain characters");
    if (plain !== image) problems.hint("pasted-character", `${what}, probably pasted. It is read as meant.`, span, fix);
  };
  switch (pattern) {
    case "name":
      return [image === "let" ? "let" : "name", /^\w+$/.test(image) ? image : image.normalize()];
    case "punctuation":
      return [image as TokenKind, image];
    case "comment":
    case "operator":
      return [pattern, image];
    case "sign":
    case "number": {
      const plain = image.replace(/[\u2010-\u2015\u2212\ufe63\uff0d]/, "-");
      pasted("A typographic minus or dash", plain);
      return [pattern, plain];
    }
    case "string":
      if (!/^(["']).*\1$/s.test(image)) pasted("Curly quotes", `"${image.slice(1, -1)}"`);
      return ["string", image.slice(1, -1)];
    case "unclosed":
      problems.error("unclosed-string", "This string has no closing quote on its line.", span);
      return ["invalid", image];
    case "pastedSpace":
      pasted(`A no-break or invisible space (${codePoint(image)})`, " ");
      return undefined;
    default:
      return foreign(image, span, problems);
  }
}

function foreign(image: string, span: Span, problems: Problems): Reading {
  const respelling = RESPELLINGS.get(image);
  const report = (message: string, text?: string): void =>
    problems.error("unexpected-character", message, span, text === undefined ? undefined : replaceWith(span, text));
  if (respelling) {
    report(`Write ${respelling.text} in place of ${image}.`, respelling.text);
    return respelling.kind && [respelling.kind, respelling.text];
  }
  if (image === ";") report("Semicolons are not used. Commas separate items, and statements need nothing.", "");
  else if (image.startsWith("/*")) report("A comment starts with # or // and runs to the end of its line.");
  else if (image.startsWith("\u001b")) report("This is a terminal's colour code, probably pasted.", "");
  else if (image === "\ufffd" || image === "\0") report("This is not readable text. Save the file as UTF-8.");
  else {
    const what = /^[!-~]$/.test(image) ? shortened(image) : `The character ${codePoint(image)}`;
    report(`${what} has no meaning here. The operators are + - * / ^ & |, and a comment starts with #.`, "");
  }
  return undefined;
}

function codePoint(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}
