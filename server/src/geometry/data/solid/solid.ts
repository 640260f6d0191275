/** `solid(...)`: what a closed surface encloses. */
import type { TriangleSoup } from "../../../mesh/field";
import type { Mesh } from "../../../mesh/mesh";
import { diagonal } from "../../../numerics/box";
import { once } from "../../../numerics/once";
import { shellsOf } from "../../../numerics/shells";
import type { Frame } from "../../frame";
import type { Enclosure, Origin, Shape, SmoothLevelSet } from "../../shape";
import type { DataContext } from "../context";
import { boundaryFacets, straightFacets, WANTED_GAP } from "./boundary";
import { type Closure, closureOf } from "./closure";
import { facesOf, type SolidPatch } from "./faces";
import { allFacets, looseTriangles } from "./facets";
import { labelFacets, type Labels } from "./names";
import { NearestFacet } from "./nearest";
import { carryClosure, carryPoints } from "./placement";
import { Surface } from "./surface";
import { SurfaceDistance } from "./surfaceDistance";
import { Triangulation } from "./triangulation";

/** A curved boundary is divided into at most this many straight facets. */
const MOST_FACETS = 200_000;

/** A shape that has no name yet. */
export interface Solid extends Pick<Shape, "dimension" | "bounds" | "eulers" | "triangulation"> {
  readonly levelSet: SmoothLevelSet;
  readonly patches: readonly SolidPatch[];
  readonly logic: Enclosure;
  /** How far its facets may stray from the curved boundary that they stand for. */
  readonly gap: number;
  /** The name that the file gives to the nearest facet, or "". */
  nameAt(x: number, y: number, z: number): string;
}

export interface SolidOptions {
  /** Facets that turn by more meet in a sharp edge. */
  readonly angle: number;
  /** Whether to cap holes. */
  readonly close?: boolean;
  /** Whether the file's groups name their faces. */
  readonly names?: boolean;
  /** Where the triangles go. */
  readonly frame?: Frame;
}

export function solidShape(
  { dimension, levelSet, bounds, patches, logic, eulers, triangulation, nameAt }: Solid,
  origin: Origin,
): Shape {
  const originOf = once((name: string): Origin => (name ? { ...origin, name } : origin));
  const named = patches.map(({ names = [""], ...patch }) => ({
    ...patch,
    origin: originOf(names[0]),
    sharers: names.length > 1 ? new Set(names.map((name) => originOf(name).name)) : undefined,
  }));
  const originAt: Shape["originAt"] = (x, y, z) => originOf(nameAt(x, y, z));
  return { dimension, levelSet, bounds, patches: named, logic, eulers, triangulation, originAt, backgrounds: () => [] };
}

/** Tells how near a curved boundary is followed, where its facets were too many to get as near as usual. */
export function reportGap({ gap, bounds }: Solid, context: DataContext): void {
  if (gap <= 2 * WANTED_GAP * diagonal(bounds)) return;
  const message = `Its curved boundary is followed to within about ${gap.toExponential(0)}.`;
  context.report({ severity: "info", code: "faceted-boundary", message });
}

export function solidOfTriangles(
  given: TriangleSoup,
  { angle, close = false, names = false, frame }: SolidOptions,
  context: DataContext,
): Solid {
  // STL holds single precision, or six or seven digits of text.
  const mended = closureOf(looseTriangles(given.corners), 1e-6, close, context);
  const closure = frame ? carryClosure(frame, mended) : mended;
  const soup = frame ? { ...given, corners: carryPoints(frame, given.corners) } : given;
  if (names && !soup.groups?.some(({ name }) => name)) reportNoNames(context);
  const label =
    names || closure.caps.length > 0
      ? (surface: Surface) => labelFacets(surface, soup, closure.caps, names)
      : undefined;
  return { ...enclosed(closure, angle, context, label), gap: 0 };
}

export function reportNoNames(context: DataContext): void {
  const message =
    "It gives no names to its faces. Those come from the solids of a text STL, or the groups of an OBJ file.";
  context.report({ severity: "warning", code: "names-lost", message });
}

export function solidOfMesh(
  mesh: Mesh,
  angle: number,
  context: DataContext,
  chosen = boundaryFacets(mesh),
  mostFacets = MOST_FACETS,
): Solid {
  const { facets, gap } = straightFacets(mesh, chosen, mostFacets);
  return { ...enclosed(closureOf(facets, 1e-11, false, context), angle, context), gap };
}

function enclosed(
  { facets, indexed, rounding, embedded }: Closure,
  angle: number,
  context: DataContext,
  label?: (surface: Surface) => Labels,
): Omit<Solid, "gap"> {
  const surface = new Surface(facets);
  const nearest = new NearestFacet(surface, allFacets(surface), indexed);
  const levelSet = new SurfaceDistance(surface, nearest);
  const shells = surface.dimension === 3 ? shellsOf(surface.corners, 3, surface.points.length / 3) : undefined;
  const labels = label?.(surface);
  const { patches, patchOf, patchesNear, bounds } = facesOf(levelSet, angle, rounding, labels, context);
  const eulers = shells?.pinches.length === 0 ? shells.eulers : undefined;
  return {
    dimension: surface.dimension,
    levelSet,
    bounds,
    patches,
    logic: { kind: "enclosure", levelSet, patchesNear },
    eulers,
    triangulation:
      embedded && patches.every(({ names = [] }) => names.length < 2) ? new Triangulation(surface, patchOf) : undefined,
    nameAt(x, y, z) {
      if (!labels) return "";
      nearest.find(x, y, z);
      return labels.names[nearest.facet];
    },
  };
}
