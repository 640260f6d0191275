import { expect, it } from "vitest";
import { isSurfaceFile, readSurface } from "../../server/src/formats";
import { fuzz } from "./fuzzing";
import { refusal } from "./handmade";
import { bytesOf } from "./samples";

const CORNERS = [0, 0, 0, 1.5, 0, 0, 0, -2, 0.25, 0, 0, 1, 1, 0, 1, 0, 1, 1];

function solid(corners: number[]) {
  const vertices = [0, 3, 6].map((at) => `   vertex ${corners.slice(at, at + 3).join(" ")}\n`).join("");
  return `solid my part\n facet normal -nan 0 1\n  outer loop\n${vertices}  endloop\n endfacet\nendsolid my part\n`;
}
const TEXT = solid(CORNERS) + solid(CORNERS.slice(9));

function binary(header: string, count = 2) {
  const bytes = Buffer.alloc(184);
  bytes.write(header);
  bytes.writeUInt32LE(count, 80);
  CORNERS.forEach((x, i) => bytes.writeFloatLE(x, 96 + 50 * Math.floor(i / 9) + 4 * (i % 9)));
  return bytes;
}

it.each([
  ["text with two solids", bytesOf(TEXT)],
  ["upper case and CRLF", bytesOf(TEXT.toUpperCase().replaceAll("\n", "\r\n"))],
  ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["binary", binary("")],
  ['binary that starts with "solid"', binary("solid part".padEnd(80))],
  ["a color line", bytesOf(TEXT.replace("my part\n", "my part\n  color 0.5 0.5 1\n"))],
  ["binary with a count of 0", binary("streamed", 0)],
  ["padded binary", Buffer.concat([binary("solid"), Buffer.alloc(100)])],
])("reads %s, and survives damage to it", (_, bytes) => {
  expect([...readSurface("a.stl", bytes).corners]).toEqual(CORNERS);
  fuzz(bytes, (damaged) => expect(readSurface("a.stl", damaged).corners.every(Number.isFinite)).toBe(true), 150);
});

it.each([
  [bytesOf(TEXT.slice(0, 100)), /^corrupt-file: a.stl, line 6: the file is cut off/],
  [binary("solid").subarray(0, 150), /byte 80: 2 triangles are announced.*cut off/],
  [binary("", 4_000_000_000), /4000000000 triangles are announced/],
  [binary("", 1), /byte 134: .*more follow/],
  [bytesOf("solid a\nendsolid a"), /no triangles/],
])("refuses a broken file (%#)", (bytes, expected) => {
  expect(refusal(() => readSurface("a.stl", bytes))).toMatch(expected);
});

it("keeps the names of its solids", () => {
  const { groups } = readSurface("a.stl", bytesOf(TEXT.replace("my part", '"inlet"')));
  expect(groups).toEqual([
    { name: "inlet", first: 0 },
    { name: "my part", first: 1 },
  ]);
});

it("knows its extension in any case", () => {
  expect(["my part.STL", "a.stl/b.msh"].map(isSurfaceFile)).toEqual([true, false]);
});
