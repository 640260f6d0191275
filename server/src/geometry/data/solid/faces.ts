/** The patches of a closed surface: a plane for its flat pieces, and the facets and their smooth face for each other. */
import { type Box, boxAround } from "../../../numerics/box";
import { BoxTree } from "../../../numerics/boxTree";
import { once } from "../../../numerics/once";
import type { Plane } from "../../levelSets/plane";
import type { Enclosure, Patch } from "../../shape";
import { InputError } from "../../source";
import { type DataContext, showPoint } from "../context";
import { arch } from "./arching";
import { groupByKey } from "./facets";
import { findFlats } from "./flats";
import { type Labels, nameBorders } from "./names";
import { NearestFacet } from "./nearest";
import { denoise } from "./noise";
import { PieceDistance } from "./pieceDistance";
import { smoothPieces } from "./pieces";
import { sharedPlanes } from "./planes";
import { resolutionsOf } from "./resolution";
import { SmoothFace } from "./smoothFace";
import { Surface } from "./surface";
import { SurfaceDistance } from "./surfaceDistance";

export interface SolidPatch extends Omit<Patch, "origin" | "sharers"> {
  /** The file's names on it, with "" for none. */
  readonly names?: readonly string[];
}

/** Names that change within smooth faces are followed along so many straight lines at most. */
export const MOST_NAME_BORDERS = 1000;

export interface Faces {
  readonly patches: SolidPatch[];
  /** The patch of each facet. */
  readonly patchOf: Int32Array;
  readonly patchesNear: Enclosure["patchesNear"];
  readonly bounds: Box;
}

/** `rounding` is how far the coordinates may be off. */
export function facesOf(
  whole: SurfaceDistance,
  angle: number,
  rounding: number,
  labels: Labels | undefined,
  context: DataContext,
): Faces {
  const { surface } = whole;
  context.progress("Finding sharp edges", 0.8);
  const flats = findFlats(surface, rounding);
  const { count, pieceOf, blunted } = smoothPieces(surface, flats, angle, labels?.caps);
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
    if ((piece & 255) === 255) context.progress("Finding sharp edges", 0.85);
    return count > 1 ? new NearestFacet(surface, members.subarray(start[piece], start[piece + 1])) : whole.nearest;
  });

  context.progress("Finding smooth faces", 0.9);
  const precision = 2 * rounding;
  const planes = sharedPlanes(
    surface,
    pieces.map((piece) => piece.members),
    precision,
  );
  const { points, moves } = denoise(surface, flats, pieceOf, count);
  const calm = points === surface.points ? surface : new Surface({ ...surface, points }, surface.hinges);
  const arches = arch(calm, flats, pieceOf, count);
  const ownResolutions = moves.map((move, piece) =>
    planes[piece] ? 0 : Math.max(move + arches.heights[piece], arches.sagittas[piece]),
  );
  const resolutions = resolutionsOf(surface, pieceOf, ownResolutions);
  const rims = new Map<Plane, number>();
  planes.forEach((plane, piece) => plane && rims.set(plane, Math.max(rims.get(plane) ?? 0, resolutions[piece])));
  const distanceTo = (own: Surface, nearest: NearestFacet): SurfaceDistance =>
    count > 1 ? new PieceDistance(own, nearest, pieceOf) : new SurfaceDistance(own, nearest);
  const curvedPatch = (nearest: NearestFacet, piece: number): SolidPatch => {
    const faceted = distanceTo(surface, nearest);
    const base = moves[piece] > 0 ? distanceTo(calm, new NearestFacet(calm, nearest.members)) : faceted;
    const deviation = moves[piece] + arches.heights[piece];
    const smooth = { surface: new SmoothFace(base, arches, arches.heights[piece]), deviation };
    const resolution = resolutions[piece];
    return { surface: faceted, flat: false, seam: false, data: { precision, resolution, interpolated: false, smooth } };
  };
  const patches: Faces["patches"] = [];
  const patchOfPlane = once((plane: Plane) => {
    const data = { precision, resolution: rims.get(plane) ?? 0, interpolated: false };
    return patches.push({ surface: plane, flat: true, seam: false, data }) - 1;
  });
  const patchOf = planes.map((plane, piece) =>
    plane ? patchOfPlane(plane) : patches.push(curvedPatch(pieces[piece], piece)) - 1,
  );

  if (labels) {
    const patchOfFacet = (f: number): number => patchOf[pieceOf[f]];
    const names = patches.map(() => new Set<string>());
    labels.names.forEach((name, f) => names[patchOfFacet(f)].add(name));
    names.forEach((own, k) => (patches[k] = { ...patches[k], names: [...own] }));
    const borders = nameBorders(surface, labels.names, patchOfFacet, precision, MOST_NAME_BORDERS);
    if (!borders) {
      const message = `Its names change within smooth faces along more than ${MOST_NAME_BORDERS} straight lines, which is the limit. Leave out names = true, or name whole faces.`;
      throw new InputError("names-lost", message);
    }
    for (const { plane, facets } of borders) {
      const data = { precision, resolution: patches[patchOfFacet(facets[0])].data!.resolution, interpolated: false };
      patchOf.push(
        patches.push({ surface: plane, flat: true, seam: true, data, names: [labels.names[facets[0]]] }) - 1,
      );
      pieces.push(new NearestFacet(surface, Int32Array.from(facets)));
    }
  }

  const boxes = Float64Array.from(pieces.flatMap(({ tree }) => [...tree.bounds.subarray(0, 6)]));
  const pieceTree = new BoxTree(boxes);
  return {
    patches,
    patchOf: pieceOf.map((piece) => patchOf[piece]),
    patchesNear: (x, y, z, radius, visit) =>
      pieceTree.within(x, y, z, radius, (piece) => pieces[piece].meets(x, y, z, radius) && visit(patchOf[piece])),
    bounds: boxAround(boxes, 3),
  };
}
