/** What the readers of indexed surfaces share: points, the polygons on them, and the names of their groups. */
import type { TriangleSoup } from "../../mesh/field";
import { triangulate } from "../../numerics/triangulation";
import { FormatError } from "../error";
import { checkLimit, MAX_FILE_ELEMENTS, MAX_FILE_NODES, MAX_POLYGON_CORNERS } from "../limits";
import type { Scanner } from "../scanner";

export function noTriangles(hint = ""): FormatError {
  return new FormatError("unsupported-mesh", `it has no triangles.${hint}`);
}

export class Polygons {
  private readonly points: number[] = [];
  /** The vertices of all polygons, and where each ends among them. */
  private readonly vertices: number[] = [];
  private readonly ends: number[] = [];
  private readonly groupStarts: { polygon: number; name: string }[] = [];

  get pointCount(): number {
    return this.points.length / 3;
  }

  addPoint(x: number, y: number, z: number): void {
    checkLimit("points", this.pointCount + 1, MAX_FILE_NODES);
    this.points.push(x, y, z);
  }

  /** The vertices count from 0, and must all have points by the end. */
  addPolygon(input: Scanner, vertices: readonly number[]): void {
    if (vertices.length < 3) throw input.corrupt(`a face has ${vertices.length} corners; it needs 3 or more.`);
    checkLimit("corners in one face", vertices.length, MAX_POLYGON_CORNERS);
    this.ends.push(this.vertices.push(...vertices));
    checkLimit("triangles", this.vertices.length - 2 * this.ends.length, MAX_FILE_ELEMENTS);
  }

  /** Names the polygons that follow. */
  beginGroup(name: string): void {
    this.groupStarts.push({ polygon: this.ends.length, name });
  }

  soup(): TriangleSoup {
    const { points, vertices, ends, groupStarts } = this;
    if (ends.length === 0)
      throw noTriangles(points.length > 0 ? " It is a point cloud; reconstruct a surface from it first." : "");
    const corners = new Float64Array(9 * (vertices.length - 2 * ends.length));
    let at = 0;
    ends.forEach((end, polygon) => {
      const loop = vertices.slice(ends[polygon - 1] ?? 0, end);
      for (const v of loop.length === 3 ? loop : triangulate(points, loop))
        for (let a = 0; a < 3; a++) corners[at++] = points[3 * v + a];
    });
    const groups = groupStarts.map(({ polygon, name }) => ({ name, first: (ends[polygon - 1] ?? 0) - 2 * polygon }));
    return { corners, groups };
  }
}
