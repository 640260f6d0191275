/** Serendipity elements have nodes on their edges alone. Their faces and interiors follow from those. */
import { interiorBlend } from "../../fem/blending";
import { perCell, type Cell } from "../../fem/cells";
import { entityNodes, lattice } from "../../fem/lattice";
import { cellOf, type Mesh } from "../../mesh/mesh";
import { changeOrders } from "../../mesh/space";

/** The faces of a cell and the cell itself, where they have nodes of their own at an order. */
const filledEntities = perCell((cell, order) =>
  cell.entities
    .slice(2)
    .flat()
    .map((entity) => ({
      nodes: entityNodes(cell, order, entity.cell, entity.vertices),
      interior: lattice(entity.cell, order).interior,
      entity: entity.cell,
    }))
    .filter(({ interior }) => interior.length > 0),
);

/** Sets an element's values within its faces and its interior from those on its edges, by transfinite interpolation. */
export function followEdges(cell: Cell, order: number, values: Float64Array, width: number): void {
  for (const { nodes, interior, entity } of filledEntities(cell, order)) {
    const { start, nodes: rim, weights } = interiorBlend(entity, order);
    interior.forEach((node, i) => {
      for (let a = 0; a < width; a++) {
        const origin = values[width * nodes[0] + a];
        let sum = 0;
        for (let k = start[i]; k < start[i + 1]; k++) sum += weights[k] * (values[width * nodes[rim[k]] + a] - origin);
        values[width * nodes[node] + a] = origin + sum;
      }
    });
  }
}

/** A change below this share of an element's largest coordinate is rounding. */
const ROUNDING = 2e-13;

/**
 * The mesh in the shape that serendipity elements give it, and how far its furthest node has moved. A mesh that has
 * that shape is returned itself. The new one may have inverted elements.
 */
export function asSerendipity(mesh: Mesh): { mesh: Mesh; shift: number } {
  const d = mesh.dimension;
  let nodes = mesh.nodes;
  let shift = 0;
  for (let e = 0; e < mesh.cells.length; e++) {
    if (filledEntities(cellOf(mesh, e), mesh.orders[e]).length === 0) continue;
    if (nodes === mesh.nodes) nodes = nodes.slice();
    const [from, to] = [d * mesh.nodeStart[e], d * mesh.nodeStart[e + 1]];
    followEdges(cellOf(mesh, e), mesh.orders[e], nodes.subarray(from, to), d);
    let [reach, moved] = [0, 0];
    for (let at = from; at < to; at += d) {
      let squared = 0;
      for (let a = at; a < at + d; a++) {
        squared += (nodes[a] - mesh.nodes[a]) ** 2;
        reach = Math.max(reach, Math.abs(nodes[a]));
      }
      moved = Math.max(moved, Math.sqrt(squared));
    }
    if (moved > ROUNDING * reach) shift = Math.max(shift, moved);
  }
  // Neighbours have each computed the nodes of the face between them, which must agree to the last bit.
  return { mesh: shift > 0 ? changeOrders({ ...mesh, nodes }, mesh.orders) : mesh, shift };
}
