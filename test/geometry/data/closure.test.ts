import { describe, expect, test } from "vitest";
import { closureOf } from "../../../server/src/geometry/data/solid/closure";
import { facetNormals, looseTriangles } from "../../../server/src/geometry/data/solid/facets";
import { coneVolume } from "../../../server/src/geometry/data/solid/sheets";
import { crossingFacets } from "../../../server/src/geometry/data/solid/unfold";
import { shellsOf } from "../../../server/src/numerics/shells";
import { context, seeded, thrown } from "./support";
import { block, polygon, prism, sweep } from "./surfaces";

function closed(triangles: number[][][], close = false) {
  const reporter = context();
  const { facets, caps } = closureOf(looseTriangles(Float64Array.from(triangles.flat(2))), 1e-6, close, reporter);
  const { sizes } = facetNormals(facets);
  return {
    volume: sizes.reduce((sum, _, f) => sum + coneVolume(facets, f) / 6, 0),
    area: sizes.reduce((a, b) => a + b),
    caps: caps.length,
    codes: reporter.findings.map(({ code }) => code),
  };
}

const near = (volume: number, area: number) => ({ volume: expect.closeTo(volume, 4), area: expect.closeTo(area, 4) });
const reversed = (triangles: number[][][]) => triangles.map((corners) => corners.toReversed());
const CUBE = block([0, 0, 0], [2, 2, 2]);
const polygonArea = (sides: number) => (sides / 2) * Math.sin((2 * Math.PI) / sides);

describe("bodies are united", () => {
  test.each([
    ["that overlap at a corner", block([1, 1, 1], [3, 3, 3]), 15, 42],
    ["of which one is inside out", reversed(block([1, 1, 1], [3, 3, 3])), 15, 42],
    ["that lie against each other", block([0.5, 0.5, 2], [1.5, 1.5, 3]), 9, 28],
    ["that overlap with flush sides", block([1, 0, 0], [3, 2, 2]), 12, 32],
    ["that stand on the same facets", block([0, 0, 0], [2, 2, 3]), 12, 32],
    ["that overlap by a pin", block([0.3, 0.3, 1.99], [0.31, 0.31, 2.5]), 8.00005, 24.02],
  ])("%s", (_, other, volume, area) => {
    expect(closed([...CUBE, ...other])).toMatchObject({ ...near(volume, area), codes: [] });
  });

  test("and keep a cavity, however it is wound", () => {
    const cavity = block([0.2, 0.2, 0.2], [0.7, 0.7, 0.7]);
    for (const wound of [cavity, reversed(cavity)])
      expect(closed([...CUBE, ...block([1, 1, 1], [3, 3, 3]), ...wound])).toMatchObject(near(14.875, 43.5));
  });

  test("and keep the void that they enclose between them", () => {
    const plates = [0, 1, 2].flatMap((axis) =>
      [0, 2].flatMap((low) =>
        block(
          [0, 1, 2].map((a) => (a === axis ? low : 0)),
          [0, 1, 2].map((a) => (a === axis ? low + 1 : 3)),
        ),
      ),
    );
    expect(closed(plates)).toMatchObject(near(26, 60));
  });

  test("across a wall that stands once", () => {
    const upper = block([0, 0, 2], [2, 2, 3]).filter((corners) => corners.some(([, , z]) => z > 2));
    expect(closed([...CUBE, ...upper])).toMatchObject(near(12, 32));
  });

  test("in any position, in single precision", () => {
    const random = seeded(3);
    for (let trial = 0; trial < 10; trial++) {
      const [a, b] = [random(), random()].map((share) => 2 * Math.PI * share);
      const spin = ([x, y, z]: number[], by: number) => [
        z,
        x * Math.cos(by) - y * Math.sin(by),
        x * Math.sin(by) + y * Math.cos(by),
      ];
      const rod = prism(polygon(24, 0.4), -1, 3, [0, 0]).map((t) => t.map(([x, y, z]) => [x + 1.1, y + 0.9, z]));
      const turned = [...CUBE, ...rod].map((t) => t.map((p) => spin(spin(p, a), b).map(Math.fround)));
      expect(closed(turned)).toMatchObject({ volume: expect.closeTo(8 + 0.32 * polygonArea(24), 4), codes: [] });
    }
  });
});

describe("with close, holes are capped", () => {
  const tube = (outline: number[][]) => sweep(outline.length, 1, (i, j) => [...outline[i], 2 * j]);

  test("at both ends of a tube", () => {
    expect(thrown(() => closed(tube(polygon(16)))).code).toBe("open-surface");
    expect(closed(tube(polygon(16)), true)).toMatchObject({
      volume: expect.closeTo(2 * polygonArea(16), 9),
      caps: 2,
      codes: ["holes-capped"],
    });
  });

  test("whose rims are not convex", () => {
    const outline = [0, 0, 3, 0, 3, 3, 2, 3, 2, 1, 1, 1, 1, 3, 0, 3].flatMap((x, k, all) =>
      k % 2 ? [] : [[x, all[k + 1]]],
    );
    expect(closed(tube(outline), true)).toMatchObject(near(14, 46));
  });

  test("by rings, between the walls of a pipe", () => {
    const pipe = [...tube(polygon(16)), ...tube(polygon(12, 0.5))];
    const volume = expect.closeTo(2 * polygonArea(16) - 0.5 * polygonArea(12), 9);
    expect(closed(pipe, true)).toMatchObject({ volume, caps: 2 });
  });
});

describe("a fold at which a surface crosses itself", () => {
  /** A torus with two neighbouring vertices raised, and drawn past each other. */
  function folded(depth: number) {
    const place = (i: number, j: number) => {
      const side = j === 10 && (i === 20 || i === 21) ? 2 * (i - 20.5) : 0;
      const [u, v] = [(2 * Math.PI * (i - 1.4 * side)) / 90, (2 * Math.PI * ((j % 30) + 0.1 * side)) / 30];
      const radius = 0.3 + depth * (side ** 2 + 0.2 * side);
      return [...[Math.cos(u), Math.sin(u)].map((c) => c * (1 + radius * Math.cos(v))), radius * Math.sin(v)];
    };
    const reporter = context();
    const given = looseTriangles(Float64Array.from(sweep(90, 30, place).flat(2)));
    const { facets, indexed, embedded } = closureOf(given, 1e-6, false, reporter);
    const { eulers } = shellsOf(facets.corners, 3, facets.points.length / 3);
    return {
      crossing: crossingFacets(facets, indexed, reporter).length,
      embedded,
      eulers,
      findings: reporter.findings,
    };
  }

  test("is taken out, with a warning, and the topology stays", () => {
    expect(folded(0.005)).toMatchObject({
      crossing: 0,
      embedded: true,
      eulers: [0],
      findings: [{ code: "overlapping-surface", message: expect.stringMatching(/moved it by up to about 0\.0/) }],
    });
  });

  test("stays if it is too deep for that", () => {
    const { crossing, embedded } = folded(0.15);
    expect([crossing > 0, embedded]).toEqual([true, false]);
  });
});
