/** Finds the faces, creases, corners and contacts within one cell of the search, and merges those of all cells. */
import { Plane } from "../geometry/levelSets/plane";
import { gapTo, project, unitNormal } from "../geometry/projection";
import type { Patch, SmoothLevelSet } from "../geometry/shape";
import type { Vector } from "../numerics/box";
import { determinant } from "../numerics/dense";
import { append } from "../numerics/lists";
import { crossProduct, distanceBetween, dot, newPoint, norm, stepped } from "../numerics/vectors";
import { weld } from "../numerics/weld";
import { bendRadius, KINK_STEP } from "./bend";
import { criticalPoint, type CriticalPoint, crossesAt, ruledSeam } from "./contacts";
import type { Features, Sample, Seam } from "./features";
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
const TRANSVERSAL = 1e-4;

export class FeatureFinder {
  /** The model's patches, then the sides of the grid: a surface can touch those too. */
  private readonly surfaces: readonly Pick<Patch, "surface" | "flat" | "data">[];
  /** For each surface, a list of it alone, and the part of `coincidence` that no size changes. */
  private readonly alone: readonly (readonly number[])[];
  private readonly noises: Float64Array;
  private readonly samples: Sample[] = [];
  private readonly rims: Sample[] = [];
  private readonly corners: Float64Array[] = [];
  private readonly seams = new Map<string, Seam[]>();
  private readonly contacts = new Map<string, Float64Array[]>();

  constructor(private readonly model: Arrangement) {
    const sides = (model.start.grid?.sides ?? []).map((surface) => ({ surface, flat: true, data: undefined }));
    this.surfaces = [...model.patches, ...sides].map(({ surface, flat, data }) => ({ surface, flat, data }));
    this.alone = this.surfaces.map((_, k) => [k]);
    this.noises = Float64Array.from(this.surfaces, (own) => coincidence(model, own, 0));
  }

  search(given: SearchCell): Found {
    const { model, surfaces } = this;
    const { centre, half, zoning } = given;
    const near = given.near.slice();
    for (let k = model.patches.length; k < surfaces.length; k++)
      if (gapTo(surfaces[k].surface, centre) < half * Math.sqrt(model.dimension)) near.push(k);
    const found: Found = { samples: [], rims: [], corners: [], cornersNear: [] };
    this.extend({ centre, half, zoning, near }, [], centre, 0, found);
    return found;
  }

  /** From a point on some surfaces, looks for where they meet or touch each further one. */
  private extend(cell: SearchCell, chosen: readonly number[], from: Float64Array, first: number, found: Found): void {
    const { near } = cell;
    for (let i = 0; i < near.length; i++) {
      if (chosen.includes(near[i])) continue;
      // A crease may touch any third surface, but for two surfaces one order is enough.
      if (chosen.length > 1 || (chosen.length === 1 && i >= first))
        this.searchContact(cell, chosen, near[i], from, found);
      if (i >= first) this.meet(cell, chosen.length === 0 ? this.alone[near[i]] : [...chosen, near[i]], from, i, found);
    }
  }

  /** The last of the surfaces is number `last` among those near the cell. */
  private meet(cell: SearchCell, together: readonly number[], from: Float64Array, last: number, found: Found): void {
    const { centre, half } = cell;
    const d = this.model.dimension;
    const radius = half * Math.sqrt(d);
    const point = newPoint(from[0], from[1], from[2]);
    if (project(point, this.surfacesOf(together), { reach: radius }) !== together.length) return;
    const offset = Math.max(
      Math.abs(point[0] - centre[0]),
      Math.abs(point[1] - centre[1]),
      Math.abs(point[2] - centre[2]),
    );
    if (offset > 3 * radius || this.transversality(together, point) < TRANSVERSAL) return;
    if (together.length < d) this.extend(cell, together, point, last + 1, found);
    // Newton's method may pass the nearest of two shallow crossings, so a cell also reports those next door.
    if (offset > half * (1 + 1e-9) && !(together.length > 1 && distanceBetween(point, centre) < radius)) return;
    const sampled = this.sample(cell, together, point, found);
    if (together.length < d || !(sampled || this.isDoubtful(cell, together, point))) return;
    found.corners.push(point);
    const apart = Math.max(1e-6 * radius, 4 * this.slack(together, radius));
    if (sampled && found.cornersNear.every((other) => distanceBetween(other, point) > apart))
      found.cornersNear.push(point);
  }

  keep({ samples, rims, corners }: Found): void {
    for (const rim of rims) this.rims.push(rim);
    for (const sample of samples) if (this.model.start.holds(sample.point)) this.samples.push(sample);
    for (const corner of corners) this.corners.push(corner);
  }

  features(): Features {
    const { model } = this;
    const slack = this.slack([...model.patches.keys()], 10 * model.start.spacing);
    const { min, max } = model.start.box;
    const corners = [...[...this.contacts.values()].flat(), ...this.corners].filter((point) =>
      point.every((c, a) => c >= min[a] - slack && c <= max[a] + slack),
    );
    const firsts = weld(Float64Array.from(corners.flatMap((point) => [...point])), slack);
    return {
      samples: this.samples,
      rims: this.rims,
      corners: corners.filter((_, i) => firsts[i] === i),
      seams: [...this.seams.values()].flat(),
    };
  }

  private surfacesOf(chosen: readonly number[]): SmoothLevelSet[] {
    const own = [this.surfaces[chosen[0]].surface];
    for (let i = 1; i < chosen.length; i++) own.push(this.surfaces[chosen[i]].surface);
    return own;
  }

  private slack(chosen: readonly number[], size: number): number {
    let most = 0;
    for (let i = 0; i < chosen.length; i++) most = Math.max(most, COINCIDENT * size + this.noises[chosen[i]]);
    return most;
  }

  private normalsOf(chosen: readonly number[], point: Float64Array): Vector[] {
    const own = [unitNormal(this.surfaces[chosen[0]].surface, point)];
    for (let i = 1; i < chosen.length; i++) own.push(unitNormal(this.surfaces[chosen[i]].surface, point));
    return own;
  }

  private transversality(chosen: readonly number[], point: Float64Array): number {
    if (chosen.length === 1) return 1;
    const normals = this.normalsOf(chosen, point);
    const across = crossProduct(normals[0], normals[1]);
    return chosen.length === 2 ? norm(across) : Math.abs(dot(across, normals[2]));
  }

  /** Adds a sample, if the point is truly on a face, crease or corner of these patches. */
  private sample({ zoning, half }: SearchCell, chosen: readonly number[], point: Float64Array, found: Found): boolean {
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
  private isDoubtful({ zoning, half }: SearchCell, chosen: readonly number[], point: Float64Array): boolean {
    return zoningWithin(this.model, point, 1e-6 * half + 2 * this.slack(chosen, half), zoning).claims.length > 0;
  }

  private isRound(k: number): boolean {
    return !this.surfaces[k].flat && !this.surfaces[k].data;
  }

  /** Looks for the place where a surface or a crease comes nearest to another surface, or goes deepest through it. */
  private searchContact(
    cell: SearchCell,
    carriers: readonly number[],
    other: number,
    from: Float64Array,
    found: Found,
  ): void {
    const { model, surfaces } = this;
    // Facets have no curvature to find a contact by.
    if (!this.isRound(other) && !this.isRound(carriers[0]) && !this.isRound(carriers[carriers.length - 1])) return;
    const all = [...carriers, other];
    if (this.transversality(all, from) > 0.8) return;
    const radius = cell.half * Math.sqrt(model.dimension);
    const critical = criticalPoint(
      from,
      this.surfacesOf(carriers),
      surfaces[other].surface,
      model.dimension,
      2 * radius,
    );
    if (!critical || distanceBetween(critical.point, cell.centre) > 1.01 * radius) return;
    if (Math.abs(critical.gap) > this.slack(all, radius)) this.sampleCap(cell, carriers, other, critical, found);
    else if (this.isDoubtful(cell, all, critical.point)) this.noteContact(cell, carriers, other, critical, found);
  }

  /** A point at which surfaces touch is a corner of its own, and a curve is a seam. */
  private noteContact(
    cell: SearchCell,
    carriers: readonly number[],
    other: number,
    critical: CriticalPoint,
    found: Found,
  ): void {
    const { model, surfaces } = this;
    const all = [...carriers, other];
    const radius = cell.half * Math.sqrt(model.dimension);
    const { point, principals } = critical;
    const along = principals.find(({ curvature }) => curvature === 0);
    const seam =
      carriers.length === 1 && (along || model.dimension === 2)
        ? this.seamAt(cell, carriers[0], other, critical)
        : undefined;
    if (!along) {
      const known = this.contacts.get(all.toSorted().join()) ?? [];
      // A contact of higher order is found only roughly, and a little elsewhere from each cell.
      if (known.every((twin) => distanceBetween(twin, point) > radius / 20))
        append(this.contacts, all.toSorted().join(), point);
      return;
    }
    for (const third of seam ? cell.near.filter((k) => !all.includes(k)) : []) {
      const corner = point.slice();
      const crossing = [surfaces[carriers[0]].surface, seam!, surfaces[third].surface];
      if (project(corner, crossing, { reach: radius }) < 3 || distanceBetween(corner, cell.centre) > 1.01 * radius)
        continue;
      const volume = determinant(
        crossing.flatMap((surface) => unitNormal(surface, corner)),
        3,
      );
      if (Math.abs(volume) > TRANSVERSAL && this.isDoubtful(cell, [...all, third], corner)) found.corners.push(corner);
    }
  }

  /** A surface that barely pokes through another makes a low cap. This samples its top and its rim. */
  private sampleCap(
    cell: SearchCell,
    carriers: readonly number[],
    other: number,
    { point, gap, principals }: CriticalPoint,
    found: Found,
  ): void {
    const all = [...carriers, other];
    const reach = 2 * cell.half;
    // The rim may lie outside the cell, where its zoning does not hold.
    const beyond = { ...cell, zoning: this.model.zoning };
    for (const { direction, curvature } of principals) {
      const width = Math.sqrt((-2 * gap) / curvature);
      if (!(width < reach)) continue;
      this.sample(cell, carriers, point, found);
      const facing = point.slice();
      if (project(facing, this.surfacesOf([other]), { reach })) this.sample(beyond, [other], facing, found);
      for (const by of [width, -width]) {
        const rim = stepped(point, direction, by);
        if (project(rim, this.surfacesOf(all), { reach }) !== all.length || distanceBetween(rim, point) > 2 * width)
          continue;
        // The cap's own width is the step over which its rim bends.
        const sampled = this.sample({ ...beyond, half: Math.min(cell.half, width / 2) }, all, rim, found);
        if (sampled && all.length === this.model.dimension) found.corners.push(rim);
      }
    }
  }

  /** The seam through a point where two patches are tangent: a known one, a patch that crosses there, or a new one. */
  private seamAt(
    { half, near }: SearchCell,
    a: number,
    b: number,
    { point, principals }: CriticalPoint,
  ): SmoothLevelSet | undefined {
    const { dimension } = this.model;
    const [own, other] = this.surfacesOf([a, b]);
    const slack = 100 * this.slack([a, b], half);
    const known = this.seams.get(`${a} ${b}`)?.find(({ surface }) => gapTo(surface, point) <= slack);
    if (known) return known.surface;
    const { direction } = principals.find(({ curvature }) => curvature === 0) ?? principals[0];
    const beside = (by: number): Float64Array[] => {
      const next = dimension === 3 && criticalPoint(stepped(point, direction, by), [own], other, 3, half);
      return next && Math.abs(next.gap) <= slack ? [next.point] : [];
    };
    const points = [...beside(-half / 2), point, ...beside(half / 2)];
    if (dimension === 3 && points.length < 3) return undefined;
    const normal = unitNormal(own, point);
    const made = dimension === 2 ? new Plane([point[0], point[1], 0], direction) : ruledSeam(points, normal);
    const surface = [...near.map((k) => this.surfaces[k].surface), made].find((seam) =>
      crossesAt(seam, own, [...points, ...beside(half)], slack),
    );
    if (surface) append(this.seams, `${a} ${b}`, { surface, patches: [a, b] });
    return surface;
  }
}
