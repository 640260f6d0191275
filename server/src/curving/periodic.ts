/** Keeps periodic sides alike while a mesh is curved: their orders, and then their nodes. */
import { elementVertices, facetVertices, type Mesh, type Side } from "../mesh/mesh";
import { type FacetPair, pairedFacets, pairedNodes } from "../mesh/periodic";
import { changeOrders, Space } from "../mesh/space";
import { topologyOf } from "../mesh/topology";
import type { Model } from "../model/model";
import type { Vector } from "../numerics/box";
import { append } from "../numerics/lists";
import { times } from "../numerics/vectors";

export class PeriodicSides {
  /** 1 for each vertex of a side. */
  readonly vertices: Uint8Array;
  private readonly pairs: { readonly period: Vector; readonly facets: readonly FacetPair[] }[];

  /** It serves every mesh with the same connectivity. */
  constructor(model: Model, mesh: Mesh) {
    this.pairs = model.periods.map(({ value: period }) => ({ period, facets: pairedFacets(mesh, period) }));
    this.vertices = new Uint8Array(mesh.vertexCount);
    for (const { element, facet } of this.sides())
      for (const v of facetVertices(mesh, element, facet)) this.vertices[v] = 1;
  }

  sides(): Side[] {
    return this.pairs.flatMap(({ facets }) => facets.flatMap(({ from, to }) => [from, to]));
  }

  /** Raises orders until paired facets, and paired edges, have the same. An edge has the lowest order around it. */
  matchOrders(mesh: Mesh, orders: Uint8Array): Uint8Array {
    const { edges } = topologyOf(mesh);
    for (let raised = this.pairs.length > 0; raised;) {
      const lowest = new Uint8Array(edges.count).fill(255);
      const eachEdge = (visit: (e: number, edge: number) => void): void =>
        orders.forEach((_, e) =>
          edges.ids.subarray(edges.start[e], edges.start[e + 1]).forEach((edge) => visit(e, edge)),
        );
      eachEdge((e, edge) => (lowest[edge] = Math.min(lowest[edge], orders[e])));
      const [wanted, before] = [lowest.slice(), orders.slice()];
      for (const { from, to, images } of this.pairs.flatMap(({ facets }) => facets)) {
        orders[from.element] = orders[to.element] = Math.max(orders[from.element], orders[to.element]);
        const ends = [
          facetVertices(mesh, from.element, from.facet),
          images.map((v) => elementVertices(mesh, to.element)[v]),
        ];
        images.forEach((_, k) => {
          const [one, other] = ends.map((own) => edges.find([own[k], own.at(k - 1)!]));
          wanted[one] = wanted[other] = Math.max(wanted[one], wanted[other]);
        });
      }
      eachEdge((e, edge) => (orders[e] = Math.max(orders[e], wanted[edge])));
      raised = orders.some((order, e) => order > before[e]);
    }
    return orders;
  }

  /** Puts each node of a side at the translate of the first of its copies. Both have been fitted, so it moves little. */
  matchNodes(space: Space, x: Float64Array): void {
    if (this.pairs.length === 0) return;
    const { mesh, numbering } = space;
    const d = mesh.dimension;
    const links = new Map<number, { to: number; by: Vector }[]>();
    for (const { period, facets } of this.pairs) {
      for (const pair of facets) {
        const [tails, heads] = pairedNodes(mesh, pair);
        tails.forEach((tail, i) => {
          const a = numbering.ids[mesh.nodeStart[pair.from.element] + tail];
          const b = numbering.ids[mesh.nodeStart[pair.to.element] + heads[i]];
          append(links, a, { to: b, by: period });
          append(links, b, { to: a, by: times(period, -1) });
        });
      }
    }
    const placed = new Set<number>();
    for (const first of links.keys()) {
      const copies = placed.has(first) ? [] : [first];
      for (const node of copies) {
        placed.add(node);
        for (const { to, by } of links.get(node)!) {
          if (copies.includes(to)) continue;
          for (let a = 0; a < d; a++) x[d * to + a] = x[d * node + a] + by[a];
          copies.push(to);
        }
      }
    }
    space.constrain(x);
  }

  matched(mesh: Mesh): Mesh {
    if (this.pairs.length === 0) return mesh;
    const space = new Space(changeOrders(mesh, this.matchOrders(mesh, mesh.orders.slice())));
    const x = space.positions();
    this.matchNodes(space, x);
    return space.meshAt(x);
  }
}

const known = new WeakMap<Int32Array, PeriodicSides>();

/** The first call for a connectivity must come while the vertices of its sides match. */
export function periodicSidesOf(model: Model, mesh: Mesh): PeriodicSides {
  if (!known.has(mesh.vertices)) known.set(mesh.vertices, new PeriodicSides(model, mesh));
  return known.get(mesh.vertices)!;
}
