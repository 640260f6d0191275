import { describe, expect, test } from "vitest";
import { type Cell, ELEMENTS } from "../../server/src/fem/cells";
import { lobattoPoints } from "../../server/src/fem/points";
import { provedValid } from "../../server/src/fem/validity";
import { MeshBuilder } from "../../server/src/mesh/builder";
import { leastDeterminant, seeded } from "../support/meshes";

const mapped = (cell: Cell, order: number, first: (x: number) => number) =>
  lobattoPoints(cell, order).points.map((c, i) => (i % cell.dimension === 0 ? first(c) : c));

describe.each(Object.values(ELEMENTS))("$name", (cell) => {
  test.each([3, 5, 8])(
    "at order %i a fold far thinner than any sampling is found, and its near miss is proved",
    (order) => {
      // det J = (x − 0.37)² + gap
      const withGap = (gap: number) => mapped(cell, order, (x) => (x - 0.37) ** 3 / 3 + gap * x);
      expect(provedValid(cell, order, withGap(-1e-7), 0)).toBe(false);
      expect(provedValid(cell, order, withGap(0), 0)).toBe(false);
      expect(provedValid(cell, order, withGap(cell.tensor ? 1e-6 : 2e-4), 0)).toBe(true);
      expect(provedValid(cell, order, withGap(1e-4), 0, 1e-3)).toBe(false);
    },
  );

  test("a mirrored, flat or undefined element is not valid", () => {
    for (const first of [(x: number) => -x, () => 0, () => NaN])
      expect(provedValid(cell, 2, mapped(cell, 2, first), 0)).toBe(false);
  });

  test("it agrees with dense sampling on random elements, at any scale and place", () => {
    const random = seeded(cell.id);
    const verdicts = [0, 0];
    for (let trial = 0; trial < 150; trial++) {
      const order = 1 + (trial % 4);
      const size = ((cell.dimension === 2 ? 2.6 : 1.6) * random()) / order ** 2;
      const nodes = lobattoPoints(cell, order).points.map((c) => c + size * (random() - 0.5));
      const builder = new MeshBuilder(cell.dimension as 2 | 3);
      builder.add(
        cell,
        order,
        cell.vertices.map((_, v) => v),
        nodes,
        0,
      );
      const least = leastDeterminant(builder.build([], []), 0, 20);
      if (least > 0 && least < 0.05) continue;
      verdicts[Number(least > 0)]++;
      expect(provedValid(cell, order, nodes, 0)).toBe(least > 0);
      expect(
        provedValid(
          cell,
          order,
          nodes.map((c) => 1e-7 * c + 0.01),
          0,
        ),
      ).toBe(least > 0);
    }
    expect(Math.min(...verdicts)).toBeGreaterThan(10);
  });
});
