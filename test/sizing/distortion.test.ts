import { expect, test } from "vitest";
import { elementQualities } from "../../server/src/mesh/quality";
import { distortionSources } from "../../server/src/sizing/distortion";
import { solveText } from "../support/meshes";
import { classifiedOn, modelOf } from "../support/models";

function sourcesOf(text: string, ruin: (quality: Float64Array, curved: number[]) => void = () => {}) {
  const { mesh } = solveText(text);
  const quality = elementQualities(mesh);
  ruin(
    quality,
    mesh.faces.map(({ element }) => element).filter((e) => mesh.orders[e] > 1),
  );
  return { quality, sources: distortionSources(classifiedOn(modelOf(text), mesh), quality, 1) };
}

const DISC = "geometry = circle(radius = 1) mesh = grid(triangle, size = 0.4)";

test("a good mesh asks for nothing", () => {
  expect(sourcesOf(DISC).sources).toEqual([]);
});

test("an element that only its curving has ruined asks for smaller ones", () => {
  const { sources } = sourcesOf(DISC, (quality, curved) => (quality[curved[0]] = 0.02));
  expect(sources).toHaveLength(1);
  expect(Math.hypot(...sources[0].point)).toBeGreaterThan(0.7);
  expect(sources[0].size).toBeLessThan(0.2);
});

test("an element in a cusp does not", () => {
  const { quality, sources } = sourcesOf(
    "geometry = rectangle([-1, -1], [1, 0.5]) - circle(radius = 0.5) adapt { tolerance = 1e-6 }",
  );
  expect(Math.min(...quality)).toBeLessThan(0.1);
  expect(sources).toEqual([]);
});
