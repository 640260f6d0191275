/** The quadrature of the TMOP objective. Its points include the corners, where elements flatten first. */
import { SimplexBernstein } from "../fem/bernstein";
import { type Cell, perCell, TRIANGLE } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { gaussRule, lobattoLine, lobattoPoints, pointAt, type PointSet, type Rule } from "../fem/points";
import { solveDense } from "../numerics/dense";

/** Density 0 puts the points on the nodes. Higher ones are for elements that fold between those points. */
export const MAX_DENSITY = 2;

/** The weights sum to 1. */
export const objectiveRule = perCell((cell, order, density): Rule => {
  if (cell.simplex && order === 1) return { ...gaussRule(cell, 1), weights: Float64Array.of(1) };
  // The slopes of a prism's basis along its height have the full order in its triangle.
  const degree = cell.simplex ? order - 1 : order;
  // From degree 6 the nodes of a simplex carry no positive rule that is exact enough.
  const divisions = [
    cell.tensor || order === 1 ? order : degree + 1 + Number(degree > 5) * 2,
    cell.tensor ? order + 6 - cell.dimension : 2 * order + 1,
    3 * order + 2,
  ][density];
  const points = lobattoPoints(cell, divisions);
  if (cell.simplex) return { ...points, weights: positiveWeights(cell, points, degree) };
  const { weights } = lobattoLine(divisions);
  if (!cell.tensor) {
    const inBase = positiveWeights(TRIANGLE, lobattoPoints(TRIANGLE, divisions), degree);
    return { ...points, weights: Float64Array.from([...weights].flatMap((w) => [...inBase].map((own) => w * own))) };
  }
  const { indices } = lattice(cell, divisions);
  return { ...points, weights: Float64Array.from(indices, (index) => index.reduce((w, i) => w * weights[i], 1)) };
});

/**
 * The weights of greatest entropy that integrate a degree exactly: w = exp(a polynomial), found by Newton's
 * method. Exactness for the slopes of the basis is what keeps a straight element straight.
 */
function positiveWeights(cell: Cell, points: PointSet, degree: number): Float64Array {
  const n = lattice(cell, degree).count;
  const polynomials = new SimplexBernstein(cell, degree);
  const values = new Float64Array(points.count * n);
  for (let q = 0; q < points.count; q++) polynomials.evaluate(pointAt(points, q), values.subarray(q * n));
  const weights = new Float64Array(points.count).fill(1 / points.count);
  for (let step = 0; step < 60; step++) {
    // Every Bernstein polynomial has the mean 1/n.
    const defect = new Float64Array(n).fill(1 / n);
    const jacobian = new Float64Array(n * n);
    weights.forEach((weight, q) => {
      for (let i = 0; i < n; i++) {
        const term = weight * values[q * n + i];
        defect[i] -= term;
        if (term !== 0) for (let j = 0; j < n; j++) jacobian[i * n + j] += term * values[q * n + j];
      }
    });
    if (defect.every((value) => Math.abs(value) < 1e-10)) break;
    solveDense(jacobian, defect, n);
    const changes = weights.map((_, q) => defect.reduce((sum, c, i) => sum + c * values[q * n + i], 0));
    const damping = 1 / changes.reduce((largest, change) => Math.max(largest, Math.abs(change)), 1);
    changes.forEach((change, q) => (weights[q] *= Math.exp(damping * change)));
  }
  return weights;
}
