/** Cuts some cells along one surface, so that each lies on one side of it. */
import { cosineBetween, roughDistance, unitNormal } from "../geometry/projection";
import type { Patch } from "../geometry/shape";
import { areShallow, isFlat } from "../model/entities";
import { coincidence } from "../model/model";
import type { Vector } from "../numerics/box";
import { append, withRoom } from "../numerics/lists";
import { rounded } from "../numerics/rounding";
import { TripleTable } from "../numerics/tripleTable";
import { distanceBetween, dot, interpolated, norm } from "../numerics/vectors";
import { SLOTS } from "../remesh/complex";
import { type EditableMesh, Flag, footOn } from "../remesh/editableMesh";
import { worstStraight } from "../remesh/shape";
import { replaceStar } from "../remesh/topologyEdits";
import { EdgePath, surfacesOn } from "./edgePath";

/** A vertex this near to a crossing, as a share of the edge, moves onto it rather than leave a sliver. */
const SNAP = 0.3;
/** Normals with a lower cosine belong to the two sides of a wall or a gap. */
const OPPOSED = -0.3;
/** Stands for the distance where σ has no gradient. */
const FAR = 1e100;
/** Splitting at a dip makes new edges, which may have dips of their own. */
const PASSES = 3;

/** No chord of a resolved crease is this share of its length away from it. */
const LEAP = 0.15;

export interface CutSite {
  readonly mesh: EditableMesh;
  /** The vertices on the model's corners, which stay there. */
  readonly corners: ReadonlySet<number>;
  /** The cells that the surface may matter to, as they are now. */
  cells(): number[];
  /** Makes the edits so far final. */
  commit(): void;
}

export class SurfaceCut {
  /** By vertex; NaN until it is asked for. */
  private distances = new Float64Array(0);
  /** The surface's gradient at those vertices, and room for one. */
  private slopes = new Float64Array(0);
  private readonly slope = new Float64Array(12);
  private readonly mesh: EditableMesh;
  private readonly flat: boolean;

  constructor(
    private readonly site: CutSite,
    private readonly patch: Pick<Patch, "surface" | "data">,
  ) {
    this.mesh = site.mesh;
    this.flat = isFlat(patch.surface);
  }

  run(): void {
    const { mesh } = this;
    this.splitAtDips(() => true, false);
    for (let pass = 0; pass < PASSES; pass++) {
      const fresh = mesh.vertexCount;
      this.cutCrossedEdges(pass === 0);
      // The cut's own edges may dip too, near a point where the surface touches another.
      const isNew = (a: number, b: number): boolean => pass === 0 || Math.max(a, b) >= fresh;
      const onCut = (a: number, b: number): boolean =>
        this.distance(a) * this.distance(b) === 0 && mesh.facets.touches(a) && mesh.facets.touches(b);
      if (pass === PASSES - 1 || !this.splitAtDips((a, b) => isNew(a, b) && onCut(a, b), true)) break;
    }
    this.site.commit();
  }

  /** Returns whether it split any. `cut` says that the edges between vertices on the surface are its creases. */
  private splitAtDips(among: (a: number, b: number) => boolean, cut: boolean): boolean {
    const { mesh } = this;
    const before = mesh.vertexCount;
    for (let pass = 0, fresh = 0; pass < PASSES && fresh < mesh.vertexCount; pass++) {
      const edges = this.edgesWhere((a, b) => Math.max(a, b) >= fresh && among(a, b) && this.mayDip(a, b));
      fresh = mesh.vertexCount;
      for (const [a, b] of edges) if (!cut || mesh.facets.joins(a, b)) this.splitAtDip(new EdgePath(mesh, a, b), cut);
    }
    return mesh.vertexCount > before;
  }

  private cutCrossedEdges(snapping: boolean): void {
    const { mesh } = this;
    const crossings = this.edgesWhere((a, b) => Math.sign(this.distance(a)) * Math.sign(this.distance(b)) < 0).map(
      ([a, b]) => {
        const path = this.distance(a) < 0 ? new EdgePath(mesh, a, b) : new EdgePath(mesh, b, a);
        const t = path.crossing(this.patch.surface);
        return {
          path,
          t,
          nearness: rounded(Math.min(t, 1 - t)),
          length: rounded(path.length / mesh.model.start.spacing),
        };
      },
    );
    const isOpen = ({ path }: { path: EdgePath }): boolean =>
      this.distance(path.a) !== 0 && this.distance(path.b) !== 0;
    const inSheets = this.withinSheets(crossings);
    for (const crossing of crossings
      .filter(({ nearness }) => snapping && nearness < SNAP)
      .sort((c, e) => c.nearness - e.nearness)) {
      const { path, t } = crossing;
      if (isOpen(crossing) && !inSheets.has(rounded(t) < 0.5 ? path.a : path.b)) this.snap(path, t);
    }
    for (const { path, t } of crossings.filter(isOpen).sort((c, e) => e.length - c.length))
      this.measure(this.split(path, t), true);
  }

  /** The vertices between two sheets of the surface. One that snapped to either would leave a hole in the other. */
  private withinSheets(crossings: readonly { path: EdgePath; t: number }[]): Set<number> {
    const [normals, found] = [new Map<number, Vector[]>(), new Set<number>()];
    for (const { path, t } of this.flat ? [] : crossings) {
      const normal = unitNormal(this.patch.surface, path.onChord(t));
      for (const v of [path.a, path.b]) {
        if (normals.get(v)?.some((other) => rounded(dot(normal, other)) < OPPOSED)) found.add(v);
        append(normals, v, normal);
      }
    }
    return found;
  }

  /** From where the vertex belongs. It is exactly 0 for one on the surface, and finite where σ has no gradient. */
  distance(v: number): number {
    if (!(v < this.distances.length) || Number.isNaN(this.distances[v])) this.measure(v);
    return this.distances[v];
  }

  /** `isOn` says that the vertex has been put on the surface. */
  private measure(v: number, isOn = false): void {
    const { mesh, slope } = this;
    const known = this.distances.length;
    if (v >= known) {
      this.distances = withRoom(this.distances, mesh.vertexCount + 1024).fill(NaN, known);
      this.slopes = withRoom(this.slopes, 3 * this.distances.length);
    }
    const p = mesh.is(v, Flag.Astray) ? mesh.targets : mesh.points;
    const value = this.patch.surface.gradient(p[3 * v], p[3 * v + 1], p[3 * v + 2], slope);
    for (let a = 0; a < 3; a++) this.slopes[3 * v + a] = slope[a];
    this.distances[v] = isOn || value === 0 ? 0 : this.settled(value / norm(slope), mesh.sizes[v]);
  }

  private distanceAt(point: Float64Array, size: number): number {
    return this.settled(roughDistance(this.patch.surface, point[0], point[1], point[2]), size);
  }

  private settled(distance: number, size: number): number {
    if (Math.abs(distance) <= coincidence(this.mesh.model, this.patch, size)) return 0;
    return Number.isFinite(distance) ? distance : distance < 0 ? -FAR : FAR;
  }

  private edgesWhere(test: (a: number, b: number) => boolean): [number, number][] {
    const { cells } = this.mesh;
    const [seen, found] = [new TripleTable(), [] as [number, number][]];
    for (const s of this.site.cells()) {
      for (let j = 1; j < cells.corners; j++) {
        for (let i = 0; i < j; i++) {
          const a = Math.min(cells.vertices[SLOTS * s + i], cells.vertices[SLOTS * s + j]);
          const b = Math.max(cells.vertices[SLOTS * s + i], cells.vertices[SLOTS * s + j]);
          if (test(a, b) && seen.add(a, b, 0) === found.length) found.push([a, b]);
        }
      }
    }
    return found;
  }

  private mayDip(a: number, b: number): boolean {
    const { mesh } = this;
    const [first, last] = [this.distance(a), this.distance(b)];
    if (first * last < 0) return false;
    const mayBeOnFace = mesh.facets.touches(a) && mesh.facets.touches(b);
    if (!mayBeOnFace && (this.flat || !(this.slopeProduct(a, b) < 0))) return false;
    return Math.abs(first + last) < mesh.length(a, b);
  }

  /** Negative where the surface's gradients at two vertices are opposed. */
  private slopeProduct(a: number, b: number): number {
    const { slopes } = this;
    return (
      slopes[3 * a] * slopes[3 * b] + slopes[3 * a + 1] * slopes[3 * b + 1] + slopes[3 * a + 2] * slopes[3 * b + 2]
    );
  }

  /**
   * An edge may pass through the surface and back. That matters for a thin sheet, and for a narrow face where the
   * surface crosses another at a shallow angle. A vertex at the deepest place makes both crossings visible.
   */
  private splitAtDip(path: EdgePath, cut: boolean): void {
    const { mesh } = this;
    const { surface } = this.patch;
    const { a, b, carriers } = path;
    const ends = [mesh.target(a), mesh.target(b)];
    const sign = Math.sign(this.distance(a) + this.distance(b));
    const shallow = carriers.length === 1 && ends.some((end) => areShallow(carriers[0], surface, end));
    const onCrease = carriers.length === mesh.dimension - 1;
    const at = (t: number): number => this.distanceAt(path.at(t), mesh.sizes[a]);
    if (sign === 0) {
      // A chord of a crease is near it. One that leaps from one branch of the crease to another is not.
      const leaps = (): boolean => !onCrease && !footOn([carriers[0], surface], path.at(0.5), LEAP * path.length);
      if ((shallow || onCrease) && at(0.5) !== 0 && (!cut || leaps())) this.split(path, 0.5);
      return;
    }
    const thin = cosineBetween(surface, ends[0], surface, ends[1]) < 0;
    if (!thin && (!shallow || onCrease)) return;
    // The lowest point of the parabola through three values, and of the V that a true distance makes.
    const [first, middle, last] = [sign * this.distance(a), sign * at(0.5), sign * this.distance(b)];
    const places = [
      0.5,
      0.5 - (last - first) / (4 * (first + last - 2 * middle)),
      ...(thin ? [first / (first + last)] : []),
    ];
    const t = places.find((t, k) => t > 0.05 && t < 0.95 && (k === 0 ? middle : sign * at(t)) < 0);
    if (t !== undefined) this.split(path, t);
  }

  /** Moves a vertex, if the worst of its cells keeps this share of its quality or stays above `enough`. */
  private tryMove(v: number, to: Float64Array, share: number, enough: number): boolean {
    const { mesh } = this;
    const [star, { mark }] = [mesh.cells.star(v), mesh.history];
    const before = worstStraight(mesh, star);
    mesh.history.move(v, to);
    const after = rounded(worstStraight(mesh, star));
    if (after > 0 && after >= rounded(Math.min(share * before, enough))) return true;
    mesh.history.rollBack(mark);
    return false;
  }

  /** The new vertex goes to the path if its cells allow. Otherwise it is astray, and the remesher takes it there. */
  private split(path: EdgePath, t: number): number {
    const { mesh } = this;
    const { a, b } = path;
    const margin = path.exact ? 1e-9 : 0.02;
    const share = Math.max(margin, Math.min(1 - margin, t));
    const v = mesh.addVertex(interpolated(mesh.point(a), mesh.point(b), share), a, b, share);
    replaceStar(mesh, [a, b], v);
    if (!path.exact) {
      const target = path.at(t);
      if (distanceBetween(target, mesh.point(v)) > 0 && !this.tryMove(v, target, 0.3, 0.1)) mesh.setTarget(v, target);
    }
    this.site.commit();
    return v;
  }

  private snap(path: EdgePath, t: number): void {
    const { mesh, site } = this;
    const { cells, facets, dimension } = mesh;
    const v = rounded(t) < 0.5 ? path.a : path.b;
    const own = surfacesOn(mesh, v).length;
    if (mesh.is(v, Flag.Held) || site.corners.has(v) || own > surfacesOn(mesh, path.a, path.b).length) return;
    // A cell, a facet or a crease with all of its vertices on the surface would have no side.
    const isOn = (u: number): boolean => u === v || this.distance(u) === 0;
    if ([cells, facets].some((complex) => complex.star(v).some((s) => complex.verticesOf(s).every(isOn)))) return;
    if (
      dimension === 3 &&
      own > 1 &&
      facets.link(facets.star(v), v).some((u) => isOn(u) && surfacesOn(mesh, v, u).length > 1)
    )
      return;
    if (!this.tryMove(v, path.at(t), 0.4, 0.25)) return;
    this.measure(v, true);
    site.commit();
  }
}
