/** Boundary layers, on chosen shapes and on seeded random ones. */
import { describe, expect, test } from "vitest";
import { QUAD } from "../../server/src/fem/cells";
import { columnsOn, expectPeriodic, kindsOf, median } from "../support/layers";
import { areaOf, expectSound, largestOnSurface, seeded, solveText } from "../support/meshes";

function layered(text: string) {
  const result = solveText(text);
  expectSound(result.mesh);
  expect(result.findings.filter(({ severity }) => severity !== "info")).toEqual([]);
  expect(result.missed).toBe(false);
  return { ...result, codes: result.findings.map(({ code }) => code) };
}

function expectHeights(columns: number[][], first: number, count: number, growth: number) {
  expect(Math.min(...columns.map(({ length }) => length))).toBeGreaterThanOrEqual(count);
  for (const k of [0, count - 1])
    expect(median(columns.map((own) => own[k])) / (first * growth ** k)).toBeCloseTo(1, 1);
}

describe("in 2D", () => {
  test("an aspect ratio above 10,000 is valid on a curved wall, and orders fall away from it", () => {
    const { mesh, figures } = layered(`let body = circle(radius = 1)
      geometry = rectangle([-4, -4], [4, 4]) - body
      mesh = grid(triangle, size = 0.5)
      fit { layers = [layer(on(body), first = 1e-5, count = 30, growth = 1.3)] }
      adapt { tolerance = 1e-8 }`);
    expectHeights(columnsOn(mesh, "body"), 1e-5, 30, 1.3);
    expect(figures.min_quality).toBeLessThan(2e-4);
    expect(figures.min_target_quality).toBeGreaterThan(0.5);
    expect(figures.volume).toBeCloseTo(64 - Math.PI, 6);
    const ofQuads = [...mesh.orders].filter((_, e) => mesh.cells[e] === QUAD.id);
    const atWall = Math.max(...ofQuads);
    expect(ofQuads.filter((order) => order < atWall).length).toBeGreaterThan(ofQuads.length / 2);
  });

  test.each(["triangle", "quad"])("a fan of %ss goes round a trailing edge", (element) => {
    const { mesh, figures } = layered(`let wing = airfoil("naca2412")
      geometry = circle([0.5, 0], 4) - wing
      mesh = grid(${element}, size = 0.8)
      fit { layers = [layer(on(wing), first = 2e-4, count = 10, growth = 1.3)] }
      adapt { tolerance = 1e-5 }`);
    expectHeights(columnsOn(mesh, "wing"), 2e-4, 10, 1.3);
    expect(kindsOf(mesh).includes("triangle")).toBe(element === "triangle");
    expect(figures.min_target_quality).toBeGreaterThan(0.4);
  });

  test("convex and concave corners are mitred, and layers end on inlets", () => {
    const { mesh, figures, codes } = layered(`geometry = rectangle([0, 0], [4, 1]) - rectangle([-1, -1], [1, 0.4])
      mesh = grid(triangle, size = 0.08)
      boundaries { wall = within(rectangle([-1, -1], [5, 2])), inlet = side(xmin), outlet = side(xmax) }
      fit { layers = [layer(named("wall"), first = 0.004, count = 10)] }`);
    expectHeights(columnsOn(mesh, "wall"), 0.004, 10, 1.2);
    expect([areaOf(mesh, "inlet"), areaOf(mesh, "outlet")].map((length) => length.toFixed(10))).toEqual([
      "0.6000000000",
      "1.0000000000",
    ]);
    expect(figures.min_target_quality).toBeGreaterThan(0.5);
    expect(codes).toEqual([]);
  });

  test.each(["triangle", "quad"])(
    "on a part of a straight side, a fan turns the layers down onto the rest (%s)",
    (element) => {
      const { mesh, figures } = layered(`geometry = rectangle([-1, 0], [2, 1])
      mesh = grid(${element}, size = 0.1)
      boundaries { plate = within(rectangle([0, -1], [1.5, 1e-3])) }
      fit { layers = [layer(named("plate"), first = 0.002, count = 8)] }`);
      expectHeights(columnsOn(mesh, "plate"), 0.002, 8, 1.2);
      expect(areaOf(mesh, "plate")).toBeCloseTo(1.5, 10);
      expect(figures.min_target_quality).toBeGreaterThan(0.4);
    },
  );

  test("in a gap they are squeezed, the growth giving way before the first height, and a note says so", () => {
    const { mesh, codes } = layered(`let rod = circle([0, 0.6], 0.5)
      geometry = rectangle([-2, 0], [2, 2]) - rod
      mesh = grid(triangle, size = 0.15)
      boundaries { floor = side(ymin) }
      fit { layers = [layer([on(rod), side(ymin)], first = 0.002, count = 10, growth = 1.4)] }`);
    const columns = columnsOn(mesh, "floor");
    expect(Math.min(...columns.map((own) => own[0]))).toBeGreaterThan(0.0019);
    expect(Math.min(...columns.map((own) => own[9]))).toBeLessThan(0.3 * 0.002 * 1.4 ** 9);
    expect(codes).toEqual(["layers-squeezed"]);
  });

  test.each([
    [', region = "fluid"', 0],
    [', region = "core"', 1],
    ["", 2],
  ] as const)("on an interface, with%s", (region, sides) => {
    const { mesh } = layered(`regions { fluid = rectangle([-2, -2], [2, 2]), core = circle(radius = 1) }
      boundaries { wet = between("fluid", "core") }
      mesh = grid(triangle, size = 0.3)
      fit { layers = [layer(named("wet"), first = 0.01, count = 5${region})] }`);
    ["fluid", "core"].forEach((name, k) => {
      if (sides === 2 || sides === k) expectHeights(columnsOn(mesh, "wet", name), 0.01, 5, 1.2);
      else expect(columnsOn(mesh, "wet", name).flat()).toEqual([]);
    });
  });

  test("they cross an interface that has layers on both sides, and go on along one that has not", () => {
    const text = (where: string) => `regions { a = rectangle([0, 0], [2, 1]), b = rectangle([1, 0], [2, 1]) }
      boundaries { floor = side(ymin), joint = between("a", "b") }
      mesh = grid(triangle, size = 0.15)
      fit { layers = [layer(side(ymin), first = 0.005, count = 6${where})] }`;
    const [crossing, turning] = [layered(text("")), layered(text(', region = "a"'))];
    expectHeights(columnsOn(crossing.mesh, "floor"), 0.005, 6, 1.2);
    expect(crossing.codes).toEqual([]);
    expectHeights(columnsOn(turning.mesh, "joint", "a"), 0.005, 6, 1.2);
    expect(turning.codes).toEqual(["layers-continued"]);
  });

  test("layers that meet take the higher count, and keep their own first heights", () => {
    const { mesh, codes } = layered(`geometry = rectangle([0, 0], [1, 1])
      boundaries { floor = side(ymin), left = side(xmin) }
      mesh = grid(triangle, size = 0.1)
      fit { layers = [layer(side(ymin), 0.002, 8), layer(side(xmin), 0.005, 4)] }`);
    expectHeights(columnsOn(mesh, "floor"), 0.002, 8, 1.2);
    expectHeights(columnsOn(mesh, "left"), 0.005, 4, 1.2);
    expect(codes).toEqual(["layers-joined"]);
  });

  test.each(["triangle", "quad"])("they match across periodic sides (%s)", (element) => {
    const { mesh } = layered(`let floor = implicit(y - 0.1 * sin(2 * pi * x + 1))
      geometry = rectangle([0, -0.5], [1, 1]) - floor
      mesh = grid(${element}, size = 0.08)
      fit { periodic = [[1, 0]], layers = [layer(on(floor), first = 0.002, count = 8)] }`);
    expectHeights(columnsOn(mesh, "floor"), 0.002, 8, 1.2);
    expectPeriodic(mesh, [1, 0]);
  });

  test("a uniform order holds in them, and split_layers leaves only triangles", () => {
    const { mesh, figures } = layered(`geometry = circle(radius = 1)
      fit { layers = [layer(named("surface"), first = 0.001, count = 6)], split_layers = true }
      adapt { p_init = 3, p_max = 3 }`);
    expect([kindsOf(mesh), Object.keys(figures.orders)]).toEqual([["triangle"], ["3"]]);
    expect(figures.volume).toBeCloseTo(Math.PI, 7);
    expect(figures.min_target_quality).toBeGreaterThan(0.5);
  });

  test.each([
    ["layer(on(circle([5, 5], 1)), 0.01, 3)", "picks no facet"],
    ['layer(side(ymin), 0.01, 3, region = "outside")', 'borders on "outside"'],
  ])("%s is an error", (layer, message) => {
    expect(() => solveText(`geometry = rectangle([0, 0], [1, 1])\nfit { layers = [${layer}] }`)).toThrow(message);
  });
});

describe("in 3D", () => {
  const pipe = (element: string, split = false) => `let wall = cylinder([0, 0, 0], [0, 0, 2], 0.5)
    geometry = wall
    boundaries { inlet = side(zmin), outlet = side(zmax) }
    mesh = grid(${element}, size = 0.35)
    fit { layers = [layer(named("wall"), first = 0.002, count = 5, growth = 1.5)], split_layers = ${split} }
    adapt { tolerance = 1e-4 }`;

  test.each([
    ["tet", false, ["prism", "tet"]],
    ["tet", true, ["tet"]],
    ["hex", false, ["hex"]],
    ["prism", false, ["hex", "prism"]],
    ["prism", true, ["prism"]],
  ])("a pipe of %ss, split: %s", (element, split, kinds) => {
    const { mesh, figures } = layered(pipe(element, split));
    expect(kindsOf(mesh)).toEqual(kinds);
    if (!split) expectHeights(columnsOn(mesh, "wall"), 0.002, 5, 1.5);
    expect(areaOf(mesh, "inlet")).toBeCloseTo(Math.PI / 4, 3);
    expect(figures.volume).toBeCloseTo(Math.PI / 2, 3);
    expect(figures.min_target_quality).toBeGreaterThan(0.3);
  });

  test.each(["tet", "hex"])("they end by sliding along a curved face (%s)", (element) => {
    const { mesh } = layered(`let dome = sphere(radius = 1)
      geometry = dome & box([-2, -2, 0.2], [2, 2, 2])
      boundaries { floor = side(zmin) }
      mesh = grid(${element}, size = 0.4)
      fit { layers = [layer(side(zmin), first = 0.004, count = 4)] }
      adapt { tolerance = 1e-3 }`);
    expectHeights(columnsOn(mesh, "floor"), 0.004, 4, 1.2);
    expect(largestOnSurface(mesh, (x, y, z) => Math.max(Math.hypot(x, y, z) - 1, 0.2 - z))).toBeLessThan(1e-3);
  });

  test("on the end of a swept part they are graded slices", () => {
    const { mesh } = layered(`geometry = cylinder([0, 0, 0], [0, 0, 2], 0.5)
      boundaries { top = side(zmax) }
      mesh = grid(hex, size = 0.3)
      fit { layers = [layer(side(zmax), first = 0.01, count = 4, growth = 2)] }`);
    expectHeights(columnsOn(mesh, "top"), 0.01, 4, 2);
  });

  test.each([false, true])("they match across periodic sides, split: %s", (split) => {
    const { mesh } = layered(`let rod = cylinder([-1, 0.5, 0.5], [2, 0.5, 0.5], 0.25)
      geometry = box([0, 0, 0], [1, 1, 1]) - rod
      mesh = grid(tet, size = 0.25)
      fit { periodic = [[1, 0, 0]], layers = [layer(on(rod), first = 0.005, count = 4)], split_layers = ${split} }
      adapt { tolerance = 1e-3 }`);
    expectPeriodic(mesh, [1, 0, 0]);
  });
});

describe.each([
  ["triangle", 14],
  ["quad", 8],
  ["tet", 3],
] as const)("round random bodies, among %ss", (element, runs) => {
  const d = element === "tet" ? 3 : 2;
  test.each([...Array(runs).keys()])(
    "seed %i: the verifier passes them, and every facet has all its layers",
    (seed) => {
      const random = seeded(1000 * d + 77 * seed + element.length);
      const point = (low: number, high: number) =>
        Array.from({ length: d }, () => (random(), low + (high - low) * random()));
      const parts = Array.from({ length: 5 - d }, () => {
        const [centre, sizes] = [point(0.35, 0.65), point(0.08, 0.2)];
        if (random() < 0.5) return `${d === 2 ? "circle" : "sphere"}([${centre}], ${sizes[0]})`;
        const corners = [-1, 1].map((sign) => `[${centre.map((c, a) => c + sign * sizes[a])}]`);
        return `rotate(${d === 2 ? "rectangle" : "box"}(${corners}), ${1.5 * random()}, about = [${centre}])`;
      });
      const [first, count] = [10 ** (-4 + 1.5 * random()), 3 + Math.floor(6 * random())];
      const { mesh, missed, figures } = solveText(`let body = ${parts.join(" | ")}
      geometry = ${d === 2 ? "rectangle" : "box"}([${Array(d).fill(0)}], [${Array(d).fill(1)}]) - body
      mesh = grid(${element}, size = ${d === 2 ? 0.06 : 0.18})
      fit { layers = [layer(on(body), first = ${first}, count = ${count})] }
      adapt { tolerance = ${d === 2 ? 1e-6 : 1e-3} }`);
      expectSound(mesh);
      expect(missed).toBe(false);
      expect(Math.min(...columnsOn(mesh, "body").map(({ length }) => length))).toBeGreaterThanOrEqual(count);
      expect(figures.min_target_quality).toBeGreaterThan(0.01);
    },
  );
});
