/** Isotropic remeshing of a surface by splits, collapses, flips and smoothing (after Botsch and Kobbelt, 2004). */
import { footOn } from "../../geometry/projection";
import { KINK_STEP } from "../../model/bend";
import { finestDetail } from "../../model/model";
import { rounded } from "../../numerics/rounding";
import { dot, interpolated, minus, norm } from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";
import { type SizeSource, TooManyElements } from "../../sizing/sizeField";
import { normalOf } from "../borders";
import { MERGED, type SurfaceEditor } from "./surfaceEditor";

/** Rounds go on while edges are split, and then for a few more. */
const [MOST_ROUNDS, CALM_ROUNDS] = [24, 2];
/** A collapse may lower the quality to this, and a vertex whose facets are all above the second is left alone. */
const [FAIR, GOOD] = [0.4, 0.85];
/** Detail that the tolerance cannot see goes if it is below this share of the size of the elements. */
const OF_SIZE = 0.1;
/** The least and the most by which a facet of a narrow face is longer than it is wide. */
const [LEAST_ASPECT, MOST_ASPECT] = [6, 30];
/** A wedge is narrower after each pass, so the passes are few. */
const NARROWING_PASSES = 2;

export type Edge = readonly [number, number];

/** A facet as it stands on its longest edge, from a to b. Its apex is over the share t of that. */
interface Stance {
  readonly a: number;
  readonly b: number;
  readonly apex: number;
  readonly t: number;
  readonly length: number;
  readonly height: number;
}

export function stanceOf(mesh: EditableMesh, f: number): Stance {
  const own = mesh.facets.verticesOf(f);
  const lengths = own.map((_, k) => rounded(mesh.length(own[(k + 1) % 3], own[(k + 2) % 3]) / mesh.longest[own[0]]));
  const k = lengths.indexOf(Math.max(...lengths));
  const [apex, a, b] = [own[k], own[(k + 1) % 3], own[(k + 2) % 3]];
  const length = mesh.length(a, b);
  const t = dot(minus(mesh.point(apex), mesh.point(a)), minus(mesh.point(b), mesh.point(a))) / length ** 2;
  return { a, b, apex, t, length, height: norm(normalOf(mesh, own)) / length };
}

/** Flips some edges, and then those around them, while the angles opposite one add up to more than π (Lawson). */
export function flipToDelaunay(editor: SurfaceEditor, edges: Edge[], stays?: (a: number, b: number) => boolean): void {
  const { mesh } = editor;
  const cosineAt = (c: number, a: number, b: number): number => {
    const [p, q] = [mesh.length(c, a), mesh.length(c, b)];
    return (p * p + q * q - mesh.length(a, b) ** 2) / (2 * p * q);
  };
  // On a curved surface flips can go round in circles.
  for (let left = 100 * edges.length; edges.length > 0 && left > 0; left--) {
    const [a, b] = edges.pop()!;
    const apexes = editor.apexes(a, b);
    if (!apexes || !(cosineAt(apexes[0], a, b) + cosineAt(apexes[1], a, b) < -1e-6)) continue;
    if (!stays?.(a, b) && editor.flip(a, b, apexes)) for (const apex of apexes) edges.push([a, apex], [b, apex]);
  }
}

export class SurfaceRemesher {
  private readonly mesh: EditableMesh;
  private since = 0;
  private readonly isRecent = (v: number): boolean => this.mesh.touched[v] >= this.since;
  /** By vertex, how far away the vertices that were merged into it may have been. */
  private readonly drifts = new Map<number, number>();

  /** It throws `TooManyElements` rather than make more facets than `limit`. */
  constructor(
    private readonly editor: SurfaceEditor,
    private readonly limit: number,
    private readonly tick: () => void,
  ) {
    this.mesh = editor.mesh;
  }

  /** Leaves the mesh with a size field that also knows its narrow faces. */
  run(): void {
    const { mesh } = this;
    this.meetSizes();
    for (let pass = 0; pass < NARROWING_PASSES; pass++) {
      const sources = mesh.facets.all().flatMap((f) => this.narrowPlaces(f));
      if (sources.length === 0) break;
      mesh.sizeField = mesh.sizeField.with(sources);
      for (let v = 0; v < mesh.vertexCount; v++) {
        const before = mesh.sizes[v];
        if (mesh.facets.touches(v)) mesh.resize(v);
        if (mesh.sizes[v] < before) mesh.touched[v] = mesh.round;
      }
      this.meetSizes();
    }
  }

  private meetSizes(): void {
    const { mesh } = this;
    for (let round = 0, calm = 0; round < MOST_ROUNDS && calm < CALM_ROUNDS; round++) {
      this.since = mesh.round++;
      this.flipEdges();
      this.removeUnseenDetail();
      this.collapseShortEdges();
      this.flipEdges();
      const splits = this.splitLongEdges();
      this.flipEdges();
      this.smoothVertices();
      if (splits <= mesh.facets.count / 200) calm++;
    }
  }

  /** The recent edges whose key is below a bound, the least first. */
  private edgesBy(keyOf: (a: number, b: number) => number, bound: number): { a: number; b: number }[] {
    this.tick();
    const edges: { a: number; b: number; key: number }[] = [];
    const visit = (a: number, b: number): void => {
      const key = keyOf(a, b);
      if (key < bound) edges.push({ a, b, key });
    };
    this.mesh.eachEdge(this.isRecent, visit, this.mesh.facets);
    return edges.sort((e, f) => e.key - f.key);
  }

  private flipEdges(): void {
    const edges: Edge[] = [];
    this.mesh.eachEdge(this.isRecent, (a, b) => edges.push([a, b]), this.mesh.facets);
    flipToDelaunay(this.editor, edges);
  }

  /** Faces and ridges that the tolerance cannot see, and that would leave slivers. */
  private removeUnseenDetail(): void {
    const { mesh, editor, drifts } = this;
    const { facets, ridges, entityDimensions: dimensions } = mesh;
    const merged = (from: number[], to: number, gap: number, merge: () => boolean): boolean => {
      const drift = Math.max(drifts.get(to) ?? 0, ...from.map((v) => gap + (drifts.get(v) ?? 0)));
      if (drift > MERGED * Math.min(...[...from, to].map((v) => editor.toleranceAt(v))) || !merge()) return false;
      drifts.set(to, drift);
      return true;
    };
    const isFree = (a: number, b: number): boolean =>
      Math.max(dimensions[a], dimensions[b]) === 2 || (dimensions[a] + dimensions[b] > 0 && ridges.joins(a, b));
    // Sizes that the detail itself has asked for do not count.
    const sizeAt = (v: number): number =>
      Math.min(mesh.longest[v], Math.max(mesh.sizes[v], KINK_STEP * editor.toleranceAt(v)));
    const share = (a: number, b: number): number =>
      isFree(a, b) ? Infinity : rounded(mesh.length(a, b) / Math.min(sizeAt(a), sizeAt(b)));
    for (const { a, b } of this.edgesBy(share, OF_SIZE)) {
      if (!facets.joins(a, b)) continue;
      const [from, to] = mesh.entityDimensions[a] >= mesh.entityDimensions[b] ? [a, b] : [b, a];
      if (!merged([from], to, mesh.length(a, b), () => editor.merge(from, to)))
        merged([to], from, mesh.length(a, b), () => editor.merge(to, from));
    }
    for (const f of facets.all()) {
      if (facets.tags[f] < 0 || editor.quality(f) > FAIR || !facets.verticesOf(f).some(this.isRecent)) continue;
      const { a, b, apex, t, length, height } = stanceOf(mesh, f);
      const isCap = Math.min(t, 1 - t) * length > height && height < OF_SIZE * sizeAt(apex);
      if (isCap && ridges.joins(a, b) && mesh.entityDimensions[apex] < 2)
        merged([a, b], apex, height, () => editor.mergeAcross(a, b, t, apex));
    }
  }

  private collapseShortEdges(): void {
    const { mesh, editor } = this;
    const { facets } = mesh;
    const mayCollapse = (from: number, to: number, quality: number): boolean => {
      const star = facets.star(from);
      if (!(quality > Math.min(FAIR, 0.7 * editor.worstQuality(star)))) return false;
      return facets
        .link(star, from, to)
        .every((c) => mesh.overLength(to, c) <= 1 || mesh.length(to, c) <= 1.05 * mesh.length(from, c));
    };
    for (const { a, b } of this.edgesBy((a, b) => mesh.underLength(a, b), 1)) {
      if (!facets.joins(a, b)) continue;
      const ways = [
        { from: a, to: b, quality: editor.collapsedQuality(a, b) },
        { from: b, to: a, quality: editor.collapsedQuality(b, a) },
      ];
      for (const { from, to, quality } of ways.sort((p, q) => q.quality - p.quality))
        if (quality > 0 && mayCollapse(from, to, quality) && editor.collapse(from, to)) break;
    }
  }

  /** Halves each edge that is too long once, the longest first. Returns how many. */
  private splitLongEdges(): number {
    const { mesh, editor } = this;
    const keyOf = (a: number, b: number): number =>
      mesh.overLength(a, b) > 1 || editor.cutsKink(a, b) ? -rounded(mesh.length(a, b) / mesh.longest[a]) : 0;
    let count = 0;
    for (const { a, b } of this.edgesBy(keyOf, 0)) {
      if (!mesh.facets.joins(a, b)) continue;
      if (mesh.facets.count > this.limit) throw new TooManyElements();
      const v = editor.split(a, b);
      // Flips at once spare the other long edges of a fan of slivers their own splits.
      flipToDelaunay(editor, editor.edgesOpposite(v));
      count++;
    }
    return count;
  }

  private smoothVertices(): void {
    const { mesh, editor } = this;
    const { facets, ridges } = mesh;
    this.tick();
    for (let v = 0; v < mesh.vertexCount; v++) {
      if (!facets.touches(v) || !this.isRecent(v) || mesh.entityDimensions[v] === 0) continue;
      const before = editor.worstQuality(facets.star(v));
      if (before > GOOD) continue;
      const own = mesh.entityDimensions[v] === 1 ? ridges : facets;
      const to = interpolated(mesh.point(v), mesh.centre(own.link(own.star(v), v)), 0.7);
      if (editor.move(v, footOn(mesh.carriers(v), to, mesh.sizes[v]), 1.02 * before)) mesh.resize(v);
    }
  }

  /** The size is the geometric mean of a face's width and the size around it, so that neither count nor shape suffers alone. */
  private narrowPlaces(f: number): SizeSource[] {
    const { mesh } = this;
    const { a, b, apex, length, height } = stanceOf(mesh, f);
    const mean = Math.min(MOST_ASPECT * height, Math.sqrt(height * mesh.longest[apex]));
    const size = Math.max(LEAST_ASPECT * height, mean, 4 * finestDetail(mesh.model));
    if (length < 1.5 * size) return [];
    if ([a, b, apex].some((v) => mesh.entityDimensions[v] === 2)) return [{ point: mesh.point(apex), size }];
    const count = Math.ceil(length / size);
    return Array.from({ length: count + 1 }, (_, i) => ({
      point: interpolated(mesh.point(a), mesh.point(b), i / count),
      size,
    }));
  }
}
