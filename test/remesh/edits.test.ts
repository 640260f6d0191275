import { describe, expect, test } from "vitest";
import { cutAlongPatches } from "../../server/src/generate/cutting";
import { loadSimplices } from "../../server/src/generate/loading";
import { trimAndClassify } from "../../server/src/generate/trimming";
import { unload } from "../../server/src/generate/unloading";
import { totalVolume } from "../../server/src/mesh/volumes";
import { Scheduler } from "../../server/src/remesh/scheduler";
import { SizeField } from "../../server/src/sizing/sizeField";
import { expectSound, seeded } from "../support/meshes";
import { modelOf, tick } from "../support/models";

function cut(text: string) {
  const model = modelOf(text);
  const mesh = loadSimplices(model, model.start.mesh, new SizeField({ grading: 0.5, floor: 0 }), { boundary: "slide" });
  const scheduler = new Scheduler(mesh, trimAndClassify(mesh, cutAlongPatches(mesh, tick)), {
    curving: true,
    followBends: true,
    limit: 1e5,
    tick,
  });
  const finished = () =>
    unload(mesh, { regions: [{ name: "inside" }, { name: "outside" }], faces: model.start.mesh.faceGroups }).mesh;
  return { mesh, scheduler, finished };
}

const snapshot = ({ cells, facets, ridges, points, vertexCount }) => [
  ...[cells, facets, ridges].map((complex) =>
    complex.all().map((s) => [s, ...complex.verticesOf(s), complex.tags[s], complex.values[s]].join()),
  ),
  [...points.subarray(0, 3 * vertexCount)],
];

describe.each([
  ["rotate(rectangle([0, 0], [2, 1]) - rectangle([1, 0.5], [3, 3]), 0.3) mesh = grid(triangle, size = 0.3)", 1.5, 6],
  [
    "rotate(box([0, 0, 0], [2, 1, 1]) - box([1, 0.5, 0.5], [3, 3, 3]), 0.3, axis = [1, 2, 3]) mesh = grid(tet, size = 0.5)",
    1.75,
    14,
  ],
])("%s", (text, volume, corners) => {
  function editAtRandom({ mesh, scheduler: { editor } }: ReturnType<typeof cut>, count: number) {
    const random = seeded(count);
    for (let k = 0; k < count; k++) {
      const all = mesh.cells.all();
      const [a, b] = mesh.cells
        .verticesOf(all[Math.floor(random() * all.length)])
        .map((v) => [random(), v])
        .sort()
        .map(([, v]) => v);
      [
        () => editor.splitEdge(a, b),
        () => editor.collapseEdge(a, b, 1e-3, Infinity),
        () => editor.flipEdge(a, b, 1e-3),
        () => editor.smooth(a),
      ][k % 4]();
    }
  }

  test("any edits that the invariants pass keep the mesh sound, with its volume and its corners", () => {
    const made = cut(`geometry = ${text}`);
    editAtRandom(made, 2000);
    const { mesh, scheduler, finished } = made;
    expect(scheduler.editor.kept).toBeGreaterThan(1000);
    expectSound(finished());
    expect(totalVolume(finished())).toBeCloseTo(volume, 12);
    expect(
      [...Array(mesh.vertexCount).keys()].filter((v) => mesh.cells.touches(v) && mesh.entityDimensions[v] === 0).length,
    ).toBe(corners);
  });

  test("the history takes all of them back", () => {
    const made = cut(`geometry = ${text}`);
    const before = snapshot(made.mesh);
    editAtRandom(made, 300);
    expect(snapshot(made.mesh)).not.toEqual(before);
    made.mesh.history.rollBack(0);
    expect(snapshot(made.mesh)).toEqual(before);
  });

  test("the scheduler mends the slivers of the cut", () => {
    const { mesh, scheduler } = cut(`geometry = ${text}`);
    expect(mesh.cells.least(mesh.cells.all())).toBeLessThan(0.5);
    scheduler.run();
    expect(mesh.cells.least(mesh.cells.all())).toBeGreaterThan(0.5);
  });
});

test.each([1e-7, 1e-9, 1e-12])("the edges of a chamfer %d wide go, though they join corners", (width) => {
  const { mesh, scheduler } = cut(
    `geometry = box([0, 0, 0], [1, 1, 1]) & halfspace([${1 - width}, 1, 1], [1, 1, 1]) mesh = grid(tet, size = 0.4) adapt { tolerance = 1e-3 }`,
  );
  scheduler.run();
  expect(mesh.cells.least(mesh.cells.all())).toBeGreaterThan(0.4);
});
