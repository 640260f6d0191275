/**
 * Takes out the small folds at which a surface crosses itself, as decimation and scanning leave them. Edges there are
 * collapsed, those that move the surface least first. Its parts and holes stay as they are.
 */
import { trianglesCross } from "../../../numerics/orientation";
import { vertexAt } from "../../../numerics/triangulation";
import { crossProduct, distanceBetween, dot, interpolated, minus, norm, type Triple } from "../../../numerics/vectors";
import { type DataContext, PROGRESS_MASK } from "../context";
import { allFacets, facetBoxes, facetCount, type Facets, groupByKey, selectFacets } from "./facets";
import type { FacetTree } from "./facetTree";
import { NearestFacet } from "./nearest";

/** Neighbours whose normals have a lower cosine make a flap, which has no inside worth meshing. */
const FLAP = -0.97;
/** So many collapses are tried at most. */
const MOST_TRIALS = 20_000;

function cross({ points, corners }: Facets, f: number, g: number): boolean {
  return trianglesCross(points, corners, 3 * f, 3 * g);
}

/** The triangles that pass through others. */
export function crossingFacets(facets: Facets, { tree, facetOf }: FacetTree, context: DataContext): number[] {
  const found = new Set<number>();
  const lastAsked = new Int32Array(facetCount(facets)).fill(-1);
  facetOf.forEach((f, item) => {
    if ((item & PROGRESS_MASK) === 0) context.progress("Looking for folds", 0.6);
    tree.overlapping(tree.boxes, item, (other) => {
      const g = facetOf[other];
      if (g >= f || lastAsked[g] === f) return;
      lastAsked[g] = f;
      if (cross(facets, f, g)) found.add(f).add(g);
    });
  });
  return [...found];
}

interface Collapse {
  readonly from: number;
  readonly to: number;
  /** About how far it moves the surface. */
  readonly move: number;
}

class Unfolder {
  readonly facets: Facets;
  readonly gone = new Set<number>();
  /** The triangles that are no longer where the tree has them. */
  readonly changed = new Set<number>();
  farthest = 0;
  trials = 0;
  private readonly fans: ReturnType<typeof groupByKey>;
  private readonly stars = new Map<number, number[]>();
  /** By vertex, those that were merged into it. */
  private readonly merged = new Map<number, number[]>();
  private readonly given: NearestFacet;
  private readonly current: NearestFacet;

  constructor(
    given: Facets,
    private readonly indexed: FacetTree,
    private readonly rounding: number,
    private readonly reach: number,
  ) {
    this.facets = { ...given, corners: given.corners.slice() };
    this.fans = groupByKey(given.corners, given.points.length / 3);
    [this.given, this.current] = [given, this.facets].map((own) => new NearestFacet(own, allFacets(own), indexed));
  }

  private verticesOf(f: number): number[] {
    return Array.from(this.facets.corners.subarray(3 * f, 3 * f + 3));
  }

  private star(v: number): number[] {
    const { start, members } = this.fans;
    const all =
      this.stars.get(v) ?? Array.from(members.subarray(start[v], start[v + 1]), (slot) => Math.floor(slot / 3));
    return all.filter((f) => !this.gone.has(f));
  }

  private link(v: number): number[] {
    return [...new Set(this.star(v).flatMap((f) => this.verticesOf(f)))].filter((u) => u !== v);
  }

  private normalOf(f: number): Triple {
    const [a, b, c] = this.verticesOf(f).map((v) => vertexAt(this.facets.points, v));
    return crossProduct(minus(b, a), minus(c, a));
  }

  /** The triangles that one crosses, or makes a flap with. `moving` are not where the tree has them either. */
  foesOf(f: number, moving: readonly number[] = []): number[] {
    const { facets, indexed, gone } = this;
    const near = new Set([...this.changed, ...moving]);
    indexed.tree.overlapping(facetBoxes(facets, [f]), 0, (item) => near.add(indexed.facetOf[item]));
    const [own, normal] = [this.verticesOf(f), this.normalOf(f)];
    const isFlap = (g: number): boolean =>
      this.verticesOf(g).filter((v) => own.includes(v)).length === 2 &&
      dot(normal, this.normalOf(g)) < FLAP * norm(normal) * norm(this.normalOf(g));
    return [...near].filter((g) => g !== f && !gone.has(g) && (cross(facets, f, g) || isFlap(g)));
  }

  private faultsOf(star: readonly number[]): number {
    return star.reduce((sum, f) => sum + this.foesOf(f, star).filter((g) => g < f || !star.includes(g)).length, 0);
  }

  /** Makes a collapse, looks at the triangles that it moves, and takes it back unless it is to `stay`. */
  private during<T>(from: number, to: number, look: (moved: number[]) => T, stay = false): T {
    const { corners } = this.facets;
    const star = this.star(from);
    const lost = star.filter((f) => this.verticesOf(f).includes(to));
    const moved = star.filter((f) => !lost.includes(f));
    const slots = moved.map((f) => corners.indexOf(from, 3 * f));
    for (const f of lost) this.gone.add(f);
    for (const slot of slots) corners[slot] = to;
    const seen = look(moved);
    if (stay) return seen;
    for (const f of lost) this.gone.delete(f);
    for (const slot of slots) corners[slot] = from;
    return seen;
  }

  /** Infinity for a collapse that would change the topology, or leave a triangle without area. */
  private moveOf(from: number, to: number): number {
    const { given, current, facets } = this;
    const [around, beyond] = [this.link(from), this.link(to)];
    if (around.filter((v) => beyond.includes(v)).length !== 2 || around.length + beyond.length <= 6) return Infinity;
    return this.during(from, to, (moved) => {
      let squared = 0;
      for (const v of [from, ...(this.merged.get(from) ?? [])]) {
        current.point.set(vertexAt(facets.points, v));
        squared = Math.max(squared, Math.min(...[...moved, ...this.star(to)].map((f) => current.measure(f))));
      }
      for (const f of moved) {
        const [a, b, c] = this.verticesOf(f).map((v) => vertexAt(facets.points, v));
        const longest = Math.max(distanceBetween(a, b), distanceBetween(b, c), distanceBetween(c, a));
        if (norm(this.normalOf(f)) <= this.rounding * longest) return Infinity;
        for (const [x, y, z] of [interpolated(a, b, 0.5), interpolated(b, c, 0.5), interpolated(c, a, 0.5)]) {
          given.find(x, y, z);
          squared = Math.max(squared, given.best);
        }
      }
      return Math.sqrt(squared);
    });
  }

  /** Makes the least collapse at some triangles that adds no fault. Returns the triangles that it moved, if there is one. */
  collapseAt(facets: readonly number[]): number[] | undefined {
    const options = [...new Set(facets.flatMap((f) => this.verticesOf(f)))].flatMap((from) =>
      this.link(from).map((to): Collapse => ({ from, to, move: this.moveOf(from, to) })),
    );
    this.trials += options.length;
    const chosen = options
      .filter(({ move }) => move <= this.reach)
      .sort((p, q) => p.move - q.move)
      .find(({ from, to }) => this.faultsOf(this.star(from)) >= this.during(from, to, (moved) => this.faultsOf(moved)));
    if (!chosen) return undefined;
    const { from, to, move } = chosen;
    const moved = this.during(from, to, (own) => own, true);
    for (const f of moved) this.changed.add(f);
    this.stars.set(to, [...this.star(to), ...moved]);
    this.merged.set(to, [from, ...(this.merged.get(from) ?? []), ...(this.merged.get(to) ?? [])]);
    this.farthest = Math.max(this.farthest, move);
    return moved;
  }
}

/**
 * The surface without the folds at the `crossing` triangles, and about how far it has moved. Gives nothing where that
 * would be further than `reach`.
 */
export function unfold(
  given: Facets,
  indexed: FacetTree,
  crossing: readonly number[],
  { rounding, reach }: { rounding: number; reach: number },
  context: DataContext,
): { facets: Facets; moved: number } | undefined {
  const unfolder = new Unfolder(given, indexed, rounding, reach);
  const { facets, gone } = unfolder;
  const suspects = new Set(crossing);
  for (let before = -1; before < gone.size;) {
    before = gone.size;
    for (const f of suspects) {
      const foes = gone.has(f) ? [] : unfolder.foesOf(f);
      if (foes.length === 0) continue;
      if (unfolder.trials > MOST_TRIALS) return undefined;
      context.progress("Taking out folds", 0.7);
      for (const g of unfolder.collapseAt([f, ...foes]) ?? []) suspects.add(g);
    }
  }
  const stillCrosses = (f: number): boolean => !gone.has(f) && unfolder.foesOf(f).some((g) => cross(facets, f, g));
  return [...suspects].some(stillCrosses)
    ? undefined
    : { facets: selectFacets(facets, (f) => !gone.has(f)), moved: unfolder.farthest };
}
