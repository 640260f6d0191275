/** Curved mixed-order meshes for the tests of every format. */
import { nodalBasis } from "../../server/src/fem/basis";
import { ELEMENTS, type Cell, type Dimension, type ElementName } from "../../server/src/fem/cells";
import { determinant } from "../../server/src/numerics/dense";
import { MeshBuilder, resample, vertexPositions } from "../../server/src/mesh/builder";
import type { Field } from "../../server/src/mesh/field";
import { evenLines, GRID_SIDES, makeGrid } from "../../server/src/mesh/grid";
import { cellOf, elementNodes, elementVertices, facetVertices, type Mesh } from "../../server/src/mesh/mesh";
import { Space } from "../../server/src/mesh/space";
import { boundarySides } from "../../server/src/mesh/topology";

export type Kind = ElementName | "mixed";
export const ONE_CELL_KINDS: ElementName[] = ["triangle", "quad", "tet", "hex", "prism"];
export const KINDS: Kind[] = [...ONE_CELL_KINDS, "mixed"];
/** Those that can carry a field. */
export const FIELD_KINDS = ONE_CELL_KINDS.filter((kind) => kind !== "prism");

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

/** Which cell fills each part of a mixed sample: prisms in the first row, tets above them and hexes beside them. */
const MIXED: Partial<Record<ElementName, (low: boolean, front: boolean) => boolean>> = {
  prism: (low, front) => low && front,
  tet: (low, front) => !low && front,
  hex: (low, front) => low && !front,
};

/** The elements of a grid that a sample takes, each as the positions of its vertices in steps of the grid. */
function piecesOf(kind: Kind, cells: number): { cell: Cell; sites: number[][] }[] {
  return (kind === "mixed" ? (Object.keys(MIXED) as ElementName[]) : [kind]).flatMap((name) => {
    const cell = ELEMENTS[name];
    const d = cell.dimension;
    const grid = makeGrid(
      name,
      evenLines({ min: [0, 0, 0], max: [cells, cells, cells] }, Array(d).fill(cells)),
      "diagonal",
    );
    const x = vertexPositions(grid);
    const pieces = Array.from(grid.cells, (_, e) => ({
      cell,
      sites: Array.from(elementVertices(grid, e), (v) => Array.from(x.subarray(d * v, d * v + d), Math.round)),
    }));
    const inFirst = (sites: number[][], axis: number) => sites.every((site) => site[axis] <= 1);
    return pieces.filter(({ sites }) => kind !== "mixed" || MIXED[name]!(inFirst(sites, 2), inFirst(sites, 1)));
  });
}

/**
 * The unit square or cube in two regions, with its elements in all orientations and its vertices shuffled.
 * A mixed sample is an L, whose inner sides count as ymax.
 */
export function linearSample(kind: Kind, cells = 2): Mesh {
  const pieces = piecesOf(kind, cells);
  const d = pieces[0].cell.dimension as Dimension;
  const next = random(7);
  const keys: string[] = [];
  for (const key of new Set(pieces.flatMap(({ sites }) => sites.map(String))))
    keys.splice(next(keys.length + 1), 0, key);
  const points = Float64Array.from(keys.flatMap((key) => key.split(",").map((step) => Number(step) / cells)));
  const builder = new MeshBuilder(d);
  const turns = new Map([...new Set(pieces.map(({ cell }) => cell))].map((cell) => [cell, rotations(cell)]));
  pieces.forEach(({ cell, sites }, e) => {
    const own = turns.get(cell)!;
    const vertices = own[(5 * e) % own.length].map((v) => keys.indexOf(String(sites[v])));
    builder.addLinear(cell, vertices, points, Number(vertices.some((v) => points[d * v] > 0.51)));
  });
  const sides = GRID_SIDES.slice(0, 2 * d).map((name) => ({ name }));
  const mesh = builder.build([{ name: "left" }, { name: "right", tag: 7 }], sides);
  const faces = boundarySides(mesh).map(({ element, facet }) => {
    const corners = facetVertices(mesh, element, facet);
    const group = sides.findIndex((_, side) => corners.every((v) => points[d * v + (side >> 1)] === side % 2));
    return { element, facet, group: group < 0 ? 3 : group };
  });
  return { ...mesh, faces };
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
export function curvedSample(kind: Kind, orders: number[], cells = 2): Mesh {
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
