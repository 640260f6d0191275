/** The paper's method, in which the connectivity never changes. */
import { describe, expect, test } from "vitest";
import { vertexPositions } from "../../server/src/mesh/builder";
import { curvedFacet, facetOrder, integrate } from "../../server/src/mesh/facets";
import { topologyOf } from "../../server/src/mesh/topology";
import { areaOf, expectSound, hasVertexAt, largestOnSurface, solveText, volumeOf } from "../support/meshes";

const PLAIN = "buffer = false, features = false";

const squircle = (cells: number, adapt: string, fit = "") =>
  solveText(`geometry = implicit((x - 0.5)^4 + (y - 0.5)^4 - 0.24^4)
    mesh = grid(quad, cells = ${cells}, min = [0, 0], max = [1, 1])
    fit { keep = both, mark = rectangle([0.25, 0.25], [0.75, 0.75]), ${PLAIN}, ${fit} } adapt { ${adapt} }`);

const disc = (adapt: string, fit = "", element = "triangle") =>
  solveText(`let disc = ellipse([0.5, 0.5], [0.33, 0.21]) geometry = disc
    mesh = grid(${element}, cells = 12, min = [0, 0], max = [1, 1])
    fit { keep = both, ${PLAIN}, ${fit} } adapt { ${adapt} }`);

test("the 3D squircle has the elements and DOFs of the paper's Table 1, and derefines below its figures", () => {
  const { stages, figures, mesh } = solveText(`geometry = implicit((x - 0.5)^4 + (y - 0.5)^4 + (z - 0.5)^4 - 0.24^4)
    mesh = grid(hex, cells = 16, min = [0, 0, 0], max = [1, 1, 1])
    fit { keep = both, mark = box([0.25, 0.25, 0.25], [0.75, 0.75, 0.75]), ${PLAIN} }
    adapt { p_max = 3, refine = absolute(0), derefine = size(1e-3), dp = 1 }`);
  expect(stages.map(({ figures }) => figures.name)).toEqual(["start", "linear fit", "refined", "derefined"]);
  const refined = stages[2];
  expect([1, 2, 3].map((p) => refined.mesh.orders.filter((order) => order === p).length)).toEqual([2784, 536, 776]);
  expect(refined.figures.dofs).toBe(76515);
  expect(refined.figures.fit_error).toBeLessThan(2.15e-12);
  expect(figures.dofs_with_constrained).toBeLessThan(44667);
  expect(figures.fit_error).toBeLessThan(2e-11);
  expectSound(mesh);
});

test("approach A has the accuracy of a uniform cubic mesh with a quarter of its DOFs", () => {
  const { figures, mesh, missed } = squircle(32, "p_max = 3, refine = absolute(1e-14)");
  expect(figures).toMatchObject({ elements: 1024, dofs_with_constrained: 4162, dofs_uniform: 18818 });
  expect(figures.fit_error).toBeLessThan(7.5e-14);
  expect(figures.min_quality).toBeGreaterThan(0.03);
  expect(missed).toBe(false);
  expectSound(mesh);
});

test("the error falls with each order, to 8", () => {
  const errors = [1, 2, 4, 6, 8].map((p) => disc(`p_init = ${p}, p_max = ${p}`).figures.fit_error);
  errors.slice(1).forEach((error, i) => expect(error).toBeLessThan(errors[i] / 50));
});

test("the reported error and distance are those of the mesh", () => {
  const { figures, mesh, fitted } = solveText(`geometry = implicit(3 * (hypot(x - 0.5, y - 0.5) - 0.3))
    mesh = grid(triangle, cells = 10) fit { ${PLAIN} } adapt { p_max = 2, refine = absolute(0) }`);
  const distance = (x: number, y: number) => Math.hypot(x - 0.5, y - 0.5) - 0.3;
  const errors = fitted.map(({ face }) =>
    integrate(curvedFacet(mesh, mesh.faces[face]), (x, y) => 9 * distance(x, y) ** 2),
  );
  expect(errors.reduce((a, b) => a + b) / figures.fit_error).toBeCloseTo(1, 5);
  expect(figures.max_distance / largestOnSurface(mesh, distance)).toBeGreaterThanOrEqual(1);
  expect(figures.max_distance / largestOnSurface(mesh, distance)).toBeLessThan(1.05);
});

describe("refinement", () => {
  test.each([
    ["absolute(5e-7)", () => 5e-7],
    ["relative(0.3)", (errors: number[]) => 0.3 * Math.max(...errors)],
  ])("%s raises exactly the facets above the threshold", (criterion, threshold) => {
    const { stages, mesh } = disc(`p_max = 3, refine = ${criterion}`);
    const bar = threshold(stages[1].fitted.map(({ error }) => error));
    const wanted = stages[1].fitted.map(({ error }) => (error > bar ? 3 : 1));
    expect(new Set(wanted).size).toBe(2);
    expect(stages[1].fitted.map(({ face }) => facetOrder(mesh, mesh.faces[face]))).toEqual(wanted);
  });

  test("dp_ref = 1 goes one order a round, until every facet is below the threshold", () => {
    const { stages, fitted } = disc("p_max = 6, dp_ref = 1, refine = absolute(1e-15)");
    expect(stages.slice(2, 4).map(({ mesh }) => Math.max(...mesh.orders))).toEqual([2, 3]);
    expect(Math.max(...fitted.map(({ error }) => error))).toBeLessThan(1e-15);
  });

  test.each([
    ["any", [4, 1, 1, 1]],
    ["1", [4, 3, 2, 1]],
    ["[0, 2, 1]", [4, 4, 2, 1]],
  ])("dp = %s gives the layers the orders %j", (dp, wanted) => {
    const { mesh, fitted } = squircle(16, `p_max = 4, refine = absolute(0), dp = ${dp}`);
    const topology = topologyOf(mesh);
    let layer = fitted.flatMap(({ face }) => [
      mesh.faces[face].element,
      topology.neighbour(mesh.faces[face].element, mesh.faces[face].facet),
    ]);
    const seen = new Set(layer);
    for (const order of wanted) {
      expect([...new Set(layer.map((e) => mesh.orders[e]))]).toEqual([order]);
      layer = layer
        .flatMap((e) => [0, 1, 2, 3].map((facet) => topology.neighbour(e, facet)))
        .filter((e) => e >= 0 && !seen.has(e));
      for (const e of layer) seen.add(e);
    }
  });
});

describe("derefinement", () => {
  test.each([
    ["threshold(0.5)", () => 0.5e-11],
    ["growth(2000)", (before: number) => 2001 * before],
  ])("%s lowers facets and keeps its bound", (criterion, bound) => {
    const { stages, mesh } = disc(`p_max = 5, refine = absolute(1e-11), derefine = ${criterion}`);
    const [refined, lowered] = stages.slice(-2);
    expect(lowered.figures.dofs).toBeLessThan(refined.figures.dofs);
    lowered.fitted.forEach(({ face, error }, i) => {
      const kept = facetOrder(mesh, mesh.faces[face]) === facetOrder(refined.mesh, mesh.faces[face]);
      if (!kept) expect(error).toBeLessThanOrEqual(bound(refined.fitted[i].error));
    });
    expectSound(mesh);
  });

  test("no stage keeps an inverted element, though plain lowering would make some", () => {
    const { stages, figures } = squircle(32, "p_max = 3, refine = absolute(1e-14), derefine = size(1e-5)");
    for (const { mesh } of stages) expectSound(mesh);
    expect(figures.dofs_with_constrained).toBeLessThan(3300);
    expect(figures.fit_error).toBeLessThan(4e-12);
  });
});

describe("fit", () => {
  test.each(
    ["2", "7", "58", "77", "80"].flatMap((metric) =>
      ["ideal", "initial_size", "initial"].map((target) => [metric, target]),
    ),
  )("metric %s with target %s reaches the surface", (metric, target) => {
    const { mesh, figures } = disc("p_max = 3, refine = absolute(0)", `metric = ${metric}, target = ${target}`);
    expectSound(mesh);
    expect(figures.max_node_error).toBeLessThan(1e-9);
    expect(volumeOf(mesh, "inside")).toBeCloseTo(Math.PI * 0.33 * 0.21, 4);
  });

  test.each([301, 302, 303, 316, 321, 328])("metric %i fits a trimmed ball", (metric) => {
    const { mesh, figures } = solveText(`let ball = sphere(radius = 1) geometry = ball mesh = grid(tet, cells = 5)
      fit { metric = ${metric}, ${PLAIN} } adapt { p_max = 2, refine = absolute(0) }`);
    expectSound(mesh);
    expect(figures.volume / ((4 * Math.PI) / 3)).toBeCloseTo(1, 1);
    expect(mesh.faceGroups.map(({ name }) => name)).toEqual(["ball"]);
  });

  test("a staircase of quads, which must flatten, strikes a balance", () => {
    const { mesh, figures } = disc("refine = absolute(0)", "", "quad");
    expectSound(mesh);
    expect(figures.min_quality).toBeGreaterThan(0.02);
    expect(figures.max_distance).toBeLessThan(1e-3);
  });

  const movedVertices = ({ stages, mesh }: ReturnType<typeof disc>, where: (x: number, y: number) => boolean) => {
    const [before, after] = [stages[0].mesh, mesh].map(vertexPositions);
    return [...Array(mesh.vertexCount).keys()].filter(
      (v) =>
        where(before[2 * v], before[2 * v + 1]) &&
        (before[2 * v] !== after[2 * v] || before[2 * v + 1] !== after[2 * v + 1]),
    ).length;
  };
  const onSide = (x: number, y: number) => x * y * (1 - x) * (1 - y) === 0;

  test("boundary nodes slide in their sides, or stay", () => {
    const sliding = disc("p_max = 1");
    expect(movedVertices(sliding, onSide)).toBeGreaterThan(20);
    expect(areaOf(sliding.mesh, "ymin")).toBeCloseTo(1, 13);
    expect(sliding.figures.volume).toBeCloseTo(1, 13);
    expect(hasVertexAt(sliding.mesh, [1, 1])).toBe(true);
    expect(movedVertices(disc("p_max = 1", "boundary = fixed"), onSide)).toBe(0);
  });

  test("pinned nodes stay", () => {
    const result = disc("p_max = 2, refine = absolute(0)", "pin = rectangle([-1, -1], [2, 0.2])");
    expect(movedVertices(result, (_, y) => y < 0.2)).toBe(0);
    expect(movedVertices(result, (_, y) => y > 0.8)).toBeGreaterThan(10);
  });

  test("a weight that may not grow leaves an error in proportion", () => {
    const [light, heavy] = [1e2, 1e4].map(
      (weight) => disc("p_max = 1", `weight = ${weight}, weight_growth = 1`).figures.max_node_error,
    );
    expect(light / heavy).toBeGreaterThan(70);
    expect(light / heavy).toBeLessThan(130);
    expect(disc("p_max = 1", "weight = 100, weight_growth = 10").figures.max_node_error).toBeLessThan(1e-9);
  });

  test("node_tolerance and max_iterations end a solve early", () => {
    const steps = (fit: string) => disc("p_max = 1", fit).figures.stages[1].iterations;
    expect(steps("node_tolerance = 1e-2")).toBeLessThan(steps(""));
    expect(steps("max_iterations = 2")).toBe(2);
  });

  test("Krylov iterations a Newton step barely grow with 25 times the elements", () => {
    const [coarse, fine] = [32, 160].map((cells) => squircle(cells, "p_max = 1").figures.stages[1]);
    expect(fine.krylov_iterations / fine.iterations).toBeLessThan((2.5 * coarse.krylov_iterations) / coarse.iterations);
  });
});
