import { nodalBasis } from "../fem/basis";
import { type Cell, CELLS, type Dimension } from "../fem/cells";
import { entityNodes, lattice } from "../fem/lattice";
import { lobattoPoints } from "../fem/points";
import { sampler } from "../fem/sampler";
import { cellOf, elementNodes, elementVertices, type Face, type Group, type Mesh } from "./mesh";

/** Collects elements into a `Mesh`. Vertex numbers may have gaps; `build` closes them and keeps their order. */
export class MeshBuilder {
  private readonly cells: number[] = [];
  private readonly orders: number[] = [];
  private readonly regions: number[] = [];
  private readonly vertices: number[] = [];
  private readonly vertexStart = [0];
  private readonly nodeStart = [0];
  private nodes = new Float64Array(1024);
  readonly faces: Face[] = [];

  constructor(readonly dimension: Dimension) {}

  /** Adds an element with its nodes as `Mesh` stores them, and returns its number. */
  add(cell: Cell, order: number, vertices: ArrayLike<number>, nodes: ArrayLike<number>, region: number): number {
    const at = this.open(cell, order, vertices, region);
    this.nodes.set(nodes, at);
    return this.cells.length - 1;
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
    return this.cells.length - 1;
  }

  private open(cell: Cell, order: number, vertices: ArrayLike<number>, region: number): number {
    const first = this.nodeStart[this.cells.length];
    const end = first + lattice(cell, order).count;
    if (end * this.dimension > this.nodes.length) {
      const larger = new Float64Array(2 * end * this.dimension);
      larger.set(this.nodes);
      this.nodes = larger;
    }
    this.cells.push(cell.id);
    this.orders.push(order);
    this.regions.push(region);
    for (let v = 0; v < vertices.length; v++) this.vertices.push(vertices[v]);
    this.vertexStart.push(this.vertices.length);
    this.nodeStart.push(end);
    return first * this.dimension;
  }

  build(regionGroups: readonly Group[], faceGroups: readonly Group[]): Mesh {
    const numbers = new Int32Array(this.vertices.reduce((a, b) => Math.max(a, b + 1), 0));
    for (const vertex of this.vertices) numbers[vertex] = 1;
    let vertexCount = 0;
    for (let v = 0; v < numbers.length; v++) if (numbers[v]) numbers[v] = vertexCount++;
    return {
      dimension: this.dimension,
      vertexCount,
      cells: new Uint8Array(this.cells),
      orders: new Uint8Array(this.orders),
      vertexStart: new Int32Array(this.vertexStart),
      vertices: new Int32Array(this.vertices).map((vertex) => numbers[vertex]),
      nodeStart: new Int32Array(this.nodeStart),
      nodes: this.nodes.slice(0, this.nodeStart[this.cells.length] * this.dimension),
      regions: new Int32Array(this.regions),
      regionGroups,
      faces: this.faces,
      faceGroups,
    };
  }
}

/** The elements that pass a test, with their faces. */
export function selectElements(mesh: Mesh, keep: (element: number) => boolean): Mesh {
  const builder = new MeshBuilder(mesh.dimension);
  const numbers = Int32Array.from(mesh.cells, (_, e) =>
    keep(e)
      ? builder.add(cellOf(mesh, e), mesh.orders[e], elementVertices(mesh, e), elementNodes(mesh, e), mesh.regions[e])
      : -1,
  );
  for (const face of mesh.faces) {
    if (numbers[face.element] >= 0) builder.faces.push({ ...face, element: numbers[face.element] });
  }
  return builder.build(mesh.regionGroups, mesh.faceGroups);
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
    const old = elementNodes(mesh, e);
    if (order === mesh.orders[e]) return nodes.set(old, d * nodeStart[e]);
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
  const positions = new Float64Array(d * mesh.vertexCount);
  for (let e = 0; e < mesh.cells.length; e++) {
    const { corners } = lattice(cellOf(mesh, e), mesh.orders[e]);
    for (let v = 0; v < corners.length; v++) {
      const vertex = mesh.vertices[mesh.vertexStart[e] + v];
      for (let a = 0; a < d; a++) positions[d * vertex + a] = mesh.nodes[d * (mesh.nodeStart[e] + corners[v]) + a];
    }
  }
  return positions;
}

/** The nodes of an edge or face of an element, seen as a `cell` with the element's vertices `vertices`. */
export function entityCoordinates(mesh: Mesh, element: number, cell: Cell, vertices: ArrayLike<number>): Float64Array {
  const d = mesh.dimension;
  const nodes = entityNodes(cellOf(mesh, element), mesh.orders[element], cell, vertices);
  const coordinates = new Float64Array(d * nodes.length);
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
