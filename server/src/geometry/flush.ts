/** Finds where two shapes have faces that lie on one surface and look the same way. */
import type { Dimension } from "../fem/cells";
import { diagonal, type Vector, vectorOf } from "../numerics/box";
import { dot, grown, isEmpty, magnitude, minus, norm, overlap, plus, times } from "../numerics/vectors";
import { type Body, boxOf } from "./bodies/body";
import { normalAt } from "./fillets/seams";
import { project } from "./projection";

/** Along each axis, the points from which the faces are sought. */
const SEEDS = 5;

/** A point of `a`'s surface that a flush face of `b` covers or comes within `reach` of. It samples, so it may miss a small face. */
export function flushPoint(a: Body, b: Body, reach: number, dimension: Dimension): Vector | undefined {
  const box = overlap(grown(boxOf(a, 0, dimension), reach / 2), grown(boxOf(b, 0, dimension), reach / 2));
  if (isEmpty(box) || diagonal(box) === Infinity) return undefined;
  const rounding = 1e-9 * diagonal(box) + 1e-13 * magnitude(box);
  const footOn = ({ levelSet }: Body, from: Vector): Vector | undefined => {
    const point = Float64Array.from(from);
    return project(point, [levelSet], { reach: diagonal(box) }) === 1 ? [point[0], point[1], point[2]] : undefined;
  };
  /** Whether a point of each surface has the same normal, and both lie in one tangent plane. */
  const isFlush = (onA: Vector | undefined, onB: Vector | undefined): boolean => {
    if (!onA || !onB || norm(minus(onA, onB)) > reach) return false;
    const normal = normalAt(a.levelSet, onA);
    return norm(minus(normal, normalAt(b.levelSet, onB))) < 1e-7 && Math.abs(dot(minus(onA, onB), normal)) < rounding;
  };
  for (let n = 0; n < SEEDS ** dimension; n++) {
    // Off the lattice, so that no seed meets a mere point of tangency on a line of symmetry.
    const share = (axis: number): number => ((Math.floor(n / SEEDS ** axis) % SEEDS) + 0.37 + 0.11 * axis) / SEEDS;
    const onA = footOn(
      a,
      vectorOf((axis) => (axis < dimension ? box.min[axis] + share(axis) * (box.max[axis] - box.min[axis]) : 0)),
    );
    const nearest = onA && footOn(b, onA);
    if (!nearest) continue;
    // Faces that only abut have an edge of b as the nearest point, so the search goes on a little past it.
    if (isFlush(onA, footOn(b, plus(nearest, times(minus(nearest, onA), 0.1))))) return onA;
  }
  return undefined;
}
