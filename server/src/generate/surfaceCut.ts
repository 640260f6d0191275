/** Cuts some cells along one surface, so that each lies on one side of it. */
import { cosineBetween, footOn, unitNormal } from "../geometry/projection";
import type { Patch } from "../geometry/shape";
import { areShallow, isFlat } from "../model/entities";
import { rounded, sortedBy } from "../numerics/rounding";
import { TripleTable } from "../numerics/tripleTable";
import { distanceBetween, interpolated } from "../numerics/vectors";
import { Complex } from "../remesh/complex";
import type { EditableMesh } from "../remesh/editableMesh";
import { Flag, SLOTS } from "../remesh/layout";
import { worstStraight } from "../remesh/shape";
import { EdgePath, surfacesOn } from "./edgePath";
import { VertexDistances } from "./vertexDistances";

/** A vertex this near to a crossing, as a share of the edge, moves onto it rather than leave a sliver. */
const SNAP = 0.3;
/** Normals with a lower cosine belong to the two sides of a wall or a gap. */
const OPPOSED = -0.3;
/** Splitting at a dip makes new edges, which may have dips of their own. */
const PASSES = 3;

/** No chord of a resolved crease is this share of its length away from it. */
const LEAP = 0.15;

export interface CutSite {
  readonly mesh: EditableMesh;
  /** The vertices on the model's corners, which stay there. */
  readonly corners: ReadonlySet<number>;
  /** The cells that the surface may matter to, as they are now. The list lasts until the next call. */
  cells(): Int32Array;
  /** Makes the edits so far final. */
  commit(): void;
}

interface Crossing {
  readonly path: EdgePath;
  /** Where along it, and how near that is to an end. */
  readonly t: number;
  readonly nearness: number;
  /** In the start mesh's edges. */
  readonly length: number;
}

export class SurfaceCut {
  readonly distances: VertexDistances;
  private readonly mesh: EditableMesh;
  private readonly flat: boolean;

  constructor(
    private readonly site: CutSite,
    private readonly patch: Pick<Patch, "surface" | "data">,
  ) {
    this.mesh = site.mesh;
    this.flat = isFlat(patch.surface);
    this.distances = new VertexDistances(site.mesh, patch);
  }

  run(): void {
    const { mesh } = this;
    this.splitAtDips(0, false);
    for (let pass = 0; pass < PASSES; pass++) {
      const fresh = mesh.vertexCount;
      this.cutCrossedEdges(pass === 0);
      // The cut's own edges may dip too, near a point where the surface touches another.
      if (pass === PASSES - 1 || !this.splitAtDips(pass === 0 ? 0 : fresh, true)) break;
    }
    this.site.commit();
  }

  /**
   * Among the edges at the vertices from `first` on. Returns whether it split any. `cut` says that the edges between
   * vertices on the surface are its creases.
   */
  private splitAtDips(first: number, cut: boolean): boolean {
    const { mesh } = this;
    const before = mesh.vertexCount;
    for (let pass = 0, fresh = first; pass < PASSES && fresh < mesh.vertexCount; pass++) {
      const { keys, count } = this.dippingEdges(this.site.cells(), fresh, cut);
      fresh = mesh.vertexCount;
      for (let k = 0; k < 3 * count; k += 3)
        if (!cut || mesh.facets.joins(keys[k], keys[k + 1])) this.splitAtDip(keys[k], keys[k + 1], cut);
    }
    return mesh.vertexCount > before;
  }

  private cutCrossedEdges(snapping: boolean): void {
    const { keys, count } = this.crossedEdges(this.site.cells());
    const crossings = Array.from({ length: count }, (_, k) => this.crossingOf(keys[3 * k], keys[3 * k + 1]));
    const isOpen = ({ path }: Crossing): boolean => this.distances.of(path.a) !== 0 && this.distances.of(path.b) !== 0;
    if (snapping) {
      const inSheets = this.withinSheets(crossings);
      sortedBy(
        crossings.filter(({ nearness }) => nearness < SNAP),
        ({ nearness }) => nearness,
      ).forEach((crossing) => {
        const { path, t } = crossing;
        if (isOpen(crossing) && !inSheets.has(rounded(t) < 0.5 ? path.a : path.b)) this.snap(path, t);
      });
    }
    sortedBy(crossings.filter(isOpen), ({ length }) => -length).forEach(({ path, t }) =>
      this.distances.measure(this.split(path, t), true),
    );
  }

  private crossingOf(below: number, above: number): Crossing {
    const path = new EdgePath(this.mesh, below, above);
    const t = path.crossing(this.patch.surface);
    return {
      path,
      t,
      nearness: rounded(Math.min(t, 1 - t)),
      length: rounded(path.length / this.mesh.model.start.spacing),
    };
  }

  /** The vertices between two sheets of the surface. One that snapped to either would leave a hole in the other. */
  private withinSheets(crossings: readonly Crossing[]): Set<number> {
    const found = new Set<number>();
    if (this.flat) return found;
    const normals = new Float64Array(3 * crossings.length);
    /** The ends of the crossings, chained by vertex. Each is counted from 1. */
    const [latest, earlier] = [new Int32Array(this.mesh.vertexCount), new Int32Array(2 * crossings.length + 1)];
    for (let k = 0; k < crossings.length; k++) {
      const { path, t } = crossings[k];
      const [x, y, z] = unitNormal(this.patch.surface, path.onChord(t));
      [normals[3 * k], normals[3 * k + 1], normals[3 * k + 2]] = [x, y, z];
      for (let end = 2 * k + 1; end <= 2 * k + 2; end++) {
        const v = end & 1 ? path.a : path.b;
        for (let other = latest[v]; other > 0; other = earlier[other]) {
          const at = 3 * ((other - 1) >> 1);
          if (rounded(x * normals[at] + y * normals[at + 1] + z * normals[at + 2]) < OPPOSED) found.add(v);
        }
        earlier[end] = latest[v];
        latest[v] = end;
      }
    }
    return found;
  }

  /** Each from its end below the surface to its end above. */
  private crossedEdges(cells: Int32Array): TripleTable {
    const { vertices, corners } = this.mesh.cells;
    const distances = this.distances.within(cells);
    const edges = new TripleTable();
    for (let k = 0; k < cells.length; k++) {
      for (let first = SLOTS * cells[k], j = first + 1; j < first + corners; j++) {
        const b = vertices[j];
        for (let i = first; i < j; i++) {
          const a = vertices[i];
          if (distances[a] < 0 && distances[b] > 0) edges.add(a, b, 0);
          else if (distances[a] > 0 && distances[b] < 0) edges.add(b, a, 0);
        }
      }
    }
    return edges;
  }

  /** The edges that may pass through the surface and back, at the vertices from `fresh` on. With `cut`, only those that touch it. */
  private dippingEdges(cells: Int32Array, fresh: number, cut: boolean): TripleTable {
    const { mesh } = this;
    const { vertices, corners } = mesh.cells;
    const onFacets = mesh.facets.first;
    const distances = this.distances.within(cells);
    const mayBeThin = !this.flat && !cut;
    const edges = new TripleTable();
    for (let k = 0; k < cells.length; k++) {
      for (let first = SLOTS * cells[k], j = first + 1; j < first + corners; j++) {
        const b = vertices[j];
        if (!mayBeThin && onFacets[b] < 0) continue;
        for (let i = first; i < j; i++) {
          const a = vertices[i];
          if (a < fresh && b < fresh) continue;
          const product = distances[a] * distances[b];
          if (cut ? product !== 0 : product < 0) continue;
          if ((onFacets[a] < 0 || onFacets[b] < 0) && !(mayBeThin && this.distances.slopeProduct(a, b) < 0)) continue;
          if (Math.abs(distances[a] + distances[b]) < mesh.length(a, b)) edges.add(Math.min(a, b), Math.max(a, b), 0);
        }
      }
    }
    return edges;
  }

  /**
   * An edge may pass through the surface and back. That matters for a thin sheet, and for a narrow face where the
   * surface crosses another at a shallow angle. A vertex at the deepest place makes both crossings visible.
   */
  private splitAtDip(a: number, b: number, cut: boolean): void {
    const { mesh } = this;
    const { surface } = this.patch;
    // A straight edge cannot pass through a plane and back.
    if (this.flat && this.distances.of(a) + this.distances.of(b) !== 0 && surfacesOn(mesh, a, b).every(isFlat)) return;
    const path = new EdgePath(mesh, a, b);
    const { carriers } = path;
    const ends = [mesh.target(a), mesh.target(b)];
    const sign = Math.sign(this.distances.of(a) + this.distances.of(b));
    const shallow = carriers.length === 1 && ends.some((end) => areShallow(carriers[0], surface, end));
    const onCrease = carriers.length === mesh.dimension - 1;
    const at = (t: number): number => this.distances.at(path.at(t), mesh.sizes[a]);
    if (sign === 0) {
      // A chord of a crease is near it. One that leaps from one branch of the crease to another is not.
      const leaps = (): boolean => !onCrease && !footOn([carriers[0], surface], path.at(0.5), LEAP * path.length);
      if ((shallow || onCrease) && at(0.5) !== 0 && (!cut || leaps())) this.split(path, 0.5);
      return;
    }
    const thin = cosineBetween(surface, ends[0], surface, ends[1]) < 0;
    if (!thin && (!shallow || onCrease)) return;
    // The lowest point of the parabola through three values, and of the V that a true distance makes.
    const [first, middle, last] = [sign * this.distances.of(a), sign * at(0.5), sign * this.distances.of(b)];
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
    const { mark } = mesh.history;
    const before = worstStraight(mesh, v);
    mesh.history.move(v, to);
    const after = rounded(worstStraight(mesh, v));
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
    mesh.history.replaceStar([a, b], v);
    if (!path.exact) {
      const target = path.at(t);
      if (distanceBetween(target, mesh.point(v)) > 0 && !this.tryMove(v, target, 0.3, 0.1)) mesh.setTarget(v, target);
    }
    this.site.commit();
    return v;
  }

  /** Whether a simplex at a vertex has all of its other vertices on the surface. */
  private wouldLieOn({ first, next, vertices, corners }: Complex, v: number): boolean {
    for (let slot = first[v]; slot >= 0; slot = next[slot]) {
      let k = slot & ~3;
      const end = k + corners;
      while (k < end && (k === slot || this.distances.of(vertices[k]) === 0)) k++;
      if (k === end) return true;
    }
    return false;
  }

  private snap(path: EdgePath, t: number): void {
    const { mesh, site } = this;
    const { cells, facets, dimension } = mesh;
    const v = rounded(t) < 0.5 ? path.a : path.b;
    const own = surfacesOn(mesh, v).length;
    if (mesh.is(v, Flag.Held) || site.corners.has(v) || own > surfacesOn(mesh, path.a, path.b).length) return;
    // A cell, a facet or a crease with all of its vertices on the surface would have no side.
    if (this.wouldLieOn(cells, v) || this.wouldLieOn(facets, v)) return;
    if (
      dimension === 3 &&
      own > 1 &&
      facets.link(facets.star(v), v).some((u) => this.distances.of(u) === 0 && surfacesOn(mesh, v, u).length > 1)
    )
      return;
    if (!this.tryMove(v, path.at(t), 0.4, 0.25)) return;
    this.distances.measure(v, true);
    site.commit();
  }
}
