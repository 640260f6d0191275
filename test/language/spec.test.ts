import { describe, expect, test } from "vitest";
import { FUNCTIONS } from "../../server/src/language/builtins";
import { exampleOf } from "../../server/src/language/builtins/describe";
import { SECTIONS } from "../../server/src/language/builtins/sections";
import { checkSpec } from "../../server/src/language/check";
import { fingerprint } from "../../server/src/language/fingerprint";
import { DISC, findingsIn, specOf } from "./support";

const BOX2 = "\nmesh = grid(quad, min = [-9, -9], max = [9, 9])";

describe("values", () => {
  test.each([
    ["1 + 2 * 3", 7],
    ["2 ^ 3 ^ 2", 512],
    ["-2 ^ 2", -4],
    ["2 ^ -1", 0.5],
    ["2 ^ -1 ^ 2", 0.5],
    ["(-2) ^ 2", 4],
    ["-2 * -3", 6],
    ["1 - -1", 2],
    ["- -2 ^ 2", 4],
    ["+3", 3],
    ["8 / 4 / 2", 1],
    ["8 - 4 - 2", 2],
    ["1\n-\n3", -2],
    [".5 + 1. + 1e-3 + 2E+1", 21.501],
    ["180deg", Math.PI],
    ["atan2(1, -1)", 0.75 * Math.PI],
    ["atan2(x = -1, y = 1)", 0.75 * Math.PI],
    ["hypot(2, 3, 6)", 7],
    ["min(3, 1, 2) + max(3, 5,)", 6],
    ["log(exp(2)) + sqrt(abs(-4)) + sin(pi / 2) + cos(0)", 6],
  ])("%j is %d", (text, expected) => {
    expect(specOf(`geometry = offset(circle(radius = 1), ${text})`).geometry).toMatchObject({
      by: expect.closeTo(expected, 12),
    });
  });

  test("vectors add, subtract and scale", () => {
    const { geometry } = specOf("let a = [1, 2]\ngeometry = circle(origin - a / 2 + 3 * [1, 0] + -a * 2, 1)");
    expect(geometry).toMatchObject({ center: [0.5, -5, 0] });
  });

  test("a formula keeps its coordinates and folds its constants", () => {
    expect(specOf("let f = x - 2 * 3\ngeometry = implicit(-f)").geometry).toMatchObject({
      formula: {
        operator: "neg",
        operand: { operator: "-", left: { kind: "coordinate", axis: 0 }, right: { kind: "constant", value: 6 } },
      },
    });
  });

  test("a let may share a function's name, and hide a constant or a word", () => {
    const spec = specOf(
      "let pi = 3 let x = 1 let quad = tet let box = box([0, 0, 0], [x, 2, pi]) geometry = box mesh = grid(quad)",
    );
    expect(spec).toMatchObject({ geometry: { max: [1, 2, 3] }, mesh: { element: "tet" } });
  });

  test("a word keeps its meaning above a let that hides it", () => {
    expect(specOf(`${DISC} fit { keep = both } let both = 1`).fit.keep.value).toBe("both");
  });
});

describe("shapes", () => {
  const lets = "let a = circle(radius = 1) let b = circle(radius = 2) let c = circle(radius = 3)\n";
  const outline = (node): string => (node.shapes ? `${node.kind}(${node.shapes.map(outline)})` : node.name);

  test.each([
    ["a | b | c", "union(a,b,c)"],
    ["a - b - c", "difference(a,b,c)"],
    ["a | b & c", "union(a,intersection(b,c))"],
    ["a & b - c", "intersection(a,difference(b,c))"],
    ["a - b | c", "union(difference(a,b),c)"],
    ["a - (b | c)", "difference(a,union(b,c))"],
    ["union(a, b, c, a)", "union(a,b,c,a)"],
  ])("%s", (text, expected) => expect(outline(specOf(`${lets}geometry = ${text}`).geometry)).toBe(expected));

  test.each([
    ["circle(radius = 2)", { kind: "ball", center: [0, 0, 0], radius: 2, dimension: 2 }],
    ["rectangle([0, 1], [2, 3], round = 1)", { kind: "box", min: [0, 1, 0], max: [2, 3, 0], round: 1 }],
    ["trapezium([0, 0], [1, 0], 2, 0)", { startWidth: 2, endWidth: 0 }],
    ["cylinder([0, 0, 0], [0, 0, 1], 2)", { kind: "cone", startRadius: 2, endRadius: 2, dimension: 3 }],
    ["cone([0, 0, 0], [0, 0, 1], 2, 1)", { startRadius: 2, endRadius: 1 }],
    ["torus(minor = 1, major = 2)", { major: 2, minor: 1, axis: [0, 0, 1] }],
    ["scale(circle(radius = 1), 2)", { by: [2, 2, 1] }],
    ["scale(circle(radius = 1), [2, 3])", { by: [2, 3, 1] }],
    ["scale(sphere(radius = 1), 2)", { by: [2, 2, 2] }],
    ["rotate(circle(radius = 1), 1, axis = [0, 0, -2])", { angle: -1, axis: [0, 0, 1], dimension: 2 }],
    ["extrude(implicit(x^2 + y^2 - 1), 0, 1)", { dimension: 3, from: 0, to: 1 }],
    ['solid("a.STL")', { angle: Math.PI / 6, dimension: 3 }],
    ['solid("a.msh", 90deg)', { angle: Math.PI / 2, file: { value: "a.msh" } }],
    ['field("u.gf", "u", 0.5, above, "m.mesh")', { field: { value: "u" }, inside: "above", mesh: { value: "m.mesh" } }],
    ["distance(circle(radius = 1))", { order: 3, levels: 6, power: 5 }],
    ["sampled(circle(radius = 1))", { order: 4, levels: 3 }],
  ])("%s", (text, expected) => expect(specOf(`geometry = ${text}`).geometry).toMatchObject(expected));

  test("a polygon drops repeated points, such as the first at the end", () => {
    const { geometry } = specOf("geometry = polygon([[1, 0], [0, 1], [0, 1], [-1, 0], [cos(2 * pi), sin(2 * pi)]])");
    expect(geometry).toMatchObject({ points: { length: 3 } });
  });

  test("a shape keeps its innermost name, and its own span", () => {
    const text =
      "let hole = circle(radius = 1)\nlet same = hole\nlet moved = translate(same, [1, 0])\ngeometry = moved";
    const span = { start: 11, end: 29 };
    expect(specOf(text).geometry).toMatchObject({ name: "moved", shape: { name: "hole", span } });
  });

  test.each([
    ["geometry = implicit(x)", 2],
    ["geometry = implicit(z)", 3],
    ["geometry = implicit(x) mesh = grid(hex)", 3],
    ["geometry = implicit(x) fit { pin = sphere(radius = 1) }", 3],
    ['geometry = implicit(x) mesh = file("a.msh")', undefined],
    ['geometry = solid("a.msh")', undefined],
    ['geometry = translate(solid("a.msh"), [1, 0])', 2],
    ['geometry = revolve(solid("a.msh"))', 3],
  ])("the dimension of %s is %s", (text, expected) => expect(specOf(text).dimension).toBe(expected));
});

describe("sections", () => {
  const values = (section: object) => Object.fromEntries(Object.entries(section).map(([k, v]) => [k, v?.value]));

  test("defaults have no span, and leave the method open", () => {
    const spec = specOf(DISC);
    expect(values(spec.fit)).toEqual({
      ...{ keep: "inside", mark: "auto", metric: "shape", gamma: 0.5, target: "ideal" },
      ...{ maxIterations: 200, boundary: "slide", buffer: true, features: true, splitLayers: false },
    });
    expect(values(spec.adapt)).toEqual({ pInit: 1, pMax: 4, dp: [Infinity], maxElements: 200_000 });
    expect(spec.output).toEqual({ files: [], mshBinary: { value: false } });
    expect(JSON.stringify([spec.fit, spec.adapt])).not.toContain("span");
  });

  test("every key arrives", () => {
    const spec = specOf(`${DISC} mesh = grid(triangle, 0.3 / 0.1, pattern = crossed)
      fit { keep = both mark = auto metric = 80 gamma = 0.2 target = initial weight = 3 weight_growth = 4
            node_tolerance = 5 max_iterations = 6 boundary = fixed buffer = false, features = false, }
      adapt { p_init = 2 p_max = 5 dp_ref = 1 dp = [0, 2] refine = relative(0.5) derefine = growth(0.1) max_elements = 9 }
      output { files = "A.VTU" msh_version = 2.2 }`);
    expect(spec.mesh).toMatchObject({ cells: { value: [3, 3] }, pattern: "crossed" });
    expect(values(spec.fit)).toEqual({
      ...{ keep: "both", mark: "auto", metric: 80, gamma: 0.2, target: "initial", weight: 3, weightGrowth: 4 },
      ...{ nodeTolerance: 5, maxIterations: 6, boundary: "fixed", buffer: false, features: false, splitLayers: false },
    });
    expect(values(spec.adapt)).toEqual({
      ...{ pInit: 2, pMax: 5, dpRef: 1, dp: [0, 2], maxElements: 9 },
      ...{ refine: { kind: "relative", value: 0.5 }, derefine: { kind: "growth", value: 0.1 } },
    });
    expect(spec.output).toMatchObject({ files: [{ value: "A.VTU" }], mshVersion: { value: 2.2 } });
    expect(structuredClone(spec)).toEqual(spec);
  });

  test("p_init alone raises p_max", () => expect(specOf(`${DISC} adapt { p_init = 6 }`).adapt.pMax.value).toBe(6));
});

describe("the table's own examples", () => {
  const readFile = () => new TextEncoder().encode("1,2");
  const errorsIn = (text: string) =>
    checkSpec(text, { readFile }).findings.filter(({ code }) => !/conflict|no-effect/.test(code));

  test.each(FUNCTIONS.map((entry) => [entry.name, entry] as const))("%s", (name, { parameters, dimension }) => {
    const given = Object.entries(parameters).filter(([, { rest }]) => !rest);
    const call = `${name}(${given.map(([key, parameter]) => `${key} = ${exampleOf(parameter, dimension ?? 2)}`)})`;
    expect(errorsIn(`${DISC} let value = ${call}`)).toEqual([]);
  });

  test.each(SECTIONS.map((entry) => [entry.name, entry] as const))("%s", (name, { parameters }) => {
    const entries = Object.entries(parameters).map(([key, parameter]) => `${key} = ${exampleOf(parameter, 2)}`);
    expect(errorsIn(`${DISC} ${name} { ${entries} }`)).toEqual([]);
  });
});

describe("input as people save it", () => {
  const clean = `# plate\nlet côté = rectangle([-1, -1e-1], [1, 1]) // one\ngeometry = côté - circle(radius = 0.05)\noutput { files = ["out dir/a.msh"] }\n`;

  test.each<[string, (text: string) => string]>([
    ["a byte-order mark", (text) => `\ufeff${text}`],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["CR", (text) => text.replaceAll("\n", "\r")],
    ["tabs", (text) => text.replaceAll(" = ", "\t=\t")],
    ["no final newline", (text) => text.trimEnd()],
    ["an end-of-file mark", (text) => `${text}\u001a`],
    ["a Unicode minus", (text) => text.replaceAll("-", "\u2212")],
    ["an en dash", (text) => text.replaceAll("-", "\u2013")],
    ["curly quotes", (text) => text.replace('"', "“").replace('"', "”")],
    ["German quotes", (text) => text.replace('"', "„").replace('"', "“")],
    ["single quotes", (text) => text.replaceAll('"', "'")],
    ["no-break and zero-width spaces", (text) => text.replaceAll(" = ", "\u00a0=\u200b\u202f")],
    ["a decomposed accent", (text) => text.replace("côté", "côté".normalize("NFD"))],
    ["a Windows path", (text) => text.replace("dir/", "dir\\")],
    ["an undecodable comment", (text) => text.replace("plate", "pl\ufffdte")],
  ])("%s changes nothing", (_, change) => {
    const spec = specOf(change(clean));
    expect(fingerprint(spec)).toBe(fingerprint(specOf(clean)));
    expect(spec.output.files[0].value).toBe("out dir/a.msh");
  });

  test("a string is taken to the letter", () => {
    const { geometry } = specOf(String.raw`geometry = solid("C:\new\tom’s “part” – #1.stl")`);
    expect(geometry).toMatchObject({ file: { value: "C:/new/tom’s “part” – #1.stl" } });
  });
});

describe("overrides", () => {
  const text = `let n = 4\nlet r = n / 8\nlet part = "a.msh"\ngeometry = circle(radius = r) | solid(part)${BOX2}`;
  const shapesWith = (overrides) => specOf(text, { overrides }).geometry["shapes"];

  test("reach what depends on them", () => expect(shapesWith({ n: "2 * 8" })[0].radius).toBe(2));
  test("may use earlier names", () => expect(shapesWith({ r: "n + 1" })[0].radius).toBe(5));
  test("need no quotes for a string", () => {
    for (const part of ["b c.msh", '"b c.msh"']) expect(shapesWith({ part })[1].file.value).toBe("b c.msh");
  });

  test.each([
    [{ m: "1" }, "unknown-override", "It defines n, r and part."],
    [{ Part: "1" }, "unknown-override", "Did you mean part?"],
    [{ n: "four" }, "unknown-name «4»", "--set n=four: four is not defined."],
    [{ n: "" }, "syntax «4»", "--set n=: Expected one value"],
    [{ n: "1 let m = 2" }, "syntax «4»", "Expected one value"],
    [{ n: "0,5" }, "decimal-comma «4»", "Write 0.5"],
    [{ n: "-8" }, "out-of-range «r»", "but r is -1."],
  ])("%j", (overrides, expected, words) => {
    expect(findingsIn(text, { overrides })).toEqual([expected]);
    expect(checkSpec(text, { overrides }).findings[0].message).toContain(words);
  });
});
