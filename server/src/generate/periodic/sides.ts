/** The faces of the boundary that a translation pairs. */
import { gapTo } from "../../geometry/projection";
import type { LevelSet } from "../../geometry/shape";
import { InputError, PlacedError, type Span } from "../../geometry/source";
import { coincidence } from "../../model/model";
import type { Vector } from "../../numerics/box";
import { BoxTree, emptyBoxes, pointBoxes, stretchBox } from "../../numerics/boxTree";
import { once } from "../../numerics/once";
import { distanceBetween, dot, norm, plus, times, type Triple } from "../../numerics/vectors";
import type { EditableMesh, Support } from "../../remesh/editableMesh";
import { inwardNormal } from "../../remesh/walking";

/** The supports at the tail of a translation, and those at its head. */
export interface SidePair {
  readonly period: Vector;
  readonly span?: Span;
  readonly from: ReadonlySet<number>;
  readonly to: ReadonlySet<number>;
}

export function reversed({ period, span, from, to }: SidePair): SidePair {
  return { period: times(period, -1), span, from: to, to: from };
}

export function doesNotRepeat(span: Span | undefined, point: Triple): PlacedError {
  const message =
    "The geometry does not repeat: what meets this side at {place} is missing from the side opposite. " +
    "A shape that crosses one side needs a copy that crosses the other.";
  return new PlacedError("not-periodic", message, point, span);
}

export function pairsNoSides(span: Span | undefined): InputError {
  const message =
    "The geometry does not repeat by this translation, which takes no part of its boundary to another. Check its length and its direction.";
  return new InputError("not-periodic", message, span);
}

/** Finds the simplices of some that are near a point. */
export class NearSimplices {
  private readonly tree: BoxTree;

  /** Each reaches out by `bulge` times its size, since the model may curve away from it. */
  constructor(
    mesh: EditableMesh,
    readonly simplices: readonly number[][],
    bulge: number,
  ) {
    const boxes = emptyBoxes(simplices.length);
    simplices.forEach((own, k) => {
      const reach = bulge * Math.max(...own.map((v, i) => mesh.length(v, own.at(i - 1)!)));
      for (const v of own)
        mesh.point(v).forEach((c, a) => [-reach, reach].forEach((by) => stretchBox(boxes, k, a, c + by)));
    });
    this.tree = new BoxTree(boxes);
  }

  at(point: Triple): number[] {
    const found: number[] = [];
    this.tree.within(point[0], point[1], point[2], 0, (k) => found.push(k));
    return found;
  }
}

/** Translations are turned to have a positive product with this, so that copies of an edge have a first one. */
const GENERIC: Vector = [1, Math.SQRT2 / 2, Math.PI / 7];

/** Two surfaces are paired if the translation takes a facet of one onto the other, from behind. */
export function pairedSides(mesh: EditableMesh): SidePair[] {
  const { facets, supports, model } = mesh;
  const boundary = facets.all().filter((f) => mesh.cellsOn(f).length === 1 && !supports[facets.tags[f]].front);
  const near = new NearSimplices(
    mesh,
    boundary.map((f) => facets.verticesOf(f)),
    0.1,
  );
  const inwards = once((k: number) => inwardNormal(mesh, near.simplices[k], mesh.cellsOn(boundary[k])[0]));
  const supportOf = (k: number): Support => supports[facets.tags[boundary[k]]];
  return model.periods.map(({ value, span }) => {
    const period = times(value, Math.sign(dot(value, GENERIC)));
    const [tails, heads] = [new Set<LevelSet>(), new Set<LevelSet>()];
    near.simplices.forEach((own, k) => {
      const { surface, face } = supportOf(k);
      if (tails.has(surface)) return;
      const points = own.map((v) => plus(mesh.target(v), period));
      const slack = 10 * coincidence(model, face?.patch === undefined ? {} : model.patches[face.patch], norm(period));
      for (const j of near.at(plus(mesh.centre(own), period))) {
        if (dot(inwards(k), inwards(j)) > -0.5 || points.some((point) => gapTo(supportOf(j).surface, point) > slack))
          continue;
        tails.add(surface);
        heads.add(supportOf(j).surface);
      }
    });
    if (tails.size === 0) throw pairsNoSides(span);
    const on = (surfaces: Set<LevelSet>): Set<number> =>
      new Set(boundary.map((f) => facets.tags[f]).filter((tag) => surfaces.has(supports[tag].surface)));
    return { period, span, from: on(tails), to: on(heads) };
  });
}

export function facetsOf(mesh: EditableMesh, side: ReadonlySet<number>): number[] {
  return mesh.facets.all().filter((f) => side.has(mesh.facets.tags[f]));
}

/** For each of some vertices, the one among others that lies at its translate, within `slack`. */
export function imagesAmong(
  mesh: EditableMesh,
  vertices: readonly number[],
  others: readonly number[],
  period: Vector,
  slack: number,
): Map<number, number> {
  const tree = new BoxTree(pointBoxes(others.map((v) => mesh.target(v))));
  const images = new Map<number, number>();
  for (const v of vertices) {
    const point = plus(mesh.target(v), period);
    let least = Infinity;
    tree.within(...point, slack, (k) => {
      const gap = distanceBetween(mesh.target(others[k]), point);
      if (gap < least) images.set(v, others[k]);
      least = Math.min(least, gap);
    });
  }
  return images;
}

/** How far apart two vertices may be that count as each other's image. */
export function sameVertex({ model }: EditableMesh, { period }: SidePair): number {
  return coincidence(model, {}, norm(period)) / 10;
}
