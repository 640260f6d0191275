/** Decides whether a point on some surfaces is truly a feature of the model, and measures how the model bends there. */
import { project, unitNormal } from "../geometry/projection";
import type { Patch, SmoothLevelSet } from "../geometry/shape";
import type { Vector } from "../numerics/box";
import { crossProduct, dot, norm } from "../numerics/vectors";
import { bendRadius, KINK_STEP } from "./bend";
import type { Sample } from "./features";
import { type Arrangement, coincidence, COINCIDENT, zoningWithin } from "./model";
import { separatesZones } from "./nearest";
import type { Zoning } from "./zones";

export interface SearchCell {
  readonly centre: Float64Array;
  /** Half of its side. */
  readonly half: number;
  readonly zoning: Zoning;
  /** The patches that may pass through it. */
  readonly near: readonly number[];
}

export interface Found {
  readonly samples: Sample[];
  readonly rims: Sample[];
  readonly corners: Float64Array[];
  /** The distinct corners in or next to the cell. With two or more, Newton's method may miss another. */
  readonly cornersNear: Float64Array[];
}

/** Below this volume of their normals, surfaces may be touching, and Newton's method gives no exact point. */
export const TRANSVERSAL = 1e-4;

export class FeatureSampler {
  /** The model's patches, then the sides of the grid: a surface can touch those too. */
  readonly surfaces: readonly Pick<Patch, "surface" | "flat" | "data">[];
  /** For each surface, the part of `coincidence` that no size changes. */
  private readonly noises: Float64Array;

  constructor(private readonly model: Arrangement) {
    const sides = (model.start.grid?.sides ?? []).map((surface) => ({ surface, flat: true, data: undefined }));
    this.surfaces = [...model.patches, ...sides].map(({ surface, flat, data }) => ({ surface, flat, data }));
    this.noises = Float64Array.from(this.surfaces, (own) => coincidence(model, own, 0));
  }

  surfacesOf(chosen: readonly number[]): SmoothLevelSet[] {
    const own = [this.surfaces[chosen[0]].surface];
    for (let i = 1; i < chosen.length; i++) own.push(this.surfaces[chosen[i]].surface);
    return own;
  }

  slack(chosen: readonly number[], size: number): number {
    let most = 0;
    for (let i = 0; i < chosen.length; i++) most = Math.max(most, COINCIDENT * size + this.noises[chosen[i]]);
    return most;
  }

  private normalsOf(chosen: readonly number[], point: Float64Array): Vector[] {
    const own = [unitNormal(this.surfaces[chosen[0]].surface, point)];
    for (let i = 1; i < chosen.length; i++) own.push(unitNormal(this.surfaces[chosen[i]].surface, point));
    return own;
  }

  transversality(chosen: readonly number[], point: Float64Array): number {
    if (chosen.length === 1) return 1;
    const normals = this.normalsOf(chosen, point);
    const across = crossProduct(normals[0], normals[1]);
    return chosen.length === 2 ? norm(across) : Math.abs(dot(across, normals[2]));
  }

  /** Adds a sample, if the point is truly on a face, crease or corner of these patches. */
  sample({ zoning, half }: SearchCell, chosen: readonly number[], point: Float64Array, found: Found): boolean {
    const { model } = this;
    const radius = half * Math.sqrt(model.dimension);
    const normals = this.normalsOf(chosen, point);
    const probe = 1e-7 * radius + 2 * this.slack(chosen, radius);
    let hasSide = false;
    let hasData = false;
    let flat = true;
    let step = half;
    for (let i = 0; i < chosen.length; i++) {
      const own = this.surfaces[chosen[i]];
      hasSide ||= chosen[i] >= model.patches.length;
      hasData ||= own.data !== undefined;
      flat &&= own.flat;
      if (own.data) step = Math.max(step, KINK_STEP * (model.tolerances?.[chosen[i]] ?? 0));
    }
    const onSurface = !hasSide && separatesZones(model, zoning, point, normals, probe);
    if (!onSurface && !(chosen.length === 2 && model.imprints.length > 0 && this.isRim(zoning, chosen, point, probe)))
      return false;
    const bend = flat
      ? Infinity
      : hasData
        ? this.bendAt(chosen, point, step)
        : bendRadius(this.surfacesOf(chosen), point, normals, step, model.start.spacing / 2, model.dimension);
    (onSurface ? found.samples : found.rims).push({ point, patches: chosen, radius, bend });
    return true;
  }

  /** On a rim, one patch divides zones or is a side of the grid, and the other bounds an imprint. */
  private isRim(zoning: Zoning, chosen: readonly number[], point: Float64Array, probe: number): boolean {
    const { model } = this;
    const normals = this.normalsOf(chosen, point);
    const isSide = chosen.map((k) => k >= model.patches.length);
    const separates = (among: Zoning, k: number): boolean => separatesZones(model, among, point, [normals[k]], probe);
    return [0, 1].some(
      (k) =>
        (isSide[k] || separates(zoning, k)) &&
        !isSide[1 - k] &&
        model.imprints.some((imprint) => separates(imprint.zoning, 1 - k)),
    );
  }

  /** Facets bend as their smooth face does. */
  private bendAt(chosen: readonly number[], near: Float64Array, step: number): number {
    const { start, dimension } = this.model;
    const own = chosen.map((k) => this.surfaces[k]);
    const surfaces = own.map((patch) => (patch.data?.smooth ?? patch).surface);
    const point = near.slice();
    if (chosen.length > 1 && own.some(({ data }) => data?.smooth) && !project(point, surfaces, { reach: step }))
      point.set(near);
    const normals = surfaces.map((surface) => unitNormal(surface, point));
    return bendRadius(surfaces, point, normals, step, start.spacing / 2, dimension);
  }

  /** Whether the zone at a point depends on the surfaces through it. Such a point is worth a vertex. */
  isDoubtful({ zoning, half }: SearchCell, chosen: readonly number[], point: Float64Array): boolean {
    return zoningWithin(this.model, point, 1e-6 * half + 2 * this.slack(chosen, half), zoning).claims.length > 0;
  }
}
