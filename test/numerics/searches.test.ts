import { describe, expect, test } from "vitest";
import { BoxTree } from "../../server/src/numerics/boxTree";
import { BoxWalk } from "../../server/src/numerics/boxWalk";
import { seeded } from "../support/meshes";

const AXES = [0, 1, 2];

describe.each([0, 1, 5, 16, 17, 400])("among %i boxes", (count) => {
  const random = seeded(count);
  // On a coarse lattice, so that many boxes just touch or are equal.
  const boxes = Array.from({ length: count }, () => {
    const low = AXES.map(() => Math.floor(10 * random()));
    return [...low, ...low.map((c) => c + Math.floor(4 * random()))];
  });
  const tree = new BoxTree(Float64Array.from(boxes.flat()));

  test("a walk hands out just the boxes within reach", () => {
    const walk = new BoxWalk(tree);
    for (let trial = 0; trial < 30; trial++) {
      const [point, reach] = [AXES.map(() => 12 * random()), 8 * random()];
      const gap = (box: number[]) => Math.hypot(...point.map((c, a) => Math.max(0, box[a] - c, c - box[3 + a])));
      const found = [];
      walk.start(point[0], point[1], point[2]);
      for (let item; (item = walk.next(reach ** 2)) >= 0;) found.push(item);
      expect(found.sort((i, j) => i - j)).toEqual([...boxes.keys()].filter((i) => gap(boxes[i]) <= reach));
    }
  });
});
