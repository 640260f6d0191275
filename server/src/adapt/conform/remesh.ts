/** Brings a draft's edges to their wished lengths and its simplices to good shapes, wherever it has changed. */
import { TET, TRIANGLE } from "../../fem/cells";
import { rounded } from "../../numerics/rounding";
import { cosineBetween } from "../junctions";
import { TooManyElements } from "../sizing";
import { facetsOf } from "./cutting";
import type { Draft } from "./draft";
import { collapse, flip, flipFace, isChord, type Proposal } from "./edits";
import { settle, smooth } from "./smoothing";

/** Simplices below this quality are worked on. */
const GOOD = { 2: 0.8, 3: 0.62 };
/** A collapse may lower the quality to this. */
const FAIR = { 2: 0.45, 3: 0.3 };

/** The cosine of the most that the surface may turn along an edge. */
const BENT = Math.cos(0.85);

type Edge = { readonly a: number; readonly b: number; readonly measure: number };

/** The edges at recently changed vertices whose measure passes a test, the least first. */
function edgesBy(
  draft: Draft,
  recent: (v: number) => boolean,
  measure: (a: number, b: number) => number,
  below: number,
): Edge[] {
  const edges: Edge[] = [];
  draft.eachEdge(recent, (a, b) => {
    const value = measure(a, b);
    if (value < below) edges.push({ a, b, measure: value });
  });
  return edges.sort((e, f) => e.measure - f.measure);
}

function splitAndSettle(draft: Draft, a: number, b: number): number {
  const v = draft.split(a, b, 0.5);
  settle(draft, v);
  return v;
}

/** Halves edges, the longest first, until none is too long. */
export function splitLongEdges(draft: Draft, limit: number, recent: (v: number) => boolean = () => true): void {
  for (let pass = 0; pass < 64; pass++) {
    const long = edgesBy(
      draft,
      recent,
      (a, b) => (draft.overLength(a, b) > 1 ? -rounded(draft.length(a, b) / draft.job.start.spacing) : 0),
      0,
    );
    if (long.length === 0) return;
    draft.job.workshop.tick();
    for (const { a, b } of long) {
      if (draft.body.count > limit) throw new TooManyElements();
      splitAndSettle(draft, a, b);
    }
  }
}

/** The sizing knows the surface only at its witnesses. This halves the edges over which it still turns too far. */
function splitBentEdges(draft: Draft, recent: (v: number) => boolean): void {
  const { tolerance, features } = draft.job.settings;
  if (tolerance === undefined || !features) return;
  const straightness = (a: number, b: number): number => {
    let least = 1;
    for (const label of draft.onSkin(b) ? draft.labelsOf(draft.skin.shell(a, b)) : []) {
      const { piece } = draft.labels[label];
      if (piece?.flat === false)
        least = Math.min(least, cosineBetween(piece.surface, draft.point(a), piece.surface, draft.point(b)));
    }
    return least < BENT && draft.length(a, b) > Math.max(4 * tolerance, draft.sizing.least) ? 0 : 1;
  };
  for (const { a, b } of edgesBy(draft, (v) => recent(v) && draft.onSkin(v), straightness, 1))
    splitAndSettle(draft, a, b);
}

function collapseShortEdges(draft: Draft, recent: (v: number) => boolean): void {
  const { body } = draft;
  for (const { a, b } of edgesBy(draft, recent, (a, b) => draft.underLength(a, b), 1)) {
    if (!body.joins(a, b)) continue;
    const least = (v: number): number => Math.min(FAIR[draft.dimension], 0.8 * draft.worstOf(body.around[v]));
    const forwards = collapse(draft, a, b, least(a));
    (collapse(draft, b, a, Math.max(least(b), forwards?.quality ?? 0)) ?? forwards)?.apply();
  }
}

function removeChords(draft: Draft, recent: (v: number) => boolean): void {
  const chord = (a: number, b: number): boolean =>
    draft.onSkin(b) && isChord(draft, a, b, draft.labelsOf(draft.skin.shell(a, b)));
  for (const { a, b } of edgesBy(
    draft,
    (v) => recent(v) && draft.onSkin(v),
    (a, b) => Number(!chord(a, b)),
    1,
  )) {
    if (!draft.body.joins(a, b) || !chord(a, b)) continue;
    const flipped = flip(draft, a, b, 0.6 * draft.worstOf(draft.body.shell(a, b)));
    if (flipped) {
      flipped.apply();
      continue;
    }
    const v = splitAndSettle(draft, a, b);
    for (let step = 0; step < 4 && smooth(draft, v); step++);
  }
}

/** The edit that best improves on a poor simplex and its neighbours. */
function bestEdit(draft: Draft, s: number): Proposal | undefined {
  const { body, dimension: d } = draft;
  const vertices = body.verticesOf(s);
  const edges = (d === 2 ? TRIANGLE : TET).edges.map((edge) => edge.map((v) => vertices[v]));
  let best: Proposal | undefined;
  const bar = (simplices: number[], gain = 1.01): number =>
    Math.max(gain * draft.worstOf(simplices), best?.quality ?? 0);
  for (const [a, b] of edges) best = flip(draft, a, b, bar(body.shell(a, b))) ?? best;
  if (best) return best;
  for (const face of d === 3 ? facetsOf(draft, s) : [])
    best = flipFace(draft, s, face, bar(body.containing(face))) ?? best;
  if (best || draft.quality(s) > 0.8 * GOOD[d]) return best;
  for (const [a, b] of edges.flatMap((edge) => [edge, edge.toReversed()])) {
    best = collapse(draft, a, b, bar(body.around[a], 1.1), 1.2) ?? best;
  }
  return best;
}

/** Splits an edge of a simplex that nothing else helps, and keeps that only if smoothing then gains. */
function tryInsertion(draft: Draft, s: number): void {
  const { body } = draft;
  const vertices = body.verticesOf(s);
  const edges = (draft.dimension === 2 ? TRIANGLE : TET).edges.map((edge) => edge.map((v) => vertices[v]));
  const length = ([a, b]: number[]): number => rounded(draft.length(a, b) / draft.states[vertices[0]].size);
  for (const [a, b] of edges.sort((e, f) => length(f) - length(e)).slice(0, 3)) {
    const before = draft.worstOf(body.shell(a, b));
    const v = draft.split(a, b, 0.5);
    const off = settle(draft, v);
    for (let step = 0; step < 8 && smooth(draft, v); step++);
    if (!off && draft.worstOf(body.around[v]) > 1.1 * before) return;
    draft.collapse(v, a);
  }
}

function improveShapes(draft: Draft, recent: (v: number) => boolean, insert: boolean): void {
  const { body, dimension: d } = draft;
  const poor = body
    .all()
    .filter((s) => body.verticesOf(s).some(recent) && body.verticesOf(s).every((v) => draft.states[v].changed >= 0))
    .map((s) => ({ s, quality: draft.quality(s) }))
    .filter(({ quality }) => quality < GOOD[d]);
  for (const { s, quality } of poor.sort((p, q) => p.quality - q.quality)) {
    if (body.tags[s] < 0 || draft.quality(s) !== quality) continue;
    const edit = bestEdit(draft, s);
    if (edit) edit.apply();
    else if (insert && quality < 0.7 * GOOD[d]) tryInsertion(draft, s);
  }
}

/** `rounds` bounds the work; it ends sooner where nothing changes any more. */
export function remesh(draft: Draft, limit: number, rounds: number): void {
  for (let left = rounds; left > 0; left--) {
    const since = draft.round++;
    const recent = (v: number): boolean => draft.states[v].changed >= since && draft.body.around[v].length > 0;
    const changed = draft.states.flatMap((_, v) => (recent(v) ? [v] : []));
    if (changed.length === 0) return;
    const step = (work: () => void): void => {
      draft.job.workshop.tick();
      work();
    };
    // The last rounds leave lengths alone, so that they cannot undo what was done for the shapes.
    const early = left > rounds / 2;
    if (early) step(() => collapseShortEdges(draft, recent));
    if (early && left < rounds) step(() => splitLongEdges(draft, limit, recent));
    if (early && left < rounds) step(() => splitBentEdges(draft, recent));
    step(() => improveShapes(draft, recent, !early));
    if (left < rounds) step(() => removeChords(draft, recent));
    step(() => {
      for (let v = 0; v < draft.vertexCount; v++)
        if (recent(v) && (settle(draft, v) || smooth(draft, v))) draft.touch(v);
    });
  }
}
