import { CELLS, type Entity } from "../fem/cells";
import type { Mesh, Side } from "./mesh";

type Connectivity = Pick<Mesh, "dimension" | "vertexCount" | "cells" | "vertexStart" | "vertices">;

/** Stands for a vertex that an edge or a triangle lacks, and sorts after any other. */
const NONE = 2 ** 30 - 1;

const padded = ({ vertices }: Entity): number[] => [0, 1, 2, 3].map((v) => vertices[v] ?? -1);

/** Where each element's entries begin in a list that has `counts[cell]` of them for each type of cell. */
export function startsOf(cells: Uint8Array, counts: readonly number[]): Int32Array {
  const start = new Int32Array(cells.length + 1);
  for (let e = 0; e < cells.length; e++) start[e + 1] = start[e] + counts[cells[e]];
  return start;
}

/** The edges or the faces of a mesh, each numbered once. */
export class EntityTable {
  count = 0;
  /** Entity i of element e is `ids[start[e] + i]`. */
  readonly start: Int32Array;
  readonly ids: Int32Array;
  /** Entities are chained from their lowest vertex, and told apart by their other vertices, sorted. */
  private readonly head: Int32Array;
  /** For each entity, the next in its chain and those three vertices. */
  private readonly records: Int32Array;

  constructor(mesh: Connectivity, dimension: number) {
    const corners = CELLS.map((cell) => Int8Array.from(cell.entities[dimension]?.flatMap(padded) ?? []));
    this.start = startsOf(
      mesh.cells,
      corners.map(({ length }) => length / 4),
    );
    this.ids = new Int32Array(this.start[mesh.cells.length]);
    this.head = new Int32Array(mesh.vertexCount).fill(-1);
    this.records = new Int32Array(4 * this.ids.length);
    this.numberAll(mesh, corners);
  }

  private numberAll({ cells, vertices, vertexStart }: Connectivity, corners: readonly Int8Array[]): void {
    for (let e = 0, slot = 0; e < cells.length; e++) {
      const own = corners[cells[e]];
      const at = vertexStart[e];
      for (let k = 0; k < own.length; k += 4) {
        const c = own[k + 2] < 0 ? NONE : vertices[at + own[k + 2]];
        const d = own[k + 3] < 0 ? NONE : vertices[at + own[k + 3]];
        this.ids[slot++] = this.lookUp(vertices[at + own[k]], vertices[at + own[k + 1]], c, d, true);
      }
    }
  }

  of(element: number, local: number): number {
    return this.ids[this.start[element] + local];
  }

  /** The entity with these vertices, in any order, or −1. */
  find(vertices: ArrayLike<number>): number {
    return this.lookUp(vertices[0], vertices[1], vertices[2] ?? NONE, vertices[3] ?? NONE, false);
  }

  private lookUp(a: number, b: number, c: number, d: number, adds: boolean): number {
    const { head, records } = this;
    // A sorting network, which has no branch to mispredict.
    const low = Math.max(Math.min(a, b), Math.min(c, d));
    const high = Math.min(Math.max(a, b), Math.max(c, d));
    const first = Math.min(a, b, c, d);
    const second = Math.min(low, high);
    const third = Math.max(low, high);
    const fourth = Math.max(a, b, c, d);
    for (let id = head[first] ?? -1; id >= 0; id = records[4 * id]) {
      if (records[4 * id + 1] === second && records[4 * id + 2] === third && records[4 * id + 3] === fourth) return id;
    }
    if (!adds) return -1;
    const id = this.count++;
    records[4 * id] = head[first];
    records[4 * id + 1] = second;
    records[4 * id + 2] = third;
    records[4 * id + 3] = fourth;
    return (head[first] = id);
  }
}

/** Which elements share which edges and facets. */
export class Topology {
  private edgeTable?: EntityTable;
  /** In 2D these are the edges. */
  readonly facets: EntityTable;
  /** Facet f lies between the elements at [2f] and [2f + 1]; the second is −1 on the boundary. */
  readonly sideElements: Int32Array;
  /** Its index in `Cell.facets` on each of those sides. */
  readonly sideFacets: Uint8Array;
  /** A facet that more than two elements claim, or −1. */
  readonly overfullFacet: number = -1;

  private readonly mesh: Connectivity;

  constructor({ dimension, vertexCount, cells, vertexStart, vertices }: Connectivity) {
    const mesh = (this.mesh = { dimension, vertexCount, cells, vertexStart, vertices });
    const facets = (this.facets = new EntityTable(mesh, dimension - 1));
    this.sideElements = new Int32Array(2 * facets.count).fill(-1);
    this.sideFacets = new Uint8Array(2 * facets.count);
    for (let e = 0; e < mesh.cells.length; e++) {
      for (let slot = facets.start[e]; slot < facets.start[e + 1]; slot++) {
        const f = facets.ids[slot];
        if (this.sideElements[2 * f + 1] >= 0) this.overfullFacet = f;
        const side = 2 * f + Number(this.sideElements[2 * f] >= 0);
        this.sideElements[side] = e;
        this.sideFacets[side] = slot - facets.start[e];
      }
    }
  }

  get edges(): EntityTable {
    return (this.edgeTable ??= this.mesh.dimension === 2 ? this.facets : new EntityTable(this.mesh, 1));
  }

  /** The element across a facet, or −1. */
  neighbour(element: number, facet: number): number {
    const f = this.facets.of(element, facet);
    return this.sideElements[2 * f + Number(this.sideElements[2 * f] === element)];
  }

  facetCount(element: number): number {
    return this.facets.start[element + 1] - this.facets.start[element];
  }
}

const known = new WeakMap<Int32Array, Topology>();

/** The topology of a mesh, shared by all meshes that differ from it only in nodes, orders or groups. */
export function topologyOf(mesh: Connectivity): Topology {
  let topology = known.get(mesh.vertices);
  if (!topology) known.set(mesh.vertices, (topology = new Topology(mesh)));
  return topology;
}

/** For each vertex, the elements around it: `elements[start[v]]` up to `start[v + 1]`. */
export function elementsAroundVertices(mesh: Connectivity): { start: Int32Array; elements: Int32Array } {
  const start = new Int32Array(mesh.vertexCount + 1);
  for (const vertex of mesh.vertices) start[vertex + 1]++;
  for (let v = 0; v < mesh.vertexCount; v++) start[v + 1] += start[v];
  const cursor = start.slice();
  const elements = new Int32Array(mesh.vertices.length);
  for (let e = 0; e < mesh.cells.length; e++) {
    for (let k = mesh.vertexStart[e]; k < mesh.vertexStart[e + 1]; k++) elements[cursor[mesh.vertices[k]]++] = e;
  }
  return { start, elements };
}

/** Widens a set of elements by every element that shares a vertex with it, `rings` times over. */
export function widen(mesh: Connectivity, chosen: Uint8Array, rings: number): Uint8Array {
  const result = chosen.slice();
  const touched = new Uint8Array(mesh.vertexCount);
  const { vertices, vertexStart } = mesh;
  for (let ring = 0; ring < rings; ring++) {
    for (let e = 0; e < result.length; e++) {
      if (result[e]) for (let k = vertexStart[e]; k < vertexStart[e + 1]; k++) touched[vertices[k]] = 1;
    }
    for (let e = 0; e < result.length; e++) {
      for (let k = vertexStart[e]; k < vertexStart[e + 1]; k++) result[e] |= touched[vertices[k]];
    }
  }
  return result;
}

export function boundarySides(mesh: Connectivity): Side[] {
  const { facets, sideElements, sideFacets } = topologyOf(mesh);
  const sides: Side[] = [];
  for (let f = 0; f < facets.count; f++)
    if (sideElements[2 * f + 1] < 0) sides.push({ element: sideElements[2 * f], facet: sideFacets[2 * f] });
  return sides;
}
