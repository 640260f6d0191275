/** Gives paired sides the same vertices along their lines: their creases and rims in 3D, and all their edges in 2D. */
import { gapTo } from "../../geometry/projection";
import { wholeTolerance } from "../../model/model";
import { distanceBetween, dot, interpolated, minus, plus } from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";
import type { Editor } from "../../remesh/editor";
import { Flag } from "../../remesh/layout";
import { insertOnEdge, removeVertex, sendTo } from "../../remesh/placing";
import { doesNotRepeat, facetsOf, imagesAmong, NearSimplices, reversed, sameVertex, type SidePair } from "./sides";

/** An edge of a box has four copies, and a vertex that one of them must keep goes round all of them. */
const MOST_PASSES = 8;

/** The geometry repeats if it does so to this share of the tolerance, which leaves room for the noise of data. */
const OF_TOLERANCE = 0.25;

export function linesOf(mesh: EditableMesh, side: ReadonlySet<number>): number[][] {
  const { facets, ridges } = mesh;
  if (mesh.dimension === 2) return facetsOf(mesh, side).map((f) => facets.verticesOf(f));
  return ridges
    .all()
    .map((ridge) => ridges.verticesOf(ridge))
    .filter(([a, b]) => facets.star(a, b).some((f) => side.has(facets.tags[f])));
}

const verticesOf = (lines: readonly number[][]): number[] => [...new Set(lines.flat())];

class RimMatcher {
  /** Vertices that could not be removed, and their copies. */
  private readonly kept = new Set<number>();
  private readonly mesh: EditableMesh;
  private readonly slack: number;

  constructor(private readonly editor: Editor) {
    const { model } = (this.mesh = editor.mesh);
    const tolerance = model.tolerances ? wholeTolerance(model) : Infinity;
    this.slack = Math.min(OF_TOLERANCE * tolerance, 1e-2 * model.start.spacing);
  }

  /** Makes the head's vertices those of the tail. Returns whether it changed anything. */
  match(pair: SidePair): boolean {
    const { mesh, editor } = this;
    this.locate(reversed(pair), this.unmatched(reversed(pair)));
    const missing = this.unmatched(pair);
    this.copy(pair, missing);
    const spare = this.unmatched(reversed(pair));
    for (const v of spare) if (this.kept.has(v) || !removeVertex(editor, v)) this.kept.add(v);
    this.copy(
      reversed(pair),
      spare.filter((v) => mesh.cells.touches(v)),
    );
    return missing.length + spare.length > 0;
  }

  private unmatched(pair: SidePair): number[] {
    const [own, others] = [pair.from, pair.to].map((side) => verticesOf(linesOf(this.mesh, side)));
    const images = imagesAmong(this.mesh, own, others, pair.period, sameVertex(this.mesh, pair));
    return own.filter((v) => !images.has(v));
  }

  /** For each vertex, the line of the head that holds its image, and how far along. Throws where there is none. */
  private locate(pair: SidePair, vertices: readonly number[]): { v: number; line: number[]; t: number }[] {
    const { mesh } = this;
    const near = new NearSimplices(mesh, linesOf(mesh, pair.to), 0.3);
    return vertices.map((v) => {
      const point = Float64Array.from(plus(mesh.target(v), pair.period));
      let [found, least]: [{ v: number; line: number[]; t: number } | undefined, number] = [undefined, Infinity];
      for (const line of near.at(point).map((k) => near.simplices[k])) {
        const [a, b] = line.map((end) => mesh.target(end));
        const t = dot(minus(point, a), minus(b, a)) / dot(minus(b, a), minus(b, a));
        const beyond = Math.max(0, -t, t - 1) * distanceBetween(a, b);
        const gap = distanceBetween(point, interpolated(a, b, Math.max(0, Math.min(1, t))));
        const holds =
          beyond <= this.slack && mesh.carriers(line[0], line[1]).every((own) => gapTo(own, point) <= this.slack);
        if (holds && gap < least) [found, least] = [{ v, line, t }, gap];
      }
      // In 2D, whatever meets a side makes a corner in it.
      const isCorner = (u: number): boolean =>
        mesh.dimension === 2 &&
        mesh.facets.star(u).some((f) => !pair.from.has(mesh.facets.tags[f]) && !pair.to.has(mesh.facets.tags[f]));
      const meets = (end: number): boolean => isCorner(end) && distanceBetween(mesh.target(end), point) <= this.slack;
      if (!found || (isCorner(v) && !found.line.some(meets))) throw doesNotRepeat(pair.span, mesh.target(v));
      return found;
    });
  }

  private copy(pair: SidePair, vertices: readonly number[]): void {
    const { mesh, editor } = this;
    /** For each line, the start of what is left of it. */
    const starts = new Map<number[], number>();
    const located = this.locate(pair, vertices).sort((p, q) => p.t - q.t);
    // The repairs that bring a new vertex home must leave the lines as they were located.
    const loose = [pair.from, pair.to]
      .flatMap((side) => verticesOf(linesOf(mesh, side)))
      .filter((v) => !mesh.is(v, Flag.Held));
    for (const v of loose) mesh.flags[v] |= Flag.Held;
    for (const { v, line } of located) {
      const point = plus(mesh.target(v), pair.period);
      const reach = (end: number): number =>
        mesh.entityDimensions[end] + mesh.entityDimensions[v] === 0
          ? this.slack
          : mesh.entityDimensions[end] > 0
            ? 1e-3 * mesh.length(line[0], line[1])
            : -1;
      let image = line.find((end) => distanceBetween(mesh.target(end), point) <= reach(end));
      if (image !== undefined) sendTo(editor, image, point);
      else if ((image = insertOnEdge(editor, starts.get(line) ?? line[0], line[1], point)) >= 0) {
        starts.set(line, image);
        mesh.flags[image] |= Flag.Held;
        loose.push(image);
      }
      if (this.kept.has(v)) this.kept.add(image);
    }
    for (const v of loose) mesh.flags[v] &= ~Flag.Held;
  }
}

/** Throws where the geometry does not repeat. */
export function matchRims(editor: Editor, pairs: readonly SidePair[]): void {
  const matcher = new RimMatcher(editor);
  for (let pass = 0; pass < MOST_PASSES; pass++) if (!pairs.map((pair) => matcher.match(pair)).includes(true)) return;
}
