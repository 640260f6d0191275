import { describe, expect, test } from "vitest";
import type { FitContext } from "../../server/src/curving/fitting";
import { nodeRules } from "../../server/src/curving/nodeRules";
import { TET } from "../../server/src/fem/cells";
import { fillFacets } from "../../server/src/generate/facets/filling";
import { loadSimplices } from "../../server/src/generate/loading";
import { unload } from "../../server/src/generate/unloading";
import { solidOfTriangles, solidShape } from "../../server/src/geometry/data/solid/solid";
import { checkSpec } from "../../server/src/language/check";
import { changeOrders, Space } from "../../server/src/mesh/space";
import { soleTriangulation } from "../../server/src/model/facetSampling";
import { buildModel, type ModelOptions } from "../../server/src/model/model";
import { signedVolume } from "../../server/src/numerics/orientation";
import { shellsOf } from "../../server/src/numerics/shells";
import { startGrid } from "../../server/src/pipeline/startGrid";
import type { EditableMesh } from "../../server/src/remesh/editableMesh";
import { SizeField } from "../../server/src/sizing/sizeField";
import { context, seeded } from "../geometry/data/support";
import { block, polygon, prism, sweep, torus } from "../geometry/data/surfaces";

function filled(triangles: number[][][], tolerance: number, keep: ModelOptions["keep"] = "inside", angle = 0) {
  const solid = solidOfTriangles({ corners: Float64Array.from(triangles.flat(2)) }, { angle }, context());
  const shape = solidShape(solid, { name: "surface", span: { start: 0, end: 0 } });
  const spec = checkSpec(`geometry = solid("a.stl") mesh = grid(tet, size = 0.7) fit { keep = ${keep} }`).spec!;
  const start = startGrid(spec, spec.mesh?.kind === "grid" ? spec.mesh : undefined, 3, () => shape.bounds);
  const model = buildModel(shape, start, { keep, tolerances: shape.patches.map(() => tolerance), tick() {} });
  const grid = loadSimplices(model, start.mesh, new SizeField({ grading: 0.6, floor: 0 }), { boundary: "slide" });
  return fillFacets(grid, soleTriangulation(model)!, 1e5, () => {})!.mesh;
}

/** Checks that the cells are upright, and that the facets are just those between regions. Returns each region's volume. */
function volumesOf({ cells, facets, points }: EditableMesh): number[] {
  const volumes = new Map<number, number>();
  let [least, borders] = [Infinity, 0];
  for (const s of cells.all()) {
    const own = cells.verticesOf(s);
    const volume = signedVolume(points, own[0], own[1], own[2], own[3]) / 6;
    least = Math.min(least, volume);
    volumes.set(cells.tags[s], (volumes.get(cells.tags[s]) ?? 0) + volume);
    for (const [a, b, c] of TET.facets.map((facet) => facet.map((k) => own[k]))) {
      const other = cells.find(a, b, c, s);
      const isBorder = other < 0 || cells.tags[other] !== cells.tags[s];
      if (isBorder !== facets.find(a, b, c) >= 0) throw new Error(`The facet ${[a, b, c]} is misplaced.`);
      borders += Number(isBorder && other < s);
    }
  }
  expect([least > 0, borders]).toEqual([true, facets.count]);
  return [...volumes].sort(([p], [q]) => p - q).map(([, volume]) => volume);
}

const enclosed = (triangles: number[][][]): number =>
  triangles.reduce((sum, own) => sum + signedVolume(Float64Array.of(0, 0, 0, ...own.flat()), 0, 1, 2, 3) / 6, 0);
const patchesOf = ({ facets, supports }: EditableMesh): number =>
  new Set(facets.all().map((f) => supports[facets.tags[f]].face!.patch)).size;

describe("the tets that fill a solid's own triangles", () => {
  test("tile Schönhardt's twisted prism, which has no tets on its own vertices", () => {
    const corner = (i: number, j: number) => {
      const turn = (2 * Math.PI * i) / 3 + (j < 2 ? 0 : Math.PI / 6);
      return [...[Math.cos(turn), Math.sin(turn)].map((c) => (j % 3 ? c : 0)), j < 2 ? 0 : 1];
    };
    const twisted = sweep(3, 3, corner);
    expect(volumesOf(filled(twisted, 1e-6))[0]).toBeCloseTo(enclosed(twisted), 9);
  });

  test.each([1, 2, 3, 4])("tile a ball of random spikes, whose angles are sharp: seed %i", (seed) => {
    const random = seeded(seed);
    const radii = Array.from({ length: 14 * 9 }, () => 0.2 + random() ** 2);
    const spiky = sweep(14, 8, (i, j) => {
      const [radius, tilt] = [j % 8 ? radii[14 * j + i] : 1, (Math.PI * j) / 8];
      return [...polygon(14, j % 8 ? radius * Math.sin(tilt) : 0)[i], -radius * Math.cos(tilt)];
    });
    expect(volumesOf(filled(spiky, 1e-6))[0]).toBeCloseTo(enclosed(spiky), 9);
  });

  test("tile the box as well, where the outside is kept", () => {
    const mesh = filled(block([0, 0, 0], [1, 1, 2]), 1e-4, "both");
    const { min, max } = mesh.model.start.box;
    const [inside, outside] = volumesOf(mesh);
    expect(inside).toBeCloseTo(2, 9);
    expect(inside + outside).toBeCloseTo((max[0] - min[0]) * (max[1] - min[1]) * (max[2] - min[2]), 9);
  });

  test("keep a round gap open that is far narrower than their chords sag", () => {
    const [ring, radii] = [polygon(96), [1.002, 1.5, 1.5, 1.002]];
    const sleeve = sweep(96, 4, (i, j) => [...ring[i].map((c) => c * radii[j % 4]), j % 4 < 2 ? 0 : 0.5]);
    const mesh = filled([...sleeve, ...prism(polygon(96), 0.1, 0.4, [0, 0])], 2e-3, "inside", 0.5);
    const corners = mesh.facets.all().flatMap((f) => mesh.facets.verticesOf(f));
    expect(volumesOf(mesh)).toHaveLength(1);
    expect(shellsOf(corners, 3, mesh.vertexCount)).toEqual({ eulers: [0, 2], pinches: [] });
  });

  test("are far fewer than the triangles of a dense file", () => {
    const mesh = filled(torus(120, 40), 0.01, "inside", 0.5);
    expect(mesh.facets.count).toBeLessThan(2000);
    expect(volumesOf(mesh)[0] / (2 * Math.PI ** 2 * 0.09)).toBeGreaterThan(0.8);
  });

  test.each([
    ["lose a step that is below the tolerance", 1e-3, 7],
    ["keep one that is above it", 1e-4, 8],
  ])("%s", (_, tolerance, faces) => {
    const outline = [0, 0, 2, 0, 2, 1, 1, 1, 1, 1.0004, 0, 1.0004];
    const stepped = prism(
      [0, 2, 4, 6, 8, 10].map((k) => outline.slice(k, k + 2)),
      0,
      0.2,
      [0.5, 0.5],
    );
    const mesh = filled(stepped, tolerance);
    expect(patchesOf(mesh)).toBe(faces);
    expect(Math.abs(volumesOf(mesh)[0] - 0.4)).toBeLessThan(0.4 * 0.0004);
  });
});

test("the nodes on a shallow edge between two planes may not slide within just one of them", () => {
  const roofed = prism(
    [
      [0, 0],
      [2, 0],
      [2, 1],
      [1, 1.15],
      [0, 1],
    ],
    0,
    1,
    [1, 0.5],
  );
  const mesh = filled(roofed, 1e-4);
  const linear = unload(mesh, { regions: [{ name: "inside" }], faces: [] });
  const space = new Space(
    changeOrders(
      linear.mesh,
      linear.mesh.orders.map(() => 2),
    ),
  );
  const x = space.positions();
  const { fixed } = nodeRules({ model: mesh.model, settings: {} } as FitContext, space, linear.fittedTo, x);
  const onEdge = [...fixed.keys()].filter((node) => node >= linear.mesh.vertexCount && x[3 * node + 1] > 1.15 - 1e-9);
  expect(new Set(onEdge.map((node) => fixed[node]))).toEqual(new Set([1]));
});
