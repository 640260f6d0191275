import { nodalBasis, tabulate } from "../fem/basis";
import { interiorBlend } from "../fem/blending";
import { type Cell, perCell } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { lobattoPoints } from "../fem/points";
import { resample } from "./builder";
import { cellOf, type Mesh } from "./mesh";
import { type Numbering, numberNodes, sharedEntityNodes } from "./numbering";

/** Constrained node `trueCount + i` is the sum of `weights` × `masters` from `start[i]` to `start[i + 1]`. */
export interface Constraints {
  readonly start: Int32Array;
  /** True nodes, or for a face also constrained nodes of its edges, which come earlier. */
  readonly masters: Int32Array;
  readonly weights: Float64Array;
}

/** An edge, a face or an element at the order that it truly has. */
export interface EntityView {
  readonly cell: Cell;
  readonly order: number;
  /** Its nodes, rim included, in lattice order. */
  readonly nodes: readonly number[];
}

/** The matrix from the nodes of one order to those of another. */
export const raising = perCell((cell, from, to) => tabulate(nodalBasis(cell, from), lobattoPoints(cell, to)));

const known = new WeakMap<Numbering, [Constraints, number]>();

/**
 * The continuous mixed-order space of a mesh: an edge or face has the lowest order around it, and the nodes
 * of higher-order elements there follow. Positions in the space have `dimension` coordinates for each number.
 */
export class Space {
  readonly numbering: Numbering;
  readonly constraints: Constraints;
  /** The first constrained node that is on a face rather than an edge. */
  private readonly firstOnFace: number;

  constructor(readonly mesh: Mesh) {
    this.numbering = numberNodes(mesh);
    if (!known.has(this.numbering)) known.set(this.numbering, this.findConstraints());
    [this.constraints, this.firstOnFace] = known.get(this.numbering)!;
  }

  private findConstraints(): [Constraints, number] {
    const { mesh } = this;
    const { trueCount, copies } = this.numbering;
    const [start, masters, weights]: number[][] = [[0], [], []];
    let onEdges = 0;
    for (const { dimension, entity, element } of copies) {
      const { cell, order, nodes } = this.entity(dimension, entity);
      const table = raising(cell, order, mesh.orders[element]);
      for (const node of lattice(cell, mesh.orders[element]).interior) {
        for (let k = 0; k < nodes.length; k++) {
          const weight = table[node * nodes.length + k];
          if (Math.abs(weight) < 1e-14) continue;
          masters.push(nodes[k]);
          weights.push(weight);
        }
        start.push(masters.length);
      }
      if (dimension === 1) onEdges = start.length - 1;
    }
    const constraints = {
      start: new Int32Array(start),
      masters: new Int32Array(masters),
      weights: new Float64Array(weights),
    };
    return [constraints, trueCount + onEdges];
  }

  /** Edges and facets go by their numbers in the topology; the top dimension is the elements. */
  entity(dimension: number, id: number): EntityView {
    const { mesh, numbering } = this;
    const { orders, owners, locals } = numbering.entities[dimension];
    const entity = cellOf(mesh, owners[id]).entities[dimension][locals[id]];
    const own = sharedEntityNodes(mesh, owners[id], entity);
    const first = mesh.nodeStart[owners[id]];
    const nodes = new Array<number>(own.length);
    for (let i = 0; i < own.length; i++) nodes[i] = numbering.ids[first + own[i]];
    return { cell: entity.cell, order: orders[id], nodes };
  }

  /** The positions that the mesh gives its nodes, constrained or not. */
  positions(): Float64Array {
    const { dimension: d, nodes } = this.mesh;
    const { ids, count } = this.numbering;
    const x = new Float64Array(d * count);
    for (let i = 0, from = 0; i < ids.length; i++, from += d) {
      const to = d * ids[i];
      x[to] = nodes[from];
      x[to + 1] = nodes[from + 1];
      if (d === 3) x[to + 2] = nodes[from + 2];
    }
    return x;
  }

  /** Puts constrained nodes where the true ones say. */
  constrain(x: Float64Array, from = this.numbering.trueCount, to = this.numbering.count): void {
    const d = this.mesh.dimension;
    const { start, masters, weights } = this.constraints;
    for (let node = from; node < to; node++) {
      const row = node - this.numbering.trueCount;
      for (let a = 0; a < d; a++) {
        // The weights sum to 1; summing offsets keeps a flat side exactly flat.
        const origin = x[d * masters[start[row]] + a];
        let sum = 0;
        for (let k = start[row] + 1; k < start[row + 1]; k++) sum += weights[k] * (x[d * masters[k] + a] - origin);
        x[d * node + a] = origin + sum;
      }
    }
  }

  /** `nodes` may be given where an array of the right length is to spare. */
  meshAt(x: Float64Array, nodes: Float64Array = new Float64Array(this.mesh.nodes.length)): Mesh {
    gather(x, this.numbering.ids, this.mesh.dimension, nodes);
    return { ...this.mesh, nodes };
  }

  /**
   * Carries a change from `before` to `x` inwards: from vertices to edges, to faces, to interiors. After an
   * entity with nodes within it has followed its rim, `place` may move its interior nodes further.
   */
  blend(
    before: Float64Array,
    x: Float64Array,
    place?: (dimension: number, id: number, view: EntityView) => void,
  ): void {
    const d = this.mesh.dimension;
    const { entities, trueCount, count } = this.numbering;
    for (let dimension = 1; dimension <= d; dimension++) {
      const { firsts } = entities[dimension];
      for (let id = 0; id < firsts.length; id++) {
        if (firsts[id] === 0) continue;
        const view = this.entity(dimension, id);
        followRim(view, d, before, x);
        place?.(dimension, id, view);
      }
      if (dimension === 1) this.constrain(x, trueCount, this.firstOnFace);
      else if (dimension < d) this.constrain(x, this.firstOnFace, count);
    }
  }
}

function gather(x: Float64Array, ids: Int32Array, d: number, nodes: Float64Array): void {
  for (let i = 0, to = 0; i < ids.length; i++, to += d) {
    const from = d * ids[i];
    nodes[to] = x[from];
    nodes[to + 1] = x[from + 1];
    if (d === 3) nodes[to + 2] = x[from + 2];
  }
}

function followRim({ cell, order, nodes }: EntityView, d: number, before: Float64Array, x: Float64Array): void {
  const { interior, boundary } = lattice(cell, order);
  const blend = interiorBlend(cell, order);
  let moved = false;
  for (let k = 0; k < boundary.length && !moved; k++) {
    for (let at = d * nodes[boundary[k]], end = at + d; at < end; at++) moved ||= x[at] !== before[at];
  }
  for (let i = 0; moved && i < interior.length; i++) {
    for (let a = 0; a < d; a++) {
      let shift = 0;
      for (let k = blend.start[i]; k < blend.start[i + 1]; k++) {
        const at = d * nodes[blend.nodes[k]] + a;
        shift += blend.weights[k] * (x[at] - before[at]);
      }
      x[d * nodes[interior[i]] + a] = before[d * nodes[interior[i]] + a] + shift;
    }
  }
}

/** The conforming mesh at other orders. Where an edge or face loses order, the nodes behind it follow. */
export function changeOrders(mesh: Mesh, orders: Uint8Array): Mesh {
  const space = new Space(resample(mesh, orders));
  const before = space.positions();
  const x = before.slice();
  if (orders.some((order, e) => order < mesh.orders[e])) space.blend(before, x);
  else space.constrain(x);
  return space.meshAt(x, space.mesh.nodes);
}

/** For a mesh whose elements computed their shared nodes apart: gives those the same bits. */
export function joined(mesh: Mesh): Mesh {
  const space = new Space(mesh);
  const x = space.positions();
  space.constrain(x);
  return space.meshAt(x);
}
