/** The C² cubic spline through points, with the chord lengths as knot spacing. */
import { Segment } from "./segment";

/**
 * One cubic from each point to the next. Each point is x, y, z and then any further channels; neighbours must differ.
 * A closed spline is periodic. An open one has not-a-knot ends, so three points give a parabola and two a line.
 */
export function splineThrough(points: readonly (readonly number[])[], closed: boolean): Segment[] {
  const next = (i: number): readonly number[] => points[(i + 1) % points.length];
  const spacing = points
    .slice(0, closed ? undefined : -1)
    .map((p, i) => Math.hypot(...[0, 1, 2].map((axis) => next(i)[axis] - p[axis])));
  const moments = points[0].map((_, channel) => {
    const slopes = spacing.map((h, i) => (next(i)[channel] - points[i][channel]) / h);
    return (closed ? periodicMoments : openMoments)(spacing, slopes);
  });
  return spacing.map((h, i) => {
    const channels = moments.map((m, channel) => {
      const [from, first, last] = [points[i][channel], m[i] * h * h, m[i + 1] * h * h];
      return [from, next(i)[channel] - from - first / 3 - last / 6, first / 2, (last - first) / 6];
    });
    return new Segment(channels);
  });
}

/** The row of an inner knot: three factors on the second derivatives, and the right-hand side. */
type Row = [below: number, diagonal: number, above: number, right: number];

function innerRows(h: readonly number[], slopes: readonly number[]): Row[] {
  return h.slice(1).map((after, i) => [h[i], 2 * (h[i] + after), after, 6 * (slopes[i + 1] - slopes[i])]);
}

/** The second derivative at each knot. */
function openMoments(h: readonly number[], slopes: readonly number[]): number[] {
  const n = h.length;
  if (n < 3) return Array(n + 1).fill(n === 2 ? (2 * (slopes[1] - slopes[0])) / (h[0] + h[1]) : 0);
  const rows = innerRows(h, slopes);
  // The third derivative does not jump at the second knot and at the last but one, which eliminates the ends.
  const [first, last] = [h[0] / h[1], h[n - 1] / h[n - 2]];
  rows[0][1] += h[0] * (1 + first);
  rows[0][2] -= h[0] * first;
  rows[n - 2][1] += h[n - 1] * (1 + last);
  rows[n - 2][0] -= h[n - 1] * last;
  const m = solveTridiagonal(rows);
  return [m[0] + first * (m[0] - m[1]), ...m, m[n - 2] + last * (m[n - 2] - m[n - 3])];
}

/** The inner moments are affine in that of the first knot, whose own row then settles it. */
function periodicMoments(h: readonly number[], slopes: readonly number[]): number[] {
  const n = h.length;
  const rows = innerRows(h, slopes);
  const fixed = solveTridiagonal(rows);
  const response = solveTridiagonal(rows.map(([a, b, c], i) => [a, b, c, -(i === 0 ? a : 0) - (i === n - 2 ? c : 0)]));
  const neighbours = (m: readonly number[]): number => h[0] * m[0] + h[n - 1] * m[n - 2];
  const own = (6 * (slopes[0] - slopes[n - 1]) - neighbours(fixed)) / (2 * (h[0] + h[n - 1]) + neighbours(response));
  return [own, ...fixed.map((m, i) => m + own * response[i]), own];
}

/** The Thomas algorithm. The rows are diagonally dominant, so it needs no pivoting. */
function solveTridiagonal(rows: readonly Row[]): number[] {
  const [upper, solution]: number[][] = [[], []];
  rows.forEach(([below, diagonal, above, right], i) => {
    const pivot = diagonal - below * (upper[i - 1] ?? 0);
    upper.push(above / pivot);
    solution.push((right - below * (solution[i - 1] ?? 0)) / pivot);
  });
  for (let i = rows.length - 2; i >= 0; i--) solution[i] -= upper[i] * solution[i + 1];
  return solution;
}
