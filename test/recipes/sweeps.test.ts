/** Hexes and prisms swept from a section, and the quads that such sections get. */
import { describe, expect, test } from "vitest";
import { vertexPositions } from "../../server/src/mesh/builder";
import { curvedElement, longestEdge, middleOf } from "../../server/src/mesh/facets";
import { facetVertices } from "../../server/src/mesh/mesh";
import { distanceBetween } from "../../server/src/numerics/vectors";
import { columnsOn, kindsOf } from "../support/layers";
import { areaOf, expectSound, solveText, volumeOf } from "../support/meshes";

function swept(text: string, kind: string) {
  const result = solveText(text);
  expectSound(result.mesh);
  expect([result.missed, result.findings, kindsOf(result.mesh)]).toEqual([false, [], [kind]]);
  expect(result.figures.min_target_quality).toBeGreaterThan(0.45);
  return result;
}

describe.each(["hex", "prism"])("%s", (element) => {
  test.each([
    [
      "a stepped shaft",
      "(cylinder([0, 0, 0], [6, 0, 0], 1) | cylinder([2, 0, 0], [4, 0, 0], 1.6)) - cylinder([-1, 0, 0], [5, 0, 0], 0.5)",
      Math.PI * (4 + 2 * 2.56 - 1.25),
    ],
    [
      "a tilted plate with a pocket",
      "rotate(box([0, 0, 0], [4, 3, 1]) - cylinder([2, 1.5, 0.5], [2, 1.5, 2], 0.8), 25deg, axis = [1, 2, 3])",
      12 - 0.32 * Math.PI,
    ],
    [
      "outlines that cross from slab to slab",
      "extrude(polygon([[0, 0], [3, 0], [3, 2], [0, 3]]), 0, 1) | cylinder([3, 0, 1], [3, 0, 2], 1)",
      7.5 + Math.PI,
    ],
    ["a formula", "implicit(x^2 / 4 + z^2 - 1) & box([-3, 0, -3], [3, 2, 3])", 4 * Math.PI],
    ["a tilted torus", "torus([1, 2, 3], 2, 0.8, axis = [1, 1, 0])", 2.56 * Math.PI ** 2],
    ["an elbow", "(torus(origin, 2, 1) - torus(origin, 2, 0.6)) & box([0, 0, -2], [4, 4, 2])", 0.64 * Math.PI ** 2],
    [
      "a hollow cone",
      "cone([0, 0, 0], [0, 0, 2], 2, 1) - cylinder([0, 0, -1], [0, 0, 3], 0.5)",
      (14 / 3 - 0.5) * Math.PI,
    ],
  ])("%s", (_, geometry, volume) => {
    const { figures } = swept(
      `geometry = ${geometry}\nmesh = grid(${element}, size = 0.5)\nadapt { tolerance = 1e-4 }`,
      element,
    );
    expect(figures.volume / volume).toBeCloseTo(1, 3);
    expect(figures.stages.at(-1)!.name).toBe("swept");
  });

  test("regions, names, a patch and slices carry over", () => {
    const { mesh } = swept(
      `regions { plate = box([0, 0, 0], [4, 3, 0.2]), pin = cylinder([1, 1.5, 0], [1, 1.5, 1], 0.5) }
      boundaries { bottom = side(zmin), load = within(box([2.5, 1, 0.1], [3.5, 2, 1])), bond = between("plate", "pin") }
      mesh = grid(${element}, size = 0.4, slices = 3)
      adapt { tolerance = 1e-6 }`,
      element,
    );
    expect(volumeOf(mesh, "pin")).toBeCloseTo(Math.PI / 4, 5);
    expect(areaOf(mesh, "bond")).toBeCloseTo(0.2 * Math.PI, 5);
    expect(areaOf(mesh, "load")).toBeCloseTo(1, 9);
    expect(Math.min(...columnsOn(mesh, "bottom").map(({ length }) => length))).toBe(3);
  });

  test("flush faces with different names meet in an edge", () => {
    const { mesh } = swept(
      `let slab = box([0, 0, 0], [3, 2, 1])
      let boss = cylinder([3, 1, 0], [3, 1, 1], 0.7)
      geometry = slab | boss
      mesh = grid(${element}, size = 0.4)
      adapt { tolerance = 1e-6 }`,
      element,
    );
    const half = (Math.PI * 0.49) / 2;
    // The half of the disc that both cover may go to either, but whole.
    const share = (areaOf(mesh, "boss") - 0.7 * Math.PI) / (2 * half);
    expect(Math.min(Math.abs(share - 1), Math.abs(share - 2))).toBeLessThan(1e-4);
  });

  test("a local size holds across the section and along the sweep", () => {
    const { mesh } = swept(
      `geometry = cylinder([0, 0, 0], [0, 0, 3], 1)\nmesh = grid(${element}, size = 0.5)\nadapt { sizes = [local([0.3, 0, 1], 0.1)] }`,
      element,
    );
    const elements = [...mesh.cells.keys()].map((e) => curvedElement(mesh, e));
    const gap = (own: (typeof elements)[number]) => distanceBetween(middleOf(own), [0.3, 0, 1]);
    expect(longestEdge(elements.reduce((p, q) => (gap(q) < gap(p) ? q : p)))).toBeLessThan(0.17);
    expect(Math.max(...elements.map(longestEdge))).toBeGreaterThan(0.35);
  });
});

test("boxes get a grid through all their corners", () => {
  const { figures } = swept(
    "geometry = box([0, 0, 0], [11, 6, 2]) | repeat(box([0, 0, 2], [1, 6, 8]), 3, [5, 0, 0])\nmesh = grid(hex, size = 2)",
    "hex",
  );
  expect([figures.elements, figures.volume.toFixed(9)]).toEqual([3 * (7 + 9), "240.000000000"]);
});

test.each([
  ["grid(prism)", "Prisms need a geometry that can be swept"],
  ["grid(hex, slices = 2)", "slices needs a geometry that can be swept"],
])("%s on a ball is an error", (grid, message) => {
  expect(() => solveText(`geometry = sphere(radius = 1)\nmesh = ${grid}`)).toThrow(message);
});

describe("quads", () => {
  /** The valences of the inner vertices, and of the vertex at a point. */
  function valences(text: string) {
    const { mesh, figures } = swept(text, "quad");
    const counts = new Int32Array(mesh.vertexCount);
    for (const v of mesh.vertices) counts[v]++;
    const onBoundary = new Set(mesh.faces.flatMap(({ element, facet }) => facetVertices(mesh, element, facet)));
    const x = vertexPositions(mesh);
    const at = (px: number, py: number) => counts.find((_, v) => Math.hypot(x[2 * v] - px, x[2 * v + 1] - py) < 1e-9);
    return { inner: [...counts].filter((_, v) => !onBoundary.has(v)), at, figures };
  }

  test.each([
    ["a turned L", "rotate(rectangle([0, 0], [4, 2]) | rectangle([0, 0], [1.3, 3.7]), 20deg)", 0.17],
    ["a thin ring", "circle(radius = 10) - circle(radius = 9.5)", 0.5],
  ])("%s has no irregular vertex", (_, geometry, size) => {
    const { inner } = valences(`geometry = ${geometry}\nmesh = grid(quad, size = ${size})`);
    expect(new Set(inner)).toEqual(new Set([4]));
  });

  test("a plate with a hole has few, and one quad in each corner", () => {
    const { inner, at, figures } = valences(
      "geometry = rectangle([0, 0], [4, 2]) - circle([1.7, 1], 0.4)\nmesh = grid(quad, size = 0.1)",
    );
    expect(inner.filter((valence) => valence !== 4).length).toBeLessThan(0.04 * inner.length);
    expect([at(0, 0), at(4, 0), at(4, 2), at(0, 2)]).toEqual([1, 1, 1, 1]);
    expect(figures.min_quality).toBeGreaterThan(0.65);
  });
});

test("the hexes of a junction of equal pipes, which cannot be swept, keep a quality of 0.2", () => {
  const { mesh, figures, missed } = solveText(
    "geometry = cylinder([-4, 0, 0], [4, 0, 0], 1) | cylinder([0, 0, 0], [0, 0, 4], 1) mesh = grid(hex)",
  );
  expectSound(mesh);
  expect([missed, kindsOf(mesh)]).toEqual([false, ["hex"]]);
  expect(figures.min_quality).toBeGreaterThan(0.2);
  // Half of Steinmetz's 16/3 is in both pipes.
  expect(figures.volume).toBeCloseTo(12 * Math.PI - 8 / 3, 1);
});
