/** Sound meshes, held against models that differ from their own by a known amount. */
import { describe, expect, test } from "vitest";
import { farthestOfAll } from "../../server/src/curving/facetError";
import { selectElements } from "../../server/src/mesh/builder";
import { facetsBeyondTolerance } from "../../server/src/verify/distance";
import { verify } from "../../server/src/verify/verify";
import { ELEMENT_NAMES, seeded, solveText } from "../support/meshes";
import { classifiedOn, modelOf, tick } from "../support/models";

function check(mesh, text: string) {
  const model = modelOf(text);
  const { flaws, distanceProved } = verify(model, classifiedOn(model, mesh), undefined, tick);
  expect(distanceProved).toBe(flaws.every(({ kind }) => kind === "collapsed"));
  return flaws;
}

describe.each(ELEMENT_NAMES)("%ss", (element) => {
  const d = element === "tet" || element === "hex" ? 3 : 2;
  const ball = (radius: number, tolerance: number) =>
    `geometry = ${d === 2 ? "circle" : "sphere"}(radius = ${radius}) mesh = grid(${element}, size = 0.5) adapt { tolerance = ${tolerance} }`;

  test("a ball's mesh passes for every radius within the tolerance, and for none beyond", () => {
    const { mesh } = solveText(ball(1, 1e-4));
    const random = seeded(d);
    for (let trial = 0; trial < 8; trial++) {
      const share = (trial & 1 ? 1 : -1) * (trial & 2 ? 1.11 + random() : 0.89 * random());
      const flaws = check(mesh, ball(1 + share * 1e-3, 1e-3));
      expect(flaws.length > 0).toBe(Math.abs(share) > 1);
      for (const { distance } of flaws) expect(distance).toBeLessThan((Math.abs(share) + 0.2) * 1e-3);
    }
  });
});

test.each([2, 3])("in %iD, a bump between all samples is found wherever it is", (d) => {
  const spec = (bump: string) => `geometry = implicit(${"xyz"[d - 1]} - 1 + 0.5 * (x - 0.5)^2 - ${bump})
    mesh = grid(${d === 2 ? "triangle" : "tet"}, size = 0.4, min = [${[0, 0, 0].slice(0, d)}], max = [${[1, 1, 1.5].slice(3 - d)}])
    adapt { tolerance = 1e-5 }`;
  const { mesh } = solveText(spec("0"));
  const random = seeded(d);
  for (let trial = 0; trial < 6; trial++) {
    const [x, y] = [0.1 + 0.8 * random(), 0.1 + 0.8 * random()];
    const bump = (height: number) => `${height} * exp(-((x - ${x})^2 + ${d === 2 ? 0 : `(y - ${y})^2`}) / 1e-6)`;
    const flaws = check(mesh, spec(bump(trial % 2 ? 3e-5 : -3e-5)));
    expect(flaws.map(({ kind }) => kind)).toContain("inexact");
    for (const { point } of flaws) expect(Math.abs(point[0] - x)).toBeLessThan(2e-3);
  }
});

describe("from the surface to the mesh", () => {
  const plate = (rest: string, tolerance = 1e-4) =>
    `geometry = rectangle([0, 0], [1, 1]) ${rest} adapt { tolerance = ${tolerance} }`;
  const { mesh } = solveText(plate(""));

  test("a hole or an island that the mesh lacks is found, however small", () => {
    const random = seeded(1);
    for (let trial = 0; trial < 10; trial++) {
      const [y, radius] = [0.1 + 0.8 * random(), 10 ** (-2 - 2 * random())];
      const x = trial % 2 ? 1.02 : 0.1 + 0.8 * random();
      const flaws = check(mesh, plate(`${trial % 2 ? "|" : "-"} circle([${x}, ${y}], ${radius})`));
      expect(flaws.length).toBeGreaterThan(0);
      for (const { point } of flaws) expect(Math.hypot(point[0] - x, point[1] - y)).toBeCloseTo(radius, 9);
    }
  });

  test("so is a hole that lies within the tolerance of another surface", () => {
    expect(check(mesh, plate("- circle([0.5, 0.004], 0.002)", 1e-2)).map(({ kind }) => kind)).toContain("lost");
  });

  test("a facet that runs on past the end of its face is found", () => {
    expect(check(mesh, plate("- rectangle([0.3, 0.9], [0.7, 2])")).map(({ kind }) => kind)).toContain("inexact");
  });

  test("a mesh with an element missing is torn", () => {
    const torn = selectElements(mesh, (e) => e !== mesh.cells.length >> 1);
    expect(check(torn, plate(""))[0].kind).toBe("nonconforming");
  });
});

test("the verifier's bounds lead to the same farthest sample as a look at every facet", () => {
  const text = "geometry = sphere(radius = 1) - cylinder([0, 0, -2], [0, 0, 2], 0.4) adapt { tolerance = 2e-3 }";
  const model = modelOf(text);
  const classified = classifiedOn(model, solveText(text).mesh);
  const { proved, distances } = facetsBeyondTolerance(model, classified, tick);
  expect(proved).toBe(true);
  const everywhere = farthestOfAll(model, classified, { ...distances!, bounds: distances!.bounds.map(() => Infinity) });
  expect(everywhere.distance).toBeGreaterThan(1e-4);
  expect(farthestOfAll(model, classified, distances)).toEqual(everywhere);
});
