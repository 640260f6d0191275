import { expect, test } from "vitest";
import { assemble } from "../../server/src/geometry/bodies/assemble";
import { intersection } from "../../server/src/geometry/bodies/booleans";
import { checkSpec } from "../../server/src/language/check";
import { pointIn, seeded } from "./probing";

/** Grows a simple polygon on a coarse lattice, so that many of its edges are parallel or on one line. */
function randomPolygon(random: () => number, square: boolean) {
  const shapeOf = (points: number[][]) => checkSpec(`geometry = polygon(${JSON.stringify(points)})`).spec?.geometry;
  let points = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ];
  for (let tries = 0; tries < 60; tries++) {
    const at = Math.floor(random() * points.length);
    const [x, y] = pointIn(random, 2).map((c) => Math.round(4 * c) / 4);
    const added = square
      ? [
          [points[at][0], y],
          [x, y],
          [x, points[at][1]],
        ]
      : [[x, y]];
    const grown = points.toSpliced(at, Number(square), ...(square && at % 2 === 0 ? added.reverse() : added));
    if (shapeOf(grown)) points = grown;
  }
  return shapeOf(points)!;
}

test("a polygon's half-planes give its inside", () => {
  for (let seed = 1; seed <= 100; seed++) {
    const random = seeded(seed);
    const node = randomPolygon(random, seed % 2 === 0);
    const body = assemble(node, { dimension: 2, name: "", dataBody: undefined! });
    const { levelSet } = intersection(body.split!(0, 0)!.terms);
    const points = Array.from({ length: 400 }, () => pointIn(random, 2, 3));
    expect(
      points.filter((p) => levelSet.value(...p) < 0 !== body.levelSet.value(...p) < 0),
      `seed ${seed}`,
    ).toEqual([]);
  }
});
