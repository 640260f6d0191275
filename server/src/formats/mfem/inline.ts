/** Reads "MFEM INLINE mesh v1.0": a box and its numbers of cells. */
import { type ElementName, ELEMENTS } from "../../fem/cells";
import { vertexPositions } from "../../mesh/builder";
import { evenLines, GRID_SIDES, makeGrid } from "../../mesh/grid";
import { facetVertices } from "../../mesh/mesh";
import { ElementList, type FileMesh } from "../contents";
import { noElements, outOfScope, quoted } from "../error";
import { linearLayout } from "../layout";
import { checkLimit, MAX_FILE_ELEMENTS } from "../limits";
import type { Scanner } from "../scanner";

const TYPES = new Map<string, [ElementName, number]>([
  ["tri", ["triangle", 2]],
  ["quad", ["quad", 1]],
  ["tet", ["tet", 6]],
  ["wedge", ["prism", 2]],
  ["hex", ["hex", 1]],
]);
/** MFEM's attributes for xmin, xmax, ymin and so on, by dimension. */
const SIDE_TAGS = { 2: [4, 2, 1, 3], 3: [5, 3, 2, 4, 1, 6] };

export function readInline(input: Scanner): FileMesh {
  const settings = new Map<string, { value: string; at: number }>();
  while (input.more()) {
    for (const entry of input.restOfLine().replace(/#.*/, "").split(";").filter(Boolean)) {
      const [, key, value] = /^\s*(type|[ns][xyz])\s*=\s*(\S+)\s*$/.exec(entry) ?? [];
      if (!key) throw input.unexpected("type, nx, ny, nz, sx, sy or sz, with = and a value", entry);
      settings.set(key, { value, at: input.mark });
    }
  }
  const setting = (key: string): string => {
    const found = settings.get(key);
    if (!found) throw input.cutOff(key);
    input.mark = found.at;
    return found.value;
  };
  const positive = (key: string): number => {
    const value = Number(setting(key));
    if (!(value > 0 && value < Infinity)) throw input.unexpected(`a positive number for ${key}`, setting(key));
    return value;
  };
  const type = setting("type");
  if (type === "pyramid") throw outOfScope("pyramid", input.place());
  if (type === "segment") throw noElements();
  if (!TYPES.has(type)) throw input.corrupt(`the type is ${quoted(type)}; it must be tri, quad, tet, wedge or hex.`);
  const [name, perCell] = TYPES.get(type)!;
  const cell = ELEMENTS[name];
  const axes = [..."xyz"].slice(0, cell.dimension);
  const counts = axes.map((axis) => input.checkInteger(`n${axis}`, positive(`n${axis}`), 1));
  const [x, y, z = 0] = axes.map((axis) => positive(`s${axis}`));
  const total = counts.reduce((a, b) => a * b, perCell);
  checkLimit("elements", total, MAX_FILE_ELEMENTS);

  const grid = makeGrid(name, evenLines({ min: [0, 0, 0], max: [x, y, z] }, counts), "diagonal");
  const d = grid.dimension;
  const [elements, faces] = [new ElementList(d), new ElementList(d - 1)];
  for (let e = 0; e < total; e++) elements.add(linearLayout(cell, 0), grid.vertices, grid.vertexStart[e], 1);
  for (const { element, facet, group } of grid.faces) {
    faces.add(linearLayout(cell.facetCells[facet], 0), facetVertices(grid, element, facet), 0, SIDE_TAGS[d][group]);
  }
  const faceNames = new Map(SIDE_TAGS[d].map((tag, side) => [tag, GRID_SIDES[side]]));
  const geometry = elements.atPoints(vertexPositions(grid), d);
  return { elements, faces, geometry, regionNames: new Map(), faceNames, findings: [] };
}
