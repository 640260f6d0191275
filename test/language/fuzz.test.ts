import fc from "fast-check";
import { expect, test } from "vitest";
import { choiceWords, FUNCTIONS } from "../../server/src/language/builtins";
import { checkSpec } from "../../server/src/language/check";
import { fingerprint } from "../../server/src/language/fingerprint";
import { formatSpec } from "../../server/src/language/format";
import { Problems } from "../../server/src/language/problems";
import { SpecDocument } from "../../server/src/language/service";
import { parse } from "../../server/src/language/syntax/parse";
import { edited } from "./support";

const RUNS = { seed: 20240305, numRuns: 400 };

/** Sound specs, with a space between any two tokens. */
const SAMPLES = [
  `let r = - 2 ^ - 2 + 0.5 let hole = circle ( [ 0.5 , .5 ] * 1 , radius = r , ) geometry = rectangle ( origin , [ 1 , 1 ] ) - hole
   mesh = grid ( quad , cells = 8 , min = [ 0 , 0 ] , max = [ 1 , 1 ] ) fit { keep = both pin = hole & hole , } output { }`,
  `let f = sin ( x ) * y - - z ^ 2 geometry = union ( implicit ( f ) , rotate ( solid ( "a.stl" ) , 30deg ) , blend = 1e-2 )
   adapt { dp = [ 0 , 1 ] refine = relative ( 0.5 ) , derefine = none } output { files = [ "a.msh" , 'b.vtu' ] }`,
  `geometry = ring ( polygon ( [ [ 1 , 0 ] , [ 2 , 0 ] , [ 1 , 1 ] ] ) , 3 ) | ( field ( "u.gf" , mesh = "m.mesh" ) ) mesh = file ( "a.msh" )`,
  `let f ( a , b ) = circle ( [ a [ 0 ] , b ] , 1 ) let in = [ [ 1 ] , [ 4 ] ] geometry = union ( [ f ( p , for ) for p in in for for in range ( 2 ) ] )`,
].map((sample) => sample.split(/\s+/));

const word = fc.oneof(
  fc.constantFrom(...SAMPLES.flat()),
  fc.constantFrom(..."()[]{},=+-*/^&|\"'#;:.\n−“²😀\0", "let", "0,5", "1e999", "/*", "constructor"),
  fc.constantFrom(...FUNCTIONS.map(({ name }) => `${name}(`), ...choiceWords()),
);
const gap = fc.constantFrom(" ", " ", " ", "   ", "\t", "\n", "\n\n\n  ", "\r\n", " # a (\n", "\n// b\n", "\u00a0");

const soup = fc
  .array(fc.tuple(word, fc.constantFrom("", " ")), { maxLength: 40, size: "max" })
  .map((all) => all.flat().join(""));
const damaged = fc
  .tuple(
    fc.constantFrom(...SAMPLES),
    fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(word, { maxLength: 2 })), { maxLength: 3 }),
  )
  .map(([tokens, changes]) =>
    changes.reduce((all, [at, cut, added]) => all.toSpliced(at % all.length, cut, ...added), tokens),
  );
const spaced = (tokens: fc.Arbitrary<string[]>) =>
  fc
    .tuple(tokens, fc.array(gap, { minLength: 41, maxLength: 41 }))
    .map(([all, gaps]) => all.map((token, i) => token + gaps[i % 41]).join(""));
const anyText = fc.oneof(soup, spaced(damaged), fc.string({ unit: "binary" }));

/** Calls with arguments of every type, to reach the checks behind the syntax. */
const { value } = fc.letrec<{ value: string }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      "0",
      "1",
      "2",
      "-1",
      "1e30",
      "[0, 0]",
      "[1, 2]",
      "[1, 2, 3]",
      "[]",
      "origin",
      "x",
      "z",
      "a",
      "b",
      '"a.gf"',
      "quad",
    ),
    fc
      .tuple(fc.constantFrom(...FUNCTIONS), fc.array(tie("value"), { maxLength: 4 }))
      .map(([{ name }, all]) => `${name}(${all})`),
    fc.tuple(tie("value"), fc.constantFrom(..."+-*/^&|"), tie("value")).map((all) => all.join(" ")),
    fc.array(tie("value"), { maxLength: 3 }).map((all) => `[${all}]`),
  ),
}));
const calls = value.map(
  (text) =>
    `let a = circle(radius = 1) let b = implicit(x) geometry = ${text} mesh = grid(quad, 2, min = [0, 0], max = [1, 1])`,
);

test("any text gives a Spec or an error, with places inside the text", () => {
  const property = fc.property(fc.oneof(anyText, calls), (text) => {
    const { spec, findings } = checkSpec(text);
    expect(spec === undefined).toBe(findings.some(({ severity }) => severity === "error"));
    for (const { span, message } of findings) {
      expect(message).not.toMatch(/undefined|\[object/);
      if (span) expect(0 <= span.start && span.start < span.end && span.end <= text.length).toBe(true);
    }
    if (spec) expect(fingerprint(spec)).not.toContain("null");
  });
  fc.assert(property, { ...RUNS, numRuns: 5 * RUNS.numRuns });
});

test("the editor's features answer anywhere in any text, with ranges that an editor accepts", () => {
  const property = fc.property(anyText, fc.nat(), (text, at) => {
    const document = new SpecDocument(text);
    const { lines } = document;
    const position = lines.positionAt(at % (text.length + 1));
    const holds = (outer, inner) =>
      lines.offsetAt(outer.start) <= lines.offsetAt(inner.start) &&
      lines.offsetAt(inner.end) <= lines.offsetAt(outer.end);
    const cursor = { start: position, end: position };
    const first = document.complete(position, () => [{ name: "a", isFolder: true }]).at(0);
    for (const range of [
      first?.textEdit?.["range"],
      document.hover(position)?.range,
      document.prepareRename(position),
    ]) {
      if (range) expect(holds(range, cursor)).toBe(true);
    }
    for (const { name, range, selectionRange } of document.symbols())
      expect(name && holds(range, selectionRange)).toBe(true);
    for (const { startLine, endLine } of document.foldingRanges()) expect(startLine).toBeLessThan(endLine);
    for (const { edit } of document.codeActions(lines.rangeOf({ start: 0, end: text.length }), "spec")) {
      expect(edited(document, edit!.changes!.spec)).not.toBe(text);
    }
    document.signatureHelp(position);
    document.shapeSpansAt(position);
    document.links();
  });
  fc.assert(property, RUNS);
});

test("spacing and comments change no Spec", () => {
  for (const sample of SAMPLES) {
    const expected = fingerprint(checkSpec(sample.join(" ")).spec!);
    const property = fc.property(
      spaced(fc.constant(sample)),
      (text) => fingerprint(checkSpec(text).spec!) === expected,
    );
    fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 10 });
  }
});

test("formatting keeps the tree and the comments, and a second time changes nothing", () => {
  const meaning = (text: string) => {
    const { statements, comments } = parse(text, new Problems());
    return JSON.stringify([statements, comments.map((c) => c.text.trimEnd())], (key, v) => (key === "span" ? 0 : v));
  };
  let formatted = 0;
  const property = fc.property(spaced(fc.oneof(fc.constantFrom(...SAMPLES), damaged)), (text) => {
    const once = formatSpec(text).text;
    if (once === undefined) return;
    formatted++;
    expect(meaning(once)).toBe(meaning(text));
    expect(formatSpec(once).text).toBe(once);
  });
  fc.assert(property, RUNS);
  expect(formatted).toBeGreaterThan(RUNS.numRuns / 3);
});
