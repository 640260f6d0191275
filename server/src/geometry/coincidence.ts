/** Finds the surfaces that are the same, by sampling them at a few points in general position. */
import type { Dimension } from "../fem/cells";
import { type Box, diagonal, type Vector, vectorOf } from "../numerics/box";
import { dot, magnitude } from "../numerics/vectors";
import type { Form, Sheet } from "./bodies/region";
import { length } from "./levelSets/distance";
import { Plane } from "./levelSets/plane";
import type { SmoothLevelSet } from "./shape";

/** A sheet lies on the sheet `same`, with the opposite sign if `flipped`. */
export interface Match {
  readonly same: Sheet;
  readonly flipped: boolean;
}

interface Sample {
  readonly sheet: Sheet;
  /** σ/‖∇σ‖ at each probe, which a factor on σ does not change. */
  readonly gaps: number[];
  /** What to sort by: the same for equal surfaces. */
  readonly key: number;
  readonly isDistance: boolean;
}

const PROBES = 8;
/** Pairs of curved surfaces whose points are compared, where their functions differ. */
const MOST_PAIRS = 500_000;

/** `box` gives the place and the size of the shape. Each sheet that stands for others maps to itself. */
export function matchSheets(sheets: readonly Sheet[], box: Box, dimension: Dimension): Map<Sheet, Match> {
  const probes = probesAround(box, dimension);
  const tolerance = 1e-11 * diagonal(box) + 1e-13 * magnitude(box);
  const samples = sheets.map((sheet) => sample(sheet, probes)).sort((a, b) => a.key - b.key);
  const matches = new Map<Sheet, Match>();
  const distinct: Sample[] = [];
  for (const next of samples) {
    let match: Match | undefined;
    for (let i = distinct.length - 1; !match && i >= 0 && next.key - distinct[i].key <= tolerance; i--) {
      const sign = proportional(next, distinct[i], tolerance);
      if (sign !== 0) match = { same: distinct[i].sheet, flipped: sign < 0 };
    }
    if (!match) distinct.push(next);
    matches.set(next.sheet, match ?? { same: next.sheet, flipped: false });
  }
  const further = new Map([...matchByPoints(distinct, probes, tolerance), ...matchRoundedPlanes(distinct, box)]);
  for (const [sheet, { same, flipped }] of matches) {
    const onward = further.get(same);
    if (onward) matches.set(sheet, { same: onward.same, flipped: flipped !== onward.flipped });
  }
  return matches;
}

/** A plane from a file is the same as another if they stay within the file's precision of each other across the box. */
function matchRoundedPlanes(distinct: readonly Sample[], box: Box): Map<Sheet, Match> {
  const planes = distinct.map(({ sheet }) => sheet).filter(({ surface }) => surface instanceof Plane);
  const rounded = planes.filter(({ data }) => data);
  const matches = new Map<Sheet, Match>();
  if (rounded.length * planes.length > MOST_PAIRS) return matches;
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((n) => vectorOf((i) => ((n >> i) & 1 ? box.max[i] : box.min[i])));
  const kept = planes.filter(({ data }) => !data);
  for (const sheet of rounded) {
    const own = sheet.surface as Plane;
    const signOf = (other: Plane): number => Math.sign(dot(own.normal, other.normal));
    const same = kept.find(({ surface, data }) => {
      const other = surface as Plane;
      const slack = sheet.data!.precision + (data?.precision ?? 0);
      return corners.every(
        (p) => Math.abs(own.value(...p) / own.slope - (signOf(other) * other.value(...p)) / other.slope) <= slack,
      );
    });
    if (same) matches.set(sheet, { same, flipped: signOf(same.surface as Plane) < 0 });
    else kept.push(sheet);
  }
  return matches;
}

/** Within the box and well around it, by steps that are irrational multiples of each other. */
function probesAround(box: Box, dimension: Dimension): Vector[] {
  const steps = [Math.SQRT2, Math.sqrt(3), Math.sqrt(7)];
  return Array.from({ length: PROBES }, (_, n) =>
    vectorOf((i) => {
      const reach = diagonal(box) * (n < 2 ? 0.3 : 0.8) * (0.3 + (((n + 1) * steps[i]) % 1));
      return i < dimension ? (box.min[i] + box.max[i]) / 2 + ((n >> i) & 1 ? reach : -reach) : 0;
    }),
  );
}

const slope = new Float64Array(3);

function sample(sheet: Sheet, probes: readonly Vector[]): Sample {
  let isDistance = true;
  const gaps = probes.map(([x, y, z]) => {
    const value = sheet.surface.gradient(x, y, z, slope);
    const steepness = length(slope[0], slope[1], slope[2]);
    isDistance &&= Math.abs(steepness - 1) < 1e-9;
    return value / steepness;
  });
  return { sheet, gaps, key: Math.abs(gaps.find(Number.isFinite) ?? 0), isDistance };
}

/** The sign of the factor between two functions, or 0 if there is none. */
function proportional(a: Sample, b: Sample, tolerance: number): number {
  if (a.sheet.surface === b.sheet.surface) return 1;
  if (!isComparable(a.sheet.form, b.sheet.form)) return 0;
  if (a.gaps.filter(Number.isFinite).length < PROBES / 2) return 0;
  const agrees = (sign: number): boolean =>
    a.gaps.every((gap, i) => Math.abs(gap - sign * b.gaps[i]) <= tolerance || Object.is(gap, sign * b.gaps[i]));
  return agrees(1) ? 1 : agrees(-1) ? -1 : 0;
}

function isComparable(a: Form, b: Form): boolean {
  if (typeof a === "string" || typeof b === "string") return typeof a === typeof b;
  return a.lineage !== undefined && a.lineage === b.lineage;
}

/** One surface may have unlike functions, as a circle and x² + y² − 1 do. Then at least one of them is no distance. */
function matchByPoints(distinct: readonly Sample[], probes: readonly Vector[], tolerance: number): Map<Sheet, Match> {
  const curved = distinct.filter(({ sheet }) => sheet.form === "simple" && !(sheet.surface instanceof Plane));
  const kept = curved.filter(({ isDistance }) => isDistance).map(({ sheet }) => sheet);
  const others = curved.filter(({ isDistance }) => !isDistance).map(({ sheet }) => sheet);
  const matches = new Map<Sheet, Match>();
  if (curved.length < 2 || others.length * curved.length > MOST_PAIRS) return matches;
  for (const sheet of others) {
    const points = pointsOn(sheet.surface, probes, tolerance);
    const same = kept.find(
      ({ surface }) =>
        holds(surface, points, tolerance) && holds(sheet.surface, pointsOn(surface, probes, tolerance), tolerance),
    );
    if (!same) {
      kept.push(sheet);
      continue;
    }
    sheet.surface.gradient(...points[0], slope);
    const [gx, gy, gz] = slope;
    same.surface.gradient(...points[0], slope);
    matches.set(sheet, { same, flipped: gx * slope[0] + gy * slope[1] + gz * slope[2] < 0 });
  }
  return matches;
}

function holds(surface: SmoothLevelSet, points: readonly Vector[], tolerance: number): boolean {
  const isOn = ([x, y, z]: Vector): boolean =>
    Math.abs(surface.gradient(x, y, z, slope)) <= tolerance * length(slope[0], slope[1], slope[2]);
  return points.length === PROBES && points.every(isOn);
}

/** The probes that Newton's method brings onto the surface. */
function pointsOn(surface: SmoothLevelSet, probes: readonly Vector[], tolerance: number): Vector[] {
  return probes.flatMap(([x, y, z]): Vector[] => {
    for (let count = 0; count < 100; count++) {
      const value = surface.gradient(x, y, z, slope);
      const steepness = length(slope[0], slope[1], slope[2]);
      if (Math.abs(value) <= (tolerance / 16) * steepness) return [[x, y, z]];
      const step = value / steepness ** 2;
      [x, y, z] = [x - step * slope[0], y - step * slope[1], z - step * slope[2]];
    }
    return [];
  });
}
