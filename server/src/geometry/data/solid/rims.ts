/** The lines of edges along which the patches of a solid meet. */
import type { Vector } from "../../../numerics/box";
import { append } from "../../../numerics/lists";
import { vertexAt } from "../../../numerics/triangulation";
import { crossProduct, dot, minus, plus, times, unit } from "../../../numerics/vectors";
import type { LevelSet } from "../../shape";
import { allFacets } from "./facets";
import { NearestFacet } from "./nearest";
import type { Surface } from "./surface";

/** Runs between two corners, or round a loop, without a kink. */
export interface Rim {
  /** Ascending. */
  readonly patches: readonly [number, number];
  /** The slot of each hinge in turn, in the first patch. */
  readonly slots: readonly number[];
}

/** The cosine of the sharpest turn that a rim takes without a corner. */
const KINK = Math.SQRT1_2;

/** The corners are the vertices at which rims meet or have a kink, or the surface branches. */
export function rimsOf(surface: Surface, patchOf: Int32Array): { rims: Rim[]; corners: Set<number> } {
  const { hinges, points } = surface;
  const slots = [...hinges.twin.keys()].filter((slot) => patchOf[surface.facetOf(slot)] < patchOf[hinges.across(slot)]);
  const meeting = new Map<number, number[]>();
  for (const slot of slots) for (const v of [hinges.from(slot), hinges.to(slot)]) append(meeting, v, slot);
  const directionOf = (slot: number): Vector =>
    unit(minus(vertexAt(points, hinges.to(slot)), vertexAt(points, hinges.from(slot))));
  const corners = new Set<number>();
  for (const [v, own] of meeting)
    if (own.length !== 2 || dot(directionOf(own[0]), directionOf(own[1])) < KINK) corners.add(v);

  hinges.twin.forEach((twin, slot) => twin < 0 && corners.add(hinges.from(slot)).add(hinges.to(slot)));

  const rims: Rim[] = [];
  const done = new Set<number>();
  for (const first of [...slots.filter((slot) => corners.has(hinges.from(slot))), ...slots]) {
    const own: number[] = [];
    for (let slot = first; !done.has(slot);) {
      done.add(slot);
      own.push(slot);
      if (!corners.has(hinges.to(slot))) slot = meeting.get(hinges.to(slot))!.find((next) => next !== slot)!;
    }
    if (own.length > 0)
      rims.push({ patches: [patchOf[surface.facetOf(first)], patchOf[hinges.across(first)]], slots: own });
  }
  return { rims, corners };
}

/**
 * A wall that stands upright on the surface along some hinges. Two faces that meet at a shallow angle do not say where
 * their rim is, but either of them crosses this wall squarely there.
 */
export class RimWall implements LevelSet {
  /** The largest cosine, whatever its sign, between the normals on the two sides of a hinge. */
  readonly shallowest: number;
  private readonly nearest: NearestFacet;
  /** The wall's normal at each hinge. */
  private readonly normals: Float64Array;

  constructor(surface: Surface, slots: readonly number[]) {
    const { hinges, points } = surface;
    const corners = Int32Array.from(slots.flatMap((slot) => [hinges.from(slot), hinges.to(slot)]));
    const segments = { dimension: 2 as const, points, corners };
    this.nearest = new NearestFacet(segments, allFacets(segments));
    const cosineAt = (slot: number): number =>
      dot(vertexAt(surface.normals, surface.facetOf(slot)), vertexAt(surface.normals, hinges.across(slot)));
    this.shallowest = slots.reduce((most, slot) => Math.max(most, Math.abs(cosineAt(slot))), 0);
    this.normals = Float64Array.from(
      slots.flatMap((slot) => {
        const [own, other] = [surface.facetOf(slot), hinges.across(slot)].map((f) => vertexAt(surface.normals, f));
        const along = minus(vertexAt(points, hinges.to(slot)), vertexAt(points, hinges.from(slot)));
        return unit(crossProduct(along, plus(own, times(other, cosineAt(slot) < 0 ? -1 : 1))));
      }),
    );
  }

  /** The distance to the nearest of the hinges. */
  distance(x: number, y: number, z: number): number {
    this.nearest.find(x, y, z);
    return Math.sqrt(this.nearest.best);
  }

  value(x: number, y: number, z: number): number {
    const { nearest, normals } = this;
    nearest.find(x, y, z);
    const { offset, facet } = nearest;
    return offset[0] * normals[3 * facet] + offset[1] * normals[3 * facet + 1] + offset[2] * normals[3 * facet + 2];
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    const value = this.value(x, y, z);
    for (let a = 0; a < 3; a++) out[a] = this.normals[3 * this.nearest.facet + a];
    return value;
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    out.fill(0, 3, 12);
    return this.gradient(x, y, z, out);
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    out[1] = this.distance(x, y, z) + radius;
    out[0] = -out[1];
  }
}
