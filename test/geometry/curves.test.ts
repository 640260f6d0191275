/** Curves, tubes and fillets against what is known of them in closed form. */
import { describe, expect, test } from "vitest";
import { derivatives, seeded, shapeOf, surfacePoints } from "./probing";

const sigma = (text: string) => {
  const { levelSet } = shapeOf(text);
  return (x: number, y: number, z = 0) => levelSet.value(x, y, z);
};
const shares = Array.from({ length: 201 }, (_, i) => i / 200);
const worst = (values: number[]) => Math.max(...values.map(Math.abs));
const kindsIn = (text: string) => {
  const { patches } = shapeOf(text);
  return [
    patches.filter((p) => !p.seam && p.flat),
    patches.filter((p) => !p.seam && !p.flat),
    patches.filter((p) => p.seam),
  ].map(({ length }) => length);
};

describe("a curve of formulas", () => {
  const { sin, cos, tan, exp, log, sqrt, atan, atan2, asin, acos, tanh, hypot, abs } = Math;
  test.each<[string, (t: number) => number]>([
    ["sin(9 * t) * cos(t^3) / (2 + t)", (t) => (sin(9 * t) * cos(t ** 3)) / (2 + t)],
    [
      "exp(-t) - log(0.1 + t) + tan(1.4 * t) + (1 + t)^-3",
      (t) => exp(-t) - log(0.1 + t) + tan(1.4 * t) + (1 + t) ** -3,
    ],
    [
      "atan(9 * t) + tanh(20 * t - 9) + asin(0.9 * t) - acos(t / 2)",
      (t) => atan(9 * t) + tanh(20 * t - 9) + asin(0.9 * t) - acos(t / 2),
    ],
    [
      "hypot(t - 0.5, 0.01) + atan2(t - 0.5, 0.2) + (1 + t)^t",
      (t) => hypot(t - 0.5, 0.01) + atan2(t - 0.5, 0.2) + (1 + t) ** t,
    ],
    [
      "sqrt(t) + abs(t - 0.3)^2.5 + max(t - 0.6, 0)^3",
      (t) => sqrt(t) + abs(t - 0.3) ** 2.5 + Math.max(t - 0.6, 0) ** 3,
    ],
  ])("follows %s", (formula, f) => {
    const at = sigma(`outline([[0, -9], curve([t, ${formula}], 0, 1), [1, -9]])`);
    expect(worst(shares.map((t) => at(t, f(t))))).toBeLessThan(1e-11);
  });

  test("keeps a bump that lies between any samples", () => {
    const at = sigma("outline([[0, -1], curve([t, 1e-4 * exp(-(1e4 * (t - 0.31234))^2)], 0, 1), [1, -1]])");
    expect(Math.abs(at(0.31234, 1e-4))).toBeLessThan(1e-12);
  });

  test("may stand still where it has no corner", () => {
    const at = sigma("outline([curve([t^3, t^6], -1, 1)])");
    expect(worst(shares.map((s) => at(2 * s - 1, (2 * s - 1) ** 2)))).toBeLessThan(1e-12);
  });
});

test("a NACA section has its thickness at right angles to its camber line", () => {
  const at = sigma('airfoil("NACA 4415", chord = 2)');
  const misses = shares.flatMap((x) => {
    const half = 0.75 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1036 * x ** 4);
    const scale = 0.04 / (x < 0.4 ? 0.16 : 0.36);
    const [height, angle] = [scale * ((x < 0.4 ? 0 : 0.2) + 0.8 * x - x * x), Math.atan(scale * (0.8 - 2 * x))];
    return [1, -1].map((side) =>
      at(2 * (x - side * half * Math.sin(angle)), 2 * (height + side * half * Math.cos(angle))),
    );
  });
  expect(worst(misses)).toBeLessThan(1e-12);
});

test("a spline meets its points, and nears a circle as the fourth power of their spacing", () => {
  const miss = (count: number, corners: string) => {
    const at = sigma(
      `spline([[cos(2 * pi * i / ${count}), sin(2 * pi * i / ${count})] for i in range(${count})], ${corners})`,
    );
    expect(at(Math.cos((6 * Math.PI) / count), Math.sin((6 * Math.PI) / count))).toBeCloseTo(0, 14);
    return worst(shares.map((s) => at(Math.cos(6.28 * s), Math.sin(6.28 * s))));
  };
  for (const corners of ["[]", "[0]"]) expect(miss(20, corners) / miss(40, corners)).toBeGreaterThan(14);
});

test.each([
  ["spline([[0, 0], [2, 0], [2, 1], [0, 1]])", 0, 1, 0],
  ["spline([[0, 0], [2, 0], [2, 1], [0, 1]], [0, 1, 2, 3])", 4, 0, 0],
  ["outline([curve([2 * cos(t), sin(t)], 0, 2 * pi)])", 0, 1, 0],
  ["outline([[0, 0], [2, 0], arc([2.5, 0.5], [2, 1]), [0, 1]])", 3, 1, 1],
  ["outline([[1, 0], arc([0, 1], [-1, 0]), arc([0, -1], [1, 0])])", 0, 1, 0],
  ["outline([curve([t, 2 * t], 0, 1), [0, 2]])", 3, 0, 0],
  ['airfoil("naca0012")', 0, 2, 1],
  ['let a = airfoil("naca0012"); extrude(a, 0, 1) | extrude(a, 1, 2)', 3, 2, 1],
  ["revolve(outline([[0, -1], arc([1, 0], [0, 1])]))", 0, 1, 0],
  ["tube([[0, 0, 0], [1, 0, 0.2], [2, 0, 1]], 0.3)", 2, 1, 0],
])("%s has %d flat patches, %d curved ones and %d seams", (text, ...counts) => expect(kindsIn(text)).toEqual(counts));

test.each([
  ["outline([curve([cos(t), sin(t)], 0, 2 * pi)])", 1],
  ["spline([[cos(i * pi / 8), sin(i * pi / 8)] for i in range(16)])", 1],
  ["tube([[cos(i / 2), sin(i / 2), i / 9] for i in range(9)], 0.25)", 4],
])("the spread of %s is near radius × curvature", (text, curvature) => {
  const shape = shapeOf(text);
  const { surface } = shape.patches[0];
  const points = surfacePoints(shape, seeded(1), 50).filter(
    (point) => Math.abs(derivatives(surface, point).value) < 1e-9,
  );
  expect(points.length).toBeGreaterThan(25);
  expect(worst(points.map((point) => surface.slopeSpread(...point, 0.01)))).toBeLessThan(1.5 * 0.01 * curvature);
});

test("a tube has its radii at its points, and flat ends", () => {
  const at = sigma("tube([[0, 0, 0], [0, 0, 1], [0, 0, 2], [0, 0, 4]], [0.5, 0.3, 0.4, 0.6])");
  expect(worst([at(0.5, 0, 0), at(0, 0.3, 1), at(0.4, 0, 2), at(0.2, 0.1, 4), at(0, 0, -0.25) - 0.25])).toBeLessThan(
    1e-14,
  );
});

describe("a fillet", () => {
  const [PLATE, HALF] = ["box([-3, -3, -1], [3, 3, 0])", Math.SQRT1_2];

  test("around a boss is a torus, and leaves the flush underside flat", () => {
    const at = sigma(`union(${PLATE}, cylinder([0, 0, -1], [0, 0, 2], 1), fillet = 0.5)`);
    expect(
      worst(shares.map((s) => at(1.5 - 0.5 * Math.cos(1.57 * s), 0, 0.5 - 0.5 * Math.sin(1.57 * s)))),
    ).toBeLessThan(1e-12);
    expect(worst(shares.map((s) => at(2.9 * s, 0, -1)))).toBe(0);
  });

  test("ends flat at a flush side, and is mitred at a corner", () => {
    const at = sigma(`union(${PLATE}, box([-1, -3, -1], [1, 1, 2]), fillet = 1)`);
    expect(at(1.1, -3, 0.1)).toBeCloseTo(0, 14);
    expect(at(2 - HALF, -2.999, 1 - HALF)).toBeCloseTo(0, 12);
    expect(at(2 - HALF, 2 - HALF, 1 - HALF)).toBeCloseTo(0, 12);
  });

  test("does not come out through a thin wall", () => {
    const at = sigma("union(rectangle([-2, -0.001], [2, 0]), rectangle([0, 0], [0.001, 2]), fillet = 1)");
    expect(at(0.1, -0.002)).toBeGreaterThan(0);
    expect(at(0.1, 0.1)).toBeLessThan(0);
  });

  test("rounds the rim of a hole", () => {
    const at = sigma(`difference(${PLATE}, cylinder([0, 0, -2], [0, 0, 1], 1), fillet = 0.25)`);
    expect(at(0, 1.25 - HALF / 4, HALF / 4 - 0.25)).toBeCloseTo(0, 12);
  });

  test("between crossing pipes has the ball's radius all around", () => {
    const at = sigma("union(cylinder([-3, 0, 0], [3, 0, 0], 1), cylinder([0, 0, 0], [0, 0, 3], 0.6), fillet = 0.3)");
    const misses = shares.flatMap((s) => {
      const [x, y] = [0.9 * Math.cos(6.28 * s), 0.9 * Math.sin(6.28 * s)];
      const z = Math.sqrt(1.3 ** 2 - y * y);
      return [0, 0.3, 0.5, 1].map((w) => {
        const way = [(w * x) / 0.9, (w * y) / 0.9 + ((1 - w) * y) / 1.3, ((1 - w) * z) / 1.3];
        const [dx, dy, dz] = way.map((c) => (0.3 * c) / Math.hypot(...way));
        return at(x - dx, y - dy, z - dz);
      });
    });
    expect(worst(misses)).toBeLessThan(1e-11);
  });

  test("is the same for a formula as for the shape that it describes", () => {
    const [a, b] = ["ellipse(radii = [1, 0.5])", "implicit(x^2 + 4 * y^2 - 1)"].map((post) =>
      shapeOf(`union(rectangle([-2, -1], [2, 0.1]), ${post}, fillet = 0.8)`),
    );
    expect(worst(surfacePoints(a, seeded(1), 300).map((point) => b.levelSet.value(...point)))).toBeLessThan(1e-11);
  });

  test("bridges no gap, and says that it had nothing to do", () => {
    const found: string[] = [];
    const shape = shapeOf("union(circle([-1.1, 0], 1), circle([1.1, 0], 1), fillet = 1)", {
      report: ({ code }) => found.push(code),
    });
    expect(shape.levelSet.value(0, 0, 0)).toBeCloseTo(0.1, 14);
    expect(found).toEqual(["no-effect"]);
  });
});

test.each([
  [
    "union(cylinder([-2, 0, 0], [2, 0, 0], 1), cylinder([0, 0, 0], [0, 0, 2], 1), fillet = 0.2)",
    "cannot follow the seam",
  ],
  ["difference(circle(radius = 1), halfplane([0, 0], [0, 1]), fillet = 0.6)", "cannot follow the seam"],
  ["union(halfplane([0, 0], [1, 1]), halfplane([0, 0], [-1, 1]), fillet = 1)", "a seam that ends"],
  ["offset(union(circle(radius = 1), circle([1, 0], 1), fillet = 0.2), 0.1)", "cannot be offset"],
  ["union(circle(radius = 1), sampled(circle([1, 0], 1)), fillet = 0.2)", "from data"],
  ["offset(tube([[cos(i), sin(i), 0.1 * i] for i in range(12)], 0.2), 0.2)", "touches itself"],
  ["offset(tube([[0, 0, 0], [0, 0, 1], [0, 0, 2]], [0.1, 0.2, 0.5]), -0.15)", "to nothing"],
])("%s is refused", (text, reason) => expect(() => shapeOf(text)).toThrow(reason));
