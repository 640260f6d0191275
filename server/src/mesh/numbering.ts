import { type Cell, CELLS, type Entity } from "../fem/cells";
import { entityNodes, lattice } from "../fem/lattice";
import { highestOrder, type Mesh } from "./mesh";
import { topologyOf } from "./topology";

/** The edges (dimension 1), faces (2) or element interiors of a mesh, with the order that each one has. */
export interface EntityOrders {
  /** The lowest order of the elements around it. */
  readonly orders: Uint8Array;
  /** An element of that order, and the entity's index in it. */
  readonly owners: Int32Array;
  readonly locals: Uint8Array;
}

/** The nodes that an element has on an edge or face of lower order than its own. */
export interface ConstrainedCopy {
  readonly dimension: number;
  readonly entity: number;
  readonly element: number;
  readonly local: number;
}

/**
 * One number for each distinct node. An edge or face has a set of nodes for each order around it: the
 * lowest holds the true nodes, and the others are constrained copies. Vertices come first, under their own
 * numbers, then the other true nodes, then the copies on edges, then those on faces.
 */
export interface Numbering {
  /** The number of each of `Mesh.nodes`. */
  readonly ids: Int32Array;
  readonly count: number;
  readonly trueCount: number;
  /** Indexed by dimension, from 1. */
  readonly entities: readonly EntityOrders[];
  /** In the order of their numbers. */
  readonly copies: readonly ConstrainedCopy[];
}

const view = new Int32Array(8);

/**
 * An element's nodes on one of its entities, in the orientation on which all elements agree: from the lowest
 * vertex number towards the lower neighbour.
 */
export function sharedEntityNodes(mesh: Mesh, element: number, { cell, vertices }: Entity): Int32Array {
  const owner = CELLS[mesh.cells[element]];
  const n = vertices.length;
  if (cell === owner) return entityNodes(owner, mesh.orders[element], cell, vertices);
  const start = mesh.vertexStart[element];
  let first = 0;
  for (let v = 1; v < n; v++)
    if (mesh.vertices[start + vertices[v]] < mesh.vertices[start + vertices[first]]) first = v;
  const forwards =
    mesh.vertices[start + vertices[(first + 1) % n]] < mesh.vertices[start + vertices[(first + n - 1) % n]];
  for (let v = 0; v < n; v++) view[v] = vertices[(first + (forwards ? v : n - v)) % n];
  return entityNodes(owner, mesh.orders[element], cell, view);
}

const known = new WeakMap<Uint8Array, { vertices: Int32Array; numbering: Numbering }>();

/** The numbering of a mesh, shared by all meshes that differ from it only in nodes or groups. */
export function numberNodes(mesh: Mesh): Numbering {
  let entry = known.get(mesh.orders);
  if (entry?.vertices !== mesh.vertices)
    known.set(mesh.orders, (entry = { vertices: mesh.vertices, numbering: number(mesh) }));
  return entry.numbering;
}

function number(mesh: Mesh): Numbering {
  const d = mesh.dimension;
  const { edges, facets } = topologyOf(mesh);
  const elements = mesh.cells.length;
  const ids = new Int32Array(mesh.nodeStart[elements]);
  const tableOf = (dimension: number): typeof edges | undefined =>
    dimension === d ? undefined : dimension === 1 ? edges : facets;
  for (let e = 0; e < elements; e++) {
    const { corners } = lattice(CELLS[mesh.cells[e]], mesh.orders[e]);
    for (let v = 0; v < corners.length; v++)
      ids[mesh.nodeStart[e] + corners[v]] = mesh.vertices[mesh.vertexStart[e] + v];
  }

  const entities: EntityOrders[] = [];
  for (let dimension = 1; dimension <= d; dimension++) {
    const table = tableOf(dimension);
    const size = table?.count ?? elements;
    const [orders, owners, locals] = [new Uint8Array(size).fill(255), new Int32Array(size), new Uint8Array(size)];
    for (let e = 0; e < elements; e++) {
      for (let local = 0, n = table ? table.start[e + 1] - table.start[e] : 1; local < n; local++) {
        const entity = table ? table.of(e, local) : e;
        if (mesh.orders[e] >= orders[entity]) continue;
        orders[entity] = mesh.orders[e];
        owners[entity] = e;
        locals[entity] = local;
      }
    }
    entities[dimension] = { orders, owners, locals };
  }

  let count = mesh.vertexCount;
  const copies: ConstrainedCopy[] = [];
  const slots = highestOrder(mesh) - 1;
  // The first number of each entity's nodes at each order from 2 up; 0 until it has some.
  const firsts = entities.map(({ orders }) => new Int32Array(orders.length * slots));
  const numberEntities = (e: number, cell: Cell, dimension: number, constrained: boolean): void => {
    const table = tableOf(dimension);
    const order = mesh.orders[e];
    const own = cell.entities[dimension];
    for (let local = 0; local < own.length; local++) {
      const { interior } = lattice(own[local].cell, order);
      if (interior.length === 0) continue;
      const entity = table ? table.of(e, local) : e;
      if (entities[dimension].orders[entity] < order !== constrained) continue;
      const slot = entity * slots + order - 2;
      if (firsts[dimension][slot] === 0) {
        firsts[dimension][slot] = count;
        count += interior.length;
        if (constrained) copies.push({ dimension, entity, element: e, local });
      }
      const nodes = sharedEntityNodes(mesh, e, own[local]);
      for (let i = 0; i < interior.length; i++)
        ids[mesh.nodeStart[e] + nodes[interior[i]]] = firsts[dimension][slot] + i;
    }
  };
  for (let e = 0; e < elements; e++) {
    for (let dimension = 1; dimension <= d && mesh.orders[e] > 1; dimension++) {
      numberEntities(e, CELLS[mesh.cells[e]], dimension, false);
    }
  }
  const trueCount = count;
  for (let dimension = 1; dimension < d; dimension++) {
    for (let e = 0; e < elements; e++) if (mesh.orders[e] > 1) numberEntities(e, CELLS[mesh.cells[e]], dimension, true);
  }
  return { ids, count, trueCount, entities, copies };
}
