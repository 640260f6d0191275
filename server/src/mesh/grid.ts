import { type Cell, type Dimension, type ElementName, ELEMENTS } from "../fem/cells";
import type { Box } from "../numerics/box";
import { determinant } from "../numerics/dense";
import { MeshBuilder } from "./builder";
import { type Pattern, PATTERNS } from "./gridOptions";
import type { Group, Mesh } from "./mesh";

export const GRID_SIDES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

/** The planes between a grid's cells, ascending, for each axis. */
export type GridLines = readonly (readonly number[])[];

export function evenLines(box: Box, cells: readonly number[]): GridLines {
  return cells.map((n, a) =>
    Array.from({ length: n + 1 }, (_, i) => (i === n ? box.max[a] : box.min[a] + ((box.max[a] - box.min[a]) * i) / n)),
  );
}

/** A place in the grid, counted in half cells. */
type Site = readonly number[];
type Emit = (sites: Site[]) => void;
/** Emits the elements of the cell whose lowest corner is `low`, in a grid that ends at `end`. */
type Filler = (low: Site, end: Site, emit: Emit) => void;

function between(sites: Site[]): Site {
  const sum = sites[0].map(() => 0);
  for (const site of sites) for (let a = 0; a < sum.length; a++) sum[a] += site[a] / sites.length;
  return sum;
}

const cornersOf = (low: Site): Site[] =>
  low.length === 2
    ? ELEMENTS.quad.vertices.map((v) => [low[0] + 2 * v[0], low[1] + 2 * v[1]])
    : ELEMENTS.hex.vertices.map((v) => [low[0] + 2 * v[0], low[1] + 2 * v[1], low[2] + 2 * v[2]]);

const whole: Filler = (low, _, emit) => emit(cornersOf(low));

/** Kuhn's simplices, one for each path along the axes from the lowest corner to the highest. */
const diagonal: Filler = (low, _, emit) => {
  const corners = cornersOf(low);
  const paths = low.length === 2 ? ["012", "032"] : ["0126", "0156", "0326", "0376", "0456", "0476"];
  for (const path of paths) emit([...path].map((v) => corners[Number(v)]));
};

const halved: Filler = (low, _, emit) => {
  const corners = cornersOf(low);
  for (const prism of ["012456", "023467"]) emit([...prism].map((v) => corners[Number(v)]));
};

const crossed: Filler = (low, _, emit) => {
  const corners = cornersOf(low);
  const faces = low.length === 2 ? [corners] : ELEMENTS.hex.facets.map((facet) => facet.map((v) => corners[v]));
  const apex = low.length === 2 ? [] : [between(corners)];
  for (const face of faces) face.forEach((site, i) => emit([site, face[(i + 1) % 4], between(face), ...apex]));
};

/** Four tets around the line between two cells' centres; at a side of the box, two under the cell's face. */
const bodyCentred: Filler = (low, end, emit) => {
  const corners = cornersOf(low);
  const centre = between(corners);
  for (const facet of ELEMENTS.hex.facets) {
    const face = facet.map((v) => corners[v]);
    const beyond = between(face).map((i, a) => 2 * i - centre[a]);
    if (beyond.some((i, a) => i < 0 || i > end[a])) {
      emit([face[0], face[1], face[2], centre]);
      emit([face[0], face[2], face[3], centre]);
    } else if (beyond.some((i, a) => i > centre[a])) {
      face.forEach((site, i) => emit([site, face[(i + 1) % 4], centre, beyond]));
    }
  }
};

/** Odd rows of vertices are shifted by half a cell, and end in half triangles. */
const equilateral: Filler = ([i, j], end, emit) => {
  const [even, odd] = j % 4 === 0 ? [j, j + 2] : [j + 2, j];
  const onOdd = (column: number): Site => [Math.max(0, Math.min(end[0], column)), odd];
  emit([[i, even], [i + 2, even], onOdd(i + 1)]);
  if (i === 0) emit([[i, even], onOdd(i - 1), onOdd(i + 1)]);
  emit([[i + 2, even], onOdd(i + 1), onOdd(i + 3)]);
};

const FILLERS: Record<Pattern, Filler> = { diagonal, crossed, bcc: bodyCentred, equilateral };

/** A linear mesh that fills a box, with its sides named. */
export function makeGrid(element: ElementName, lines: GridLines, pattern = PATTERNS[element].at(0)): Mesh {
  const cell = ELEMENTS[element];
  const d = cell.dimension as Dimension;
  const end = lines.map((line) => 2 * (line.length - 1));
  const builder = new MeshBuilder(d);
  const numbers = new Int32Array(end.reduce((size, n) => size * (n + 1), 1)).fill(-1);
  const points: number[] = [];
  /** For each vertex, a bit for each side of the box that it is on. */
  const onSides: number[] = [];
  const vertexAt = (i: number, j: number, k: number): number => {
    const key = (k * (end[1] + 1) + j) * (end[0] + 1) + i;
    if (numbers[key] >= 0) return numbers[key];
    let bits = 0;
    [i, j, k].slice(0, d).forEach((site, a) => {
      points.push((lines[a][site >> 1] + lines[a][(site + 1) >> 1]) / 2);
      bits |= (site === 0 ? 1 : site === end[a] ? 2 : 0) << (2 * a);
    });
    return (numbers[key] = onSides.push(bits) - 1);
  };
  const fill = pattern && cell.simplex ? FILLERS[pattern] : cell.tensor ? whole : halved;
  /** The sites of a cell's elements from its lowest corner. They differ only at the sides, and from row to row. */
  const templates: number[][] = [];
  const templateAt = (low: Site): number[] => {
    const offsets: number[] = [];
    fill(low, end, (given) => {
      for (const site of cell.simplex ? upright(cell, given) : given)
        for (let a = 0; a < 3; a++) offsets.push(site[a] - low[a] || 0);
    });
    return offsets;
  };
  const vertices = cell.vertices.map(() => 0);
  const place = (i: number, a: number): number => Number(i === 0) + 2 * Number(i + 2 === end[a]);
  const fillCell = (i: number, j: number, k: number): void => {
    const kind = place(i, 0) + 4 * place(j, 1) + 16 * place(k, 2) + 32 * (j & 2);
    const offsets = (templates[kind] ??= templateAt([i, j, k].slice(0, d)));
    for (let at = 0; at < offsets.length;) {
      for (let v = 0; v < vertices.length; v++, at += 3)
        vertices[v] = vertexAt(i + offsets[at], j + offsets[at + 1], k + offsets[at + 2]);
      const element = builder.addLinear(cell, vertices, points, 0);
      for (let facet = 0; facet < cell.facets.length; facet++) {
        const own = cell.facets[facet];
        let bits = -1;
        for (let v = 0; bits !== 0 && v < own.length; v++) bits &= onSides[vertices[own[v]]];
        if (bits !== 0) builder.faces.push({ element, facet, group: 31 - Math.clz32(bits) });
      }
    }
  };
  for (let k = 0; k < (end[2] ?? 1); k += 2) {
    for (let j = 0; j < end[1]; j += 2) for (let i = 0; i < end[0]; i += 2) fillCell(i, j, k);
  }
  const sides: Group[] = GRID_SIDES.slice(0, 2 * d).map((name) => ({ name }));
  return builder.build([{ name: "inside" }], sides);
}

function upright(cell: Cell, sites: Site[]): Site[] {
  const edges: number[] = [];
  for (let v = 1; v < sites.length; v++) for (let a = 0; a < cell.dimension; a++) edges.push(sites[v][a] - sites[0][a]);
  return determinant(edges, cell.dimension) > 0 ? sites : cell.mirror.map((v) => sites[v]);
}
