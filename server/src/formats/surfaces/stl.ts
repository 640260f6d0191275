/** Reads STL, text or binary. */
import type { TriangleSoup } from "../../mesh/field";
import { narrowed } from "../decode";
import { refuseImpostor } from "../detect";
import { checkLimit, MAX_FILE_ELEMENTS } from "../limits";
import { Scanner, unquoted, viewOf } from "../scanner";
import { noTriangles } from "./polygons";

const [HEADER, RECORD] = [84, 50];

export function readStl(bytes: Uint8Array): TriangleSoup {
  const exact = bytes.length >= HEADER && bytes.length === HEADER + RECORD * viewOf(bytes).getUint32(80, true);
  // A binary file may start with "solid" too, but text has no zero bytes.
  const text = exact ? undefined : narrowed(bytes);
  if (text) refuseImpostor(text);
  const soup = text && !text.subarray(0, 1024).includes(0) ? readText(text) : { corners: readBinary(bytes) };
  if (soup.corners.length === 0) throw noTriangles();
  return soup;
}

function readBinary(bytes: Uint8Array): Float64Array {
  const input = new Scanner(bytes);
  input.binary = true;
  const view = viewOf(bytes);
  input.pass("the header", 80);
  const announced = view.getUint32(input.pass("the number of triangles", 4), true);
  // A program that streams its triangles cannot go back to write their number, and leaves it 0.
  const streamed = announced === 0 && (bytes.length - HEADER) % RECORD === 0;
  const count = streamed ? (bytes.length - HEADER) / RECORD : input.checkRoom("triangles", announced, RECORD);
  checkLimit("triangles", count, MAX_FILE_ELEMENTS);
  const corners = new Float64Array(9 * count);
  for (let t = 0; t < count; t++) {
    const at = input.pass("a triangle", RECORD) + 12;
    for (let i = 0; i < 9; i++)
      corners[9 * t + i] = input.checkFinite("a coordinate", view.getFloat32(at + 4 * i, true));
  }
  // Some programs pad the file; anything else after the last triangle is a triangle that was not counted.
  if (bytes.length - input.at >= RECORD && bytes.subarray(input.at).some((byte) => byte !== 0 && byte !== 32)) {
    throw input.corrupt(`${count} triangles are announced, but more follow. Export it again.`, input.at);
  }
  return corners;
}

function readText(bytes: Uint8Array): TriangleSoup {
  const input = new Scanner(bytes);
  const corners: number[] = [];
  const groups: { name: string; first: number }[] = [];
  do {
    input.expect("solid");
    groups.push({ name: unquoted(input.restOfLine()), first: corners.length / 9 });
    if (input.accept("color")) input.restOfLine();
    while (input.accept("facet")) {
      checkLimit("triangles", corners.length / 9 + 1, MAX_FILE_ELEMENTS);
      // The normal is never used, and programs write all sorts of things for that of a flat triangle.
      if (input.accept("normal")) for (let a = 0; a < 3; a++) input.word("a normal");
      input.expect("outer");
      input.expect("loop");
      for (let i = 0; i < 9; i++) {
        if (i % 3 === 0) input.expect("vertex");
        corners.push(input.finite("a coordinate"));
      }
      input.expect("endloop");
      input.expect("endfacet");
    }
    if (!input.accept("endsolid") && !input.accept("end")) {
      throw input.unexpected("facet or endsolid", input.word("facet or endsolid"));
    }
    input.restOfLine();
  } while (input.more());
  return { corners: new Float64Array(corners), groups };
}
