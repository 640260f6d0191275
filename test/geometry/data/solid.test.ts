import { describe, expect, test } from "vitest";
import { TRIANGLE } from "../../../server/src/fem/cells";
import { solidOfMesh, solidOfTriangles } from "../../../server/src/geometry/data/solid/solid";
import { MeshBuilder, selectElements } from "../../../server/src/mesh/builder";
import {
  context,
  cube,
  expectDerivatives,
  expectTrueBounds,
  mappedGrid,
  pointsIn,
  seeded,
  thrown,
  worst,
} from "./support";
import { block, boxDistance, polygon, prism, sweep, teardrop, torus } from "./surfaces";

const ANGLE = Math.PI / 6;
const solid = (triangles, angle = ANGLE) =>
  solidOfTriangles({ corners: Float64Array.from(triangles.flat(2)) }, { angle }, context());
const [LOW, HIGH] = [
  [0, 0, 0],
  [1, 0.8, 0.6],
];
const AROUND = pointsIn(cube(3, -0.5, 1.5), 400);

function expectDistance(triangles, exact, slack = 1e-14) {
  const shape = solid(triangles);
  expect(worst(AROUND, (...p) => shape.levelSet.value(...p) - exact(...p))).toBeLessThan(slack);
  return shape;
}

function patchesNear(shape, point, radius = 1e-6) {
  const found = new Set();
  shape.logic.patchesNear(...point, radius, (patch) => found.add(shape.patches[patch]));
  return [...found];
}

describe("the signed distance", () => {
  test("is exact for a block, with its derivatives", () => {
    const { levelSet, bounds } = expectDistance(block(LOW, HIGH), boxDistance(LOW, HIGH));
    expect(bounds).toEqual({ min: LOW, max: HIGH });
    expectDerivatives(levelSet, AROUND, 3);
    expectTrueBounds(levelSet, cube(3, -0.5, 1.5), 3);
  });

  test("follows a torus to its faceting", () => {
    const shape = expectDistance(torus(96, 48), (x, y, z) => Math.hypot(Math.hypot(x, y) - 1, z) - 0.3, 1.4e-3);
    expect(shape.patches.map(({ flat }) => flat)).toEqual([false]);
    expectTrueBounds(shape.patches[0].surface, cube(3, -1.4, 1.4), 3);
    expect(shape.patches[0].surface.slopeSpread(1.3, 0, 0, 0.02)).toBeLessThan(0.35);
  });

  test("has the right sign around the spikes of a star", () => {
    const outline = polygon(14).map((p, i) => p.map((c) => 0.5 + c * (i % 2 ? 0.08 : 0.9)));
    const inside = (x, y) =>
      outline.filter(([a, b], i) => {
        const [c, d] = outline[(i + 1) % 14];
        return b > y !== d > y && x < a + ((y - b) * (c - a)) / (d - b);
      }).length %
        2 ===
      1;
    const { levelSet } = solid(prism(outline, 0, 1, [0.5, 0.5]));
    const wrong = pointsIn(cube(3, -0.5, 1.5), 5000).filter(
      ([x, y, z]) => levelSet.value(x, y, z) < 0 !== (inside(x, y) && z > 0 && z < 1),
    );
    expect(wrong).toEqual([]);
  });

  test("does not depend on units or on the origin", () => {
    const place = (point) => point.map((c) => 7 + 1e-3 * c);
    const { levelSet, patches } = solid(block(LOW, HIGH).map((corners) => corners.map(place)));
    expect(worst(AROUND, (...p) => 1e3 * levelSet.value(...place(p)) - boxDistance(LOW, HIGH)(...p))).toBeLessThan(
      1e-11,
    );
    expect(patches).toHaveLength(6);
  });
});

describe("mending", () => {
  const exact = boxDistance(LOW, HIGH);

  test("turns flipped facets, and a surface that is inside out", () => {
    const random = seeded(5);
    expectDistance(
      block(LOW, HIGH).map((t) => (random() < 0.5 ? t.toReversed() : t)),
      exact,
    );
    expectDistance(
      block(LOW, HIGH).map((t) => t.toReversed()),
      exact,
    );
  });

  test.each([1e-7, 2e-5])("welds vertices that are %d apart", (noise) => {
    const random = seeded(6);
    expectDistance(
      block(LOW, HIGH).map((t) => t.map((p) => p.map((c) => c + noise * random()))),
      exact,
      3 * noise,
    );
  });

  test("drops facets that stand twice, either way round", () => {
    const triangles = block(LOW, HIGH);
    expectDistance([...triangles, triangles[2]], exact);
    expectDistance([...triangles, triangles[2].toReversed()], exact);
    expectDistance([...triangles, ...triangles.map((t) => t.toReversed())], exact);
  });

  test.each([false, true])("closes a T-junction (filled by a facet of no area: %s)", (filled) => {
    const triangles = block(LOW, HIGH);
    const [[a, b, c]] = triangles.splice(2, 1);
    const middle = a.map((from, axis) => from + 0.3 * (b[axis] - from));
    triangles.push([a, middle, c], [middle, b, c], ...(filled ? [[a, b, middle]] : []));
    expect(expectDistance(triangles, exact).patches).toHaveLength(6);
  });

  test("nests cavities and islands, however they are wound", () => {
    const boxes = [0, 0.15, 0.3].map((inset) => [
      [inset, inset, inset],
      [1 - inset, 1 - inset, 1 - inset],
    ]);
    const [outer, cavity, island] = boxes.map((box) => boxDistance(...box));
    expectDistance(
      boxes.flatMap((box) => block(...box)),
      (...p) => Math.min(Math.max(outer(...p), -cavity(...p)), island(...p)),
    );
  });

  test("joins bodies that share a wall, and keeps those that share an edge", () => {
    expectDistance([...block(LOW, [1, 0.8, 0.25]), ...block([0, 0, 0.25], HIGH)], exact);
    const halves = [
      [LOW, [0.5, 0.5, 1]],
      [
        [0.5, 0.5, 0],
        [1, 1, 1],
      ],
    ];
    expectDistance(
      halves.flatMap((box) => block(...box)),
      (...p) => Math.min(...halves.map((box) => boxDistance(...box)(...p))),
    );
  });

  test("names the place of a gap", () => {
    const error = thrown(() => solid(block(LOW, HIGH).filter((t) => !t.every((p) => p[0] === 1))));
    expect(error.code).toBe("open-surface");
    expect(error.message).toMatch(/from \[1, [^\]]+\] to \[1, [^\]]+\] \(4 loose edges.*close = true/);
  });

  test("refuses a surface with no area", () => {
    expect(thrown(() => solid([[LOW, HIGH, HIGH]])).code).toBe("empty-solid");
  });
});

describe("features", () => {
  test("a block in single precision, turned, has six planes", () => {
    const turn = ([x, y, z]) => [0.6 * x - 0.8 * y, 0.48 * x + 0.36 * y - 0.8 * z, 0.64 * x + 0.48 * y + 0.6 * z];
    const shape = solid(block(LOW, HIGH).map((t) => t.map((p) => turn(p).map(Math.fround))));
    expect(shape.patches.map(({ flat }) => flat)).toEqual(Array(6).fill(true));
    expect([LOW, [0.5, 0, 0], [0.5, 0.3, 0], [0.5, 0.3, 0.3]].map((p) => patchesNear(shape, turn(p)).length)).toEqual([
      3, 2, 1, 0,
    ]);
  });

  test("the angle decides which edges are sharp", () => {
    const tube = prism(polygon(12), 0, 8, [0, 0]);
    expect([29, 30, 91].map((degrees) => solid(tube, (degrees * Math.PI) / 180).patches.length)).toEqual([14, 3, 1]);
  });

  test("a tube goes on past its rim", () => {
    const { surface } = solid(prism(polygon(64), 0, 1, [0, 0])).patches.find(({ flat }) => !flat);
    const beyond = pointsIn({ min: [0.5, -0.8, 1], max: [1.2, 0.8, 1.5] }, 300);
    expect(worst(beyond, (x, y, z) => surface.value(x, y, z) - Math.hypot(x, y) + 1)).toBeLessThan(2e-3);
    expectTrueBounds(surface, cube(3, -1.3, 1.3), 3, 400);
    const range = new Float64Array(2);
    surface.range(1.05, 0, 1.3, 0.005, range);
    expect(range[0]).toBeGreaterThan(0);
  });

  function teardropMesh() {
    const builder = new MeshBuilder(2);
    const points = [...teardrop(120), [0.6, 0]].flat();
    for (let i = 0; i < 120; i++) builder.addLinear(TRIANGLE, [i, (i + 1) % 120, 120], points, 0);
    return builder.build([{ name: "drop" }], []);
  }

  test.each([
    ["2D", () => solidOfMesh(teardropMesh(), ANGLE, context()), 0],
    ["3D", () => solid(prism(teardrop(120), 0, 1, [0.6, 0])), 0.5],
  ])("a teardrop's corner lies between two patches, which join again far from it (%s)", (_, make, z) => {
    const shape = make();
    const sides = patchesNear(shape, [0, 0, z]);
    expect(sides).toHaveLength(2);
    // Each side goes straight on, so behind the corner one is negative and the other positive.
    expect(sides.map(({ surface }) => Math.sign(surface.value(-0.01, 0.02, z))).sort()).toEqual([-1, 1]);
    expect(new Set(patchesNear(shape, [1, 0, z], 0.05))).toEqual(new Set(sides));
    for (const { surface } of sides) expectTrueBounds(surface, cube(shape.dimension, -0.5, 1.2), shape.dimension);
  });

  /** A ball with a crease along part of its equator. `wobble` moves the rest of the equator's vertices off it. */
  function creasedBall(wobble) {
    const ring = polygon(48);
    const triangles = sweep(48, 24, (i, j) => {
      const latitude = (Math.PI * (j + (j === 12 && ring[i][0] < 0 ? wobble * (-1) ** i : 0))) / 24;
      const [x, y, z] = [...ring[i].map((c) => (j % 24 ? c * Math.sin(latitude) : 0)), -Math.cos(latitude)];
      return [x, y, z].map((c) => c * (1 - 0.5 * Math.abs(z) * Math.max(0, x) ** 2));
    });
    const reporter = context();
    return {
      ...solidOfTriangles({ corners: Float64Array.from(triangles.flat(2)) }, { angle: ANGLE }, reporter),
      ...reporter,
    };
  }

  test("a crease that fades out has a patch on either side", () => {
    const shape = creasedBall(0);
    expect([patchesNear(shape, [1, 0, 0]).length, shape.patches.length, shape.findings]).toEqual([2, 2, []]);
  });

  test("a face is not divided along a zigzag, and a note says so", () => {
    const { patches, findings } = creasedBall(0.3);
    expect(patches).toHaveLength(1);
    expect(findings).toMatchObject([{ code: "feature-blunted", message: expect.stringMatching(/at \[(1|0\.[5-9])/) }]);
  });

  test("three patches meet at the tip of a cone", () => {
    const ring = polygon(48);
    const shape = solid(sweep(48, 2, (i, j) => (j === 1 ? [...ring[i], 0] : [0, 0, j])));
    expect(patchesNear(shape, [0, 0, 2])).toHaveLength(3);
  });
});

describe("the boundary of a mesh", () => {
  test.each(["triangle", "quad", "tet", "hex"])("of %ss is its box", (element) => {
    const mesh = mappedGrid(element, 3, 2);
    const { min, max } = cube(mesh.dimension);
    const exact = boxDistance(min.slice(0, mesh.dimension), max);
    const shape = solidOfMesh(mesh, ANGLE, context());
    expect(
      worst(pointsIn(cube(mesh.dimension, -0.5, 1.5), 300), (...p) => shape.levelSet.value(...p) - exact(...p)),
    ).toBeLessThan(1e-14);
    expect(shape.patches.map(({ flat }) => flat)).toEqual(Array(2 * mesh.dimension).fill(true));
  });

  test("has the mesh's holes", () => {
    const shape = solidOfMesh(
      selectElements(mappedGrid("quad", 3, 1), (e) => e !== 4),
      ANGLE,
      context(),
    );
    expect(shape.levelSet.value(0.5, 0.5, 0)).toBeCloseTo(1 / 6, 14);
    expect(shape.patches).toHaveLength(8);
  });

  test.each([
    ["triangle", 1e-7],
    ["hex", 1e-4],
  ])("of curved %ss is followed to the stated gap", (element, most) => {
    const bend = ([x, y, ...z]) => [x, y + 0.4 * x * x, ...z];
    const mesh = mappedGrid(element, 2, 2, bend);
    const shape = solidOfMesh(mesh, ANGLE, context());
    const found = worst(pointsIn(cube(mesh.dimension, 0.05, 0.95), 300), (x, _, z) =>
      shape.levelSet.value(...bend([x, 0, z])),
    );
    expect(found).toBeLessThanOrEqual(shape.gap);
    expect(shape.gap).toBeLessThan(most);
    expect(shape.patches).toHaveLength(2 * mesh.dimension);
  });
});
