/** Finds the faces, creases, corners and contacts within one cell of the search, and merges those of all cells. */
import { gapTo, project } from "../geometry/projection";
import { distanceBetween, newPoint } from "../numerics/vectors";
import { weld } from "../numerics/weld";
import { ContactFinder } from "./contactFinder";
import type { Features, Sample } from "./features";
import { FeatureSampler, type Found, type SearchCell, TRANSVERSAL } from "./featureSampler";
import { type Arrangement } from "./model";

export class FeatureFinder {
  private readonly sampler: FeatureSampler;
  private readonly contacts: ContactFinder;
  /** For each surface, a list of it alone. */
  private readonly alone: readonly (readonly number[])[];
  private readonly samples: Sample[] = [];
  private readonly rims: Sample[] = [];
  private readonly corners: Float64Array[] = [];

  constructor(private readonly model: Arrangement) {
    this.sampler = new FeatureSampler(model);
    this.contacts = new ContactFinder(model, this.sampler);
    this.alone = this.sampler.surfaces.map((_, k) => [k]);
  }

  search(given: SearchCell): Found {
    const { model } = this;
    const { surfaces } = this.sampler;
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
        this.contacts.search(cell, chosen, near[i], from, found);
      if (i >= first) this.meet(cell, chosen.length === 0 ? this.alone[near[i]] : [...chosen, near[i]], from, i, found);
    }
  }

  /** The last of the surfaces is number `last` among those near the cell. */
  private meet(cell: SearchCell, together: readonly number[], from: Float64Array, last: number, found: Found): void {
    const { centre, half } = cell;
    const d = this.model.dimension;
    const radius = half * Math.sqrt(d);
    const point = newPoint(from[0], from[1], from[2]);
    if (project(point, this.sampler.surfacesOf(together), { reach: radius }) !== together.length) return;
    const offset = Math.max(
      Math.abs(point[0] - centre[0]),
      Math.abs(point[1] - centre[1]),
      Math.abs(point[2] - centre[2]),
    );
    if (offset > 3 * radius || this.sampler.transversality(together, point) < TRANSVERSAL) return;
    if (together.length < d) this.extend(cell, together, point, last + 1, found);
    // Newton's method may pass the nearest of two shallow crossings, so a cell also reports those next door.
    if (offset > half * (1 + 1e-9) && !(together.length > 1 && distanceBetween(point, centre) < radius)) return;
    const sampled = this.sampler.sample(cell, together, point, found);
    if (together.length < d || !(sampled || this.sampler.isDoubtful(cell, together, point))) return;
    found.corners.push(point);
    const apart = Math.max(1e-6 * radius, 4 * this.sampler.slack(together, radius));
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
    const slack = this.sampler.slack([...model.patches.keys()], 10 * model.start.spacing);
    const { min, max } = model.start.box;
    const corners = [...[...this.contacts.points.values()].flat(), ...this.corners].filter((point) =>
      point.every((c, a) => c >= min[a] - slack && c <= max[a] + slack),
    );
    const firsts = weld(Float64Array.from(corners.flatMap((point) => [...point])), slack);
    return {
      samples: this.samples,
      rims: this.rims,
      corners: corners.filter((_, i) => firsts[i] === i),
      seams: [...this.contacts.seams.values()].flat(),
    };
  }
}
