import { describe, expect, test } from "vitest";
import { checkSpec } from "../../server/src/language/check";
import { carrySpans, fingerprint } from "../../server/src/language/fingerprint";
import { formatSpec } from "../../server/src/language/format";
import { filesNamed } from "../../server/src/pipeline/filesNamed";
import { specForSolver } from "../../server/src/pipeline/solverSpec";
import { DISC, findingsIn, open, specOf } from "./support";

const TWO = "regions { a = circle(radius = 2), b = circle(radius = 1) }\n";
const BALL = "geometry = sphere(radius = 1)\n";

describe("the spec", () => {
  test("has no regions, boundaries, sizes or grading unless they are written", () => {
    const { regions, boundaries, adapt } = specOf(DISC);
    expect([regions, boundaries, adapt.sizes, adapt.grading]).toEqual([[], [], [], undefined]);
  });

  test("with no geometry has the union of the regions, in the order written", () => {
    const { geometry, regions, dimension } = specOf(TWO);
    expect(regions.map(({ name }) => name.value)).toEqual(["a", "b"]);
    const shapes = regions.map(({ shape }) => shape);
    expect(geometry).toEqual({ kind: "union", shapes, blend: 0, dimension: 2, span: { start: 0, end: 7 } });
    expect(dimension).toBe(2);
    const one = specOf("regions { only = sphere(radius = 1) }");
    expect(one.geometry).toBe(one.regions[0].shape);
    expect(specOf(TWO + DISC).geometry.kind).toBe("ball");
  });

  test("has each kind of selector", () => {
    const { boundaries } = specOf(`${TWO}
      let ends = [side(xmin), side(ymax)]
      let spot(p) = within(circle(p, 0.1))
      boundaries { p = [ends, at([1, 0])], q = on(circle(radius = 2)), r = spot([2, 0]), s = [between("b", "outside")] }`);
    expect(boundaries.map(({ selector }) => selector)).toMatchObject([
      {
        kind: "any",
        selectors: [
          { kind: "side", axis: 0, end: "min" },
          { kind: "side", axis: 1, end: "max" },
          { kind: "at", point: [1, 0, 0] },
        ],
      },
      { kind: "on", shape: { radius: 2 } },
      { kind: "within", shape: { center: [2, 0, 0] } },
      { kind: "between", regions: [{ value: "b" }, { value: "outside" }] },
    ]);
  });

  test("has a rule for each size, and for each shape or point of a list", () => {
    const { sizes, grading } = specOf(`${DISC} adapt {
      grading = 1.5
      sizes = [0.5, 1 + x, local([1, 0], 0.1), [local([origin, [0, 1], circle(radius = 1), named("surface"), side(xmin)], 0.2)]]
    }`).adapt;
    expect(grading?.value).toBe(1.5);
    expect(sizes).toMatchObject([
      { kind: "formula", formula: { kind: "constant", value: 0.5 } },
      { kind: "formula", formula: { kind: "binary" } },
      { kind: "point", point: [1, 0, 0], size: 0.1 },
      { kind: "shape", size: 0.2 },
      { kind: "point", point: [0, 0, 0] },
      { kind: "point", point: [0, 1, 0] },
      { kind: "selector", selector: { kind: "any", selectors: [{ kind: "named" }, { kind: "side" }] }, size: 0.2 },
    ]);
  });

  test("keeps the meaning of lets that have the new words as names", () => {
    const { geometry, boundaries } = specOf(`
      let regions = 1 let side = 2 let xmin = 0 let local = 3 let boundaries = 4 let on(r) = circle([xmin, local], r)
      geometry = on(regions + side + boundaries)
      boundaries { left = side(xmin) }`);
    expect(geometry).toMatchObject({ center: [0, 3, 0], radius: 7 });
    expect(boundaries[0].selector).toMatchObject({ kind: "side", axis: 0 });
  });
});

test.each([
  ["regions { a = circle(radius = 1), a = circle(radius = 2) }", ["duplicate «a»"]],
  [`${DISC}boundaries { a = side(xmin), a = side(xmax) }`, ["duplicate «a»"]],
  [`${TWO}regions { c = circle(radius = 3) }`, ["duplicate «regions»"]],
  ["regions { a = 1 }", ["wrong-type «1»"]],
  ["regions { mesh = circle(radius = 2) geometry = circle(radius = 1) } mesh = grid(quad)", []],
  [`regions { a = circle(radius = 1)\n${DISC}fit {}`, ["unbalanced-bracket «{»"]],
  ["regions {}", ["missing-geometry"]],
  ["regions { a = circle(radius = 1), b = sphere(radius = 1) }", ["dimension-mismatch «sphere(radius = 1)»"]],
  [`${DISC}boundaries { a = [side(xmin), named("b")] }`, ['conflict «named("b")»']],
  [`${DISC}boundaries { a = circle(radius = 1) }`, ["wrong-type «circle(radius = 1)»"]],
  [`${DISC}boundaries { a = [xmin, side(xmax), 2] }`, ["wrong-type «xmin»", "wrong-type «2»"]],
  [`${DISC}boundaries { a = [] }`, ["out-of-range «[]»"]],
  [`${DISC}boundaries { a = side(left) }`, ["unknown-choice «left»"]],
  [`${TWO}boundaries { w = between("a", "c") }`, ['unknown-name «"c"»']],
  [`${TWO}boundaries { w = between("a", "a") }`, ['duplicate «"a"»']],
  [`${DISC}adapt { sizes = [local(between("inside", "air"), 1)] }`, ['unknown-name «"air"»']],
  [`${DISC}mesh = file("a.msh") boundaries { w = between("steel", "air") }`, []],
  ['regions { a = circle(radius = -1) } boundaries { w = between("a", "outside") }', ["out-of-range «-1»"]],
  [`boundaries { a = side(zmin) } ${DISC}`, ["dimension-mismatch «side(zmin)»"]],
  [`boundaries { a = at([0, 0]) } ${BALL}`, ["dimension-mismatch «at([0, 0])»"]],
  [`${BALL}boundaries { a = on(circle(radius = 1)) }`, ["dimension-mismatch «on(circle(radius = 1))»"]],
  [
    `${DISC}adapt { sizes = [1 + z, local([0, 0, 0], 1)] }`,
    ["dimension-mismatch «1 + z»", "dimension-mismatch «[0, 0, 0]»"],
  ],
  [`${DISC}adapt { sizes = [0, t, "a"] }`, ["out-of-range «0»", "wrong-type «t»", 'wrong-type «"a"»']],
  [`${DISC}adapt { sizes = [local(origin, -1), local([], 1)] }`, ["out-of-range «-1»", "out-of-range «[]»"]],
  [`${DISC}adapt { sizes = [local([1], 1)] }`, ["vector-length «[1]»"]],
  [`${DISC}adapt { sizes = [0.1], grading = 1 }`, ["out-of-range «1»"]],
  [`${TWO}fit { mark = circle(radius = 1) } adapt { sizes = [1] }`, ["conflict «regions»", "conflict «sizes»"]],
  [`${TWO}fit { features = false }`, ["conflict «regions»"]],
  [`${DISC}fit { features = false } boundaries { a = within(implicit(x)) }`, ["conflict «within(implicit(x))»"]],
  [`${DISC}fit { features = false, buffer = false } adapt { sizes = [1] }`, ["conflict «sizes»"]],
  [`${DISC}fit { features = false, buffer = false } adapt { sizes = [1], tolerance = 1e-3 }`, []],
  [`${DISC}fit { mark = circle(radius = 1), features = false } boundaries { a = side(xmin) }`, []],
  [`${DISC}fit { buffer = on }`, ["unknown-choice «on»"]],
  ["let a = xmin + 1 let xmin = 0 geometry = circle(radius = a)", ["used-before-definition «xmin»"]],
])("%s", (text, expected) => expect(findingsIn(text)).toEqual(expected));

test("regions, selectors and sizes share the limit on parts", () => {
  const many = `${DISC}let row = repeat(circle(radius = 1), 20000, [3, 0])\n`;
  expect(findingsIn(`${many}regions { a = row } boundaries { b = on(row) }`)).toEqual([]);
  expect(findingsIn(`${many}regions { a = row } boundaries { b = on(row) } adapt { sizes = local(row, 1) }`)).toEqual([
    "too-large «local(row, 1)»",
  ]);
  const doubling = Array.from({ length: 40 }, (_, i) => `let s${i + 1} = [s${i}, s${i}]`).join("\n");
  expect(findingsIn(`${DISC}let s0 = side(xmin) ${doubling} boundaries { a = s40 }`)).toEqual(["too-large «s40»"]);
});

test("the files of regions, selectors and sizes are among those that a spec reads", () => {
  const spec = specOf(`${BALL}regions { a = solid("a.stl") } boundaries { b = [side(xmin), on(solid("b.stl"))] }
    adapt { sizes = [local(solid("c.stl"), 1), local(within(solid("d.stl")), 1)] }`);
  expect(filesNamed(spec).map(({ value }) => value)).toEqual(["a.stl", "b.stl", "c.stl", "d.stl"]);
});

test("names, selectors and sizes are a part of the fingerprint, and their places are carried over", () => {
  const text = `${TWO}boundaries { p = side(xmin) } adapt { sizes = [0.1] }`;
  const [spec, moved] = [specOf(text), specOf(`  ${text}`)];
  expect(fingerprint(moved)).toBe(fingerprint(spec));
  expect(carrySpans(spec, moved)(spec.boundaries[0].name.span!)).toEqual(moved.boundaries[0].name.span);
  for (const [from, to] of [
    ["b =", "c ="],
    ["p =", "q ="],
    ["xmin", "xmax"],
    ["0.1", "0.2"],
  ]) {
    expect(fingerprint(specOf(text.replace(from, to)))).not.toBe(fingerprint(spec));
  }
});

test("a solver of one region refuses two before the solve, at the second", () => {
  const text = `${TWO}output { solver = pyfr }`;
  const { findings } = specForSolver(checkSpec(text).spec!, []);
  expect(findings).toMatchObject([{ code: "solver-mismatch", span: { start: text.indexOf("b =") } }]);
});

describe("in the editor", () => {
  test.each([
    ["reg¦ions { a = circle(radius = 1) }", "the last region that holds it"],
    ["regions { co¦re = circle(radius = 1) }", "numbered from 1"],
    ["boundaries { a = si¦de(xmin) }", "bounding box"],
    ["boundaries { a = side(xm¦in) }", "where x is least"],
    ["let sp¦ot = at([0, 0])", "It is a selector."],
    ["adapt { gra¦ding = 2 }", "Default: 1.3."],
  ])("the hover of %s", (marked, words) => {
    const { document, position } = open(marked);
    expect(JSON.stringify(document.hover(position)?.contents)).toContain(words);
  });

  test("signature help follows the arguments of local", () => {
    const { document, position } = open("adapt { sizes = [local([side(xmin), side(xmax)], ¦");
    expect(document.signatureHelp(position)).toMatchObject({
      signatures: [{ label: "local(where, size)" }],
      activeParameter: 1,
    });
  });

  test("the outline lists the names, and the cursor on an entry outlines its shapes", () => {
    const { document, position } = open(`let c = circle(radius = 1) regions { core = c } boundaries { wa¦ll = on(c) }`);
    expect(document.symbols().flatMap(({ children = [] }) => children.map(({ name }) => name))).toEqual([
      "core",
      "wall",
    ]);
    const outlined = document.shapeSpansAt(position).map(({ start, end }) => document.text.slice(start, end));
    expect(outlined).toEqual(["circle(radius = 1)"]);
  });

  test("formatting", () => {
    const text = "regions{a=circle(radius=1) b=circle(radius=2)}boundaries{\nw=[side( xmin ),between('a','b')]\n}";
    expect(formatSpec(text).text).toBe(
      'regions { a = circle(radius = 1), b = circle(radius = 2) }\nboundaries {\n  w = [side(xmin), between("a", "b")]\n}\n',
    );
  });

  test.each([
    ["boundaries { a = circle(radius = 1)¦ }", "Wrap in on(...)"],
    ["boundaries { a = xmin¦ }", "Wrap in side(...)"],
    ['adapt { sizes = [local("wall"¦, 1)] }', "Wrap in named(...)"],
    ['boundaries { a = between("inside", "outsid¦") }', 'Change to "outside"'],
  ])("%s has a quick fix", (marked, title) => {
    const { document, position } = open(DISC + marked);
    expect(document.codeActions({ start: position, end: position }, "a").map((action) => action.title)).toEqual([
      title,
    ]);
  });
});
