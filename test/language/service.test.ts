import { describe, expect, test } from "vitest";
import { DiagnosticSeverity, DiagnosticTag, type MarkupContent } from "vscode-languageserver-types";
import { carrySpans, fingerprint } from "../../server/src/language/fingerprint";
import { SpecDocument } from "../../server/src/language/service";
import { Lines } from "../../server/src/language/text";
import { DISC, edited, findingsIn, open, specOf, textIn } from "./support";

test("lines end in LF, CRLF or CR, and places beyond them are clamped", () => {
  const lines = new Lines("a\r\nbc\rd\n");
  expect([0, 3, 5, 6, 99].map((offset) => Object.values(lines.positionAt(offset)).join(":"))).toEqual([
    "0:0",
    "1:0",
    "1:2",
    "2:0",
    "3:0",
  ]);
  expect(lines.offsetAt({ line: 0, character: 9 })).toBe(1);
  expect(lines.offsetAt({ line: 9, character: 0 })).toBe(8);
  expect(lines.lineText(1)).toBe("bc");
});

test("hints show in the editor alone", () => {
  const document = new SpecDocument(`let unused = −1\n${DISC}`);
  expect(document.findings).toEqual([]);
  expect(document.diagnostics()).toMatchObject([
    { code: "unused-name", severity: DiagnosticSeverity.Hint, tags: [DiagnosticTag.Unnecessary] },
    { code: "pasted-character", severity: DiagnosticSeverity.Hint },
  ]);
});

describe("signature help", () => {
  test.each([
    ["geometry = circle(¦", "center = origin"],
    ["geometry = circle([0, ¦", "center = origin"],
    ["geometry = circle([0, 0], ¦)", "radius"],
    ["geometry = circle(radius = (1 + ¦", "radius"],
    ["geometry = circle(radius = 1, ¦)", "center = origin"],
    ["geometry = circle([0, 0], 1, ¦)", "none"],
    ["geometry = union(a, b, c, d¦)", "..."],
    ["geometry = union(a, b, blend = ¦)", "blend = 0"],
    ["geometry = rotate(circle([0, 0], 1)¦, 2)", "shape"],
    ["mesh = grid(quad, ¦\nfit {}", "cells?"],
    ["geometry = circle(radius = 1)¦", undefined],
    ["geometry = circle(\nfit { ¦ }", undefined],
    ["geometry = nothing(¦)", undefined],
  ])("%j", (marked, expected) => {
    const { document, position } = open(marked);
    const help = document.signatureHelp(position);
    const active = help?.signatures[0].parameters![help.activeParameter!]?.label as [number, number] | undefined;
    expect(help && (active ? help.signatures[0].label.slice(...active) : "none")).toBe(expected);
  });
});

describe("hover", () => {
  test.each([
    ["adapt { dp_¦ref = 1 }", ["gains in a round", "1 or more", "Default: `p_max - p_init`", "Δp_ref"]],
    ["adapt { derefine = si¦ze(0.1) }", ["size(value)", "β₃"]],
    ["fit { metric = si¦ze }", ["μ77"]],
    ["mesh = grid(quad, si¦ze = 1)", ["length of an edge"]],
    ["f¦it {}", ["`keep`", "`features`"]],
    ["geo¦metry = 1", ["negative inside"]],
    ["l¦et a = 1", ["--set"]],
    ["let n = 4 let r = n / 8 geometry = circle(radius = ¦r)", ["let r = n / 8", "`0.5`"]],
    ["let ¦a = sphere(radius = 1)", ["a 3D shape"]],
    ["let pi = 3 let a = p¦i", ["let pi = 3"]],
    ["let a = p¦i", ["Half a turn"]],
    ["let a = 9¦0deg", ["1.57079632679 radians"]],
    ['let ¦a = "```"', ['````rpmesh\nlet a = "```"\n````']],
  ])("%s", (marked, expected) => {
    const { document, position } = open(marked);
    const { value } = document.hover(position)!.contents as MarkupContent;
    for (const words of expected) expect(value).toContain(words);
  });

  test.each(["let a = 1¦2", "let a = no¦pe", "# cir¦cle"])("nothing for %s", (marked) => {
    const { document, position } = open(marked);
    expect(document.hover(position)).toBeUndefined();
  });
});

describe("names", () => {
  test("definition, references and highlights tell a let from a function or key of its name", () => {
    const { document, position } = open("let min = 1\nlet a = min(min, 2)\nmesh = grid(quad, min = [mi¦n, 0]) # min");
    const places = (ranges) => ranges.map(({ start }) => `${start.line}:${start.character}`);
    expect(places([document.definition(position)])).toEqual(["0:4"]);
    expect(places(document.references(position, false))).toEqual(["1:12", "2:25"]);
    expect(document.highlights(position).map(({ kind }) => kind)).toEqual([3, 2, 2]);
    expect(textIn(document, document.prepareRename(position)!)).toBe("min");
  });

  test.each([
    ["let ¦a = 1 let b = -a^-a", "côté", "let côté = 1 let b = -côté^-côté"],
    ["let a = pi let b = circle(radius = ¦a)", "pi", "let pi = pi let b = circle(radius = pi)"],
    ["let ¦a = 1 let b = nope(a)", "c", "let c = 1 let b = nope(c)"],
    ["let ¦a = 1 let b = 2", "b", "already defined"],
    ["let ¦a = 1 fit { keep = both }", "both", "would hide"],
    ["let ¦a = 1", "2a", "starts with a letter"],
    ["let ¦a = 1", "let", "is not let"],
    ["let ¦a = 1 let b = [1 a]", "c", "syntax errors"],
    ["let a = p¦i", "c", "Only a name"],
  ])("renaming in %s to %s", (marked, name, expected) => {
    const { document, position } = open(marked);
    const result = document.rename(position, name);
    expect("edits" in result ? edited(document, result.edits) : result.refusal).toContain(expected);
  });
});

describe("structure", () => {
  const document = new SpecDocument(`# One
# two
let part = "in\\a b.stl"
geometry = solid(part)
  | field("b.gf", name = "rho", mesh = "b.mesh")
output {
  files = [
    "out/c.msh"]
}`);

  test("outline", () => {
    const outline = document
      .symbols()
      .map(({ name, children }) => [name, ...(children ?? []).map((child) => child.name)]);
    expect(outline).toEqual([["part"], ["geometry"], ["output", "files"]]);
  });

  test("folding", () => {
    expect(document.foldingRanges().map(({ startLine, endLine }) => `${startLine}-${endLine}`)).toEqual([
      "0-1",
      "3-4",
      "5-7",
      "6-7",
    ]);
  });

  test("links", () => {
    expect(document.links().map(({ range, path }) => [textIn(document, range), path])).toEqual([
      ["in\\a b.stl", "in/a b.stl"],
      ...["b.gf", "b.mesh", "out/c.msh"].map((path) => [path, path]),
    ]);
  });
});

describe("quick fixes", () => {
  const lets = "let a = circle(radius = 1) ";

  test.each([
    ["geometry = circle(rad¦uis = 1)", "geometry = circle(radius = 1)"],
    ["geometry = ¦cirlce(radius = 1)", "geometry = circle(radius = 1)"],
    ["geometry = ¦circle()", "geometry = circle(radius = 1)"],
    ["geometry = ¦cylinder([0, 0, 0],)", "geometry = cylinder([0, 0, 0], end = [1, 1, 1], radius = 1,)"],
    ["geometry = torus(¦2, 0.5)", "geometry = torus(major = 2, minor = 0.5)"],
    [`${lets}geometry = a ¦+ a + a`, `${lets}geometry = a | a | a`],
    [`${lets}geometry = a ¦+ a - a + a - a`, `${lets}geometry = ((a | a) - a | a) - a`],
    [`${lets}geometry = a & a ¦+ a`, `${lets}geometry = a & (a | a)`],
    ["geometry = ¦x - 1", "geometry = implicit(x - 1)"],
    ["geometry = circle(¦(0, 0), 1)", "geometry = circle([0, 0], 1)"],
    ["geometry = circle((1¦,2), 1)", "geometry = circle([1,2], 1)"],
    ["geometry = sphere(center = ¦(1,2,3), radius = 1)", "geometry = sphere(center = [1,2,3], radius = 1)"],
    ["geometry = circle(radius = 2 * (0¦,5))", "geometry = circle(radius = 2 * (0.5))"],
    ["geometry = circle([0, 0] ¦1)", "geometry = circle([0, 0], 1)"],
    ["geometry = circle(¦[0,5, 1,5], 1)", "geometry = circle([0.5, 1.5], 1)"],
    ["geometry = implicit(x¦² - 1)", "geometry = implicit(x^2 - 1)"],
    ["geometry = solid(¦“a.stl”)", 'geometry = solid("a.stl")'],
    ["geometry =\u00a0circle([¦−1, –1], 1)", "geometry = circle([-1, -1], 1)"],
    ["¦a = circle(radius = 1) geometry = a", "let a = circle(radius = 1) geometry = a"],
    [`${DISC}fit ¦= { keep = both }`, `${DISC}fit { keep = both }`],
  ])("%s", (marked, expected) => {
    const { document, position } = open(marked);
    const action = document.codeActions({ start: position, end: position }, "spec").at(-1)!;
    expect(edited(document, action.edit!.changes!.spec)).toBe(expected);
    expect(findingsIn(expected)).toEqual([]);
  });
});

describe("the shapes at the cursor", () => {
  const [A, B] = ["circle(radius = 1)", "circle([1, 0], r)"];
  const text = `let r = 2\nlet a = ${A}\nlet both = a | translate(${B}, [1, 1])\ngeometry = both - a\nfit { pin = a }`;

  test.each([
    ["radius", [A]],
    ["r)", [B]],
    ["both =", [A, B]],
    ["a |", [A]],
    ["[1, 1]", [B]],
    ["geometry", [A, B]],
    ["pin", [A]],
    ["r = 2", []],
    ["fit", []],
  ])("at %s", (place, expected) => {
    const document = new SpecDocument(text);
    const spans = document.shapeSpansAt(document.lines.positionAt(text.indexOf(place)));
    expect(spans.map(({ start, end }) => text.slice(start, end))).toEqual(expected);
  });
});

describe("fingerprints", () => {
  const text = "let a = circle([0, 0], 0.5)\ngeometry = a - circle(radius = 0.1)\nadapt { tolerance = 1e-3, dp = any }";
  const same =
    'output { files = "a.msh" } # note\nadapt { dp = any tolerance = 0.001 }\nlet r = .5 let a = circle(radius = r) geometry = (a) - circle(origin, 0.1)';

  test("ignore spelling, order, comments and output", () =>
    expect(fingerprint(specOf(same))).toBe(fingerprint(specOf(text))));

  test.each([
    ["0.5", "0.5000000000000001"],
    [/\ba\b/g, "b"],
    ["any", "1"],
    [" - ", " & "],
  ])("change when %s becomes %s", (from, to) => {
    expect(fingerprint(specOf(text.replace(from, to)))).not.toBe(fingerprint(specOf(text)));
  });

  test("spans are carried to the newer text", () => {
    const older = specOf(text);
    const carry = carrySpans(older, specOf(same));
    const spans = [...older.geometry["shapes"], older.adapt.tolerance].map(({ span }) => carry({ ...span })!);
    expect(spans.map(({ start, end }) => same.slice(start, end))).toEqual([
      "circle(radius = r)",
      "circle(origin, 0.1)",
      "0.001",
    ]);
    expect(carry({ start: 0, end: 1 })).toBeUndefined();
  });
});
