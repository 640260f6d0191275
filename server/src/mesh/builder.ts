import { nodalBasis } from "../fem/basis";
import { type Cell, CELLS, type Dimension, perCell } from "../fem/cells";
import { entityNodes, facetNodes, lattice } from "../fem/lattice";
import { lobattoPoints } from "../fem/points";
import { sampler } from "../fem/sampler";
import { smallArray, withRoom } from "../numerics/lists";
import { placesOf, rowsAmong, runsAmong, startsAmong } from "../numerics/subsets";
import { cellOf, type Face, type Group, type Mesh } from "./mesh";
import { straightMesh, waitingPoints } from "./straight";

/** Collects elements into a `Mesh`. Vertex numbers may have gaps; `build` closes them and keeps their order. */
export class MeshBuilder {
  private count = 0;
  private cells = new Uint8Array(64);
  private orders = new Uint8Array(64);
  private regions = new Int32Array(64);
  private vertices = new Int32Array(256);
  private vertexStart = new Int32Array(65);
  private nodeStart = new Int32Array(65);
  private nodes = new Float64Array(1024);
  readonly faces: Face[] = [];

  constructor(readonly dimension: Dimension) {}

  /** Makes room for so many straight elements with so many vertices each. If that is all, `build` need not copy their nodes. */
  private reserve(count: number, each: number): void {
    this.cells = withRoom(this.cells, count);
    this.orders = withRoom(this.orders, count);
    this.regions = withRoom(this.regions, count);
    this.vertexStart = withRoom(this.vertexStart, this.cells.length + 1);
    this.nodeStart = withRoom(this.nodeStart, this.cells.length + 1);
    this.vertices = withRoom(this.vertices, count * each);
    this.nodes = withRoom(this.nodes, count * each * this.dimension);
  }

  /** Adds an element with its nodes as `Mesh` stores them, and returns its number. */
  add(cell: Cell, order: number, vertices: ArrayLike<number>, nodes: ArrayLike<number>, region: number): number {
    const at = this.open(cell, order, vertices, region);
    this.nodes.set(nodes, at);
    return this.count - 1;
  }

  /** Adds a straight-sided element. Vertex v is at `points[v·stride]`. */
  addLinear(
    cell: Cell,
    vertices: ArrayLike<number>,
    points: ArrayLike<number>,
    region: number,
    stride: number = this.dimension,
  ): number {
    const d = this.dimension;
    const at = this.open(cell, 1, vertices, region);
    const { corners } = lattice(cell, 1);
    for (let v = 0; v < corners.length; v++) {
      for (let a = 0; a < d; a++) this.nodes[at + corners[v] * d + a] = points[vertices[v] * stride + a];
    }
    return this.count - 1;
  }

  /** Starts with some straight simplices. Simplex s has its vertices from `slots[4s]` on, and the region `regions[s]`. */
  addSimplices(cell: Cell, chosen: Int32Array, slots: Int32Array, regions: Int32Array, points: Float64Array): void {
    const d = this.dimension;
    const n = d + 1;
    this.reserve((this.count = chosen.length), n);
    this.cells.fill(cell.id, 0, chosen.length);
    this.orders.fill(1, 0, chosen.length);
    const { vertices, nodes, vertexStart, nodeStart } = this;
    for (let e = 0; e < chosen.length; e++) {
      this.regions[e] = regions[chosen[e]];
      vertexStart[e + 1] = nodeStart[e + 1] = n * (e + 1);
      for (let k = 0, i = n * e; k < n; k++, i++) {
        const v = (vertices[i] = slots[4 * chosen[e] + k]);
        for (let a = 0; a < d; a++) nodes[d * i + a] = points[3 * v + a];
      }
    }
  }

  private open(cell: Cell, order: number, vertices: ArrayLike<number>, region: number): number {
    const e = this.count++;
    if (e === this.cells.length) this.reserve(e + 1, 0);
    const first = this.vertexStart[e];
    this.cells[e] = cell.id;
    this.orders[e] = order;
    this.regions[e] = region;
    this.vertexStart[e + 1] = first + vertices.length;
    this.nodeStart[e + 1] = this.nodeStart[e] + (order === 1 ? vertices.length : lattice(cell, order).count);
    if (first + vertices.length > this.vertices.length)
      this.vertices = withRoom(this.vertices, first + vertices.length);
    if (this.nodeStart[e + 1] * this.dimension > this.nodes.length)
      this.nodes = withRoom(this.nodes, this.nodeStart[e + 1] * this.dimension);
    for (let v = 0; v < vertices.length; v++) this.vertices[first + v] = vertices[v];
    return this.nodeStart[e] * this.dimension;
  }

  build(regionGroups: readonly Group[], faceGroups: readonly Group[]): Mesh {
    const { count } = this;
    const length = this.nodeStart[count] * this.dimension;
    const vertices = this.vertices.slice(0, this.vertexStart[count]);
    return {
      dimension: this.dimension,
      vertexCount: closeGaps(vertices).length,
      cells: this.cells.slice(0, count),
      orders: this.orders.slice(0, count),
      vertexStart: this.vertexStart.slice(0, count + 1),
      vertices,
      nodeStart: this.nodeStart.slice(0, count + 1),
      nodes: length === this.nodes.length ? this.nodes : this.nodes.slice(0, length),
      regions: this.regions.slice(0, count),
      regionGroups,
      faces: this.faces,
      faceGroups,
    };
  }
}

/** Numbers some vertices from 0 in their order, in place, and returns the old number of each. */
export function closeGaps(vertices: Int32Array): Int32Array {
  let highest = -1;
  for (let i = 0; i < vertices.length; i++) if (vertices[i] > highest) highest = vertices[i];
  const [numbers, old] = [new Int32Array(highest + 1), new Int32Array(highest + 1)];
  for (let i = 0; i < vertices.length; i++) numbers[vertices[i]] = 1;
  let count = 0;
  for (let v = 0; v < numbers.length; v++) if (numbers[v]) old[(numbers[v] = count++)] = v;
  for (let i = 0; count < numbers.length && i < vertices.length; i++) vertices[i] = numbers[vertices[i]];
  return old.subarray(0, count);
}

/** The elements that pass a test, with those of `faces` that are theirs. */
export function selectElements(mesh: Mesh, keep: (element: number) => boolean, faces = mesh.faces): Mesh {
  const { dimension: d, regionGroups, faceGroups } = mesh;
  const flags = new Uint8Array(mesh.cells.length);
  for (let e = 0; e < flags.length; e++) flags[e] = keep(e) ? 1 : 0;
  const { kept, numbers } = placesOf(flags);
  const vertexStart = startsAmong(mesh.vertexStart, kept);
  const vertices = runsAmong(mesh.vertices, mesh.vertexStart, kept, new Int32Array(vertexStart[kept.length]), 1);
  const oldVertices = closeGaps(vertices);
  const connected = {
    dimension: d,
    vertexCount: oldVertices.length,
    cells: rowsAmong(mesh.cells, kept, new Uint8Array(kept.length), 1),
    vertexStart,
    vertices,
    regions: rowsAmong(mesh.regions, kept, new Int32Array(kept.length), 1),
    regionGroups,
    faces: faces
      .filter(({ element }) => flags[element])
      .map(({ element, facet, group }) => ({ element: numbers[element], facet, group })),
    faceGroups,
  };
  const points = waitingPoints(mesh);
  if (points)
    return straightMesh(connected, rowsAmong(points, oldVertices, new Float64Array(d * oldVertices.length), d));
  const nodeStart = startsAmong(mesh.nodeStart, kept);
  return {
    ...connected,
    orders: rowsAmong(mesh.orders, kept, new Uint8Array(kept.length), 1),
    nodeStart,
    nodes: runsAmong(mesh.nodes, mesh.nodeStart, kept, new Float64Array(d * nodeStart[kept.length]), d),
  };
}

/**
 * Interpolates each element at another order. Raising is exact. After lowering, neighbours no longer
 * agree; `changeOrders` mends that.
 */
export function resample(mesh: Mesh, orders: Uint8Array): Mesh {
  const { dimension: d, cells, nodes: old, nodeStart: oldStart } = mesh;
  const nodeStart = new Int32Array(orders.length + 1);
  for (let e = 0; e < orders.length; e++) {
    const count =
      orders[e] === mesh.orders[e] ? oldStart[e + 1] - oldStart[e] : lattice(CELLS[cells[e]], orders[e]).count;
    nodeStart[e + 1] = nodeStart[e] + count;
  }
  const nodes = new Float64Array(d * nodeStart[orders.length]);
  for (let e = 0, run = 0; e <= orders.length; e++) {
    if (e < orders.length && orders[e] === mesh.orders[e]) continue;
    if (run < e) nodes.set(old.subarray(d * oldStart[run], d * oldStart[e]), d * nodeStart[run]);
    if (e < orders.length)
      resampler(CELLS[cells[e]], mesh.orders[e], orders[e])(old, d * oldStart[e], nodes, d * nodeStart[e], d);
    run = e + 1;
  }
  return { ...mesh, orders, nodeStart, nodes };
}

/** From the nodes at `first` to those of another order at `at`, with d coordinates each. */
const resampler = perCell((cell, order, newOrder) => {
  const own = sampler(nodalBasis(cell, order), lobattoPoints(cell, newOrder));
  const [from, to] = [lattice(cell, order).corners, lattice(cell, newOrder).corners];
  return (nodes: Float64Array, first: number, out: Float64Array, at: number, d: number): void => {
    out.set(own.values(nodes, first, d), at);
    // Vertices are copied, so that every element has them to the last bit.
    for (let v = 0; v < to.length; v++)
      for (let a = 0; a < d; a++) out[at + d * to[v] + a] = nodes[first + d * from[v] + a];
  };
});

/** The position of every vertex, `dimension` coordinates each. */
export function vertexPositions(mesh: Mesh): Float64Array {
  return waitingPoints(mesh)?.slice() ?? positionsFromNodes(mesh);
}

function positionsFromNodes({
  dimension: d,
  vertexCount,
  cells,
  orders,
  vertices,
  vertexStart,
  nodes,
  nodeStart,
}: Mesh): Float64Array {
  const [positions, placed] = [new Float64Array(d * vertexCount), new Uint8Array(vertexCount)];
  for (let e = cells.length - 1; e >= 0; e--) {
    for (let k = vertexStart[e]; k < vertexStart[e + 1]; k++) {
      if (placed[vertices[k]]) continue;
      placed[vertices[k]] = 1;
      const node = nodeStart[e] + lattice(CELLS[cells[e]], orders[e]).corners[k - vertexStart[e]];
      for (let a = 0; a < d; a++) positions[d * vertices[k] + a] = nodes[d * node + a];
    }
  }
  return positions;
}

/** The nodes of an edge or face of an element, seen as a `cell` with the element's vertices `vertices`. */
export function entityCoordinates(mesh: Mesh, element: number, cell: Cell, vertices: ArrayLike<number>): Float64Array {
  return coordinatesOf(mesh, element, entityNodes(cellOf(mesh, element), mesh.orders[element], cell, vertices));
}

function coordinatesOf(mesh: Mesh, element: number, own: Int32Array): Float64Array {
  const { dimension: d, nodes } = mesh;
  const first = mesh.nodeStart[element];
  const coordinates = smallArray(d * own.length);
  for (let i = 0; i < own.length; i++) {
    const from = d * (first + own[i]);
    coordinates[d * i] = nodes[from];
    coordinates[d * i + 1] = nodes[from + 1];
    if (d === 3) coordinates[d * i + 2] = nodes[from + 2];
  }
  return coordinates;
}

/** The nodes of a facet, at its element's order, wound outwards. */
export function facetCoordinates(mesh: Mesh, element: number, facet: number): Float64Array {
  return coordinatesOf(mesh, element, facetNodes(cellOf(mesh, element), mesh.orders[element], facet));
}
