import { orient2d } from "robust-predicates";
import type { Span } from "../../geometry/source";
import type { Vector } from "../../numerics/box";
import { Mistake } from "../problems";
import { shown } from "../wording";
import { defineType, itemsOf, listOf, VECTOR } from "./types";

const POINTS = listOf(VECTOR, "a list of at least 3 points", 3);

/** The corners of a simple polygon. A point given twice in a row, such as the first again at the end, counts once. */
export const OUTLINE = defineType({
  text: POINTS.text,
  accepts: ["list"],
  example: () => "[[0, 0], [1, 0], [0, 1]]",
  convert(argument, site): Vector[] {
    const given = POINTS.convert(argument, site);
    const kept = [...given.keys()].filter((i) => !coincide(given[i], given[(i + 1) % given.length]));
    const points = kept.map((i) => given[i]);
    if (isFlat(points)) {
      const message = "This polygon encloses no area. It needs at least 3 points that are not on one line.";
      throw new Mistake("degenerate-shape", message, argument.expression.span);
    }
    const crossing = findCrossing(points);
    if (crossing) throw crossed(points, crossing, itemsOf(argument)[kept[crossing[1]]].expression.span);
    site.include({ parts: points.length, depth: 0 });
    return points;
  },
});

function crossed(points: readonly Vector[], edges: readonly number[], span: Span): Mistake {
  const place = (i: number): string => `[${points[i % points.length].slice(0, 2).map(shown).join(", ")}]`;
  const [first, second] = edges.map((i) => `from ${place(i)} to ${place(i + 1)}`);
  const message = `The polygon's edge ${second} meets its edge ${first}. List the corners in order around the outline.`;
  return new Mistake("self-crossing-polygon", message, span);
}

/** Also where they differ by rounding alone, as [cos(0), sin(0)] and [cos(2 * pi), sin(2 * pi)] do. */
function coincide(a: Vector, b: Vector): boolean {
  return Math.hypot(a[0] - b[0], a[1] - b[1]) <= 4 * Number.EPSILON * Math.hypot(a[0], a[1]);
}

const side = (a: Vector, b: Vector, c: Vector): number => orient2d(a[0], a[1], b[0], b[1], c[0], c[1]);

function isFlat(points: readonly Vector[]): boolean {
  if (points.length < 3) return true;
  const [first] = points;
  const reach = (p: Vector): number => Math.hypot(p[0] - first[0], p[1] - first[1]);
  const far = points.reduce((a, b) => (reach(b) > reach(a) ? b : a));
  return points.every((p) => Math.abs(side(first, far, p)) <= 1e-12 * reach(far) ** 2);
}

/** Two edges, by their first corners, that share more than a common corner. Sweeps along x. */
function findCrossing(points: readonly Vector[]): [number, number] | undefined {
  const n = points.length;
  const next = (i: number): Vector => points[(i + 1) % n];
  const extremes = (pick: typeof Math.min, axis: number): number[] =>
    points.map((p, i) => pick(p[axis], next(i)[axis]));
  const [left, right, low, high] = [0, 1].flatMap((axis) => [extremes(Math.min, axis), extremes(Math.max, axis)]);
  const order = [...points.keys()].sort((i, j) => left[i] - left[j]);
  for (let s = 0; s < n; s++) {
    const i = order[s];
    for (let t = s + 1; t < n && left[order[t]] <= right[i]; t++) {
      const j = order[t];
      if (low[j] > high[i] || low[i] > high[j]) continue;
      let meet: boolean;
      if (j === (i + 1) % n) meet = doublesBack(points[i], points[j], next(j));
      else if (i === (j + 1) % n) meet = doublesBack(points[j], points[i], next(i));
      else
        meet = straddles(points[i], next(i), points[j], next(j)) && straddles(points[j], next(j), points[i], next(i));
      if (meet) return i < j ? [i, j] : [j, i];
    }
  }
  return undefined;
}

function straddles(a: Vector, b: Vector, c: Vector, d: Vector): boolean {
  return Math.sign(side(a, b, c)) * Math.sign(side(a, b, d)) <= 0;
}

function doublesBack(a: Vector, b: Vector, c: Vector): boolean {
  return side(a, b, c) === 0 && (b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]) < 0;
}
