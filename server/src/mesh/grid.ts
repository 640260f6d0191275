import { type Cell, type Dimension, type ElementName, ELEMENTS } from "../fem/cells";
import type { Box } from "../numerics/box";
import { determinant } from "../numerics/dense";
import { type Pattern, PATTERNS } from "./gridOptions";
import type { Face, Mesh } from "./mesh";
import { evenStarts, straightMesh } from "./straight";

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

/** Numbers the sites of a grid as they are first used. */
class GridVertices {
  count = 0;
  readonly points: Float64Array;
  /** For each vertex, a bit for each side of the box that it is on. */
  readonly sides: Uint8Array;
  /** By site, 1 + its vertex. */
  readonly numbers: Int32Array;

  constructor(
    private readonly lines: GridLines,
    private readonly end: Site,
  ) {
    this.numbers = new Int32Array(end.reduce((size, n) => size * (n + 1), 1));
    // No pattern has more than five vertices for each corner of a cell.
    const most = Math.min(this.numbers.length, 5 * lines.reduce((size, { length }) => size * length, 1));
    this.points = new Float64Array(end.length * most);
    this.sides = new Uint8Array(most);
  }

  /** Linear in the site, so that it also serves for the way from one site to another. */
  keyOf(i: number, j: number, k: number): number {
    return (k * (this.end[1] + 1) + j) * (this.end[0] + 1) + i;
  }

  add(key: number): number {
    const { lines, end } = this;
    const v = this.count++;
    this.numbers[key] = v + 1;
    for (let a = 0, rest = key; a < end.length; a++) {
      const site = rest % (end[a] + 1);
      rest = ((rest - site) / (end[a] + 1)) | 0;
      this.points[end.length * v + a] = (lines[a][site >> 1] + lines[a][(site + 1) >> 1]) / 2;
      this.sides[v] |= (site === 0 ? 1 : site === end[a] ? 2 : 0) << (2 * a);
    }
    return v;
  }

  /** Writes the vertices at some offsets from a site, and returns where they end. */
  write(key: number, offsets: Int32Array, out: Int32Array, at: number): number {
    const { numbers } = this;
    for (let i = 0; i < offsets.length; i++) {
      const known = numbers[key + offsets[i]];
      out[at++] = known > 0 ? known - 1 : this.add(key + offsets[i]);
    }
    return at;
  }
}

/** The facets whose vertices are all on one side of the box, which is their group. */
function facesOnSides(cell: Cell, vertices: Int32Array, sides: Uint8Array): Face[] {
  const faces: Face[] = [];
  const n = cell.vertices.length;
  for (let at = 0, element = 0; at < vertices.length; at += n, element++) {
    let outer = 0;
    for (let v = 0; v < n; v++) if (sides[vertices[at + v]] !== 0) outer++;
    for (let facet = 0; outer >= cell.dimension && facet < cell.facets.length; facet++) {
      const own = cell.facets[facet];
      let bits = -1;
      for (let v = 0; v < own.length; v++) bits &= sides[vertices[at + own[v]]];
      if (bits !== 0) faces.push({ element, facet, group: 31 - Math.clz32(bits) });
    }
  }
  return faces;
}

/** A linear mesh that fills a box, with its sides named. */
export function makeGrid(element: ElementName, lines: GridLines, pattern = PATTERNS[element].at(0)): Mesh {
  const cell = ELEMENTS[element];
  const d = cell.dimension as Dimension;
  const end = lines.map((line) => 2 * (line.length - 1));
  const sites = new GridVertices(lines, end);
  const fill = pattern && cell.simplex ? FILLERS[pattern] : cell.tensor ? whole : halved;
  /** The sites of a cell's elements from its lowest corner. They differ only at the sides, and from row to row. */
  const templates = new Array<Int32Array | undefined>(128).fill(undefined);
  const templateAt = (low: Site): Int32Array => {
    const offsets: number[] = [];
    fill(low, end, (given) => {
      for (const [i, j, k = 0] of cell.simplex ? upright(cell, given) : given)
        offsets.push(sites.keyOf(i - low[0], j - low[1], k - (low[2] ?? 0)));
    });
    return Int32Array.from(offsets);
  };
  const place = (i: number, a: number): number => (i === 0 ? 1 : 0) + (i + 2 === (end[a] ?? 0) ? 2 : 0);
  const rows: { key: number; first: Int32Array; inner: Int32Array; last: Int32Array }[] = [];
  for (let k = 0; k < (end[2] ?? 1); k += 2) {
    for (let j = 0; j < end[1]; j += 2) {
      const kind = 4 * place(j, 1) + 16 * place(k, 2) + 32 * (j & 2);
      const [first, inner, last] = [0, Math.min(2, end[0] - 2), end[0] - 2].map(
        (i) => (templates[kind + place(i, 0)] ??= templateAt([i, j, k].slice(0, d))),
      );
      rows.push({ key: sites.keyOf(0, j, k), first, inner, last });
    }
  }
  const across = end[0] / 2;
  const lengthOf = ({ first, inner, last }: (typeof rows)[0]): number =>
    first.length + (across > 1 ? last.length + (across - 2) * inner.length : 0);
  const vertices = new Int32Array(rows.reduce((sum, row) => sum + lengthOf(row), 0));
  let at = 0;
  for (const { key, first, inner, last } of rows)
    for (let i = 0; i < across; i++)
      at = sites.write(key + 2 * i, i === 0 ? first : i + 1 < across ? inner : last, vertices, at);
  const count = vertices.length / cell.vertices.length;
  const connected = {
    dimension: d,
    vertexCount: sites.count,
    cells: new Uint8Array(count).fill(cell.id),
    vertexStart: evenStarts(count, cell.vertices.length),
    vertices,
    regions: new Int32Array(count),
    regionGroups: [{ name: "inside" }],
    faces: facesOnSides(cell, vertices, sites.sides),
    faceGroups: GRID_SIDES.slice(0, 2 * d).map((name) => ({ name })),
  };
  return straightMesh(connected, sites.points.subarray(0, d * sites.count));
}

function upright(cell: Cell, sites: Site[]): Site[] {
  const edges: number[] = [];
  for (let v = 1; v < sites.length; v++) for (let a = 0; a < cell.dimension; a++) edges.push(sites[v][a] - sites[0][a]);
  return determinant(edges, cell.dimension) > 0 ? sites : cell.mirror.map((v) => sites[v]);
}
