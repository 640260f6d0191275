/** A mesh as Gmsh sees it. Each group is one entity, or one for each periodic side that it holds, and every element has the highest order. */
import type { Cell } from "../../fem/cells";
import { facetNodes } from "../../fem/lattice";
import { evenPoints } from "../../fem/points";
import { cellOf, highestOrder, type Mesh, type Side } from "../../mesh/mesh";
import { pairedNodes } from "../../mesh/periodic";
import { topologyOf } from "../../mesh/topology";
import type { Vector } from "../../numerics/box";
import { FormatError } from "../error";
import { faceCell, splitByCell, type FileGroups } from "../groups";
import { periodicSides } from "../periodicSides";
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
  readonly tag: number;
  /** The tag of its group. A group's first entity has that tag itself. */
  readonly physical: number;
  readonly blocks: readonly Block[];
  /** Nodes are numbered as the entities first use them. These are the ones that no earlier entity has. */
  readonly firstNode: number;
  readonly nodeCount: number;
}

/** An entity that is a translate of another. */
export interface Link {
  readonly dimension: number;
  readonly copy: number;
  readonly master: number;
  readonly period: Vector;
  /** For each node of the copy, that of the master. */
  readonly nodes: ReadonlyMap<number, number>;
}

export interface Model {
  readonly entities: readonly Entity[];
  readonly links: readonly Link[];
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
  const faceBlock = (cell: Cell, members: readonly Side[]): Block => {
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
  const add = (dimension: number, tag: number, physical: number, blocks: Block[]): void => {
    const last = entities.at(-1);
    const firstNode = last ? last.firstNode + last.nodeCount : 0;
    entities.push({ dimension, tag, physical, blocks, firstNode, nodeCount: numbered - firstNode });
  };
  const [groupTags, entityTags] = [new Set(faces.map(({ tag }) => tag)), new Set<number>()];
  let spare = 1;
  const addFaces = (physical: number, members: readonly Side[]): number => {
    while (groupTags.has(spare)) spare++;
    const tag = entityTags.has(physical) ? spare++ : physical;
    entityTags.add(tag);
    const blocks = splitByCell(members, (face) => faceCell(mesh, face)).map((part) => faceBlock(...part));
    add(mesh.dimension - 1, tag, physical, blocks);
    return tag;
  };
  const { sides, unpaired } = periodicSides(mesh, faces);
  for (const { tag, members } of unpaired) if (members.length > 0) addFaces(tag, members);
  const raised = { ...mesh, orders: uniform.orders };
  const links = sides.map(({ period, from, to, pairs }): Link => {
    const master = addFaces(
      from.tag,
      pairs.map((pair) => pair.from),
    );
    const copy = addFaces(
      to.tag,
      pairs.map((pair) => pair.to),
    );
    const nodes = new Map<number, number>();
    for (const pair of pairs) {
      const [sources, images] = pairedNodes(raised, pair);
      const numberOf = ({ element }: Side, node: number): number => numbers[ids[nodeStart[element] + node]];
      images.forEach((image, i) => nodes.set(numberOf(pair.to, image), numberOf(pair.from, sources[i])));
    }
    return { dimension: mesh.dimension - 1, copy, master, period: mesh.periods![period], nodes };
  });
  for (const { tag, members } of regions) {
    const blocks = splitByCell(members, (e) => cellOf(mesh, e)).map((part) => elementBlock(...part));
    add(mesh.dimension, tag, tag, blocks);
  }

  for (let i = 0; i < ids.length; i++) ids[i] = numbers[ids[i]];
  const elementCount = faces.reduce((sum, { members }) => sum + members.length, mesh.cells.length);
  return { entities, links, positions: nodePositions(mesh, uniform, evenPoints, 3), elementCount };
}
