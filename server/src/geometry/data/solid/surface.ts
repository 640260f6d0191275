import type { Dimension } from "../../../fem/cells";
import { distanceBetween, facetNormals, groupByKey, Hinges, nextSlot, normalise, type Facets } from "./facets";

/**
 * Facets that are wound alike, with a normal on every hinge and vertex. A vertex weighs its facets by their
 * angles at it; then the normal at a point's nearest place tells on which side the point is.
 */
export class Surface implements Facets {
  readonly dimension: Dimension;
  readonly points: Float64Array;
  readonly corners: Int32Array;
  readonly normals: Float64Array;
  readonly sizes: Float64Array;
  readonly hinges: Hinges;
  readonly hingeNormals: Float64Array;
  readonly vertexNormals: Float64Array;
  /** The slots of each vertex. */
  readonly fans: ReturnType<typeof groupByKey>;

  constructor(facets: Facets, hinges = new Hinges(facets)) {
    const { dimension, points, corners } = facets;
    [this.dimension, this.points, this.corners] = [dimension, points, corners];
    ({ normals: this.normals, sizes: this.sizes } = facetNormals(facets));
    this.hinges = hinges;
    this.fans = groupByKey(corners, points.length / 3);
    this.hingeNormals = this.gather(this.hinges.ofSlot, this.hinges.valence.length, () => 1);
    this.vertexNormals = this.gather(corners, points.length / 3, (slot) => this.angle(slot));
  }

  facetOf(slot: number): number {
    return Math.floor(slot / this.dimension);
  }

  private gather(targets: Int32Array, count: number, weightOf: (slot: number) => number): Float64Array {
    const sums = new Float64Array(3 * count);
    targets.forEach((target, slot) => {
      const weight = weightOf(slot);
      const at = 3 * this.facetOf(slot);
      for (let axis = 0; axis < 3; axis++) sums[3 * target + axis] += weight * this.normals[at + axis];
    });
    for (let target = 0; target < count; target++) normalise(sums, target);
    return sums;
  }

  /** The angle of a facet at a corner, by which it counts in the normal there. Segments count alike. */
  angle(slot: number): number {
    if (this.dimension === 2) return 1;
    const { points, corners } = this;
    const next = nextSlot(slot, 3);
    const last = nextSlot(next, 3);
    const first = distanceBetween(points, corners[slot], corners[next]);
    const second = distanceBetween(points, corners[slot], corners[last]);
    const opposite = distanceBetween(points, corners[next], corners[last]);
    return Math.atan2(4 * this.sizes[this.facetOf(slot)], first * first + second * second - opposite * opposite);
  }
}
