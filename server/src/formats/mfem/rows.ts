/** What MFEM's conforming and non-conforming formats have in common. */
import { CELLS, type Cell } from "../../fem/cells";
import { ElementList } from "../contents";
import { outOfScope } from "../error";
import { linearLayout } from "../layout";
import { MAX_FILE_NODES } from "../limits";
import type { Scanner } from "../scanner";

export function cellOfGeometry(input: Scanner, geometry: number, dimension: number): Cell {
  if (geometry === 7) throw outOfScope("pyramid", input.place());
  const cell = CELLS.at(geometry);
  if (cell?.dimension !== dimension) throw input.corrupt(`the geometry ${geometry} is not of dimension ${dimension}.`);
  return cell;
}

export function readAttribute(input: Scanner): number {
  return input.integer("an attribute", -(2 ** 31), 2 ** 31 - 1);
}

/** Every vertex takes a byte of the file, and that bounds the tables which vertex numbers index. */
export function readVertex(input: Scanner): number {
  return input.integer("a vertex number", 0, Math.min(MAX_FILE_NODES, input.end + 1e6));
}

/** A count, then for each element its attribute, its geometry and its vertices. */
export function readRows(input: Scanner, things: string, dimension: number): ElementList {
  const list = new ElementList(dimension);
  const vertices = new Int32Array(8);
  for (let left = input.count(things, 8); left > 0; left--) {
    const tag = readAttribute(input);
    const cell = cellOfGeometry(input, input.integer("a geometry", 0, 7), dimension);
    for (let v = 0; v < cell.vertices.length; v++) vertices[v] = readVertex(input);
    list.add(linearLayout(cell, 0), vertices, 0, tag);
  }
  return list;
}

/** The dimension of space, then that many coordinates for each vertex. */
export function readCoordinates(
  input: Scanner,
  count: number,
  dimension: number,
): { values: Float64Array; stride: number } {
  const stride = input.integer("the dimension of space", dimension, 3);
  return { values: input.numbers("coordinates", count * stride, true), stride };
}
