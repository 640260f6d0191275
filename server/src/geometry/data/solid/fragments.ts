/** Where triangles cross or lie on each other, and the convex fragments into which that divides them. */
import type { Vector } from "../../../numerics/box";
import { vertexAt } from "../../../numerics/triangulation";
import { crossProduct, distanceBetween, dot, minus, norm, plus, times, unit } from "../../../numerics/vectors";
import { facetBoxes, type Facets } from "./facets";
import type { FacetTree } from "./facetTree";

export type Polygon = readonly Vector[];
export type Segment = readonly [Vector, Vector];

export function triangleAt({ points, corners }: Facets, facet: number): Polygon {
  return [0, 1, 2].map((k) => vertexAt(points, corners[3 * facet + k]));
}

const mixed = (p: Vector, q: Vector, share: number): Vector => plus(p, times(minus(q, p), share));

/** The heights of some points over a plane, with those within `slack` of it as 0. */
function heightsOver(points: Polygon, base: Vector, normal: Vector, slack: number): number[] {
  return points.map((p) => dot(minus(p, base), normal)).map((height) => (Math.abs(height) <= slack ? 0 : height));
}

/** The corners of a convex polygon whose heights pass a test, with the points between them where the height is 0. */
function clipped(polygon: Polygon, heights: readonly number[], keeps: (height: number) => boolean): Vector[] {
  return polygon.flatMap((p, k) => {
    const next = (k + 1) % polygon.length;
    const crossing =
      heights[k] * heights[next] < 0 ? [mixed(p, polygon[next], heights[k] / (heights[k] - heights[next]))] : [];
    return keeps(heights[k]) ? [p, ...crossing] : crossing;
  });
}

/** Whether more than `slack` of a segment lies in a convex polygon that has been grown by `margin`. */
function passesThrough(polygon: Polygon, normal: Vector, [p, q]: Segment, slack: number, margin: number): boolean {
  let [low, high] = [0, 1];
  polygon.forEach((corner, k) => {
    const inwards = crossProduct(normal, minus(polygon[(k + 1) % polygon.length], corner));
    const [from, to] = [p, q].map((end) => dot(minus(end, corner), inwards) + margin * norm(inwards));
    if (from < 0) low = Math.max(low, to < 0 ? 1 : from / (from - to));
    else if (to < 0) high = Math.min(high, from / (from - to));
  });
  return (high - low) * distanceBetween(p, q) > slack;
}

export class Crossings {
  constructor(
    private readonly facets: Facets,
    private readonly normals: Float64Array,
    private readonly indexed: FacetTree,
    private readonly slack: number,
  ) {}

  /** Visits the segments along which the triangles that pass a test meet one. */
  on(facet: number, test: (other: number) => boolean, visit: (other: number, segment: Segment) => void): void {
    const { facets, indexed, slack } = this;
    const others = new Set<number>();
    const box = facetBoxes(facets, [facet]).map((bound, k) => (k < 3 ? bound - slack : bound + slack));
    indexed.tree.overlapping(box, 0, (item) => test(indexed.facetOf[item]) && others.add(indexed.facetOf[item]));
    others.delete(facet);
    const [own, normal] = [triangleAt(facets, facet), vertexAt(this.normals, facet)];
    for (const other of others) {
      const triangle = triangleAt(facets, other);
      const level = clipped(triangle, heightsOver(triangle, own[0], normal, slack), (height) => height === 0);
      for (let k = 0; k < (level.length === 3 ? 3 : level.length - 1); k++) {
        const segment: Segment = [level[k], level[(k + 1) % level.length]];
        if (passesThrough(own, normal, segment, 4 * slack, slack)) visit(other, segment);
      }
    }
  }

  /** A triangle in fragments that no other crosses, by binary space partition. */
  fragmentsOf(facet: number): Polygon[] {
    const { slack } = this;
    const normal = vertexAt(this.normals, facet);
    let fragments = [triangleAt(this.facets, facet)];
    const divide = (_: number, segment: Segment): void => {
      const across = unit(crossProduct(normal, minus(segment[1], segment[0])));
      fragments = fragments.flatMap((fragment) => {
        const heights = heightsOver(fragment, segment[0], across, slack);
        const straddles = heights.some((height) => height < 0) && heights.some((height) => height > 0);
        if (!straddles || !passesThrough(fragment, normal, segment, slack, 0)) return [fragment];
        return [1, -1].map((side) => clipped(fragment, heights, (height) => side * height >= 0));
      });
    };
    this.on(facet, () => true, divide);
    return fragments;
  }
}
