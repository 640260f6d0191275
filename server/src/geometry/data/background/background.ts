/** `sampled(...)` and `distance(...)`: level sets that live on a background mesh. */
import type { Mesh } from "../../../mesh/mesh";
import { type Box, diagonal, vectorOf } from "../../../numerics/box";
import type { Origin, Shape } from "../../shape";
import { InputError } from "../../source";
import { type DataContext, PROGRESS_MASK, showNumber, showPoint } from "../context";
import { CarriedOn, outskirtsOf } from "../piecewise";
import { Corners } from "./corners";
import { Interpolant, type NodeValues } from "./interpolant";
import { pLaplacianDistance } from "./pLaplacian";
import { refine } from "./refine";
import { type Sheet, SheetFitter } from "./sheet";
import { Tree } from "./tree";

interface BackgroundContext extends DataContext {
  readonly origin: Origin;
  /** The box of the mesh to morph, where it is known. */
  readonly domain?: Box;
}

interface Resolution {
  readonly order: number;
  readonly levels: number;
}

/** By dimension, the root cells along the longest side. `distance` has fewer, since it is given more levels. */
const SAMPLED_ROOTS = { 2: 16, 3: 6 };
const DISTANCE_ROOTS = { 2: 4, 3: 1 };

export function sampledShape(inner: Shape, { order, levels }: Resolution, context: BackgroundContext): Shape {
  const tree = treeFor(inner, SAMPLED_ROOTS[inner.dimension], levels, context);
  refine(tree, inner.levelSet, order, context);
  const formulas = inner.patches.map(({ surface }) => surface).filter((surface) => surface.isDefined);
  const at = (_: number, place: Float64Array): number => {
    const [x, y, z] = [tree.coordinate(0, place[0]), tree.coordinate(1, place[1]), tree.coordinate(2, place[2])];
    // Every value is interpolated, so here a formula must have one even where it decides nothing.
    const value = formulas.every((surface) => surface.isDefined!(x, y, z)) ? inner.levelSet.value(x, y, z) : NaN;
    if (Number.isFinite(value)) return value;
    throw new InputError(
      "background-not-finite",
      `The shape's level set is ${value} at ${showPoint(
        vectorOf((a) => tree.coordinate(a, place[a])),
        inner.dimension,
      )}. ` +
        "It must be finite on the whole background mesh, which overhangs the mesh by a tenth. Mend it, or use " +
        "distance(...), which needs only its sign.",
    );
  };
  const progress = (share: number): void => context.progress("Sampling the shape", 0.2 + 0.8 * share);
  return shapeOn(tree, new Interpolant(tree, order, { at }, progress), inner, context);
}

export function distanceShape(
  inner: Shape,
  { order, levels }: Resolution,
  power: number,
  context: BackgroundContext,
): Shape {
  const tree = treeFor(inner, DISTANCE_ROOTS[inner.dimension], levels, context);
  if (refine(tree, inner.levelSet, order, context) === 0) {
    throw new InputError(
      "background-no-surface",
      "The shape's sign is the same all over the background mesh, whose finest cells have the side " +
        `${showNumber(tree.step)}. Raise levels, or make sure that the shape's surface meets the mesh.`,
    );
  }
  const tick = (): void => context.progress("Locating the surface", 0.2);
  const corners = new Corners(tree, inner.levelSet, tick);
  const distances = pLaplacianDistance(corners, power, (share) =>
    context.progress("Solving the p-Laplacian", 0.3 + 0.5 * share),
  );
  const progress = (share: number): void => context.progress("Interpolating the distance", 0.8 + 0.2 * share);
  const values = distanceValues(corners, distances, () => progress(0));
  return shapeOn(tree, new Interpolant(tree, order, values, progress), inner, context);
}

/** In a cut leaf, the distance to its sheet. Elsewhere the corners' distances, interpolated. */
function distanceValues(corners: Corners, distances: Float64Array, tick: () => void): NodeValues {
  const { tree, ofLeaf, inside } = corners;
  const each = 1 << tree.dimension;
  // No corner of an uncut leaf should come near enough to 0 to make a false surface.
  const signed = distances.map((distance, corner) => (inside[corner] ? -1 : 1) * Math.max(0.5, distance));
  const sheets = new Array<Sheet | undefined>(tree.sizes.length).fill(undefined);
  const settled = new Uint8Array(signed.length);
  const [fitter, own] = [new SheetFitter(corners), new Float64Array(each)];
  corners.cutLeaves.forEach((leaf, serial) => {
    if ((serial & PROGRESS_MASK) === 0) tick();
    sheets[leaf] = fitter.fit(leaf, own);
    // A corner takes its distance from a sheet if it can, and else the least on offer.
    const grade = sheets[leaf] ? 2 : 1;
    for (let c = 0; c < each; c++) {
      const corner = ofLeaf[each * leaf + c];
      if (settled[corner] > grade || (settled[corner] === grade && Math.abs(signed[corner]) < Math.abs(own[c])))
        continue;
      settled[corner] = grade;
      signed[corner] = own[c];
    }
  });
  const multilinear = (leaf: number, place: Float64Array): number => {
    for (let c = 0; c < each; c++) own[c] = signed[ofLeaf[each * leaf + c]];
    for (let axis = tree.dimension - 1; axis >= 0; axis--) {
      const along = (place[axis] - tree.places[3 * leaf + axis]) / tree.sizes[leaf];
      for (let c = 0; c < 1 << axis; c++) own[c] += along * (own[c + (1 << axis)] - own[c]);
    }
    return own[0];
  };
  return {
    at: (leaf, place) => tree.step * (sheets[leaf]?.distance(place) ?? multilinear(leaf, place)),
    rank: (leaf) => (sheets[leaf] ? 0 : 1),
  };
}

function treeFor(inner: Shape, roots: number, levels: number, { domain = inner.bounds }: BackgroundContext): Tree {
  const size = diagonal(domain);
  if (!(size > 0 && size < Infinity)) {
    throw new InputError(
      "background-unbounded",
      "A background mesh needs a box to cover, and this shape has none. Give the grid a min and a max.",
    );
  }
  return new Tree(inner.dimension, domain, roots, levels);
}

function shapeOn(tree: Tree, interpolant: Interpolant, inner: Shape, context: BackgroundContext): Shape {
  const { dimension, box, step } = tree;
  const { min, max } = inner.bounds;
  // Past the background σ goes on rising, if the whole shape lies within it.
  const contained = min.every((low, axis) => axis >= dimension || (low > box.min[axis] && max[axis] < box.max[axis]));
  const slope = new Float64Array(3);
  interpolant.evaluate(Float64Array.from(box.min), 1, slope);
  const surface = new CarriedOn(interpolant, outskirtsOf(box, dimension), contained ? Math.hypot(...slope) : 0);
  const names = new Set(inner.patches.map((patch) => patch.origin.name));
  const origin = names.size === 1 ? inner.patches[0].origin : context.origin;
  const margin = (axis: number): number => (axis < dimension ? step : 0);
  let display: Mesh | undefined;
  return {
    dimension,
    levelSet: surface,
    bounds: { min: vectorOf((axis) => min[axis] - margin(axis)), max: vectorOf((axis) => max[axis] + margin(axis)) },
    patches: [{ surface, flat: false, seam: false, origin, data: { precision: 0, resolution: 0, interpolated: true } }],
    logic: { kind: "side", patch: 0, flipped: false },
    originAt: (x, y, z) => inner.originAt(x, y, z),
    backgrounds: () => [(display ??= tree.display())],
  };
}
