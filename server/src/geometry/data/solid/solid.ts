/** `solid(...)`: what a closed surface encloses. */
import type { TriangleSoup } from "../../../mesh/field";
import type { Mesh } from "../../../mesh/mesh";
import { boxAround, diagonal, type Vector, vectorOf } from "../../../numerics/box";
import { BoxTree, emptyBoxes, stretchBox } from "../../../numerics/boxTree";
import { Plane } from "../../levelSets/plane";
import type { Enclosure, Origin, Patch, Shape, SmoothLevelSet } from "../../shape";
import { type DataContext, showPoint } from "../context";
import { boundaryFacets, straightFacets, WANTED_GAP } from "./boundary";
import { allFacets, distanceBetween, dot, type Facets, groupByKey, normalise } from "./facets";
import { mend } from "./mend";
import { NearestFacet } from "./nearest";
import { orient } from "./orient";
import { PieceDistance } from "./pieceDistance";
import { smoothPieces } from "./pieces";
import { Surface } from "./surface";
import { SurfaceDistance } from "./surfaceDistance";

/** The widest crack that is closed, against the diagonal. */
const WIDEST_CRACK = 1e-4;
/** A curved boundary is divided into at most this many straight facets. */
const MOST_FACETS = 200_000;

/** A shape that has no name yet. */
export interface Solid extends Pick<Shape, "dimension" | "bounds"> {
  readonly levelSet: SmoothLevelSet;
  readonly patches: readonly Omit<Patch, "origin">[];
  readonly logic: Enclosure;
  /** How far its facets may stray from the curved boundary that they stand for. */
  readonly gap: number;
}

export function solidShape({ dimension, levelSet, bounds, patches, logic }: Solid, origin: Origin): Shape {
  const named = patches.map((patch) => ({ ...patch, origin }));
  return { dimension, levelSet, bounds, patches: named, logic, originAt: () => origin, backgrounds: () => [] };
}

/** Tells how near a curved boundary is followed, where its facets were too many to get as near as usual. */
export function reportGap({ gap, bounds }: Solid, context: DataContext): void {
  if (gap <= 2 * WANTED_GAP * diagonal(bounds)) return;
  const message = `Its curved boundary is followed to within about ${gap.toExponential(0)}.`;
  context.report({ severity: "info", code: "faceted-boundary", message });
}

export function solidOfTriangles({ corners: points }: TriangleSoup, angle: number, context: DataContext): Solid {
  const corners = new Int32Array(points.length / 3).map((_, vertex) => vertex);
  // STL holds single precision, or six or seven digits of text.
  return { ...enclosed({ dimension: 3, points, corners }, 1e-6, angle, context), gap: 0 };
}

export function solidOfMesh(
  mesh: Mesh,
  angle: number,
  context: DataContext,
  chosen = boundaryFacets(mesh),
  mostFacets = MOST_FACETS,
): Solid {
  const { facets, gap } = straightFacets(mesh, chosen, mostFacets);
  return { ...enclosed(facets, 1e-11, angle, context), gap };
}

/** `precision` is that of the coordinates, against the largest of them. */
function enclosed(loose: Facets, precision: number, angle: number, context: DataContext): Omit<Solid, "gap"> {
  const box = boxAround(loose.points, 3);
  const widest = WIDEST_CRACK * diagonal(box);
  const rounding = Math.min(widest / 10, precision * Math.max(...[...box.min, ...box.max].map(Math.abs)));
  const { facets, tree } = orient(mend(loose, rounding, widest, context), rounding, context);
  const surface = new Surface(facets);
  const levelSet = new SurfaceDistance(surface, new NearestFacet(surface, allFacets(surface), tree));

  context.progress("Finding sharp edges", 0.8);
  const { count, pieceOf, blunted } = smoothPieces(surface, angle);
  if (blunted !== undefined) {
    context.report({
      severity: "info",
      code: "feature-blunted",
      message:
        `The sharp edge or tip at ${showPoint(surface.points, surface.dimension, 3 * blunted)} has the same smooth face ` +
        "on both sides, so the mesh follows it only to the tolerance. Try a smaller or a larger angle.",
    });
  }
  const { start, members } = groupByKey(pieceOf, count);
  const pieces = Array.from({ length: count }, (_, piece) => {
    if ((piece & 255) === 255) context.progress("Finding sharp edges", 0.9);
    return count > 1 ? new NearestFacet(surface, members.subarray(start[piece], start[piece + 1])) : levelSet.nearest;
  });
  const patches = pieces.map((nearest) => {
    const plane = planeOf(surface, nearest.members, 2 * rounding);
    const curved = count > 1 ? new PieceDistance(surface, nearest, pieceOf) : levelSet;
    const resolution = plane ? 0 : sagitta(surface, nearest.members, pieceOf);
    const data = { precision: 2 * rounding, resolution, interpolated: false };
    return { surface: plane ?? curved, flat: Boolean(plane), seam: false, data };
  });

  const boxes = emptyBoxes(count);
  surface.corners.forEach((vertex, slot) => {
    for (let a = 0; a < 3; a++) stretchBox(boxes, pieceOf[surface.facetOf(slot)], a, surface.points[3 * vertex + a]);
  });
  const pieceTree = new BoxTree(boxes);
  return {
    dimension: facets.dimension,
    levelSet,
    bounds: boxAround(boxes, 3),
    patches,
    logic: {
      kind: "enclosure",
      levelSet,
      patchesNear: (x, y, z, radius, visit) =>
        pieceTree.within(x, y, z, radius, (patch) => pieces[patch].meets(x, y, z, radius) && visit(patch)),
    },
  };
}

/**
 * How far a piece's facets lie from the smooth face through their vertices. Chords of width w that turn
 * by θ lie wθ/8 from their circle.
 */
function sagitta(surface: Surface, members: Int32Array, pieceOf: Int32Array): number {
  const { dimension, hinges, normals, sizes, points } = surface;
  let largest = 0;
  for (const f of members) {
    for (let slot = dimension * f; slot < dimension * (f + 1); slot++) {
      const g = hinges.across(slot);
      if (g < f || pieceOf[g] !== pieceOf[f]) continue;
      const perSize = dimension === 2 ? 1 : 2 / distanceBetween(points, hinges.from(slot), hinges.to(slot));
      const turn = Math.acos(Math.min(1, dot(normals, f, normals, g)));
      largest = Math.max(largest, (turn * perSize * Math.min(sizes[f], sizes[g])) / 8);
    }
  }
  return largest;
}

/** The plane that holds some facets to within `slack`, if there is one. */
function planeOf(
  { dimension, points, corners, normals, sizes }: Surface,
  members: Int32Array,
  slack: number,
): Plane | undefined {
  const normal = new Float64Array(3);
  for (const f of members) for (let axis = 0; axis < 3; axis++) normal[axis] += sizes[f] * normals[3 * f + axis];
  if (normalise(normal, 0) === 0) return undefined;
  const base = corners[dimension * members[0]];
  let [low, high] = [0, 0];
  for (const f of members) {
    for (let slot = dimension * f; slot < dimension * (f + 1); slot++) {
      const height = dot(normal, 0, points, corners[slot]) - dot(normal, 0, points, base);
      [low, high] = [Math.min(low, height), Math.max(high, height)];
    }
    if (high - low > slack) return undefined;
  }
  const point: Vector = vectorOf((axis) => points[3 * base + axis] + ((low + high) / 2) * normal[axis]);
  return new Plane(
    point,
    vectorOf((axis) => normal[axis]),
  );
}
