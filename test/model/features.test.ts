import { expect, test } from "vitest";
import { gapTo } from "../../server/src/geometry/projection";
import { modelOf } from "../support/models";

const near = (points: readonly Float64Array[], at: number[], reach = 1e-3) =>
  points.filter((point) => Math.hypot(...at.map((x, a) => x - point[a])) < reach);

test("four cylinders through one point have one corner there", () => {
  const struts = [
    [2, 2],
    [2, -2],
    [-2, 2],
    [-2, -2],
  ].map(([x, y]) => `cylinder([${-x}, ${-y}, -2], [${x}, ${y}, 2], 0.5)`);
  const { features } = modelOf(`geometry = union(${struts})`);
  const top = near(features.corners, [0, 0, 0.5 * Math.sqrt(1.5)]);
  expect(top.length).toBe(1);
  expect(top[0][2]).toBeCloseTo(0.5 * Math.sqrt(1.5), 12);
});

test.each([
  ["sphere([0, 0, 0], 1) | sphere([1.2, 0.9, 0], 0.5)", [0.8, 0.6, 0]],
  ["box([-1, -1, -1], [1, 1, 1]) - sphere([0.1, 0.2, 0.5], 0.5)", [0.1, 0.2, 1]],
  ["circle([0, 0], 1) - circle([0.3, 0.4], 0.5)", [0.6, 0.8, 0]],
])("the contact in %s is one exact corner", (shape, point) => {
  const { corners } = modelOf(`geometry = ${shape}`).features;
  expect(near(corners, point).length).toBe(1);
  expect(near(corners, point, 1e-9).length).toBe(1);
});

test.each([
  ["box([0, 0, 0], [2, 1, 1]) - cylinder([-1, 0.5, 0.75], [3, 0.5, 0.75], 0.25)", (t: number) => [2 * t, 0.5, 1]],
  [
    "cylinder([0, 0, -2], [0, 0, 2], 1) - sphere([0, 0, 0.3], 1)",
    (t: number) => [Math.cos(6 * t), Math.sin(6 * t), 0.3],
  ],
  [
    "box([-2, -2, -1], [2, 2, -0.3]) | torus(major = 1, minor = 0.3)",
    (t: number) => [Math.cos(6 * t), Math.sin(6 * t), -0.3],
  ],
])("the line of contact in %s gets one seam", (shape, contact) => {
  const { seams } = modelOf(`geometry = ${shape}`).features;
  expect(seams.length).toBe(1);
  for (const t of [0.1, 0.5, 0.9]) expect(gapTo(seams[0].surface, contact(t))).toBeLessThan(1e-8);
});

test("each face's default tolerance follows its own primitive, so a far field does not loosen the body's", () => {
  const { patches, tolerances } = modelOf(
    "let body = scale(circle(radius = 1), 0.5) let far = circle(radius = 100) geometry = far - body",
  );
  const of = (name: string) => tolerances![patches.findIndex(({ origin }) => origin.name === name)];
  expect(of("body") / (1e-3 * Math.SQRT2)).toBeCloseTo(1, 1);
  expect(of("far") / (1e-4 * 200 * Math.SQRT2)).toBeCloseTo(1, 1);
});
