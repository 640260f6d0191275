import { nodalBasis } from "../fem/basis";
import { type Cell, CELLS, type Dimension } from "../fem/cells";
import { entityNodes, lattice } from "../fem/lattice";
import { lobattoPoints } from "../fem/points";
import { sampler } from "../fem/sampler";
import { smallArray, withRoom } from "../numerics/lists";
import { cellOf, elementNodes, type Face, type Group, type Mesh } from "./mesh";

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

  private open(cell: Cell, order: number, vertices: ArrayLike<number>, region: number): number {
    const e = this.count++;
    if (e === this.cells.length) {
      this.cells = withRoom(this.cells, e + 1);
      this.orders = withRoom(this.orders, e + 1);
      this.regions = withRoom(this.regions, e + 1);
      this.vertexStart = withRoom(this.vertexStart, 2 * e + 1);
      this.nodeStart = withRoom(this.nodeStart, 2 * e + 1);
    }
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
    const vertices = this.vertices.slice(0, this.vertexStart[count]);
    return {
      dimension: this.dimension,
      vertexCount: closeGaps(vertices),
      cells: this.cells.slice(0, count),
      orders: this.orders.slice(0, count),
      vertexStart: this.vertexStart.slice(0, count + 1),
      vertices,
      nodeStart: this.nodeStart.slice(0, count + 1),
      nodes: this.nodes.slice(0, this.nodeStart[count] * this.dimension),
      regions: this.regions.slice(0, count),
      regionGroups,
      faces: this.faces,
      faceGroups,
    };
  }
}

/** Numbers some vertices from 0 in their order, in place, and returns how many there are. */
function closeGaps(vertices: Int32Array): number {
  let highest = -1;
  for (let i = 0; i < vertices.length; i++) highest = Math.max(highest, vertices[i]);
  const numbers = new Int32Array(highest + 1);
  for (let i = 0; i < vertices.length; i++) numbers[vertices[i]] = 1;
  let count = 0;
  for (let v = 0; v < numbers.length; v++) if (numbers[v]) numbers[v] = count++;
  for (let i = 0; i < vertices.length; i++) vertices[i] = numbers[vertices[i]];
  return count;
}

/** The elements that pass a test, with their faces. */
export function selectElements(mesh: Mesh, keep: (element: number) => boolean): Mesh {
  const d = mesh.dimension;
  const numbers = new Int32Array(mesh.cells.length);
  const kept: number[] = [];
  for (let e = 0; e < numbers.length; e++) numbers[e] = keep(e) ? kept.push(e) - 1 : -1;
  const [vertexStart, nodeStart] = [mesh.vertexStart, mesh.nodeStart].map((old) => {
    const start = new Int32Array(kept.length + 1);
    for (let k = 0; k < kept.length; k++) start[k + 1] = start[k] + old[kept[k] + 1] - old[kept[k]];
    return start;
  });
  const [vertices, nodes] = [new Int32Array(vertexStart[kept.length]), new Float64Array(d * nodeStart[kept.length])];
  const [cells, orders, regions] = [
    new Uint8Array(kept.length),
    new Uint8Array(kept.length),
    new Int32Array(kept.length),
  ];
  kept.forEach((e, k) => {
    for (let i = vertexStart[k], from = mesh.vertexStart[e]; i < vertexStart[k + 1]; i++)
      vertices[i] = mesh.vertices[from++];
    for (let i = d * nodeStart[k], from = d * mesh.nodeStart[e]; i < d * nodeStart[k + 1]; i++)
      nodes[i] = mesh.nodes[from++];
    cells[k] = mesh.cells[e];
    orders[k] = mesh.orders[e];
    regions[k] = mesh.regions[e];
  });
  const faces = mesh.faces
    .filter(({ element }) => numbers[element] >= 0)
    .map(({ element, facet, group }) => ({ element: numbers[element], facet, group }));
  const { regionGroups, faceGroups } = mesh;
  const vertexCount = closeGaps(vertices);
  return {
    dimension: d,
    vertexCount,
    cells,
    orders,
    vertexStart,
    vertices,
    nodeStart,
    nodes,
    regions,
    regionGroups,
    faces,
    faceGroups,
  };
}

/**
 * Interpolates each element at another order. Raising is exact. After lowering, neighbours no longer
 * agree; `changeOrders` mends that.
 */
export function resample(mesh: Mesh, orders: Uint8Array): Mesh {
  const d = mesh.dimension;
  const nodeStart = new Int32Array(orders.length + 1);
  orders.forEach((order, e) => (nodeStart[e + 1] = nodeStart[e] + lattice(cellOf(mesh, e), order).count));
  const nodes = new Float64Array(d * nodeStart[orders.length]);
  orders.forEach((order, e) => {
    const cell = CELLS[mesh.cells[e]];
    if (order === mesh.orders[e]) {
      for (let i = d * nodeStart[e], from = d * mesh.nodeStart[e]; i < d * nodeStart[e + 1]; i++)
        nodes[i] = mesh.nodes[from++];
      return;
    }
    const old = elementNodes(mesh, e);
    nodes.set(
      sampler(nodalBasis(cell, mesh.orders[e]), lobattoPoints(cell, order)).values(old, 0, d),
      d * nodeStart[e],
    );
    // Vertices are copied, so that every element has them to the last bit.
    const from = lattice(cell, mesh.orders[e]).corners;
    lattice(cell, order).corners.forEach((to, v) => {
      for (let a = 0; a < d; a++) nodes[d * (nodeStart[e] + to) + a] = old[d * from[v] + a];
    });
  });
  return { ...mesh, orders, nodeStart, nodes };
}

/** The position of every vertex, `dimension` coordinates each. */
export function vertexPositions(mesh: Mesh): Float64Array {
  const d = mesh.dimension;
  const { vertices, vertexStart, nodes, nodeStart } = mesh;
  const [positions, placed] = [new Float64Array(d * mesh.vertexCount), new Uint8Array(mesh.vertexCount)];
  for (let e = mesh.cells.length - 1; e >= 0; e--) {
    for (let k = vertexStart[e]; k < vertexStart[e + 1]; k++) {
      if (placed[vertices[k]]) continue;
      placed[vertices[k]] = 1;
      const node = nodeStart[e] + lattice(cellOf(mesh, e), mesh.orders[e]).corners[k - vertexStart[e]];
      for (let a = 0; a < d; a++) positions[d * vertices[k] + a] = nodes[d * node + a];
    }
  }
  return positions;
}

/** The nodes of an edge or face of an element, seen as a `cell` with the element's vertices `vertices`. */
export function entityCoordinates(mesh: Mesh, element: number, cell: Cell, vertices: ArrayLike<number>): Float64Array {
  const d = mesh.dimension;
  const nodes = entityNodes(cellOf(mesh, element), mesh.orders[element], cell, vertices);
  const coordinates = smallArray(d * nodes.length);
  for (let i = 0; i < nodes.length; i++) {
    for (let a = 0; a < d; a++) coordinates[d * i + a] = mesh.nodes[d * (mesh.nodeStart[element] + nodes[i]) + a];
  }
  return coordinates;
}

/** The nodes of a facet, at its element's order, wound outwards. */
export function facetCoordinates(mesh: Mesh, element: number, facet: number): Float64Array {
  const cell = cellOf(mesh, element);
  return entityCoordinates(mesh, element, cell.facetCells[facet], cell.facets[facet]);
}
