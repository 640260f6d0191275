import { expect, test } from "vitest";
import { zoningWithin } from "../../server/src/model/model";
import { openPatches, zoneAt } from "../../server/src/model/zones";
import { seeded } from "../support/meshes";
import { modelOf } from "../support/models";

test.each([
  "rectangle([0, 0], [10, 10]) - repeat(repeat(circle([1, 1], 0.6), 7, [1.3, 0]), 7, [0, 1.3])",
  "box([0, 0, 0], [10, 10, 10]) - repeat(repeat(cylinder([2, 2, 1], [2, 3, 9], 0.7), 4, [2, 0, 0]), 4, [0, 2, 0])",
])("the zoning within a ball tells the zone of each of its points: %s", (geometry) => {
  const model = modelOf(`geometry = ${geometry}`);
  const random = seeded(1);
  const around = (centre: number[], half: number) =>
    Float64Array.from(centre, (c, a) => (a < model.dimension ? c + half * (2 * random() - 1) : 0));
  let [wrong, open] = [0, 0];
  for (let trial = 0; trial < 2000; trial++) {
    const [centre, radius] = [around([5, 5, 5], 7), 3 * random() ** 3];
    const zoning = zoningWithin(model, centre, radius);
    open += openPatches(zoning).length;
    for (let k = 0; k < 10; k++) {
      const point = around([...centre], radius / Math.sqrt(model.dimension));
      if (zoneAt(zoning, model.patches, point) !== zoneAt(model.zoning, model.patches, point)) wrong++;
    }
  }
  expect(wrong).toBe(0);
  expect(open / 2000).toBeLessThan(model.patches.length / 4);
});
