import { describe, expect, it } from "vitest";
import { readField, readMesh, writeMesh } from "../../server/src/formats";
import { vertexPositions } from "../../server/src/mesh/builder";
import type { MeshField } from "../../server/src/mesh/field";
import { totalVolume } from "../../server/src/mesh/volumes";
import { invalidElements } from "../../server/src/verify/validity";
import { fuzz } from "./fuzzing";
import { gridFunction, mfem, refusal } from "./handmade";
import {
  bytesOf,
  curvedSample,
  faceCounts,
  FIELD_KINDS,
  mismatch,
  planeError,
  positionAt,
  PROBE,
  textOf,
} from "./samples";

const read = (text: string) => readMesh("a.mesh", bytesOf(text));
const fieldOn = (mesh: string, field: string) =>
  readField("a.gf", bytesOf(field), { mesh: { path: "a.mesh", bytes: bytesOf(mesh) } }) as MeshField;

describe("MFEM's numbering of nodes", () => {
  const [low, high] = [(1 - 5 ** -0.5) / 2, (1 + 5 ** -0.5) / 2];
  /** The unit square as two triangles: its vertices, the edges as first met from their lower vertex, the interiors. */
  const nodes = (s: number, t: number) => [
    ...[0, 0, 1, 0, 1, 1, 0, 1],
    ...[s, s, t, t, s, 0, t, 0, 1, s, 1, t, t, 1, s, 1, 0, s, 0, t],
    ...[2 / 3, 1 / 3, 1 / 3, 2 / 3],
  ];
  const square = (space: string) => mfem(2, ["1 2 2 0 1", "1 2 0 2 3"], `4\nnodes\n${space}`);
  const [u, v] = PROBE;
  const expected = [
    [1 - u, 1 - u - v],
    [u, u + v],
  ];

  it.each([
    ["H1_2D_P3", low, high],
    ["Cubic", 1 / 3, 2 / 3],
    ["H1@U_2D_P3", 1 / 3, 2 / 3],
    ["H1Pos_2D_P3", 1 / 3, 2 / 3],
  ])("is read in %s, in both orderings", (name, s, t) => {
    const byAxis = [0, 1].flatMap((axis) => nodes(s, t).filter((_, i) => i % 2 === axis));
    for (const space of [gridFunction(name, nodes(s, t), 2), gridFunction(name, byAxis, 2, 0)]) {
      const { mesh } = read(square(space));
      expect(mismatch([positionAt(mesh, 0), positionAt(mesh, 1)], expected)).toBeLessThan(1e-14);
    }
  });

  it("is written", () => {
    const [{ bytes }] = writeMesh("a.mesh", read(square(gridFunction("Cubic", nodes(1 / 3, 2 / 3), 2))).mesh);
    const values = textOf(bytes).split("Ordering: 1")[1].trim().split(/\s+/).map(Number);
    expect(values).toEqual(nodes(low, high).map((x) => expect.closeTo(x, 14)));
  });
});

describe("discontinuous nodes", () => {
  const gauss = (1 - 3 ** -0.5) / 2;

  it.each([
    ["L2_2D_P1", gauss],
    ["L2_T1_2D_P1", 0],
    ["L2_T3_2D_P1", 1 / 3],
    ["L2_T5_2D_P1", 1 / 4],
  ])("of %s open a periodic mesh", (name, s) => {
    const nodes = [0, 1, 2].flatMap((x) => [x + s, s, x + 1 - s, s, x + s, 1 - s, x + 1 - s, 1 - s]);
    const ring = ["1 3 0 1 4 3", "1 3 1 2 5 4", "1 3 2 0 3 5"];
    const { mesh, findings } = read(mfem(2, ring, `6\nnodes\n${gridFunction(name, nodes, 2)}`, ["4 1 0 1", "5 1 0 3"]));
    expect([mesh.vertexCount, totalVolume(mesh)]).toEqual([8, expect.closeTo(3, 13)]);
    expect(faceCounts(mesh)).toEqual({ boundary_4: 1 });
    expect(findings[0].message).toMatch(/periodic/);
  });
});

it("reads an inline mesh, with MFEM's attributes for its sides", () => {
  const text = "MFEM INLINE mesh v1.0\n\ntype = tet\nnx = 1\nny=2; nz = 3\nsx = 2\nsy = 3\nsz = 0.5\n";
  const { mesh } = read(text);
  expect([mesh.cells.length, totalVolume(mesh)]).toEqual([36, expect.closeTo(3, 13)]);
  expect(mesh.faceGroups.map(({ name }) => name)).toEqual(["zmin", "ymin", "xmax", "ymax", "xmin", "zmax"]);
  expect(refusal(() => fieldOn(text, gridFunction("Linear", [])))).toMatch(/a.mesh: .*saved with it/);
  fuzz(bytesOf(text), (bytes) => readMesh("a.mesh", bytes), 100);
});

it("reads an inline mesh of wedges", () => {
  const { mesh } = read("MFEM INLINE mesh v1.0\ntype = wedge\nnx = 1\nny = 2\nnz = 3\nsx = 2\nsy = 3\nsz = 0.5\n");
  expect([mesh.cells.length, totalVolume(mesh)]).toEqual([12, expect.closeTo(3, 13)]);
  expect(faceCounts(mesh)).toMatchObject({ zmin: 4, xmin: 6 });
});

it("names attributes after the sets of version 1.3", () => {
  const text = mfem(2, ["1 2 0 1 2"], "3\n2\n0 0 1 0 0 1\nmfem_mesh_end", ["1 1 0 1", "2 1 1 2"])
    .replace("v1.0", "v1.3")
    .replace("boundary", 'attribute_sets\n1\n"the plate" 1 1\nboundary')
    .replace("vertices", 'bdr_attribute_sets\n2\n"inlet" 1 2\n"all" 2 1 2\nvertices');
  const { mesh } = read(text);
  expect([...mesh.regionGroups, ...mesh.faceGroups].map(({ name }) => name)).toEqual(["the plate", "all_1", "inlet"]);
  fuzz(bytesOf(text), (bytes) => readMesh("a.mesh", bytes));
});

describe("a grid function", () => {
  const triangle = mfem(2, ["1 2 0 1 2"], "3\n2\n0 0 1 0 0 1");

  it.each(FIELD_KINDS)("lies on a curved %s mesh", (kind) => {
    const original = curvedSample(kind, [4]);
    const text = textOf(writeMesh("a.mesh", original)[0].bytes);
    const rows = text.split("Ordering: 1")[1].trim().split("\n");
    const values = rows.map((row) => row.split(" ").map(Number)).map(([x, y]) => x + 2 * y);
    expect(planeError(fieldOn(text, gridFunction(`H1_${original.dimension}D_P4`, values)))).toBeLessThan(1e-13);
  });

  it("is refused on prisms", () => {
    const text = textOf(writeMesh("a.mesh", curvedSample("prism", [1], 1))[0].bytes);
    expect(refusal(() => fieldOn(text, gridFunction("L2_3D_P0", [1, 2])))).toMatch(/^unusable-field: .*prisms.*tets/);
  });

  it("has its own order", () => {
    const field = fieldOn(triangle, gridFunction("H1_2D_P2", [0, 1, 2, 0.5, 1.5, 1]));
    expect([field.mesh.orders[0], field.orders[0], planeError(field)]).toEqual([1, 2, expect.closeTo(0, 14)]);
    expect(fieldOn(triangle, gridFunction("L2_2D_P0", [7]))).toMatchObject({
      orders: Uint8Array.of(0),
      values: Float64Array.of(7),
    });
  });

  it("must be a scalar on its own mesh", () => {
    const refused = (field: string) => refusal(() => fieldOn(triangle, field));
    expect(refused(gridFunction("H1_2D_P1", [1, 2, 3, 4]))).toMatch(/a.gf, line 9: .*more than the 3 values/);
    expect(refused(gridFunction("H1_2D_P1", [1.5, 2.5]))).toMatch(/a.gf, line 7: .*cut off/);
    expect(refused(gridFunction("H1_2D_P1", [1, 2, 3, 4, 5, 6], 2))).toMatch(/2 components/);
    expect(refused(gridFunction("ND_2D_P1", [1, 2, 3]))).toMatch(/"ND_2D_P1".*H1 or L2/);
    expect(refusal(() => readField("a.gf", bytesOf(gridFunction("Linear", []))))).toMatch(/mesh = /);
  });

  it("survives damage", () => {
    const mesh = { path: "a.mesh", bytes: bytesOf(triangle) };
    fuzz(bytesOf(gridFunction("L2_2D_P2", [0, 1, 2, 3, 4, 5])), (bytes) => readField("a.gf", bytes, { mesh }));
  });
});

describe("a refined mesh", () => {
  /** A square of side 4 in four, and its first quarter in four again. */
  const text = `MFEM NC mesh v1.0
dimension 2
elements 9
-1 1 3 3 1 2 3 4
-1 1 3 3 5 6 7 8
0 1 3 0 4 1 5 8
0 1 3 0 8 5 2 6
0 1 3 0 7 8 6 3
0 1 3 0 0 9 13 12
0 1 3 0 9 4 10 13
0 1 3 0 13 10 8 11
0 1 3 0 12 13 11 7
vertex_parents 10
4 0 1  5 1 2  6 2 3  7 3 0  8 4 6  9 0 4  10 4 8  11 8 7  12 7 0  13 9 11
coordinates 4 2
0 0  4 0  4 4  0 4
mfem_mesh_end
`;

  it("has its elements along a Hilbert curve, and its new vertices as those meet them", () => {
    const { mesh } = fieldOn(text, gridFunction("H1_2D_P1", Array(14).fill(0)));
    const centres = Array.from(mesh.cells, (_, e) => positionAt(mesh, e, [0.5, 0.5]).join(" "));
    expect(centres).toEqual(["0.5 0.5", "0.5 1.5", "1.5 1.5", "1.5 0.5", "3 1", "3 3", "1 3"]);
    expect([...vertexPositions(mesh).subarray(8, 18)]).toEqual([1, 0, 1, 1, 0, 1, 1, 2, 0, 2]);
    expect(invalidElements(mesh)).toEqual([]);
  });

  const scaled = `MFEM NC mesh v1.1
dimension 2
elements 3
-1 1 3 1 1 2
0 1 3 0 0 4 5 3
0 2 3 0 4 1 2 5
vertex_parents 2
4 0 1 0.25
5 2 3 0.75
coordinates 4 2
0 0  4 0  4 1  0 1
mfem_mesh_end
`;

  it("puts a vertex of version 1.1 where its scale says", () => {
    const { mesh } = read(scaled);
    expect([...vertexPositions(mesh).subarray(8)]).toEqual([1, 0, 1, 1]);
    expect(refusal(() => read(scaled.replace("0.25", "1.5")))).toMatch(/line 8: .*scale is 1.5/);
    fuzz(bytesOf(scaled), (bytes) => readMesh("a.mesh", bytes));
  });

  it("is refused as a mesh of its own", () => {
    expect(refusal(() => read(text))).toMatch(/hanging nodes/);
  });

  it("survives damage", () => {
    const field = bytesOf(gridFunction("H1_2D_P1", Array(14).fill(0)));
    fuzz(bytesOf(text), (bytes) => readField("a.gf", field, { mesh: { path: "a.mesh", bytes } }), 500);
  });
});
