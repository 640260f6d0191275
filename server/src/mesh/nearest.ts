import { nodalBasis } from "../fem/basis";
import { gaussRule } from "../fem/points";
import { BoxTree, BoxWalk, emptyBoxes, stretchBoxOver } from "../numerics/boxTree";
import { type Curved, longestEdge, pointsOn } from "./facets";

/** Finds how far a point is from a set of curved facets. The answer is never too small. */
export class FacetFinder {
  /** The facet that the last call found. */
  nearest = -1;
  private readonly walk: BoxWalk;
  private readonly values = new Float64Array(81);
  private readonly frame = new Float64Array(9);
  private readonly at = new Float64Array(2);

  constructor(readonly facets: readonly Curved[]) {
    const boxes = emptyBoxes(facets.length);
    facets.forEach((facet, f) => {
      stretchBoxOver(boxes, f, facet.nodes, facet.dimension);
      const bulge = facet.order === 1 ? 0 : 0.05 * longestEdge(facet);
      for (let a = 0; a < facet.dimension; a++) {
        boxes[6 * f + a] -= bulge;
        boxes[6 * f + 3 + a] += bulge;
      }
    });
    this.walk = new BoxWalk(new BoxTree(boxes));
  }

  /** To the facets that pass a test and come within `reach`. It stops at the first that is within `enough`. */
  distance(point: Float64Array, enough = 0, test?: (facet: number) => boolean, reach = Infinity): number {
    const { walk } = this;
    let best = Infinity;
    this.nearest = -1;
    walk.start(point[0], point[1], point[2]);
    for (let f = walk.next(reach * reach); f >= 0 && best > enough; f = walk.next(Math.min(best, reach) ** 2)) {
      const distance = !test || test(f) ? this.distanceTo(this.facets[f], point, enough) : Infinity;
      if (distance < best) [best, this.nearest] = [distance, f];
    }
    return best;
  }

  /** Gauss-Newton from the nearest of a few samples, kept within the reference cell. */
  private distanceTo(facet: Curved, point: Float64Array, enough: number): number {
    const { cell, dimension: d } = facet;
    const { at, frame } = this;
    const starts = gaussRule(cell, facet.order + 1);
    const samples = pointsOn(facet, starts);
    let best = Infinity;
    for (let q = 0; q < starts.count; q++) {
      let squared = 0;
      for (let a = 0; a < d; a++) squared += (samples[d * q + a] - point[a]) ** 2;
      if (squared >= best) continue;
      best = squared;
      for (let b = 0; b < cell.dimension; b++) at[b] = starts.points[cell.dimension * q + b];
    }
    const dot = (u: number, v: number): number =>
      frame[u] * frame[v] + frame[u + 1] * frame[v + 1] + frame[u + 2] * frame[v + 2];
    for (let step = 0, last = Infinity, u = 0, v = 0; step < 30; step++) {
      this.evaluate(facet, point, -1);
      const squared = dot(0, 0);
      best = Math.min(best, squared);
      if (best <= enough * enough || Math.abs(squared - last) <= 1e-4 * squared) break;
      if (squared > last) {
        at[0] = (at[0] + u) / 2;
        at[1] = (at[1] + v) / 2;
        continue;
      }
      [last, u, v] = [squared, at[0], at[1]];
      for (let b = 0; b < cell.dimension; b++) this.evaluate(facet, point, b);
      if (cell.dimension === 1) at[0] = Math.max(0, Math.min(1, at[0] - dot(0, 3) / dot(3, 3) || 0));
      else stepWithin(at, cell.simplex, dot(3, 3), dot(3, 6), dot(6, 6), dot(0, 3), dot(0, 6));
    }
    return Math.sqrt(best);
  }

  /** Writes the offset from the point (axis −1), or a tangent, to the frame. */
  private evaluate({ cell, order, dimension: d, nodes }: Curved, point: Float64Array, axis: number): void {
    const basis = nodalBasis(cell, order);
    basis.evaluate(this.at, this.values, axis);
    for (let a = 0; a < d; a++) {
      let sum = 0;
      for (let i = 0; i < basis.count; i++) sum += this.values[i] * (nodes[d * i + a] - point[a]);
      this.frame[3 * axis + 3 + a] = sum;
    }
  }
}

const OUTLINES = [
  [0, 0, 1, 0, 1, 1, 0, 1, 0, 0],
  [0, 0, 1, 0, 0, 1, 0, 0],
];

/** Moves to the minimum of ½·sᵀ·[uu uv; uv vv]·s + (gu, gv)·s within the unit triangle or square. */
function stepWithin(
  at: Float64Array,
  simplex: boolean,
  uu: number,
  uv: number,
  vv: number,
  gu: number,
  gv: number,
): void {
  const [u0, v0] = [at[0], at[1]];
  const det = uu * vv - uv * uv;
  at[0] -= (vv * gu - uv * gv) / det;
  at[1] -= (uu * gv - uv * gu) / det;
  if (at[0] >= 0 && at[1] >= 0 && (simplex ? at[0] + at[1] : Math.max(at[0], at[1])) <= 1) return;
  const outline = OUTLINES[Number(simplex)];
  let least = Infinity;
  for (let k = 0; k + 2 < outline.length; k += 2) {
    const [u, v, du, dv] = [
      outline[k] - u0,
      outline[k + 1] - v0,
      outline[k + 2] - outline[k],
      outline[k + 3] - outline[k + 1],
    ];
    const slope = (gu + uu * u + uv * v) * du + (gv + uv * u + vv * v) * dv;
    const t = Math.max(0, Math.min(1, -slope / (uu * du * du + 2 * uv * du * dv + vv * dv * dv)));
    const [su, sv] = [u + t * du, v + t * dv];
    const value = (uu * su * su + vv * sv * sv) / 2 + uv * su * sv + gu * su + gv * sv;
    if (value < least) [least, at[0], at[1]] = [value, u0 + su, v0 + sv];
  }
}
