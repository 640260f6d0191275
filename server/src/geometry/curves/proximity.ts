/** Finds where a run of segments comes near itself, by halving pairs of segments until their chords are apart. */
import { boxAround, type Vector } from "../../numerics/box";
import { dot, minus, norm, plus, times } from "../../numerics/vectors";
import { BoxTree } from "../../numerics/boxTree";
import type { Segment } from "./segment";

/** A part of a segment, and where it starts along the run. */
export interface Stretch {
  readonly segment: Segment;
  /** The index of the whole segment. */
  readonly index: number;
  readonly from: number;
  readonly length: number;
  readonly thickness: number;
}

/** What to make of two stretches that come within reach: nothing, a closer look, or what was sought. */
export type Judge = (a: Stretch, b: Stretch) => "clear" | "unsure" | "found";

/** The first pair within `reach` of each other that `judge` calls found. The first of the two comes earlier in the run. */
export function findClosePair(
  segments: readonly Segment[],
  reach: number,
  judge: Judge,
): [Stretch, Stretch] | undefined {
  const stretchOf = (segment: Segment, index: number, from: number, length: number): Stretch => ({
    segment,
    index,
    from,
    length,
    thickness: segment.thickness,
  });
  let travelled = 0;
  const wholes = segments.map((segment, i) =>
    stretchOf(segment, i, (travelled += segment.chord) - segment.chord, segment.chord),
  );
  const halves = ({ segment, index, from, length }: Stretch): Stretch[] =>
    segment.halves().map((half, i) => stretchOf(half, index, from + (i * length) / 2, length / 2));

  const search = (a: Stretch, b: Stretch): [Stretch, Stretch] | undefined => {
    if (chordGap(a.segment, b.segment) > reach + a.thickness + b.thickness) return undefined;
    const verdict = judge(a, b);
    if (verdict !== "unsure") return verdict === "found" ? [a, b] : undefined;
    for (const half of halves(a.length > b.length ? a : b)) {
      const found = a.length > b.length ? search(half, b) : search(a, half);
      if (found) return found;
    }
    return undefined;
  };

  const boxes = segments.map(({ points }) => boxAround(points.flat(), 3));
  const tree = new BoxTree(Float64Array.from(boxes.flatMap(({ min, max }) => [...min, ...max])));
  let found: [Stretch, Stretch] | undefined;
  for (const a of wholes) {
    const ball = Float64Array.of(...a.segment.at(0.5), a.segment.bounds.speed / 2 + reach);
    if (tree.some(ball, (j) => j > a.index && (found = search(a, wholes[j])) !== undefined)) break;
  }
  return found;
}

/** The distance between two chords: between their lines' nearest points, clamped to each in turn. */
function chordGap(a: Segment, b: Segment): number {
  const [u, v, w] = [minus(a.end, a.start), minus(b.end, b.start), minus(b.start, a.start)];
  const clamped = (share: number): number => (share > 0 ? Math.min(share, 1) : 0);
  const across: Vector = minus(u, times(v, dot(u, v) / dot(v, v)));
  const first = clamped(dot(w, across) / dot(across, across));
  const t = clamped(dot(minus(times(u, first), w), v) / dot(v, v));
  const onB = plus(w, times(v, t));
  return norm(minus(onB, times(u, clamped(dot(onB, u) / dot(u, u)))));
}
