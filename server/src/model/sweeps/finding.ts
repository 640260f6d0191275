/** Whether a model is swept from a section, judged by its surface alone, however it was written. */
import { unitNormal } from "../../geometry/projection";
import type { Located } from "../../geometry/source";
import { diagonal, type Vector, vectorOf } from "../../numerics/box";
import { solveDense } from "../../numerics/dense";
import { rounded } from "../../numerics/rounding";
import {
  along,
  boxSupport,
  crossProduct,
  dot,
  interpolated,
  minus,
  norm,
  stepped,
  times,
  type Triple,
  unit,
} from "../../numerics/vectors";
import { coincidence, type Model, zoningWithin } from "../model";
import { OUTSIDE } from "../zones";
import { extrusion, headingAt, type Motion, revolution } from "./motion";

/** A flat face that lies in a section. */
export interface Level {
  readonly w: number;
  /** Absent for a side of the grid, and where a ring closes. */
  readonly patch?: number;
}

/** Between one level and the next, the section is the same. */
export interface Sweep {
  readonly motion: Motion;
  /** Ascending. Those of a revolution end a whole turn after they begin. */
  readonly levels: readonly Level[];
  /** For each patch that runs along the motion, a w at which it bounds something. */
  readonly lateral: ReadonlyMap<number, number>;
}

/** Normals are square to a direction within this cosine, or a file's within its own precision over a cell. */
const SQUARE = 1e-7;
/** Beyond so many patches times slabs, the section is no simpler than the solid. */
const MOST_SECTIONS = 20_000;

interface Facing {
  readonly patch: number;
  readonly point: Float64Array;
  readonly normal: Vector;
  readonly slack: number;
}

function facingsOf({ features, patches, start }: Model): Facing[] {
  return [...features.samples.filter(({ patches: on }) => on.length === 1), ...features.rims].flatMap(
    ({ point, patches: on, radius }) =>
      on
        .filter((k) => k < patches.length)
        .map((patch) => ({
          patch,
          point,
          normal: unitNormal(patches[patch].surface, point),
          slack: SQUARE + (10 * (patches[patch].data?.precision ?? 0)) / Math.min(radius, start.spacing),
        })),
  );
}

/** Clears the rounding from a unit vector, and makes its largest component positive. */
function tidy(direction: Triple): Vector {
  const own = unit(direction);
  const largest = own.reduce((p, q) => (Math.abs(q) > Math.abs(p) + 1e-9 ? q : p));
  return unit(own.map((c) => (Math.abs(c) < 1e-9 ? 0 : c * Math.sign(largest))));
}

/** The axis that all the normals meet: a·(p × n) + m·n = 0 in its Plücker coordinates, by least squares (Pottmann and Randrup, 1998). */
function axisMetBy(facings: readonly Facing[], { start: { box } }: Model): Motion[] {
  const [centre, size] = [interpolated(box.min, box.max, 0.5), diagonal(box)];
  const rows = facings.map(({ point, normal }) => [
    ...crossProduct(times(minus(point, centre), 1 / size), normal),
    ...normal,
  ]);
  return [2, 0, 1].flatMap((held) => {
    const free = [0, 1, 2, 3, 4, 5].filter((k) => k !== held);
    const product = (i: number, j: number): number => rows.reduce((sum, row) => sum + row[i] * row[j], 0);
    const solution = Float64Array.from(free, (i) => -product(i, held));
    if (!solveDense(Float64Array.from(free.flatMap((i) => free.map((j) => product(i, j)))), solution, 5)) return [];
    const line = [...solution].toSpliced(held, 0, 1);
    const foot = stepped(centre, crossProduct(line, line.slice(3)), size / dot(line, line));
    const axis = tidy(line);
    const nearest = stepped(foot, axis, -dot(foot, axis));
    return [
      revolution(
        vectorOf((a) => (Math.abs(nearest[a]) < 1e-12 * size ? 0 : nearest[a])),
        axis,
      ),
    ];
  });
}

function sweepBy(model: Model, facings: readonly Facing[], motion: Motion): Sweep | undefined {
  const { patches, start, zones, shape } = model;
  const gridAxis = motion.revolves ? -1 : motion.axis.indexOf(1);
  // Only along an axis of the grid can its sides be sides of the sweep.
  const isWhole =
    !zones[OUTSIDE].kept &&
    [shape.bounds.min, shape.bounds.max].every((corner) => start.holds(Float64Array.from(corner)));
  if (gridAxis < 0 && !isWhole) return undefined;
  const [lateral, found] = [new Map<number, number>(), [] as Level[]];
  for (const { patch, point, normal, slack } of facings) {
    const [heading, [, , w]] = [headingAt(motion, point), motion.coordinatesOf(point)];
    if (Math.abs(dot(normal, heading)) <= slack) lateral.set(patch, w);
    else if (patches[patch].flat && norm(crossProduct(normal, heading)) <= slack) found.push({ w, patch });
    else return undefined;
  }
  if (gridAxis >= 0) found.push({ w: start.box.min[gridAxis] }, { w: start.box.max[gridAxis] });
  const same = motion.revolves ? 1e-8 : 100 * coincidence(model, {}, start.spacing);
  const levels: Level[] = [];
  for (const level of found.sort((p, q) => p.w - q.w)) {
    const last = levels.at(-1);
    const isKnown =
      last &&
      (level.w - last.w <= same || (level.patch !== undefined && level.patch === last.patch && !motion.revolves));
    if (!isKnown) levels.push(level);
  }
  if (motion.revolves && levels.length === 0) levels.push({ w: 0 });
  if (motion.revolves) levels.push({ ...levels[0], w: levels[0].w + 2 * Math.PI });
  const repeats = ({ value }: Located<Vector>): boolean => {
    const cosine = Math.abs(dot(unit(value), motion.axis));
    return !motion.revolves && Math.min(cosine, 1 - cosine) < 1e-12;
  };
  const fits = levels.length > 1 && levels.length * patches.length <= MOST_SECTIONS && model.periods.every(repeats);
  return fits && isClearOfAxis(model, motion) ? { motion, levels, lateral } : undefined;
}

function isClearOfAxis(model: Model, { revolves, origin, axis }: Motion): boolean {
  const { box, spacing } = model.start;
  const [low, high] = [-boxSupport(box, times(axis, -1)), boxSupport(box, axis)].map((end) => end - dot(origin, axis));
  for (let v = low; revolves && v < high; v += spacing / 8) {
    const { rest, claims } = zoningWithin(model, stepped(origin, axis, v), 1e-4 * spacing);
    if (claims.length > 0 || model.zones[rest].kept) return false;
  }
  return true;
}

/**
 * An extrusion is preferred to a revolution. Among extrusions it takes the one with the fewest levels, whose
 * section shows most of the part, and then the shortest, as through a plate.
 */
export function findSweep(model: Model): Sweep | undefined {
  const facings = facingsOf(model);
  const axes = new Map([2, 1, 0].map((a) => [along(a, 1).join(), along(a, 1)]));
  for (const { normal } of facings.filter(({ patch }) => model.patches[patch].flat)) {
    const key = tidy(normal)
      .map((c) => Math.round(1e6 * c) / 1e6)
      .join();
    if (!axes.has(key)) axes.set(key, tidy(normal));
  }
  const extrusions = [...axes.values()].flatMap((axis) => sweepBy(model, facings, extrusion(axis)) ?? []);
  const cost = ({ levels, motion }: Sweep): number => {
    const own = levels.filter(({ patch }) => patch !== undefined);
    const depth =
      own.length < 2
        ? boxSupport(model.start.box, motion.axis) + boxSupport(model.start.box, times(motion.axis, -1))
        : own.at(-1)!.w - own[0].w;
    return rounded(Math.max(2, own.length) + depth / (2 * diagonal(model.start.box)));
  };
  if (extrusions.length > 0) return extrusions.reduce((p, q) => (cost(q) < cost(p) ? q : p));
  // The flat ends of a partial revolution do not face the axis.
  const curved = facings.filter(({ patch }) => !model.patches[patch].flat);
  for (const motion of [facings, curved].flatMap((own) => axisMetBy(own, model))) {
    const sweep = sweepBy(model, facings, motion);
    if (sweep) return sweep;
  }
  return undefined;
}
