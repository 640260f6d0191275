import { describe, expect, test } from "vitest";
import { ELEMENTS } from "../../server/src/fem/cells";
import { writeMesh } from "../../server/src/formats";
import { MeshBuilder, resample } from "../../server/src/mesh/builder";
import { makeGrid } from "../../server/src/mesh/grid";
import { cellOf, elementNodes, elementVertices, type Mesh } from "../../server/src/mesh/mesh";
import { Space } from "../../server/src/mesh/space";
import { inspect } from "../../server/src/pipeline/inspect";
import { findOverlaps } from "../../server/src/verify/overlap";
import { invalidElements } from "../../server/src/verify/validity";
import { ALL_ELEMENTS, scrambled, seeded, unitGrid } from "../support/meshes";

/** The mesh with each node mapped, and shared nodes made to agree. */
function mapped(mesh: Mesh, map: (point: number[]) => number[]): Mesh {
  const d = mesh.dimension;
  const space = new Space(mesh);
  const x = space.positions();
  for (let at = 0; at < x.length; at += d) x.set(map([...x.subarray(at, at + d)]), at);
  return space.meshAt(x);
}

function sideBySide(...meshes: Mesh[]): Mesh {
  const builder = new MeshBuilder(meshes[0].dimension);
  meshes.forEach((mesh, k) =>
    mesh.orders.forEach((order, e) =>
      builder.add(
        cellOf(mesh, e),
        order,
        elementVertices(mesh, e).map((v) => v + 1e4 * k),
        elementNodes(mesh, e),
        0,
      ),
    ),
  );
  return builder.build([{ name: "inside" }], []);
}

const atOrder = (mesh: Mesh, order: number) =>
  resample(
    mesh,
    mesh.orders.map(() => order),
  );
const overlaps = (mesh: Mesh) => {
  expect(invalidElements(mesh)).toEqual([]);
  return findOverlaps(mesh, 0, 1).length > 0;
};

describe.each(ALL_ELEMENTS)("%ss", (element) => {
  const d = ELEMENTS[element].dimension;

  test("two blocks overlap exactly when one reaches into the other, however slightly", () => {
    const random = seeded(d);
    for (let trial = 0; trial < 12; trial++) {
      const gap = (trial % 2 ? 1 : -1) * 10 ** (-1 - 4 * random());
      const aside = [0, 1, 2].map(() => 0.8 * random() - 0.4);
      const other = mapped(unitGrid(element, 2), (p) => p.map((x, a) => x + (a === 0 ? 1 + gap : aside[a])));
      expect(overlaps(sideBySide(unitGrid(element, 2), other))).toBe(gap < 0);
    }
  });

  test("a side that bulges through another between all of its nodes is found", () => {
    const random = seeded(10 + d);
    for (let trial = 0; trial < 8; trial++) {
      const [gap, peak] = [(trial % 2 ? 1 : -1) * 10 ** (-3 - 2 * random()), 0.15 + 0.2 * random()];
      // The side x = 1 reaches furthest, to 1.1, where the other coordinates are `peak`.
      const bulge = ([x, ...rest]: number[]) => [
        x + 0.1 - 0.1 * rest.reduce((sum, y) => sum + (y - peak) ** 2, 0),
        ...rest,
      ];
      const wall = mapped(unitGrid(element, 1), ([x, ...rest]) => [x + 1.1 + gap, ...rest]);
      expect(overlaps(sideBySide(mapped(atOrder(unitGrid(element, 1), 2), bulge), wall))).toBe(gap < 0);
    }
  });

  test("a ring overlaps itself once it winds more than one turn", () => {
    const strip = makeGrid(element, [[1, 1.3], [...Array(13).keys()].map((k) => k / 12), [0, 0.5]].slice(0, d));
    const ring = (turns: number) =>
      mapped(atOrder(strip, 3), ([r, t, ...z]) => [
        r * Math.cos(2 * Math.PI * turns * t),
        r * Math.sin(2 * Math.PI * turns * t),
        ...z,
      ]);
    expect([0.9, 0.9999, 1.0001, 1.1].map((turns) => overlaps(ring(turns)))).toEqual([false, false, true, true]);
  });

  test("a part wholly within another is found, and blocks that only touch do not overlap", () => {
    const block = unitGrid(element, 2);
    const moved = (scale: number, by: number[]) => mapped(block, (p) => p.map((x, a) => scale * x + by[a]));
    expect(overlaps(sideBySide(block, moved(0.01, [0.3, 0.6, 0.2])))).toBe(true);
    expect(overlaps(sideBySide(block, moved(1, [0.5, 0, 0])))).toBe(true);
    for (const by of [
      [1, 0, 0],
      [1, 1, 0],
      [1, 1, 1],
      [1, 0.3, 0.1],
    ])
      expect(overlaps(sideBySide(block, moved(1, by)))).toBe(false);
  });

  test("sound curved meshes of mixed order have none", () => {
    for (let seed = 0; seed < 3; seed++) expect(overlaps(scrambled(element, 2, 3, seed))).toBe(false);
  });
});

test("inspect reports an overlap in a file, with its place", () => {
  const mesh = sideBySide(
    unitGrid("tet", 1),
    mapped(unitGrid("tet", 1), (p) => p.map((x) => x + 0.83)),
  );
  const { figures, findings } = inspect("two.msh", writeMesh("two.msh", mesh)[0].bytes);
  expect(figures.valid).toBe(false);
  expect(findings).toMatchObject([
    { code: "overlapping-elements", message: expect.stringContaining("crosses itself") },
  ]);
});
