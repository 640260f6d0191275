import { expect, test } from "vitest";
import { shapeOf } from "./probing";

const BLEND = "let b = union(rectangle([-1, -1], [1, 0]), circle([0, 0.2], 0.4), blend = 0.2);";

test.each([
  ["box([0, 0, 0], [1, 2, 3])", 6, 0, 0],
  ["box([0, 0, 0], [1, 2, 3], 0.2)", 6, 20, 6],
  ["rectangle([0, 0], [3, 1], 0.5)", 2, 2, 3],
  ["cylinder([1, 2, 3], [2, 4, 7], 1)", 2, 1, 0],
  ["cone([1, 2, 3], [2, 4, 7], 1, 0)", 1, 1, 0],
  ["offset(cylinder([0, 0, 0], [0, 0, 1], 1), 0.1)", 2, 3, 3],
  ["offset(polygon([[0, 0], [3, 0], [1, 2]]), 0.1)", 3, 3, 6],
  ["offset(extrude(rectangle([0, 0], [1, 2]), 0, 3), 0.2)", 6, 20, 6],
  ["polygon([[0.1, 0.1], [0.2, 0.2], [0.3, 0.3], [0, 1], [0, 0]])", 3, 0, 0],
  ["polygon([[0, 0], [3, 0], [3, 2], [2, 2], [2, 1], [1, 1], [1, 2], [0, 2]])", 7, 0, 0],
  ["revolve(rectangle([0, 0], [1, 2]))", 2, 1, 0],
  ["revolve(circle(radius = 1) & halfplane([0, 0], [-1, 0]))", 0, 1, 0],
  ["union(circle([-0.5, 0], 0.7), circle([0.6, 0.1], 0.6), blend = 0.4)", 0, 3, 2],
  ["union(circle([-5, 0], 1), circle([5, 0], 1), blend = 0.4)", 0, 2, 0],
  ["implicit(abs(x) + abs(y) + abs(z) - 1)", 8, 0, 0],
  ["implicit(max(2 * (x - 1) / 3, x^2 + y^2 - 4))", 1, 1, 0],
  ["implicit((abs(x) - 0.5)^2 + y^2 - 1)", 0, 2, 1],
  ["implicit(abs(x)^2.5 + abs(y)^2.5 - 1)", 0, 1, 0],
  ["implicit(sqrt(abs(x)) + y^2 - 1)", 0, 1, 0],
  ["implicit(x^2 + y^2 + 1)", 0, 0, 0],
  // Coincident surfaces are one patch.
  ["box([0, 0, 0], [0.1 + 0.2, 1, 1]) | box([0.3, 0, 0], [1, 1, 1])", 7, 0, 0],
  ["cylinder([0, 0, 0], [1, 2, 3], 1) | cylinder([3, 6, 9], [0.5, 1, 1.5], 1)", 4, 1, 0],
  ["rectangle([0, 0], [1, 1]) | polygon([[1, 0.2], [2, 0.5], [1, 0.7]])", 6, 0, 0],
  ["sphere([0, 0, 1], 1) | revolve(circle([0, 1], 1))", 0, 1, 0],
  ["circle([1, 0], 2) - implicit(12 - 3 * (x - 1)^2 - 3 * y^2)", 0, 1, 0],
  ["ellipse(radii = [2, 1]) | scale(circle(radius = 1), [2, 1])", 0, 1, 0],
  ["implicit(x^4 + y^4 - 1) - implicit(2 - 2 * x^4 - 2 * y^4)", 0, 1, 0],
  ["rectangle([0, 0], [2, 2], 0.5) | rectangle([0.5, 0], [3, 1])", 7, 4, 3],
  [`${BLEND} extrude(b, 0, 1) | extrude(b, 0.5, 2)`, 8, 2, 2],
  ["repeat(box([0, 0, 0], [1, 1, 1]), 2000, [1, 0, 0])", 2005, 0, 0],
  // Those that only come close, or share only a part, are not.
  ["circle(radius = 1) - circle(radius = 1 - 1e-8)", 0, 2, 0],
  ["translate(rectangle([0, 0], [1, 1]) | rectangle([1 + 1e-6, 0], [2, 1]), [1e5, 1e5])", 6, 0, 0],
  ["circle(radius = 1) | implicit((x^2 + y^2 - 1) * ((x - 2)^2 + y^2 - 1e-4))", 0, 2, 0],
])("%s has %d flat patches, %d curved ones and %d seams", (text, flats, curves, seams) => {
  const { patches } = shapeOf(text);
  const count = (flat) => patches.filter((patch) => !patch.seam && patch.flat === flat).length;
  expect([count(true), count(false), patches.filter(({ seam }) => seam).length]).toEqual([flats, curves, seams]);
});

test("the blends that a function makes from one text share no patch, however alike they are from afar", () => {
  const notched = (depth) =>
    `union(polygon([[-1.5, -1], [1.5, -1], [1.5, 0], [0.1, 0], [0.1, -0.2], [0.05, -${depth}], [-0.1, -0.2], [-0.1, 0], [-1.5, 0]]),
      circle([0, -0.1], 0.12), blend = 0.2)`;
  const called = shapeOf(`let f(d) = ${notched("d")}; extrude(f(0.3), -1, 0) | extrude(f(0.5), 0.5, 1)`);
  const written = shapeOf(`extrude(${notched(0.3)}, -1, 0) | extrude(${notched(0.5)}, 0.5, 1)`);
  expect(called.patches).toHaveLength(written.patches.length);
});

test("a formula with too many cases is one patch", () => {
  const { patches, levelSet } = shapeOf(
    `implicit(${Array.from({ length: 30 }, (_, i) => `abs(x - ${i} * y)`).join("+")} - 9)`,
  );
  expect(patches).toHaveLength(1);
  expect(levelSet.value(1, 0, 0)).toBe(21);
});

test("the seams of a rounded box cross its surface squarely", () => {
  const { patches, levelSet } = shapeOf("box([0, 0, 0], [1, 2, 3], 0.25)");
  const joint = [0.25, 0.25 - 0.15, 0.25 - 0.2];
  const [normal, across] = [new Float64Array(3), new Float64Array(3)];
  expect(levelSet.gradient(...joint, normal)).toBeCloseTo(0, 15);
  const seams = patches.filter(({ seam, surface }) => seam && surface.value(...joint) === 0);
  expect(seams).toHaveLength(1);
  seams[0].surface.gradient(...joint, across);
  expect(normal[0] * across[0] + normal[1] * across[1] + normal[2] * across[2]).toBeCloseTo(0, 15);
});

const PARTS = `let plate = rectangle([0, 0], [4, 2])  let hole = circle([1, 1], 0.5)  let holes = repeat(hole, 2, [2, 0])
  let pocket = rectangle([1, 1], [2, 2])  let plug = rectangle([1, 1.5], [2, 2])  let wing = rectangle([4, 0], [5, 2])
  let tab = translate(rectangle([0, 0], [1, 1]), [-1, 0])  let cut = halfplane([4, 0], [1, 0]);`;

test.each([
  ["plate - holes", [3.5, 1], "hole"],
  ["plate - holes", [2, 0], "plate"],
  ["plate | tab", [-1, 0.5], "tab"],
  ["plate | circle([4, 1], 0.5)", [4.5, 1], "surface"],
  ["plate | wing", [4.5, 2], "wing"],
  ["plate | wing", [3.5, 2], "plate"],
  ["plate - pocket", [0.5, 2], "plate"],
  ["(plate - pocket) | plug", [1.5, 2], "plug"],
  ["(plate - pocket) | plug", [1.5, 2 + 1e-5], "plug"],
  ["(plate | wing) & cut", [4, 1], "cut"],
  ["revolve(scale(plate - hole, 2))", [0, 3, 2], "hole"],
])("on %s, %j belongs to %s", (text, [x, y, z = 0], name) => {
  expect(shapeOf(PARTS + text).originAt(x, y, z).name).toBe(name);
});

test("a patch carries the name and the place of its primitive", () => {
  const text = "let hole = circle([1, 1], 0.5)  let part = rectangle([0, 0], [4, 2]) - hole; part";
  const origins = shapeOf(text).patches.map(
    ({ origin: { name, span } }) => `${name} ${text.slice(span.start, span.end)}`,
  );
  expect(new Set(origins)).toEqual(new Set(["part rectangle([0, 0], [4, 2])", "hole circle([1, 1], 0.5)"]));
});

test("a patch is shared where different primitives bound the shape on it", () => {
  const sharedIn = (text) => shapeOf(PARTS + text).patches.filter(({ sharers }) => sharers).length;
  expect(sharedIn("plate | wing")).toBe(3);
  expect(sharedIn("repeat(plate, 3, [5, 0])")).toBe(0);
  expect(sharedIn("plate | rectangle([3.5, 0.5], [6, 1.7], 0.5)")).toBe(0);
});
