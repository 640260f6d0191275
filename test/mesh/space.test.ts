import { describe, expect, test } from "vitest";
import { ELEMENTS } from "../../server/src/fem/cells";
import { curvedFacet } from "../../server/src/mesh/facets";
import { evenLines, GRID_SIDES, makeGrid } from "../../server/src/mesh/grid";
import { PATTERNS } from "../../server/src/mesh/gridOptions";
import { FacetFinder } from "../../server/src/mesh/nearest";
import { numberNodes } from "../../server/src/mesh/numbering";
import { elementQualities } from "../../server/src/mesh/quality";
import { changeOrders } from "../../server/src/mesh/space";
import { bisectEdges, refineUniformly, splitAtCorners } from "../../server/src/mesh/subdivide";
import { topologyOf } from "../../server/src/mesh/topology";
import { elementVolume, totalVolume } from "../../server/src/mesh/volumes";
import { ALL_ELEMENTS, areaOf, expectSound, scrambled, seeded, unitGrid } from "../support/meshes";

test("two quads of order 2 and 3 have the nodes of the paper's figure", () => {
  const pair = makeGrid("quad", [
    [0, 1, 2],
    [0, 1],
  ]);
  const { trueCount, count } = numberNodes(changeOrders(pair, Uint8Array.of(2, 3)));
  expect([trueCount, count - trueCount]).toEqual([9 + 16 - 4, 2]);
});

test("quality is 1 for a square, and known for a stretched one and for half of one", () => {
  expect(elementQualities(unitGrid("hex", 1))[0]).toBeCloseTo(1, 12);
  expect(
    elementQualities(
      makeGrid("quad", [
        [0, 2],
        [0, 1],
      ]),
    )[0],
  ).toBeCloseTo(0.8, 12);
  expect(
    elementQualities(
      makeGrid(
        "triangle",
        [
          [0, 1],
          [0, 1],
        ],
        "diagonal",
      ),
    )[0],
  ).toBeCloseTo(Math.sqrt(3) / 2, 12);
});

describe.each(ALL_ELEMENTS)("%s", (element) => {
  const d = ELEMENTS[element].dimension;

  test.each(PATTERNS[element].length > 0 ? [...PATTERNS[element]] : [undefined])(
    "the %s grid fills its box, with named sides",
    (pattern) => {
      const sides = [2, 3, 5].slice(0, d);
      const grid = makeGrid(element, evenLines({ min: [-1, 0, 0], max: [1, 3, 5] }, [3, 5, 2].slice(0, d)), pattern);
      const volume = sides.reduce((a, b) => a * b);
      expectSound(grid);
      expect(totalVolume(grid)).toBeCloseTo(volume, 11);
      GRID_SIDES.slice(0, 2 * d).forEach((name, i) =>
        expect(areaOf(grid, name)).toBeCloseTo(volume / sides[i >> 1], 11),
      );
    },
  );

  test.each([1, 2, 3])("mixed orders up to 8 are continuous in every orientation (seed %i)", (seed) => {
    const mesh = scrambled(element, element === "tet" ? 2 : 3, seed === 1 ? 8 : 4, seed);
    expectSound(mesh);
    expect(totalVolume(mesh)).toBeCloseTo(1, 11);
  });

  test("raising orders changes no element, and lowering them stays conforming", () => {
    const mesh = scrambled(element, 2, 4, 5);
    const raised = changeOrders(
      mesh,
      mesh.orders.map((order, e) => order + (e % 3)),
    );
    mesh.cells.forEach((_, e) => expect(elementVolume(raised, e)).toBeCloseTo(elementVolume(mesh, e), 13));
    expectSound(
      changeOrders(
        mesh,
        mesh.orders.map((order, e) => Math.max(1, order - (e % 3))),
      ),
    );
  });

  test("subdividing a curved mesh keeps it sound and keeps its volume", () => {
    const mesh = scrambled(element, 2, 3, 7);
    const random = seeded(3);
    const some = Uint8Array.from({ length: topologyOf(mesh).edges.count }, () => Number(random() < 0.4));
    const finer = [
      refineUniformly(mesh),
      splitAtCorners(mesh),
      ...(ELEMENTS[element].simplex ? [bisectEdges(mesh, some)] : []),
    ];
    expect(finer[0].cells.length).toBe(2 ** d * mesh.cells.length);
    for (const each of finer) {
      expectSound(each);
      expect(each.cells.length).toBeGreaterThan(mesh.cells.length);
      expect(areaOf(each, "xmax")).toBeCloseTo(1, 11);
      expect(totalVolume(each)).toBeCloseTo(1, 11);
    }
  });

  test("the distance to a boundary of curved facets is that to the box", () => {
    const mesh = scrambled(element, 2, 3, 9, 0.05);
    const finder = new FacetFinder(mesh.faces.map((face) => curvedFacet(mesh, face)));
    const random = seeded(4);
    for (let trial = 0; trial < 40; trial++) {
      const point = Float64Array.from([0, 1, 2], (a) => (a < d ? 1.4 * random() - 0.2 : 0));
      const gaps = [...point.subarray(0, d)].map((c) => Math.abs(c - 0.5) - 0.5);
      const exact = Math.hypot(...gaps.map((gap) => Math.max(0, gap))) || -Math.max(...gaps);
      expect(finder.distance(point) / exact).toBeCloseTo(1, 2);
    }
  });
});
