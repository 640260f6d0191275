/** Reads MFEM's meshes, and the grid functions on them. */
import type { Vector } from "../../numerics/box";
import type { ElementList, ElementValues, FileMesh } from "../contents";
import { FormatError, noElements, outOfScope, quoted } from "../error";
import { periodIn } from "../periodComments";
import { Scanner, unquoted } from "../scanner";
import { readGridFunction } from "./gridFunction";
import { readInline } from "./inline";
import { readRefined } from "./refined";
import { readAttribute, readCoordinates, readRows } from "./rows";

type Names = Pick<FileMesh, "regionNames" | "faceNames">;

export interface MfemMesh extends FileMesh {
  /** Whether its elements and vertices are numbered as in MFEM, so that a grid function can be laid on it. */
  readonly numbered: boolean;
}

export function readMfem(bytes: Uint8Array): MfemMesh {
  const input = new Scanner(bytes);
  input.comments = true;
  const heading = input.line("the format's name").replace(/\s+/g, " ");
  if (heading.startsWith("MFEM NURBS")) throw outOfScope("nurbs", input.place());
  if (heading === "MFEM INLINE mesh v1.0") return { ...readInline(input), numbered: false };
  const refined = /^MFEM NC mesh v1\.[01]$/.test(heading);
  if (!refined && !/^MFEM mesh v1\.[0-3]$/.test(heading)) {
    const reason = `the format ${quoted(heading)} is not read. Load the mesh in MFEM and print it again.`;
    throw new FormatError("unknown-format", reason, input.place());
  }
  const { periods, ...names } = readComments(input);
  input.expect("dimension");
  const dimension = input.integer("the dimension", 1, 3);
  if (dimension === 1) throw noElements();
  const parts = refined
    ? readRefined(input, dimension, heading.endsWith("1.1"))
    : readConforming(input, dimension, names);
  if (parts.elements.length === 0) throw noElements();
  const geometry = parts.geometry ?? readGridFunction(input, parts.elements.numbered().connectivity, true);
  if (geometry.stride < dimension || geometry.stride > 3 || geometry.layouts[0].order === 0) {
    throw input.corrupt(`the nodes need ${dimension} or 3 components, and an order of 1 or more.`);
  }
  if (input.accept("mfem_serial_mesh_end")) {
    const reason = "it is one rank's part of a parallel mesh. Save the whole mesh, with PrintAsSerial or PrintAsOne.";
    throw new FormatError("unsupported-mesh", reason, input.place());
  }
  if (/NC|v1\.[23]/.test(heading)) input.expect("mfem_mesh_end");
  else if (input.more() && !input.accept("mfem_mesh_end"))
    throw input.unexpected("the end of the file", input.word(""));
  return { ...parts, ...names, periods, geometry, findings: [], numbered: true };
}

/** Our own files name their attributes and give their periods in comments after the first line. */
function readComments(input: Scanner): Record<keyof Names, Map<number, string>> & { periods: Vector[] } {
  const names = { regionNames: new Map<number, string>(), faceNames: new Map<number, string>() };
  const periods: Vector[] = [];
  const from = input.at;
  input.more();
  for (const comments = new Scanner(input.bytes, from, input.at); comments.more();) {
    const line = comments.restOfLine();
    const period = periodIn(line);
    if (period) periods.push(period);
    const [, boundary, tag, name] = /^#\s*(boundary\s+)?attribute\s+(\d+)\s+(["“].*["”])$/.exec(line) ?? [];
    if (tag) names[boundary ? "faceNames" : "regionNames"].set(Number(tag), unquoted(name));
  }
  return { ...names, periods };
}

/** Version 1.3 names sets of attributes. An attribute takes the name of the smallest set that it is in. */
function readSets(input: Scanner, names: Map<number, string>): void {
  const sets = Array.from({ length: input.count("attribute sets", 4) }, () => {
    input.skipPast('"');
    const start = input.at;
    input.skipPast('"');
    const name = input.text(start, input.at - 1);
    return { name, tags: Array.from({ length: input.count("attributes", 2) }, () => readAttribute(input)) };
  });
  for (const { name, tags } of sets.sort((a, b) => b.tags.length - a.tags.length)) {
    for (const tag of tags) names.set(tag, tags.length === 1 ? name : `${name}_${tag}`);
  }
}

function readConforming(
  input: Scanner,
  dimension: number,
  names: Record<keyof Names, Map<number, string>>,
): { elements: ElementList; faces: ElementList; geometry?: ElementValues } {
  input.expect("elements");
  const rowsAt = input.at;
  const elements = readRows(input, "elements", dimension);
  if (input.accept("attribute_sets")) readSets(input, names.regionNames);
  input.expect("boundary");
  const faces = readRows(input, "boundary elements", dimension - 1);
  if (input.accept("bdr_attribute_sets")) readSets(input, names.faceNames);
  if (input.accept("vertex_parents") || input.accept("coarse_elements")) {
    const reason =
      "it is non-conforming, in the format of MFEM before 4.3. Load it in a newer MFEM and print it again.";
    throw new FormatError("nonconforming-mesh", reason, input.place());
  }
  input.expect("vertices");
  const count = input.count("vertices", 0);
  const beyond = elements.ids.findIndex((vertex, i) => vertex >= count && i < elements.start[elements.length]);
  if (beyond >= 0) {
    const element = elements.start.findIndex((start) => start > beyond) - 1;
    input.at = rowsAt;
    for (let words = beyond + 2 * element + 4; words > 0; words--) input.word("");
    throw input.corrupt(
      `an element has the vertex ${elements.ids[beyond]}, but there are only ${count}, counted from 0.`,
    );
  }
  if (input.accept("nodes")) return { elements, faces };
  const { values, stride } = readCoordinates(input, count, dimension);
  return { elements, faces, geometry: elements.atPoints(values, stride) };
}

/** A .gf file, on the mesh that it was saved with. */
export function readMfemField(bytes: Uint8Array, mesh: FileMesh): ElementValues {
  const input = new Scanner(bytes);
  input.comments = true;
  const field = readGridFunction(input, mesh.elements.numbered().connectivity, false);
  if (!input.more()) return field;
  const reason = `it has more than the ${field.values.length} values that this mesh needs. Name the mesh that was saved with it.`;
  throw new FormatError("unusable-field", reason, input.place(input.at));
}
