/** Transfinite interpolation: the interior of a cell from its boundary. */
import { nodalBasis } from "./basis";
import { type Cell, type Entity, perCell } from "./cells";
import { entityNodes, lattice } from "./lattice";
import { lobattoPoints, pointAt } from "./points";

/** Where a point of the cell falls on an entity, and how strongly the entity's bulge reaches the point. */
function reach(cell: Cell, entity: Entity, from: ArrayLike<number>): { point: number[]; factor: number } {
  const foot = cell.axes.map(() => 0);
  let factor = 1;
  // Szabó and Babuška's blend in each factor, which on a segment is Gordon and Hall's. Both keep the degree.
  for (const axes of cell.factors) {
    // The entity's vertices in this factor, each by the axis that leads to it; −1 is the origin.
    const corners = [...new Set(entity.vertices.map((v) => axes.find((a) => cell.vertices[v][a] === 1) ?? -1))];
    const own = corners.map((a) => (a < 0 ? axes.reduce((rest, b) => rest - from[b], 1) : from[a]));
    const spare = own.reduce((rest, weight) => rest - weight, 1) / own.length;
    corners.forEach((a, k) => {
      if (a >= 0) foot[a] = own[k] + spare;
      factor *= own[k] / (own[k] + spare);
    });
  }
  const linear = new Float64Array(cell.vertices.length);
  nodalBasis(cell, 1).evaluate(foot, linear);
  const point = entity.cell.axes.map((_, a) =>
    entity.vertices.reduce((x, v, k) => x + linear[lattice(cell, 1).corners[v]] * entity.cell.vertices[k][a], 0),
  );
  return { point, factor };
}

/** The weight of each node in the blend at an interior point: the sum of each boundary entity's own bulge. */
function blendWeights(cell: Cell, order: number, point: ArrayLike<number>): Float64Array {
  const weights = new Float64Array(lattice(cell, order).count);
  for (const entity of cell.entities.slice(0, -1).flat()) {
    const { point: onEntity, factor } = reach(cell, entity, point);
    const nodes = entityNodes(cell, order, entity.cell, entity.vertices);
    if (entity.cell.dimension === 0) {
      weights[nodes[0]] += factor;
      continue;
    }
    const full = new Float64Array(nodes.length);
    nodalBasis(entity.cell, order).evaluate(onEntity, full);
    const fromRim = blendWeights(entity.cell, order, onEntity);
    nodes.forEach((node, i) => (weights[node] += factor * (full[i] - fromRim[i])));
  }
  return weights;
}

/** Row i gives the lattice's interior node i as a sum over boundary nodes. */
export interface Blend {
  readonly start: Int32Array;
  readonly nodes: Int32Array;
  readonly weights: Float64Array;
}

export const interiorBlend = perCell((cell, order): Blend => {
  const [start, nodes, weights]: number[][] = [[0], [], []];
  for (const node of lattice(cell, order).interior) {
    blendWeights(cell, order, pointAt(lobattoPoints(cell, order), node)).forEach((weight, other) => {
      if (Math.abs(weight) < 1e-13) return;
      nodes.push(other);
      weights.push(weight);
    });
    start.push(nodes.length);
  }
  return { start: Int32Array.from(start), nodes: Int32Array.from(nodes), weights: Float64Array.from(weights) };
});
