/** Quads and triangles over the vertices of an editable mesh, under edits that can be taken back. */
import { unitNormal } from "../../geometry/projection";
import { finestDetail } from "../../model/model";
import type { Vector } from "../../numerics/box";
import { rounded } from "../../numerics/rounding";
import {
  crossProduct,
  dot,
  interpolated,
  minus,
  plus,
  stepped,
  times,
  type Triple,
  ZERO,
} from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";
import { Flag } from "../../remesh/layout";
import { inWedge, openingSize } from "../../remesh/thinPlaces";
import type { SizeSource } from "../../sizing/sizeField";

export interface Polygon {
  /** Anticlockwise. */
  readonly vertices: readonly number[];
  readonly region: number;
}

/** A triangle becomes three quads, of about this share of its own quality. */
const AS_QUADS = 0.8;

const directed = (from: number, to: number): number => from * 2 ** 26 + to;

export class Polygons {
  readonly all = new Set<Polygon>();
  private readonly stars = new Map<number, Polygon[]>();
  /** By the ordered ends of an edge of a curved face: its tangent at the first, as long as the edge. */
  private readonly tangents = new Map<number, Vector>();

  private readonly corner = new Float64Array(3);

  /** `quads` gives, under each of its two triangles, a quad to take their place. */
  constructor(
    readonly mesh: EditableMesh,
    quads: ReadonlyMap<number, readonly number[]>,
  ) {
    const { cells, facets, supports } = mesh;
    const taken = new Set<readonly number[]>();
    for (const s of cells.all()) {
      const vertices = quads.get(s) ?? cells.verticesOf(s);
      if (!taken.has(vertices)) this.replace([], [{ vertices, region: cells.tags[s] }]);
      taken.add(vertices);
    }
    for (const f of facets.all().filter((f) => !supports[facets.tags[f]].flat)) {
      for (const [a, b] of [facets.verticesOf(f), facets.verticesOf(f).reverse()]) {
        const [from, to] = [a, b].map((v) => mesh.point(mesh.footingOf(v)));
        const normal = unitNormal(supports[facets.tags[f]].surface, from);
        const bend = times(normal, dot(minus(to, from), normal) || 0);
        this.tangents.set(directed(a, b), minus(minus(mesh.point(b), mesh.point(a)), bend));
      }
    }
  }

  star(v: number): readonly Polygon[] {
    return this.stars.get(v) ?? [];
  }

  replace(removed: readonly Polygon[], added: readonly Polygon[]): void {
    for (const polygon of removed) {
      this.all.delete(polygon);
      for (const v of polygon.vertices)
        this.stars.set(
          v,
          this.star(v).filter((other) => other !== polygon),
        );
    }
    for (const polygon of added) {
      this.all.add(polygon);
      for (const v of polygon.vertices) this.stars.set(v, [...this.star(v), polygon]);
    }
  }

  isFree(v: number): boolean {
    return !this.mesh.facets.touches(v) && !this.mesh.is(v, Flag.Held);
  }

  /** The polygons that have the edge from a to b in that direction: one, in a sound mesh. */
  along(a: number, b: number): Polygon[] {
    return this.star(a).filter(({ vertices }) => vertices[(vertices.indexOf(a) + 1) % vertices.length] === b);
  }

  /** The cross and dot products of the edges at a corner as they will be curved, and the sum of their squared lengths. */
  cornerOf({ vertices }: Polygon, k: number): Float64Array {
    const [v, p] = [vertices[k], this.mesh.points];
    const a = vertices[(k + 1) % vertices.length];
    const b = vertices[(k + vertices.length - 1) % vertices.length];
    const u = this.tangentAt(v, a);
    const w = this.tangentAt(v, b);
    const ux = u ? u[0] : p[3 * a] - p[3 * v];
    const uy = u ? u[1] : p[3 * a + 1] - p[3 * v + 1];
    const wx = w ? w[0] : p[3 * b] - p[3 * v];
    const wy = w ? w[1] : p[3 * b + 1] - p[3 * v + 1];
    this.corner[0] = ux * wy - uy * wx;
    this.corner[1] = ux * wx + uy * wy;
    this.corner[2] = ux * ux + uy * uy + wx * wx + wy * wy;
    return this.corner;
  }

  private tangentAt(from: number, to: number): Vector | undefined {
    const { flags } = this.mesh;
    return flags[from] & flags[to] & Flag.Curved ? this.tangents.get(directed(from, to)) : undefined;
  }

  /** The middle of an edge as it will be curved: that of the cubic with its tangents. */
  private middleOf(a: number, b: number): Triple {
    const bulge = plus(this.tangents.get(directed(a, b)) ?? ZERO, this.tangents.get(directed(b, a)) ?? ZERO);
    return stepped(this.mesh.centre([a, b]), bulge, 1 / 8);
  }

  /** The mean ratio across the middle of an edge, where a curved one may leave the polygon thin. */
  private waistQuality({ vertices }: Polygon, k: number): number {
    const [a, b, c, d = c] = [...vertices.slice(k), ...vertices.slice(0, k)];
    const [along, across] = [
      minus(this.mesh.point(b), this.mesh.point(a)),
      minus(this.middleOf(c, d), this.middleOf(a, b)),
    ];
    return (2 * crossProduct(along, across)[2]) / (dot(along, along) + dot(across, across));
  }

  /** The least mean ratio of a polygon's corners, curved or straight. */
  quality(polygon: Polygon): number {
    const { vertices } = polygon;
    const p = this.mesh.points;
    let least = 1;
    vertices.forEach((v, k) => {
      const a = vertices[(k + 1) % vertices.length];
      const b = vertices[(k + vertices.length - 1) % vertices.length];
      const straight =
        (p[3 * a] - p[3 * v]) * (p[3 * b + 1] - p[3 * v + 1]) - (p[3 * a + 1] - p[3 * v + 1]) * (p[3 * b] - p[3 * v]);
      if (this.tangentAt(v, a)) least = Math.min(least, this.waistQuality(polygon, k));
      const { 0: curved, 1: product, 2: squares } = this.cornerOf(polygon, k);
      const cross = Math.min(curved, 2 * straight);
      least = Math.min(
        least,
        vertices.length === 4 ? (2 * cross) / squares : (AS_QUADS * Math.sqrt(3) * cross) / (squares - product),
      );
    });
    return rounded(least) || 0;
  }

  worst(polygons: Iterable<Polygon>): number {
    let least = 1;
    for (const polygon of polygons) least = Math.min(least, this.quality(polygon));
    return least;
  }

  /** Moves a free vertex towards the centre of its neighbours, as far as that betters its worst polygon. */
  smooth(v: number): void {
    const { mesh } = this;
    const star = this.star(v);
    if (star.length === 0 || !this.isFree(v)) return;
    const next = star.map(({ vertices }) => vertices[(vertices.indexOf(v) + 1) % vertices.length]);
    const [from, centre, before] = [mesh.point(v), mesh.centre(next), this.worst(star)];
    for (const share of [1, 0.4, 0]) {
      const [x, y] = interpolated(from, centre, share);
      mesh.place(v, x, y, 0);
      if (share === 0 || this.worst(star) > before || before <= 0) return;
    }
  }
}

/** Below this quality a polygon is too large for its gap or its bend. */
const SQUEEZED = 0.4;

/** Smaller sizes for the poor polygons, but not in a wedge, where they would be as poor. A cusp need only be kept open. */
export function poorPolygons(polygons: Polygons): SizeSource[] {
  const { mesh } = polygons;
  return [...polygons.all].flatMap((polygon) => {
    const { vertices } = polygon;
    if (polygons.quality(polygon) >= SQUEEZED) return [];
    const lengths = vertices.map((v, k) => mesh.length(v, vertices.at(k - 1)!));
    const [point, size] = [mesh.centre(vertices), Math.max(...lengths)];
    const tip = vertices.find((v) => mesh.is(v, Flag.Contact));
    if (tip !== undefined) {
      const opening = Math.max(openingSize(mesh, tip), 2 * finestDetail(mesh.model));
      return opening < size / 2 ? [{ point: mesh.point(tip), size: opening }] : [];
    }
    const k = lengths.indexOf(Math.min(...lengths));
    const hasShortFace = lengths[k] < size / 4 && mesh.facets.joins(vertices[k], vertices.at(k - 1)!);
    const isSharp = !hasShortFace && inWedge(mesh, [...vertices], point, size);
    return isSharp || size < 8 * finestDetail(mesh.model) ? [] : [{ point, size: Math.min(size / 2, 2 * lengths[k]) }];
  });
}
