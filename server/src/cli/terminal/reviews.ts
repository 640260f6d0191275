/** Findings as a compiler prints them: the place, the message, the line and a caret. */
import type { Finding, Span } from "../../geometry/source";
import { Lines } from "../../language/text";
import type { Review } from "../../pipeline/diagnostics";
import { counted } from "../../pipeline/wording";
import { print, printable, type Style, styled } from "./streams";

const COLOURS: Readonly<Record<Finding["severity"], Style>> = { error: "red", warning: "yellow", info: "cyan" };

/** Of a long line, this many characters are shown on each side of the caret. */
const CONTEXT = 80;

/** `text` with each character overwritten by as many of `fill` as it takes columns. Tabs stay. */
function overwritten(text: string, fill: string): string {
  const wide = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;
  return text
    .replace(/\p{Mn}/gu, "")
    .replace(wide, "  ")
    .replace(/[^\t]/gu, fill);
}

function excerpt(lines: Lines, span: Span, colour: Style): string {
  const { start, end } = lines.rangeOf(span);
  const line = printable(lines.lineText(start.line));
  const at = start.character;
  const before = (at > CONTEXT ? "…" : "") + line.slice(Math.max(0, at - CONTEXT), at);
  const after = line.slice(at, at + CONTEXT) + (line.length > at + CONTEXT ? "…" : "");
  const marked = end.line === start.line ? after.slice(0, end.character - at) : after;
  const number = ` ${start.line + 1}`;
  const caret = styled(colour, overwritten(marked, "^") || "^");
  return (
    `${styled("dim", `${number} |`)} ${before}${after}\n` +
    `${styled("dim", `${" ".repeat(number.length)} |`)} ${overwritten(before, " ")}${caret}\n`
  );
}

export function printReview({ file = "rpmesh", text = "", findings }: Review): void {
  const lines = new Lines(text);
  for (const { severity, code, message, span } of findings) {
    const position = span && lines.positionAt(span.start);
    const place = printable(file) + (position ? `:${position.line + 1}:${position.character + 1}` : "");
    const colour = COLOURS[severity];
    const heading = `${styled("bold", `${place}:`)} ${styled(colour, `${severity}:`)} ${printable(message)}`;
    print("stderr", `${heading} ${styled("dim", `[${code}]`)}\n${span ? excerpt(lines, span, colour) : ""}`);
  }
}

export function tally(reviews: readonly Review[]): string {
  const count = (wanted: Finding["severity"]): string =>
    counted(reviews.flatMap(({ findings }) => findings).filter(({ severity }) => severity === wanted).length, wanted);
  return `${counted(reviews.length, "spec")}: ${count("error")}, ${count("warning")}`;
}
