/** A mesh's nodes as files hold them: each one once, and the elements point to them. */
import { nodalBasis } from "../fem/basis";
import type { Cell } from "../fem/cells";
import { lattice } from "../fem/lattice";
import type { PointSet } from "../fem/points";
import { sampler } from "../fem/sampler";
import { vertexPositions } from "../mesh/builder";
import { cellOf, highestOrder, type Mesh } from "../mesh/mesh";
import { numberNodes } from "../mesh/numbering";

export interface NodeNumbers {
  /** The order at which each element is written. */
  readonly orders: Uint8Array;
  /** Element e has the nodes `ids[nodeStart[e]]` up to `nodeStart[e + 1]`, in lattice order. */
  readonly nodeStart: Int32Array;
  /** Vertices come first, under their own numbers. */
  readonly ids: Int32Array;
  readonly count: number;
}

/** Where each element's nodes start when all have one order. */
export function uniformLayout(mesh: Pick<Mesh, "cells">, order: number): Pick<Mesh, "orders" | "nodeStart"> {
  const nodeStart = new Int32Array(mesh.cells.length + 1);
  for (let e = 0; e < mesh.cells.length; e++) nodeStart[e + 1] = nodeStart[e] + lattice(cellOf(mesh, e), order).count;
  return { orders: new Uint8Array(mesh.cells.length).fill(order), nodeStart };
}

/** Dimension × the nodes of a .msh, which holds every element at the mesh's highest order. */
export function writtenDofs(mesh: Mesh): number {
  const order = highestOrder(mesh);
  let nodes = mesh.vertexCount;
  numberNodes(mesh).entities.forEach(({ owners, locals }, dimension) => {
    owners.forEach(
      (e, id) => (nodes += lattice(cellOf(mesh, e).entities[dimension][locals[id]].cell, order).interior.length),
    );
  });
  return mesh.dimension * nodes;
}

/** Evaluates each element at the format's own points. The result has `width` coordinates a node, any extra one 0. */
export function nodePositions(
  mesh: Mesh,
  { orders, nodeStart, ids, count }: NodeNumbers,
  pointsOf: (cell: Cell, order: number) => PointSet,
  width: number,
): Float64Array {
  const d = mesh.dimension;
  const positions = new Float64Array(width * count);
  for (let e = 0; e < orders.length; e++) {
    if (orders[e] === 1) continue;
    const cell = cellOf(mesh, e);
    const [basis, points] = [nodalBasis(cell, mesh.orders[e]), pointsOf(cell, orders[e])];
    const same = basis.nodes === points;
    const values = same ? mesh.nodes : sampler(basis, points).values(mesh.nodes, d * mesh.nodeStart[e], d);
    const from = same ? d * mesh.nodeStart[e] : 0;
    for (let i = 0; i < points.count; i++) {
      for (let a = 0; a < d; a++) positions[width * ids[nodeStart[e] + i] + a] = values[from + d * i + a];
    }
  }
  // Vertices are copied, so that the file has them to the last bit.
  const vertices = vertexPositions(mesh);
  for (let v = 0; v < mesh.vertexCount; v++) for (let a = 0; a < d; a++) positions[width * v + a] = vertices[d * v + a];
  return positions;
}
