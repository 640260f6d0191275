/** Periodic sides match node for node, and a geometry that does not repeat is refused. */
import { describe, expect, test } from "vitest";
import { writeMesh } from "../../server/src/formats/write";
import { curvedFacet, middleNormal } from "../../server/src/mesh/facets";
import { pairedFacets } from "../../server/src/mesh/periodic";
import type { Model } from "../../server/src/model/model";
import { unpairedFacets } from "../../server/src/verify/periodic";
import { expectPeriodic } from "../support/layers";
import { expectSound, seeded, solveText, unitGrid, volumeOf } from "../support/meshes";

function periodic(text: string) {
  const result = solveText(text);
  expectSound(result.mesh);
  expect(result.missed).toBe(false);
  return result;
}

const copies = (d: number, centre: number[], radius: number) => {
  const loops = ["i", "j", "k"].slice(0, d);
  const place = centre.map((c, a) => `${c} + ${loops[a]} - 1`);
  return `union([${d === 2 ? "circle" : "sphere"}([${place}], ${radius}) ${loops.map((name) => `for ${name} in range(3)`).join(" ")}])`;
};

describe.each(["triangle", "quad"])("a cell of %ss", (element) => {
  test.each([1, 2, 3, 4])("with random fibres across its sides, seed %i", (seed) => {
    const random = seeded(31 * seed);
    const [x, y, radius] = [random() + random(), random(), 0.12 + 0.1 * random()].map((own) => own % 1);
    const { mesh } = periodic(`geometry = rectangle([0, 0], [1, 1])
      regions { matrix = rectangle([0, 0], [1, 1]), fibres = ${copies(2, [0.05, y], radius)} | ${copies(2, [0.5 + 0.1 * x, 0.97], 0.15)} }
      mesh = grid(${element}, size = 0.07)
      fit { periodic = [[1, 0], [0, -1]] }
      adapt { tolerance = 1e-6 }`);
    expectPeriodic(mesh, [1, 0]);
    expectPeriodic(mesh, [0, 1]);
    expect(volumeOf(mesh, "fibres")).toBeCloseTo(Math.PI * (radius ** 2 + 0.15 ** 2), 5);
  });

  test("that is a hexagon pairs its three directions", () => {
    const periods = [0, 1, 2].map((k) => [
      Math.sqrt(3) * Math.cos(((2 * k + 1) * Math.PI) / 6),
      Math.sqrt(3) * Math.sin(((2 * k + 1) * Math.PI) / 6),
    ]);
    const { mesh } =
      periodic(`geometry = polygon([[cos(k * pi / 3), sin(k * pi / 3)] for k in range(6)]) - circle([0.3, 0.1], 0.4)
      mesh = grid(${element}, size = 0.15)
      fit { periodic = ${JSON.stringify(periods)} }`);
    for (const period of periods) expectPeriodic(mesh, period);
  });

  test("that is fine on one side is fine on the other", () => {
    const { mesh, figures } = periodic(`geometry = rectangle([0, 0], [1, 1])
      mesh = grid(${element}, size = 0.1)
      fit { periodic = [[1, 0]] }
      adapt { sizes = [local([0, 0.3], 0.005)] }`);
    expectPeriodic(mesh, [1, 0]);
    expect(figures.min_quality).toBeGreaterThan(0.5);
  });

  test("may have curved sides, as between two blades", () => {
    const { mesh } =
      periodic(`geometry = implicit(0.2 * sin(2 * x) - y) & implicit(y - 1 - 0.2 * sin(2 * x)) & rectangle([0, -1], [3, 2])
      mesh = grid(${element}, size = 0.2)
      fit { periodic = [[0, 1]] }`);
    const lower = mesh.faces.filter((face) => middleNormal(curvedFacet(mesh, face))[1] < -0.5);
    expect(lower.length).toBeGreaterThan(10);
    expect(pairedFacets(mesh, [0, 1, 0]).length).toBe(lower.length);
  });
});

test("the grid's own sides are paired where both zones are kept", () => {
  const { mesh } = periodic(`geometry = ${copies(2, [0.1, 0.2], 0.3)}
    mesh = grid(triangle, cells = 12, min = [0, 0], max = [1, 1])
    fit { keep = both, periodic = [[1, 0], [0, 1]] }`);
  expectPeriodic(mesh, [1, 0]);
  expectPeriodic(mesh, [0, 1]);
});

test.each([
  ["tet", 0.2],
  ["hex", 0.25],
])("a cube of %ss with a ball across its corner", (element, size) => {
  const { mesh, figures } = periodic(`geometry = box([0, 0, 0], [1, 1, 1]) - ${copies(3, [0.1, 0.15, 0.05], 0.36)}
    mesh = grid(${element}, size = ${size})
    fit { periodic = [[1, 0, 0], [0, 1, 0], [0, 0, 1]] }
    adapt { tolerance = 2e-3 }`);
  for (const period of [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ])
    expectPeriodic(mesh, period);
  expect(figures.volume).toBeCloseTo(1 - (4 / 3) * Math.PI * 0.36 ** 3, 2);
  expect(figures.min_quality).toBeGreaterThan(0.15);
});

test.each(["hex", "prism"])("a swept cell of %ss is periodic along its axis and across it", (element) => {
  const { mesh } = periodic(`geometry = box([0, 0, 0], [1, 1, 0.5]) - extrude(${copies(2, [0.1, 0.4], 0.3)}, -1, 1)
    mesh = grid(${element}, size = 0.15)
    fit { periodic = [[1, 0, 0], [0, 1, 0], [0, 0, 0.5]] }`);
  for (const period of [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 0.5],
  ])
    expectPeriodic(mesh, period);
});

test.each([
  ["rectangle([0, 0], [1, 1]) - circle([1, 0.4], 0.2)", "[1, 0]", /does not repeat.* at \([01], 0\.[2-6]/],
  ["rectangle([0, 0], [1, 1]) - circle([0, 0.4], 0.2) - circle([1, 0.41], 0.2)", "[1, 0]", /does not repeat.* at \(/],
  ["rectangle([0, 0], [1, 1])", "[0.9, 0]", /takes no part of its boundary to another/],
  ["box([0, 0, 0], [1, 1, 1]) - sphere([0, 0.5, 0.5], 0.3)", "[1, 0, 0]", /does not repeat.* at \(0, /],
])("%s does not repeat by %s", (geometry, period, message) => {
  expect(() => solveText(`geometry = ${geometry}\nfit { periodic = [${period}] }\nadapt { tolerance = 1e-3 }`)).toThrow(
    message,
  );
});

test.each(["triangle", "quad"] as const)("a file of %ss with one group for all its sides is paired", (element) => {
  const grid = unitGrid(element, 8);
  const [{ bytes }] = writeMesh("start.msh", { ...grid, faces: [], faceGroups: [] });
  const { mesh, missed } = solveText(
    `geometry = rectangle([-1, -1], [2, 2]) - circle([0, 0.5], 0.2) - circle([1, 0.5], 0.2)
    mesh = file("start.msh")
    fit { periodic = [[1, 0]] }`,
    { "start.msh": bytes },
  );
  expect(missed).toBe(false);
  expectPeriodic(mesh, [1, 0]);
});

test("the verifier finds a node that is off its copy", () => {
  const { mesh } = periodic("geometry = rectangle([0, 0], [1, 1])\nfit { periodic = [[1, 0]] }");
  const model = { start: { box: { min: [0, 0, 0], max: [1, 1, 0] } } } as unknown as Model;
  const fittedTo = mesh.faceGroups.map(() => undefined);
  expect(unpairedFacets(model, { mesh, fittedTo }, [1, 0, 0])).toEqual([]);
  const nodes = mesh.nodes.map((c, i) =>
    i % 2 === 1 && mesh.nodes[i - 1] === 1 && Math.abs(c - 0.5) < 0.05 ? c + 1e-11 : c,
  );
  expect(unpairedFacets(model, { mesh: { ...mesh, nodes }, fittedTo }, [1, 0, 0])!.length).toBeGreaterThanOrEqual(4);
});
