/** Reads Stanford's PLY, text or binary: the points, and the faces or triangle strips. All else is passed over. */
import type { TriangleSoup } from "../../mesh/field";
import { type Scanner, viewOf } from "../scanner";
import { Polygons } from "./polygons";

interface NumberType {
  readonly size: number;
  readonly getter: `get${"Int8" | "Uint8" | "Int16" | "Uint16" | "Int32" | "Uint32" | "Float32" | "Float64"}`;
}

/** Each has two names: that of C, and its getter's. */
const TYPES: Readonly<Record<string, NumberType>> = {
  char: { size: 1, getter: "getInt8" },
  uchar: { size: 1, getter: "getUint8" },
  short: { size: 2, getter: "getInt16" },
  ushort: { size: 2, getter: "getUint16" },
  int: { size: 4, getter: "getInt32" },
  uint: { size: 4, getter: "getUint32" },
  float: { size: 4, getter: "getFloat32" },
  double: { size: 8, getter: "getFloat64" },
};
const ENCODINGS = ["ascii", "binary_little_endian", "binary_big_endian"];
const CORNER_LISTS = ["vertex_indices", "vertex_index"];

interface Property {
  readonly name: string;
  readonly type: NumberType;
  /** The type of its length, if it is a list. */
  readonly length?: NumberType;
}

interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

function readType(input: Scanner): NumberType {
  const word = input.word("a type").toLowerCase();
  const found = Object.entries(TYPES).find(
    ([name, { getter }]) => name === word || getter.toLowerCase() === `get${word}`,
  );
  if (!found) throw input.unexpected("a type such as float or int", word);
  return found[1];
}

function readHeader(input: Scanner): { encoding: string; elements: Element[] } {
  input.expect("ply");
  const elements: Element[] = [];
  let encoding: string | undefined;
  while (!input.accept("end_header")) {
    if (input.accept("format")) {
      encoding = input.word("the format").toLowerCase();
      if (!ENCODINGS.includes(encoding)) throw input.unexpected(`one of ${ENCODINGS.join(", ")}`, encoding);
    } else if (input.accept("element")) {
      elements.push({ name: input.word("a name").toLowerCase(), count: input.count("elements", 1), properties: [] });
    } else if (elements.length > 0 && input.accept("property")) {
      const length = input.accept("list") ? readType(input) : undefined;
      elements.at(-1)!.properties.push({ length, type: readType(input), name: input.word("a name").toLowerCase() });
    } else if (!input.accept("comment") && !input.accept("obj_info")) {
      throw input.unexpected("element, property or end_header", input.word("end_header"));
    }
    input.restOfLine();
  }
  if (!encoding) throw input.corrupt("the header has no format line.");
  input.restOfLine();
  return { encoding, elements };
}

/** A strip has a triangle for each three vertices in a row, wound this way and that in turn. −1 starts a new one. */
function addStrips(input: Scanner, polygons: Polygons, vertices: readonly number[]): void {
  let start = 0;
  vertices.forEach((v, k) => {
    if (v < 0) start = k + 1;
    else if (k - start >= 2)
      polygons.addPolygon(input, [vertices[k - 2 + ((k - start) % 2)], vertices[k - 1 - ((k - start) % 2)], v]);
  });
}

export function readPly(input: Scanner): TriangleSoup {
  const { encoding, elements } = readHeader(input);
  const points = elements.find(({ name }) => name === "vertex");
  const axes = ["x", "y", "z"].map(
    (axis) => points?.properties.findIndex(({ name, length }) => name === axis && !length) ?? -1,
  );
  if (!points || axes.includes(-1)) throw input.corrupt("the header has no element vertex with properties x, y and z.");
  const hasCorners = ({ properties }: Element): boolean =>
    properties.some(({ name, length }) => length && CORNER_LISTS.includes(name));
  if (elements.some((element) => element.name === "face" && element.count > 0 && !hasCorners(element)))
    throw input.corrupt("the header gives its faces no list named vertex_indices.");
  input.binary = encoding !== "ascii";
  const [view, little] = [viewOf(input.bytes), encoding === "binary_little_endian"];
  const read = (what: string, { size, getter }: NumberType): number =>
    input.binary ? view[getter](input.pass(what, size), little) : input.number(what);

  const polygons = new Polygons();
  for (const element of elements) {
    const { name, count, properties } = element;
    const row = new Float64Array(properties.length);
    for (let i = 0; i < count && properties.length > 0; i++) {
      properties.forEach((property, k) => {
        if (!property.length) return void (row[k] = read("a value", property.type));
        const length = input.checkInteger("the length of a list", read("the length of a list", property.length));
        const list: number[] = [];
        for (input.checkRoom("values", length, 1); list.length < length;) list.push(read("a value", property.type));
        if (!CORNER_LISTS.includes(property.name) || (name !== "face" && name !== "tristrips")) return;
        for (const v of list)
          input.checkInteger("the number of a point", v, name === "face" ? 0 : -1, points.count - 1);
        if (name === "face") polygons.addPolygon(input, list);
        else addStrips(input, polygons, list);
      });
      if (element !== points) continue;
      const [x, y, z] = axes.map((k) => input.checkFinite("a coordinate", row[k]));
      polygons.addPoint(x, y, z);
    }
  }
  if (input.bytes.subarray(input.at).some((byte) => byte > 32))
    throw input.corrupt("more follows than the header announces. Export it again.", input.at);
  return polygons.soup();
}
