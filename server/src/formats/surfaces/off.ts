/** Reads Geomview's OFF, as text. Colours, normals and texture coordinates are passed over. */
import type { TriangleSoup } from "../../mesh/field";
import { FormatError } from "../error";
import type { Scanner } from "../scanner";
import { Polygons } from "./polygons";

export function readOff(input: Scanner): TriangleSoup {
  input.comments = true;
  const header = input.word("OFF");
  const [, dimension, digits] = /^(?:ST)?C?N?(4?n?)OFF(\d*)$/i.exec(header) ?? [];
  if (digits === undefined) throw input.unexpected("OFF", header);
  if (dimension || input.accept("BINARY"))
    throw new FormatError("unsupported-mesh", "only OFF files of text with 3 coordinates are read. Save it as STL.");
  // Some collections have no space between the header and the first count.
  input.at -= digits.length;
  const [points, faces] = [input.count("points", 6), input.count("faces", 8)];
  if (input.moreOnLine()) input.integer("the number of edges");
  const polygons = new Polygons();
  const onLine = (what: string): string => {
    if (input.moreOnLine()) return what;
    throw input.at < input.end ? input.corrupt(`the line ends where ${what} should be.`) : input.cutOff(what);
  };
  for (let v = 0; v < points; v++) {
    polygons.addPoint(
      input.finite("a coordinate"),
      input.finite(onLine("a coordinate")),
      input.finite(onLine("a coordinate")),
    );
    input.restOfLine();
  }
  for (let f = 0; f < faces; f++) {
    const corners = Array.from({ length: input.count("corners", 2) }, () =>
      input.integer(onLine("the number of a point"), 0, points - 1),
    );
    polygons.addPolygon(input, corners);
    input.restOfLine();
  }
  if (input.more()) throw input.corrupt(`${faces} faces are announced, but more follow. Export it again.`, input.at);
  return polygons.soup();
}
