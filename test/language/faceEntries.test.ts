import { expect, test } from "vitest";
import { SpecDocument } from "../../server/src/language/service";
import type { FaceEntry } from "../../server/src/protocol";
import { DISC, edited } from "./support";

function written(text: string, entry: FaceEntry) {
  const document = new SpecDocument(text);
  const edits = document.faceEntryEdits(entry);
  return edited(
    document,
    edits.map(({ span, text }) => ({ range: document.lines.rangeOf(span), newText: text })),
  );
}

const LEFT = { name: "left", selector: "side(xmin)" };
const FINE = { size: 0.01, selector: "side(xmin)" };
const THIN = { first: 0.001, count: 8, selector: "side(xmin)" };
const LAYER = "layer(side(xmin), first = 0.001, count = 8)";

test.each<[string, FaceEntry, string]>([
  ["adapt { p_max = 2 }", LEFT, "boundaries { left = side(xmin) }\nadapt { p_max = 2 }"],
  ["boundaries {}", LEFT, "boundaries { left = side(xmin) }"],
  ["boundaries { a = side(xmax) }", LEFT, "boundaries { a = side(xmax), left = side(xmin) }"],
  ["boundaries {\n  a = side(xmax) # out\n}", LEFT, "boundaries {\n  a = side(xmax) # out\n  left = side(xmin)\n}"],
  ["boundaries { left = side(ymin) }", LEFT, "boundaries { left = [side(ymin), side(xmin)] }"],
  [
    "boundaries { left = [\n  side(ymin) # low\n] }",
    LEFT,
    "boundaries { left = [\n  side(ymin), # low\n  side(xmin)\n] }",
  ],
  ["boundaries { left = [side( xmin )] }", LEFT, "boundaries { left = [side( xmin )] }"],
  [
    'boundaries { a = side(xmin), b = side(xmax) } adapt { sizes = [local(named("a"), 1)] }',
    LEFT,
    'boundaries { left = side(xmin), b = side(xmax) } adapt { sizes = [local(named("left"), 1)] }',
  ],
  ["", { name: "mesh", selector: "side(xmin)" }, "boundaries { mesh = side(xmin) }\n"],
  ["output { files = [] }", FINE, "adapt { sizes = [local(side(xmin), 0.01)] }\noutput { files = [] }"],
  ["adapt { p_max = 2 }", FINE, "adapt { p_max = 2, sizes = [local(side(xmin), 0.01)] }"],
  ["adapt { sizes = [] }", FINE, "adapt { sizes = [local(side(xmin), 0.01)] }"],
  ["adapt { sizes = 1 + x^2 }", FINE, "adapt { sizes = [1 + x^2, local(side(xmin), 0.01)] }"],
  ["adapt { sizes = [1, local(side(xmin), 0.005)] }", FINE, "adapt { sizes = [1, local(side(xmin), 0.01)] }"],
  ["adapt { sizes = [\n  1,\n] }", FINE, "adapt { sizes = [\n  1,\n  local(side(xmin), 0.01),\n] }"],
  ["adapt { p_max = 2 }", THIN, `fit { layers = [${LAYER}] }\nadapt { p_max = 2 }`],
  ["fit { keep = both }", THIN, `fit { keep = both, layers = [${LAYER}] }`],
  ["fit { layers = layer(side(xmax), 1, 2) }", THIN, `fit { layers = [layer(side(xmax), 1, 2), ${LAYER}] }`],
  [
    "fit { layers = [layer(side(xmin), 1, growth = 1.5, count = 2)] }",
    THIN,
    "fit { layers = [layer(side(xmin), 0.001, growth = 1.5, count = 8)] }",
  ],
])("%j gains %j", (before, entry, after) => expect(written(DISC + before, entry)).toBe(DISC + after));

test("a section moves below the let that its new entry uses, and line endings are kept", () => {
  const text = "adapt { p_max = 2 }\r\nlet disc = circle(radius = 1)\r\ngeometry = disc\r\n";
  expect(written(text, { size: 0.1, selector: "on(disc)" })).toBe(
    "let disc = circle(radius = 1)\r\nadapt { p_max = 2, sizes = [local(on(disc), 0.1)] }\r\ngeometry = disc\r\n",
  );
});

test.each<[string, FaceEntry, RegExp]>([
  ["let", LEFT, /Mend the spec's errors/],
  ["", { ...LEFT, name: "2nd" }, /cannot be a name/],
  ["", { ...LEFT, name: "let" }, /cannot be a name/],
  ["boundaries { left = side(xmax), a = side(xmin) }", LEFT, /all of the group a/],
  ["fit { buffer = false, features = false }", FINE, /sizes cannot stand beside buffer = false/],
  ["", { ...THIN, count: 500 }, /count must be a whole number from 1 to 200/],
  ["fit { target = initial }", THIN, /layers cannot stand beside target = initial/],
])("%j refuses %j", (text, entry, message) => expect(() => written(DISC + text, entry)).toThrow(message));
