/** Curved mixed-order meshes for the tests of every format. */
import { nodalBasis } from "../../server/src/fem/basis";
import { ELEMENTS, type Cell, type ElementName } from "../../server/src/fem/cells";
import { determinant } from "../../server/src/numerics/dense";
import { MeshBuilder, resample, vertexPositions } from "../../server/src/mesh/builder";
import type { Field } from "../../server/src/mesh/field";
import { evenLines, makeGrid } from "../../server/src/mesh/grid";
import { cellOf, elementNodes, elementVertices, facetVertices, type Mesh } from "../../server/src/mesh/mesh";
import { Space } from "../../server/src/mesh/space";

export const KINDS: ElementName[] = ["triangle", "quad", "tet", "hex"];

export const bytesOf = (text: string) => new TextEncoder().encode(text);
export const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

export function random(seed: number) {
  return (below: number) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
}

/** Every renumbering of a cell's vertices that turns it without mirroring it. */
function rotations(cell: Cell): number[][] {
  const d = cell.dimension;
  const frames = cell.axes.reduce<number[][]>(
    (partial) => partial.flatMap((frame) => cell.vertices.map((_, v) => [...frame, v])),
    cell.vertices.map((_, v) => [v]),
  );
  return frames.flatMap(([first, ...ends]) => {
    const origin = cell.vertices[first];
    const axes = ends.map((end) => cell.vertices[end].map((x, a) => x - origin[a]));
    const images = cell.vertices.map((vertex) => {
      const image = origin.map((x, a) => vertex.reduce((sum, t, b) => sum + t * axes[b][a], x));
      return cell.vertices.findIndex((other) => other.join() === image.join());
    });
    return determinant(axes.flat(), d) > 0 && !images.includes(-1) ? [images] : [];
  });
}

/** The unit square or cube in two regions, with its elements in all orientations and its vertices shuffled. */
export function linearSample(kind: ElementName, cells = 2): Mesh {
  const cell = ELEMENTS[kind];
  const lines = evenLines({ min: [0, 0, 0], max: [1, 1, 1] }, Array(cell.dimension).fill(cells));
  const grid = makeGrid(kind, lines, "diagonal");
  const next = random(7);
  const numbers: number[] = [];
  for (let v = 0; v < grid.vertexCount; v++) numbers.splice(next(v + 1), 0, v);
  const d = grid.dimension;
  const [old, points] = [vertexPositions(grid), new Float64Array(d * grid.vertexCount)];
  numbers.forEach((number, v) => points.set(old.subarray(d * v, d * v + d), d * number));
  const turns = rotations(cell);
  const builder = new MeshBuilder(d);
  const turned = Array.from(grid.cells, (_, e) => {
    const vertices = turns[(5 * e) % turns.length].map((v) => numbers[elementVertices(grid, e)[v]]);
    builder.addLinear(cell, vertices, points, Number(vertices.some((v) => points[d * v] > 0.51)));
    return vertices;
  });
  for (const face of grid.faces) {
    const corners = facetVertices(grid, face.element, face.facet).map((v) => numbers[v]);
    const facet = cell.facets.findIndex((own) => own.every((v) => corners.includes(turned[face.element][v])));
    builder.faces.push({ ...face, facet });
  }
  return builder.build([{ name: "left" }, { name: "right", tag: 7 }], grid.faceGroups);
}

/** A smooth map that no polynomial matches and that has no symmetry, so that any two nodes mixed up show. */
function warp([x, y, z = 0]: Float64Array): number[] {
  return [
    x + 0.05 * Math.sin(3 * y + 2 * z + x),
    y + 0.06 * Math.sin(2.5 * x - z + 0.7 * y + 1),
    z + 0.04 * Math.cos(2 * x + 3 * y - z),
  ];
}

/** Element e has the order `orders[e % orders.length]`. */
export function curvedSample(kind: ElementName, orders: number[], cells = 2): Mesh {
  const linear = linearSample(kind, cells);
  const space = new Space(
    resample(
      linear,
      linear.orders.map((_, e) => orders[e % orders.length]),
    ),
  );
  const d = linear.dimension;
  const x = space.positions();
  for (let at = 0; at < x.length; at += d) x.set(warp(x.subarray(at, at + d)).slice(0, d), at);
  space.constrain(x);
  return space.meshAt(x);
}

/** A point of every reference cell that no symmetry of the cell leaves in place. */
export const PROBE = [0.13, 0.29, 0.37];

/** The value, at a point of the reference cell, of what an element holds in the nodal basis. */
export function valueAt(cell: Cell, order: number, values: Float64Array, point: ArrayLike<number>): number[] {
  const weights = new Float64Array(nodalBasis(cell, order).count);
  nodalBasis(cell, order).evaluate(point, weights);
  const width = values.length / weights.length;
  return Array.from({ length: width }, (_, a) => weights.reduce((sum, w, i) => sum + w * values[i * width + a], 0));
}

export function positionAt(mesh: Mesh, element: number, point: ArrayLike<number> = PROBE): number[] {
  return valueAt(cellOf(mesh, element), mesh.orders[element], elementNodes(mesh, element), point);
}

/** The largest distance between corresponding points. A missing z is 0. */
export function mismatch(ours: number[][], theirs: number[][]): number {
  const distances = ours.map((a, i) => Math.hypot(...[0, 1, 2].map((k) => (a[k] ?? 0) - (theirs[i][k] ?? 0))));
  return ours.length === theirs.length && ours.length > 0 ? distances.reduce((a, b) => Math.max(a, b)) : Infinity;
}

/** How far a field on a mesh is from x + 2y. */
export function planeError(field: Field): number {
  if (field.kind !== "mesh") return Infinity;
  const { mesh, orders, start, values } = field;
  const given = Array.from(orders, (order, e) =>
    valueAt(cellOf(mesh, e), order, values.subarray(start[e], start[e + 1]), PROBE),
  );
  const positions = Array.from(orders, (_, e) => positionAt(mesh, e));
  return mismatch(
    given,
    positions.map(([x, y]) => [x + 2 * y]),
  );
}

/** How many faces each group has. */
export function faceCounts(mesh: Mesh): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const { group } of mesh.faces)
    counts[mesh.faceGroups[group].name] = (counts[mesh.faceGroups[group].name] ?? 0) + 1;
  return counts;
}
