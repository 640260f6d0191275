import { type Cell, CELLS, type Dimension } from "../fem/cells";
import type { Vector } from "../numerics/box";

/** A named set of elements or of facets. */
export interface Group {
  readonly name: string;
  /** The number that the group had in a file, where it came from one. */
  readonly tag?: number;
}

/** A facet, as one of its elements has it. */
export interface Side {
  readonly element: number;
  /** An index into the element's `Cell.facets`. */
  readonly facet: number;
}

/** A facet that belongs to a group. An interface facet is listed once, by one of its two elements. */
export interface Face extends Side {
  /** An index into `Mesh.faceGroups`. */
  readonly group: number;
}

/**
 * A conforming mesh in which each element has its own order. Plain data, so it can cross threads.
 *
 * Vertex numbers carry the connectivity alone. Every element holds its own copy of its nodes: those of
 * `nodalBasis(cell, order)`, in that order, `dimension` coordinates each.
 */
export interface Mesh {
  readonly dimension: Dimension;
  readonly vertexCount: number;
  /** Per element, an index into `CELLS`. */
  readonly cells: Uint8Array;
  readonly orders: Uint8Array;
  /** Element e has the vertices from `vertexStart[e]` up to `vertexStart[e + 1]`. */
  readonly vertexStart: Int32Array;
  readonly vertices: Int32Array;
  /** Element e has the nodes from `nodeStart[e]` up to `nodeStart[e + 1]`, counted in nodes. */
  readonly nodeStart: Int32Array;
  readonly nodes: Float64Array;
  /** Per element, an index into `regionGroups`. */
  readonly regions: Int32Array;
  readonly regionGroups: readonly Group[];
  readonly faces: readonly Face[];
  readonly faceGroups: readonly Group[];
  /** The translations whose sides match node for node. `pairedFacets` finds those. */
  readonly periods?: readonly Vector[];
}

export function cellOf(mesh: Pick<Mesh, "cells">, element: number): Cell {
  return CELLS[mesh.cells[element]];
}

export function isStraightSimplex({ dimension, nodeStart }: Mesh, element: number): boolean {
  return nodeStart[element + 1] - nodeStart[element] === dimension + 1;
}

export function elementVertices(mesh: Pick<Mesh, "vertices" | "vertexStart">, element: number): Int32Array {
  return mesh.vertices.subarray(mesh.vertexStart[element], mesh.vertexStart[element + 1]);
}

export function elementNodes(mesh: Mesh, element: number): Float64Array {
  return mesh.nodes.subarray(mesh.dimension * mesh.nodeStart[element], mesh.dimension * mesh.nodeStart[element + 1]);
}

export function facetVertices(mesh: Mesh, element: number, facet: number): number[] {
  const start = mesh.vertexStart[element];
  const { vertices } = mesh;
  const own = cellOf(mesh, element).facets[facet];
  const a = vertices[start + own[0]];
  const b = vertices[start + own[1]];
  if (own.length === 2) return [a, b];
  return own.length === 3
    ? [a, b, vertices[start + own[2]]]
    : [a, b, vertices[start + own[2]], vertices[start + own[3]]];
}

export function highestOrder({ orders }: Pick<Mesh, "orders">): number {
  let highest = 1;
  for (let e = 0; e < orders.length; e++) if (orders[e] > highest) highest = orders[e];
  return highest;
}

/** Whether two lists of one facet's vertices run the same way. */
export function sameWinding(a: readonly number[], b: readonly number[]): boolean {
  return a.length === 2 ? a[0] === b[0] : b[(b.indexOf(a[0]) + 1) % a.length] === a[1];
}
