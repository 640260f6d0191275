import { describe, expect, it } from "vitest";
import { nodalBasis } from "../../server/src/fem/basis";
import { cellOf } from "../../server/src/mesh/mesh";
import { elementVolume, totalVolume } from "../../server/src/mesh/volumes";
import { sceneOfMesh } from "../../server/src/pipeline/scene";
import type { SceneUpdate } from "../../server/src/protocol";
import type { Drawing } from "../../webview/src/drawing/drawing";
import { drawCurves, drawElements, elementNodes } from "../../webview/src/drawing/flat";
import { pickFace, pickTriangle } from "../../webview/src/drawing/pick";
import { type Sheet, sheetFor } from "../../webview/src/drawing/sheet";
import { drawFacets } from "../../webview/src/drawing/solid";
import { alongAxis, FROM_ABOVE } from "../../webview/src/model/camera";
import { Mesh } from "../../webview/src/model/mesh";
import { exposedSlots } from "../../webview/src/model/selection";
import { curvedSample } from "../formats/samples";
import { ballResult, RADIUS, sceneOf } from "./samples";

const WHOLE: Sheet = { origin: [0, 0, 0], reach: 2, pixel: 1e-3 };
const draw = (mesh: Mesh, sheet: Sheet) => drawElements(mesh, mesh.regions.keys(), () => true, sheet);
const corners = ({ positions, triangles }: Drawing) =>
  Array.from({ length: triangles.length / 3 }, (_, t) =>
    triangles.slice(3 * t, 3 * t + 3).map((v) => positions.slice(3 * v, 3 * v + 3)),
  );
const cross = (a: number[], b: number[]) => (a[0] * b[1] - a[1] * b[0]) / 2;
const area = (drawing: Drawing) =>
  corners(drawing).reduce((sum, [a, b, c]) => sum + Math.abs(cross(a, b) + cross(b, c) + cross(c, a)), 0);

describe.each(["triangle", "quad"] as const)("a mesh of %ss", (element) => {
  it.each([1, 2, 5, 8])("has each element of order %i filled once over", (order) => {
    const result = ballResult(element, { order });
    const mesh = sceneOf(result).mesh(2);
    for (let e = 0; e < mesh.count; e++) {
      expect(area(drawElements(mesh, [e], () => true, WHOLE))).toBeCloseTo(Math.abs(elementVolume(result.mesh, e)), 4);
    }
  });

  it.each([1e-3, 1e-6, 1e-9])(
    "stays on the true curve, in few lines, at a pixel of %d and far from the origin",
    (pixel) => {
      const result = ballResult(element, { shift: 1e4 });
      const { element: e, facet } = result.mesh.faces[result.fitted[0].face];
      const cell = cellOf(result.mesh, e);
      const [from, to] = cell.facets[facet].map((v) => cell.vertices[v]);
      const weights = new Float64Array(nodalBasis(cell, 4).count);
      nodalBasis(cell, 4).evaluate(
        from.map((c, a) => c + 0.37 * (to[a] - c)),
        weights,
      );
      const [x, y] = [0, 1].map((a) =>
        weights.reduce((sum, w, i) => sum + w * result.mesh.nodes[2 * (result.mesh.nodeStart[e] + i) + a], 0),
      );

      const drawing = draw(sceneOf(result).mesh(2), { origin: [x, y, 0], reach: 100 * pixel, pixel });
      expect(pickFace(drawing, [x, y, 0], 0.1 * pixel)).toBeGreaterThanOrEqual(0);
      expect(area(drawing) / (200 * pixel) ** 2).toBeCloseTo(1, 3);
      expect(drawing.edges.length / 6).toBeLessThan(60);
      expect(Math.max(...drawing.positions.map(Math.abs))).toBeLessThan(100.01 * pixel);
    },
  );
});

it("draws a mesh of tets, prisms and hexes closed, and picks a triangle and a quad of a prism", () => {
  const own = curvedSample("mixed", [3, 1, 2]);
  const [{ stage }] = sceneOfMesh(own) as Extract<SceneUpdate, { type: "stage" }>[];
  const mesh = new Mesh(stage.mesh);
  const drawing = drawFacets(mesh, exposedSlots(mesh, new Uint8Array(mesh.count).fill(1), false), false);
  const volume = corners(drawing).reduce(
    (sum, [a, b, c]) => sum + (a[2] * cross(b, c) + b[2] * cross(c, a) + c[2] * cross(a, b)) / 3,
    0,
  );
  expect(volume).toBeCloseTo(totalVolume(own), 2);
  const picked = [2, 1].map((axis) => pickTriangle(drawing, [0.3, 0.2, 0.2], alongAxis(axis, true))!.slot);
  expect(picked.map((slot) => [mesh.kind(mesh.slotElements[slot]).name, mesh.patch(slot).sides])).toEqual([
    ["prism", 3],
    ["prism", 4],
  ]);
});

it("draws a straight edge between two elements once", () => {
  expect(draw(sceneOf(ballResult("quad")).mesh(0), WHOLE).edges.length / 6).toBe(2 * 8 * 9);
});

it("tells constrained nodes from true ones", () => {
  const mesh = sceneOf(ballResult("quad")).mesh(2);
  const [, constrained] = elementNodes(mesh, new Uint8Array(mesh.count).fill(1), WHOLE);
  // The band of order 4 has 24 outer edges and 8 inner ones, with 3 nodes each.
  expect(constrained.length / 3).toBe(3 * (24 + 8));
});

it("draws the exact curve true to the pixel under a deep zoom", () => {
  const { surface, centre } = sceneOf(ballResult("quad")).geometry!;
  const sheet: Sheet = { origin: [RADIUS * Math.cos(1), RADIUS * Math.sin(1), 0], reach: 1e-6, pixel: 1e-9 };
  const { ends } = drawCurves(surface as never, centre, sheet);
  expect(ends.length).toBeGreaterThan(0);
  for (let i = 0; i < ends.length; i += 3) {
    expect(Math.abs(Math.hypot(ends[i] + sheet.origin[0], ends[i + 1] + sheet.origin[1]) - RADIUS)).toBeLessThan(
      sheet.pixel / 2,
    );
  }
});

it("keeps a sheet until the view leaves it or needs finer lines", () => {
  const viewport = { width: 100, height: 100 };
  const camera = { ...FROM_ABOVE, target: [0, 0, 0], span: 1 } as const;
  const sheet = sheetFor(camera, viewport, undefined);
  expect(sheetFor({ ...camera, target: [0.5, 0, 0], span: 0.5 }, viewport, sheet)).toBe(sheet);
  for (const change of [{ target: [2, 0, 0] } as const, { span: 0.1 }, { span: 10 }]) {
    expect(sheetFor({ ...camera, ...change }, viewport, sheet)).not.toBe(sheet);
  }
});

describe.each(["tet", "hex", "prism"] as const)("a mesh of %ss", (element) => {
  const mesh = sceneOf(ballResult(element, { cells: 4 })).mesh(2);
  const inside = Uint8Array.from(mesh.regions, (region) => Number(region === 0));
  const ball = drawFacets(mesh, exposedSlots(mesh, inside, false), false);

  it("has curved facets that close round the ball, wound and lit from outside", () => {
    const volume = corners(ball).reduce(
      (sum, [a, b, c]) => sum + (a[2] * cross(b, c) + b[2] * cross(c, a) + c[2] * cross(a, b)) / 3,
      0,
    );
    expect(volume / ((4 / 3) * Math.PI * RADIUS ** 3)).toBeCloseTo(1, 2);
    for (let i = 0; i < ball.positions.length; i += 3) {
      const outwards = [0, 1, 2].reduce((sum, a) => sum + ball.normals[i + a] * ball.positions[i + a], 0);
      expect(outwards / RADIUS).toBeGreaterThan(0.99);
    }
  });

  it("spends no more than its corners on a flat facet", () => {
    const start = sceneOf(ballResult(element, { cells: 4 })).mesh(0);
    const slots = exposedSlots(start, new Uint8Array(start.count).fill(1), false);
    expect(drawFacets(start, slots, false).triangles.length / 3).toBe(6 * 16 * 2);
  });

  it("picks the facet nearest to the eye", () => {
    for (const behind of [false, true]) {
      const e = mesh.slotElements[pickTriangle(ball, [0, 0.2, 0.1], alongAxis(0, behind))!.slot];
      expect(mesh.centroids[3 * e] < 0).toBe(behind);
    }
    const { point } = pickTriangle(ball, [5, 0.2, 0.1], alongAxis(0, true))!;
    expect(point[0]).toBeCloseTo(-Math.sqrt(RADIUS ** 2 - 0.05), 2);
    expect(pickTriangle(ball, [0, 0.7, 0], alongAxis(0, false))).toBeUndefined();
  });

  it("marks where the interface meets a cut", () => {
    const half = Uint8Array.from(mesh.regions, (_, e) => Number(mesh.centroids[3 * e] < 0));
    const { ends } = drawFacets(mesh, exposedSlots(mesh, half, false), false).faces;
    expect(ends.length).toBeGreaterThan(0);
    for (let i = 0; i < ends.length; i += 3) expect(Math.hypot(ends[i + 1], ends[i + 2])).toBeCloseTo(RADIUS, 2);
  });
});
