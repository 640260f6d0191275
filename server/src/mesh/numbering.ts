import { CELLS, type Entity, perCell } from "../fem/cells";
import { edgeInteriors, entityNodes, lattice } from "../fem/lattice";
import type { Mesh } from "./mesh";
import { EntityTable, topologyOf } from "./topology";

/** The edges (dimension 1), faces (2) or element interiors of a mesh, with the order that each one has. */
export interface EntityOrders {
  /** The lowest order of the elements around it. */
  readonly orders: Uint8Array;
  /** An element of that order, and the entity's index in it. */
  readonly owners: Int32Array;
  readonly locals: Uint8Array;
  /** The number of its first true node, which the others follow. 0 where it has none within it. */
  readonly firsts: Int32Array;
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

function numberVertices({ cells, orders, vertices, vertexStart, nodeStart }: Mesh): Int32Array {
  const ids = new Int32Array(nodeStart[cells.length]);
  let { corners } = lattice(CELLS[cells[0] ?? 0], orders[0] ?? 1);
  for (let e = 0; e < cells.length; e++) {
    if (e > 0 && (cells[e] !== cells[e - 1] || orders[e] !== orders[e - 1]))
      corners = lattice(CELLS[cells[e]], orders[e]).corners;
    for (let v = 0; v < corners.length; v++) ids[nodeStart[e] + corners[v]] = vertices[vertexStart[e] + v];
  }
  return ids;
}

/** Without a table, of the elements themselves. */
function entityOrders(ofElements: Uint8Array, table?: EntityTable): EntityOrders {
  const size = table?.count ?? ofElements.length;
  const [owners, locals, firsts] = [new Int32Array(size), new Uint8Array(size), new Int32Array(size)];
  if (!table) {
    for (let e = 0; e < size; e++) owners[e] = e;
    return { orders: ofElements, owners, locals, firsts };
  }
  const { start, ids } = table;
  const orders = new Uint8Array(size).fill(255);
  for (let e = 0; e < ofElements.length; e++) {
    for (let k = start[e]; k < start[e + 1]; k++) {
      if (ofElements[e] >= orders[ids[k]]) continue;
      orders[ids[k]] = ofElements[e];
      owners[ids[k]] = e;
      locals[ids[k]] = k - start[e];
    }
  }
  return { orders, owners, locals, firsts };
}

/** By dimension, whether any of a cell's entities has nodes within it. */
const hasInterior = perCell((cell, order) =>
  cell.entities.map((own) => own.some((entity) => lattice(entity.cell, order).interior.length > 0)),
);

class Numberer {
  readonly ids: Int32Array;
  readonly entities: EntityOrders[] = [];
  readonly copies: ConstrainedCopy[] = [];
  count: number;
  private readonly tables: (EntityTable | undefined)[];
  /** By dimension, the first number of each copy, under 16·entity + order. */
  private readonly copyFirsts = [0, 1, 2].map(() => new Map<number, number>());

  constructor(private readonly mesh: Mesh) {
    const { edges, facets } = topologyOf(mesh);
    this.tables = [undefined, edges, mesh.dimension === 3 ? facets : undefined, undefined];
    this.ids = numberVertices(mesh);
    this.count = mesh.vertexCount;
    for (let k = 1; k <= mesh.dimension; k++) this.entities[k] = entityOrders(mesh.orders, this.tables[k]);
  }

  /** The true nodes, or else the copies, within an element's entities of one dimension. */
  numberWithin(e: number, dimension: number, constrained: boolean): void {
    const { mesh, ids } = this;
    const cell = CELLS[mesh.cells[e]];
    const order = mesh.orders[e];
    if (!hasInterior(cell, order)[dimension]) return;
    const { orders, firsts } = this.entities[dimension];
    const table = this.tables[dimension];
    const own = cell.entities[dimension];
    const at = mesh.nodeStart[e];
    for (let local = 0; local < own.length; local++) {
      const entity = table ? table.of(e, local) : e;
      if (orders[entity] < order !== constrained) continue;
      const { interior } = lattice(own[local].cell, order);
      const n = interior.length;
      if (n === 0) continue;
      if (!constrained && firsts[entity] === 0) firsts[entity] = (this.count += n) - n;
      const first = constrained ? this.firstOfCopy(dimension, entity, e, local, n) : firsts[entity];
      if (dimension === 1 && n === 1) ids[at + edgeInteriors(cell, order)[local][0]] = first;
      else {
        const nodes = sharedEntityNodes(mesh, e, own[local]);
        for (let i = 0; i < n; i++) ids[at + nodes[interior[i]]] = first + i;
      }
    }
  }

  private firstOfCopy(dimension: number, entity: number, element: number, local: number, n: number): number {
    const key = 16 * entity + this.mesh.orders[element];
    const known = this.copyFirsts[dimension].get(key);
    if (known !== undefined) return known;
    this.copies.push({ dimension, entity, element, local });
    this.copyFirsts[dimension].set(key, this.count);
    return (this.count += n) - n;
  }
}

function number(mesh: Mesh): Numbering {
  const { dimension: d, orders } = mesh;
  const numberer = new Numberer(mesh);
  const curved: number[] = [];
  for (let e = 0; e < orders.length; e++) if (orders[e] > 1) curved.push(e);
  for (const e of curved) for (let k = 1; k <= d; k++) numberer.numberWithin(e, k, false);
  const trueCount = numberer.count;
  for (let k = 1; k < d; k++) for (const e of curved) numberer.numberWithin(e, k, true);
  const { ids, count, entities, copies } = numberer;
  return { ids, count, trueCount, entities, copies };
}
