/** From the pieces of an outline, as they are written, to a closed loop that does not cross itself. */
import { boxAround, diagonal, type Vector } from "../../numerics/box";
import { dot, minus, norm, plus, times, ZERO } from "../../numerics/vectors";
import { cross } from "../bodies/edges";
import type { OutlinePiece } from "../description";
import { CurveFault, placeText } from "./fault";
import { formulaSegments } from "./formulaCurve";
import { NODES } from "./polynomials";
import { findClosePair } from "./proximity";
import { lengthOf, reversed, Segment } from "./segment";
import { splineThrough } from "./spline";
import { bridged, tamed } from "./taming";

/** A smooth piece, with the inside on its left. */
export interface Run {
  readonly segments: readonly Segment[];
  readonly straight?: boolean;
  readonly circle?: { readonly center: Vector; readonly radius: number };
}

/** The end of a formula that misses a neighbour by this share of the size is meant to meet it. */
const SNAP = 1e-7;
/** Lengths below this share of the size are rounding. */
const ROUNDING = 1e-12;
/** Two parts of a loop that are nearer along it than this share of its size may touch, as at a cusp. */
const NEIGHBOURHOOD = 1e-4;
/** In radians, the most that a segment of an arc turns. */
const ARC_STEP = 0.2;

const loops = new WeakMap<readonly OutlinePiece[], Run[]>();

/** Anticlockwise. Throws a `CurveFault`. */
export function loopOf(pieces: readonly OutlinePiece[]): readonly Run[] {
  if (!loops.has(pieces)) loops.set(pieces, closedLoop(pieces));
  return loops.get(pieces)!;
}

function blaming<T>(piece: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof CurveFault) error.piece ??= piece;
    throw error;
  }
}

function closedLoop(pieces: readonly OutlinePiece[]): Run[] {
  const formulas = pieces.map((piece, i) => (piece.kind === "formula" ? blaming(i, () => formulaSegments(piece)) : []));
  const marks = pieces.map((piece, i): readonly Vector[] => {
    if (piece.kind === "formula") return [...formulas[i].map(({ start }) => start), formulas[i].at(-1)!.end];
    return piece.kind === "line" ? [piece.to] : piece.kind === "arc" ? [piece.through, piece.to] : piece.points;
  });
  const size = diagonal(boxAround(marks.flat(2), 3));
  const isNear = (a: Vector, b: Vector, share: number): boolean =>
    norm(minus(a, b)) <= share * size + 8 * Number.EPSILON * norm(a);
  const ends = marks.map((own, i) => {
    const next = (i + 1) % pieces.length;
    const snaps =
      pieces[i].kind === "formula" && pieces[next].kind !== "formula" && isNear(own.at(-1)!, marks[next][0], SNAP);
    return snaps ? marks[next][0] : own.at(-1)!;
  });
  const lineRuns = (from: Vector, to: Vector): Run[] =>
    isNear(from, to, ROUNDING) ? [] : [{ segments: [Segment.line(from, to)], straight: true }];
  const splineRuns = (given: readonly Vector[], closed: boolean): Run[] => {
    const points = given.filter((point, i) => (i === 0 && !closed) || !isNear(point, given.at(i - 1)!, ROUNDING));
    if (points.length < 3) return closed || points.length < 2 ? [] : lineRuns(points[0], points[1]);
    const segments = splineThrough(points, closed).flatMap((segment) => tamed(segment, size));
    return [
      curvedRun(
        bridged(
          segments,
          points[0],
          points.at(closed ? 0 : -1)!,
          size,
          "The points turn back there: check their order.",
        ),
        size,
      ),
    ];
  };

  const runsOf = (piece: OutlinePiece, i: number): Run[] => {
    const from = ends.at(i - 1)!;
    const first = marks[i][0];
    switch (piece.kind) {
      case "line":
        return lineRuns(from, piece.to);
      case "arc":
        return [arcRun(from, piece.through, piece.to)];
      case "ring":
        return splineRuns(piece.points, true);
      case "smooth":
        return i === 0
          ? [...lineRuns(from, first), ...splineRuns(piece.points, false)]
          : splineRuns([from, ...piece.points], false);
      case "formula": {
        const start = isNear(from, first, SNAP) ? from : first;
        return [...lineRuns(from, start), curvedRun(pulled(formulas[i], start, ends[i]), size)];
      }
    }
  };
  const byPiece = pieces.map((piece, i) => blaming(i, () => runsOf(piece, i)));
  const runs = byPiece.flat();
  const area = areaOf(runs);
  if (runs.length > 0 && (runs.length > 2 || runs.some(({ straight }) => !straight))) checkSimple(byPiece, size);
  if (!(Math.abs(area) > ROUNDING * size * size)) {
    throw new CurveFault(
      "degenerate-shape",
      "This outline encloses no area. It needs at least 3 points that are not on one line.",
    );
  }
  return area > 0 ? runs : runs.map((run) => ({ ...run, segments: reversed(run.segments) })).reverse();
}

/** Moves the ends of a run by a little, and the rest in proportion. */
function pulled(segments: readonly Segment[], start: Vector, end: Vector): Segment[] {
  const [first, last] = [minus(start, segments[0].start), minus(end, segments.at(-1)!.end)];
  const total = lengthOf(segments);
  const shiftAt = (travelled: number): Vector => plus(first, times(minus(last, first), travelled / total));
  let travelled = 0;
  return segments.map((segment) => segment.pulled(shiftAt(travelled), shiftAt((travelled += segment.chord))));
}

/** A curve that happens to be straight becomes a line, so that its facets stay flat. */
function curvedRun(segments: readonly Segment[], size: number): Run {
  const line = Segment.line(segments[0].start, segments.at(-1)!.end);
  const isOnLine = (point: Vector): boolean =>
    Math.abs(cross(minus(point, line.start), line.velocity(0))) < ROUNDING * size * line.chord;
  return segments.every(({ points }) => points.every(isOnLine)) ? { segments: [line], straight: true } : { segments };
}

function arcRun(from: Vector, through: Vector, to: Vector): Run {
  const [u, v] = [minus(through, from), minus(to, from)];
  const twice = 2 * cross(u, v);
  if (!(Math.abs(twice) > 1e-9 * Math.max(dot(u, u), dot(v, v)))) {
    const places = [from, through, to].map((point) => placeText(point, 2, norm(u)));
    const message = `No arc runs from ${places[0]} through ${places[1]} to ${places[2]}. The three must differ, and not lie on one line.`;
    throw new CurveFault("degenerate-shape", message);
  }
  const inward: Vector = [
    (v[1] * dot(u, u) - u[1] * dot(v, v)) / twice,
    (u[0] * dot(v, v) - v[0] * dot(u, u)) / twice,
    0,
  ];
  const turn = Math.atan2(-cross(inward, v), dot(inward, minus(inward, v)));
  const sweep = turn * twice > 0 ? turn : turn + 2 * Math.PI * Math.sign(twice);
  const count = Math.ceil(Math.abs(sweep) / ARC_STEP);
  // Measured from the start, so that a flat arc loses no digits to its far centre.
  const pointAt = (angle: number): Vector =>
    plus(from, plus(times(inward, 2 * Math.sin(angle / 2) ** 2), times([inward[1], -inward[0], 0], Math.sin(angle))));
  const segments = Array.from({ length: count }, (_, k) =>
    Segment.through(
      NODES,
      NODES.map((node) => pointAt((sweep * (k + node)) / count)),
    ),
  );
  return { segments, circle: { center: plus(from, inward), radius: norm(inward) } };
}

/** Of the polygon through the segments' ends and middles, which is enough for the winding. */
function areaOf(runs: readonly Run[]): number {
  const points = runs.flatMap(({ segments }) => segments.flatMap((segment) => [segment.start, segment.at(0.5)]));
  const base = points.at(0) ?? ZERO;
  return points.reduce((area, point, i) => area + cross(minus(points.at(i - 1)!, base), minus(point, base)) / 2, 0);
}

function checkSimple(byPiece: readonly (readonly Run[])[], size: number): void {
  const segments = byPiece.flatMap((runs) => runs.flatMap((run) => run.segments));
  const owners = byPiece.flatMap((runs, piece) => runs.flatMap((run) => run.segments.map(() => piece)));
  const [total, near, touching] = [lengthOf(segments), NEIGHBOURHOOD * size, ROUNDING * size];
  const pair = findClosePair(segments, touching, (a, b) => {
    const [least, most] = [b.from - a.from - a.length, b.from + b.length - a.from];
    if (most < near || total - least < near) return "clear";
    const apart = least > near / 2 && total - most > near / 2;
    return apart && a.thickness + b.thickness < touching && Math.max(a.length, b.length) < near ? "found" : "unsure";
  });
  if (!pair) return;
  const message = `This outline crosses or touches itself at ${placeText(pair[1].segment.start, 2, 1e3 * size)}. List its points in order around the shape.`;
  throw Object.assign(new CurveFault("self-crossing-outline", message), { piece: owners[pair[1].index] });
}
