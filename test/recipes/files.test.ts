/** A user's own mesh as the mesh to morph. */
import { expect, test } from "vitest";
import { QUAD, TRIANGLE } from "../../server/src/fem/cells";
import { writeMesh } from "../../server/src/formats";
import { MeshBuilder, vertexPositions } from "../../server/src/mesh/builder";
import { curvedElement, shortestEdge } from "../../server/src/mesh/facets";
import { makeGrid } from "../../server/src/mesh/grid";
import { elementVertices, type Mesh } from "../../server/src/mesh/mesh";
import { areaOf, expectSound, hasVertexAt, largestOnSurface, solveText, unitGrid, volumeOf } from "../support/meshes";

function morph(mesh: Mesh, text: string, refine = 0) {
  const result = solveText(`${text} mesh = file("old.msh", refine = ${refine})`, {
    "old.msh": writeMesh("old.msh", mesh)[0].bytes,
  });
  expect(result.findings.filter(({ severity }) => severity !== "info")).toEqual([]);
  expectSound(result.mesh);
  return result;
}

/** The unit square with triangles in every third cell. Its boundary is left for the writer to name. */
function mixedSquare(): Mesh {
  const grid = unitGrid("quad", 11);
  const [builder, points] = [new MeshBuilder(2), vertexPositions(grid)];
  grid.cells.forEach((_, e) => {
    const [a, b, c, d] = elementVertices(grid, e);
    if (e % 3 > 0) builder.addLinear(QUAD, [a, b, c, d], points, 0);
    else
      for (const half of [
        [a, b, c],
        [a, c, d],
      ])
        builder.addLinear(TRIANGLE, half, points, 0);
  });
  return builder.build([{ name: "sheet" }], []);
}

/** A quarter ring from radius 1 to 2 whose first layer is 1e-4 thick: far thinner than its wall's chords sag. */
function boundaryLayer(): Mesh {
  const radii = [...Array(12).keys()].map((i) => 1 + (i === 0 ? 0 : 1e-4 * 10 ** ((4 * (i - 1)) / 10)));
  const grid = makeGrid("quad", [radii, [...Array(9).keys()].map((j) => (j * Math.PI) / 16)]);
  const nodes = grid.nodes.map(
    (_, i) => grid.nodes[i - (i % 2)] * (i % 2 ? Math.sin : Math.cos)(grid.nodes[i - (i % 2) + 1]),
  );
  return {
    ...grid,
    nodes,
    regionGroups: [{ name: "air" }],
    faceGroups: ["wall", "ymax", "ymin", "xmin"].map((name) => ({ name })),
  };
}

test("a mixed mesh holds an interface, and stays mixed", () => {
  const { mesh, figures } = morph(
    mixedSquare(),
    "let disc = circle([0.5, 0.47], 0.3) geometry = disc fit { keep = both }",
  );
  expect(new Set(mesh.cells).size).toBe(2);
  expect(figures.min_quality).toBeGreaterThan(0.3);
  expect(areaOf(mesh, "boundary")).toBeCloseTo(4, 12);
  expect(volumeOf(mesh, "inside")).toBeCloseTo(0.09 * Math.PI, 4);
});

test("a mixed mesh is refined for a small part, and gets its corners", () => {
  const { mesh } = morph(
    mixedSquare(),
    "geometry = rotate(rectangle([0.4, 0.4], [0.42, 0.7]), 0.1) fit { keep = outside }",
  );
  expect(hasVertexAt(mesh, [0.4 * (Math.cos(0.1) - Math.sin(0.1)), 0.4 * (Math.cos(0.1) + Math.sin(0.1))])).toBe(true);
  expect(volumeOf(mesh, "sheet")).toBeCloseTo(1 - 0.006, 9);
});

test("a thin boundary layer is curved with its wall, and stays thin", () => {
  const { mesh } = morph(
    boundaryLayer(),
    `geometry = circle(radius = 1) fit { keep = outside, target = initial }
    adapt { p_max = 3, refine = absolute(0), dp = [0, 0, 0, 0, 0, 0, 0, 0, 1] }`,
  );
  expect(mesh.cells.length).toBe(88);
  expect(areaOf(mesh, "wall")).toBeCloseTo(Math.PI / 2, 5);
  expect(largestOnSurface(mesh, (x, y) => Math.hypot(x, y) - 1)).toBeLessThan(2e-6);
  expect(shortestEdge(curvedElement(mesh, 0)) / 1e-4).toBeCloseTo(1, 0);
});

test("a thin boundary layer meets a tolerance with no dp given", () => {
  const { mesh } = morph(
    boundaryLayer(),
    "geometry = circle(radius = 1) fit { keep = outside, target = initial } adapt { tolerance = 1e-6 }",
  );
  expect(largestOnSurface(mesh, (x, y) => Math.hypot(x, y) - 1)).toBeLessThan(1e-6);
});

test("mark = regions fits the file's own interface, and keeps its regions' names", () => {
  const grid = unitGrid("quad", 8);
  const regions = grid.regions.map((_, e) => Number(e % 8 >= 4));
  const given = { ...grid, regions, regionGroups: [{ name: "steel" }, { name: "water" }] };
  const { mesh } = morph(given, "geometry = implicit(x - 0.3 - 0.2 * y^2) fit { keep = both, mark = regions }", 1);
  expect(mesh.cells.length).toBe(256);
  expect(volumeOf(mesh, "steel")).toBeCloseTo(0.3 + 0.2 / 3, 4);
});

test("a curved mesh keeps its curved sides while it takes an interface", () => {
  const disc = solveText(
    "let rim = circle(radius = 1) geometry = rim mesh = grid(triangle, size = 0.2) adapt { tolerance = 1e-8 }",
  ).mesh;
  const { mesh, figures } = morph(disc, "geometry = ellipse(radii = [0.6, 0.4]) fit { keep = both }");
  expect(areaOf(mesh, "rim")).toBeCloseTo(areaOf(disc, "rim"), 10);
  expect(figures.volume).toBeCloseTo(Math.PI, 7);
  expect(volumeOf(mesh, "inside")).toBeCloseTo(0.24 * Math.PI, 3);
});

test("an inverted start mesh is refused, with the place", () => {
  const grid = unitGrid("quad", 4);
  const nodes = grid.nodes.map((c, i) => (i % 2 === 0 && c === 0.5 && grid.nodes[i + 1] === 0.5 ? 0.8 : c));
  expect(() => morph({ ...grid, nodes }, "geometry = circle([0.5, 0.5], 0.3)")).toThrow(
    /2 inverted or flat elements, the first at \(0\.7, 0\.375\)/,
  );
});
