/** The exact surface in 3D as a line drawing: creases, rims, and the silhouette for the direction of view. */
import type { Point, SceneSurface } from "../../../server/src/protocol";
import { unpack } from "../model/unpack";

/** A plane across an axis, in the surface's coordinates. */
interface Plane {
  readonly axis: number;
  readonly at: number;
  readonly keepAbove: boolean;
}

/** Normals have a length of 127. A face that is seen edge-on stays on one side of this, whatever its rounding. */
const EDGE_ON = 0.013;

export class ExactSurface {
  private readonly points: Float32Array;
  private readonly triangles: Int32Array;
  private readonly normals: Int8Array;
  private readonly sources: Int32Array;
  /** Creases, rims and the borders between shapes: two vertices, then the origin on each side. */
  private readonly edges: number[] = [];
  /** Those of them that are drawn for the surface as a whole, which has no line where two shapes join smoothly. */
  private readonly sharp: number[] = [];

  constructor(surface: SceneSurface) {
    this.points = unpack(surface.points);
    this.triangles = unpack(surface.triangles);
    this.normals = unpack(surface.normals);
    this.sources = unpack(surface.sources);
    this.findEdges(unpack(surface.creases));
  }

  /** Segments, as x, y, z of both ends. */
  outline(towardsEye: Point): number[] {
    const ends: number[] = [];
    for (const vertex of this.sharp) this.addPoint(ends, vertex, vertex, 0);
    this.addContour(ends, this.facing(towardsEye), () => true);
    return ends;
  }

  /** The outline of some origins. Those in `cuts` end at the plane, where their section is drawn. */
  shapeOutline(towardsEye: Point, wanted: readonly boolean[], plane: Plane, cuts: readonly boolean[]): number[] {
    const { points, triangles, edges } = this;
    const [whole, halved] = [false, true].map((isCut) => {
      const chosen = (origin: number): boolean => wanted[origin] && Boolean(cuts[origin]) === isCut;
      const ends: number[] = [];
      for (let i = 0; i < edges.length; i += 4) {
        if (!chosen(edges[i + 2]) && !chosen(edges[i + 3])) continue;
        for (const vertex of [edges[i], edges[i + 1]]) this.addPoint(ends, vertex, vertex, 0);
      }
      this.addContour(ends, this.facing(towardsEye), chosen);
      return ends;
    });
    const height = (corner: number): number => points[3 * triangles[corner] + plane.axis] - plane.at;
    this.addContour(whole, height, (origin) => wanted[origin] && cuts[origin]);
    return whole.concat(clipped(halved, plane));
  }

  private facing([x, y, z]: Point): (corner: number) => number {
    const { normals } = this;
    return (corner) => x * normals[3 * corner] + y * normals[3 * corner + 1] + z * normals[3 * corner + 2] - EDGE_ON;
  }

  /** Where a function of the triangles' corners, interpolated linearly, is zero. */
  private addContour(ends: number[], valueAt: (corner: number) => number, chosen: (origin: number) => boolean): void {
    const { triangles, sources } = this;
    for (let t = 0; t < sources.length; t++) {
      if (!chosen(sources[t])) continue;
      let from = 3 * t + 2;
      let before = valueAt(from);
      for (let to = 3 * t; to < 3 * t + 3; from = to++) {
        const after = valueAt(to);
        if (before < 0 !== after < 0) this.addPoint(ends, triangles[from], triangles[to], before / (before - after));
        before = after;
      }
    }
  }

  private addPoint(ends: number[], from: number, to: number, share: number): void {
    const { points } = this;
    for (let a = 0; a < 3; a++) ends.push(points[3 * from + a] + share * (points[3 * to + a] - points[3 * from + a]));
  }

  private findEdges(creases: Int32Array): void {
    const { triangles, sources } = this;
    const count = this.points.length / 3;
    const keyOf = (a: number, b: number): number => Math.min(a, b) * count + Math.max(a, b);
    const creased = new Set<number>();
    for (let i = 0; i < creases.length; i += 2) creased.add(keyOf(creases[i], creases[i + 1]));
    const add = (key: number, left: number, right: number, isSharp: boolean): void => {
      const vertices = [Math.floor(key / count), key % count];
      this.edges.push(...vertices, left, right);
      if (isSharp) this.sharp.push(...vertices);
    };
    // By edge, the origin of the one triangle that has been met on it.
    const open = new Map<number, number>();
    for (let corner = 0; corner < triangles.length; corner++) {
      const key = keyOf(triangles[corner], triangles[corner % 3 === 2 ? corner - 2 : corner + 1]);
      const [own, other] = [sources[Math.floor(corner / 3)], open.get(key)];
      if (other === undefined) open.set(key, own);
      else {
        open.delete(key);
        if (own !== other || creased.has(key)) add(key, own, other, creased.has(key));
      }
    }
    for (const [key, origin] of open) add(key, origin, origin, true);
  }
}

/** The parts of segments that lie on the kept side of a plane. */
function clipped(ends: readonly number[], { axis, at, keepAbove }: Plane): number[] {
  const kept: number[] = [];
  const sign = keepAbove ? 1 : -1;
  for (let i = 0; i < ends.length; i += 6) {
    const [from, to] = [sign * (ends[i + axis] - at), sign * (ends[i + 3 + axis] - at)];
    if (from < 0 && to < 0) continue;
    const crossing = from / (from - to);
    for (const share of [from < 0 ? crossing : 0, to < 0 ? crossing : 1]) {
      for (let a = 0; a < 3; a++) kept.push(ends[i + a] + share * (ends[i + 3 + a] - ends[i + a]));
    }
  }
  return kept;
}
