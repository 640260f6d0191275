import { expect, test } from "vitest";
import { prunedFor } from "../../server/src/geometry/levelSets/pruning";
import { seeded } from "../support/meshes";
import { modelOf } from "../support/models";

test.each([
  "box([0, 0, 0], [6, 6, 1]) | repeat(box([0, 0, 1], [0.2, 6, 4]), 12, [0.5, 0, 0])",
  "box([0, 0, 0], [6, 6, 4]) - repeat(repeat(sphere([1, 1, 2], 0.7) | cylinder([1, 1, 0], [1, 1, 4], 0.3), 3, [2, 0, 0]), 3, [0, 2, 0])",
  "rotate(scale(ring(torus([3, 0, 2], 1, 0.3) - sphere([4, 0, 2], 0.5), 7), [1, 0.6, 1.3]), 0.4, axis = [1, 2, 3])",
  "offset(repeat(sphere([0, 3, 2], 0.6), 6, [1, 0, 0]), 0.2) & implicit(sin(x) + cos(y) - 0.5)",
])("pruned to some points, %s keeps its values and gradients there", (geometry) => {
  const { levelSet } = modelOf(`geometry = ${geometry}`).shape;
  const random = seeded(1);
  const [own, whole] = [new Float64Array(3), new Float64Array(3)];
  let primitives = 0;
  for (let trial = 0; trial < 400; trial++) {
    const [centre, size] = [[6 * random(), 6 * random(), 4 * random()], random() ** 3];
    const points = Float64Array.from({ length: 30 }, (_, k) => centre[k % 3] + size * (random() - 0.5));
    const pruned = prunedFor(levelSet, points, 0, points.length, 3);
    primitives += (pruned.primitives ?? 1) / 400;
    for (let at = 0; at < points.length; at += 3) {
      const [x, y, z] = points.subarray(at);
      expect(pruned.value(x, y, z)).toBe(levelSet.value(x, y, z));
      expect([pruned.gradient(x, y, z, own), ...own].map((c) => c + 0)).toEqual(
        [levelSet.gradient(x, y, z, whole), ...whole].map((c) => c + 0),
      );
    }
  }
  expect(primitives).toBeLessThan(levelSet.primitives! / 2);
});
