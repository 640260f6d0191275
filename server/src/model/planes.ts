/** The planes of flat facets. */
import { Plane } from "../geometry/levelSets/plane";
import { type Curved, longestEdge, middleNormal } from "../mesh/facets";
import type { Vector } from "../numerics/box";
import { append } from "../numerics/lists";
import { dot } from "../numerics/vectors";

/** The unit normal of a facet that is flat, with rounding cleared from its zero components. */
export function flatNormal(facet: Curved): number[] | undefined {
  const { nodes, dimension: d } = facet;
  const middle = middleNormal(facet);
  const normal = [0, 1, 2].map((a) => (Math.abs(middle[a]) < 1e-12 ? 0 : middle[a]));
  const slack =
    1e-9 * longestEdge(facet) + 1e-15 * Math.max(Math.abs(nodes[0]), Math.abs(nodes[1]), Math.abs(nodes[d - 1]));
  for (let i = d; i < nodes.length; i += d) {
    let height = 0;
    for (let a = 0; a < d; a++) height += normal[a] * (nodes[i + a] - nodes[a]);
    if (!(Math.abs(height) <= slack)) return undefined;
  }
  return normal;
}

export const parallel = (u: readonly number[], v: readonly number[]): boolean =>
  (u[1] * v[2] - u[2] * v[1]) ** 2 + (u[2] * v[0] - u[0] * v[2]) ** 2 + (u[0] * v[1] - u[1] * v[0]) ** 2 < 1e-18;

interface Numbered {
  readonly number: number;
  readonly plane: Plane;
}

/** Numbers the planes of flat facets: those of one group that lie in one plane have one number. */
export class FacetPlanes {
  private readonly known = new Map<string, Numbered[]>();
  /** By group. Most facets are in the plane of the one before. */
  private readonly latest: Numbered[] = [];
  private count = 0;

  /** `flipped` says that the facet's normal is opposite to the plane's. */
  of(facet: Curved, group: number): Numbered & { flipped: boolean } {
    const { nodes, dimension } = facet;
    const normal = flatNormal(facet) ?? [...middleNormal(facet)];
    const point: Vector = [nodes[0], nodes[1], dimension > 2 ? nodes[2] : 0];
    const slack = 1e-9 * longestEdge(facet);
    const holds = ({ plane }: Numbered): boolean =>
      parallel(normal, plane.normal) && Math.abs(plane.value(point[0], point[1], point[2])) <= slack;
    if (!this.latest[group] || !holds(this.latest[group])) {
      const key = `${group} ${normal.map((c) => Math.round(1e5 * Math.abs(c))).join()}`;
      const found = this.known.get(key)?.find(holds);
      this.latest[group] = found ?? {
        number: this.count++,
        plane: new Plane(point, [normal[0], normal[1], normal[2]]),
      };
      if (!found) append(this.known, key, this.latest[group]);
    }
    const { number, plane } = this.latest[group];
    return { number, plane, flipped: dot(normal, plane.normal) < 0 };
  }
}
