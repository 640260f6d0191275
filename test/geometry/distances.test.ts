import { expect, test } from "vitest";
import { DISTANCES } from "./gallery";
import { derivatives, distance, moved, pointIn, seeded, shapeOf, surfacePoints } from "./probing";

const valueOf = (text, ...point) => shapeOf(text).levelSet.value(point[0], point[1], point[2] ?? 0);

test.each(DISTANCES.map((text) => [text.slice(0, 110), text]))("%s is a true distance", (_, text) => {
  const shape = shapeOf(text);
  const random = seeded(4);
  const cloud = surfacePoints(shape, random, 400);
  for (let n = 0; n < 40; n++) {
    const point = pointIn(random, shape.dimension);
    const { value, gradient } = derivatives(shape.levelSet, point);
    // No point of the surface is nearer, and σ changes sign at just that distance.
    expect(Math.min(...cloud.map((other) => distance(point, other)))).toBeGreaterThan(Math.abs(value) - 1e-12);
    expect(Math.hypot(...gradient)).toBeCloseTo(1, 12);
    expect(shape.levelSet.value(...moved(point, gradient, -value))).toBeCloseTo(0, 12);
  }
});

test.each([
  ["circle([1, 2], 3)", [1, 2], -3],
  ["rectangle([0, 0], [2, 1])", [5, 5], 5],
  ["rectangle([0, 0], [2, 1], 0.5)", [2, 1], Math.SQRT1_2 - 0.5],
  ["polygon([[0, 0], [0, 4], [3, 0]])", [1, 1], -1],
  ["trapezium([0, 0], [4, 0], 2, 6)", [5, 3], 1],
  ["halfplane([1, 0], [5, 0])", [3, 9], 2],
  ["parabola([1, 0], [1, 0], 2)", [1.1, 0], -0.1],
  ["parabola([0, 0], [0, 1], 1)", [0, 1.5], -Math.sqrt(1.25)],
  ["ellipse(radii = [5, 3])", [0, 0], -3],
  ["ellipse(radii = [5, 3])", [2, 0], -3 * Math.sqrt(0.75)],
  ["ellipsoid(radii = [5, 3, 3])", [4.5, 0, 0], -0.5],
  ["cylinder([0, 0, 0], [0, 0, 4], 1)", [0, 0, 2], -1],
  ["cone([0, 0, 0], [0, 0, 4], 3, 0)", [0, 0, 6], 2],
  ["cone([0, 0, 0], [0, 0, 4], 3, 0)", [0, 0, 3], -0.6],
  ["torus(major = 2, minor = 0.5, axis = [1, 0, 0])", [0, 0, 2], -0.5],
  ["extrude(circle(radius = 1), 0, 1)", [4, 0, 5], 5],
  ["revolve(rectangle([0, 0], [1, 4]))", [0, 0, 2], -1],
  ["revolve(circle(radius = 1) - halfplane([0, 0], [1, 0]))", [0, 0, 0], -1],
  ["revolve(rectangle([-1, 0], [1, 4]) - rectangle([-2, -1], [0, 5]))", [0, 0, 2], -1],
  ["revolve(translate(rectangle([0.3, 0], [1.3, 4]), [-0.1 - 0.2, 0]))", [0, 0, 2], -1],
  ["revolve(implicit(max(-x, x^2 + y^2 - 4)))", [0, 0, 0], -4],
  ["rotate(circle([2, 0], 1), 90deg, [1, 0])", [1, 1], -1],
  ["rotate(sphere([0, 2, 0], 1), 90deg, axis = [1, 0, 0])", [0, 0, 2], -1],
  ["scale(circle([2, 0], 1), 3, [1, 0])", [4, 0], -3],
  ["scale(circle(radius = 1), [4, 2])", [4, 0], 0],
  ["mirror(circle([2, 0], 1), [0, 0], [1, -1])", [0, 2], -1],
  ["repeat(circle(radius = 1), 3, [5, 0])", [15, 0], 4],
  ["ring(circle([5, 0], 1), 4)", [0, -5], -1],
  ["union(halfplane([0, 0], [1, 0]), halfplane([0, 0], [0, 1]), blend = 2)", [0.5, 0.5], 0],
  ["intersection(halfplane([0, 0], [1, 0]), halfplane([0, 0], [0, 1]), blend = 2)", [0, 0], 0.5],
  ["implicit(3 * x^3 - y^-2)", [-2, -0.5], -28],
  ["implicit(abs(x)^1.5 + sqrt(y^2))", [-4, -1], 9],
  // Past the end of its domain a root is carried on as an odd function.
  ["implicit(sqrt(x))", [-4, 0], -2],
  ["implicit(sqrt(x)) | circle(radius = 5)", [-1, 0], -4],
])("σ of %s at %j is %d", (text, point, expected) => {
  expect(valueOf(text, ...point)).toBeCloseTo(expected, 13);
});

test.each([1.0000001, 3, 1e3, 1e6])("an ellipse of aspect %d gives back the distance along each normal", (a) => {
  const { levelSet } = shapeOf(`ellipse(radii = [${a}, 1])`);
  for (const angle of [0, 1e-12, 1e-6, 1e-3, 0.3, 1, Math.PI / 2]) {
    const [foot, normal] = [
      [a * Math.cos(angle), Math.sin(angle), 0],
      [Math.cos(angle) / a, Math.sin(angle), 0],
    ];
    const toMedialAxis = Math.hypot(...normal);
    for (const by of [-toMedialAxis, -toMedialAxis / 2, 0, 1e-9, 1, 1e6]) {
      const error = levelSet.value(...moved(foot, normal, by / toMedialAxis)) - by;
      expect(Math.abs(error)).toBeLessThan(1e-14 * (a + Math.abs(by)));
    }
  }
});

test("pruning leaves σ of many parts exact", () => {
  const random = seeded(5);
  const parts = Array.from({ length: 60 }, (_, i) => {
    const part = ["circle(radius = 0.1)", "scale(rectangle([0, 0], [0.2, 0.1]), [1, 3])", "implicit(x^2 + y^2 - 0.01)"][
      i % 3
    ];
    return `translate(offset(${part}, 0.02), [${pointIn(random, 2).slice(0, 2)}])`;
  });
  const each = parts.map((part) => shapeOf(part).levelSet);
  const [union, plate] = [`union(${parts})`, `circle(radius = 3) - ${parts.join(" - ")}`].map((text) => shapeOf(text));
  for (let n = 0; n < 500; n++) {
    const point = pointIn(random, 2, 4);
    const least = Math.min(...each.map((part) => part.value(...point)));
    expect(union.levelSet.value(...point)).toBe(least);
    expect(plate.levelSet.value(...point)).toBeCloseTo(Math.max(Math.hypot(...point) - 3, -least), 14);
  }
});
