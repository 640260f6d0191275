/** The samples of a solid that is the whole geometry. Its triangles say where every face and crease is, with no search. */
import { distanceBetween as spanOf } from "../geometry/data/solid/facets";
import { turnAt } from "../geometry/data/solid/flats";
import type { Rim } from "../geometry/data/solid/rims";
import type { Triangulation } from "../geometry/data/solid/triangulation";
import { unitNormal } from "../geometry/projection";
import { once } from "../numerics/once";
import { vertexAt } from "../numerics/triangulation";
import { TripleTable } from "../numerics/tripleTable";
import { crossProduct, distanceBetween, interpolated, minus, norm } from "../numerics/vectors";
import { bendRadius, KINK_STEP, radiusOverElement } from "./bend";
import type { Features, Sample } from "./features";
import type { Arrangement } from "./model";
import { sampleSurface } from "./sampling";

/** With more triangles to a patch, as in a scan, they far outnumber the elements, and are not worth visiting one by one. */
const MOST_TO_A_PATCH = 20_000;
/** Samples are at most this share of the radius of a bend apart. */
const PITCH = 0.5;

/** The triangles, where one solid within a grid is all that is to be meshed, and to a tolerance. */
export function soleTriangulation({ shape, start, patches, tolerances }: Arrangement): Triangulation | undefined {
  const { triangulation, bounds } = shape;
  if (!triangulation || !tolerances || !start.grid || patches !== shape.patches) return undefined;
  const isHeld = [bounds.min, bounds.max].every((corner) => start.holds(Float64Array.from(corner)));
  return isHeld && triangulation.patchOf.length <= MOST_TO_A_PATCH * patches.length ? triangulation : undefined;
}

/** The radius of the tightest arc over the hinges between a triangle and the others of its patch. */
function roughRadius({ surface, patchOf }: Triangulation, f: number): number {
  const { hinges, sizes, points } = surface;
  let least = Infinity;
  for (let slot = 3 * f; slot < 3 * f + 3; slot++) {
    const width = (sizes[f] + sizes[hinges.across(slot)]) / spanOf(points, hinges.from(slot), hinges.to(slot));
    if (patchOf[hinges.across(slot)] === patchOf[f]) least = Math.min(least, width / turnAt(surface, slot));
  }
  return least;
}

/** Points of a triangle in rows from its sharpest corner, no further apart than a pitch. */
function* pointsOver(corners: readonly ArrayLike<number>[], pitch: number): Generator<Float64Array> {
  const sides = corners.map((_, k) => distanceBetween(corners[(k + 1) % 3], corners[(k + 2) % 3]));
  const tip = sides.indexOf(Math.min(...sides));
  const rows = Math.ceil(Math.max(...sides) / pitch);
  for (let row = 0.5; row < rows; row++) {
    const [from, to] = [1, 2].map((k) => interpolated(corners[tip], corners[(tip + k) % 3], row / rows));
    const count = Math.ceil(distanceBetween(from, to) / pitch);
    for (let i = 0.5; i < count; i++) yield interpolated(from, to, i / count);
  }
}

/** One sample of each patch in each cell of a lattice, which is finer where the patch bends more. */
function faceSamples(model: Arrangement, triangulation: Triangulation, tick: () => void): Sample[] {
  const { start, patches, tolerances } = model;
  const { points, corners } = triangulation.surface;
  const samples: Sample[] = [];
  const taken = patches.map(() => once<number, TripleTable>(() => new TripleTable()));
  triangulation.patchOf.forEach((k, f) => {
    if (f % 1024 === 0) tick();
    const { surface } = patches[k].data?.smooth ?? patches[k];
    const step = KINK_STEP * tolerances![k];
    const wanted = patches[k].flat ? Infinity : PITCH * Math.max(step, roughRadius(triangulation, f));
    const level = Math.max(1, Math.round(Math.log2(start.spacing / wanted)));
    const [pitch, cells] = [start.spacing / 2 ** level, taken[k](level)];
    const own = [0, 1, 2].map((corner) => vertexAt(points, corners[3 * f + corner]));
    for (const point of pointsOver(own, pitch)) {
      const [x, y, z] = start.box.min.map((low, a) => Math.floor((point[a] - low) / pitch));
      if (cells.count > cells.add(x, y, z)) continue;
      const bend = patches[k].flat
        ? Infinity
        : bendRadius([surface], point, [unitNormal(surface, point)], Math.max(step, pitch / 2), start.spacing / 2, 3);
      samples.push({ point, patches: [k], radius: pitch, bend });
    }
  });
  return samples;
}

/** The vertices between the ends of a rim, with its bend there, and points along its long edges. */
function rimSamples(model: Arrangement, { surface }: Triangulation, { patches, slots }: Rim): Sample[] {
  const { hinges, points } = surface;
  const radius = model.start.spacing / 2;
  const path = [hinges.from(slots[0]), ...slots.map((slot) => hinges.to(slot))].map((v) => vertexAt(points, v));
  const lengths = slots.map((_, i) => distanceBetween(path[i], path[i + 1]));
  /** The point that lies a length along the rim from a vertex, forwards or backwards, or else its end. */
  const walk = (from: number, length: number, way: 1 | -1): ArrayLike<number> => {
    let i = from;
    for (; path[i + way]; i += way) {
      const edge = lengths[Math.min(i, i + way)];
      if (length < edge) return interpolated(path[i], path[i + way], length / edge);
      length -= edge;
    }
    return path[i];
  };
  const bendAt = (i: number): number => {
    if (i === 0 || patches.every((k) => model.patches[k].flat)) return Infinity;
    const circumradius = (step: number): number => {
      const [back, ahead] = [minus(walk(i, step, -1), path[i]), minus(walk(i, step, 1), path[i])];
      const chord = Math.max(step, distanceBetween(back, ahead));
      return (chord * norm(back) * norm(ahead)) / (2 * norm(crossProduct(back, ahead)));
    };
    const least = KINK_STEP * Math.min(...patches.map((k) => model.tolerances![k]));
    return radiusOverElement(circumradius, Math.max(least, Math.min(lengths[i - 1], lengths[i])), radius);
  };
  return lengths.flatMap((length, i) => {
    const count = Math.ceil(length / radius);
    return Array.from({ length: count }, (_, j) => ({
      point: interpolated(path[i], path[i + 1], j / count),
      patches,
      radius: Math.min(radius, length),
      bend: j === 0 ? bendAt(i) : Infinity,
    }));
  });
}

/** The corners, and the vertices within curved faces, where any bump has its top. */
function vertexSamples(model: Arrangement, { surface, patchOf, corners }: Triangulation): Sample[] {
  const { fans, points, sizes } = surface;
  const samples: Sample[] = [];
  for (let v = 0; 3 * v < points.length; v++) {
    const fan = Array.from(fans.members.subarray(fans.start[v], fans.start[v + 1]), (slot) => surface.facetOf(slot));
    const patches = [...new Set(fan.map((f) => patchOf[f]))].slice(0, 3);
    if (!corners.has(v) && (patches.length !== 1 || model.patches[patches[0]].flat)) continue;
    const radius = Math.min(model.start.spacing / 2, Math.sqrt(fan.reduce((area, f) => area + sizes[f], 0)));
    samples.push({ point: points.slice(3 * v, 3 * v + 3), patches, radius, bend: Infinity });
  }
  return samples;
}

export function sampleFacets(model: Arrangement, triangulation: Triangulation, tick: () => void): Features {
  let searched: Features | undefined;
  return {
    samples: [
      ...faceSamples(model, triangulation, tick),
      ...triangulation.rims.flatMap((rim) => rimSamples(model, triangulation, rim)),
      ...vertexSamples(model, triangulation),
    ],
    // A cut needs the points at which the patches cross exactly.
    get corners() {
      return (searched ??= sampleSurface(model, tick)).corners;
    },
    rims: [],
    seams: [],
  };
}
