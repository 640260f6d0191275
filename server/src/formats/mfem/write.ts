/** Writes MFEM's mesh, and the grid function of its true orders. */
import type { Cell } from "../../fem/cells";
import { lobattoPoints } from "../../fem/points";
import { cellOf, elementVertices, facetVertices, highestOrder, type Mesh } from "../../mesh/mesh";
import { faceCell, type FileGroup, type FileGroups } from "../groups";
import { periodComments } from "../periodComments";
import { nodePositions } from "../sharedNodes";
import type { Sink } from "../sink";
import { uniformNumbers } from "../uniformNodes";

function spaceHeader(collection: string, components: number): string {
  return `FiniteElementSpace\nFiniteElementCollection: ${collection}\nVDim: ${components}\nOrdering: 1\n\n`;
}

function attributeSets(heading: string, groups: readonly FileGroup<unknown>[]): string {
  // MFEM up to 4.9 ignores the rest of a name's line, and later versions take a backslash as an escape.
  const sets = groups.map(({ name, tag }) => `"${name.replaceAll("\\", "/")}"\n1\n${tag}\n`);
  return `\n${heading}\n${groups.length}\n${sets.join("")}`;
}

/** `withSets` names the groups by attribute sets. That takes version 1.3, which MFEM before 4.7 refuses. */
export function writeMfem(mesh: Mesh, { regions, faces, regionTags }: FileGroups, withSets: boolean, out: Sink): void {
  const d = mesh.dimension;
  const row = (tag: number, cell: Cell, vertices: Iterable<number>): void => {
    out.integer(tag);
    // MFEM's number for each geometry is the cell's own id.
    out.integer(cell.id);
    for (const vertex of vertices) out.integer(vertex);
    out.endLine();
  };
  out.text(`MFEM mesh ${withSets ? "v1.3" : "v1.0"}\n\n`);
  for (const { tag, name } of regions) out.text(`# attribute ${tag} "${name}"\n`);
  for (const { tag, name } of faces) out.text(`# boundary attribute ${tag} "${name}"\n`);
  out.text(periodComments(mesh, "#"));
  out.text(`\ndimension\n${d}\n\nelements\n${mesh.cells.length}\n`);
  regionTags.forEach((tag, e) => row(tag, cellOf(mesh, e), elementVertices(mesh, e)));
  if (withSets) out.text(attributeSets("attribute_sets", regions));
  out.text(`\nboundary\n${faces.reduce((sum, { members }) => sum + members.length, 0)}\n`);
  for (const { tag, members } of faces) {
    for (const face of members) row(tag, faceCell(mesh, face), facetVertices(mesh, face.element, face.facet));
  }
  if (withSets) out.text(attributeSets("bdr_attribute_sets", faces));
  const order = highestOrder(mesh);
  out.text(`\nvertices\n${mesh.vertexCount}\n`);
  out.text(order === 1 ? `${d}\n` : `\nnodes\n${spaceHeader(`H1_${d}D_P${order}`, d)}`);
  out.realLines(nodePositions(mesh, uniformNumbers(mesh, order), lobattoPoints, d), d);
  if (withSets) out.text("\nmfem_mesh_end\n");
}

export function writeMfemOrders(mesh: Mesh, out: Sink): void {
  out.text(spaceHeader(`L2_${mesh.dimension}D_P0`, 1));
  for (const order of mesh.orders) {
    out.integer(order);
    out.endLine();
  }
}
