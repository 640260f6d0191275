/** A 2D mesh and its exact surface, drawn for a sheet. */
import { Earcut } from "three/src/extras/Earcut.js";
import type { Point, SceneCurves } from "../../../server/src/protocol";
import type { Mesh } from "../model/mesh";
import { unpack } from "../model/unpack";
import { plus } from "../model/vector";
import { controlNet, Drawing, type Lines, type Nodes } from "./drawing";
import { lattice } from "./patch";
import { addSegments, clip, flatten, overlap, type Sheet } from "./sheet";

const TRIANGLE = [0, 1, 2];
const CONVEX_QUAD = [0, 1, 2, 0, 2, 3];

function addPolygon(drawing: Drawing, polygon: readonly number[], triangles: readonly number[], slot: number): void {
  const first = drawing.slots.length;
  for (let i = 0; i < polygon.length; i += 2) {
    drawing.positions.push(polygon[i], polygon[i + 1], 0);
    drawing.slots.push(slot);
  }
  for (const corner of triangles) drawing.triangles.push(first + corner);
}

function fill(drawing: Drawing, outline: number[], convex: boolean, reach: number, slot: number): void {
  const triangles =
    outline.length === 6 ? TRIANGLE : outline.length === 8 && convex ? CONVEX_QUAD : Earcut.triangulate(outline);
  if (overlap(outline, reach) === 2) return addPolygon(drawing, outline, triangles, slot);
  for (let t = 0; t < triangles.length; t += 3) {
    const part = clip(
      triangles.slice(t, t + 3).flatMap((corner) => outline.slice(2 * corner, 2 * corner + 2)),
      reach,
    );
    const fan = Array.from({ length: part.length / 2 - 2 }, (_, i) => [0, i + 1, i + 2]);
    addPolygon(drawing, part, fan.flat(), slot);
  }
}

/** Draws the given elements. An edge between two for which `shown` holds is drawn once. */
export function drawElements(
  mesh: Mesh,
  elements: Iterable<number>,
  shown: (element: number) => boolean,
  sheet: Sheet,
): Drawing {
  const drawing = new Drawing(sheet.origin);
  const shift = plus(mesh.centre, sheet.origin, -1);
  for (const e of elements) {
    if (!shown(e)) continue;
    const net = controlNet(mesh, e, 0);
    for (let i = 0; i < net.length; i++) net[i] += shift[i & 1];
    if (overlap(net, sheet.reach) === 0) continue;
    const { order, patches } = mesh.kind(e);
    const { sides } = lattice(patches[0].sides, order);
    const outline = [net[0], net[1]];
    for (let facet = 0; facet < sides.length; facet++) {
      const curve: number[] = [];
      for (const i of sides[facet]) curve.push(net[2 * i], net[2 * i + 1]);
      const from = outline.length - 2;
      flatten(curve, sheet, outline);
      const slot = mesh.slotStart[e] + facet;
      const other = mesh.neighbours[slot];
      if (other > e && shown(other)) continue;
      addSegments(outline, from, sheet.reach, drawing.edges);
      if (!mesh.faces.has(slot)) continue;
      for (let n = addSegments(outline, from, sheet.reach, drawing.faces.ends); n > 0; n--)
        drawing.faces.owners.push(slot);
    }
    outline.length -= 2;
    fill(drawing, outline, mesh.quality[e] > 0, sheet.reach, mesh.slotStart[e]);
  }
  return drawing;
}

export function elementNodes(mesh: Mesh, shown: Uint8Array, { origin, reach }: Sheet): Nodes {
  const found: Nodes = [[], []];
  const [dx, dy] = plus(mesh.centre, origin, -1);
  for (let e = 0; e < mesh.count; e++) {
    for (let node = mesh.nodeStart[e]; shown[e] && node < mesh.nodeStart[e + 1]; node++) {
      const x = mesh.nodes[2 * node] + dx;
      const y = mesh.nodes[2 * node + 1] + dy;
      if (Math.abs(x) < reach && Math.abs(y) < reach) found[mesh.constrained[node]].push(x, y, 0);
    }
  }
  return found;
}

/** The exact surface; each segment is owned by its origin's number. */
export function drawCurves({ degree, points, sources }: SceneCurves, centre: Point, sheet: Sheet): Lines {
  const lines: Lines = { ends: [], owners: [] };
  const shift = plus(centre, sheet.origin, -1);
  const controls = unpack(points);
  const size = 2 * (degree + 1);
  unpack(sources).forEach((source, arc) => {
    const curve = Array.from(controls.subarray(arc * size, (arc + 1) * size), (value, i) => value + shift[i & 1]);
    const path = curve.slice(0, 2);
    flatten(curve, sheet, path);
    for (let n = addSegments(path, 0, sheet.reach, lines.ends); n > 0; n--) lines.owners.push(source);
  });
  return lines;
}

/** Straight lines, given as x, y, z of both ends relative to `centre`. */
export function drawLines(ends: Float32Array, centre: Point, sheet: Sheet): number[] {
  const [dx, dy] = plus(centre, sheet.origin, -1);
  const drawn: number[] = [];
  for (let i = 0; i < ends.length; i += 6) {
    addSegments([ends[i] + dx, ends[i + 1] + dy, ends[i + 3] + dx, ends[i + 4] + dy], 0, sheet.reach, drawn);
  }
  return drawn;
}
