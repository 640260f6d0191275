/** Writes VTK's XML format, with each element as a Lagrange cell of its own order. */
import { HEX } from "../../fem/cells";
import { evenPoints } from "../../fem/points";
import { cellOf, facetVertices, type Mesh } from "../../mesh/mesh";
import { numberNodes } from "../../mesh/numbering";
import { faceCell, type FileGroups } from "../groups";
import { nodePositions } from "../sharedNodes";
import { escaped, type Sink } from "../sink";
import { GROUP_ARRAYS, LAGRANGE_TYPES, vtkOrder } from "./types";

type Numbers = Uint8Array | Int32Array | Float64Array;

/** For each face its tag and its vertices. A row is filled up with −1 where other faces have more of them. */
function faceTable(mesh: Mesh, groups: FileGroups["faces"]): { table: Int32Array; width: number } {
  let [count, width] = [0, 1];
  for (const { members } of groups) {
    count += members.length;
    for (const face of members) width = Math.max(width, 1 + faceCell(mesh, face).vertices.length);
  }
  const table = new Int32Array(count * width).fill(-1);
  let at = 0;
  for (const { tag, members } of groups) {
    for (const { element, facet } of members) {
      table[at] = tag;
      table.set(facetVertices(mesh, element, facet), at + 1);
      at += width;
    }
  }
  return { table, width };
}

export function writeVtu(
  mesh: Mesh,
  { regions, faces, regionTags }: FileGroups,
  cellData: Record<string, ArrayLike<number> | undefined>,
  out: Sink,
): void {
  const { ids, count } = numberNodes(mesh);
  const array = (name: string, values: Numbers, attributes = ""): void => {
    out.text(`<DataArray type="${typeOf(values)}" Name="${escaped(name)}"${attributes} format="binary">\n`);
    const length = new Uint8Array(BigUint64Array.of(BigInt(values.byteLength)).buffer);
    const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    // The eight bytes of the length take one of the data with them, so that no padding comes between the two.
    out.base64(Uint8Array.of(...length, ...bytes.subarray(0, 1)));
    out.base64(bytes.subarray(1));
    out.text("\n</DataArray>\n");
  };

  // As VTK itself does, claim version 2.2 only for the sake of hexes: older readers refuse it.
  const version = mesh.cells.includes(HEX.id) ? "2.2" : "1.0";
  out.text('<?xml version="1.0"?>\n');
  out.text(`<VTKFile type="UnstructuredGrid" version="${version}" byte_order="LittleEndian" header_type="UInt64">\n`);
  out.text("<UnstructuredGrid>\n<FieldData>\n");
  for (const { name, tag } of regions) array(GROUP_ARRAYS.region + name, Int32Array.of(tag), ' NumberOfTuples="1"');
  for (const { name, tag } of faces) array(GROUP_ARRAYS.faceGroup + name, Int32Array.of(tag), ' NumberOfTuples="1"');
  const { table, width } = faceTable(mesh, faces);
  array(GROUP_ARRAYS.faces, table, ` NumberOfComponents="${width}" NumberOfTuples="${table.length / width}"`);
  if (mesh.periods) {
    const shape = ` NumberOfComponents="3" NumberOfTuples="${mesh.periods.length}"`;
    array(GROUP_ARRAYS.periods, Float64Array.from(mesh.periods.flat()), shape);
  }

  out.text(`</FieldData>\n<Piece NumberOfPoints="${count}" NumberOfCells="${mesh.cells.length}">\n`);
  out.text('<CellData Scalars="order">\n');
  array("order", new Int32Array(mesh.orders));
  array("region", regionTags);
  for (const [name, values] of Object.entries(cellData)) if (values) array(name, new Float64Array(values));
  out.text("</CellData>\n<Points>\n");
  array("Points", nodePositions(mesh, { ...mesh, ids, count }, evenPoints, 3), ' NumberOfComponents="3"');
  out.text("</Points>\n<Cells>\n");
  const connectivity = new Int32Array(ids.length);
  const types = new Uint8Array(mesh.cells.length);
  for (let e = 0; e < types.length; e++) {
    const places = vtkOrder(cellOf(mesh, e), mesh.orders[e]);
    for (let i = 0; i < places.length; i++) connectivity[mesh.nodeStart[e] + i] = ids[mesh.nodeStart[e] + places[i]];
    types[e] = LAGRANGE_TYPES[cellOf(mesh, e).name]!;
  }
  array("connectivity", connectivity);
  array("offsets", mesh.nodeStart.subarray(1));
  array("types", types);
  out.text("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

function typeOf(values: Numbers): string {
  return values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
}
