/** Buffers, features and the tolerance. */
import { describe, expect, test } from "vitest";
import { ELEMENTS } from "../../server/src/fem/cells";
import { curvedFacet, facetOrder } from "../../server/src/mesh/facets";
import { FacetFinder } from "../../server/src/mesh/nearest";
import {
  areaOf,
  ELEMENT_NAMES,
  expectSound,
  hasVertexAt,
  largestOnSurface,
  solveText,
  volumeOf,
} from "../support/meshes";

function met(text: string, quality: number) {
  const result = solveText(text);
  expect(result.findings.filter(({ severity }) => severity !== "info")).toEqual([]);
  expect(result.missed).toBe(false);
  expectSound(result.mesh);
  expect(result.figures.min_quality).toBeGreaterThan(quality);
  return result;
}

const box = (d: number) => `min = [${Array(d).fill(0)}], max = [${Array(d).fill(1)}]`;

test.each(ELEMENT_NAMES)(
  "a ball in %ss has no flattened element on either side, and keeps its element type",
  (element) => {
    const { dimension: d, id } = ELEMENTS[element];
    const { mesh } = met(
      `geometry = ${d === 2 ? "circle([0.48, 0.51]" : "sphere([0.48, 0.51, 0.5]"}, 0.3)
    mesh = grid(${element}, cells = 8, ${box(d)}) fit { keep = both } adapt { tolerance = 1e-5 }`,
      0.35,
    );
    expect([...new Set(mesh.cells)]).toEqual([id]);
    expect(
      largestOnSurface(mesh, (x, y, z) => Math.hypot(x - 0.48, y - 0.51, d === 3 ? z - 0.5 : 0) - 0.3),
    ).toBeLessThan(1e-5);
    expect(volumeOf(mesh, "inside") + volumeOf(mesh, "outside")).toBeCloseTo(1, 12);
  },
);

describe.each(["triangle", "quad"])("%ss", (element) => {
  test("a notched plate has its corners, its names, and linear flat sides", () => {
    const { mesh } = met(
      `let blank = rectangle([0, 0], [3, 2]) let notch = circle([3, 2], 0.8) let bore = circle([1, 1], 0.4)
      geometry = blank - notch - bore mesh = grid(${element}, size = 0.17) adapt { tolerance = 1e-8 }`,
      0.45,
    );
    for (const corner of [
      [0, 0],
      [3, 0],
      [0, 2],
      [3, 1.2],
      [2.2, 2],
    ])
      expect(hasVertexAt(mesh, corner)).toBe(true);
    expect(areaOf(mesh, "blank")).toBeCloseTo(8.4, 9);
    expect(areaOf(mesh, "notch")).toBeCloseTo(0.4 * Math.PI, 6);
    expect(areaOf(mesh, "bore")).toBeCloseTo(0.8 * Math.PI, 6);
    const flat = mesh.faces.filter(({ group }) => mesh.faceGroups[group].name === "blank");
    expect(flat.filter((face) => facetOrder(mesh, face) > 1).length).toBeLessThanOrEqual(2);
  });

  test("a hole and an island far smaller than a cell are found, with graded elements", () => {
    const { mesh } = met(
      `let hole = circle([0.31, 0.33], 0.002) let isle = rectangle([0.8, 0.8], [0.803, 0.802])
      geometry = (rectangle([-1, -1], [0.6, 2]) - hole) | isle mesh = grid(${element}, cells = 6, ${box(2)}) adapt { tolerance = 1e-7 }`,
      0.3,
    );
    expect(areaOf(mesh, "hole")).toBeCloseTo(0.004 * Math.PI, 5);
    expect(areaOf(mesh, "isle")).toBeCloseTo(0.01, 9);
    expect(mesh.cells.length).toBeLessThan(1500);
  });

  test("a slot has vertices where its arcs join its sides", () => {
    const { mesh, figures } = met(
      `geometry = rectangle([0, 0], [2, 1]) | circle([0, 0.5], 0.5) | circle([2, 0.5], 0.5)
      mesh = grid(${element}, size = 0.13) adapt { tolerance = 1e-8 }`,
      0.4,
    );
    for (const joint of [
      [0, 0],
      [0, 1],
      [2, 0],
      [2, 1],
    ])
      expect(hasVertexAt(mesh, joint)).toBe(true);
    expect(figures.volume).toBeCloseTo(2 + Math.PI / 4, 7);
  });

  test("a surface that leaves through the grid's sides has vertices there", () => {
    const { mesh } = met(`geometry = circle(radius = 0.73) mesh = grid(${element}, cells = 7, ${box(2)})`, 0.4);
    expect([areaOf(mesh, "xmin"), areaOf(mesh, "ymin")]).toEqual([expect.closeTo(0.73, 9), expect.closeTo(0.73, 9)]);
  });
});

test("two shapes that share a side keep their own names along it", () => {
  const { mesh } = met("let a = rectangle([0, 0], [1, 1]) let b = rectangle([1, 0], [2.3, 1]) geometry = a | b", 0.6);
  expect([areaOf(mesh, "a"), areaOf(mesh, "b")]).toEqual([expect.closeTo(3, 9), expect.closeTo(3.6, 9)]);
});

test.each([1e-6, 1e6])("the tolerance is a distance when σ is %d times one that is not", (factor) => {
  const { mesh } = met(
    `geometry = implicit(${factor} * (exp(3 * (x^2 + y^2)) - exp(3))) adapt { tolerance = 1e-7 }`,
    0.6,
  );
  expect(largestOnSurface(mesh, (x, y) => Math.hypot(x, y) - 1)).toBeLessThan(1e-7);
});

test("a tighter tolerance takes more DOFs, and a low p_max more elements", () => {
  const circle = (adapt: string) =>
    met(`geometry = circle(radius = 1) mesh = grid(triangle, size = 0.3) adapt { ${adapt} }`, 0.5);
  const [loose, tight, linear] = ["tolerance = 0.03", "tolerance = 1e-9", "tolerance = 2e-4, p_max = 1"].map(circle);
  expect(Object.keys(loose.figures.orders)).toEqual(["1"]);
  expect(tight.figures.elements).toBe(loose.figures.elements);
  expect(tight.figures.dofs).toBeGreaterThan(loose.figures.dofs);
  expect(linear.figures.elements).toBeGreaterThan(3 * loose.figures.elements);
  expect(largestOnSurface(linear.mesh, (x, y) => Math.hypot(x, y) - 1)).toBeLessThan(2e-4);
});

test("marks that the user gives are kept while the mesh is refined", () => {
  const { mesh } = met(
    `geometry = circle([0.5, 0.5], 0.3) mesh = grid(triangle, cells = 12, ${box(2)})
    fit { keep = both, mark = rectangle([0.25, 0.25], [0.75, 0.75]) } adapt { tolerance = 5e-7, p_max = 2 }`,
    0.3,
  );
  expect(largestOnSurface(mesh, (x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.3)).toBeLessThan(5e-7);
});

describe("a low bump between the samples of a flat side is not lost", () => {
  const heightOf = ({ mesh }: ReturnType<typeof met>) =>
    Math.max(...mesh.nodes.filter((_, i) => i % mesh.dimension === mesh.dimension - 1)) - 1;

  test.each([0.413, 0.45, 0.487, 0.524].flatMap((x) => ["triangle", "quad"].map((element) => [element, x] as const)))(
    "in %ss, the cap of a circle at %d",
    (element, x) => {
      const result = met(
        `geometry = rectangle([0, 0], [1, 1]) | circle([${x}, 0.80002], 0.2)
        mesh = grid(${element}, size = 0.15) adapt { tolerance = 1e-5 }`,
        0.2,
      );
      expect(heightOf(result)).toBeGreaterThan(1e-5);
    },
  );

  test.each([0.413, 0.487])("the cap of a ball at %d", (x) => {
    const result = met(
      `geometry = box([0, 0, 0], [1, 1, 1]) | sphere([${x}, 0.55, 0.7002], 0.3)
      mesh = grid(tet, size = 0.25) adapt { tolerance = 1e-4 }`,
      0.1,
    );
    expect(heightOf(result)).toBeGreaterThan(1e-4);
  });

  test.each([0.413, 0.487])("a ripple in a formula at %d", (x) => {
    const result = met(
      `geometry = implicit(y - 1 - 1e-5 * exp(-((x - ${x}) / 0.0005)^2))
      mesh = grid(triangle, size = 0.2, min = [0, 0], max = [1, 1.5]) adapt { tolerance = 1e-6 }`,
      0.2,
    );
    // The top of the ripple need not have a node, but the facets must pass within the tolerance of it.
    const facets = result.mesh.faces.map((face) => curvedFacet(result.mesh, face));
    expect(new FacetFinder(facets).distance(Float64Array.of(x, 1 + 1e-5, 0))).toBeLessThan(1e-6);
  });
});

describe("in 3D", () => {
  test("tets follow the creases and corners of a drilled block", () => {
    const { mesh, figures } = met(
      `let bore = cylinder([0.5, 0.5, -1], [0.5, 0.5, 2], 0.25)
      geometry = rotate(box([0, 0, 0], [1, 1, 0.6]) - bore, 0.4, axis = [1, 0, 0]) mesh = grid(tet, size = 0.2)`,
      0.35,
    );
    expect(hasVertexAt(mesh, [1, Math.cos(0.4), Math.sin(0.4)])).toBe(true);
    expect(areaOf(mesh, "bore")).toBeCloseTo(0.3 * Math.PI, 3);
    expect(figures.volume).toBeCloseTo(0.6 * (1 - Math.PI / 16), 3);
  });

  test("a face that two named parts share takes no name from a hole in it", () => {
    const { mesh } = met(
      `let disc = cylinder([0, 0, 0], [0, 0, 1], 3) let neck = cylinder([0, 0, 0], [0, 0, 2], 1)
      let bolt = cylinder([2, 0, -1], [2, 0, 2], 0.5) geometry = (disc | neck) - bolt mesh = grid(tet, size = 0.7)`,
      0.3,
    );
    expect(areaOf(mesh, "bolt")).toBeCloseTo(Math.PI, 2);
  });

  test("a rounded box has its tangent joints on edges", () => {
    const { mesh, figures } = met(
      "geometry = box([0, 0, 0], [1.5, 1, 1], round = 0.3) mesh = grid(tet, size = 0.25)",
      0.35,
    );
    expect(hasVertexAt(mesh, [0.3, 0.3, 1])).toBe(true);
    const [a, b, r] = [0.9, 0.4, 0.3];
    expect(figures.volume).toBeCloseTo(
      a * b * b + 2 * r * (2 * a * b + b * b) + Math.PI * r * r * (a + 2 * b) + (4 / 3) * Math.PI * r ** 3,
      3,
    );
  });

  test("a grid of hexes follows the two creases of a cylinder", () => {
    const { findings, figures } = met(
      `geometry = cylinder([0.5, 0.5, 0.2], [0.5, 0.5, 0.8], 0.3) mesh = grid(hex, cells = 10, ${box(3)})`,
      0.4,
    );
    expect(findings).toEqual([]);
    expect(figures.volume).toBeCloseTo(0.054 * Math.PI, 4);
  });

  test("where hexes can neither be swept nor follow from the grid, it says so and still gives hexes", () => {
    const { findings, mesh } = met(
      `geometry = rotate(box([0, 0, 0], [2, 0.8, 0.1]) & halfspace([1, 0.4, 0.05], [3, 1, 1]), 0.6, axis = [1, 2, 3])
      mesh = grid(hex, size = 0.2)`,
      0.15,
    );
    expect(findings.map(({ code }) => code)).toEqual(["hexes-subdivided"]);
    expect([...new Set(mesh.cells)]).toEqual([ELEMENTS.hex.id]);
    expect(volumeOf(mesh, "inside")).toBeCloseTo(0.08, 8);
  });
});

describe("honesty", () => {
  function missed(text: string, code: string, culprit: string) {
    const result = solveText(text);
    const [{ span, message, ...rest }] = result.findings;
    expect(result.missed).toBe(true);
    expect(rest).toEqual({ severity: "warning", code, place: [expect.any(Number), expect.any(Number), 0] });
    expect(text.slice(span!.start, span!.end)).toBe(culprit);
    expectSound(result.mesh);
    return { ...result, message };
  }

  test("at max_elements it gives its best mesh, the place, the distance and a way on", () => {
    const text =
      "geometry = rectangle([-2, -2], [2, 2]) - circle(radius = 1) adapt { p_max = 1, tolerance = 1e-9, max_elements = 2500 }";
    const { message, figures, mesh } = missed(text, "tolerance-missed", "circle(radius = 1)");
    expect(message).toMatch(/at \(.*, .*\).* is 0\.000\d+ from.*max_elements = 2500/);
    expect(figures.elements).toBeLessThanOrEqual(2500);
    const off = largestOnSurface(mesh, (x, y) =>
      Math.min(Math.abs(Math.hypot(x, y) - 1), 2 - Math.max(Math.abs(x), Math.abs(y))),
    );
    expect(figures.max_distance / off).toBeCloseTo(1.03, 1);
  });

  test("a tolerance below rounding ends", () => {
    missed(
      "geometry = circle(radius = 1) adapt { tolerance = 1e-20, max_elements = 3000 }",
      "tolerance-missed",
      "circle(radius = 1)",
    );
  });

  test.each(["circle([0.53, 0.56], 0.008)", "rectangle([0.53, 0.03], [0.54, 0.04])"])(
    "with no tolerance, losing %s is a miss",
    (hole) => {
      missed(
        `geometry = rectangle([0, 0], [1, 1]) - ${hole} mesh = grid(triangle, cells = 8) fit { buffer = false, features = false } adapt { refine = absolute(0) }`,
        "surface-missed",
        hole,
      );
    },
  );

  test("nodes that pin keeps from the surface are a miss", () => {
    const shape = "circle([0.5, 0.5], 0.2)";
    missed(
      `geometry = ${shape} mesh = grid(quad, cells = 12, ${box(2)})
      fit { mark = rectangle([0.1, 0.1], [0.9, 0.9]), pin = rectangle([0, 0], [1, 1]), buffer = false, features = false } adapt { p_max = 1 }`,
      "surface-missed",
      shape,
    );
  });

  test("a cut corner is a miss when the connectivity may not change", () => {
    const shape = "polygon([[0, 0], [1, 0.1], [0.4, 0.9]])";
    const { stages, mesh } = missed(
      `geometry = ${shape} fit { buffer = false, features = false }`,
      "tolerance-missed",
      shape,
    );
    expect(mesh.vertices).toEqual(stages[0].mesh.vertices);
  });

  test.each([
    [
      "geometry = circle(radius = 1e-3) mesh = grid(quad, min = [-1, -2], max = [2, 1]) adapt { p_max = 1 }",
      "nothing-kept",
    ],
    ["geometry = implicit(x^2) mesh = grid(triangle, min = [-1, -1], max = [1, 1])", "nothing-kept"],
    ["geometry = circle(radius = 1) - circle(radius = 2)", "empty-shape"],
    ["geometry = circle(radius = 1) & circle([5, 0], 1)", "empty-shape"],
    ["geometry = implicit(y - sin(x))", "unbounded-shape"],
    ["geometry = implicit(sqrt(x) + y) mesh = grid(triangle, min = [-1, -1], max = [1, 1])", "undefined-level-set"],
    ["geometry = circle([1e12, 0], 1)", "too-far-from-origin"],
    ["geometry = sphere(radius = 1) mesh = grid(hex, cells = 120) adapt { p_init = 8 }", "too-large"],
  ])("%s is refused as %s", (text, code) => {
    expect(() => solveText(text)).toThrow(expect.objectContaining({ code }));
  });

  test("a cusp is meshed to its tip, with a warning that gives the cause", () => {
    const { mesh, missed, figures, findings } = solveText("geometry = circle(radius = 1) - circle([0.5, 0], 0.5)");
    expectSound(mesh);
    expect([missed, hasVertexAt(mesh, [1, 0])]).toEqual([false, true]);
    expect(figures.volume).toBeCloseTo(0.75 * Math.PI, 3);
    expect(findings).toMatchObject([
      { severity: "warning", code: "poor-element", message: expect.stringContaining("Two surfaces touch") },
    ]);
  });

  test("a nut's chamfer, which ends in a point on each flat, is named as the cause of poor elements", () => {
    const { mesh, missed, figures, findings } = solveText(`let r = 5 * sqrt(3)
      let hexagon = polygon([[10 * cos(k * pi / 3), 10 * sin(k * pi / 3)] for k in range(6)])
      geometry = extrude(hexagon, 0, 8) & cone([0, 0, 0], [0, 0, 8], r + 8, r)`);
    expectSound(mesh);
    expect(missed).toBe(false);
    // The chamfer takes ∫(ρ − r) dA over the part of the hexagon beyond its inscribed circle.
    const chamfer = (5 * Math.sqrt(3)) ** 3 * (4 / 3 + Math.log(3) - 2 * Math.sqrt(3) + Math.PI / 3);
    expect(figures.volume).toBeCloseTo(1200 * Math.sqrt(3) - chamfer, 1);
    expect(findings).toMatchObject([
      { code: "poor-element", message: expect.stringContaining("A face of the geometry narrows") },
    ]);
  });

  test.each([
    ["circle(radius = 1) | circle([2, 0], 1)", 2 * Math.PI],
    ["circle(radius = 1) | circle(radius = 1)", Math.PI],
    ["rectangle([0, 0], [1, 1]) | rectangle([1, 1], [2, 2])", 2],
  ])("the tangent or coincident %s is sound", (shape, area) => {
    expect(met(`geometry = ${shape}`, 0).figures.volume).toBeCloseTo(area, 3);
  });
});
