import { describe, expect, test } from "vitest";
import { resolutionsOf } from "../../server/src/geometry/data/solid/resolution";
import { solidOfTriangles } from "../../server/src/geometry/data/solid/solid";
import { checkSpec } from "../../server/src/language/check";
import { curvedFacet, pointOf } from "../../server/src/mesh/facets";
import { facetVertices } from "../../server/src/mesh/mesh";
import { wholeSurface } from "../../server/src/model/entities";
import { buildModel } from "../../server/src/model/model";
import { shellsOf } from "../../server/src/numerics/shells";
import { distanceBetween } from "../../server/src/numerics/vectors";
import type { Progress } from "../../server/src/pipeline/result";
import { solve } from "../../server/src/pipeline/solve";
import { startGrid } from "../../server/src/pipeline/startGrid";
import { wrongTopology } from "../../server/src/verify/topology";
import { context, seeded } from "../geometry/data/support";
import { block, polygon, prism, stlText, sweep, torus } from "../geometry/data/surfaces";

function meshOf(file: string, spec: string, onProgress?: (progress: Progress) => void) {
  return solve(checkSpec(spec).spec!, { readFile: () => new TextEncoder().encode(file), onProgress });
}

const solid = (triangles: number[][][]) =>
  solidOfTriangles({ corners: Float64Array.from(triangles.flat(2)) }, { angle: Math.PI / 6 }, context());
const ROD = prism(polygon(32), 0, 2, [0, 0]);
const SAGITTA = 1 - Math.cos(Math.PI / 32);

describe("a faceted rod", () => {
  test("comes out round, and the report says why its tolerance was chosen", () => {
    const { figures, findings, missed, mesh } = meshOf(
      stlText(ROD),
      'geometry = solid("a.stl") mesh = grid(tet, size = 0.6)',
    );
    expect([missed, figures.distance_proved]).toEqual([false, true]);
    expect(figures.tolerance).toBeCloseTo(2.5 * SAGITTA, 3);
    expect(findings).toMatchObject([{ code: "tolerance-from-data", message: expect.stringMatching(/0.012.*0.0048/) }]);
    const corners = mesh.faces.map((face) => pointOf(curvedFacet(mesh, face).nodes, 3, 0));
    const radii = corners.filter(([, , z]) => z > 0.01 && z < 1.99).map(([x, y]) => Math.hypot(x, y));
    expect(Math.max(...radii.map((radius) => Math.abs(radius - 1)))).toBeLessThan(SAGITTA / 50);
    expect(Math.abs(figures.volume - 2 * Math.PI)).toBeLessThan(0.02);
  });

  test("is said to be coarser than a written tolerance before any meshing", () => {
    const spec = 'geometry = solid("a.stl") adapt { tolerance = 1e-4 }';
    const stopAtWarning = ({ message, lasting }: Progress) => {
      if (lasting || /Cutting/.test(message)) throw new Error(message);
    };
    expect(() => meshOf(stlText(ROD), spec, stopAtWarning)).toThrow(/Try tolerance = 0.01[23], or angle = 0/);
  });
});

test.each([
  ["a rod", ROD],
  ["a torus", torus(24, 16)],
])("the proof that points are near %s holds for all of their hull", (_, triangles) => {
  const { patches, levelSet } = solid(triangles);
  const { surface } = patches.find(({ flat }) => !flat)!;
  const random = seeded(2);
  let proved = 0;
  for (let trial = 0; trial < 3000; trial++) {
    const [from, width, tolerance] = [
      triangles[Math.floor(random() * triangles.length)],
      0.5 * random(),
      0.03 * random(),
    ];
    const mix = (corners: number[][]) => {
      const weights = corners.map(() => random() ** 3);
      return [0, 1, 2].map(
        (a) => corners.reduce((sum, p, k) => sum + weights[k] * p[a], 0) / weights.reduce((s, w) => s + w),
      );
    };
    const [middle, slope] = [mix(from), new Float64Array(3)];
    const hull = Array.from({ length: 6 }, () => {
      const [x, y, z] = middle.map((c) => c + width * (random() - 0.5));
      const height = surface.gradient(x, y, z, slope) + 0.01 * (random() - 0.5);
      return [x, y, z].map((c, a) => c - height * slope[a]);
    });
    if (!surface.isNear!(Float64Array.from(hull.flat()), tolerance)) continue;
    proved++;
    const points = [...hull, ...Array.from({ length: 30 }, () => mix(hull))];
    expect(Math.max(...points.map(([x, y, z]) => Math.abs(levelSet.value(x, y, z))))).toBeLessThanOrEqual(tolerance);
  }
  expect(proved).toBeGreaterThan(200);
});

test("the noise of a scan is no feature, and its smooth face is nearer to the truth than its facets", () => {
  const random = seeded(4);
  const moved = new Map<string, number[]>();
  const noisy = torus(160, 48).map((corners) =>
    corners.map(
      (p) =>
        moved.get(`${p}`) ??
        moved
          .set(
            `${p}`,
            p.map((c) => c + 0.016 * (random() - 0.5)),
          )
          .get(`${p}`)!,
    ),
  );
  const { patches } = solid(noisy);
  expect(patches).toHaveLength(1);
  const truth = torus(20, 10).flat();
  const [faceted, smooth] = [patches[0].surface, patches[0].data!.smooth!.surface].map((surface) =>
    Math.hypot(...truth.map(([x, y, z]) => surface.value(x, y, z))),
  );
  expect(smooth).toBeLessThan(faceted / 2);
});

test("a prism that is too coarse for a cylinder keeps its flat sides", () => {
  expect(solid(prism(polygon(13), 0, 0.5, [0, 0])).patches.map(({ flat }) => flat)).toEqual(Array(15).fill(true));
});

test("the planes between fillets are exact planes, and the part is meshed round between them", () => {
  const end = (side: number) =>
    Array.from({ length: 13 }, (_, i) =>
      [1 + Math.sin((Math.PI * i) / 12), -Math.cos((Math.PI * i) / 12)].map((c) => side * c),
    );
  const slot = prism([...end(1), ...end(-1)], 0, 1, [0, 0]);
  const { shape, figures, missed } = meshOf(stlText(slot), 'geometry = solid("a.stl") mesh = grid(tet, size = 0.7)');
  expect(shape.patches.map(({ flat }) => flat).sort()).toEqual([false, false, true, true, true, true]);
  expect([missed, figures.min_quality > 0.3]).toEqual([false, true]);
  expect(figures.volume).toBeCloseTo(4 + Math.PI, 1);
});

describe("with names", () => {
  const named = (name: string, triangles: number[][][]) => stlText(triangles).replaceAll("part", name);
  const areas = (file: string, geometry: string) =>
    Object.entries(meshOf(file, `geometry = ${geometry} mesh = grid(tet, size = 0.7)`).figures.faces)
      .map(([name, { measure }]) => `${name} ${Number(measure.toFixed(6))}`)
      .sort();

  test.each(['solid("a.stl", names = true)', 'translate(solid("a.stl", names = true), [1, 2, 3])'])(
    "a name may end within a flat face: %s",
    (geometry) => {
      const box = block([0, 0, 0], [2, 2, 1]);
      const isInlet = (corners: number[][]) => corners.every(([x, , z]) => z === 1 && x <= 1);
      const file =
        named("inlet", box.filter(isInlet)) +
        named(
          "wall",
          box.filter((t) => !isInlet(t)),
        );
      expect(areas(file, geometry)).toEqual(["inlet 1", "wall 15"]);
    },
  );

  test("each cap has a name of its own", () => {
    const duct = sweep(4, 1, (i, j) => [...polygon(4, 1 + j)[i], j]);
    const [largest, smaller] = areas(named("wall", duct), 'solid("a.stl", close = true, names = true)');
    expect([largest, smaller]).toEqual(["cap1 8", "cap2 2"]);
  });
});

test("a hole that is narrower than the tolerance is missed by no mesh that passes", () => {
  const ring = polygon(24);
  const profile = [0.02, 0, 1, 0, 1, 0.3, 0.02, 0.3];
  const washer = sweep(24, 4, (i, j) => [...ring[i].map((c) => c * profile[(2 * j) % 8]), profile[(2 * j + 1) % 8]]);
  const spec = 'geometry = solid("a.stl") mesh = grid(tet, size = 0.6) adapt { tolerance = 0.05 }';
  const { shape, mesh, missed } = meshOf(stlText(washer), spec);
  const corners = mesh.faces.flatMap(({ element, facet }) => facetVertices(mesh, element, facet));
  expect([shape.eulers, missed]).toEqual([[0], false]);
  expect(shellsOf(corners, 3, mesh.vertexCount)).toEqual({ eulers: [0], pinches: [] });
});

test("the verifier sees that a mesh lacks a hole of the solid", () => {
  const spec = 'geometry = solid("a.stl")';
  const { shape, mesh } = meshOf(stlText(block([0, 0, 0], [1, 1, 1])), `${spec} mesh = grid(tet, size = 1)`);
  const start = startGrid(checkSpec(spec).spec!, undefined, 3, () => shape.bounds);
  const kinds = (eulers: number[]) => {
    const model = buildModel({ ...shape, eulers }, start, { keep: "inside", tick() {} });
    const flaws = wrongTopology(model, { mesh, fittedTo: mesh.faceGroups.map(() => wholeSurface(model)) });
    return [...new Set(flaws.map(({ kind }) => kind))];
  };
  expect([[2], [0], [2, 2]].map(kinds)).toEqual([[], ["misjoined"], ["misjoined"]]);
});

test("a tolerance far below the facets ends in a miss after one round, and not at max_elements", () => {
  const spec = 'geometry = solid("a.stl") mesh = grid(tet, size = 0.6) adapt { tolerance = 1e-6 }';
  const { missed, findings, stages } = meshOf(stlText(ROD), spec);
  expect([missed, findings.map(({ code }) => code)]).toEqual([true, ["tolerance-below-data", "tolerance-missed"]]);
  expect(stages.filter(({ figures }) => figures.name.startsWith("h-refined"))).toEqual([]);
});

describe("is met, with no poor element, by", () => {
  const random = seeded(7);
  const shifts = Array.from({ length: 16 * 7 }, () => [0, 1, 2].map(() => 0.16 * (random() - 0.5)));
  const [ring, tube] = [polygon(16), polygon(7, 0.35)];
  const lumpy = sweep(16, 7, (i, j) =>
    [...ring[i].map((c) => c * (1 + tube[j % 7][0])), tube[j % 7][1]].map((c, a) => c + shifts[7 * i + (j % 7)][a]),
  );
  const pairs = (...list: number[]) => list.flatMap((c, k) => (k % 2 ? [] : [[c, list[k + 1]]]));
  const stepped = (height: number) =>
    prism(pairs(0, 0, 2, 0, 2, 1, 1, 1, 1, 1 + height, 0, 1 + height), 0, 0.3, [0.5, 0.5]);
  // Both sides are arcs, which meet at about 14°.
  const arc = Array.from({ length: 12 }, (_, i) => [i / 6 - 1, 0.06 * ((i / 6 - 1) ** 2 - 1)]);
  const blade = prism([...arc, ...arc.map(([x, y]) => [-x, -y])], 0, 0.5, [0, 0]);

  test.each([
    ["a ring of few, uneven facets, whose creases zigzag and fade out", lumpy],
    ["a step just below the tolerance", stepped(2e-4)],
    ["a step of a few tolerances", stepped(1e-3)],
    ["a blade with curved sides and knife edges", blade],
    ["two blocks that share an edge", [...block([0, 0, 0], [1, 1, 1]), ...block([1, 1, 0], [2, 2, 1])]],
  ])("%s", (_, triangles) => {
    const { missed, figures } = meshOf(stlText(triangles), 'geometry = solid("a.stl") mesh = grid(tet, size = 0.6)');
    expect([missed, figures.distance_proved]).toEqual([false, true]);
    expect(figures.min_quality).toBeGreaterThan(0.05);
    expect(figures.elements).toBeLessThan(20_000);
  });
});

test("a face that is narrower than a neighbour's tolerance shares its resolution, and a wide one does not", () => {
  const farSide = (height: number): number => {
    const { surface, patchOf } = solid(block([0, 0, 0], [1, 1, height])).triangulation!;
    const facing = (sign: number) => patchOf[patchOf.findIndex((_, f) => sign * surface.normals[3 * f] > 0.5)];
    const own = new Float64Array(6).map((_, piece) => (piece === facing(-1) ? 0.01 : 0));
    return resolutionsOf(surface, patchOf, own)[facing(1)];
  };
  expect([farSide(0.01), farSide(0.5)]).toEqual([0.01, 0]);
});

describe("a solid that is placed elsewhere", () => {
  const WEDGE = stlText(
    prism(
      [
        [0, 0],
        [3, 0],
        [0, 1],
      ],
      0,
      2,
      [1, 0.3],
    ),
  );
  test.each([
    ["scale(part, 0.001)", 3e-9, [0.003, 0, 0.002]],
    ["translate(rotate(part, 90deg, axis = [0, 0, 1]), [1000, 0, 0])", 3, [1000, 3, 2]],
    ["scale(mirror(part, [0, 0, 0], [1, 0, 0]), 2)", 24, [-6, 0, 4]],
  ])("is meshed from its own triangles: %s", (placed, volume, corner) => {
    const { figures, missed, mesh, shape } = meshOf(WEDGE, `let part = solid("a.stl") geometry = ${placed}`);
    expect([missed, shape.triangulation !== undefined, Object.keys(figures.faces)]).toEqual([false, true, ["part"]]);
    expect(figures.volume / volume).toBeCloseTo(1, 9);
    const gaps = Array.from({ length: mesh.nodes.length / 3 }, (_, i) =>
      distanceBetween(pointOf(mesh.nodes, 3, i), corner),
    );
    expect(Math.min(...gaps)).toBeLessThan(1e-9 * Math.cbrt(volume));
  });
});
