/** Reads Wavefront OBJ: its points, faces and groups. Normals, textures, materials and lines are passed over. */
import type { TriangleSoup } from "../../mesh/field";
import { FormatError, quoted } from "../error";
import type { Scanner } from "../scanner";
import { Polygons } from "./polygons";

const PASSED_OVER = new Set(
  "vt vn vp l p s mtllib usemtl usemap maplib mg lod bevel c_interp d_interp shadow_obj trace_obj".split(" "),
);
const FREE_FORM = new Set(["cstype", "curv", "curv2", "surf"]);

/** Whether the statement goes on: on its line, or after a backslash on the next. */
function goesOn(input: Scanner): boolean {
  if (!input.moreOnLine()) return false;
  if (!input.accept("\\")) return true;
  input.restOfLine();
  return goesOn(input);
}

/** Of `v`, `v/vt`, `v//vn` or `v/vt/vn`. It counts from 1, or back from the last point so far. */
function readCorner(input: Scanner, known: number): number {
  const word = input.word("a corner");
  const number = Number(/^([+-]?\d+)(\/[+-]?\d*){0,2}$/.exec(word)?.[1] ?? NaN);
  if (!number) throw input.unexpected("the number of a point, from 1 up", word);
  if (-number > known) throw input.corrupt(`a face goes back ${-number} points, but only ${known} come before it.`);
  return number > 0 ? number - 1 : known + number;
}

export function readObj(input: Scanner): TriangleSoup {
  const polygons = new Polygons();
  const coordinate = (): number => {
    if (!goesOn(input)) throw input.corrupt("a point has fewer than 3 coordinates.");
    return input.finite("a coordinate");
  };
  let [highest, highestAt, object] = [-1, 0, ""];
  for (input.comments = true; input.more();) {
    const keyword = input.word("a keyword").toLowerCase();
    if (keyword === "v") polygons.addPoint(coordinate(), coordinate(), coordinate());
    else if (keyword === "f") {
      const corners: number[] = [];
      while (goesOn(input)) {
        corners.push(readCorner(input, polygons.pointCount));
        if (corners.at(-1)! > highest) [highest, highestAt] = [corners.at(-1)!, input.mark];
      }
      polygons.addPolygon(input, corners);
    } else if (keyword === "o" || keyword === "g") {
      const name = input.moreOnLine() ? input.restOfLine().replace(/\s+#.*/, "") : "";
      if (keyword === "o") object = name;
      polygons.beginGroup(name || object);
      continue;
    } else if (FREE_FORM.has(keyword)) {
      const reason = "it has free-form curves or surfaces, which are not supported. Export it as polygons.";
      throw new FormatError("unsupported-mesh", reason, input.place());
    } else if (!PASSED_OVER.has(keyword)) throw input.corrupt(`${quoted(keyword)} is not a statement of an OBJ file.`);
    while (goesOn(input)) input.word("a value");
  }
  if (highest >= polygons.pointCount)
    throw input.corrupt(`a face has point ${highest + 1}, but there are only ${polygons.pointCount}.`, highestAt);
  return polygons.soup();
}
