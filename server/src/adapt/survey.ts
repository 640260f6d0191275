/**
 * Finds points on every part of the true surface, however small. Space is divided until bounds on each patch
 * show that it is absent from a cell or is a gentle sheet in it, so no hole or island can hide between samples.
 */
import { isInside, patchesOf, withinBall, type Verdict } from "../geometry/logic";
import { project } from "../geometry/projection";
import type { Patch, Shape, SmoothLevelSet } from "../geometry/shape";
import { invertSmall } from "../numerics/dense";
import { diagonal } from "../numerics/box";
import { distanceBetween } from "../mesh/facets";
import { freedomWithin } from "../solver/freedom";
import type { Start } from "./job";

/** A point of the surface that the mesh must pass. */
export interface Witness {
  readonly point: Float64Array;
  /** One for a face, two for a crease, and as many as there are dimensions for a corner. */
  readonly patches: readonly number[];
  /** The radius of the cell that it stands for. */
  readonly radius: number;
  /** The radius of the tightest bend of its face or crease. */
  readonly bend: number;
}

export interface Survey {
  readonly witnesses: readonly Witness[];
  /** A place that it had to leave unresolved, for the number of cells. */
  readonly unresolved?: Float64Array;
}

type Character = "gentle" | "steep" | "bumpy";

interface SurveyCell {
  readonly centre: Float64Array;
  readonly logic: Verdict;
}

/** A patch is a gentle sheet where its gradient changes by less than this share. */
const GENTLE = 0.8;
const SUSPECT = 12;
const SPARE_CELLS = 400_000;
const FEW_CELLS = 3000;
const MAX_PATCHES_IN_CELL = 12;
const slope = new Float64Array(12);

function unitNormal(surface: SmoothLevelSet, p: ArrayLike<number>): number[] {
  surface.gradient(p[0], p[1], p[2], slope);
  const length = Math.sqrt(slope[0] ** 2 + slope[1] ** 2 + slope[2] ** 2);
  return [slope[0] / length, slope[1] / length, slope[2] / length];
}

/** Whether a patch is a gentle sheet in a ball, a steep one, or one that may hide a bump higher than `finest`. */
function characterOf(
  { surface, flat }: Patch,
  centre: Float64Array,
  radius: number,
  d: number,
  finest: number,
): Character {
  if (flat) return "gentle";
  const [x, y, z] = centre;
  surface.gradient(x, y, z, slope);
  const [gx, gy, gz] = slope;
  const steepness = Math.sqrt(gx * gx + gy * gy + gz * gz);
  const bound = surface.slopeSpread(x, y, z, radius);
  if (!(bound < GENTLE * steepness)) return "steep";
  if (bound * radius < finest * steepness) return "gentle";
  // Where the slope is seen to change far less than its bound allows, it may do the rest between the samples.
  for (let k = 0; k < 2 * d; k++) {
    const step = k & 1 ? radius : -radius;
    surface.gradient(k >> 1 === 0 ? x + step : x, k >> 1 === 1 ? y + step : y, k >> 1 === 2 ? z + step : z, slope);
    if (SUSPECT * Math.sqrt((slope[0] - gx) ** 2 + (slope[1] - gy) ** 2 + (slope[2] - gz) ** 2) > bound)
      return "gentle";
  }
  return "bumpy";
}

/** `spacing` is the widest cell, and `finest` the size below which detail does not matter. */
export function survey(shape: Shape, start: Start, spacing: number, finest: number, tick: () => void): Survey {
  const d = shape.dimension;
  const { min, max } = start.box;
  // Cubes on a lattice that is offset by no simple fraction, so that their centres avoid planes of symmetry.
  let half = spacing / 2;
  while (2 * half < 1.1 * diagonal(start.box)) half *= 2;
  const origin = Float64Array.from(min, (low, a) =>
    a < d ? (low + max[a]) / 2 + spacing * [0.0137, 0.0291, 0.0419][a] : 0,
  );
  let cells: SurveyCell[] = [{ centre: origin, logic: shape.logic }];
  const witnesses: Witness[] = [];
  let unresolved: Float64Array | undefined;
  for (let visited = 0; cells.length > 0; half /= 2) {
    const radius = half * Math.sqrt(d);
    const exhausted =
      2 * half <= spacing && (visited += cells.length) + 4 * cells.length > SPARE_CELLS + start.mesh.cells.length;
    // A tip takes few cells to follow, and a slender one reaches far beyond the last cell that sees it.
    const divisible = radius > finest / (cells.length < FEW_CELLS ? 16 : 1);
    const next: SurveyCell[] = [];
    cells.forEach(({ centre, logic: outer }, index) => {
      if (index % 512 === 0) tick();
      if (min.some((low, a) => a < d && (centre[a] + half < low || centre[a] - half > max[a]))) return;
      const logic = withinBall(outer, shape.patches, centre, 1.01 * radius);
      if (typeof logic === "boolean") return;
      const near = 2 * half > spacing ? [] : patchesOf(logic);
      const crowded = near.length > (16 * half > spacing ? 2 * d : MAX_PATCHES_IN_CELL);
      const characters = divisible ? near.map((k) => characterOf(shape.patches[k], centre, radius, d, finest)) : [];
      const rough = 2 * half > spacing || (divisible && crowded) || characters.includes("steep");
      const bumpy = characters.includes("bumpy") && cells.length < SPARE_CELLS / 20;
      if (rough && exhausted && radius > 2 * finest && start.holds(centre)) unresolved ??= centre;
      if (!(rough || bumpy) || exhausted) {
        const { found, corners } = collect(shape, logic, near.slice(0, MAX_PATCHES_IN_CELL), centre, half);
        if (corners < 2 || radius <= finest || exhausted) return void witnesses.push(...found);
      }
      for (let child = 0; child < 2 ** d; child++) {
        next.push({ centre: centre.map((c, a) => (a < d ? c + half * (((child >> a) & 1) - 0.5) : 0)), logic });
      }
    });
    cells = next;
  }
  return { witnesses: witnesses.filter(({ point }) => start.holds(point)), unresolved };
}

/** The points nearest to a cell's centre on each face, crease and corner in it, and how many corners are close by. */
function collect(
  shape: Shape,
  logic: Verdict,
  near: number[],
  centre: Float64Array,
  half: number,
): { found: Witness[]; corners: number } {
  const found: Witness[] = [];
  const corners: Float64Array[] = [];
  const d = shape.dimension;
  const radius = half * Math.sqrt(d);
  const extend = (patches: number[], from: Float64Array, first: number): void => {
    for (let k = first; k < near.length; k++) {
      const chosen = [...patches, near[k]];
      const surfaces = chosen.map((patch) => shape.patches[patch].surface);
      const point = from.slice();
      if (project(point, surfaces, { reach: radius }) !== chosen.length) continue;
      const offset = Math.max(
        Math.abs(point[0] - centre[0]),
        Math.abs(point[1] - centre[1]),
        Math.abs(point[2] - centre[2]),
      );
      if (offset > 3 * radius) continue;
      if (chosen.length < d) extend(chosen, point, k + 1);
      const [own, close] = [offset <= half * (1 + 1e-9), distanceBetween(point, centre) < radius];
      // Newton's method may pass the nearest of two shallow crossings, so a cell also reports those next door.
      if (!own && !(close && chosen.length > 1)) continue;
      const normals = surfaces.map((surface) => unitNormal(surface, point));
      if (!boundsShape(shape, logic, point, normals, radius)) continue;
      if (chosen.length === d && corners.every((other) => distanceBetween(other, point) > 1e-6 * radius))
        corners.push(point);
      const flat = chosen.every((patch) => shape.patches[patch].flat);
      found.push({
        point,
        patches: chosen,
        radius,
        bend: flat ? Infinity : bendRadius(surfaces, point, normals, half, d),
      });
    }
  };
  extend([], centre, 0);
  return { found, corners: corners.length };
}

/** Whether each of the patches that cross at a point, with these normals, has the shape on just one side there. */
function boundsShape(shape: Shape, logic: Verdict, point: Float64Array, normals: number[][], size: number): boolean {
  if (typeof logic !== "boolean" && logic.kind === "side") return true;
  const rows = [...normals.flat(), ...freedomWithin(normals, 3)];
  const dual = new Float64Array(9);
  invertSmall(rows, 3, dual);
  const step = 1e-7 * size + 1e-14 * Math.max(...point.map(Math.abs));
  const inside = Array.from({ length: 2 ** normals.length }, (_, sector) => {
    const along = (a: number): number =>
      normals.reduce((sum, _, k) => sum + step * dual[3 * a + k] * (((sector >> k) & 1) * 2 - 1), point[a]);
    return isInside(logic, shape.patches, along(0), along(1), along(2));
  });
  return normals.every((_, k) => inside.some((value, sector) => value !== inside[sector ^ (1 << k)]));
}

/** From how the normals turn over a finite step, which also serves faceted data. */
function bendRadius(
  surfaces: SmoothLevelSet[],
  point: Float64Array,
  normals: number[][],
  step: number,
  d: number,
): number {
  const tangents = freedomWithin(normals, d);
  const turns: number[][] = [];
  for (let t = 0; t < tangents.length; t += 3) {
    const ends = [-step, step].map((by) => point.map((c, a) => c + by * tangents[t + a]));
    if (surfaces.length > 1) {
      // The tangent at a step's distance from a curve of radius R lies step² / 2R away from it.
      const foot = ends[1].slice();
      const found = project(foot, surfaces, { reach: step }) > 0;
      return found ? (step * step) / (2 * Math.hypot(...foot.map((c, a) => c - ends[1][a]))) : step;
    }
    const [before, after] = ends.map((end) => unitNormal(surfaces[0], end));
    turns.push(after.map((c, a) => (c - before[a]) / (2 * step)));
  }
  if (turns.length === 0) return Infinity;
  const dot = (u: number[], v: number[]): number => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
  const [u, v = [0, 0, 0]] = turns;
  const largest = (dot(u, u) + dot(v, v)) / 2 + Math.hypot((dot(u, u) - dot(v, v)) / 2, dot(u, v));
  return Number.isNaN(largest) ? step : 1 / Math.sqrt(largest);
}

/**
 * Points of the surface that lead away from a corner or crease, along each of its creases or faces, at ever longer
 * steps. A cap that barely pokes through another surface may have no witness of its own but its rim.
 */
export function flanksOf(shape: Shape, witness: Witness, shortest: number): Witness[] {
  const { point, patches, radius } = witness;
  const normalsAt = (at: Float64Array, among: readonly number[]): number[][] =>
    among.map((k) => unitNormal(shape.patches[k].surface, at));
  const logic = withinBall(shape.logic, shape.patches, point, 4 * radius);
  const along = freedomWithin(normalsAt(point, patches), 3);
  return patches.flatMap((left) => {
    const kept = patches.filter((patch) => patch !== left);
    const surfaces = kept.map((patch) => shape.patches[patch].surface);
    const away = freedomWithin([...normalsAt(point, kept), ...(along.length > 0 ? [[...along]] : [])], 3);
    const found: Witness[] = [];
    for (let step = shortest; step < 2 * radius && away.length > 0; step *= 1.15) {
      for (const by of [step, -step]) {
        const at = point.map((c, a) => c + by * away[a]);
        if (project(at, surfaces, { reach: step }) !== kept.length || distanceBetween(at, point) > 2 * step) continue;
        if (boundsShape(shape, logic, at, normalsAt(at, kept), radius))
          found.push({ ...witness, point: at, patches: kept });
      }
    }
    return found;
  });
}
