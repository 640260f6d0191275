/** Finds the faces, creases, corners and contacts within one cell of the search, and merges those of all cells. */
import { Plane } from "../geometry/levelSets/plane";
import { gapTo, project, unitNormal } from "../geometry/projection";
import type { Patch, SmoothLevelSet } from "../geometry/shape";
import type { Vector } from "../numerics/box";
import { determinant } from "../numerics/dense";
import { append } from "../numerics/lists";
import { crossProduct, distanceBetween, norm, stepped } from "../numerics/vectors";
import { weld } from "../numerics/weld";
import { bendRadius, KINK_STEP } from "./bend";
import { criticalPoint, type CriticalPoint, crossesAt, ruledSeam } from "./contacts";
import type { Features, Sample, Seam } from "./features";
import { type Arrangement, coincidence, zoningWithin } from "./model";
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
  /** How many distinct corners lie in or next to the cell. With two or more, Newton's method may miss another. */
  cornersNear: number;
}

/** Below this volume of their normals, surfaces may be touching, and Newton's method gives no exact point. */
const TRANSVERSAL = 1e-4;

export class FeatureFinder {
  /** The model's patches, then the sides of the grid: a surface can touch those too. */
  private readonly surfaces: readonly Pick<Patch, "surface" | "flat" | "data">[];
  private readonly samples: Sample[] = [];
  private readonly rims: Sample[] = [];
  private readonly corners: Float64Array[] = [];
  private readonly seams = new Map<string, Seam[]>();
  private readonly contacts = new Map<string, Float64Array[]>();

  constructor(private readonly model: Arrangement) {
    this.surfaces = [...model.patches, ...(model.start.grid?.sides ?? []).map((surface) => ({ surface, flat: true }))];
  }

  search(given: SearchCell): Found {
    const { model, surfaces } = this;
    const d = model.dimension;
    const { centre, half } = given;
    const radius = half * Math.sqrt(d);
    const near = [...given.near];
    for (let k = model.patches.length; k < surfaces.length; k++)
      if (gapTo(surfaces[k].surface, centre) < radius) near.push(k);
    const cell = { ...given, near };
    const found: Found = { samples: [], rims: [], corners: [], cornersNear: 0 };
    const close: Float64Array[] = [];
    const extend = (chosen: number[], from: Float64Array, first: number): void => {
      for (let i = 0; i < near.length; i++) {
        if (chosen.includes(near[i])) continue;
        // A crease may touch any third surface, but for two surfaces one order is enough.
        if (chosen.length > 1 || (chosen.length === 1 && i >= first))
          this.searchContact(cell, chosen, near[i], from, found);
        if (i < first) continue;
        const together = [...chosen, near[i]];
        const point = from.slice();
        if (project(point, this.surfacesOf(together), { reach: radius }) !== together.length) continue;
        const offset = Math.max(...centre.map((c, a) => Math.abs(point[a] - c)));
        if (offset > 3 * radius || this.transversality(together, point) < TRANSVERSAL) continue;
        if (together.length < d) extend(together, point, i + 1);
        // Newton's method may pass the nearest of two shallow crossings, so a cell also reports those next door.
        if (offset > half * (1 + 1e-9) && !(together.length > 1 && distanceBetween(point, centre) < radius)) continue;
        const sampled = this.sample(cell, together, point, found);
        if (together.length < d || !(sampled || this.isDoubtful(cell, together, point))) continue;
        found.corners.push(point);
        const apart = Math.max(1e-6 * radius, 4 * this.slack(together, radius));
        if (sampled && close.every((other) => distanceBetween(other, point) > apart)) close.push(point);
      }
    };
    extend([], centre, 0);
    found.cornersNear = close.length;
    return found;
  }

  keep({ samples, rims, corners }: Found): void {
    this.rims.push(...rims);
    for (const sample of samples) if (this.model.start.holds(sample.point)) this.samples.push(sample);
    this.corners.push(...corners);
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
    return chosen.map((k) => this.surfaces[k].surface);
  }

  private slack(chosen: readonly number[], size: number): number {
    return chosen.reduce((most, k) => Math.max(most, coincidence(this.model, this.surfaces[k], size)), 0);
  }

  private transversality(chosen: readonly number[], point: Float64Array): number {
    if (chosen.length === 1) return 1;
    const normals = this.surfacesOf(chosen).map((surface) => unitNormal(surface, point));
    return chosen.length === 2 ? norm(crossProduct(normals[0], normals[1])) : Math.abs(determinant(normals.flat(), 3));
  }

  /** Adds a sample, if the point is truly on a face, crease or corner of these patches. */
  private sample({ zoning, half }: SearchCell, chosen: readonly number[], point: Float64Array, found: Found): boolean {
    const { model } = this;
    const radius = half * Math.sqrt(model.dimension);
    const surfaces = this.surfacesOf(chosen);
    const normals = surfaces.map((surface) => unitNormal(surface, point));
    const probe = 1e-7 * radius + 2 * this.slack(chosen, radius);
    const isSide = chosen.map((k) => k >= model.patches.length);
    const separates = (among: Zoning, own: Vector[]): boolean => separatesZones(model, among, point, own, probe);
    const onSurface = !isSide.includes(true) && separates(zoning, normals);
    // On a rim, one patch divides zones or is a side of the grid, and the other bounds an imprint.
    const isRim = (k: number): boolean =>
      (isSide[k] || separates(zoning, [normals[k]])) &&
      !isSide[1 - k] &&
      model.imprints.some((imprint) => separates(imprint.zoning, [normals[1 - k]]));
    if (!onSurface && !(chosen.length === 2 && model.imprints.length > 0 && (isRim(0) || isRim(1)))) return false;
    const flat = chosen.every((k) => this.surfaces[k].flat);
    const step = Math.max(
      half,
      ...chosen.map((k) => (this.surfaces[k].data ? KINK_STEP * (model.tolerances?.[k] ?? 0) : 0)),
    );
    const bend = flat ? Infinity : this.bendAt(chosen, point, step);
    (onSurface ? found.samples : found.rims).push({ point, patches: chosen, radius, bend });
    return true;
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

  /** Looks for the place where a surface or a crease comes nearest to another surface, or goes deepest through it. */
  private searchContact(cell: SearchCell, carriers: number[], other: number, from: Float64Array, found: Found): void {
    const { model, surfaces } = this;
    const all = [...carriers, other];
    // Facets have no curvature to find a contact by.
    if (all.every((k) => surfaces[k].flat || surfaces[k].data) || this.transversality(all, from) > 0.8) return;
    const radius = cell.half * Math.sqrt(model.dimension);
    const critical = criticalPoint(
      from,
      this.surfacesOf(carriers),
      surfaces[other].surface,
      model.dimension,
      2 * radius,
    );
    if (!critical || distanceBetween(critical.point, cell.centre) > 1.01 * radius) return;
    const { point, gap, principals } = critical;
    if (Math.abs(gap) > this.slack(all, radius)) return this.sampleCap(cell, carriers, other, critical, found);
    if (!this.isDoubtful(cell, all, point)) return;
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
    carriers: number[],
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
    const surface = [...this.surfacesOf(near), made].find((seam) =>
      crossesAt(seam, own, [...points, ...beside(half)], slack),
    );
    if (surface) append(this.seams, `${a} ${b}`, { surface, patches: [a, b] });
    return surface;
  }
}
