/** The named groups of a file's triangles, carried over to the mended surface. */
import type { TriangleSoup } from "../../../mesh/field";
import { append } from "../../../numerics/lists";
import { vertexAt } from "../../../numerics/triangulation";
import { crossProduct, minus, norm, unit } from "../../../numerics/vectors";
import { Plane } from "../../levelSets/plane";
import { allFacets, facetNormals, looseTriangles } from "./facets";
import { NearestFacet } from "./nearest";
import type { Surface } from "./surface";

export interface Labels {
  /** For each facet of the surface, its name or "". */
  readonly names: readonly string[];
  /** For each facet, the number of its cap from 1, or 0. */
  readonly caps: Int32Array;
}

/** Mending divides, turns and drops triangles, so each facet takes the labels of the one that its middle lies on. */
export function labelFacets(
  { points, corners, sizes }: Surface,
  soup: TriangleSoup,
  caps: readonly number[][],
  named: boolean,
): Labels {
  const all = looseTriangles(Float64Array.from([...soup.corners, ...caps.flat()]));
  const groups = (named ? (soup.groups ?? []) : []).map((group) => ({ ...group, cap: 0 }));
  caps.reduce((first, cap, k) => {
    groups.push({ name: named ? `cap${k + 1}` : "", first, cap: k + 1 });
    return first + cap.length / 9;
  }, soup.corners.length / 9);
  const groupOf = allFacets(all).fill(-1);
  groups.forEach(({ first }, k) => groupOf.fill(k, first, groups.at(k + 1)?.first));
  const areas = facetNormals(all).sizes;
  const nearest = new NearestFacet(
    all,
    allFacets(all).filter((f) => areas[f] > 0),
  );
  const own = Array.from(sizes, (_, f) => {
    const [x, y, z] = [0, 1, 2].map((a) =>
      [0, 1, 2].reduce((sum, k) => sum + points[3 * corners[3 * f + k] + a] / 3, 0),
    );
    nearest.find(x, y, z);
    return groups[groupOf[nearest.facet]] ?? { name: "", cap: 0 };
  });
  return { names: own.map(({ name }) => name), caps: Int32Array.from(own, ({ cap }) => cap) };
}

/** A plane that stands on a smooth face where its name changes, and the facets along that line. */
export interface NameBorder {
  readonly plane: Plane;
  readonly facets: readonly number[];
}

/** `patchOf` gives the patch of a facet. Borders in line with each other, to within `slack`, share a plane. */
export function nameBorders(
  surface: Surface,
  names: readonly string[],
  patchOf: (facet: number) => number,
  slack: number,
  most: number,
): NameBorder[] | undefined {
  const { hinges, points, hingeNormals } = surface;
  const borders = new Map<Plane, number[]>();
  const planes: Plane[] = [];
  for (let slot = 0; slot < hinges.twin.length; slot++) {
    const [f, g] = [surface.facetOf(slot), hinges.across(slot)];
    if (g < f || names[f] === names[g] || patchOf(f) !== patchOf(g)) continue;
    const ends = [hinges.from(slot), hinges.to(slot)].map((v) => vertexAt(points, v));
    const normal = unit(crossProduct(minus(ends[1], ends[0]), vertexAt(hingeNormals, hinges.ofSlot[slot])));
    const holds = (plane: Plane): boolean =>
      norm(crossProduct(plane.normal, normal)) < 0.5 && ends.every((end) => Math.abs(plane.value(...end)) <= slack);
    append(borders, planes.find(holds) ?? planes[planes.push(new Plane(ends[0], normal)) - 1], f);
    if (planes.length > most) return undefined;
  }
  return [...borders].map(([plane, facets]) => ({ plane, facets: [...new Set(facets)] }));
}
