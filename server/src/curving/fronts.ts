/** The top of a thick layer follows the wall beneath it, at the lowest order that keeps the layer's height. */
import { interiorBlend } from "../fem/blending";
import type { Cell } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { entityCoordinates } from "../mesh/builder";
import { atOrder, type Curved, pointOf } from "../mesh/facets";
import { cellOf, elementVertices, type Mesh } from "../mesh/mesh";
import type { Space } from "../mesh/space";
import { raysOf } from "../mesh/stacks";
import { topologyOf } from "../mesh/topology";
import type { Classified } from "../model/entities";
import { append } from "../numerics/lists";
import { distanceBetween } from "../numerics/vectors";

/** The share of its height by which a layer may grow thicker or thinner between its rays. */
const UNEVEN = 0.04;

/** The least order at which no node of a curved cell moves by more than `allowance`. */
export function leastOrderWithin(curved: Curved, allowance: number, least = 1): number {
  let order = least;
  const strays = ({ nodes }: Curved): boolean => nodes.some((x, i) => Math.abs(x - curved.nodes[i]) > allowance);
  while (order < curved.order && strays(atOrder(atOrder(curved, order), curved.order))) order++;
  return order;
}

/** An edge or a face of a front, in one of the thick elements beneath it. */
interface Top {
  readonly element: number;
  readonly cell: Cell;
  /** The rays at its vertices. */
  readonly rays: readonly (readonly [number, number])[];
}

export class FrontFollower {
  /** By dimension, and then by number in the topology. */
  private readonly tops = [0, 1, 2].map(() => new Map<number, Top>());
  /** The elements that share each of them. */
  private readonly around = [0, 1, 2].map(() => new Map<number, number[]>());

  constructor({ mesh, stacks = [] }: Classified) {
    if (stacks.length === 0) return;
    const { edges, facets } = topologyOf(mesh);
    for (let dimension = 1; dimension < mesh.dimension; dimension++) {
      const table = dimension === 1 ? edges : facets;
      for (const { element } of stacks.filter(({ element }) => !cellOf(mesh, element).simplex)) {
        const all = raysOf(cellOf(mesh, element));
        cellOf(mesh, element).entities[dimension].forEach(({ cell, vertices }, local) => {
          const rays = vertices.flatMap((v) => all.filter(([, top]) => top === v));
          if (rays.length === vertices.length)
            this.tops[dimension].set(table.of(element, local), { element, cell, rays });
        });
      }
      mesh.cells.forEach((_, e) => {
        for (const id of table.ids.subarray(table.start[e], table.start[e + 1]))
          if (this.tops[dimension].has(id)) append(this.around[dimension], id, e);
      });
    }
  }

  private static part(mesh: Mesh, { element, cell, rays }: Top, end: 0 | 1): Curved {
    const nodes = entityCoordinates(
      mesh,
      element,
      cell,
      rays.map((ray) => ray[end]),
    );
    return { cell, order: mesh.orders[element], dimension: mesh.dimension, nodes };
  }

  /** Raises the least orders of the elements on the fronts to what the walls of a laid mesh ask. Returns whether it did. */
  raise(laid: Mesh, floor: Uint8Array): boolean {
    let raised = false;
    this.tops.forEach((tops, dimension) => {
      for (const [id, top] of tops) {
        if (laid.orders[top.element] === 1) continue;
        const [wall, front] = [FrontFollower.part(laid, top, 0), FrontFollower.part(laid, top, 1)];
        const heights = lattice(top.cell, wall.order).corners.map((i) =>
          distanceBetween(pointOf(wall.nodes, wall.dimension, i), pointOf(front.nodes, wall.dimension, i)),
        );
        const order = leastOrderWithin(wall, UNEVEN * Math.min(...heights));
        for (const e of this.around[dimension].get(id)!) {
          raised ||= order > laid.orders[e];
          floor[e] = Math.max(floor[e], order);
        }
      }
    });
    return raised;
  }

  /** Gives each edge and face of the fronts in `x` the bulge of the one beneath it. */
  follow(space: Space, x: Float64Array): void {
    if (this.tops[1].size === 0) return;
    const laid = space.meshAt(x);
    const d = laid.dimension;
    space.blend(x.slice(), x, (dimension, id, { cell, order, nodes }) => {
      const top = this.tops[dimension]?.get(id);
      if (!top) return;
      const own = elementVertices(laid, top.element);
      const rays = lattice(cell, order).corners.map((corner) => top.rays.find(([, v]) => own[v] === nodes[corner])!);
      const wall = atOrder(FrontFollower.part(laid, { ...top, rays }, 0), order).nodes;
      // The step from the wall to the front is blended from the rim.
      const blend = interiorBlend(cell, order);
      lattice(cell, order).interior.forEach((node, i) => {
        for (let a = 0; a < d; a++) {
          let step = 0;
          for (let k = blend.start[i]; k < blend.start[i + 1]; k++)
            step += blend.weights[k] * (x[d * nodes[blend.nodes[k]] + a] - wall[d * blend.nodes[k] + a]);
          x[d * nodes[node] + a] = wall[d * node + a] + step;
        }
      });
    });
  }
}

/** Whether layers end on a curved face, which must then be laid again once the front has moved. */
export function endsOnCurvedFace({ mesh, fittedTo, stacks = [] }: Classified): boolean {
  const thick = new Set(stacks.map(({ element }) => element));
  return mesh.faces.some(
    ({ element, facet, group }) => thick.has(element) && facet > 0 && fittedTo[group]?.flat === false,
  );
}
