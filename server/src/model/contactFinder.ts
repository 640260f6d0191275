/** Finds where surfaces touch or barely cross, which a search for their crossings misses. */
import { Plane } from "../geometry/levelSets/plane";
import { gapTo, project, unitNormal } from "../geometry/projection";
import type { SmoothLevelSet } from "../geometry/shape";
import { determinant } from "../numerics/dense";
import { append } from "../numerics/lists";
import { distanceBetween, stepped } from "../numerics/vectors";
import { criticalPoint, type CriticalPoint, crossesAt, ruledSeam } from "./contacts";
import type { Seam } from "./features";
import { type FeatureSampler, type Found, type SearchCell, TRANSVERSAL } from "./featureSampler";
import { type Arrangement } from "./model";

export class ContactFinder {
  /** Both by the surfaces that touch. */
  readonly seams = new Map<string, Seam[]>();
  readonly points = new Map<string, Float64Array[]>();

  constructor(
    private readonly model: Arrangement,
    private readonly sampler: FeatureSampler,
  ) {}

  private isRound(k: number): boolean {
    return !this.sampler.surfaces[k].flat && !this.sampler.surfaces[k].data;
  }

  /** Looks for the place where a surface or a crease comes nearest to another surface, or goes deepest through it. */
  search(cell: SearchCell, carriers: readonly number[], other: number, from: Float64Array, found: Found): void {
    const { model } = this;
    const { surfaces } = this.sampler;
    // Facets have no curvature to find a contact by.
    if (!this.isRound(other) && !this.isRound(carriers[0]) && !this.isRound(carriers[carriers.length - 1])) return;
    const all = [...carriers, other];
    if (this.sampler.transversality(all, from) > 0.8) return;
    const radius = cell.half * Math.sqrt(model.dimension);
    const critical = criticalPoint(
      from,
      this.sampler.surfacesOf(carriers),
      surfaces[other].surface,
      model.dimension,
      2 * radius,
    );
    if (!critical || distanceBetween(critical.point, cell.centre) > 1.01 * radius) return;
    if (Math.abs(critical.gap) > this.sampler.slack(all, radius))
      this.sampleCap(cell, carriers, other, critical, found);
    else if (this.sampler.isDoubtful(cell, all, critical.point))
      this.noteContact(cell, carriers, other, critical, found);
  }

  /** A point at which surfaces touch is a corner of its own, and a curve is a seam. */
  private noteContact(
    cell: SearchCell,
    carriers: readonly number[],
    other: number,
    critical: CriticalPoint,
    found: Found,
  ): void {
    const { model } = this;
    const { surfaces } = this.sampler;
    const all = [...carriers, other];
    const radius = cell.half * Math.sqrt(model.dimension);
    const { point, principals } = critical;
    const along = principals.find(({ curvature }) => curvature === 0);
    const seam =
      carriers.length === 1 && (along || model.dimension === 2)
        ? this.seamAt(cell, carriers[0], other, critical)
        : undefined;
    if (!along) {
      const known = this.points.get(all.toSorted().join()) ?? [];
      // A contact of higher order is found only roughly, and a little elsewhere from each cell.
      if (known.every((twin) => distanceBetween(twin, point) > radius / 20))
        append(this.points, all.toSorted().join(), point);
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
      if (Math.abs(volume) > TRANSVERSAL && this.sampler.isDoubtful(cell, [...all, third], corner))
        found.corners.push(corner);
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
      this.sampler.sample(cell, carriers, point, found);
      const facing = point.slice();
      if (project(facing, this.sampler.surfacesOf([other]), { reach }))
        this.sampler.sample(beyond, [other], facing, found);
      for (const by of [width, -width]) {
        const rim = stepped(point, direction, by);
        if (
          project(rim, this.sampler.surfacesOf(all), { reach }) !== all.length ||
          distanceBetween(rim, point) > 2 * width
        )
          continue;
        // The cap's own width is the step over which its rim bends.
        const sampled = this.sampler.sample({ ...beyond, half: Math.min(cell.half, width / 2) }, all, rim, found);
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
    const [own, other] = this.sampler.surfacesOf([a, b]);
    const slack = 100 * this.sampler.slack([a, b], half);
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
    const surface = [...near.map((k) => this.sampler.surfaces[k].surface), made].find((seam) =>
      crossesAt(seam, own, [...points, ...beside(half)], slack),
    );
    if (surface) append(this.seams, `${a} ${b}`, { surface, patches: [a, b] });
    return surface;
  }
}
