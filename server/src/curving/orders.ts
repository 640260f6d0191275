/** From the orders that fitted facets need to the orders of all elements. */
import { ridgesOf } from "../mesh/facets";
import { highestOrder, type Mesh } from "../mesh/mesh";
import { EntityTable, topologyOf } from "../mesh/topology";
import { fittedFaces } from "../model/entities";
import type { Fitting } from "./fitting";

/** Raises neighbours until orders differ by no more than Δp, which may change with the layer from `surface`. */
function propagate(mesh: Mesh, orders: Uint8Array, surface: number[], dp: readonly number[]): void {
  if (dp.every((step) => step === Infinity)) return;
  const topology = topologyOf(mesh);
  const eachNeighbour = (e: number, visit: (other: number) => void): void => {
    for (let facet = 0; facet < topology.facetCount(e); facet++) {
      const other = topology.neighbour(e, facet);
      if (other >= 0) visit(other);
    }
  };
  const last = dp.length - 1;
  const layers = new Int32Array(orders.length).fill(last);
  for (const e of surface) layers[e] = 0;
  for (let layer = 1, front = surface; layer < last; layer++) {
    const next: number[] = [];
    for (const e of front) eachNeighbour(e, (other) => layers[other] > layer && next.push(other));
    for (const e of next) layers[e] = layer;
    front = [...new Set(next)];
  }
  const queue = [...surface];
  for (const e of queue) {
    eachNeighbour(e, (other) => {
      const least = orders[e] - dp[Math.min(layers[e], layers[other])];
      if (orders[other] >= least) return;
      orders[other] = least;
      queue.push(other);
    });
  }
}

/**
 * The least orders, no lower than `floor`, at which each face has its order in `needs` (by its number in
 * `Mesh.faces`). An edge takes the lowest order around it, so in 3D the elements that touch a face by an edge
 * alone are raised too: after Δp, and without passing it on. `edgeNeeds` replaces what the faces ask of edges.
 */
export function ordersFor(
  fitting: Fitting,
  needs: Uint8Array,
  floor: Uint8Array,
  dp: readonly number[],
  edgeNeeds?: Uint8Array,
): Uint8Array {
  const { mesh } = fitting;
  const topology = topologyOf(mesh);
  const orders = floor.slice();
  const onEdges = edgeNeeds ?? new Uint8Array(topology.edges.count);
  const surface: number[] = [];
  const raise = (e: number, order: number): void => {
    orders[e] = Math.max(orders[e], order);
    surface.push(e);
  };
  fittedFaces(fitting).forEach((f) => {
    const face = mesh.faces[f];
    const across = topology.neighbour(face.element, face.facet);
    raise(face.element, needs[f]);
    if (across >= 0) raise(across, needs[f]);
    if (mesh.dimension === 3 && !edgeNeeds)
      for (const edge of ridgesOf(mesh, face)) onEdges[edge] = Math.max(onEdges[edge], needs[f]);
  });
  propagate(mesh, orders, surface, dp);
  if (mesh.dimension === 3 && highestOrder({ orders: onEdges }) > 1) raiseToEdges(orders, topology.edges, onEdges);
  return orders;
}

function raiseToEdges(orders: Uint8Array, { start, ids }: EntityTable, onEdges: Uint8Array): void {
  for (let e = 0; e < orders.length; e++)
    for (let k = start[e]; k < start[e + 1]; k++) if (onEdges[ids[k]] > orders[e]) orders[e] = onEdges[ids[k]];
}

/** The orders that no element may fall below. */
export function floorOrders({ leastOrders }: Fitting, pInit: number): Uint8Array {
  return pInit === 1 ? leastOrders.slice() : leastOrders.map((order) => Math.max(order, pInit));
}
