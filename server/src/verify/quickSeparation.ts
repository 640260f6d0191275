/**
 * The tests of `crossing.ts` with one guess at the separating plane each, and nothing allocated. They part most pairs
 * of facets, and a pair that they do not part is merely left to the search.
 */
import { ballOf, type Bezier } from "../fem/bezier";
import { lattice } from "../fem/lattice";
import { crossProduct, dot } from "../numerics/vectors";

/** A product counts as positive beyond this share of the squared lengths in it, which is far above its rounding. */
const MARGIN = 1e-9;

/** Whether the products of a direction with the control points, taken from a point, all have one sign. */
function allOnSide(
  net: Float64Array,
  from: Float64Array,
  at: number,
  x: number,
  y: number,
  z: number,
  skip: number,
): boolean {
  const length = x * x + y * y + z * z;
  for (let i = 0; i < net.length; i += 3) {
    const dx = net[i] - from[at];
    const dy = net[i + 1] - from[at + 1];
    const dz = net[i + 2] - from[at + 2];
    const product = x * dx + y * dy + z * dz;
    if (i !== skip && !(product > 0 && product * product > MARGIN * length * (dx * dx + dy * dy + dz * dz)))
      return false;
  }
  return true;
}

export class QuickSeparation {
  private readonly centres: Float64Array;
  private readonly corners: (readonly number[])[];
  private readonly way = new Float64Array(3);

  constructor(private readonly facets: readonly Bezier[]) {
    this.centres = new Float64Array(4 * facets.length);
    facets.forEach((facet, f) => ballOf(facet, this.centres.subarray(4 * f)));
    this.corners = facets.map(({ cell, order }) => lattice(cell, order).corners);
  }

  areApart(f: number, g: number): boolean {
    const p = this.facets[f].net;
    const q = this.facets[g].net;
    const { [f]: ofF, [g]: ofG } = this.corners;
    let common = 0;
    let i = 0;
    let j = 0;
    let k = 0;
    for (let u = 0; u < ofF.length; u++) {
      for (let v = 0; v < ofG.length; v++) {
        const a = 3 * ofF[u];
        const b = 3 * ofG[v];
        if (p[a] !== q[b] || p[a + 1] !== q[b + 1] || p[a + 2] !== q[b + 2]) continue;
        if (common++ > 0) k = a;
        else {
          i = a;
          j = b;
        }
      }
    }
    if (common === 0) return this.hullsApart(f, g);
    if (common === 1) return this.conesApart(f, g, i, j);
    return (
      common === 2 &&
      p.length === 9 &&
      q.length === 9 &&
      ofF.length === 3 &&
      ofG.length === 3 &&
      this.unfolded(f, g, i, k)
    );
  }

  /** Along the line between their centres. */
  private hullsApart(f: number, g: number): boolean {
    const { centres: c } = this;
    const x = c[4 * f] - c[4 * g];
    const y = c[4 * f + 1] - c[4 * g + 1];
    const z = c[4 * f + 2] - c[4 * g + 2];
    const p = this.facets[f].net;
    const q = this.facets[g].net;
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < p.length; i += 3)
      low = Math.min(low, x * (p[i] - p[0]) + y * (p[i + 1] - p[1]) + z * (p[i + 2] - p[2]));
    for (let i = 0; i < q.length; i += 3)
      high = Math.max(high, x * (q[i] - p[0]) + y * (q[i + 1] - p[1]) + z * (q[i + 2] - p[2]));
    return low - high > MARGIN * (c[4 * f + 3] + c[4 * g + 3]) ** 2 + MARGIN * (x * x + y * y + z * z);
  }

  /** Adds the unit vector from a corner to a facet's centre. */
  private addWay(f: number, apex: Float64Array, at: number, sign: number): void {
    const { centres: c, way } = this;
    const x = c[4 * f] - apex[at];
    const y = c[4 * f + 1] - apex[at + 1];
    const z = c[4 * f + 2] - apex[at + 2];
    const scale = sign / Math.sqrt(x * x + y * y + z * z);
    way[0] += scale * x;
    way[1] += scale * y;
    way[2] += scale * z;
  }

  /** By the plane through their common corner that halves the angle between their centres. */
  private conesApart(f: number, g: number, i: number, j: number): boolean {
    const { way } = this;
    const p = this.facets[f].net;
    way[0] = way[1] = way[2] = 0;
    this.addWay(f, p, i, 1);
    this.addWay(g, p, i, -1);
    return (
      allOnSide(p, p, i, way[0], way[1], way[2], i) && allOnSide(this.facets[g].net, p, i, -way[0], -way[1], -way[2], j)
    );
  }

  /** Two straight triangles on one edge meet nowhere else unless they are folded flat onto each other. */
  private unfolded(f: number, g: number, i: number, k: number): boolean {
    const p = this.facets[f].net;
    const { centres: c } = this;
    const edge = [p[k] - p[i], p[k + 1] - p[i + 1], p[k + 2] - p[i + 2]];
    const u = crossProduct(edge, [c[4 * f] - p[i], c[4 * f + 1] - p[i + 1], c[4 * f + 2] - p[i + 2]]);
    const v = crossProduct(edge, [c[4 * g] - p[i], c[4 * g + 1] - p[i + 1], c[4 * g + 2] - p[i + 2]]);
    return dot(u, v) < (1 - 1e-6) * Math.sqrt(dot(u, u) * dot(v, v));
  }
}
