/** The TMOP objective in plain double precision, from the metrics as the literature writes them. */
import { nodalBasis, tabulate } from "../../server/src/fem/basis";
import { determinant, invert, multiply, transpose } from "../../server/src/numerics/dense";
import { cellOf, elementNodes, type Mesh } from "../../server/src/mesh/mesh";
import { objectiveRule } from "../../server/src/solver/rules";
import { targetSizes, type Goal } from "../../server/src/solver/targets";

export const GAMMA = 0.3;

function metric(number: number, t: Float64Array, d: number): number {
  const norm = (m: Float64Array) => Math.hypot(...m);
  const [tau, inverse] = [determinant(t, d), invert(t, d)];
  switch (number) {
    case 2:
      return norm(t) ** 2 / (2 * tau) - 1;
    case 7:
    case 321:
      return norm(transpose(inverse, d).map((c, i) => t[i] - c)) ** 2;
    case 58:
      return norm(multiply(transpose(t, d), t, d)) ** 2 / tau ** 2 - (2 * norm(t) ** 2) / tau + 2;
    case 77:
      return (tau - 1 / tau) ** 2 / 2;
    case 80:
      return GAMMA * metric(2, t, d) + (1 - GAMMA) * metric(77, t, d);
    case 301:
      return (norm(t) * norm(inverse)) / 3 - 1;
    case 302:
      return (norm(t) * norm(inverse)) ** 2 / 9 - 1;
    case 303:
      return norm(t) ** 2 / (3 * tau ** (2 / 3)) - 1;
    case 316:
      return (tau + 1 / tau) / 2 - 1;
    default:
      return 0.75 * metric(301, t, d) + metric(316, t, d);
  }
}

/** A function from a mesh with the elements of `goal.initial` to Σ ∫ μ over its targets, in mean element volumes. */
export function referenceEnergy(number: number, goal: Goal, density: number) {
  const { initial, target } = goal;
  const d = initial.dimension;
  const { unit, ownSizes } = targetSizes(goal);
  const points = [...initial.cells].map((_, e) => {
    const cell = cellOf(initial, e);
    const [basis, rule] = [nodalBasis(cell, initial.orders[e]), objectiveRule(cell, initial.orders[e], density)];
    const slopes = cell.axes.map((_, b) => tabulate(basis, rule, b));
    const jacobian = (mesh: Mesh, q: number) => {
      const [nodes, a] = [elementNodes(mesh, e), new Float64Array(d * d)];
      for (let i = 0; i < basis.count; i++)
        for (let k = 0; k < d * d; k++) a[k] += nodes[d * i + Math.floor(k / d)] * slopes[k % d][q * basis.count + i];
      return a;
    };
    const size = target === "ideal" ? unit / (cell.measure * determinant(cell.ideal, d)) ** (1 / d) : ownSizes[e];
    return [...rule.weights].map((weight, q) => {
      const w = target === "initial" ? jacobian(initial, q) : Float64Array.from(cell.ideal, (c) => size * c);
      const [inverse, volume] = [invert(w, d), (weight * cell.measure * determinant(w, d)) / unit ** d];
      return (mesh: Mesh) => volume * metric(number, multiply(jacobian(mesh, q), inverse, d), d);
    });
  });
  return (mesh: Mesh) => points.flat().reduce((sum, point) => sum + point(mesh), 0);
}
