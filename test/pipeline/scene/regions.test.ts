import { expect, test } from "vitest";
import { sceneOfResult } from "../../../server/src/pipeline/scene";
import { drawCurves } from "../../../webview/src/drawing/flat";
import { unpack } from "../../../webview/src/model/unpack";
import { solveText } from "../../support/meshes";

function sceneOf(text: string) {
  const updates = sceneOfResult(solveText(text));
  const { geometry } = updates.find((update) => update.type === "geometry")!;
  return { ...geometry, distances: unpack(updates.find((update) => update.type === "finished")!.distances!) };
}

test("the exact curves have what is left of each region, and distances are from the interfaces", () => {
  const { surface, centre, origins, distances } = sceneOf(`
    let disc = circle([2, 1], 0.6)
    geometry = rectangle([0, 0], [2, 2])
    regions { round = disc, top = rectangle([-1, 1], [3, 3]) }
    mesh = grid(triangle, size = 0.3) adapt { tolerance = 1e-6 }`);
  expect(Math.max(...distances)).toBeLessThan(1e-6);
  if (surface.dimension !== 2) expect.unreachable();
  const { ends, owners } = drawCurves(surface, centre, { origin: [0, 0, 0], reach: 9, pixel: 1e-5 });
  const lengthAt = (i: number) => Math.hypot(ends[6 * i + 3] - ends[6 * i], ends[6 * i + 4] - ends[6 * i + 1]);
  const ofDisc = owners.reduce((sum, owner, i) => sum + (origins[owner].name === "disc" ? lengthAt(i) : 0), 0);
  // A half lies outside the geometry, and a quarter is covered.
  expect(ofDisc).toBeCloseTo((0.6 * Math.PI) / 2, 3);
});

test("the exact surface has a region within a solid", () => {
  const { surface, centre, origins } = sceneOf(`
    let ball = sphere(radius = 0.5)
    regions { block = box([-1, -1, -1], [1, 1, 1]), core = ball }
    mesh = grid(tet, size = 0.8) adapt { tolerance = 0.02 }`);
  if (surface.dimension !== 3) expect.unreachable();
  const [points, sources] = [unpack(surface.points), unpack(surface.sources)];
  const corners = [...unpack(surface.triangles)].filter((_, i) => origins[sources[Math.floor(i / 3)]].name === "ball");
  const radii = corners.map((v) => Math.hypot(...centre.map((c, axis) => c + points[3 * v + axis])));
  expect(radii.length).toBeGreaterThan(300);
  expect(radii.filter((radius) => Math.abs(radius - 0.5) > 1e-4)).toEqual([]);
});
