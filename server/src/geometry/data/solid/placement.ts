/** A closed surface in another place. It is mended first, so that its rounding and any fault's place are the file's own. */
import { determinant } from "../../../numerics/dense";
import { vertexAt } from "../../../numerics/triangulation";
import { carry, type Frame } from "../../frame";
import type { Closure } from "./closure";
import { allFacets } from "./facets";
import { facetTree } from "./facetTree";

/** Three coordinates for each point. */
export function carryPoints(frame: Frame, points: Float64Array): Float64Array {
  const moved = new Float64Array(points.length);
  for (let v = 0; 3 * v < points.length; v++) moved.set(carry(frame, vertexAt(points, v)), 3 * v);
  return moved;
}

/** The frame keeps angles. */
export function carryClosure(frame: Frame, { facets: given, rounding, embedded, caps }: Closure): Closure {
  // A mirror image is wound outwards again once two corners of each triangle change places.
  const mirrored = determinant(frame.matrix, 3) < 0;
  const corners = mirrored ? given.corners.map((_, k) => given.corners[k + [0, 1, -1][k % 3]]) : given.corners;
  const facets = { dimension: given.dimension, points: carryPoints(frame, given.points), corners };
  return {
    facets,
    indexed: facetTree(facets, allFacets(facets)),
    rounding: frame.gain * rounding + 16 * Number.EPSILON * Math.hypot(...frame.to),
    embedded,
    caps: caps.map((cap) => [...carryPoints(frame, Float64Array.from(cap))]),
  };
}
