/** The zero set in 2D, as Bézier arcs that stay true under a deep zoom. */
import { lobattoToBernstein } from "../../fem/bernstein";
import { SEGMENT } from "../../fem/cells";
import { lobattoPoints } from "../../fem/points";
import { lagrangeLine } from "../../fem/basis";
import type { LevelSet } from "../../geometry/shape";
import { diagonal, type Box, type Vector } from "../../numerics/box";
import type { SceneCurves } from "../../protocol";
import { pack } from "./pack";
import { agreement, Probe, type Layer, type Sample } from "./probe";
import { growTree, type Tree, type TreeCell, type TreePlan } from "./tree";

const DEGREE = 5;
/** How far an arc may stray, as a share of the box's diagonal. */
const TOLERANCE = 1e-10;
/** A level set with kinks all along, such as a field of pixels, would use up any number of arcs. */
const MAX_SPLITS = 4000;
const PLAN: TreePlan = { baseDepth: 5, budget: 12_000, splitBelow: () => 0.8 };

interface Arc {
  readonly from: Sample;
  readonly to: Sample;
  /** How far the curve is to the left of the chord, at the Lobatto points. All zero where it was not found. */
  readonly heights: Float64Array;
  readonly error: number;
}

function fitArc(probe: Probe, from: Sample, to: Sample): Arc {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy);
  const heights = new Float64Array(DEGREE + 1);
  if (length <= probe.precision) return { from, to, heights, error: 0 };
  const [leftX, leftY] = [-dy / length, dx / length];
  const heightAt = (t: number): number => {
    const [x, y] = [from.x + t * dx, from.y + t * dy];
    const found = probe.project(x, y, 0, length, leftX, leftY);
    return found ? (found.x - x) * leftX + (found.y - y) * leftY : NaN;
  };
  const { points } = lobattoPoints(SEGMENT, DEGREE);
  for (let i = 1; i < DEGREE; i++) heights[i] = heightAt(points[i]);
  const weights = new Float64Array(DEGREE + 1);
  const errors = [0.25, 0.5].map((t) => {
    lagrangeLine(points, t, 0, weights, 0);
    return Math.abs(heights.reduce((rest, height, i) => rest - height * weights[i], heightAt(t)));
  });
  const error = Math.max(...errors);
  return error < length ? { from, to, heights, error } : { from, to, heights: heights.fill(0), error: length };
}

/** Where the tangents at the ends meet, which homes in on a corner; else the middle. */
function splitPoint(probe: Probe, { from, to }: Arc): Sample | undefined {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy);
  const along = (dx * to.nx + dy * to.ny) / (from.nx * to.ny - from.ny * to.nx);
  const [x, y] = [-along * from.ny, along * from.nx];
  const share = (x * dx + y * dy) / (length * length);
  const sharp = agreement(from, to) < 0.1;
  const apart = Math.min(Math.hypot(x, y), Math.hypot(x - dx, y - dy)) > 1e-6 * length;
  const usable = apart && Math.abs(along) < (sharp ? 50 : 2) * length && (sharp || (share > 0 && share < 1));
  return (
    (usable ? probe.project(from.x + x, from.y + y, 0, length) : undefined) ??
    probe.project(from.x + dx / 2, from.y + dy / 2, 0, length)
  );
}

/** The samples around a cell, anticlockwise. Those of smaller neighbours count too, or the curve would have gaps. */
function rimOf({ sampled }: Tree, { place: [i, j], size }: TreeCell): Sample[] {
  const along = (x: number, y: number, dx: number, dy: number): Sample[] =>
    Math.abs(dx + dy) > 1 && sampled(x + dx / 2, y + dy / 2, 0)
      ? [...along(x, y, dx / 2, dy / 2), ...along(x + dx / 2, y + dy / 2, dx / 2, dy / 2)]
      : [sampled(x, y, 0)!];
  return [
    ...along(i, j, size, 0),
    ...along(i + size, j, 0, size),
    ...along(i + size, j + size, -size, 0),
    ...along(i, j + size, 0, -size),
  ];
}

function cellArcs(probe: Probe, tree: Tree, cell: TreeCell): Arc[] {
  const rim = rimOf(tree, cell);
  const crossings = rim.flatMap((a, side) => {
    const b = rim[(side + 1) % rim.length];
    return a.value < 0 === b.value < 0 || Number.isNaN(a.value + b.value) ? [] : [probe.between(a, b)];
  });
  if (crossings.length > 2) {
    // The arcs cut off those stretches of the rim whose sign the centre does not share.
    const [low, , , high] = cell.corners!;
    const { value } = probe.at((low.x + high.x) / 2, (low.y + high.y) / 2, 0);
    if (value < 0 !== low.value < 0) crossings.push(crossings.shift()!);
  }
  return crossings.flatMap((to, i) => (i % 2 === 1 ? [fitArc(probe, crossings[i - 1], to)] : []));
}

function arcsOf(levelSet: LevelSet, box: Box): Arc[] {
  const rounding = 4 * Number.EPSILON * Math.max(...[...box.min, ...box.max].map(Math.abs));
  const probe = new Probe(levelSet, Math.max(rounding, (TOLERANCE * diagonal(box)) / 30));
  const tolerance = 30 * probe.precision;
  const arcs: Arc[] = [];
  const tree = growTree(probe, box, 2, PLAN);
  let open = tree.leaves.flatMap((cell) => cellArcs(probe, tree, cell));
  for (let spare = MAX_SPLITS, round = 0; open.length > 0; round++) {
    const next: Arc[] = [];
    for (const arc of open.sort((a, b) => b.error - a.error)) {
      const middle = arc.error > tolerance && round < 24 && spare-- > 0 ? splitPoint(probe, arc) : undefined;
      if (middle) next.push(fitArc(probe, arc.from, middle), fitArc(probe, middle, arc.to));
      else arcs.push(arc);
    }
    open = next;
  }
  return arcs;
}

export function traceCurves(layers: readonly Layer[], box: Box, centre: Vector): SceneCurves {
  const arcs = layers.flatMap(({ levelSet, sourceAt }) => arcsOf(levelSet, box).map((arc) => ({ ...arc, sourceAt })));
  const toBezier = lobattoToBernstein(SEGMENT, DEGREE);
  const points: number[] = [];
  const sources = arcs.map(({ from, to, heights, sourceAt }) => {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const length = Math.hypot(dx, dy) || 1;
    for (let i = 0; i <= DEGREE; i++) {
      const left = heights.reduce((sum, height, k) => sum + toBezier[i * (DEGREE + 1) + k] * height, 0) / length;
      const t = i / DEGREE;
      points.push(from.x - centre[0] + t * dx - left * dy, from.y - centre[1] + t * dy + left * dx);
    }
    return sourceAt(from.x + dx / 2, from.y + dy / 2, 0);
  });
  return { dimension: 2, degree: DEGREE, points: pack("f64", points), sources: pack("i32", sources) };
}
