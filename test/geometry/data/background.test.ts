import { describe, expect, test } from "vitest";
import { totalVolume } from "../../../server/src/mesh/volumes";
import { invalidElements } from "../../../server/src/verify/validity";
import { cube, expectDerivatives, expectTrueBounds, open, pointsIn, thrown, worst } from "./support";

const build = (text, domain?) => open(`geometry = ${text}`).shape(domain);

/** Points at some distance from the origin. */
function onSphere(dimension, radius, count = 400) {
  return pointsIn(cube(dimension, -1, 1), count).map((p) => p.map((c) => (radius * c) / Math.hypot(...p)));
}

describe("sampled", () => {
  test.each([2, 3])("holds a quartic to rounding in %dD, past the domain too", (d) => {
    const terms = ["x", "y", "z"].slice(0, d).map((axis) => `(${axis} - 0.5)^4`);
    const { levelSet } = build(
      `sampled(implicit(${terms.join(" + ")} - 0.24^4), order = 4, levels = ${4 - d})`,
      cube(d),
    );
    const exact = (...p) => p.slice(0, d).reduce((sum, c) => sum + (c - 0.5) ** 4, -(0.24 ** 4));
    const points = pointsIn(cube(d, -0.09, 1.09), 1000);
    expect(worst(points, (...p) => levelSet.value(...p) - exact(...p))).toBeLessThan(2e-15);
    expectDerivatives(levelSet, points.slice(0, 50), d);
  });

  test.each([1, 2, 3, 5])("converges at order %d + 1", (order) => {
    const [coarse, fine] = [0, 2].map((levels) => worst(onSphere(2, 1), (...p) => sampledCircle(levels).value(...p)));
    function sampledCircle(levels) {
      return (sampledCircle[levels] ??= build(
        `sampled(circle(radius = 1), order = ${order}, levels = ${levels})`,
      ).levelSet);
    }
    expect(Math.log2(coarse / fine) / 2).toBeGreaterThan(order + 0.6);
  });

  test.each([2, 3])("is continuous across hanging nodes in %dD, with true bounds", (d) => {
    const shape = build(
      `sampled(${d === 2 ? "circle" : "sphere"}(radius = 0.2), order = 2, levels = ${5 - d})`,
      cube(d, -1, 1),
    );
    const [mesh] = shape.backgrounds();
    let jump = 0;
    for (let e = 0; e < mesh.cells.length; e++) {
      const low = [...mesh.nodes.subarray(d * mesh.nodeStart[e]).slice(0, d), 0].slice(0, 3);
      const side = mesh.nodes[d * mesh.nodeStart[e] + d] - low[0];
      for (let axis = 0; axis < d; axis++) {
        const at = (by) => shape.levelSet.value(...low.map((c, a) => c + (a === axis ? by : a < d ? 0.37 * side : 0)));
        jump = Math.max(jump, Math.abs(at(1e-11) - at(-1e-11)));
      }
    }
    expect(jump).toBeLessThan(1e-10);
    expectTrueBounds(shape.levelSet, cube(d, -1.5, 1.5), d);
    expectTrueBounds(shape.levelSet, cube(d, -0.3, 0.3), d);
    expect(invalidElements(mesh)).toEqual([]);
    expect(totalVolume(mesh)).toBeGreaterThan(2.4 ** d);
    expect(shape.levelSet.value(50, 0, 0)).toBeGreaterThan(40);
  });

  test("keeps the name of its shape", () => {
    const shape = open("let disc = circle(radius = 1) geometry = sampled(disc, levels = 0)").shape();
    expect([shape.patches[0].origin.name, shape.originAt(1, 0, 0).name]).toEqual(["disc", "disc"]);
  });

  test("names a place where the shape is undefined", () => {
    const error = thrown(() => build("sampled(implicit(sqrt(x) - y))", cube(2)));
    expect([error.code, error.message]).toEqual(["background-not-finite", expect.stringMatching(/NaN at \[-0\.\d+, /)]);
  });
});

describe("distance", () => {
  // In a ball the flux is r / d, so u and the distance made of it have closed forms.
  test.each([
    [2, 2, 6],
    [2, 5, 6],
    [2, 30, 6],
    [3, 5, 5],
  ])("solves the p-Laplacian of a ball (%dD, p = %d)", (d, p, levels) => {
    const { levelSet } = build(
      `distance(${d === 2 ? "circle" : "sphere"}(radius = 1), order = 2, levels = ${levels}, power = ${p})`,
    );
    const dual = p / (p - 1);
    const exact = (r) => (d ** (1 - dual) * (1 - r ** dual) + (r / d) ** dual) ** (1 / dual) - r / d;
    for (const r of [0.4, 0.7, 0.9]) {
      expect(worst(onSphere(d, r, 50), (...point) => levelSet.value(...point) + exact(r))).toBeLessThan(0.05 * (1 - r));
    }
  });

  test("is the true distance between parallel lines, and nears it elsewhere as the power grows", () => {
    const slab = build("distance(implicit((y - 0.2) * (y - 0.9) * exp(x)), levels = 5)", cube(2)).levelSet;
    const clear = pointsIn(cube(2), 300).filter(([, y]) => Math.abs(y - 0.55) > 0.1);
    expect(worst(clear, (x, y) => slab.value(x, y, 0) - Math.max(0.2 - y, y - 0.9))).toBeLessThan(2e-3);
    const errors = [2, 5, 20].map((power) => {
      const { levelSet } = build(`distance(circle(radius = 1), levels = 4, power = ${power})`, cube(2, -2, 2));
      return worst(
        [...onSphere(2, 0.5), ...onSphere(2, 1.5)],
        (x, y) => levelSet.value(x, y, 0) - Math.hypot(x, y) + 1,
      );
    });
    expect(errors).toEqual(errors.toSorted((a, b) => b - a));
    expect(errors[2]).toBeLessThan(errors[0] / 3);
  });

  test.each([
    [2, 6, 1e-8],
    [3, 5, 2e-5],
  ])("has an accurate zero set with slope 1 in %dD", (d, levels, most) => {
    const { levelSet } = build(`distance(${d === 2 ? "circle" : "sphere"}(radius = 1), levels = ${levels})`);
    const slope = new Float64Array(3);
    expect(worst(onSphere(d, 1, 2000), (...p) => levelSet.value(...p))).toBeLessThan(most);
    expect(
      worst(onSphere(d, 1, 2000), (...p) => (levelSet.gradient(...p, slope), Math.hypot(...slope) - 1)),
    ).toBeLessThan(2e-3);
  });

  test("uses only the sign", () => {
    const [plain, warped] = ["x^2 + y^2 - 0.4", "(x^2 + y^2 - 0.4)^3 * exp(5 * x)"].map(
      (formula) => build(`distance(implicit(${formula}), levels = 4)`, cube(2, -1, 1)).levelSet,
    );
    expect(worst(pointsIn(cube(2, -1, 1), 300), (...p) => plain.value(...p) - warped.value(...p))).toBe(0);
  });

  test.each([
    [
      "rectangle([0.2, 0.2], [0.8, 0.7]) - circle([0.8, 0.7], 0.2) - rectangle([0.4, 0], [0.412, 0.5])",
      2,
      6,
      1.2 / 256,
    ],
    ["box([0.2, 0.2, 0.2], [0.8, 0.7, 0.6]) - sphere([0.8, 0.7, 0.6], 0.25)", 3, 5, 1.2 / 32],
  ])("errs in sign only within a cell of the surface of %s", (text, d, levels, cell) => {
    const [exact, found] = [text, `distance(${text}, levels = ${levels})`].map((each) => build(each, cube(d)).levelSet);
    const wrong = pointsIn(cube(d), 100_000).filter((p) => exact.value(...p) < 0 !== found.value(...p) < 0);
    expect(worst(wrong, (...p) => exact.value(...p))).toBeLessThan(cell);
    expect(wrong.length).toBeLessThan(d === 2 ? 10 : 300);
  });

  test("does not depend on units or on the origin", () => {
    const unit = build("distance(ellipse([0, 0], [1, 0.5]), levels = 4)", cube(2, -2, 2)).levelSet;
    const moved = build("distance(ellipse([5000, 5000], [1000, 500]), levels = 4)", cube(2, 3000, 7000)).levelSet;
    const error = (x, y) => moved.value(5000 + 1000 * x, 5000 + 1000 * y, 0) / 1000 - unit.value(x, y, 0);
    expect(worst(pointsIn(cube(2, -2, 2), 300), error)).toBeLessThan(1e-7);
  });
});

describe("a background", () => {
  test("that would be too large is refused, with a number of levels that fits", () => {
    const error = thrown(() => build("distance(sphere(radius = 1), levels = 16)"));
    expect([error.code, error.message]).toEqual([
      "background-too-large",
      expect.stringMatching(/Use levels = 7 or fewer/),
    ]);
  });

  test("needs a box, and a surface in it", () => {
    expect(thrown(() => build("sampled(halfplane([0, 0], [1, 0])) & circle(radius = 1)")).code).toBe(
      "background-unbounded",
    );
    expect(thrown(() => build("distance(circle([9, 9], 1))", cube(2))).code).toBe("background-no-surface");
  });

  test("warns of a part that slips between its corners", () => {
    const { shape, inputs } = open(
      "geometry = distance(circle([0.5, 0.5], 0.4) - circle([0.52, 0.48], 0.004), levels = 2)",
    );
    shape(cube(2));
    expect(inputs.findings).toMatchObject([
      { code: "background-too-coarse", message: expect.stringMatching(/near \[0.5[12]\d*, 0.4[78]/) },
    ]);
  });
});
