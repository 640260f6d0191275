import { expect, test } from "vitest";
import { ballOf } from "../../server/src/fem/bezier";
import { TRIANGLE } from "../../server/src/fem/cells";
import { leanBezier } from "../../server/src/verify/overlap";
import { Residual } from "../../server/src/verify/residual";
import { seeded } from "../support/meshes";
import { modelOf } from "../support/models";

test.each([
  ["cylinder([0, 0, -9], [0, 0, 9], 1)", ([x, y]) => Math.hypot(x, y) - 1],
  ["sphere(radius = 1)", ([x, y, z]) => Math.hypot(x, y, z) - 1],
])("the bound on the distance to %s holds on both sides, and is tight for a small piece", (shape, exact) => {
  const { surface } = modelOf(`geometry = ${shape}`).patches.find(({ flat }) => !flat)!;
  const random = seeded(1);
  const reach = 0.25;
  for (let trial = 0; trial < 200; trial++) {
    const width = trial % 2 ? 0.1 : 1e-4;
    const [angle, radius] = [2 * Math.PI * random(), 1 + (trial & 2 ? 1 : -1) * (0.02 + 0.1 * random())];
    const centre = [radius * Math.cos(angle), radius * Math.sin(angle), 0];
    const corners = [0, 1, 2].map(() => centre.map((c) => c + width * (random() - 0.5)));
    const middle = centre.map((_, a) => (corners[0][a] + corners[1][a] + corners[2][a]) / 3);
    const piece = leanBezier({ cell: TRIANGLE, order: 1, dimension: 3, nodes: Float64Array.from(corners.flat()) });
    const ball = new Float64Array(4);
    ballOf(piece, ball);
    const { distance } = new Residual().bound(surface, piece, ball, reach);
    const farthest = Math.max(...[...corners, middle].map((point) => Math.abs(exact(point))));
    expect(distance).toBeGreaterThan(farthest - 1e-14);
    expect(distance).toBeLessThan(farthest + width);
  }
});
