/** Parts as people draw them: flush faces, equal radii, tangencies, and formulas with singular points. */
import { describe, expect, test } from "vitest";
import { vertexPositions } from "../../server/src/mesh/builder";
import { topologyOf } from "../../server/src/mesh/topology";
import { areaOf, expectSound, hasVertexAt, largestOnSurface, solveText } from "../support/meshes";

function met(text: string, quality: number) {
  const result = solveText(text);
  expect(result.findings.filter(({ code }) => code !== "poor-element" && code !== "hexes-subdivided")).toEqual([]);
  expect(result.figures).toMatchObject({ distance_proved: true });
  expectSound(result.mesh);
  expect(result.figures.min_quality).toBeGreaterThan(quality);
  return result;
}

test("three equal pipes through one point", () => {
  const { mesh, figures } = met(
    `geometry = cylinder([-2, 0, 0], [2, 0, 0], 1) | cylinder([0, -2, 0], [0, 2, 0], 1) | cylinder([0, 0, -2], [0, 0, 2], 1)
     mesh = grid(tet, size = 0.8) adapt { tolerance = 1e-3 }`,
    0.3,
  );
  expect(hasVertexAt(mesh, Array(3).fill(Math.SQRT1_2))).toBe(true);
  // Steinmetz: two cylinders share 16/3, and three 8·(2 − √2).
  expect(figures.volume).toBeCloseTo(12 * Math.PI - 16 + 8 * (2 - Math.SQRT2), 1);
});

test.each(["tet", "hex"])("in %ss, a bore that touches the side of its block", (element) => {
  const { figures, findings } = met(
    `geometry = box([0, 0, 0], [1, 1, 0.5]) - cylinder([0.5, 0.7, -1], [0.5, 0.7, 1], 0.3)
     mesh = grid(${element}, size = 0.25) adapt { tolerance = 1e-3 }`,
    1e-3,
  );
  expect(figures.volume).toBeCloseTo(0.5 * (1 - 0.09 * Math.PI), 2);
  // The hexes are swept, and so are judged against the stretch of their slices.
  if (element === "hex") expect(figures.min_target_quality).toBeGreaterThan(0.1);
  else expect(findings.find(({ code }) => code === "poor-element")).toBeDefined();
});

test("two balls that touch share one vertex, and do not overlap", () => {
  const { mesh } = met(
    "geometry = sphere([0, 0, 0], 1) | sphere([1.2, 0.9, 0], 0.5) mesh = grid(tet, size = 0.6)",
    0.3,
  );
  expect(hasVertexAt(mesh, [0.8, 0.6, 0])).toBe(true);
});

describe.each(["triangle", "quad"])("in %ss", (element) => {
  test.each([2e-3, 1e-5])("a gap of %d stays open at a tolerance of 1e-2", (gap) => {
    const { mesh } = met(
      `geometry = (circle(radius = 1) - circle(radius = ${0.4 + gap})) | circle(radius = 0.4) mesh = grid(${element}, size = 0.2) adapt { tolerance = 1e-2 }`,
      0.3,
    );
    // A ring and a disc.
    expect(mesh.vertexCount - topologyOf(mesh).edges.count + mesh.cells.length).toBe(1);
  });

  test("flush sides with different names meet in a vertex, wherever the grid's lines are", () => {
    const { mesh } = met(
      `let a = rectangle([0, 0], [1.07, 1]) let b = rectangle([0.6, 0], [2, 1]) geometry = a | b mesh = grid(${element}, size = 0.2)`,
      0.4,
    );
    expect([areaOf(mesh, "a"), areaOf(mesh, "b")]).toEqual([expect.closeTo(3.14, 12), expect.closeTo(2.86, 12)]);
  });
});

test("flat faces lie exactly in their planes, and a fin's name stops at its foot", () => {
  const { mesh, figures } = met(
    `let base = box([0, 0, 0], [7, 6, 1.3]) let fins = repeat(box([0, 0, 1.3], [0.4, 6, 5]), 3, [3.3, 0, 0])
     geometry = base | fins mesh = grid(tet, size = 1.5)`,
    0.25,
  );
  expect(figures.volume).toBeCloseTo(7 * 6 * 1.3 + 3 * 0.4 * 6 * 3.7, 11);
  expect(areaOf(mesh, "fins")).toBeCloseTo(3 * (2 * 6.4 * 3.7 + 2.4), 11);
  expect(Math.min(...vertexPositions(mesh))).toBeCloseTo(0, 14);
});

describe("a formula", () => {
  test("need not have a value where another shape decides", () => {
    const { figures } = met(
      "geometry = implicit(abs(y) - sqrt(x)) & rectangle([0, -2], [1, 2]) adapt { tolerance = 1e-6 }",
      0.4,
    );
    expect(figures.volume).toBeCloseTo(4 / 3, 5);
  });

  test("must have one where it decides", () => {
    expect(() => solveText("geometry = implicit(abs(y) - 1 - sqrt(x)) & rectangle([-0.5, -3], [1, 3])")).toThrow(
      expect.objectContaining({ code: "undefined-level-set" }),
    );
  });

  test("in polar form is proved across the cut of atan2", () => {
    const { figures } = met(
      "geometry = implicit(hypot(x, y) - 1 - 0.2 * cos(5 * atan2(y, x))) adapt { tolerance = 1e-5 }",
      0.4,
    );
    expect(figures.volume).toBeCloseTo(1.02 * Math.PI, 4);
  });

  test("of an involute, whose curvature has no bound at its foot", () => {
    const { figures } = met(
      `let roll = acos(4 / max(hypot(x, y), 4))
       let flank = implicit(abs(atan2(y, x)) - 0.3 + tan(roll) - roll)
       geometry = circle(radius = 3.5) | ring(flank & circle(radius = 5), 3)
       adapt { tolerance = 1e-4 }`,
      0.3,
    );
    // A tooth is the integral of 2r·(0.3 − inv(r)), and with u = tan(roll), ∫ 2r·inv dr = 16·(2u³/3 − (1 + u²)·atan(u) + u).
    const tooth = 0.3 * (25 - 3.5 ** 2) - 16 * ((2 * 0.75 ** 3) / 3 - 1.5625 * Math.atan(0.75) + 0.75);
    expect(figures.volume).toBeCloseTo(Math.PI * 3.5 ** 2 + 3 * tooth, 3);
  });

  test("with a bump far narrower than an element is followed, and the report covers the bump", () => {
    const sigma = (x: number, y: number) => y - 1 + x * x - 3e-5 * Math.exp(-(((x - 0.337) / 0.001) ** 2));
    const { mesh, figures } = met(
      `geometry = implicit(y - 1 + x^2 - 3e-5 * exp(-((x - 0.337) / 0.001)^2))
       mesh = grid(triangle, size = 0.25, min = [0, 0], max = [0.8, 1.5]) adapt { tolerance = 1e-6 }`,
      0.4,
    );
    expect(vertexPositions(mesh).filter((x, i) => i % 2 === 0 && Math.abs(x - 0.337) < 0.003).length).toBeGreaterThan(
      3,
    );
    expect(largestOnSurface(mesh, (x, y) => sigma(x, y) / Math.hypot(1, 2 * x))).toBeLessThanOrEqual(
      1.01 * figures.max_distance,
    );
  });
});

test.each([
  ["geometry = polygon([[0, 0], [1, 0], [1, 0.02]])", /meet there at an angle of about 1\.1 degrees/],
  [
    "geometry = rectangle([0, 0], [1, 1e-3]) mesh = grid(triangle, size = 0.2) adapt { p_max = 1 }",
    /wall or gap only about 0\.001 thick/,
  ],
])("the poor element of %s is given its true cause", (text, cause) => {
  expect(solveText(text).findings).toMatchObject([
    { code: "poor-element", severity: "warning", message: expect.stringMatching(cause) },
  ]);
});

test("an element that has collapsed is a miss", () => {
  const { missed, findings } = solveText(
    "geometry = polygon([[0, 0], [1, 0], [1, 2e-5]]) mesh = grid(triangle, size = 0.5) adapt { tolerance = 1e-8 }",
  );
  expect([missed, findings.map(({ code }) => code)]).toEqual([true, ["collapsed-element"]]);
});

test("a cap's rim that touches the line in which its plane touches a bore", () => {
  const { mesh, stages } = met(
    `geometry = cylinder([0.125, 0.5, 0.5], [0.875, 0.5, 0.5], 0.125) - cylinder([0.375, 0.375, 0], [0.375, 0.375, 1], 0.25)
     mesh = grid(tet, size = 0.07) adapt { tolerance = 1e-3 }`,
    1e-3,
  );
  const x = vertexPositions(mesh);
  const radii = Array.from({ length: mesh.vertexCount }, (_, v) => Math.hypot(x[3 * v + 1] - 0.5, x[3 * v + 2] - 0.5));
  expect(Math.max(...radii)).toBeLessThan(0.125 + 1e-3);
  expect(stages.length).toBeLessThan(8);
});
