import { zlibSync } from "fflate";
import { describe, expect, it } from "vitest";
import { readField, readMesh } from "../../server/src/formats";
import type { MeshField } from "../../server/src/mesh/field";
import { totalVolume } from "../../server/src/mesh/volumes";
import { mfem, msh, nodeData, refusal, vtu } from "./handmade";
import { bytesOf, planeError, textOf } from "./samples";

const POINTS = ["0 0 0", "1 0 0", "0 1 0"];
const TRIANGLE = textOf(msh(POINTS, ["2 1 1 1 2 3"]));
const cell = (type: number, count: number) =>
  textOf(vtu({ points: [0, 0, 0, 1, 0, 0, 0, 1, 0], cells: [Array(count).fill(0)], type }));
const legacy = (body: string) => `# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET ${body}`;

it.each([
  ["an empty file", " \n", /^corrupt-file: a: the file is empty/],
  ["another format", "v 0 0 0", /^unknown-format: .*Gmsh .msh, MFEM/],
  ["Medit", "MeshVersionFormatted 2", /Medit.*save it as .msh/],
  ["Gmsh 4.0", TRIANGLE.replace("2.2", "4"), /line 2: .*"4" is not read.*msh41/],
  ["a Gmsh pyramid", TRIANGLE.replace("1 2 2 1", "1 7 2 1"), /^unsupported-mesh: a, line 12: .*pyramids.*tets/],
  ["curves alone", textOf(msh(POINTS, ["1 1 1 1 2"])), /no triangles.*physical groups/],
  ["a missing node", TRIANGLE.replace("1 2 3\n", "1 2 9\n"), /line 12: element 1 has the node 9/],
  ["a node given twice", TRIANGLE.replace("3 0 1 0", "2 0 1 0"), /label 2/],
  ["NaN", TRIANGLE.replace("2 1 0 0", "2 nan 0 0"), /line 7: a coordinate is NaN/],
  ["a huge coordinate", TRIANGLE.replace("2 1 0 0", "2 1e300 0 0"), /largest coordinate/],
  ["a decimal comma", TRIANGLE.replace("2 1 0 0", "2 1,5 0 0"), /line 7: .*"1,5".*decimal comma/],
  ["a Unicode minus", TRIANGLE.replace("2 1 0 0", "2 −1 0 0"), /line 7: .*Unicode minus/],
  ["a no-break space", TRIANGLE.replace("2 1 0 0", "2 1\u00a00 0"), /line 7: .*no-break/],
  [
    "a false count of nodes",
    TRIANGLE.replace("$Nodes\n3", "$Nodes\n4000000000"),
    /line 5: 4000000000 nodes are announced/,
  ],
  ["a false count of points", legacy("UNSTRUCTURED_GRID\nPOINTS 900000000 double\n0 0 0"), /line 5: 900000000 points/],
  ["a false count in XML", cell(5, 3).replace('Points="3"', 'Points="9000000"'), /line 6: 27000000 numbers/],
  ["a VTK wedge with bubbles", cell(73, 21), /type 73 with 21 points is not read/],
  ["a VTK polyhedron", cell(42, 6), /polyhedra/],
  ["a cell with too few points", cell(12, 5), /hex with 5 points; it should have 8/],
  ["an order beyond the limit", cell(70, 144), /^file-limit: .*order 11/],
  ["poly data", legacy("POLYDATA"), /surface.*STL/],
  ["curly quotes", cell(5, 3).replace('"0.1"', "“0.1”"), /line 3: .*curly quotes/],
  ["a parallel grid", '<VTKFile type="PUnstructuredGrid"></VTKFile>', /PUnstructuredGrid.*one .vtu/],
  ["an image", legacy("STRUCTURED_POINTS\nDIMENSIONS 2 2 2"), /voxel image.*field/],
  ["NURBS", "MFEM NURBS mesh v1.0\n", /NURBS.*SetCurvature/],
  ["an MFEM pyramid", mfem(3, ["1 7 0 1 2 3 4"], "5"), /line 6: .*pyramids/],
  ["an MFEM vertex too many", mfem(2, ["1 2 0 1 2", "1 2 7 1 2"], "3\n2\n0 0 1 0 0 1"), /line 7: .*vertex 7.*only 3/],
  [
    "a huge inline mesh",
    "MFEM INLINE mesh v1.0\ntype=quad;nx=99999;ny=99999;sx=1;sy=1",
    /^file-limit: .*5,000,000 elements/,
  ],
])("refuses %s", (_, text, expected) => {
  expect(refusal(() => readMesh("a", bytesOf(text)))).toMatch(expected);
});

it("reads labels with gaps of any size, and Fortran's exponents", () => {
  const text = TRIANGLE.replace("3 0 1 0", "9000000000000 0 0.2D+01 0").replace("1 2 3\n", "1 2 9000000000000\n");
  expect(totalVolume(readMesh("a", bytesOf(text)).mesh)).toBeCloseTo(1, 14);
});

it("warns where a cut has turned the last cell's type into that of a point set", () => {
  const body = "UNSTRUCTURED_GRID POINTS 3 float 0 0 0 1 0 0 0 1 0 CELLS 2 11 3 0 1 2 6 0 1 2 0 1 2 CELL_TYPES 2 5 2";
  expect(readMesh("a", bytesOf(legacy(body))).findings).toMatchObject([{ code: "file-part-ignored" }]);
});

it("does not take 16-bit binary data for UTF-16", () => {
  const header = legacy(
    "STRUCTURED_POINTS\nDIMENSIONS 30 30 1\nPOINT_DATA 900\nSCALARS f short\nLOOKUP_TABLE default\n",
  );
  const bytes = Buffer.concat([bytesOf(header.replace("ASCII", "BINARY")), Buffer.alloc(1800, "0007", "hex")]);
  expect(new Set(readField("a", bytes).values)).toEqual(new Set([7]));
});

describe("compressed data", () => {
  /** An image of n × n bytes in one block, which claims to hold them and holds `actual` bytes. */
  function image(n: number, actual: number, type = "UInt8", size = 1) {
    const packed = zlibSync(new Uint8Array(actual));
    const header = Buffer.from(Uint32Array.of(1, size * n * n, 0, packed.length).buffer);
    const extent = `Extent="1 ${n} 1 ${n} 0 0"`;
    return bytesOf(
      `<VTKFile type="ImageData" compressor="vtkZLibDataCompressor"><ImageData Whole${extent}><Piece ${extent}>` +
        `<PointData><DataArray type="${type}" Name="f" format="binary">${Buffer.concat([header, packed]).toString("base64")}` +
        "</DataArray></PointData></Piece></ImageData></VTKFile>",
    );
  }

  it("is read where its sizes are true", () => {
    expect(readField("a", image(30, 900))).toMatchObject({ dimension: 2, counts: [30, 30], origin: [1, 1, 0] });
  });

  it.each([
    ["claims more than the limit", image(12000, 10, "Float64", 8), /^file-limit: .*unpacks to more than 1 GiB/],
    ["claims more than it could hold", image(10000, 10), /damaged/],
    ["holds less than it claims", image(30, 800), /damaged/],
    ["holds far more than it claims", image(30, 1_000_000), /damaged/],
  ])("is refused where it %s", (_, bytes, expected) => {
    expect(refusal(() => readField("a", bytes))).toMatch(expected);
  });
});

describe("fields", () => {
  const withData = (data: string) => bytesOf(TRIANGLE + data);

  it("lists the names that exist", () => {
    const bytes = withData(nodeData("rho", [1, 2, 3]) + nodeData("phi", [1, 2, 3]));
    expect(refusal(() => readField("a", bytes, { name: "r" }))).toMatch(/^unknown-field: .*"r".*"rho", "phi"/);
    expect(refusal(() => readField("a", bytes))).toMatch(/name the field.*"rho", "phi"/);
    expect(refusal(() => readField("a", withData(""), { name: "r" }))).toMatch(/no scalar fields/);
  });

  it("refuses values that are missing or not finite, in the chosen field alone", () => {
    const bytes = withData(nodeData("a", [1, 2]) + nodeData("b", [1, "inf", 3]) + nodeData("c", [0, 1, 2]));
    for (const name of ["a", "b"]) {
      expect(refusal(() => readField("a", bytes, { name }))).toMatch(/^unusable-field: .*at \[0.5, 0.5\]/);
    }
    expect(planeError(readField("a", bytes, { name: "c" }))).toBeLessThan(1e-15);
  });

  it("takes the last time step", () => {
    const later = nodeData("f", [4, 5, 6]).replace("3\n0\n1", "3\n1\n1");
    expect([...readField("a", withData(nodeData("f", [1, 2, 3]) + later)).values]).toEqual([4, 5, 6]);
  });

  it("takes values at the vertices of a curved mesh as a linear field", () => {
    const bytes = msh([...POINTS, "0.5 0 0", "0.5 0.5 0", "0 0.5 0"], ["9 1 1 1 2 3 4 5 6"], nodeData("f", [0, 1, 2]));
    expect([...(readField("a", bytes) as MeshField).orders]).toEqual([1]);
    expect(planeError(readField("a", bytes))).toBeLessThan(1e-15);
  });

  it("follows a view's own interpolation scheme", () => {
    const scheme = '$InterpolationScheme\n"modes"\n1\n3\n2\n2 2\n1 0 0 1\n2 2\n1 0 0 1\n$EndInterpolationScheme\n';
    const data = '$ElementNodeData\n2\n"f"\n"modes"\n0\n3\n0\n1\n1\n1 2 1 2\n$EndElementNodeData\n';
    expect(planeError(readField("a", withData(scheme + data)))).toBeLessThan(1e-15);
  });
});
