/** The faces and curves of the model, on which a mesh's facets and edges are classified. */
import { Plane } from "../geometry/levelSets/plane";
import { cosineBetween, gapTo } from "../geometry/projection";
import type { LevelSet, Origin, Patch, Shape } from "../geometry/shape";
import type { Mesh } from "../mesh/mesh";
import { append } from "../numerics/lists";
import type { Triple } from "../numerics/vectors";
import { type Arrangement, type Model, wholeTolerance } from "./model";
import { FIRST_REGION } from "./zones";

/** Whether a face is clear of a shape, within it, or on its surface. */
export type Imprinted = "clear" | "within" | "on";

/** A part of one patch, with one name, between two zones; or else all of σ = 0. */
export interface ModelFace {
  readonly surface: LevelSet;
  /** The number of its patch. Absent for all of σ. */
  readonly patch?: number;
  readonly flat: boolean;
  /** 1 where the surface's gradient points out of the shape, else −1. */
  readonly outward: number;
  /** Absent for all of σ, where it differs from facet to facet. */
  readonly origin?: Origin;
  /** Infinity where the solve has none. */
  readonly tolerance: number;
  /** The surfaces that divide it from faces that it does not cross: flush ones of another name, or tangent ones. */
  readonly dividers: LevelSet[];
  /** For each of the model's imprints, where the cuts have settled it. */
  readonly marks?: readonly Imprinted[];
  /** True for a flat side of the start mesh that an imprint divides. It is fitted for the sake of the rim. */
  readonly side?: boolean;
  /** Where it is the smooth face over a file's facets: those facets, with the whole tolerance. */
  readonly promise?: ModelFace;
  /** Whether it is made of a file's facets. */
  readonly faceted?: boolean;
}

/** A mesh that knows where it lies in the model. A fitted facet is listed by the element inside, where that is kept. */
export interface Classified {
  /** Each of its regions is one zone within one region of the start mesh: see `regionIn`. */
  readonly mesh: Mesh;
  /** For each face group, what it is fitted to. The others are unfitted boundaries, which keep their shape. */
  readonly fittedTo: readonly (ModelFace | undefined)[];
  /** The elements that will be divided into layers. */
  readonly stacks?: readonly Stack[];
  /** By element, the Jacobian of the shape that was asked of it, where that is stretched. */
  readonly targets?: readonly (Float64Array | undefined)[];
}

/**
 * One thick element that stands for all the layers on a facet. It is a quad, a prism or a hex whose last axis leads
 * away from the wall. In a fan it is a triangle whose first vertex is on the wall.
 */
export interface Stack {
  readonly element: number;
  /** For each of its rays, the shares of the ray at which the layers begin and end, from 0 to 1. */
  readonly levels: readonly Float64Array[];
  /** Whether it is a part of a coarser one, as in a mesh of quads or hexes. */
  readonly halved?: boolean;
}

export function regionIn({ zones }: Arrangement, startRegion: number, zone: number): number {
  return zones.length * startRegion + zone;
}

export function zoneOf({ zones }: Arrangement, region: number): number {
  return region % zones.length;
}

/** The numbers, in `Mesh.faces`, of the fitted facets. */
export function fittedFaces({ mesh, fittedTo }: Classified): number[] {
  const fitted: number[] = [];
  mesh.faces.forEach(({ group }, f) => fittedTo[group] && fitted.push(f));
  return fitted;
}

export function wholeSurface(model: Arrangement): ModelFace {
  return { surface: model.shape.levelSet, flat: false, outward: 1, tolerance: wholeTolerance(model), dividers: [] };
}

/** The σ that a face's errors are measured in: the geometry's, unless regions add surfaces that it lacks. */
export function levelSetOf({ zones, shape }: Arrangement, face: ModelFace): LevelSet {
  return zones.length > FIRST_REGION || face.side ? promised(face).surface : shape.levelSet;
}

/** A smooth face stands for its facets only while it leaves the mesh a fair part of the tolerance. */
const MOST_DEVIATION = 0.8;

export function faceOfPatch(model: Arrangement, patch: number, outward: number, origin: Origin): ModelFace {
  const { surface, flat, data } = model.patches[patch];
  if (model.patches !== model.shape.patches && surface === model.shape.levelSet)
    return { ...wholeSurface(model), outward };
  const tolerance = model.tolerances?.[patch] ?? Infinity;
  const face = {
    surface,
    patch,
    flat,
    outward,
    origin,
    tolerance,
    dividers: [],
    faceted: data?.interpolated === false,
  };
  const smooth = tolerance < Infinity ? data?.smooth : undefined;
  if (!smooth || smooth.deviation > MOST_DEVIATION * tolerance) return face;
  return { ...face, surface: smooth.surface, tolerance: tolerance - smooth.deviation, promise: face };
}

/** The face as the mesh is verified against it. */
export function promised(face: ModelFace): ModelFace {
  return face.promise ?? face;
}

export function asPromised({ mesh, fittedTo }: Classified): Classified {
  return { mesh, fittedTo: fittedTo.map((face) => face && promised(face)) };
}

/** The tolerance of a crease: the finest of its faces', but no finer than the data of any. */
export function creaseTolerance({ patches }: Arrangement, faces: readonly ModelFace[]): number {
  const ofData = faces.filter(({ patch }) => patch !== undefined && patches[patch].data);
  return Math.max(Math.min(...faces.map(({ tolerance }) => tolerance)), ...ofData.map(({ tolerance }) => tolerance));
}

/** Surfaces whose normals have a larger cosine may be tangent nearby. */
export const SHALLOW = 0.8;

export function areShallow(a: LevelSet, b: LevelSet, point: Triple): boolean {
  return Math.abs(cosineBetween(a, point, b)) > SHALLOW;
}

/** The cosine of the sharpest turn at which two faces of a file are parts of one surface. */
const JOINT = Math.cos(0.45);

/**
 * Whether two faces of a file only continue each other. The line between them follows the edges of facets, and its
 * kinks are no feature. So the mesh's vertices lie on it, but its edges need only lie on the surface.
 */
export function isJoint(faces: readonly (ModelFace | undefined)[], point: Triple): boolean {
  const [one, other] = faces;
  if (faces.length !== 2 || !one?.faceted || !other?.faceted || one.surface === other.surface) return false;
  return one.outward * other.outward * cosineBetween(one.surface, point, other.surface) > JOINT;
}

export function isFlat(surface: LevelSet): boolean {
  return surface instanceof Plane;
}

/**
 * The surfaces to project on, for a point within `size` of where some faces meet. Of two that are tangent there, the
 * later gives way to their seam. Projection trusts earlier surfaces more, so flat ones come first and stay exact. An
 * edge needs only the first two.
 */
export function carriersAt(
  model: Model,
  meeting: readonly (Pick<ModelFace, "surface"> & Partial<ModelFace>)[],
  point: Triple,
  size: number,
): LevelSet[] {
  if (meeting.length === 2 && meeting[0].surface !== meeting[1].surface) {
    const one = meeting[0].surface;
    const other = meeting[1].surface;
    if (!areShallow(one, other, point)) return isFlat(other) && !isFlat(one) ? [other, one] : [one, other];
  }
  const distinct = [...new Set(meeting.map(({ surface }) => surface))].sort(
    (a, b) => Number(isFlat(b)) - Number(isFlat(a)),
  );
  const [crossing, grazing]: LevelSet[][] = [[], []];
  const takeNearest = (among: LevelSet[]): boolean => {
    const nearest = among.sort((s, t) => gapTo(s, point) - gapTo(t, point)).at(0);
    return nearest !== undefined && gapTo(nearest, point) < size && crossing.push(nearest) > 0;
  };
  const between = (earlier: LevelSet, later: LevelSet): LevelSet[] => {
    const [one, other] = [earlier, later].map((surface) => meeting.find((face) => face.surface === surface)!);
    const dividers = one.dividers?.filter((divider) => other.dividers?.includes(divider)) ?? [];
    // The smooth faces of a solid rise over its facets, which would move a shallow crossing far from the file's own rim.
    const isRisen = (one.promise || other.promise) && one.faceted && other.faceted;
    const wall = isRisen && model.shape.triangulation?.wallOf(one.patch!, other.patch!);
    return [...seamsBetween(model, earlier, later), ...dividers, ...(wall ? [wall] : [])];
  };
  distinct.forEach((surface, k) => {
    const tangents = distinct.slice(0, k).filter((earlier) => areShallow(earlier, surface, point));
    if (tangents.length === 0) crossing.push(surface);
    else if (!takeNearest(tangents.flatMap((earlier) => between(earlier, surface)))) grazing.push(surface);
  });
  meeting.forEach((face, k) => {
    const flush = meeting.slice(0, k).find((earlier) => earlier !== face && earlier.surface === face.surface);
    if (flush) takeNearest(face.dividers?.filter((divider) => flush.dividers?.includes(divider)) ?? []);
  });
  return [...new Set([...crossing, ...grazing])];
}

const seamTables = new WeakMap<object, Map<LevelSet, Map<LevelSet, LevelSet[]>>>();

function seamsBetween({ features, patches, start }: Model, a: LevelSet, b: LevelSet): LevelSet[] {
  let table = seamTables.get(features);
  if (!table) {
    seamTables.set(features, (table = new Map()));
    for (const seam of features.seams) {
      const pair = seam.patches.map((k) => patches[k]?.surface ?? start.grid!.sides[k - patches.length]);
      for (const [one, other] of [pair, pair.toReversed()]) {
        if (!table.has(one)) table.set(one, new Map());
        append(table.get(one)!, other, seam.surface);
      }
    }
  }
  return table.get(a)?.get(b) ?? [];
}

/** The primitive at a point of a patch. Where several share it, that is the one that decides σ there, if any does. */
export function originOf(shape: Shape, patch: Patch, [x, y, z]: Float64Array): Origin | undefined {
  if (!patch.sharers) return patch.origin;
  const origin = shape.originAt(x, y, z);
  return patch.sharers.has(origin.name) ? origin : undefined;
}
