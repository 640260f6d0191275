import { nodalBasis } from "../fem/basis";
import { TRIANGLE } from "../fem/cells";
import { gaussRule } from "../fem/points";
import { BoxTree, emptyBoxes, stretchBoxOver } from "../numerics/boxTree";
import { BoxWalk } from "../numerics/boxWalk";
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
    const starts = gaussRule(cell, facet.order === 1 && cell.simplex ? 1 : facet.order + 1);
    const samples = pointsOn(facet, starts);
    let best = Infinity;
    for (let q = 0; q < starts.count; q++) {
      let squared = 0;
      for (let a = 0; a < d; a++) squared += (samples[d * q + a] - point[a]) ** 2;
      if (squared >= best) continue;
      best = squared;
      for (let b = 0; b < cell.dimension; b++) at[b] = starts.points[cell.dimension * q + b];
    }
    const isLowTriangle = cell === TRIANGLE && facet.order <= 2 && d === 3;
    const dot = (u: number, v: number): number =>
      frame[u] * frame[v] + frame[u + 1] * frame[v + 1] + frame[u + 2] * frame[v + 2];
    for (let step = 0, last = Infinity, u = 0, v = 0; step < 30; step++) {
      if (isLowTriangle) this.evaluateTriangle(facet, point);
      else this.evaluate(facet, point, -1);
      const squared = dot(0, 0);
      best = Math.min(best, squared);
      if (best <= enough * enough || Math.abs(squared - last) <= 1e-4 * squared) break;
      if (squared > last) {
        at[0] = (at[0] + u) / 2;
        at[1] = (at[1] + v) / 2;
        continue;
      }
      last = squared;
      u = at[0];
      v = at[1];
      for (let b = 0; b < cell.dimension && !isLowTriangle; b++) this.evaluate(facet, point, b);
      if (cell.dimension === 1) at[0] = Math.max(0, Math.min(1, at[0] - dot(0, 3) / dot(3, 3) || 0));
      else stepWithin(at, cell.simplex, dot(3, 3), dot(3, 6), dot(6, 6), dot(0, 3), dot(0, 6));
    }
    return Math.sqrt(best);
  }

  /** The whole frame at once, for the commonest facets: x = x₀ + u·p + v·q + u²·pp + uv·pq + v²·qq. */
  private evaluateTriangle({ order, nodes: x }: Curved, point: Float64Array): void {
    const { frame } = this;
    const u = this.at[0];
    const v = this.at[1];
    for (let a = 0; a < 3; a++) {
      const alongU = x[3 * order + a] - x[a];
      const alongV = x[x.length - 3 + a] - x[a];
      const pp = order === 1 ? 0 : 2 * alongU - 4 * (x[3 + a] - x[a]);
      const qq = order === 1 ? 0 : 2 * alongV - 4 * (x[9 + a] - x[a]);
      const pq = order === 1 ? 0 : 4 * (x[12 + a] - x[3 + a] - (x[9 + a] - x[a]));
      frame[a] = x[a] - point[a] + u * (alongU + (u - 1) * pp + v * pq) + v * (alongV + (v - 1) * qq);
      frame[3 + a] = alongU + (2 * u - 1) * pp + v * pq;
      frame[6 + a] = alongV + (2 * v - 1) * qq + u * pq;
    }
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
  const u0 = at[0];
  const v0 = at[1];
  const det = uu * vv - uv * uv;
  at[0] -= (vv * gu - uv * gv) / det;
  at[1] -= (uu * gv - uv * gu) / det;
  if (at[0] >= 0 && at[1] >= 0 && (simplex ? at[0] + at[1] : Math.max(at[0], at[1])) <= 1) return;
  const outline = OUTLINES[Number(simplex)];
  let least = Infinity;
  for (let k = 0; k + 2 < outline.length; k += 2) {
    const u = outline[k] - u0;
    const v = outline[k + 1] - v0;
    const du = outline[k + 2] - outline[k];
    const dv = outline[k + 3] - outline[k + 1];
    const slope = (gu + uu * u + uv * v) * du + (gv + uv * u + vv * v) * dv;
    const t = Math.max(0, Math.min(1, -slope / (uu * du * du + 2 * uv * du * dv + vv * dv * dv)));
    const su = u + t * du;
    const sv = v + t * dv;
    const value = (uu * su * su + vv * sv * sv) / 2 + uv * su * sv + gu * su + gv * sv;
    if (!(value < least)) continue;
    least = value;
    at[0] = u0 + su;
    at[1] = v0 + sv;
  }
}
