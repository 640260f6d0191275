import { describe, expect, it } from "vitest";
import { readSurface } from "../../server/src/formats";
import { fuzz } from "./fuzzing";
import { refusal } from "./handmade";
import { bytesOf } from "./samples";

/** An L of area 3 that no fan from its first corner fills, and a triangle of area 0.5 above it. */
const POINTS = [
  [2, 0, 0],
  [2, 1, 0],
  [1, 1, 0],
  [1, 2, 0],
  [0, 2, 0],
  [0, 0, 0],
  [0, 0, 1.5],
  [1, 0, 1.5],
  [0, 1, 1.5],
];
const FACES = [
  [0, 1, 2, 3, 4, 5],
  [6, 7, 8],
];

const lines = (rows: number[][], before = "", after = "") =>
  rows.map((row) => `${before}${row.join(" ")}${after}\n`).join("");
const counted = FACES.map((face) => [face.length, ...face]);

const OBJ = `# a part\nmtllib a.mtl\no body\n${lines(POINTS, "v ", " 1 0 0")}vn 0 0 1\nusemtl steel
f 1/1/1 2//1 3/1 \\\n 4 5 6 # the floor\ng lid\ns off\nf -3 -2 -1\n`;
const OFF = `COFF\n# a part\n9 2 0\n${lines(POINTS, "", " 255 0 0 255")}${lines(counted, "", " 0.5 0.5 0.5")}`;
const plyHeader = (format: string) => `ply\nformat ${format} 1.0\ncomment a part\nelement vertex 9
property uchar red\nproperty float x\nproperty float32 y\nproperty double z
element face 2\nproperty list uchar int vertex_indices\nproperty short flags\nend_header\n`;
const PLY = plyHeader("ascii") + lines(POINTS, "7 ") + lines(counted, "", " 0");

function binaryPly(little: boolean) {
  const view = new DataView(new ArrayBuffer(9 * 17 + 27 + 15));
  POINTS.forEach(([x, y, z], v) => {
    view.setFloat32(17 * v + 1, x, little);
    view.setFloat32(17 * v + 5, y, little);
    view.setFloat64(17 * v + 9, z, little);
  });
  FACES.forEach((face, f) => {
    view.setUint8(153 + 27 * f, face.length);
    face.forEach((v, k) => view.setInt32(154 + 27 * f + 4 * k, v, little));
  });
  return Buffer.concat([bytesOf(plyHeader(`binary_${little ? "little" : "big"}_endian`)), new Uint8Array(view.buffer)]);
}

/** The height and the signed area of each triangle. */
function triangles(path: string, bytes: Uint8Array) {
  const { corners } = readSurface(path, bytes);
  return Array.from({ length: corners.length / 9 }, (_, t) => {
    const [ax, ay, z, bx, by, , cx, cy] = corners.subarray(9 * t);
    return { z, area: ((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / 2 };
  });
}

describe.each([
  ["a.obj", "as it is", bytesOf(OBJ)],
  ["a.OBJ", "in UTF-16 with CRLF", Buffer.from(`\ufeff${OBJ.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["a.off", "with colours", bytesOf(OFF)],
  ["a.off", "with its counts against the header", bytesOf(OFF.replace("COFF\n# a part\n", "OFF"))],
  ["a.ply", "as text", bytesOf(PLY)],
  ["a.ply", "little-endian", binaryPly(true)],
  ["a.ply", "big-endian", binaryPly(false)],
])("%s %s", (path, _, bytes) => {
  it("is read, and its concave face is filled exactly", () => {
    const found = triangles(path, bytes);
    expect(found.map(({ z }) => z)).toEqual([0, 0, 0, 0, 1.5]);
    expect(found.every(({ area }) => area > 0)).toBe(true);
    expect(found.reduce((sum, { area }) => sum + area, 0)).toBe(3.5);
  });

  it("survives damage", () => {
    fuzz(bytes, (damaged) => expect(readSurface(path, damaged).corners.every(Number.isFinite)).toBe(true));
  });
});

it("names the triangles of an OBJ file by their object or group", () => {
  expect(readSurface("a.obj", bytesOf(OBJ)).groups).toEqual([
    { name: "body", first: 0 },
    { name: "lid", first: 4 },
  ]);
});

it("winds the triangles of PLY strips alike", () => {
  const header = plyHeader("ascii").replace("face 2", "tristrips 1");
  const strips = bytesOf(`${header}${lines(POINTS, "7 ")}8 5 0 2 1 -1 6 7 8 0\n`);
  expect(triangles("a.ply", strips).map(({ area }) => area)).toEqual([1, 0.5, 0.5]);
});

it.each([
  ["a.obj", OBJ.replace("-3 -2 -1", "7 8 10"), /^corrupt-file: a.obj, line 19: a face has point 10, .* only 9/],
  ["a.obj", OBJ.replace("-3 -2 -1", "0 1 2"), /line 19: expected the number of a point, from 1 up/],
  ["a.obj", OBJ.replace("-3 -2 -1", "-10 1 2"), /goes back 10 points/],
  ["a.obj", OBJ.replace("-3 -2 -1", "1 2"), /a face has 2 corners/],
  ["a.obj", "v 1 2\nv 1 2 3", /line 1: a point has fewer than 3/],
  ["a.obj", "v 1,5 2 3", /decimal comma/],
  ["a.obj", "cstype bspline", /^unsupported-mesh: .*free-form/],
  ["a.obj", "<html>", /not a statement of an OBJ file/],
  ["a.obj", lines(POINTS, "v "), /point cloud/],
  ["a.obj", `v 0 0 0\nf${" 1".repeat(10_001)}`, /^file-limit: .*10,000 corners/],
  ["a.off", OFF.replace("9 2 0", "9 1 0"), /1 faces are announced, but more follow/],
  ["a.off", OFF.replace("9 2 0", "9000 2 0"), /9000 points are announced/],
  ["a.off", OFF.replace("3 6 7 8", "3 6 7 9"), /from 0 to 8, but found 9/],
  ["a.off", "OFF BINARY\n", /^unsupported-mesh: .*text/],
  ["a.ply", PLY.slice(0, -6), /cut off/],
  ["a.ply", `${PLY}3 0 1 2 0\n`, /more follows/],
  ["a.ply", PLY.replace("vertex_indices", "corners"), /no list named vertex_indices/],
  ["a.ply", PLY.replace("double z", "double w"), /x, y and z/],
  ["a.ply", PLY.replace("double", "quad"), /line 8: expected a type/],
  ["a.stl", "version https://git-lfs.github.com/spec/v1\n", /Git LFS pointer/],
  ["a.ply", " \n", /the file is empty/],
])("refuses a broken %s (%#)", (path, text, expected) => {
  expect(refusal(() => readSurface(path, bytesOf(text)))).toMatch(expected);
});
