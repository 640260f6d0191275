/** From a polygon's points to the edges that bound it. */
import { boxAround, type Vector } from "../../numerics/box";
import type { Edge } from "../levelSets/outline";
import { dot, magnitude, minus, norm, plus, times, unit } from "../../numerics/vectors";
import type { Axis } from "./body";

export const cross = (a: Vector, b: Vector): number => a[0] * b[1] - a[1] * b[0];

/** Anticlockwise, with collinear neighbours merged. In a profile, only what lies beside the axis is kept. */
export function edgesOf(points: readonly Vector[], axis?: Axis): Edge[] {
  const roundOff = 8 * Number.EPSILON * magnitude(boxAround(points.flat(), 3));
  const corners = cornersOf(points, roundOff);
  const next = (i: number): number => (i + 1) % corners.length;
  const area = corners.reduce((sum, p, i) => sum + cross(minus(p, points[0]), minus(corners[next(i)], points[0])), 0);
  if (area < 0) corners.reverse();
  const tangents = corners.map((corner, i) => unit(minus(corners[next(i)], corner)));
  const edges = corners.map((start, i) => ({
    start,
    end: corners[next(i)],
    tangent: tangents[i],
    before: tangents.at(i - 1),
    after: tangents[next(i)],
  }));
  return axis ? edges.flatMap((edge) => clip(edge, axis) ?? []) : edges;
}

function cornersOf(points: readonly Vector[], roundOff: number): Vector[] {
  const isStraight = (a: Vector, b: Vector, c: Vector): boolean =>
    Math.abs(cross(minus(b, a), minus(c, a))) <= roundOff * Math.max(norm(minus(c, a)), norm(minus(b, a)));
  const kept: Vector[] = [];
  for (const point of points) {
    while (kept.length > 1 && isStraight(kept.at(-2)!, kept.at(-1)!, point)) kept.pop();
    kept.push(point);
  }
  while (kept.length > 2) {
    if (isStraight(kept.at(-2)!, kept.at(-1)!, kept[0])) kept.pop();
    else if (isStraight(kept.at(-1)!, kept[0], kept[1])) kept.shift();
    else return kept;
  }
  return [];
}

function clip(edge: Edge, { plane, tolerance }: Axis): Edge | undefined {
  const [first, last] = [plane.value(...edge.start), plane.value(...edge.end)];
  if (first <= tolerance && last <= tolerance) return undefined;
  const onAxis = (point: Vector, distance: number): Vector =>
    distance < -tolerance ? plus(point, times(edge.tangent, -distance / dot(plane.normal, edge.tangent))) : point;
  if (first <= tolerance) return { ...edge, start: onAxis(edge.start, first), before: undefined };
  return last <= tolerance ? { ...edge, end: onAxis(edge.end, last), after: undefined } : edge;
}
