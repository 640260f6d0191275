/** The geometry of facets, as cells of their own. */
import { nodalBasis } from "../fem/basis";
import { type Cell, CELLS } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { gaussRule, lobattoPoints, type PointSet, type Rule } from "../fem/points";
import { sampler } from "../fem/sampler";
import { smallArray } from "../numerics/lists";
import { newPoint } from "../numerics/vectors";
import { facetCoordinates } from "./builder";
import { cellOf, facetVertices, type Mesh, type Side } from "./mesh";
import { topologyOf } from "./topology";

/** A curved edge or face in space. */
export interface Curved {
  readonly cell: Cell;
  readonly order: number;
  readonly dimension: number;
  readonly nodes: Float64Array;
}

export function curvedFacet(mesh: Mesh, { element, facet }: Side): Curved {
  const cell = cellOf(mesh, element).facetCells[facet];
  return {
    cell,
    order: mesh.orders[element],
    dimension: mesh.dimension,
    nodes: facetCoordinates(mesh, element, facet),
  };
}

/** A facet of a mesh of order 1, from the positions of its vertices. */
export function straightFacet(mesh: Mesh, { element, facet }: Side, points: Float64Array): Curved {
  const d = mesh.dimension;
  const cell = cellOf(mesh, element).facetCells[facet];
  const vertices = facetVertices(mesh, element, facet);
  const { corners } = lattice(cell, 1);
  const nodes = smallArray(d * corners.length);
  for (let k = 0; k < corners.length; k++)
    for (let a = 0; a < d; a++) nodes[d * corners[k] + a] = points[d * vertices[k] + a];
  return { cell, order: 1, dimension: d, nodes };
}

/** The order that a facet truly has: the lower of its two sides. */
export function facetOrder(mesh: Mesh, { element, facet }: Side): number {
  const other = topologyOf(mesh).neighbour(element, facet);
  return other < 0 ? mesh.orders[element] : Math.min(mesh.orders[element], mesh.orders[other]);
}

/** Its positions at reference points. They last until the next call with the same points. */
export function pointsOn({ cell, order, dimension, nodes }: Curved, at: PointSet): Float64Array {
  return sampler(nodalBasis(cell, order), at).values(nodes, 0, dimension);
}

export function atOrder(curved: Curved, order: number): Curved {
  return { ...curved, order, nodes: pointsOn(curved, lobattoPoints(curved.cell, order)).slice() };
}

let normalBuffer = new Float64Array(0);

/** A facet's normals at reference points, three components each, until the next call. Their length is the local measure. */
function normalsOn({ cell, order, dimension, nodes }: Curved, at: PointSet): Float64Array {
  const s = sampler(nodalBasis(cell, order), at).slopes(nodes, 0, dimension);
  const n = at.count;
  if (normalBuffer.length < 3 * n) normalBuffer = new Float64Array(3 * n);
  const normals = normalBuffer;
  for (let q = 0; q < n; q++) {
    if (dimension === 2) {
      normals[3 * q] = s[n + q];
      normals[3 * q + 1] = -s[q];
      normals[3 * q + 2] = 0;
      continue;
    }
    normals[3 * q] = s[2 * n + q] * s[5 * n + q] - s[4 * n + q] * s[3 * n + q];
    normals[3 * q + 1] = s[4 * n + q] * s[n + q] - s[q] * s[5 * n + q];
    normals[3 * q + 2] = s[q] * s[3 * n + q] - s[2 * n + q] * s[n + q];
  }
  return normals;
}

/** Of the Gauss rule for integrals over a facet. Three are exact for the square of a quadric on a straight triangle. */
export function pointsAnAxis(cell: Cell, order: number): number {
  return order === 1 && cell.dimension === 2 ? 3 : order + 3;
}

let weightBuffer = new Float64Array(0);

/** A rule's weights on a facet, until the next call. There may be more of them than points. */
function weightsOn(facet: Curved, rule: Rule): Float64Array {
  const isAffine = facet.order === 1 && facet.cell.simplex;
  const normals = normalsOn(facet, isAffine ? gaussRule(facet.cell, 1) : rule);
  if (weightBuffer.length < rule.count) weightBuffer = new Float64Array(rule.count);
  for (let q = 0, measure = 0; q < rule.count; q++) {
    if (q === 0 || !isAffine)
      measure = Math.sqrt(normals[3 * q] ** 2 + normals[3 * q + 1] ** 2 + normals[3 * q + 2] ** 2);
    weightBuffer[q] = rule.weights[q] * measure;
  }
  return weightBuffer;
}

/** The points and weights that integrate over a facet, until the next call. */
export function quadrature(facet: Curved): { points: Float64Array; weights: Float64Array } {
  const rule = gaussRule(facet.cell, pointsAnAxis(facet.cell, facet.order));
  return { points: pointsOn(facet, rule), weights: weightsOn(facet, rule) };
}

/** The integral over a facet of a function of position. */
export function integrate(facet: Curved, integrand: (x: number, y: number, z: number) => number): number {
  const { points: x, weights } = quadrature(facet);
  const d = facet.dimension;
  let sum = 0;
  for (let q = 0; d * q < x.length; q++)
    sum += weights[q] * integrand(x[d * q], x[d * q + 1], d === 3 ? x[d * q + 2] : 0);
  return sum;
}

/** A copy of point i of a list with `dimension` coordinates each, with three components. */
export function pointOf(points: ArrayLike<number>, dimension: number, i: number): Float64Array {
  const at = dimension * i;
  return newPoint(points[at], dimension > 1 ? points[at + 1] : 0, dimension > 2 ? points[at + 2] : 0);
}

export function middleOf(curved: Curved): Float64Array {
  return pointOf(pointsOn(curved, gaussRule(curved.cell, 1)), curved.dimension, 0);
}

/** The unit normal at a facet's middle. */
export function middleNormal(facet: Curved): Float64Array {
  const normal = pointOf(normalsOn(facet, gaussRule(facet.cell, 1)), 3, 0);
  const length = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
  for (let a = 0; a < 3; a++) normal[a] /= length;
  return normal;
}

function extremeEdge({ cell, order, dimension, nodes }: Curved, sign: number): number {
  const { corners } = lattice(cell, order);
  let extreme = -Infinity;
  for (let k = 0; k < cell.edges.length; k++) {
    const from = dimension * corners[cell.edges[k][0]];
    const to = dimension * corners[cell.edges[k][1]];
    let squared = 0;
    for (let a = 0; a < dimension; a++) squared += (nodes[from + a] - nodes[to + a]) ** 2;
    extreme = Math.max(extreme, sign * squared);
  }
  return Math.sqrt(sign * extreme);
}

/** Edges are measured straight, from vertex to vertex. */
export function longestEdge(curved: Curved): number {
  return extremeEdge(curved, 1);
}

export function shortestEdge(curved: Curved): number {
  return extremeEdge(curved, -1);
}

/** An element as a curved cell. */
export function curvedElement(mesh: Mesh, e: number): Curved {
  const d = mesh.dimension;
  const nodes = mesh.nodes.subarray(d * mesh.nodeStart[e], d * mesh.nodeStart[e + 1]);
  return { cell: cellOf(mesh, e), order: mesh.orders[e], dimension: d, nodes };
}

const ridgeTables = CELLS.map(({ facets, edges }) =>
  facets.map((facet) => edges.flatMap((edge, i) => (edge.every((v) => facet.includes(v)) ? [i] : []))),
);

/** For each facet of a cell, the cell's edges that lie in it. In 2D that is the facet itself. */
export function edgesOfFacets(cell: Cell): number[][] {
  return ridgeTables[cell.id];
}

/** Where a facet meets its neighbours: its vertices in 2D, and in 3D its edges, by their numbers in the mesh. */
export function ridgesOf(mesh: Mesh, { element, facet }: Side): number[] {
  const cell = cellOf(mesh, element);
  if (mesh.dimension === 2) return cell.facets[facet].map((v) => mesh.vertices[mesh.vertexStart[element] + v]);
  const { edges } = topologyOf(mesh);
  const own = edgesOfFacets(cell)[facet];
  const ids = new Array<number>(own.length);
  for (let k = 0; k < own.length; k++) ids[k] = edges.of(element, own[k]);
  return ids;
}
