/** The `let`s that a slider can set: those whose value is written as a plain number. */
import type { Slider } from "../../protocol";
import { analyse, type Analysis } from "../checker/analysis";
import type { Binding } from "../checker/names";

/** Finding out whether one must be whole costs a check of the spec, and no panel has room for more. */
const MOST_SLIDERS = 40;

const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?`;
const QUANTITY = `(${NUMBER})(?:deg)?`;
/** As in `# the bore, 0.1 .. 0.5 step 0.05`. */
const RANGE = new RegExp(String.raw`(?<![\w.])${QUANTITY}\s*\.\.\s*${QUANTITY}(?:,?\s+step\s+${QUANTITY})?`, "i");

export function sliders(analysis: Analysis): Slider[] {
  const found: Slider[] = [];
  for (const binding of analysis.bindings.values()) {
    const slider = found.length < MOST_SLIDERS && sliderOf(analysis, binding);
    if (slider) found.push(slider);
  }
  return found;
}

function sliderOf(analysis: Analysis, { name, expression, value: bound, uses }: Binding): Slider | undefined {
  const { start, end } = expression.span;
  const written = /^([-+]?[\d.]+(?:[eE][-+]?\d+)?)(deg)?$/.exec(analysis.text.slice(start, end));
  if (!written || bound.type !== "number" || uses.length === 0) return undefined;
  const value = Number(written[1]);
  const unit = written[2] ? "deg" : "";
  const whole = !unit && Number.isInteger(value) && mustBeWhole(analysis, name.text, value);
  return { name: name.text, value, unit, span: { start, end }, whole, range: rangeAfter(analysis, end) };
}

/** The range in a comment that follows on the same line, with nothing in between. */
function rangeAfter({ text, comments }: Analysis, offset: number): Slider["range"] {
  const comment = comments.find(({ start }) => start >= offset);
  const match = comment && /^[ \t]*$/.test(text.slice(offset, comment.start)) && RANGE.exec(comment.text);
  if (!match) return undefined;
  const [min, max, step] = match.slice(1).map(Number);
  if (!(min < max && Number.isFinite(max - min))) return undefined;
  return step > 0 && step <= max - min ? { min, max, step } : { min, max };
}

/** A count may reach its use through any expression, so the checker is asked: does a fraction on each side fail? */
function mustBeWhole({ text, problems, readFile }: Analysis, name: string, value: number): boolean {
  const errorsIn = (found: Analysis["problems"]): number => found.filter(({ severity }) => severity === "error").length;
  return [value + 1e-3, value - 1e-3].every(
    (near) => errorsIn(analyse(text, { [name]: String(near) }, readFile).problems) > errorsIn(problems),
  );
}
