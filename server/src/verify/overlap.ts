/**
 * The second promise: elements fit together, and no two overlap. Where det J > 0, a mesh covers a point as often as
 * its boundary winds round it. So it overlaps only if boundary facets cross, or one part lies within another.
 */
import { nodalBasis } from "../fem/basis";
import { type Bezier, bezierOf } from "../fem/bezier";
import { CELLS, centreOf, reachOf } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { lobattoPoints } from "../fem/points";
import { sampler } from "../fem/sampler";
import { type Curved, curvedElement, curvedFacet, longestEdge, middleOf } from "../mesh/facets";
import type { Mesh, Side } from "../mesh/mesh";
import { boundarySides, topologyOf } from "../mesh/topology";
import { BoxTree, emptyBoxes, pointBoxes, stretchBox } from "../numerics/boxTree";
import { solveDense } from "../numerics/dense";
import { DisjointSets, smallArray } from "../numerics/lists";
import { once } from "../numerics/once";
import { howFacetsMeet, type Search } from "./crossing";
import { someDoubtfulPair } from "./doubtfulPairs";

export interface Overlap {
  readonly point: Float64Array;
  /** The boundary facets that cross there. There are none where one part lies within another. */
  readonly sides: readonly Side[];
  readonly size: number;
  /** False where two curved facets lie so close together that the search gave up. */
  readonly certain: boolean;
}

/** Once a mesh is known to overlap, the search for more places ends after so many pairs of pieces. */
const [SPARE_PAIRS, PAIRS_A_FACET] = [300_000, 50];

/** Facets that reach this share of their size into each other only touch. */
const TOUCHING = 1e-7;

/** An element with a facet that a third element has too, or that its neighbour has from the same side; else −1. */
export function misjoinedElement(mesh: Mesh): number {
  const { facets, sideElements, sideFacets, overfullFacet } = topologyOf(mesh);
  if (overfullFacet >= 0) return sideElements[2 * overfullFacet];
  const { cells, vertices, vertexStart } = mesh;
  for (let side = 0; side < 2 * facets.count; side += 2) {
    const e = sideElements[side];
    const other = sideElements[side + 1];
    if (other < 0) continue;
    const ours = CELLS[cells[e]].facets[sideFacets[side]];
    const theirs = CELLS[cells[other]].facets[sideFacets[side + 1]];
    let k = 0;
    while (vertices[vertexStart[other] + theirs[k]] !== vertices[vertexStart[e] + ours[0]]) k++;
    const after = vertices[vertexStart[other] + theirs[k + 1 < theirs.length ? k + 1 : 0]];
    if (mesh.dimension === 2 ? k === 0 : after === vertices[vertexStart[e] + ours[1]]) return e;
  }
  return -1;
}

const vertexRoom = new Float64Array(12);

/** A straight facet of a curved element needs only its vertices. */
export function leanBezier(facet: Curved): Bezier {
  const { cell, order, dimension: d, nodes } = facet;
  if (order === 1) return bezierOf(facet);
  const from = lattice(cell, order).corners;
  const to = lattice(cell, 1).corners;
  let farthest = 0;
  for (let v = 0; v < to.length; v++)
    for (let a = 0; a < d; a++)
      farthest = Math.max(farthest, Math.abs((vertexRoom[d * to[v] + a] = nodes[d * from[v] + a])));
  const noise = 8 * Number.EPSILON * (farthest + longestEdge(facet));
  const straight = sampler(nodalBasis(cell, 1), lobattoPoints(cell, order)).values(vertexRoom, 0, d);
  for (let i = 0; i < nodes.length; i++) if (Math.abs(straight[i] - nodes[i]) > noise) return bezierOf(facet);
  const vertices = smallArray(d * to.length);
  for (let i = 0; i < vertices.length; i++) vertices[i] = vertexRoom[i];
  return bezierOf({ cell, order: 1, dimension: d, nodes: vertices });
}

function crossings(mesh: Mesh, rounding: number, most: number, tick: () => void): Overlap[] {
  const sides = boundarySides(mesh);
  const bezierAt = once((f: number) => leanBezier(curvedFacet(mesh, sides[f])));
  const found: Overlap[] = [];
  const search: Search = { where: new Float64Array(3), pairs: 0 };
  const blamed = new Uint8Array(sides.length);
  const sizeOf = (f: number): number => longestEdge(curvedFacet(mesh, sides[f]));
  const hasEnough = (): boolean =>
    found.length >= most || (found.length > 0 && search.pairs > SPARE_PAIRS + PAIRS_A_FACET * sides.length);
  let searches = 0;
  const searchBetween = (f: number, g: number): boolean => {
    if (searches++ % 256 === 0) tick();
    const [first, second] = [sizeOf(f), sizeOf(g)];
    const meeting = howFacetsMeet(bezierAt(f), bezierAt(g), TOUCHING * Math.min(first, second) + rounding, search);
    if (meeting !== "apart") {
      blamed[f] = blamed[g] = 1;
      const size = Math.max(first, second);
      found.push({ point: search.where.slice(), sides: [sides[f], sides[g]], size, certain: meeting === "crossing" });
    }
    return hasEnough();
  };
  someDoubtfulPair(mesh, sides, (f, g) => !(blamed[f] && blamed[g]) && searchBetween(f, g));
  return found;
}

/** Newton's method for the reference coordinates of a point. */
function holds({ cell, order, dimension: d, nodes }: Curved, point: Float64Array): boolean {
  const basis = nodalBasis(cell, order);
  const at = centreOf(cell);
  const [weights, jacobian, step] = [new Float64Array(basis.count), new Float64Array(d * d), new Float64Array(d)];
  for (let iteration = 0; iteration < 20; iteration++) {
    for (let b = -1; b < d; b++) {
      basis.evaluate(at, weights, b);
      for (let a = 0; a < d; a++) {
        const sum = weights.reduce((total, weight, i) => total + weight * (nodes[d * i + a] - point[a]), 0);
        if (b < 0) step[a] = sum;
        else jacobian[a * d + b] = sum;
      }
    }
    if (!solveDense(jacobian, step, d)) return false;
    for (let a = 0; a < d; a++) at[a] = Math.max(-0.5, Math.min(1.5, at[a] - step[a]));
    if (Math.hypot(...step) < 1e-9) return Math.min(...at) > -1e-9 && reachOf(cell, at) < 1 + 1e-9;
  }
  return false;
}

/** With no facets crossing, one point of a part tells whether it all lies within another. */
function nestedParts(mesh: Mesh): Overlap[] {
  const { facets, sideElements } = topologyOf(mesh);
  const parts = new DisjointSets(mesh.cells.length);
  for (let f = 0; f < facets.count; f++)
    if (sideElements[2 * f + 1] >= 0) parts.join(sideElements[2 * f], sideElements[2 * f + 1]);
  const firsts: number[] = [];
  for (let e = 0; e < mesh.cells.length; e++) if (parts.root(e) === e) firsts.push(e);
  if (firsts.length < 2) return [];
  const points = firsts.map((e) => middleOf(curvedElement(mesh, e)));
  const tree = new BoxTree(pointBoxes(points));
  const found = new Map<number, Overlap>();
  for (let e = 0; e < mesh.cells.length; e++) {
    const element = curvedElement(mesh, e);
    const [box, size] = [emptyBoxes(1), longestEdge(element)];
    stretchBox(box, 0, 2, element.dimension === 2 ? 0 : element.nodes[2]);
    // A curved element bulges a little beyond its nodes.
    for (const by of [-0.1 * size, 0.1 * size])
      element.nodes.forEach((x, i) => stretchBox(box, 0, i % element.dimension, x + by));
    tree.overlapping(box, 0, (k) => {
      if (parts.root(e) !== firsts[k] && holds(element, points[k]))
        found.set(k, { point: points[k], sides: [], size, certain: true });
    });
  }
  return [...found.values()];
}

/** Up to about `most` overlaps of a valid mesh. `rounding` is how far its coordinates may be off. */
export function findOverlaps(mesh: Mesh, rounding: number, most: number, tick: () => void = () => {}): Overlap[] {
  const found = crossings(mesh, rounding, most, tick);
  return found.length > 0 ? found : nestedParts(mesh);
}
