/** From loose facets to a closed surface. */
import { BoxTree, setBall } from "../../../numerics/boxTree";
import { TripleTable } from "../../../numerics/tripleTable";
import { weld } from "../../../numerics/weld";
import { InputError } from "../../source";
import type { DataContext } from "../context";
import { distanceBetween, facetBoxes, facetNormals, type Facets, Hinges, nextSlot, selectFacets } from "./facets";

/** Facets, and the slots at which they end. */
export interface Openings {
  readonly facets: Facets;
  readonly hinges: Hinges;
  readonly open: readonly number[];
}

export interface Slack {
  /** How far the coordinates may be off. */
  readonly rounding: number;
  /** The widest crack that is closed. */
  readonly widest: number;
}

/** Whether to keep one of a set of equal facets, given how many more of them are wound one way than the other. */
type TwinRule = (winding: number) => boolean;

/** What may become of facets that stand twice. The rules of each way are tried in turn. */
const TWIN_RULES = {
  /** Facets back to back are a wall between two bodies; else a facet is there twice by mistake. */
  merge: [(winding) => winding !== 0, () => true],
  /** Each belongs to a body of its own. */
  keep: [undefined],
  /** They are a wall, whose winding is off. */
  cancel: [(winding) => winding % 2 !== 0],
} satisfies Record<string, (TwinRule | undefined)[]>;

function openingsOf(facets: Facets): Openings {
  const hinges = new Hinges(facets);
  return { facets, hinges, open: hinges.openSlots() };
}

/**
 * Welds vertices, drops facets that have no area or stand twice, and closes cracks. Where the surface stays
 * open, it returns the attempt that came nearest.
 */
export function mend(
  loose: Facets,
  { rounding, widest }: Slack,
  context: DataContext,
  twins: keyof typeof TWIN_RULES = "merge",
): Openings {
  const first = weld(loose.points, 0);
  const welded = { ...loose, corners: loose.corners.map((vertex) => first[vertex]) };
  const cracks = [2 * rounding];
  while (rounding > 0 && cracks.at(-1)! < widest) cracks.push(Math.min(widest, 30 * cracks.at(-1)!));

  let nearest: Openings | undefined;
  const tried = new Set<number>();
  // The second height is for surfaces whose real facets are as thin as the rounding.
  for (const sliver of [rounding, 1e-6 * rounding]) {
    const sound = withoutSlivers(welded, sliver);
    for (const rule of TWIN_RULES[twins]) {
      context.progress("Mending the surface", 0.1);
      const facets = withoutTwins(sound, rule);
      if (facets.corners.length === 0 || tried.has(facets.corners.length)) continue;
      tried.add(facets.corners.length);
      const start = openingsOf(facets);
      for (const crack of cracks) {
        let state = start;
        for (const step of [weldCracks, splitAtLooseVertices]) {
          context.progress("Mending the surface", 0.2);
          const changed = state.open.length > 0 && step(state, crack);
          if (changed) state = openingsOf(withoutTwins(withoutSlivers(changed, 0), rule));
        }
        if (state.facets.corners.length === 0) continue;
        if (state.open.length === 0) return state;
        if (state.open.length < (nearest?.open.length ?? Infinity)) nearest = state;
      }
    }
  }
  if (!nearest) throw new InputError("empty-solid", "The surface has no facet with an area, so it encloses nothing.");
  return nearest;
}

function withoutSlivers(facets: Facets, height: number): Facets {
  const { points, corners, dimension } = facets;
  const { sizes } = facetNormals(facets);
  const side = (slot: number): number => distanceBetween(points, corners[slot], corners[nextSlot(slot, 3)]);
  const base = (f: number): number => Math.max(side(3 * f), side(3 * f + 1), side(3 * f + 2));
  return selectFacets(facets, (f) => sizes[f] > height * (dimension === 2 ? 1 : base(f) / 2));
}

function withoutTwins(facets: Facets, keeps: TwinRule | undefined): Facets {
  if (!keeps) return facets;
  const { corners, dimension } = facets;
  const table = new TripleTable();
  const ids = new Int32Array(corners.length / dimension);
  const windings = ids.slice();
  for (let f = 0; f < ids.length; f++) {
    const a = corners[dimension * f];
    const b = corners[dimension * f + 1];
    const c = dimension === 3 ? corners[3 * f + 2] : -1;
    const low = Math.min(a, b, c);
    const high = Math.max(a, b, c);
    ids[f] = table.add(low, a + b + c - low - high, high);
    windings[ids[f]] += Math.sign((a - b) * (b - c) * (c - a));
  }
  let seen = 0;
  return selectFacets(facets, (f) => ids[f] === seen && keeps(windings[seen++]));
}

function looseVertices(hinges: Hinges, open: readonly number[]): number[] {
  return [...new Set(open.flatMap((slot) => [hinges.from(slot), hinges.to(slot)]))];
}

function weldCracks({ facets, hinges, open }: Openings, width: number): Facets | undefined {
  const loose = looseVertices(hinges, open);
  const places = new Float64Array(3 * loose.length).map(
    (_, i) => facets.points[3 * loose[Math.floor(i / 3)] + (i % 3)],
  );
  const numbers = new Int32Array(facets.points.length / 3).map((_, vertex) => vertex);
  const firsts = weld(places, width);
  if (firsts.every((first, i) => first === i)) return undefined;
  firsts.forEach((first, i) => (numbers[loose[i]] = loose[first]));
  return { ...facets, corners: facets.corners.map((vertex) => numbers[vertex]) };
}

/** Mends T-junctions: a triangle is split at the loose vertices that lie on its open edges. */
function splitAtLooseVertices({ facets, hinges, open }: Openings, width: number): Facets | undefined {
  if (facets.dimension === 2) return undefined;
  const { points, corners } = facets;
  const loose = looseVertices(hinges, open);
  const dots = { ...facets, corners: Int32Array.from(loose.flatMap((v) => [v, v, v])) };
  const tree = new BoxTree(facetBoxes(dots, [...loose.keys()]));
  const ball = new Float64Array(4);

  const verticesOn = (slot: number): number[] => {
    const [from, to] = [hinges.from(slot), hinges.to(slot)];
    const length = distanceBetween(points, from, to);
    const step = [0, 1, 2].map((axis) => (points[3 * to + axis] - points[3 * from + axis]) / length);
    const [x, y, z] = step.map((_, axis) => (points[3 * from + axis] + points[3 * to + axis]) / 2);
    const found: { vertex: number; along: number }[] = [];
    tree.some(setBall(ball, x, y, z, length / 2), (i) => {
      const vertex = loose[i];
      if (vertex === from || vertex === to || vertex === corners[slot]) return false;
      const offset = step.map((_, axis) => points[3 * vertex + axis] - points[3 * from + axis]);
      const along = offset.reduce((sum, part, axis) => sum + part * step[axis], 0);
      if (Math.hypot(...offset.map((part, axis) => part - along * step[axis])) <= width) found.push({ vertex, along });
      return false;
    });
    return found.sort((a, b) => a.along - b.along).map(({ vertex }) => vertex);
  };

  const between = new Map(open.map((slot) => [slot, verticesOn(slot)]));
  if ([...between.values()].every((vertices) => vertices.length === 0)) return undefined;
  const result: number[] = [];
  /** `sides[k]` lists the vertices on the edge opposite corner k. */
  const split = (triangle: number[], sides: number[][]): void => {
    const k = sides.findIndex((side) => side.length > 0);
    if (k < 0) return void result.push(...triangle);
    const [apex, from, to] = [0, 1, 2].map((turn) => triangle[(k + turn) % 3]);
    const [side, after, before] = [0, 1, 2].map((turn) => sides[(k + turn) % 3]);
    const middle = side.length >> 1;
    split([apex, from, side[middle]], [side.slice(0, middle), [], before]);
    split([apex, side[middle], to], [side.slice(middle + 1), after, []]);
  };
  for (let at = 0; at < corners.length; at += 3) {
    const slots = [at, at + 1, at + 2];
    split(
      slots.map((slot) => corners[slot]),
      slots.map((slot) => between.get(slot) ?? []),
    );
  }
  return { ...facets, corners: Int32Array.from(result) };
}
