import { CELLS } from "../fem/cells";
import type { Mesh, Side } from "./mesh";

type Connectivity = Pick<Mesh, "dimension" | "vertexCount" | "cells" | "vertexStart" | "vertices">;

/** The edges or the faces of a mesh, each numbered once. */
export class EntityTable {
  count = 0;
  /** Entity i of element e is `ids[start[e] + i]`. */
  readonly start: Int32Array;
  readonly ids: Int32Array;
  /** Entities are chained from their lowest vertex, and told apart by their other vertices, sorted. */
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private readonly others: Int32Array;
  private readonly key = new Int32Array(4);

  constructor(mesh: Connectivity, dimension: number) {
    const elements = mesh.cells.length;
    this.start = new Int32Array(elements + 1);
    for (let e = 0; e < elements; e++)
      this.start[e + 1] = this.start[e] + CELLS[mesh.cells[e]].entities[dimension].length;
    this.ids = new Int32Array(this.start[elements]);
    this.head = new Int32Array(mesh.vertexCount).fill(-1);
    this.next = new Int32Array(this.ids.length);
    this.others = new Int32Array(3 * this.ids.length);
    const { key } = this;
    for (let e = 0, slot = 0; e < elements; e++) {
      for (const { vertices } of CELLS[mesh.cells[e]].entities[dimension]) {
        for (let v = 0; v < vertices.length; v++) key[v] = mesh.vertices[mesh.vertexStart[e] + vertices[v]];
        let id = this.lookUp(vertices.length);
        if (id < 0) {
          id = this.count++;
          for (let v = 1; v < 4; v++) this.others[3 * id + v - 1] = key[v];
          this.next[id] = this.head[key[0]];
          this.head[key[0]] = id;
        }
        this.ids[slot++] = id;
      }
    }
  }

  of(element: number, local: number): number {
    return this.ids[this.start[element] + local];
  }

  /** The entity with these vertices, in any order, or −1. */
  find(vertices: ArrayLike<number>): number {
    for (let v = 0; v < vertices.length; v++) this.key[v] = vertices[v];
    return this.lookUp(vertices.length);
  }

  private lookUp(size: number): number {
    const { key, others } = this;
    for (let i = 1; i < size; i++) {
      const vertex = key[i];
      let j = i;
      for (; j > 0 && key[j - 1] > vertex; j--) key[j] = key[j - 1];
      key[j] = vertex;
    }
    for (let v = size; v < 4; v++) key[v] = -1;
    for (let id = this.head[key[0]] ?? -1; id >= 0; id = this.next[id]) {
      if (others[3 * id] === key[1] && others[3 * id + 1] === key[2] && others[3 * id + 2] === key[3]) return id;
    }
    return -1;
  }
}

/** Which elements share which edges and facets. */
export class Topology {
  readonly edges: EntityTable;
  /** In 2D these are the edges. */
  readonly facets: EntityTable;
  /** Facet f lies between the elements at [2f] and [2f + 1]; the second is −1 on the boundary. */
  readonly sideElements: Int32Array;
  /** Its index in `Cell.facets` on each of those sides. */
  readonly sideFacets: Uint8Array;
  /** A facet that more than two elements claim, or −1. */
  readonly overfullFacet: number = -1;

  constructor(mesh: Connectivity) {
    this.edges = new EntityTable(mesh, 1);
    const facets = (this.facets = mesh.dimension === 2 ? this.edges : new EntityTable(mesh, 2));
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
