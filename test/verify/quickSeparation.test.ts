import { expect, test } from "vitest";
import { TRIANGLE } from "../../server/src/fem/cells";
import { lattice } from "../../server/src/fem/lattice";
import { howFacetsMeet } from "../../server/src/verify/crossing";
import { QuickSeparation } from "../../server/src/verify/quickSeparation";
import { seeded } from "../support/meshes";

test.each([0, 1, 2])("facets with %i common vertices that the quick test parts do not cross", (common) => {
  const random = seeded(common);
  const counts = { parted: 0, crossing: 0 };
  for (let trial = 0; trial < 400; trial++) {
    const order = 2 + (trial % 2);
    const vertices = Array.from({ length: 6 }, () => [random(), random(), 0.3 * random()]);
    /** By their weights on the vertices, so that the facets share those on a common edge. */
    const controlPoints = new Map<string, number[]>();
    const facetOn = (own: number[]) => {
      const net = lattice(TRIANGLE, order).indices.flatMap(([i, j]) => {
        const weights = vertices.map((_, v) => ([order - i - j, i, j][own.indexOf(v)] ?? 0) / order);
        const straight = [0, 1, 2].map((a) => weights.reduce((sum, weight, v) => sum + weight * vertices[v][a], 0));
        const bent = straight.map((c, a) => c + (a === 2 ? 0.2 * (random() - 0.5) : 0));
        if (!controlPoints.has(`${weights}`)) controlPoints.set(`${weights}`, bent);
        return controlPoints.get(`${weights}`)!;
      });
      return { cell: TRIANGLE, order, net: Float64Array.from(net) };
    };
    const [f, g] = [facetOn([0, 1, 2]), facetOn([common > 1 ? 1 : 3, common > 0 ? 0 : 4, 5])];
    const meeting = howFacetsMeet(f, g, 1e-9, { where: new Float64Array(3), pairs: 0 });
    if (meeting === "crossing") counts.crossing++;
    if (!new QuickSeparation([f, g]).areApart(0, 1)) continue;
    counts.parted++;
    expect(meeting).toBe("apart");
  }
  expect(counts.parted).toBeGreaterThan(20);
  expect(counts.crossing).toBeGreaterThan(20);
});
