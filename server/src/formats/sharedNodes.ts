/** A mesh's nodes as files hold them: each one once, and the elements point to them. */
import { nodalBasis, tabulate } from "../fem/basis";
import { type Cell, CELLS } from "../fem/cells";
import { lattice } from "../fem/lattice";
import type { PointSet } from "../fem/points";
import { sampler } from "../fem/sampler";
import { cellOf, highestOrder, type Mesh } from "../mesh/mesh";
import { numberNodes } from "../mesh/numbering";
import { startsOf } from "../mesh/topology";

export interface NodeNumbers {
  /** The order at which each element is written. */
  readonly orders: Uint8Array;
  /** Element e has the nodes `ids[nodeStart[e]]` up to `nodeStart[e + 1]`, in lattice order. */
  readonly nodeStart: Int32Array;
  readonly ids: Int32Array;
  readonly count: number;
}

/** Where each element's nodes start when all have one order. */
export function uniformLayout(mesh: Pick<Mesh, "cells">, order: number): Pick<Mesh, "orders" | "nodeStart"> {
  const counts = CELLS.map((cell) => (mesh.cells.includes(cell.id) ? lattice(cell, order).count : 0));
  return { orders: new Uint8Array(mesh.cells.length).fill(order), nodeStart: startsOf(mesh.cells, counts) };
}

/** Dimension × the nodes of a .msh, which holds every element at the mesh's highest order. */
export function writtenDofs(mesh: Mesh): number {
  const order = highestOrder(mesh);
  let nodes = mesh.vertexCount;
  for (let dimension = 1; dimension <= mesh.dimension && order > 1; dimension++) {
    const { owners, locals } = numberNodes(mesh).entities[dimension];
    const within = CELLS.map((cell) =>
      mesh.cells.includes(cell.id)
        ? cell.entities[dimension].map((own) => lattice(own.cell, order).interior.length)
        : [],
    );
    for (let id = 0; id < owners.length; id++) nodes += within[mesh.cells[owners[id]]][locals[id]];
  }
  return mesh.dimension * nodes;
}

const linearWeights = new WeakMap<PointSet, Float64Array>();

/** For each point, the weights of a linear element's nodes. */
function linearWeightsAt(points: PointSet): Float64Array {
  let weights = linearWeights.get(points);
  if (!weights) linearWeights.set(points, (weights = tabulate(nodalBasis(points.cell, 1), points)));
  return weights;
}

/** Evaluates each node once, at the format's own points. The result has `width` coordinates a node, any extra one 0. */
export function nodePositions(
  mesh: Mesh,
  { orders, nodeStart, ids, count }: NodeNumbers,
  pointsOf: (cell: Cell, order: number) => PointSet,
  width: number,
): Float64Array {
  const { dimension: d, nodes } = mesh;
  const positions = new Float64Array(width * count);
  const placed = new Uint8Array(count);
  const place = (id: number, values: Float64Array, from: number): void => {
    for (let a = 0; a < d; a++) positions[width * id + a] = values[from + a];
    placed[id] = 1;
  };
  for (let e = 0; e < orders.length; e++) {
    const cell = cellOf(mesh, e);
    const first = d * mesh.nodeStart[e];
    const row = nodeStart[e];
    // Vertices are copied, so that the file has them to the last bit.
    const own = lattice(cell, mesh.orders[e]).corners;
    const corners = orders[e] === mesh.orders[e] ? own : lattice(cell, orders[e]).corners;
    for (let v = 0; v < corners.length; v++) {
      if (!placed[ids[row + corners[v]]]) place(ids[row + corners[v]], nodes, first + d * own[v]);
    }
    if (orders[e] === 1) continue;
    const points = pointsOf(cell, orders[e]);
    if (mesh.orders[e] > 1) {
      const basis = nodalBasis(cell, mesh.orders[e]);
      const same = basis.nodes === points;
      const values = same ? nodes : sampler(basis, points).values(nodes, first, d);
      for (let i = 0; i < points.count; i++)
        if (!placed[ids[row + i]]) place(ids[row + i], values, (same ? first : 0) + d * i);
      continue;
    }
    // Most elements of most meshes are linear, and most of their nodes have been placed by a neighbour.
    const weights = linearWeightsAt(points);
    for (let i = 0, n = own.length; i < points.count; i++) {
      const id = ids[row + i];
      if (placed[id]) continue;
      placed[id] = 1;
      for (let a = 0; a < d; a++) {
        const origin = nodes[first + a];
        let sum = 0;
        for (let k = 1; k < n; k++) sum += weights[n * i + k] * (nodes[first + d * k + a] - origin);
        positions[width * id + a] = origin + sum;
      }
    }
  }
  return positions;
}
