/** A mesh as Gmsh sees it. Each group is one entity, and every element has the highest order. */
import type { Cell } from "../../fem/cells";
import { facetNodes } from "../../fem/lattice";
import { evenPoints } from "../../fem/points";
import { cellOf, highestOrder, type Face, type Mesh } from "../../mesh/mesh";
import { topologyOf } from "../../mesh/topology";
import { FormatError } from "../error";
import { faceCell, splitByCell, type FileGroups } from "../groups";
import { nodePositions } from "../sharedNodes";
import { uniformNumbers } from "../uniformNodes";
import { COMPLETE_TYPES, gmshOrder } from "./types";

/** The elements of one type in one entity. */
export interface Block {
  readonly type: number;
  readonly size: number;
  /** `size` nodes for each element, in Gmsh's order, counted from 0. */
  readonly nodes: Int32Array;
  readonly trueOrders: Uint8Array;
}

export interface Entity {
  readonly dimension: number;
  readonly name: string;
  readonly tag: number;
  readonly blocks: readonly Block[];
  /** Nodes are numbered as the entities first use them. These are the ones that no earlier entity has. */
  readonly firstNode: number;
  readonly nodeCount: number;
}

export interface Model {
  readonly entities: readonly Entity[];
  /** Three coordinates for each node. */
  readonly positions: Float64Array;
  readonly elementCount: number;
}

export function modelOf(mesh: Mesh, { regions, faces }: FileGroups): Model {
  const order = highestOrder(mesh);
  const uniform = uniformNumbers(mesh, order);
  const { ids, nodeStart, count } = uniform;
  const topology = topologyOf(mesh);
  const numbers = new Int32Array(count).fill(-1);
  let numbered = 0;

  const emptyBlock = (cell: Cell, length: number): Block => {
    const type = COMPLETE_TYPES[cell.name]?.[order - 1];
    if (!type) throw new FormatError("cannot-write", `Gmsh has no ${cell.name} of order ${order}. Use .vtu or .mesh.`);
    const size = gmshOrder(cell, order).length;
    return { type, size, nodes: new Int32Array(length * size), trueOrders: new Uint8Array(length) };
  };
  const takeNodes = ({ nodes, size }: Block, row: number, element: number, places: Int32Array): void => {
    for (let i = 0, first = nodeStart[element]; i < size; i++) {
      const id = ids[first + places[i]];
      if (numbers[id] < 0) numbers[id] = numbered++;
      nodes[row * size + i] = numbers[id];
    }
  };
  const faceBlock = (cell: Cell, members: readonly Face[]): Block => {
    const block = emptyBlock(cell, members.length);
    const inFile = gmshOrder(cell, order);
    const places = new Int32Array(block.size);
    members.forEach(({ element, facet }, row) => {
      const onFacet = facetNodes(cellOf(mesh, element), order, facet);
      for (let i = 0; i < places.length; i++) places[i] = onFacet[inFile[i]];
      takeNodes(block, row, element, places);
      const across = topology.neighbour(element, facet);
      block.trueOrders[row] = Math.min(mesh.orders[element], mesh.orders[across < 0 ? element : across]);
    });
    return block;
  };
  const elementBlock = (cell: Cell, members: readonly number[]): Block => {
    const block = emptyBlock(cell, members.length);
    const places = gmshOrder(cell, order);
    for (let row = 0; row < members.length; row++) {
      takeNodes(block, row, members[row], places);
      block.trueOrders[row] = mesh.orders[members[row]];
    }
    return block;
  };

  const entities: Entity[] = [];
  const add = (dimension: number, name: string, tag: number, blocks: Block[]): void => {
    const last = entities.at(-1);
    const firstNode = last ? last.firstNode + last.nodeCount : 0;
    entities.push({ dimension, name, tag, blocks, firstNode, nodeCount: numbered - firstNode });
  };
  for (const { name, tag, members } of faces) {
    const blocks = splitByCell(members, (face) => faceCell(mesh, face)).map((part) => faceBlock(...part));
    add(mesh.dimension - 1, name, tag, blocks);
  }
  for (const { name, tag, members } of regions) {
    const blocks = splitByCell(members, (e) => cellOf(mesh, e)).map((part) => elementBlock(...part));
    add(mesh.dimension, name, tag, blocks);
  }

  for (let i = 0; i < ids.length; i++) ids[i] = numbers[ids[i]];
  const elementCount = faces.reduce((sum, { members }) => sum + members.length, mesh.cells.length);
  return { entities, positions: nodePositions(mesh, uniform, evenPoints, 3), elementCount };
}
