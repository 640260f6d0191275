/** The first promise: det J > 0 everywhere, with rounding accounted for. */
import { orient2d, orient3d } from "robust-predicates";
import { multinomial } from "../fem/bernstein";
import { type Cell, CELLS } from "../fem/cells";
import { provedValid } from "../fem/validity";
import { cellOf, elementNodes, highestOrder, isStraightSimplex, type Mesh } from "../mesh/mesh";
import { quickTetProofs } from "../mesh/quadraticTets";
import { Space } from "../mesh/space";
import { determinant } from "../numerics/dense";

/** Exact for straight simplices, by Shewchuk's adaptive predicates. */
function isUpright(x: Float64Array): boolean {
  if (x.length === 6) return orient2d(x[0], x[1], x[2], x[3], x[4], x[5]) < 0;
  return orient3d(x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8], x[9], x[10], x[11]) < 0;
}

/**
 * The most by which errors at evenly spaced nodes can change a derivative: Markov's inequality times the Lebesgue
 * constant. On a simplex that is at most C(2p − 1, p) (Bos, 1983), and on a line at most 1.5^(p − 1) up to order 8.
 */
function amplification({ factors }: Cell, order: number): number {
  return factors.reduce(
    (gain, axes) => gain * (axes.length > 1 ? multinomial(2 * order - 1, [order]) : 1.5 ** (order - 1)),
    4 * order * order,
  );
}

const edges = new Float64Array(9);

/** det J of a straight simplex, clear of what rounding and errors of up to `slack` in its entries could take from it. */
function isClearlyUpright(x: Float64Array, at: number, d: number, slack: number): boolean {
  let exact = 1;
  let disturbed = 1;
  for (let k = 0; k < d; k++) {
    let length = 0;
    for (let a = 0; a < d; a++) length += Math.abs((edges[d * k + a] = x[at + d * (k + 1) + a] - x[at + a]));
    exact *= length;
    disturbed *= length + d * slack;
  }
  // Hadamard's inequality.
  return determinant(edges, d) > disturbed - exact + 64 * Number.EPSILON * disturbed;
}

function unproved(mesh: Mesh, perturbations: Float64Array): number[] {
  const { dimension: d, nodes, nodeStart } = mesh;
  const invalid: number[] = [];
  const quickly = quickTetProofs(mesh, perturbations);
  for (let e = 0; e < mesh.cells.length; e++) {
    if (quickly[e] === 1) continue;
    const slack = perturbations[e];
    const isStraight = isStraightSimplex(mesh, e);
    if (isStraight && isClearlyUpright(nodes, d * nodeStart[e], d, slack)) continue;
    const proved =
      isStraight && slack === 0
        ? isUpright(elementNodes(mesh, e))
        : provedValid(cellOf(mesh, e), mesh.orders[e], nodes, d * nodeStart[e], 0, slack);
    if (!proved) invalid.push(e);
  }
  return invalid;
}

/** The elements in which det J > 0 cannot be proved, with the nodes exactly as they stand. */
export function invalidElements(mesh: Mesh): number[] {
  return unproved(mesh, new Float64Array(mesh.cells.length));
}

/** How far a file may have an element's nodes from where they are. `shared` has the positions of the nodes `ids`. */
function nodeError(mesh: Mesh, e: number, shared: Float64Array, ids: Int32Array, isResampled: boolean): number {
  const { dimension: d, nodes, nodeStart } = mesh;
  let farthest = 0;
  let extent = 0;
  let mismatch = 0;
  for (let first = nodeStart[e], i = first; i < nodeStart[e + 1]; i++) {
    for (let a = 0; a < d; a++) {
      const x = nodes[d * i + a];
      farthest = Math.max(farthest, Math.abs(x));
      extent = Math.max(extent, Math.abs(x - nodes[d * first + a]));
      mismatch = Math.max(mismatch, Math.abs(x - shared[d * ids[i] + a]));
    }
  }
  return (isResampled ? Number.EPSILON * (2 * farthest + 64 * extent) : 0) + mismatch;
}

/**
 * The same for the mesh as any file may hold it. A writer may raise an element to the mesh's highest order, moves its
 * nodes to the format's own places, rounds them, and takes a shared node from either neighbour. The proof covers
 * every element that lies within those errors of ours.
 */
export function invalidAsWritten(mesh: Mesh): number[] {
  const order = highestOrder(mesh);
  const space = new Space(mesh);
  const shared = space.positions();
  space.constrain(shared);
  const gains = CELLS.map((cell) => amplification(cell, order));
  const perturbations = new Float64Array(mesh.cells.length);
  for (let e = 0; e < perturbations.length; e++)
    perturbations[e] = gains[mesh.cells[e]] * nodeError(mesh, e, shared, space.numbering.ids, order > 1);
  return unproved(mesh, perturbations);
}
