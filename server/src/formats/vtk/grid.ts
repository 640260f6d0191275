/** Unstructured grids, from either kind of VTK file. */
import { CELLS } from "../../fem/cells";
import { topologyOf } from "../../mesh/topology";
import { type Vector, vectorOf } from "../../numerics/box";
import { ElementList, type Contents } from "../contents";
import { FormatError, ignored, noElements, outOfScope } from "../error";
import { linearLayout, type Layout } from "../layout";
import { checkLimit, MAX_FILE_NODES } from "../limits";
import { joined } from "../sink";
import { isHigherOrderHex, layoutOf } from "./cells";
import { fieldsOf, type Arrays, type DataArray, type Piece } from "./dataset";
import { GROUP_ARRAYS } from "./types";

export interface GridPiece extends Piece {
  readonly points: DataArray;
  readonly connectivity: DataArray;
  /** Where each cell's points end. */
  readonly offsets: DataArray;
  readonly types: DataArray;
}

/** The cell data in which we, MFEM, Gmsh, meshio and others keep the number of a cell's group. */
const TAG_ARRAYS = ["region", "attribute", "material", "CellEntityIds", "gmsh:physical", "MaterialIDs"];

const corrupt = (array: DataArray, reason: string): FormatError =>
  new FormatError("corrupt-file", reason, array.place());

function tagsOf({ cellData }: Piece): Float64Array | undefined {
  for (const name of TAG_ARRAYS) {
    const tags = cellData.get(name)?.components === 1 ? cellData.get(name)!.values() : undefined;
    // Gmsh writes −1 for no group.
    if (tags?.every((tag) => tag === (tag | 0)))
      return name === "CellEntityIds" ? tags.map((tag) => Math.max(tag, 0)) : tags;
  }
  return undefined;
}

class Cells {
  readonly lists = [0, 1, 2, 3].map((dimension) => new ElementList(dimension));
  /** By dimension: each one's number among the cells of all pieces. */
  readonly numbers: number[][] = [[], [], [], []];
  /** For each curved hex, its number and its degree along z. */
  readonly hexes: [number, number][] = [];
  /** How many cells of several points play no part in the mesh. */
  skipped = 0;
  private readonly layouts = new Map<number | string, Layout | undefined>();
  private count = 0;

  add(piece: GridPiece, firstPoint: number, pointCount: number): void {
    const { cellData, pointData } = piece;
    const [types, offsets] = [piece.types.values(), piece.offsets.values()];
    if (types.length !== offsets.length)
      throw corrupt(piece.types, `${offsets.length} cells have ${types.length} types.`);
    const ids = piece.connectivity.values().map((id) => {
      if (Number.isInteger(id) && id >= 0 && id < pointCount) return firstPoint + id;
      throw corrupt(piece.connectivity, `a cell has the point ${id}, but there are ${pointCount}, counted from 0.`);
    });
    const weights = pointData.get("RationalWeights");
    if (weights?.values().some((weight) => weight !== 1)) throw outOfScope("nurbs", weights.place());
    const degreeArray = cellData.get("HigherOrderDegrees");
    const allDegrees = degreeArray?.components === 3 ? degreeArray.values() : undefined;
    const [tags, ghosts] = [tagsOf(piece), cellData.get("vtkGhostType")?.values()];
    for (let c = 0, from = 0; c < types.length; from = offsets[c++], this.count++) {
      const count = offsets[c] - from;
      if (!Number.isInteger(count) || count < 0 || offsets[c] > ids.length) {
        throw corrupt(piece.offsets, `cell ${c} ends at ${offsets[c]}, which is not from ${from} to ${ids.length}.`);
      }
      const degrees = allDegrees && [...allDegrees.subarray(3 * c, 3 * c + 3)];
      const key = degrees ? `${types[c]} ${count} ${degrees}` : types[c] * 2 ** 32 + count;
      if (!this.layouts.has(key)) this.layouts.set(key, layoutOf(types[c], count, piece.types.place, degrees));
      const layout = this.layouts.get(key);
      if (!layout && count > 1) this.skipped++;
      // The first bit marks a copy of a cell that another piece owns.
      if (!layout || (ghosts && ghosts[c] & 1)) continue;
      const { cell, order, places } = layout;
      if (cell.dimension === 1 ? count < 2 : count !== places.length) {
        throw corrupt(
          piece.offsets,
          `cell ${c} is a ${cell.name} with ${count} points; it should have ${places.length}.`,
        );
      }
      const list = this.lists[cell.dimension];
      const even = places.length === (order + 1) ** 3;
      if (isHigherOrderHex(types[c])) this.hexes.push([list.length, even ? order : degrees![2]]);
      list.add(layout, ids, from, tags?.[c] ?? 0);
      this.numbers[cell.dimension].push(this.count);
    }
  }
}

/**
 * VTK 9 swapped the nodes of a hex's last two edges, 26 and 37. Legacy files do not say which order they have and
 * other programs state any version, so the nodes' positions decide.
 */
function modernizeHexes({ hexes, lists }: Cells, points: Float64Array): void {
  const { ids, start, layouts } = lists[3];
  const curved = hexes.filter(([, degree]) => degree > 1);
  const edge26 = ([e, degree]: [number, number]): number =>
    start[e] + layouts[e].places.indexOf(layouts[e].places[2] + (layouts[e].places[6] - layouts[e].places[2]) / degree);
  let votes = 0;
  for (const hex of curved) {
    const [first, at, degree] = [start[hex[0]], edge26(hex), hex[1]];
    const gap = (p: number, q: number, a: number): number => points[3 * ids[p] + a] - points[3 * ids[q] + a];
    const along = (a: number): number => (degree - 1) * gap(first + 2, first + 3, a) + gap(first + 6, first + 7, a);
    votes += Math.sign([0, 1, 2].reduce((sum, a) => sum + gap(at, at + degree - 1, a) * along(a), 0));
  }
  if (votes >= 0) return;
  for (const hex of curved) {
    const [at, length] = [edge26(hex), hex[1] - 1];
    const edge37 = ids.slice(at, at + length);
    ids.copyWithin(at, at + length, at + 2 * length).set(edge37, at + length);
  }
}

function namesOf(fieldData: Arrays, prefix: string): Map<number, string> {
  const named = [...fieldData].filter(([name]) => name.startsWith(prefix));
  return new Map(named.map(([name, { values }]) => [values()[0], name.slice(prefix.length)]));
}

function periodsOf(fieldData: Arrays): Vector[] {
  const stored = fieldData.get(GROUP_ARRAYS.periods);
  const values = stored?.components === 3 ? stored.values() : [];
  return Array.from({ length: values.length / 3 }, (_, k) => vectorOf((axis) => values[3 * k + axis]));
}

/**
 * Adds the faces that our own files keep as field data. A filter may renumber the points and leave those as they were,
 * and then some are still facets by chance. So if any is not a facet, none is added and the answer is false.
 */
function addStoredFaces(fieldData: Arrays, elements: ElementList, faces: ElementList): boolean {
  const stored = fieldData.get(GROUP_ARRAYS.faces);
  if (!stored) return true;
  const { connectivity, vertexOfPoint } = elements.numbered();
  const { facets } = topologyOf(connectivity);
  const table = stored.values();
  const rows: { layout: Layout; at: number }[] = [];
  for (let at = 0; at < table.length; at += stored.components) {
    const points = table.subarray(at + 1, at + stored.components);
    const size = points.findLastIndex((point) => point !== -1) + 1;
    const cell = CELLS.find(({ dimension, vertices }) => dimension === faces.dimension && vertices.length === size);
    const vertices = cell && Array.from(points.subarray(0, size), (point) => vertexOfPoint[point] ?? -1);
    if (!vertices || vertices.includes(-1) || facets.find(vertices) < 0) return false;
    rows.push({ layout: linearLayout(cell, 0), at });
  }
  for (const { layout, at } of rows) faces.add(layout, table, at + 1, table[at] | 0);
  return true;
}

export function gridContents(pieces: readonly GridPiece[], fieldData: Arrays): Contents {
  const cells = new Cells();
  let pointCount = 0;
  const blocks = pieces.map((piece) => {
    const block = piece.points.values();
    const broken = block.findIndex((x) => !Number.isFinite(x));
    if (broken >= 0)
      throw corrupt(piece.points, `point ${Math.floor(broken / 3)} has the coordinate ${block[broken]}.`);
    checkLimit("points", pointCount + block.length / 3, MAX_FILE_NODES);
    cells.add(piece, pointCount, block.length / 3);
    pointCount += block.length / 3;
    return block;
  });
  const points = joined(blocks, Float64Array);
  modernizeHexes(cells, points);
  const d = cells.lists.findLastIndex(({ length }) => length > 0);
  if (d < 2) throw noElements();
  const [elements, faces] = [cells.lists[d], cells.lists[d - 1]];
  const faceNames = namesOf(fieldData, GROUP_ARRAYS.faceGroup);
  const findings =
    cells.skipped > 0 ? [ignored(`${cells.skipped} cells are polylines or sets of points, and are left out.`)] : [];
  if (faceNames.size > 0 && !addStoredFaces(fieldData, elements, faces)) {
    faceNames.clear();
    findings.push(
      ignored("The face groups are left out, since the points were renumbered or cut after they were stored."),
    );
  }
  const fields = fieldsOf(pieces, (arrays, constant) => {
    const parts = arrays.map((array) => array.values());
    const values = joined(parts, Float64Array);
    if (!constant) return elements.atPoints(values);
    return elements.constant(new Float64Array(elements.length).map((_, e) => values[cells.numbers[d][e]]));
  });
  const mesh = {
    elements,
    faces,
    geometry: elements.atPoints(points, 3),
    regionNames: namesOf(fieldData, GROUP_ARRAYS.region),
    faceNames,
    periods: periodsOf(fieldData),
    findings,
  };
  return { mesh, fields };
}
