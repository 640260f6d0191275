/** The fourth promise: no element has collapsed, against the shape that was asked of it. */
import { nodalBasis } from "../fem/basis";
import { evenPoints } from "../fem/points";
import { sampler } from "../fem/sampler";
import { cellOf, type Mesh } from "../mesh/mesh";
import { determinant, invertSmall, multiply } from "../numerics/dense";

export const COLLAPSED = 1e-4;

/** The least mean ratio of T = J·W⁻¹ in each element, with W the Jacobian of the same element of `targets`. */
export function qualitiesAgainst(mesh: Mesh, targets: Mesh): Float64Array {
  const d = mesh.dimension;
  const inverse = new Float64Array(d * d);
  return Float64Array.from(mesh.orders, (order, e) => {
    const cell = cellOf(mesh, e);
    const points = evenPoints(cell, 2 * order);
    const [own, target] = [mesh, targets].map(({ orders, nodes, nodeStart }) =>
      sampler(nodalBasis(cell, orders[e]), points)
        .slopes(nodes, d * nodeStart[e], d)
        .slice(),
    );
    let least = 1;
    for (let q = 0; q < points.count; q++) {
      const at = (jacobians: Float64Array): Float64Array => inverse.map((_, k) => jacobians[k * points.count + q]);
      invertSmall(at(target), d, inverse);
      const t = multiply(at(own), inverse, d);
      const det = determinant(t, d);
      least = Math.min(
        least,
        (d * Math.sign(det) * Math.abs(det) ** (2 / d)) / t.reduce((sum, entry) => sum + entry * entry, 0),
      );
    }
    return least;
  });
}
