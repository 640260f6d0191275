import { describe, expect, test } from "vitest";
import { ELEMENTS } from "../../server/src/fem/cells";
import { elementQuality, findQualitiesAgainst, sampledQualities } from "../../server/src/mesh/quality";
import { elementVolume, elementVolumes } from "../../server/src/mesh/volumes";
import { ALL_ELEMENTS, scrambled } from "../support/meshes";

describe.each(ALL_ELEMENTS)("all elements of a mesh of %s at once", (element) => {
  // The strong warp inverts some of them.
  const meshes = [0.02, 0.5].map((warp) => scrambled(element, 3, 4, 5, warp));

  test("have the qualities and volumes that each has alone", () => {
    for (const mesh of meshes) {
      const [qualities, volumes] = [sampledQualities(mesh, 2, 1), elementVolumes(mesh)];
      mesh.orders.forEach((order, e) => {
        expect(qualities[e]).toBeCloseTo(elementQuality(mesh, e, 2 * order + 1), 10);
        expect(volumes[e]).toBeCloseTo(elementVolume(mesh, e), 13);
      });
    }
    expect(Math.min(...sampledQualities(meshes[1], 2, 1))).toBeLessThan(0);
  });

  test("are judged against their own targets, where they have them", () => {
    const [mesh] = meshes;
    const d = mesh.dimension;
    const stretched = { ...mesh, nodes: mesh.nodes.map((c) => 5 * c) };
    const targets = Array.from(mesh.cells, (_, e) =>
      e % 3 === 0
        ? undefined
        : Float64Array.from(ELEMENTS[element].ideal, (w, k) => (e % 3 === 1 ? 7 * w : k < d ? 100 * w : w)),
    );
    const qualities = new Float64Array(targets.length).fill(-2);
    findQualitiesAgainst(stretched, targets, qualities);
    qualities.forEach((quality, e) => {
      if (e % 3 === 0) expect(quality).toBe(-2);
      else if (e % 3 === 1) expect(quality).toBeCloseTo(elementQuality(mesh, e), 10);
      else expect(quality).toBeLessThan(0.2);
    });
  });
});
