import { describe, expect, test } from "vitest";
import { fingerprint } from "../../server/src/language/fingerprint";
import { formatSpec } from "../../server/src/language/format";
import { filesNamed } from "../../server/src/pipeline/filesNamed";
import { DISC, findingsIn, open, specOf } from "./support";

const BALL = "geometry = sphere(radius = 1)\n";
const WALL = "layer(side(ymin), 0.01, 3)";

describe("the spec", () => {
  test("has no layers, periodic sides or slices unless they are written", () => {
    const { fit, mesh } = specOf(`${BALL}mesh = grid(hex)`);
    expect([fit.layers, fit.splitLayers, fit.periodic]).toEqual([[], { value: false }, []]);
    expect(mesh).toMatchObject({ slices: undefined });
  });

  test("has a rule for each layer(...), from lets, functions and lists too", () => {
    const { fit } = specOf(`${DISC}
      let thin(where) = layer(where, first = 1e-4, count = 20, growth = 1.1, region = "inside")
      let same(entry) = entry
      fit { layers = [same(${WALL}), [thin([named("surface"), at([1, 0])])]], split_layers = true }`);
    expect(fit.splitLayers.value).toBe(true);
    expect(fit.layers).toMatchObject([
      { selector: { kind: "side", axis: 1 }, first: 0.01, count: 3, growth: 1.2 },
      { selector: { kind: "any" }, first: 1e-4, count: 20, growth: 1.1, region: { value: "inside" } },
    ]);
    expect(fit.layers[0].region).toBeUndefined();
  });

  test("has each translation with its own text, and takes one by itself", () => {
    const text = `${DISC}fit { periodic = [[1, 0], [0, 2]] }`;
    const placed = specOf(text).fit.periodic.map(({ value, span }) => [value, text.slice(span!.start, span!.end)]);
    expect(placed).toEqual([
      [[1, 0, 0], "[1, 0]"],
      [[0, 2, 0], "[0, 2]"],
    ]);
    expect(specOf(`${BALL}fit { periodic = [0, 0, 3] }`).fit.periodic).toMatchObject([{ value: [0, 0, 3] }]);
  });

  test("has slices, which come after the older arguments of grid", () => {
    expect(specOf(`${BALL}mesh = grid(prism, 4, slices = 3)`).mesh).toMatchObject({ slices: { value: 3 } });
    const { signatures } = ((at) => at.document.signatureHelp(at.position)!)(open("mesh = grid(¦"));
    expect(signatures[0].label).toBe("grid(element, cells?, size?, min?, max?, pattern?, slices?)");
  });

  test("keeps the meaning of lets that have the new words as names", () => {
    const { geometry, fit } = specOf(`
      let layer = 1 let layers = 2 let periodic = 3 let slices = 4 let prism = sphere(radius = layer + slices)
      geometry = prism
      fit { layers = layer(on(prism), layer / 100, layers), periodic = [periodic, 0, 0] }`);
    expect(geometry).toMatchObject({ name: "prism", radius: 5 });
    expect(fit).toMatchObject({ layers: [{ first: 0.01, count: 2 }], periodic: [{ value: [3, 0, 0] }] });
    expect(specOf("let layer(r) = circle(radius = r) geometry = layer(2)").geometry).toMatchObject({ radius: 2 });
  });

  test("reads the files of the layers' selectors", () => {
    const spec = specOf(`${BALL}fit { layers = [layer(on(solid("a.stl")), 0.01, 2)] }`);
    expect(filesNamed(spec).map(({ value }) => value)).toEqual(["a.stl"]);
  });

  test("has another fingerprint for other layers or translations", () => {
    const text = `${DISC}fit { layers = [${WALL}], split_layers = true, periodic = [[2, 0]] }`;
    const texts = [text, text.replace("0.01", "0.02"), text.replace("true", "false"), text.replace("[2, 0]", "[3, 0]")];
    expect(new Set(texts.map((each) => fingerprint(specOf(each)))).size).toBe(4);
  });
});

test.each([
  ["fit { layers = [layer(side(ymin), 0, 0, 0.9)] }", ["out-of-range «0»", "out-of-range «0»", "out-of-range «0.9»"]],
  ["fit { layers = [layer(side(ymin), 0.1, 201)] }", ["out-of-range «201»"]],
  ["fit { layers = [layer(side(ymin), 0.1, 200, 1)] }", []],
  ["fit { layers = [layer(side(ymin), 0.1, 200, 120)] }", ["out-of-range «120»"]],
  ["fit { layers = [layer(side(ymin), 0.1)] }", ["missing-argument «layer»"]],
  ["fit { layers = [side(ymin), 3] }", ["wrong-type «side(ymin)»", "wrong-type «3»"]],
  ["fit { layers = [layer(side(zmin), 0.1, 2)] }", ["dimension-mismatch «side(zmin)»"]],
  ['fit { layers = [layer(side(ymin), 0.1, 2, region = "air")] }', ['unknown-name «"air"»']],
  ['fit { layers = [layer(between("inside", "air"), 0.1, 2)] }', ['unknown-name «"air"»']],
  ['mesh = file("a.msh") fit { layers = [layer(named("wing"), 0.1, 2, region = "air")] }', []],
  [
    `fit { layers = [${WALL}], periodic = [[1, 0]], mark = circle(radius = 1) }`,
    ["conflict «layers»", "conflict «periodic»"],
  ],
  [`fit { layers = [${WALL}], periodic = [[1, 0]], features = false }`, ["conflict «layers»", "conflict «periodic»"]],
  [`fit { layers = [${WALL}], periodic = [[1, 0]], target = initial }`, ["conflict «layers»", "conflict «periodic»"]],
  ["fit { layers = [], periodic = [], target = initial }", []],
  [
    `fit { layers = [${WALL}] } adapt { refine = absolute(1), derefine = none, dp_ref = 1 }`,
    ["conflict «refine»", "conflict «derefine»", "conflict «dp_ref»"],
  ],
  ["fit { split_layers = true }", ["warning no-effect «split_layers»"]],
  ["fit { layers = 1, split_layers = true }", ["wrong-type «1»"]],
  ["fit { periodic = [[0, 0], [1, 0], origin] }", ["out-of-range «[0, 0]»", "out-of-range «origin»"]],
  ["fit { periodic = [[1, 0], [-1, 0], [2, 0]] }", ["duplicate «[-1, 0]»", "conflict «[2, 0]»"]],
  ["fit { periodic = [[1, 0], [0.5, sqrt(3) / 2], [-0.5, sqrt(3) / 2]] }", []],
  ["fit { periodic = [[1, 0], [0, 1, 0]] }", ["dimension-mismatch «[0, 1, 0]»"]],
  ["fit { periodic = [[1], true] }", ["vector-length «[1]»", "wrong-type «true»"]],
  ["let many = [[1, i] for i in range(14)] fit { periodic = many }", ["out-of-range «many»"]],
  ["mesh = grid(quad, slices = 2)", ["conflict «2»"]],
  ['adapt { sizes = [local(named("rim"), 1)] }', ['unknown-name «"rim"»']],
  ['fit { layers = [layer([named("xmin"), named("zmin")], 0.1, 2)] }', ['unknown-name «"zmin"»']],
  ['boundaries { rim = 1 } adapt { sizes = [local(named("rim"), 1)] }', ["wrong-type «1»"]],
])("%s", (text, expected) => expect(findingsIn(DISC + text)).toEqual(expected));

test.each([
  ["let wall = sphere(radius = 1) geometry = scale(wall, 2)", []],
  ["let wall(r) = sphere(radius = r) regions { a = wall(1) }", []],
  ['geometry = solid("a.stl", names = true)', []],
  ["let wall = sphere(radius = -1) geometry = wall", ["out-of-range «-1»"]],
  ['let wall = sphere(radius = 1) geometry = solid("a.stl")', ['unknown-name «"wall"»']],
])('named("wall") beside %s', (text, expected) => {
  expect(findingsIn(`${text} fit { layers = [layer(named("wall"), 0.1, 2)] }`)).toEqual(expected);
});

describe("in the editor", () => {
  test.each([
    ["fit { layers = [la¦yer(side(ymin), 0.1, 2)] }", "prisms on tets"],
    ["fit { peri¦odic = [[1, 0]] }", "node for node"],
    ["mesh = grid(hex, sli¦ces = 2)", "between two levels"],
  ])("the hover of %s", (marked, words) => {
    const { document, position } = open(marked);
    expect(JSON.stringify(document.hover(position)?.contents)).toContain(words);
  });

  test("signature help follows the arguments of layer", () => {
    const { document, position } = open("fit { layers = [layer([side(xmin), side(xmax)], 0.1, ¦");
    expect(document.signatureHelp(position)).toMatchObject({
      signatures: [{ label: "layer(where, first, count, growth = 1.2, region?)" }],
      activeParameter: 2,
    });
  });

  test("the cursor on layer outlines its shapes", () => {
    const { document, position } = open("let c = circle(radius = 1) fit { layers = [la¦yer(on(c), 0.1, 2)] }");
    const outlined = document.shapeSpansAt(position).map(({ start, end }) => document.text.slice(start, end));
    expect(outlined).toEqual(["circle(radius = 1)"]);
  });

  test("formatting", () => {
    expect(formatSpec("fit{layers=[layer(side(ymin),0.1,2,region='a')] periodic=[[1,0]]}").text).toBe(
      'fit { layers = [layer(side(ymin), 0.1, 2, region = "a")], periodic = [[1, 0]] }\n',
    );
  });

  test.each([
    ["circle(radius = 1)¦", "Wrap in on(...)"],
    ['"surface"¦', "Wrap in named(...)"],
    ['named("surfac¦")', 'Change to "surface"'],
  ])("layer(%s, ...) has a quick fix", (marked, title) => {
    const { document, position } = open(`${DISC}fit { layers = [layer(${marked}, 0.1, 2)] }`);
    const actions = document.codeActions({ start: position, end: position }, "a");
    expect(actions.map((action) => action.title)).toEqual([title]);
  });
});
