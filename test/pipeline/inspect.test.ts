import { expect, it } from "vitest";
import { writeMesh } from "../../server/src/formats";
import { totalVolume } from "../../server/src/mesh/volumes";
import { inspect } from "../../server/src/pipeline/inspect";
import { msh } from "../formats/handmade";
import { curvedSample } from "../formats/samples";

const points = ["0 0 0", "1 0 0", "2 0 0", "0 1 0", "1 1 0"];

it("measures a mesh", () => {
  const { figures, findings } = inspect("a.msh", msh(points, ["1 3 1 1 4", "3 1 1 1 2 5 4", "2 2 2 2 3 5"]));
  expect(findings).toEqual([]);
  expect(figures).toEqual({
    dimension: 2,
    elements: 2,
    orders: { 1: 2 },
    dofs: 10,
    dofs_written: 10,
    valid: true,
    min_quality: expect.closeTo(Math.sqrt(3) / 2, 12),
    volume: expect.closeTo(1.5, 14),
    kinds: { quad: 1, triangle: 1 },
    regions: { region_1: 1, region_2: 1 },
    faces: { boundary_3: 1 },
    bounds: { min: [0, 0], max: [2, 1] },
  });
});

it("measures a curved mesh of prisms, tets and hexes", () => {
  const mesh = curvedSample("mixed", [3, 2]);
  const { figures, findings } = inspect("a.vtu", writeMesh("a.vtu", mesh)[0].bytes);
  expect(findings).toEqual([]);
  expect(figures).toMatchObject({ valid: true, kinds: { prism: 4, tet: 12, hex: 2 } });
  expect(figures.volume).toBeCloseTo(totalVolume(mesh), 13);
});

it("reports an inverted element, and where it is", () => {
  const { figures, findings } = inspect("a.msh", msh(points, ["3 1 1 1 2 5 4", "2 1 1 2 5 3"]));
  expect(figures).toMatchObject({ valid: false, min_quality: expect.closeTo(-Math.sqrt(3) / 2, 12) });
  expect(findings).toMatchObject([
    { code: "inverted-elements", message: expect.stringMatching(/^1 of 2 .*\[1.5, 0.5\]/) },
  ]);
});
