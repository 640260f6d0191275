/** What the edits are judged by: the quality that a cell will have once curved, and how well a facet follows its face. */
import { meanRatioOf, rawRatio } from "../fem/meanRatio";
import { gapTo } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { withRoom } from "../numerics/lists";
import { rounded } from "../numerics/rounding";
import { dot, minus } from "../numerics/vectors";
import { SLOTS } from "./complex";
import { type Curve, type EditableMesh, Flag } from "./editableMesh";
import { alignmentOverKink, KINKED } from "./envelope";
import { facetNormal, rawQuality } from "./shape";

/** Normals are remembered for this many surfaces at a vertex. */
const WAYS = 2;
/** For each corner of a simplex, the others in an order that keeps its orientation. */
const OTHERS_OF_TRIANGLE = Int32Array.of(1, 2, 2, 0, 0, 1);
const OTHERS_OF_TET = Int32Array.of(1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1);
/** An edge that stays straight, and one that may be on a ridge, a layer, a contact or a file's facets. */
const [STRAIGHT, INTRICATE] = [-1, -2];
/** Below this share of its straight quality, a prediction is squeezed towards 0, so that only inversion is negative. */
const KNEE = 0.01;
/** An edge that leaves its chord at a greater sine is more bent than the sizes allow for, or its normal is wrong. */
const WILD = 0.4;

export class Measures {
  private readonly numbers = new Map<LevelSet, number>();
  /** For each way of each vertex: the surface's number, the vertex's version, and the unit normal. */
  private cache = new Float64Array(0);
  private readonly normal = new Float64Array(3);
  private readonly tangent = new Float64Array(3);
  /** The edges from a corner, then room for one more, and then the corner itself, at 0. */
  private readonly edges = new Float64Array(15);
  /** For each two corners of the cell that is being measured, what `facetUnder` says of their edge. */
  private readonly unders = new Int32Array(16);
  private lastSurface?: LevelSet;
  private lastNumber = 0;

  /** With `curving` off, the mesh will stay straight. */
  constructor(
    private readonly mesh: EditableMesh,
    private readonly curving: boolean,
  ) {}

  /** Where the unit normal of a surface at a vertex stands in the cache. */
  private normalAt(v: number, surface: LevelSet): number {
    if (surface !== this.lastSurface) this.turnTo(surface);
    const { cache } = this;
    for (let at = 5 * WAYS * v, end = Math.min(cache.length, at + 5 * WAYS); at < end; at += 5)
      if (cache[at] === this.lastNumber && cache[at + 1] === this.mesh.versions[v]) return at + 2;
    return this.newNormal(v, surface);
  }

  private turnTo(surface: LevelSet): void {
    this.lastSurface = surface;
    this.lastNumber = this.numbers.get(surface) ?? 0;
    if (this.lastNumber === 0) this.numbers.set(surface, (this.lastNumber = this.numbers.size + 1));
  }

  private newNormal(v: number, surface: LevelSet): number {
    const { mesh, normal } = this;
    const first = 5 * WAYS * v;
    if (first >= this.cache.length) this.cache = withRoom(this.cache, 5 * WAYS * mesh.flags.length);
    const { cache } = this;
    for (let at = first + 5 * WAYS - 1; at >= first + 5; at--) cache[at] = cache[at - 5];
    surface.gradient(mesh.points[3 * v], mesh.points[3 * v + 1], mesh.points[3 * v + 2], normal);
    const length = Math.sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
    cache[first] = this.lastNumber;
    cache[first + 1] = mesh.versions[v];
    for (let a = 0; a < 3; a++) cache[first + 2 + a] = normal[a] / length || 0;
    return first + 2;
  }

  /** The cosine between a surface's normals at two vertices, or 1 where it lacks one. */
  turn(surface: LevelSet, a: number, b: number): number {
    const m = this.normalAt(a, surface);
    const n = this.normalAt(b, surface);
    const { cache } = this;
    const cosine = cache[m] * cache[n] + cache[m + 1] * cache[n + 1] + cache[m + 2] * cache[n + 2];
    const lacks = (at: number): boolean => cache[at] === 0 && cache[at + 1] === 0 && cache[at + 2] === 0;
    return cosine === 0 && (lacks(m) || lacks(n)) ? 1 : cosine;
  }

  /** The least cosine between a facet's normal and its surface's at its vertices. */
  alignment(f: number): number {
    const { mesh, tangent: own } = this;
    const { vertices, tags, corners } = mesh.facets;
    const { surface, flat, front, face } = mesh.supports[tags[f]];
    if (front) return 1;
    facetNormal(mesh, vertices[SLOTS * f], vertices[SLOTS * f + 1], vertices[SLOTS * f + 2], own);
    let least = Infinity;
    for (let k = 0; k < (flat ? 1 : corners); k++) {
      const at = this.normalAt(vertices[SLOTS * f + k], surface);
      least = Math.min(least, own[0] * this.cache[at] + own[1] * this.cache[at + 1] + own[2] * this.cache[at + 2]);
    }
    const cosine = least / Math.sqrt(own[0] * own[0] + own[1] * own[1] + own[2] * own[2]) || 0;
    return rounded(face?.promise && cosine < KINKED ? alignmentOverKink(mesh, f, face, own) : cosine);
  }

  /**
   * The least mean ratio of a cell and of its corners, where each curved edge leaves along its tangent. So a cell
   * with two facets on one smooth face, which curving would flatten, counts as poor from the start.
   */
  quality(s: number): number {
    const { mesh } = this;
    const { dimension: d, flags } = mesh;
    const { vertices } = mesh.cells;
    const raw = rawQuality(mesh, s, -1, -1);
    let curved = 0;
    for (let k = 0; k <= d; k++) if (flags[vertices[SLOTS * s + k]] & Flag.Curved) curved++;
    const least = curved < 2 || raw <= 0 || !this.curving ? raw : Math.min(raw, this.leastAtCorners(s));
    const quality = meanRatioOf(least, d);
    if (least === raw || quality >= KNEE) return rounded(quality);
    const knee = KNEE * meanRatioOf(raw, d);
    return rounded(quality >= knee ? quality : (knee * knee) / (2 * knee - quality));
  }

  /** The least raw ratio among the corners of a cell that have a curved edge. */
  private leastAtCorners(s: number): number {
    const { mesh, edges, unders } = this;
    const { dimension: d, points } = mesh;
    const { vertices } = mesh.cells;
    let bent = 0;
    for (let j = 1; j <= d; j++) {
      for (let i = 0; i < j; i++) {
        const under = this.facetUnder(vertices[SLOTS * s + i], vertices[SLOTS * s + j]);
        unders[4 * i + j] = unders[4 * j + i] = under;
        if (under !== STRAIGHT) bent |= (1 << i) | (1 << j);
      }
    }
    const others = d === 2 ? OTHERS_OF_TRIANGLE : OTHERS_OF_TET;
    let least = Infinity;
    for (let k = 0; k <= d; k++) {
      if (!((bent >> k) & 1)) continue;
      const a = vertices[SLOTS * s + k];
      for (let j = 0; j < d; j++) {
        const other = others[d * k + j];
        const b = vertices[SLOTS * s + other];
        edges[3 * j] = points[3 * b] - points[3 * a];
        edges[3 * j + 1] = points[3 * b + 1] - points[3 * a + 1];
        edges[3 * j + 2] = points[3 * b + 2] - points[3 * a + 2];
        const under = unders[4 * k + other];
        if (under === INTRICATE) this.bend(a, b, 3 * j);
        else if (under !== STRAIGHT) this.bendOnto(a, mesh.supports[under].surface, 3 * j);
      }
      least = Math.min(least, rawRatio(edges, 12, 0, 3, d === 2 ? -1 : 6));
    }
    return least;
  }

  /** The support that an edge will simply be curved onto, or else `STRAIGHT` or `INTRICATE`. */
  private facetUnder(a: number, b: number): number {
    const { facets, entityDimensions, flags, supports, dimension, footings } = this.mesh;
    if (!(flags[a] & flags[b] & Flag.Curved)) return STRAIGHT;
    if (footings.size > 0 || (flags[a] | flags[b]) & Flag.Contact) return INTRICATE;
    if (dimension === 3 && entityDimensions[a] < 2 && entityDimensions[b] < 2) return INTRICATE;
    // Across a thin wall, vertices within two faces are joined by no facet, and that is seen without a search.
    const within = entityDimensions[a] === dimension - 1 && entityDimensions[b] === dimension - 1;
    if (within && facets.tags[facets.first[a] >> 2] !== facets.tags[facets.first[b] >> 2]) return STRAIGHT;
    const facet = facets.find(a, b);
    if (facet < 0 || supports[facets.tags[facet]].flat) return STRAIGHT;
    return supports[facets.tags[facet]].face!.faceted ? INTRICATE : facets.tags[facet];
  }

  /** Turns the chord at `edges[at]` into the tangent plane of a surface at a vertex. */
  private bendOnto(v: number, surface: LevelSet, at: number): void {
    const n = this.normalAt(v, surface);
    const { cache, edges } = this;
    const height = edges[at] * cache[n] + edges[at + 1] * cache[n + 1] + edges[at + 2] * cache[n + 2];
    edges[at] -= height * cache[n];
    edges[at + 1] -= height * cache[n + 1];
    edges[at + 2] -= height * cache[n + 2];
  }

  /** Turns the chord at `edges[at]` into the edge's tangent at a. Returns false for an edge that stays straight. */
  private bend(a: number, b: number, at: number): boolean {
    const { mesh, edges, tangent: off } = this;
    if (mesh.footings.size > 0 && mesh.isFrozen(a, b) && mesh.footings.has(a) && mesh.footings.has(b)) {
      // The top of a layer bends as the wall beneath it does.
      const [from, to] = [mesh.footings.get(a)!, mesh.footings.get(b)!];
      const chord = minus(mesh.point(to), mesh.point(from));
      edges.set(chord, 9);
      if (from === to || !this.bend(from, to, 9)) return false;
      for (let i = 0; i < 3; i++) edges[at + i] += edges[9 + i] - chord[i];
      return true;
    }
    const { ridges, facets, entityDimensions } = mesh;
    const ridge = mesh.dimension === 3 && entityDimensions[a] < 2 && entityDimensions[b] < 2 ? ridges.find(a, b) : -1;
    let tolerance: number;
    let faceted: boolean | undefined;
    if (ridge >= 0) {
      const curve = mesh.curves[ridges.tags[ridge]];
      if (curve.straight) return false;
      // Where its surfaces touch, a crease has no tangent of its own. A parabola's ends mirror each other.
      if (curve.joint) this.offSurface(a, curve.carriers[0], at);
      const sign = curve.joint || this.offCurve(a, curve, at) ? 1 : this.offCurve(b, curve, at) ? -1 : 0;
      for (let i = 0; i < 3; i++) off[i] *= sign;
      ({ tolerance, faceted } = curve);
    } else {
      const facet = facets.find(a, b);
      const support = facet >= 0 ? mesh.supports[facets.tags[facet]] : undefined;
      if (!support || support.flat) return false;
      this.offSurface(a, support.surface, at);
      ({ tolerance, faceted } = support.face!);
    }
    if (faceted && this.staysStraight(a, b, tolerance)) return false;
    // At a contact, curving opens the cusp by about half the tolerance, which turns the tangent by four times that.
    const share = mesh.is(a, Flag.Contact) ? Math.max(0, 1 - (1.8 * tolerance) / Math.sqrt(dot(off, off))) : 1;
    for (let i = 0; i < 3; i++) edges[at + i] -= share * off[i];
    return true;
  }

  /** The normals of a file may be wild, but an edge whose middle is within half the tolerance is not curved. */
  private staysStraight(a: number, b: number, tolerance: number): boolean {
    const { mesh, tangent: off } = this;
    // The middle of a parabola is a quarter as far from its chord as the end of its tangent.
    if (dot(off, off) < 4 * tolerance * tolerance) return true;
    if (dot(off, off) < (WILD * mesh.length(a, b)) ** 2) return false;
    return mesh.carriers(a, b).every((surface) => gapTo(surface, mesh.centre([a, b])) < tolerance / 2);
  }

  /** Writes the part of the chord at `edges[at]` that is along a surface's normal at a vertex. */
  private offSurface(v: number, surface: LevelSet, at: number): void {
    const n = this.normalAt(v, surface);
    const { cache, edges, tangent: off } = this;
    const height = edges[at] * cache[n] + edges[at + 1] * cache[n + 1] + edges[at + 2] * cache[n + 2];
    for (let i = 0; i < 3; i++) off[i] = height * cache[n + i];
  }

  /** Writes the part of the chord at `edges[at]` that is square to a curve at a vertex, if it has a tangent there. */
  private offCurve(v: number, { carriers }: Curve, at: number): boolean {
    const { edges, tangent: off } = this;
    if (carriers.length < 2) return false;
    const n = this.normalAt(v, carriers[0]);
    const [nx, ny, nz] = [this.cache[n], this.cache[n + 1], this.cache[n + 2]];
    const m = this.normalAt(v, carriers[1]);
    const { cache } = this;
    off[0] = ny * cache[m + 2] - nz * cache[m + 1];
    off[1] = nz * cache[m] - nx * cache[m + 2];
    off[2] = nx * cache[m + 1] - ny * cache[m];
    const squared = dot(off, off);
    if (!(squared > 1e-8)) return false;
    const along = (edges[at] * off[0] + edges[at + 1] * off[1] + edges[at + 2] * off[2]) / squared;
    for (let i = 0; i < 3; i++) off[i] = edges[at + i] - along * off[i];
    return true;
  }
}
