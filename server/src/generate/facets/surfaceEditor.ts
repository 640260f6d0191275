/** The local edits of a mesh that has facets and no cells. Each keeps the surface's topology, lets no two facets cross, and is final if it is kept. */
import { cosineBetween, distanceTo, footOn } from "../../geometry/projection";
import { BLUNT } from "../../model/creases";
import { promised } from "../../model/entities";
import type { Vector } from "../../numerics/box";
import { rounded } from "../../numerics/rounding";
import { crossProduct, dot, interpolated, minus, norm, times, unit } from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";
import { ENVELOPE, UPRIGHT } from "../../remesh/envelope";
import { ESCAPED, Flag, SLOTS, WELL_ALIGNED } from "../../remesh/layout";
import { alignmentOf, facetNormal, hasEscaped } from "../../remesh/shape";
import { normalOf } from "../borders";
import { CrossingGuard } from "./crossingGuard";
import type { FacetClassifier } from "./loadFacets";

/** The chord of a ridge may pass a vertex at this share of its length. The ridge then turns by 0.8 rad along it. */
const SAG = 0.1;
/** Facets whose outward normals have a lower cosine close a wall or a gap. */
const CLOSED = -0.9;
/** A merge may move the surface by this share of the tolerance. */
export const MERGED = 0.6;

export class SurfaceEditor {
  private readonly guard: CrossingGuard;
  private readonly normal = new Float64Array(3);

  constructor(
    readonly mesh: EditableMesh,
    private readonly classifier: FacetClassifier,
  ) {
    this.guard = new CrossingGuard(mesh);
  }

  /** The mean ratio of a facet, with `to` standing for its vertex `from`. */
  quality(f: number, from = -1, to = -1): number {
    const { mesh, normal } = this;
    const { vertices } = mesh.facets;
    const a = vertices[SLOTS * f] === from ? to : vertices[SLOTS * f];
    const b = vertices[SLOTS * f + 1] === from ? to : vertices[SLOTS * f + 1];
    const c = vertices[SLOTS * f + 2] === from ? to : vertices[SLOTS * f + 2];
    facetNormal(mesh, a, b, c, normal);
    const squares = mesh.length(a, b) ** 2 + mesh.length(b, c) ** 2 + mesh.length(c, a) ** 2;
    return rounded(Math.sqrt(12 * dot(normal, normal)) / squares);
  }

  worstQuality(facets: readonly number[]): number {
    let worst = 1;
    for (const f of facets) worst = Math.min(worst, this.quality(f));
    return worst;
  }

  /** The finest tolerance of the faces at a vertex. */
  toleranceAt(v: number): number {
    const { facets, supports } = this.mesh;
    return facets.star(v).reduce((least, f) => {
      const { face } = supports[facets.tags[f]];
      return Math.min(least, face ? promised(face).tolerance : 0);
    }, Infinity);
  }

  /** On a plane, any facet will do that is not folded. */
  private alignment(f: number): number {
    const { supports, facets } = this.mesh;
    const alignment = alignmentOf(this.mesh, f);
    return supports[facets.tags[f]].flat ? (alignment >= UPRIGHT ? 1 : alignment - UPRIGHT) : alignment;
  }

  /** The alignment that an edit of some facets must leave. Each facet's value remembers its own. */
  private bar(facets: readonly number[]): number {
    const { values } = this.mesh.facets;
    let least = WELL_ALIGNED;
    for (const f of facets)
      least = Math.min(least, Number.isNaN(values[f]) ? (values[f] = this.alignment(f)) : values[f]);
    return least;
  }

  /** Makes an edit final. It has left the facets `changed` in the place of `former` and others. */
  private commit(changed: readonly number[], former: number): void {
    const { facets, history, touched, round } = this.mesh;
    for (const f of changed) for (let k = 0; k < 3; k++) touched[facets.vertices[SLOTS * f + k]] = round;
    this.guard.update(changed, former);
    history.commit(false);
  }

  /** Commits an edit if its facets are aligned as well as `bar`, and cross nothing. Else it is rolled back. */
  private keeps(changed: readonly number[], former: number, bar: number): boolean {
    const { facets, history } = this.mesh;
    const fits = (f: number): boolean => {
      history.revalue(facets, f, this.alignment(f));
      return facets.values[f] >= bar;
    };
    const kept = changed.every(fits) && !this.guard.crosses(changed);
    if (kept) this.commit(changed, former);
    else history.rollBack(0);
    return kept;
  }

  /** Moves a vertex, if the worst of its facets is then better than `least`. An alignment of `enough` always passes. */
  move(v: number, to: Float64Array | undefined, least: number, enough = 1): boolean {
    const { facets, history } = this.mesh;
    if (!to) return false;
    const star = facets.star(v);
    const bar = Math.min(enough, this.bar(star));
    history.move(v, to);
    if (this.worstQuality(star) > least) return this.keeps(star, star[0], bar);
    history.rollBack(0);
    return false;
  }

  /** Takes a vertex to its place on the surface, unless that folds or flattens a facet. */
  arrive(v: number, target: Float64Array | undefined): boolean {
    return target !== undefined && this.move(v, target, this.worstQuality(this.mesh.facets.star(v)) / 3, 0);
  }

  private divide(a: number, b: number, t: number): number {
    const { mesh } = this;
    const { facets, ridges, supports, curves } = mesh;
    const curve = ridges.joins(a, b) ? curves[ridges.tags[ridges.find(a, b)]] : undefined;
    const v = mesh.addVertex(interpolated(mesh.point(a), mesh.point(b), t), a, b, t);
    mesh.entityDimensions[v] = curve ? Number(curve.definite) : 2;
    if (curve?.straight === false || facets.star(a, b).some((f) => !supports[facets.tags[f]].flat))
      mesh.flags[v] = Flag.Curved;
    mesh.history.replaceStar([a, b], v);
    return v;
  }

  splitStraight(a: number, b: number, t: number): number {
    const former = this.mesh.facets.find(a, b);
    const v = this.divide(a, b, t);
    this.commit(this.mesh.facets.star(v), former);
    return v;
  }

  splitFacet(f: number, point: Float64Array): number {
    const { mesh } = this;
    const own = mesh.facets.verticesOf(f);
    const v = mesh.addVertex(point, own[0]);
    mesh.entityDimensions[v] = 2;
    mesh.flags[v] = mesh.supports[mesh.facets.tags[f]].flat ? 0 : Flag.Curved;
    mesh.history.replaceStar(own, v);
    this.commit(mesh.facets.star(v), f);
    return v;
  }

  /** In each facet at a vertex, the edge across from it. */
  edgesOpposite(v: number): [number, number][] {
    const { facets } = this.mesh;
    return facets.star(v).map((f) => facets.link([f], v) as [number, number]);
  }

  /** Splits an edge at the share t of the way, and takes the new vertex to the surface if its facets allow. */
  split(a: number, b: number, t = 0.5): number {
    const { mesh } = this;
    const carriers = mesh.carriers(a, b);
    const v = this.splitStraight(a, b, t);
    if (mesh.is(v, Flag.Curved)) this.arrive(v, footOn(carriers, mesh.point(v), mesh.length(a, b) / 2));
    return v;
  }

  /** Whether an edge is the longest of a facet that lies over a kink, and too far from it. */
  cutsKink(a: number, b: number): boolean {
    const { mesh } = this;
    if (!mesh.is(a, Flag.Curved) || !mesh.is(b, Flag.Curved)) return false;
    const star = mesh.facets.star(a, b);
    return (
      this.bar(star) < ESCAPED && mesh.length(a, b) > this.toleranceAt(a) && star.some((f) => hasEscaped(mesh, f, a, b))
    );
  }

  /** The vertices opposite an edge that may be flipped. */
  apexes(a: number, b: number): number[] | undefined {
    const { facets, ridges } = this.mesh;
    const apexes = facets.link(facets.star(a, b), a, b);
    return apexes.length === 2 && !ridges.joins(a, b) ? apexes : undefined;
  }

  flip(a: number, b: number, [c, d]: readonly number[]): boolean {
    const { facets } = this.mesh;
    if (facets.joins(c, d)) return false;
    const star = facets.star(a, b);
    const bar = this.bar(star);
    this.mesh.history.replaceStar([a, b], c);
    return this.keeps(facets.star(c, d), star[0], bar);
  }

  /** The least quality that merging a into b would leave, or 0 if a may not go that way. */
  collapsedQuality(a: number, b: number): number {
    const { facets, ridges, entityDimensions } = this.mesh;
    if (entityDimensions[a] === 0 || (entityDimensions[a] === 1 && !ridges.joins(a, b))) return 0;
    let worst = 1;
    for (const f of facets.star(a)) if (!facets.has(f, b)) worst = Math.min(worst, this.quality(f, a, b));
    return worst;
  }

  private keepsRidge(a: number, b: number): boolean {
    const { mesh } = this;
    const [c] = mesh.ridges.link(mesh.ridges.star(a), a, b);
    if (c === undefined) return true;
    const chord = minus(mesh.point(c), mesh.point(b));
    const sag = norm(crossProduct(chord, minus(mesh.point(a), mesh.point(b)))) / norm(chord);
    return rounded(sag / Math.max(SAG * norm(chord), (ENVELOPE * this.toleranceAt(a)) / 2)) <= 1;
  }

  /** Merges a into b along its own face or ridge. */
  collapse(a: number, b: number): boolean {
    const { mesh } = this;
    const { facets, ridges } = mesh;
    if (!facets.keepsTopology(a, b) || !ridges.keepsTopology(a, b) || !this.keepsRidge(a, b)) return false;
    const [bar, old, former] = [this.bar(facets.star(a)), facets.star(b), facets.find(a, b)];
    mesh.history.contract(a, b);
    return this.keeps(
      facets.star(b).filter((f) => !old.includes(f)),
      former,
      bar,
    );
  }

  /** The least cosine between the outward normals on the two sides of an edge at a vertex. */
  private sharpestFold(v: number): number {
    const { mesh } = this;
    const { facets, supports } = mesh;
    const outwardOf = (f: number): Vector =>
      times(unit(normalOf(mesh, facets.verticesOf(f))), supports[facets.tags[f]].face!.outward);
    return facets.link(facets.star(v), v).reduce((least, u) => {
      const [one, other] = facets.star(v, u).map(outwardOf);
      return Math.min(least, dot(one, other));
    }, 1);
  }

  /** Whether both ends of each sharp edge at a vertex are near the line in which the edge's two faces cross. */
  private keepsCreases(v: number): boolean {
    const { mesh } = this;
    const { facets, supports } = mesh;
    return facets.link(facets.star(v), v).every((u) => {
      const [one, other] = facets.star(v, u).map((f) => promised(supports[facets.tags[f]].face!));
      if (one.surface === other.surface) return true;
      if (one.outward * other.outward * cosineBetween(one.surface, mesh.centre([v, u]), other.surface) > BLUNT)
        return true;
      const tolerance = Math.max(one.tolerance, other.tolerance);
      return [v, u].every(
        (end) => distanceTo([one.surface, other.surface], mesh.point(end), 4 * tolerance) <= MERGED * tolerance,
      );
    });
  }

  /** Merges a into b whatever they lie on, unless that closes a wall or a gap. */
  merge(a: number, b: number, former = this.mesh.facets.find(a, b)): boolean {
    const { mesh, classifier } = this;
    const { facets, history } = mesh;
    if (facets.keepsTopology(a, b)) {
      const bar = this.bar([...facets.star(a), ...facets.star(b)]);
      const fold = Math.min(CLOSED, this.sharpestFold(a), this.sharpestFold(b));
      mesh.history.contract(a, b);
      if (this.sharpestFold(b) >= fold && this.keepsCreases(b) && this.keeps(facets.star(b), former, bar)) {
        if (classifier.corners.has(a)) classifier.corners.add(b);
        classifier.classifyAround(b);
        history.commit(false);
        return true;
      }
    }
    history.rollBack(0);
    return false;
  }

  /** Merges the point at the share t of an edge into a vertex beside it. */
  mergeAcross(a: number, b: number, t: number, apex: number): boolean {
    const former = this.mesh.facets.find(a, b);
    return this.merge(this.divide(a, b, t), apex, former);
  }
}
