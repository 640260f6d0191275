/** Small meshes for tests, and checks of a mesh that share no logic with the code that made it. */
import { expect } from "vitest";
import { nodalBasis } from "../../server/src/fem/basis";
import { type Cell, type ElementName, ELEMENTS, PRISM } from "../../server/src/fem/cells";
import { evenPoints } from "../../server/src/fem/points";
import { sampler } from "../../server/src/fem/sampler";
import { checkSpec } from "../../server/src/language/check";
import { MeshBuilder, vertexPositions } from "../../server/src/mesh/builder";
import { curvedFacet, integrate } from "../../server/src/mesh/facets";
import { evenLines, makeGrid } from "../../server/src/mesh/grid";
import { cellOf, elementNodes, elementVertices, facetVertices, type Mesh } from "../../server/src/mesh/mesh";
import { changeOrders, Space } from "../../server/src/mesh/space";
import { elementVolume } from "../../server/src/mesh/volumes";
import { determinant } from "../../server/src/numerics/dense";
import { solve } from "../../server/src/pipeline/solve";

export const ALL_ELEMENTS = Object.keys(ELEMENTS) as ElementName[];

/** Those that can mesh any geometry. */
export const ELEMENT_NAMES = ALL_ELEMENTS.filter((name) => name !== "prism");

/** Numbers in [0, 1) from a seed. */
export function seeded(seed: number) {
  let state = (seed * 2654435761 + 1) % 2147483647;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

export function unitGrid(element: ElementName, cells: number) {
  const d = ELEMENTS[element].dimension;
  return makeGrid(element, evenLines({ min: [0, 0, 0], max: [1, 1, d - 2] }, Array(d).fill(cells)));
}

function shuffled<T>(items: T[], random: () => number) {
  return items
    .map((item) => [random(), item] as const)
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);
}

/** A random renumbering of a cell's vertices that is a rotation. */
function rotation(cell: Cell, random: () => number): number[] {
  if (cell === PRISM) {
    const turns = Math.floor(3 * random());
    const order = random() < 0.5 ? [0, 1, 2, 3, 4, 5] : [3, 5, 4, 0, 2, 1];
    return order.map((v) => v - (v % 3) + ((v + turns) % 3));
  }
  const axes = shuffled(
    cell.axes.map((_, a) => a),
    random,
  );
  const flips = axes.map(() => random() < 0.5);
  const order = cell.simplex
    ? shuffled(
        cell.vertices.map((_, v) => v),
        random,
      )
    : cell.vertices.map((v) =>
        cell.vertices.findIndex((u) => u.every((c, a) => c === (flips[a] ? 1 - v[axes[a]] : v[axes[a]]))),
      );
  const edges = cell.axes.flatMap((v) => cell.vertices[order[v]].map((c, a) => c - cell.vertices[order[0]][a]));
  return determinant(edges, cell.dimension) > 0 ? order : rotation(cell, random);
}

/** A curved mesh of the unit box with random orders, whose elements meet in every orientation. */
export function scrambled(element: ElementName, cells: number, highest: number, seed: number, warp = 0.02): Mesh {
  const random = seeded(seed);
  const grid = unitGrid(element, cells);
  const d = grid.dimension;
  const numbers = shuffled([...Array(grid.vertexCount).keys()], random);
  const [old, points] = [vertexPositions(grid), new Float64Array(d * grid.vertexCount)];
  numbers.forEach((to, from) => points.set(old.subarray(d * from, d * from + d), d * to));
  const builder = new MeshBuilder(d);
  const cell = ELEMENTS[element];
  const turned = [...grid.cells].map((_, e) => rotation(cell, random).map((v) => numbers[elementVertices(grid, e)[v]]));
  for (const vertices of turned) builder.addLinear(cell, vertices, points, 0);
  for (const face of grid.faces) {
    const own = facetVertices(grid, face.element, face.facet).map((v) => numbers[v]);
    builder.faces.push({
      ...face,
      facet: cell.facets.findIndex((facet) => facet.every((v) => own.includes(turned[face.element][v]))),
    });
  }
  const linear = builder.build(grid.regionGroups, grid.faceGroups);
  const space = new Space(
    changeOrders(
      linear,
      linear.orders.map(() => 1 + Math.floor(highest * random())),
    ),
  );
  const straight = space.positions();
  const x = straight.map(
    (c, i) => c + warp * Math.sin(Math.PI * c) * Math.sin(3 * straight[i - (i % d) + ((i + 1) % d)] + (i % d)),
  );
  space.constrain(x);
  return space.meshAt(x);
}

function positionIn(mesh: Mesh, e: number, point: ArrayLike<number>) {
  const basis = nodalBasis(cellOf(mesh, e), mesh.orders[e]);
  const [weights, nodes, d] = [new Float64Array(basis.count), elementNodes(mesh, e), mesh.dimension];
  basis.evaluate(point, weights);
  return [0, 1, 2].map((a) =>
    a < d ? weights.reduce((sum, weight, i) => sum + weight * (nodes[d * i + a] - nodes[a]), nodes[a]) : 0,
  );
}

/** The position of a facet's point that has these weights on the mesh's vertices. */
function onFacet(mesh: Mesh, e: number, weights: Map<number, number>) {
  const cell = cellOf(mesh, e);
  const own = [...elementVertices(mesh, e)];
  return positionIn(
    mesh,
    e,
    cell.axes.map((_, a) => own.reduce((sum, v, i) => sum + (weights.get(v) ?? 0) * cell.vertices[i][a], 0)),
  );
}

export function leastDeterminant(mesh: Mesh, e: number, divisions = 2 * mesh.orders[e] + 1) {
  const points = evenPoints(cellOf(mesh, e), divisions);
  const slopes = sampler(nodalBasis(cellOf(mesh, e), mesh.orders[e]), points).slopes(
    elementNodes(mesh, e),
    0,
    mesh.dimension,
  );
  let least = Infinity;
  for (let q = 0; q < points.count; q++) least = Math.min(least, determinant(slopes, mesh.dimension, q, points.count));
  return least;
}

/** No element inverts, neighbours agree along their facets, and exactly the boundary and interface facets have a group. */
export function expectSound(mesh: Mesh) {
  const sides = new Map<string, [number, number][]>();
  const keyOf = (e: number, facet: number) =>
    facetVertices(mesh, e, facet)
      .sort((a, b) => a - b)
      .join();
  const faults: string[] = [];
  mesh.cells.forEach((_, e) => {
    if (!(leastDeterminant(mesh, e) > 0)) faults.push(`element ${e} is inverted`);
    cellOf(mesh, e).facets.forEach((_, facet) =>
      sides.set(keyOf(e, facet), [...(sides.get(keyOf(e, facet)) ?? []), [e, facet]]),
    );
  });
  const tagged = new Set(mesh.faces.map(({ element, facet }) => keyOf(element, facet)));
  if (tagged.size < mesh.faces.length) faults.push("a facet is in two groups");
  const rounding = 1e-12 * mesh.nodes.reduce((largest, c) => Math.max(largest, Math.abs(c)), 0);
  for (const [key, [[e, facet], other, ...rest]] of sides) {
    if (rest.length > 0) faults.push(`facet ${key} has more than two elements`);
    if (tagged.has(key) !== (!other || mesh.regions[e] !== mesh.regions[other[0]]))
      faults.push(`facet ${key} is wrongly grouped`);
    if (!other) continue;
    const shares = [
      [0.31, 0.69],
      [0.17, 0.31, 0.52],
      [0.69 * 0.83, 0.31 * 0.83, 0.31 * 0.17, 0.69 * 0.17],
    ];
    const vertices = facetVertices(mesh, e, facet);
    const weights = new Map(vertices.map((v, i) => [v, shares[vertices.length - 2][i]]));
    const [p, q] = [e, other[0]].map((side) => onFacet(mesh, side, weights));
    if (!(Math.hypot(...p.map((c, a) => c - q[a])) <= rounding)) faults.push(`facet ${key} has a gap`);
  }
  expect(faults.slice(0, 5)).toEqual([]);
}

/** The largest abs(f) on the faces outside the grid's sides. */
export function largestOnSurface(mesh: Mesh, f: (x: number, y: number, z: number) => number) {
  let largest = 0;
  for (const face of mesh.faces.filter(({ group }) => !/^[xyz]m(in|ax)$/.test(mesh.faceGroups[group].name))) {
    const { cell, order, nodes, dimension: d } = curvedFacet(mesh, face);
    const points = evenPoints(cell, d === 2 ? 41 : 13);
    const x = sampler(nodalBasis(cell, order), points).values(nodes, 0, d);
    for (let q = 0; q < points.count; q++)
      largest = Math.max(largest, Math.abs(f(x[d * q], x[d * q + 1], d === 3 ? x[d * q + 2] : 0)));
  }
  return largest;
}

export function areaOf(mesh: Mesh, name: string) {
  const faces = mesh.faces.filter(({ group }) => mesh.faceGroups[group].name === name);
  return faces.reduce((sum, face) => sum + integrate(curvedFacet(mesh, face), () => 1), 0);
}

export function volumeOf(mesh: Mesh, name: string) {
  return mesh.regions.reduce(
    (sum, region, e) => sum + (mesh.regionGroups[region].name === name ? elementVolume(mesh, e) : 0),
    0,
  );
}

export function hasVertexAt(mesh: Mesh, point: number[], slack = 1e-9) {
  const [x, d] = [vertexPositions(mesh), mesh.dimension];
  return [...Array(mesh.vertexCount).keys()].some((v) => point.every((c, a) => Math.abs(x[d * v + a] - c) < slack));
}

export function solveText(text: string, files: Record<string, Uint8Array> = {}) {
  const { spec, findings } = checkSpec(text);
  expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
  const readFile = (path: string) => {
    if (!files[path]) throw new Error(`${path} does not exist.`);
    return files[path];
  };
  return solve(spec!, { readFile });
}
