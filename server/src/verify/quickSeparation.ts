/**
 * The tests of `crossing.ts` with one guess at the separating plane each, and nothing allocated. They part most pairs
 * of facets, and a pair that they do not part is merely left to the search.
 */
import { ballOf, type Bezier, leadingFrom } from "../fem/bezier";
import { perCell, SEGMENT } from "../fem/cells";
import { entityNodes, lattice } from "../fem/lattice";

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

const pointsAlong = perCell((cell, order, edge) => entityNodes(cell, order, SEGMENT, [edge >> 2, edge & 3]));

/** Whether way·(c × a) > 0, where c leads from one control point to another, and a is each difference of some pairs. */
function allTurn(
  way: Float64Array,
  p: Float64Array,
  from: number,
  to: number,
  net: Float64Array,
  pairs: Int32Array,
): boolean {
  const cx = p[to] - p[from];
  const cy = p[to + 1] - p[from + 1];
  const cz = p[to + 2] - p[from + 2];
  const x = way[1] * cz - way[2] * cy;
  const y = way[2] * cx - way[0] * cz;
  const z = way[0] * cy - way[1] * cx;
  const margin = MARGIN * (way[0] * way[0] + way[1] * way[1] + way[2] * way[2]) * (cx * cx + cy * cy + cz * cz);
  for (let i = 0; i < pairs.length; i += 2) {
    const ax = net[3 * pairs[i + 1]] - net[3 * pairs[i]];
    const ay = net[3 * pairs[i + 1] + 1] - net[3 * pairs[i] + 1];
    const az = net[3 * pairs[i + 1] + 2] - net[3 * pairs[i] + 2];
    const product = x * ax + y * ay + z * az;
    if (!(product > 0 && product * product > margin * (ax * ax + ay * ay + az * az))) return false;
  }
  return true;
}

export class QuickSeparation {
  private readonly centres: Float64Array;
  /** For each facet, where its vertices start in its net; −1 for those that it lacks. */
  private readonly corners: Int32Array;
  private readonly way = new Float64Array(3);

  constructor(private readonly facets: readonly Bezier[]) {
    this.centres = new Float64Array(4 * facets.length);
    this.corners = new Int32Array(4 * facets.length).fill(-1);
    const ball = new Float64Array(4);
    facets.forEach((facet, f) => {
      ballOf(facet, ball);
      const { corners } = lattice(facet.cell, facet.order);
      for (let k = 0; k < 4; k++) this.centres[4 * f + k] = ball[k];
      for (let k = 0; k < corners.length; k++) this.corners[4 * f + k] = 3 * corners[k];
    });
  }

  areApart(f: number, g: number): boolean {
    const p = this.facets[f].net;
    const q = this.facets[g].net;
    const { corners } = this;
    let common = 0;
    /** The common vertices as each facet numbers them, two bits each. */
    let ofF = 0;
    let ofG = 0;
    for (let u = 0; u < 4 && corners[4 * f + u] >= 0; u++) {
      const a = corners[4 * f + u];
      for (let v = 0; v < 4 && corners[4 * g + v] >= 0; v++) {
        const b = corners[4 * g + v];
        if (p[a] !== q[b] || p[a + 1] !== q[b + 1] || p[a + 2] !== q[b + 2]) continue;
        common++;
        ofF = 4 * ofF + u;
        ofG = 4 * ofG + v;
      }
    }
    if (common === 0) return this.hullsApart(f, g);
    if (common === 1) return this.conesApart(f, g, corners[4 * f + ofF], corners[4 * g + ofG]);
    return common === 2 && this.facets[f].cell.dimension === 2 && this.wedgeOpen(f, g, ofF, ofG);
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

  /** Adds the unit normal that a facet would have if it ran from the chord between two control points to its centre. */
  private addNormal(f: number, p: Float64Array, i: number, k: number, sign: number): void {
    const { centres: c, way } = this;
    const x = (p[k + 1] - p[i + 1]) * (c[4 * f + 2] - p[i + 2]) - (p[k + 2] - p[i + 2]) * (c[4 * f + 1] - p[i + 1]);
    const y = (p[k + 2] - p[i + 2]) * (c[4 * f] - p[i]) - (p[k] - p[i]) * (c[4 * f + 2] - p[i + 2]);
    const z = (p[k] - p[i]) * (c[4 * f + 1] - p[i + 1]) - (p[k + 1] - p[i + 1]) * (c[4 * f] - p[i]);
    const scale = sign / Math.sqrt(x * x + y * y + z * z);
    way[0] += scale * x;
    way[1] += scale * y;
    way[2] += scale * z;
  }

  /** By the mean of their normals. The common edge is 4·from + to, by each facet's own vertices. */
  private wedgeOpen(f: number, g: number, ofF: number, ofG: number): boolean {
    const { way } = this;
    const { cell, order, net: p } = this.facets[f];
    const other = this.facets[g];
    const intoF = leadingFrom(cell, order, ofF);
    const intoG = leadingFrom(other.cell, other.order, ofG);
    if (intoF.length === 0 || intoG.length === 0) return false;
    const edge = pointsAlong(cell, order, ofF);
    way[0] = way[1] = way[2] = 0;
    this.addNormal(f, p, 3 * edge[0], 3 * edge[order], 1);
    this.addNormal(g, p, 3 * edge[0], 3 * edge[order], -1);
    for (let k = 0; k < order; k++) {
      const from = 3 * edge[k];
      const to = 3 * edge[k + 1];
      if (!allTurn(way, p, from, to, p, intoF) || !allTurn(way, p, to, from, other.net, intoG)) return false;
    }
    return true;
  }
}
