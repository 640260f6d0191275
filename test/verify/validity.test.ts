/** Seeded elements that are flat but for one rounding error. */
import { expect, test } from "vitest";
import { HEX, QUAD, TET, TRIANGLE } from "../../server/src/fem/cells";
import { provedValid } from "../../server/src/fem/validity";
import { MeshBuilder, resample } from "../../server/src/mesh/builder";
import { invalidAsWritten, invalidElements } from "../../server/src/verify/validity";
import { seeded } from "../support/meshes";

/** The sign of a simplex's determinant, in integers. Every coordinate here is a multiple of 2^−200. */
function exactSign(points: number[][]) {
  const [origin, ...rest] = points.map((point) => point.map((x) => BigInt(x * 2 ** 200)));
  const [u, v, w] = rest.map((point) => point.map((x, a) => x - origin[a]));
  const det = w
    ? u[0] * (v[1] * w[2] - v[2] * w[1]) - u[1] * (v[0] * w[2] - v[2] * w[0]) + u[2] * (v[0] * w[1] - v[1] * w[0])
    : u[0] * v[1] - u[1] * v[0];
  return det > 0n ? 1 : det < 0n ? -1 : 0;
}

/** Its last vertex is a mean of the others, so only rounding gives it a volume. */
function flatSimplex(d: number, random: () => number) {
  const shift = [0, 1, 1000][Math.floor(3 * random())];
  const base = Array.from({ length: d }, () => Array.from({ length: d }, () => shift + random()));
  const weights = base.map(random);
  const total = weights.reduce((a, b) => a + b);
  return [...base, base[0].map((_, a) => base.reduce((sum, point, k) => sum + (weights[k] / total) * point[a], 0))];
}

function meshOf(cell, points: number[][]) {
  const builder = new MeshBuilder(cell.dimension);
  builder.addLinear(cell, [...points.keys()], points.flat(), 0);
  return builder.build([{ name: "inside" }], []);
}

test.each([TRIANGLE, TET])("a straight $name is valid exactly when its determinant is positive", (cell) => {
  const random = seeded(cell.id);
  const signs = new Set();
  for (let trial = 0; trial < 2000; trial++) {
    const points = flatSimplex(cell.dimension, random);
    const mesh = meshOf(cell, points);
    signs.add(exactSign(points));
    expect(invalidElements(mesh).length === 0).toBe(exactSign(points) > 0);
    if (exactSign(points) <= 0) expect(provedValid(cell, 1, mesh.nodes, 0)).toBe(false);
  }
  expect(signs).toContain(1);
  expect(signs).toContain(-1);
});

test.each([TRIANGLE, TET])("raised to any order, no such $name is proved valid as written", (cell) => {
  const random = seeded(10 + cell.id);
  for (let trial = 0; trial < 400; trial++) {
    const mesh = resample(meshOf(cell, flatSimplex(cell.dimension, random)), Uint8Array.of(2 + (trial % 3)));
    expect(invalidAsWritten(mesh)).toEqual([0]);
  }
});

test.each([QUAD, HEX])("a $name with one corner inverted by a rounding error is refused", (cell) => {
  const random = seeded(cell.id);
  let inverted = 0;
  for (let trial = 0; trial < 500; trial++) {
    const points = cell.vertices.map((vertex) => vertex.map((x) => x + 0.1 * random()));
    const ends = cell.axes.map((v) => points[v]);
    points[0] = ends[0].map((_, a) => ends.reduce((sum, end) => sum + end[a] / ends.length, 0));
    if (exactSign([points[0], ...ends]) > 0) continue;
    inverted++;
    expect(invalidElements(meshOf(cell, points))).toEqual([0]);
  }
  expect(inverted).toBeGreaterThan(100);
});

test("a thin element is proved as written near the origin, and not where rounding could fold it", () => {
  const at = (shift: number) =>
    resample(
      meshOf(TRIANGLE, [
        [shift, shift],
        [shift + 1, shift],
        [shift, shift + 1e-8],
      ]),
      Uint8Array.of(4),
    );
  expect(invalidAsWritten(at(0))).toEqual([]);
  expect(invalidAsWritten(at(1e6))).toEqual([0]);
});
