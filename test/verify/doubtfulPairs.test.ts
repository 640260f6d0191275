import { expect, test } from "vitest";
import { bezierOf } from "../../server/src/fem/bezier";
import { TET, TRIANGLE } from "../../server/src/fem/cells";
import { facetNodes, lattice } from "../../server/src/fem/lattice";
import { MeshBuilder } from "../../server/src/mesh/builder";
import { curvedFacet } from "../../server/src/mesh/facets";
import { boundarySides } from "../../server/src/mesh/topology";
import { howFacetsMeet } from "../../server/src/verify/crossing";
import { someDoubtfulPair } from "../../server/src/verify/doubtfulPairs";
import { ALL_ELEMENTS, scrambled, seeded } from "../support/meshes";

/** Each triangle is the first facet of a tet whose other nodes do not matter. */
function facetsWith(order: number, triangles: number[][][]) {
  const builder = new MeshBuilder(3);
  for (const points of triangles) {
    const nodes = new Float64Array(3 * lattice(TET, order).count);
    facetNodes(TET, order, 0).forEach((node, i) => nodes.set(points[i], 3 * node));
    builder.add(TET, order, [0, 1, 2, 3], nodes, 0);
  }
  const mesh = builder.build([{ name: "all" }], []);
  const sides = triangles.map((_, element) => ({ element, facet: 0 }));
  const [beziers, search] = [sides.map((side) => bezierOf(curvedFacet(mesh, side))), { where: new Float64Array(3) }];
  return {
    mesh,
    sides,
    meet: (f: number, g: number) => howFacetsMeet(beziers[f], beziers[g], 1e-9, { ...search, pairs: 0 }),
  };
}

test.each([0, 1, 2])("facets with %i common vertices that the kernels part do not cross", (common) => {
  const random = seeded(common);
  const counts = { parted: 0, crossing: 0 };
  for (let trial = 0; trial < 400; trial++) {
    const order = 2 + (trial % 2);
    const vertices = Array.from({ length: 6 }, () => [random(), random(), 0.3 * random()]);
    /** By their weights on the vertices, so that the facets share those on a common edge. */
    const nodes = new Map<string, number[]>();
    const facetOn = (own: number[]) => {
      return lattice(TRIANGLE, order).indices.map(([i, j]) => {
        const weights = vertices.map((_, v) => ([order - i - j, i, j][own.indexOf(v)] ?? 0) / order);
        const straight = [0, 1, 2].map((a) => weights.reduce((sum, weight, v) => sum + weight * vertices[v][a], 0));
        const bent = straight.map((c, a) => c + (a === 2 ? 0.1 * (random() - 0.5) : 0));
        if (!nodes.has(`${weights}`)) nodes.set(`${weights}`, bent);
        return nodes.get(`${weights}`)!;
      });
    };
    const { mesh, sides, meet } = facetsWith(order, [
      facetOn([0, 1, 2]),
      facetOn([common > 1 ? 1 : 3, common > 0 ? 0 : 4, 5]),
    ]);
    const meeting = meet(0, 1);
    if (meeting === "crossing") counts.crossing++;
    if (someDoubtfulPair(mesh, sides, () => true)) continue;
    counts.parted++;
    expect(meeting).toBe("apart");
  }
  expect(counts.parted).toBeGreaterThan(20);
  expect(counts.crossing).toBeGreaterThan(20);
});

test.each([
  [1, 0],
  [1e-6, 1e3],
  [1e30, 0],
])(
  "among many triangles of size %d at %d, each pair that crosses is tried once, and few others are",
  (size, origin) => {
    const random = seeded(7);
    const triangles = Array.from({ length: 300 }, () => {
      const centre = [0, 1, 2].map(() => 3 * random());
      return [0, 1, 2].map(() => centre.map((c) => origin + size * (c + random())));
    });
    const { mesh, sides } = facetsWith(1, triangles);
    const { meet } = facetsWith(
      1,
      triangles.map((own) => own.map((point) => point.map((c) => (c - origin) / size))),
    );
    const crossing = sides.flatMap((_, f) =>
      sides.flatMap((_, g) => (f < g && meet(f, g) === "crossing" ? `${f} ${g}` : [])),
    );
    const tried: string[] = [];
    expect(someDoubtfulPair(mesh, sides, (f, g) => tried.push(`${f} ${g}`) < 0)).toBe(false);
    expect(crossing.length).toBeGreaterThan(100);
    expect(crossing.filter((pair) => !tried.includes(pair))).toEqual([]);
    expect(new Set(tried).size).toBe(tried.length);
    expect(tried.length).toBeLessThan(2 * crossing.length);
  },
);

test.each(ALL_ELEMENTS)("the boundary of a gently curved grid of %s has no doubtful pair", (element) => {
  const mesh = scrambled(element, 3, 4, 1);
  expect(someDoubtfulPair(mesh, boundarySides(mesh), () => true)).toBe(false);
});
