import { describe, expect, test } from "vitest";
import { writeMesh } from "../../server/src/formats";
import { filesNamed } from "../../server/src/pipeline/filesNamed";
import { linearSample, textOf } from "../formats/samples";
import { cube, mappedGrid, open, thrown } from "../geometry/data/support";
import { block, stlText } from "../geometry/data/surfaces";
import { squareMesh } from "../support/specs";

const BLOCK = block([0, 0, 0], [1, 2, 3]);

const image = (values) => `# vtk DataFile Version 3.0
ramp
ASCII
DATASET STRUCTURED_POINTS
DIMENSIONS 2 2 1
ORIGIN 0 0 0
SPACING 1 1 1
POINT_DATA 4
SCALARS rho double
LOOKUP_TABLE default
${values}
`;

const FILES = {
  "block.stl": stlText(BLOCK),
  "open.stl": stlText(BLOCK.filter((corners) => !corners.every(([x]) => x === 1))),
  "square.msh": squareMesh(2),
  "cut.msh": squareMesh().slice(0, 70),
  "ramp.vtk": image("0 1 0 1"),
  "nan.vtk": image("0 nan 0 1"),
  "ramp.msh": `${squareMesh()}$NodeData\n1\n"rho"\n1\n0\n3\n0\n1\n4\n1 0\n2 1\n3 1\n4 0\n$EndNodeData\n`,
  "square.mesh":
    "MFEM mesh v1.0\ndimension\n2\nelements\n1\n1 3 0 1 2 3\nboundary\n0\nvertices\n4\n2\n0 0\n1 0\n1 1\n0 1\n",
  "ramp.gf": "FiniteElementSpace\nFiniteElementCollection: H1_2D_P1\nVDim: 1\nOrdering: 0\n\n0\n1\n1\n0\n",
};

describe("shapes from files", () => {
  test("may be what a mesh of prisms, tets and hexes encloses", () => {
    const { shape } = open('geometry = solid("l.msh")', {
      "l.msh": textOf(writeMesh("l.msh", linearSample("mixed"))[0].bytes),
    });
    const { levelSet } = shape(cube(3, -2, 2));
    const values = [
      [0.5, 0.2, 0.3],
      [0.5, 0.7, 0.8],
      [0.5, 0.2, -1],
    ].map(([x, y, z]) => levelSet.value(x, y, z));
    expect(values).toEqual([-0.2, 0.2, 1].map((value) => expect.closeTo(value, 12)));
  });

  test("take their dimension and their bounds from the file, which is read once", () => {
    const { spec, inputs, reads, shape } = open(
      'let part = solid("square.msh") geometry = part | translate(distance(solid("square.msh"), levels = 2), [3, 0])',
      FILES,
    );
    expect(inputs.dimensionOf(spec.geometry)).toBe(2);
    const { min, max } = inputs.bounds(spec.geometry, 2);
    expect([min[0], max[0], max[1]]).toEqual([0, 5, 2].map((side) => expect.closeTo(side, 0.5)));
    const built = shape();
    expect(built.levelSet.value(1, 0.5, 0)).toBeCloseTo(-0.5, 14);
    expect(built.levelSet.value(4, 0, 0)).toBeCloseTo(0, 7);
    expect(built.originAt(0, 1, 0).name).toBe("part");
    expect(inputs.mesh({ value: "square.msh" }).cells).toHaveLength(2);
    expect(reads).toEqual(["square.msh"]);
  });

  test("include an STL, and a 2D mesh drawn out", () => {
    expect(open('geometry = solid("block.stl")', FILES).shape().levelSet.value(0.5, 1, 4)).toBe(1);
    expect(open('geometry = extrude(solid("square.msh"), 0, 3)', FILES).shape().levelSet.value(1, 1, 4)).toBe(1);
  });

  test.each(['"ramp.vtk", name = "rho"', '"ramp.msh"', '"ramp.gf", mesh = "square.mesh"'])(
    "include field(%s)",
    (file) => {
      const { levelSet } = open(`geometry = field(${file}, level = 0.25, inside = above)`, FILES).shape(cube(2));
      expect(levelSet.value(0.6, 0.3, 0)).toBeCloseTo(-0.35, 14);
    },
  );

  test("close a field along its mesh's boundary, unless that mesh is the one to morph", () => {
    const files = { "kite.msh": FILES["ramp.msh"].replace("3 1 1 0", "3 2 2 0"), "other.msh": squareMesh() };
    const patches = (geometry, morphed) => {
      const { inputs, shape } = open(`let rho = field("kite.msh", level = 0.5) geometry = ${geometry}`, files);
      inputs.mesh({ value: morphed });
      return shape().patches.length;
    };
    expect(patches("rho", "kite.msh")).toBe(1);
    expect(patches("rho", "other.msh")).toBe(5);
    expect(patches("translate(rho, [0.1, 0])", "kite.msh")).toBe(5);
  });

  test("say how near a curved boundary is followed", () => {
    const [{ bytes }] = writeMesh(
      "bent.msh",
      mappedGrid("quad", 1, 2, ([x, y]) => [x, y + 0.9 * x * (1 - x)]),
    );
    const { inputs, shape } = open('geometry = solid("bent.msh")', { "bent.msh": bytes });
    expect(Math.abs(shape().levelSet.value(0.3337, 0.9 * 0.3337 * 0.6663, 0))).toBeLessThan(3e-7);
    expect(inputs.findings).toMatchObject([
      { code: "faceted-boundary", message: expect.stringMatching(/^bent.msh: .* 3e-7/) },
    ]);
  });
});

test.each([
  ['solid("lost.stl")', "unreadable-file", '"lost.stl"', /no file lost.stl/],
  ['solid("cut.msh")', "corrupt-file", '"cut.msh"', /^cut.msh, line/],
  ['solid("open.stl")', "open-surface", '"open.stl"', /^open.stl: The surface is not closed/],
  ['solid("square.msh") | sphere(radius = 1)', "dimension-mismatch", '"square.msh"', /is 2D, but a 3D shape.*extrude/],
  ['field("ramp.vtk", name = "roh")', "unknown-field", '"roh"', /"rho"/],
  ['field("ramp.vtk", level = 2)', "level-out-of-range", '"ramp.vtk"', /from 0 to 1/],
  ['field("nan.vtk", level = 0.5)', "unusable-field", '"nan.vtk"', /rho/],
  ['field("ramp.gf", mesh = "lost.mesh")', "unreadable-file", '"lost.mesh"', /lost.mesh/],
  [
    "sampled(sphere(radius = 1), levels = 12)",
    "background-too-large",
    "sampled(sphere(radius = 1), levels = 12)",
    /levels/,
  ],
])("the fault in %s lands on its text", (geometry, code, text, message) => {
  const spec = `geometry = ${geometry}`;
  const error = thrown(() => open(spec, FILES).shape());
  expect([error.code, spec.slice(error.span.start, error.span.end)]).toEqual([code, text]);
  expect(error.message).toMatch(message);
});

test("progress rises to at most 0.3, and a throw from it cancels", () => {
  const text = 'geometry = distance(solid("square.msh"), levels = 4) | sampled(circle(radius = 1))';
  const fractions = [];
  open(text, FILES, { onProgress: ({ fraction }) => fractions.push(fraction) }).shape();
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBeGreaterThan(0.2);
  expect(fractions.at(-1)).toBeLessThanOrEqual(0.3);
  const stop = new Error("cancelled");
  for (let calls of [0, fractions.length >> 1]) {
    const onProgress = () => {
      if (calls-- === 0) throw stop;
    };
    expect(thrown(() => open(text, FILES, { onProgress }).shape())).toBe(stop);
  }
});

test("filesNamed lists the files of the geometry, the mesh, the marks and the pins, in the order of the text", () => {
  const { spec } = open(`let a = solid("a.msh")
    geometry = a | sampled(a) | field("b.gf", mesh = "c.mesh")
    mesh = file("d.msh")
    fit { mark = solid("e.msh"), pin = field("f.vtu") }`);
  expect(filesNamed(spec).map(({ value }) => value)).toEqual(["a.msh", "b.gf", "c.mesh", "d.msh", "e.msh", "f.vtu"]);
});
