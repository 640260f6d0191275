/** The first promise: det J > 0 everywhere, with rounding accounted for. */
import { orient2d, orient3d } from "robust-predicates";
import { multinomial } from "../fem/bernstein";
import type { Cell } from "../fem/cells";
import { provedValid } from "../fem/validity";
import { cellOf, elementNodes, highestOrder, type Mesh } from "../mesh/mesh";
import { joined } from "../mesh/space";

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

function unproved(mesh: Mesh, perturbation: (e: number, nodes: Float64Array) => number): number[] {
  const invalid: number[] = [];
  for (let e = 0; e < mesh.cells.length; e++) {
    const [cell, order, nodes] = [cellOf(mesh, e), mesh.orders[e], elementNodes(mesh, e)];
    const slack = perturbation(e, nodes);
    if (!(slack === 0 && order === 1 && cell.simplex ? isUpright(nodes) : provedValid(cell, order, nodes, 0, 0, slack)))
      invalid.push(e);
  }
  return invalid;
}

/** The elements in which det J > 0 cannot be proved, with the nodes exactly as they stand. */
export function invalidElements(mesh: Mesh): number[] {
  return unproved(mesh, () => 0);
}

/**
 * The same for the mesh as any file may hold it. A writer may raise an element to the mesh's highest order, moves its
 * nodes to the format's own places, rounds them, and takes a shared node from either neighbour. The proof covers
 * every element that lies within those errors of ours.
 */
export function invalidAsWritten(mesh: Mesh): number[] {
  const order = highestOrder(mesh);
  const whole = joined(mesh);
  return unproved(mesh, (e, nodes) => {
    const shared = elementNodes(whole, e);
    let [farthest, extent, mismatch] = [0, 0, 0];
    for (let i = 0; i < nodes.length; i++) {
      farthest = Math.max(farthest, Math.abs(nodes[i]));
      extent = Math.max(extent, Math.abs(nodes[i] - nodes[i % mesh.dimension]));
      mismatch = Math.max(mismatch, Math.abs(nodes[i] - shared[i]));
    }
    const rounding = order === 1 ? 0 : Number.EPSILON * (2 * farthest + 64 * extent);
    return amplification(cellOf(mesh, e), order) * (rounding + mismatch);
  });
}
