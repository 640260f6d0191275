import { dot, type Facets, facetNormals, nextSlot } from "./facets";
import type { FacetTree } from "./facetTree";

/** No model is likely to line up with these. */
const DIRECTIONS = [
  [0.7381, 0.4173, 0.5302],
  [-0.3917, 0.8219, 0.4136],
  [0.4703, -0.5871, 0.6589],
  [0.9103, -0.2297, -0.3443],
];

/** Casts rays from points on facets. */
export class Rays {
  readonly sizes: Float64Array;
  readonly normals: Float64Array;
  private readonly offsets = new Float64Array(9);

  constructor(
    private readonly facets: Facets,
    private readonly indexed: FacetTree,
    private readonly rounding: number,
  ) {
    ({ normals: this.normals, sizes: this.sizes } = facetNormals(facets));
  }

  /**
   * Casts a ray from a point of a facet, out of its front, and visits each other facet that it meets. `sense` is 1
   * where the ray leaves by that one's front too. The ray starts a little behind the facet, to meet those that lie on it.
   */
  cast(facet: number, start: Float64Array, visit: (other: number, reach: number, sense: number) => void): void {
    const { normals, facets, indexed } = this;
    const steepest = DIRECTIONS.map(([x, y, z]) => [x, y, facets.dimension === 3 ? z : 0]).reduce((best, other) =>
      Math.abs(dot(other, 0, normals, facet)) > Math.abs(dot(best, 0, normals, facet)) ? other : best,
    );
    const direction = steepest.map((c) => c * Math.sign(dot(steepest, 0, normals, facet)));
    const behind = start.map((coordinate, axis) => coordinate - this.rounding * direction[axis]);
    const met = new Set([facet]);
    indexed.tree.along(behind, direction, (item) => {
      const other = indexed.facetOf[item];
      const reach = met.has(other) ? NaN : this.reach(other, start, direction);
      if (!(reach > -this.rounding)) return;
      met.add(other);
      visit(other, reach, Math.sign(dot(direction, 0, normals, other)));
    });
  }

  /** How far along the line from `start` a facet is, or NaN if the line misses it. */
  private reach(facet: number, start: Float64Array, [x, y, z]: number[]): number {
    const { dimension, points, corners } = this.facets;
    const { offsets: o, normals } = this;
    for (let k = 0; k < dimension; k++) {
      for (let a = 0; a < 3; a++) o[3 * k + a] = points[3 * corners[dimension * facet + k] + a] - start[a];
    }
    let left = 0;
    for (let k = 0; k < dimension; k++) {
      const p = 3 * k;
      const q = 3 * nextSlot(k, dimension);
      const turn =
        dimension === 2
          ? x * o[p + 1] - y * o[p]
          : x * (o[p + 1] * o[q + 2] - o[p + 2] * o[q + 1]) +
            y * (o[p + 2] * o[q] - o[p] * o[q + 2]) +
            z * (o[p] * o[q + 1] - o[p + 1] * o[q]);
      if (turn > 0) left++;
    }
    // The line passes between a segment's ends, or on the same side of a triangle's three edges.
    if (dimension === 2 ? left !== 1 : left % 3 !== 0) return NaN;
    const approach = x * normals[3 * facet] + y * normals[3 * facet + 1] + z * normals[3 * facet + 2];
    return dot(o, 0, normals, facet) / approach;
  }
}
