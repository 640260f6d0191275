/** The zero set in 3D, by dual contouring of an octree (Ju, Losasso, Schaefer and Warren, 2002). */
import { type Box, diagonal, type Vector } from "../../numerics/box";
import { invertSmall } from "../../numerics/dense";
import type { SceneSurface } from "../../protocol";
import { pack } from "./pack";
import { agreement, type Layer, leastAgreement, Probe, type Sample } from "./probe";
import { type Detail, growTree, leafAt, type TreeCell, type TreePlan } from "./tree";

/** Tight bends get one more level. Only thin and small parts, where normals point apart, go deeper. */
const PLAN: TreePlan = {
  baseDepth: 5,
  budget: 40_000,
  splitBelow: (depth, crossed) => (crossed && depth < 6 ? 0.85 : -0.3),
};
/** The cosine of the angle from which neighbouring normals mean a crease. */
const CREASE = 0.85;

/** The vertices of the cells around an edge of the tree that the surface crosses, wound outwards. */
interface Polygon {
  readonly crossing: Sample;
  readonly vertices: number[];
}

/** The four leaves around a leaf's edge, anticlockwise about its axis. */
function leavesAround(
  root: TreeCell,
  { place, size }: TreeCell,
  corner: number,
  axis: number,
): (TreeCell | undefined)[] {
  const i = place[0] + (corner & 1) * size;
  const j = place[1] + ((corner >> 1) & 1) * size;
  const k = place[2] + (corner >> 2) * size;
  const beside = (u: number, v: number): TreeCell | undefined =>
    axis === 0
      ? leafAt(root, i, j + u, k + v)
      : axis === 1
        ? leafAt(root, i + v, j, k + u)
        : leafAt(root, i + u, j + v, k);
  return [beside(-1, -1), beside(0, -1), beside(0, 0), beside(-1, 0)];
}

/** The polygons, and for each vertex the crossings that decide its place. */
function findPolygons(
  probe: Probe,
  box: Box,
  details: readonly Detail[],
): { polygons: Polygon[]; crossings: Sample[][] } {
  const { root, leaves } = growTree(probe, box, 3, PLAN, details);
  const polygons: Polygon[] = [];
  const found: { within: Sample[]; onBox: Sample[] }[] = [];
  const numbers = new Map<TreeCell, number>();
  for (const leaf of leaves) {
    for (let edge = 0; edge < 12; edge++) {
      const axis = edge >> 2;
      const corner = ((edge & 1) << ((axis + 1) % 3)) | (((edge >> 1) & 1) << ((axis + 2) % 3));
      const a = leaf.corners![corner];
      const b = leaf.corners![corner | (1 << axis)];
      if (a.value < 0 === b.value < 0 || Number.isNaN(a.value + b.value)) continue;
      const around = leavesAround(root, leaf, corner, axis);
      // Of the cells around an edge, the first of the smallest makes its polygon.
      if (around.find((cell) => cell?.corners && cell.size === leaf.size) !== leaf) continue;
      if (around.some((cell) => cell && cell.size < leaf.size)) continue;
      const crossing = probe.between(a, b);
      const whole = around.every((cell) => cell?.corners);
      const vertices: number[] = [];
      for (const cell of around) {
        if (!cell?.corners) continue;
        let vertex = numbers.get(cell);
        if (vertex === undefined) numbers.set(cell, (vertex = found.push({ within: [], onBox: [] }) - 1));
        if (vertices.includes(vertex)) continue;
        vertices.push(vertex);
        found[vertex][whole ? "within" : "onBox"].push(crossing);
      }
      if (whole) polygons.push({ crossing, vertices: a.value < 0 ? vertices : vertices.reverse() });
    }
  }
  // Where the surface leaves the box, its rim is smooth only if the vertices lie on the box.
  return { polygons, crossings: found.map(({ within, onBox }) => (onBox.length > 0 ? onBox : within)) };
}

/** Whether the normal jumps between two points. On a tight bend it would be about halfway at the middle. */
function creaseBetween(probe: Probe, a: Sample, b: Sample): boolean {
  if (agreement(a, b) >= CREASE) return false;
  const reach = Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);
  const middle = probe.project((a.x + b.x) / 2, (a.y + b.y) / 2, (a.z + b.z) / 2, reach) ?? a;
  return 1 - Math.max(agreement(a, middle), agreement(b, middle)) < (1 - agreement(a, b)) / 12;
}

/** The point nearest to the tangent planes at the crossings, moved onto the surface. */
function placeVertex(probe: Probe, crossings: readonly Sample[], reach: number): Sample {
  const point = [0, 0, 0];
  for (const { x, y, z } of crossings) {
    point[0] += x / crossings.length;
    point[1] += y / crossings.length;
    point[2] += z / crossings.length;
  }
  if (leastAgreement(crossings) < CREASE) {
    // A weak pull towards the mean keeps a vertex from sliding along its crease.
    const matrix = [0.01, 0, 0, 0, 0.01, 0, 0, 0, 0.01];
    const load = [0, 0, 0];
    for (const { x, y, z, nx, ny, nz } of crossings) {
      const normal = [nx, ny, nz];
      const height = nx * (x - point[0]) + ny * (y - point[1]) + nz * (z - point[2]);
      for (let k = 0; k < 9; k++) matrix[k] += normal[k % 3] * normal[Math.floor(k / 3)];
      for (let a = 0; a < 3; a++) load[a] += normal[a] * height;
    }
    const inverse = new Float64Array(9);
    invertSmall(matrix, 3, inverse);
    const move = load.map(
      (_, a) => inverse[3 * a] * load[0] + inverse[3 * a + 1] * load[1] + inverse[3 * a + 2] * load[2],
    );
    if (Math.hypot(...move) < reach) move.forEach((step, a) => (point[a] += step));
  }
  return probe.project(point[0], point[1], point[2], reach) ?? crossings[0];
}

/** The arrays of a `SceneSurface`, while they grow. */
type Traced = Record<"points" | "triangles" | "normals" | "sources" | "creases", number[]>;

function addLayer(
  traced: Traced,
  { levelSet, sourceAt, tick }: Layer,
  box: Box,
  centre: Vector,
  details: readonly Detail[],
): void {
  const { triangles, normals, sources, creases } = traced;
  const first = traced.points.length / 3;
  const probe = new Probe(levelSet, 1e-7 * diagonal(box), tick);
  const { polygons, crossings } = findPolygons(probe, box, details);
  const points = crossings.map((each) => placeVertex(probe, each, diagonal(box) / 2 ** PLAN.baseDepth));
  for (const { x, y, z } of points) traced.points.push(x - centre[0], y - centre[1], z - centre[2]);
  const besideEdge = new Map<number, Sample>();
  for (const { crossing, vertices } of polygons) {
    const source = sourceAt(crossing.x, crossing.y, crossing.z);
    for (let last = 2; last < vertices.length; last++) {
      for (const vertex of [vertices[0], vertices[last - 1], vertices[last]]) {
        const { nx, ny, nz } = agreement(points[vertex], crossing) > CREASE ? points[vertex] : crossing;
        triangles.push(first + vertex);
        normals.push(127 * nx, 127 * ny, 127 * nz);
      }
      sources.push(source);
    }
    vertices.forEach((from, side) => {
      const to = vertices[(side + 1) % vertices.length];
      const key = Math.min(from, to) * points.length + Math.max(from, to);
      const other = besideEdge.get(key);
      if (!other) besideEdge.set(key, crossing);
      else if (creaseBetween(probe, other, crossing)) creases.push(first + from, first + to);
    });
  }
}

export function traceSurface(
  layers: readonly Layer[],
  box: Box,
  centre: Vector,
  details: readonly Detail[],
): SceneSurface {
  const traced: Traced = { points: [], triangles: [], normals: [], sources: [], creases: [] };
  for (const layer of layers) addLayer(traced, layer, box, centre, details);
  return {
    dimension: 3,
    points: pack("f32", traced.points),
    triangles: pack("i32", traced.triangles),
    normals: pack("i8", traced.normals),
    sources: pack("i32", traced.sources),
    creases: pack("i32", traced.creases),
  };
}
