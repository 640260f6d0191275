import type { Dimension } from "../../fem/cells";
import { rounded } from "../../numerics/rounding";
import { Complex } from "./complex";

/** A linear mesh of triangles or tets under local edits. Its skin is the facets that the edits must respect. */
export class Simplices {
  /** Three coordinates for each vertex. */
  points = new Float64Array(768);
  vertexCount = 0;
  readonly body: Complex;
  skin: Complex;
  private readonly corner = new Int32Array(4);

  constructor(readonly dimension: Dimension) {
    this.body = new Complex(dimension + 1);
    this.skin = new Complex(dimension);
  }

  addVertex(point: ArrayLike<number>): number {
    if (3 * this.vertexCount === this.points.length) {
      const larger = new Float64Array(2 * this.points.length);
      larger.set(this.points);
      this.points = larger;
    }
    this.body.around.push([]);
    this.skin.around.push([]);
    this.move(this.vertexCount, point);
    return this.vertexCount++;
  }

  move(v: number, point: ArrayLike<number>): void {
    for (let a = 0; a < 3; a++) this.points[3 * v + a] = point[a];
  }

  point(v: number): Float64Array {
    const point = new Float64Array(3);
    for (let a = 0; a < 3; a++) point[a] = this.points[3 * v + a];
    return point;
  }

  between(a: number, b: number, t: number): Float64Array {
    const point = this.point(a);
    for (let k = 0; k < 3; k++) point[k] += t * (this.points[3 * b + k] - point[k]);
    return point;
  }

  centre(vertices: readonly number[]): Float64Array {
    const centre = this.point(vertices[0]);
    for (let a = 0; a < 3; a++) {
      let offset = 0;
      for (const v of vertices) offset += this.points[3 * v + a] - centre[a];
      centre[a] += offset / vertices.length;
    }
    return centre;
  }

  length(a: number, b: number): number {
    const p = this.points;
    return Math.sqrt(
      (p[3 * a] - p[3 * b]) ** 2 + (p[3 * a + 1] - p[3 * b + 1]) ** 2 + (p[3 * a + 2] - p[3 * b + 2]) ** 2,
    );
  }

  replaceEdge(a: number, b: number, apex: number): void {
    this.body.replaceEdge(a, b, apex);
    this.skin.replaceEdge(a, b, apex);
  }

  collapse(a: number, b: number): void {
    this.body.collapse(a, b);
    this.skin.collapse(a, b);
  }

  /** For comparing: rounded, so that equal shapes tie at any scale or place. */
  quality(s: number, from = -1, to = -1): number {
    return rounded(this.exactQuality(s, from, to));
  }

  /** The report's quality of a simplex, with `to` standing for its vertex `from`; negative if it is inverted. */
  exactQuality(s: number, from = -1, to = -1): number {
    const { corner, points: p, dimension: d } = this;
    for (let k = 0; k <= d; k++) {
      const v = this.body.vertices[(d + 1) * s + k];
      corner[k] = 3 * (v === from ? to : v);
    }
    const o = corner[0];
    const ux = p[corner[1]] - p[o];
    const uy = p[corner[1] + 1] - p[o + 1];
    const vx = p[corner[2]] - p[o];
    const vy = p[corner[2] + 1] - p[o + 1];
    if (d === 2) {
      const squares = ux * ux + uy * uy + vx * vx + vy * vy - ux * vx - uy * vy;
      return Math.abs(ux * vy - uy * vx) > 1e-13 * squares ? (Math.sqrt(3) * (ux * vy - uy * vx)) / squares : 0;
    }
    const uz = p[corner[1] + 2] - p[o + 2];
    const vz = p[corner[2] + 2] - p[o + 2];
    const wx = p[corner[3]] - p[o];
    const wy = p[corner[3] + 1] - p[o + 1];
    const wz = p[corner[3] + 2] - p[o + 2];
    const det = ux * (vy * wz - vz * wy) - uy * (vx * wz - vz * wx) + uz * (vx * wy - vy * wx);
    const own = ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz + wx * wx + wy * wy + wz * wz;
    const squares = 4 * own - (ux + vx + wx) ** 2 - (uy + vy + wy) ** 2 - (uz + vz + wz) ** 2;
    const ratio = det / (squares * Math.sqrt(squares));
    // Flat to rounding is flat: the power would make 1e-16 look like 1e-11.
    return Math.abs(ratio) > 1e-13 ? 6 * Math.sign(det) * Math.cbrt(2 * ratio * ratio) : 0;
  }

  worstOf(simplices: readonly number[]): number {
    let worst = 1;
    for (const s of simplices) worst = Math.min(worst, this.quality(s));
    return worst;
  }

  /** The normal of a skin facet, with `to` standing for `from`. Its length is not 1. */
  skinNormal(s: number, from: number, to: number, out: Float64Array): void {
    const { corner, points: p, dimension: d } = this;
    for (let k = 0; k < d; k++) {
      const v = this.skin.vertices[d * s + k];
      corner[k] = 3 * (v === from ? to : v);
    }
    const o = corner[0];
    const ux = p[corner[1]] - p[o];
    const uy = p[corner[1] + 1] - p[o + 1];
    const uz = p[corner[1] + 2] - p[o + 2];
    const vx = d === 2 ? 0 : p[corner[2]] - p[o];
    const vy = d === 2 ? 0 : p[corner[2] + 1] - p[o + 1];
    const vz = d === 2 ? 1 : p[corner[2] + 2] - p[o + 2];
    out[0] = uy * vz - uz * vy;
    out[1] = uz * vx - ux * vz;
    out[2] = ux * vy - uy * vx;
  }

  /** Calls `visit` once for each edge that has an end among the vertices that pass the test. */
  eachEdge(from: (vertex: number) => boolean, visit: (a: number, b: number) => void): void {
    const { body } = this;
    const seen = new Int32Array(this.vertexCount).fill(-1);
    for (let a = 0; a < seen.length; a++) {
      if (!from(a)) continue;
      for (const s of body.around[a]) {
        for (let k = body.corners * s, end = k + body.corners; k < end; k++) {
          const b = body.vertices[k];
          if (b === a || seen[b] === a) continue;
          seen[b] = a;
          if (b > a || !from(b)) visit(a, b);
        }
      }
    }
  }
}
