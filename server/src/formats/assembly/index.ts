/** From a file's contents to a `Mesh`: converted, mended where that is safe, and checked. */
import { PRISM, TET } from "../../fem/cells";
import type { Finding } from "../../geometry/source";
import type { MeshField } from "../../mesh/field";
import type { Mesh } from "../../mesh/mesh";
import { toNodal, type ElementValues, type FileMesh } from "../contents";
import { FormatError, ignored, outOfScope, pointText } from "../error";
import { checkConnections, joinNodes, placeOf, withTrueOrders } from "./conformity";
import { groupsOf } from "./groups";
import { countCracks } from "./overlap";
import { withPeriods } from "./periods";
import { joinedAtSeams } from "./seams";
import { unwrapped, welded } from "./weld";
import { mirrored, mirroredValues, reversedElements } from "./winding";

export interface ReadMesh {
  readonly mesh: Mesh;
  /** What was mended or left out. */
  readonly findings: readonly Finding[];
}

/** Beyond these, products of coordinates overflow or vanish. */
const [SMALLEST, LARGEST] = [1e-50, 1e50];

const mended = (message: string): Finding => ({ severity: "info", code: "mesh-mended", message });

interface Extent {
  /** The largest coordinate, and how far apart two points may be that the file's writer meant to be one. */
  readonly reach: number;
  readonly rounding: number;
  readonly heights: readonly [number, number];
}

function extentOf({ layouts, start, ids, values, stride }: ElementValues): Extent {
  const count = start[layouts.length];
  let [reach, low, high, coarse] = [0, Infinity, -Infinity, true];
  for (let i = 0; i < count; i++) {
    for (let a = 0; a < stride; a++) reach = Math.max(reach, Math.abs(values[stride * ids[i] + a]));
    const z = stride > 2 ? values[stride * ids[i] + 2] : 0;
    low = Math.min(low, z);
    high = Math.max(high, z);
  }
  for (let i = 0; i < count && coarse; i += Math.ceil(count / 1000)) {
    const point = values.subarray(stride * ids[i], stride * ids[i] + stride);
    coarse = point.every((x) => x === Math.fround(x) || x === Number(x.toPrecision(9)));
  }
  return { reach, rounding: reach * (coarse ? 1e-5 : 1e-9), heights: [low, high] };
}

/** The steps that a mesh and the carrier of a field share. `turned` marks the elements that were mirrored. */
function draft(file: FileMesh): { mesh: Mesh; turned: Uint8Array; extent: Extent; findings: Finding[] } {
  const { connectivity } = file.elements.numbered();
  const d = connectivity.dimension;
  const findings = [...file.findings];
  const extent = extentOf(file.geometry);
  if (!(extent.reach >= SMALLEST && extent.reach <= LARGEST)) {
    const reason = `its largest coordinate is ${extent.reach}; it must be from ${SMALLEST} to ${LARGEST} in size.`;
    throw new FormatError("corrupt-file", reason);
  }
  const { orders, start: nodeStart, values: nodes } = toNodal(file.geometry, d);
  if (d === 2) {
    const [low, high] = extent.heights;
    let span = 0;
    for (let i = 0; i < nodes.length; i++) span = Math.max(span, Math.abs(nodes[i] - nodes[i % 2]));
    if (high - low > Math.min(extent.rounding, 1e-5 * span)) throw outOfScope("surface");
    if (Math.abs(low) > 1e-9 * span) {
      findings.push(mended(`The mesh lies in the plane z = ${pointText([low]).slice(1, -1)}, and is read as 2D.`));
    }
  }
  const given: Mesh = { ...connectivity, orders, nodeStart, nodes, ...groupsOf(file, findings) };
  const open = unwrapped(given, extent.rounding);
  const joined = open === given ? welded(given, extent.rounding) : open;
  if (open !== given) {
    findings.push(
      mended("The mesh is periodic or torn. It is read as it lies in space, with those sides open and in no group."),
    );
  } else if (joined !== given) {
    const count = given.vertexCount - joined.vertexCount;
    findings.push(
      mended(`Parts of the mesh touched without sharing vertices; ${count} repeated vertices were welded.`),
    );
  }
  const turned = reversedElements(joined, file.elements.parts);
  const count = turned.reduce((a, b) => a + b, 0);
  const things = joined.cells.every((id) => id === TET.id) ? "tets" : "elements";
  const fault = `${things} were wound ${d === 2 ? "clockwise" : "inside out"}`;
  if (count > 0) findings.push(mended(`${count} of ${turned.length} ${fault} and were turned round.`));
  return { mesh: count > 0 ? mirrored(joined, turned) : joined, turned, extent, findings };
}

export function assembleMesh(file: FileMesh): ReadMesh {
  const { mesh: given, extent, findings } = draft(file);
  checkConnections(given);
  const { mesh, seams } = joinedAtSeams(given, extent.rounding);
  if (seams > 0) {
    const message = `At ${seams === 1 ? "one place" : `${seams} places`} the two sides of a seam had unlike diagonals. The tets there were split where those cross.`;
    findings.push(mended(message));
  }
  const cracks = countCracks(mesh, extent.rounding);
  if (cracks > 0) {
    const message = `${cracks} pairs of facets lie on each other without being joined. They are kept as a crack; merge the repeated nodes if none is meant.`;
    findings.push({ severity: "warning", code: "mesh-crack", message });
  }
  const lowered = file.orders && seams === 0 ? withTrueOrders(mesh, file.orders, 1e-11 * extent.reach) : mesh;
  if (!lowered) {
    const message = "The orders that are stored with the mesh do not fit its shape, so it keeps one order throughout.";
    findings.push(ignored(message));
  }
  return { mesh: withPeriods(joinNodes(lowered ?? mesh, extent.rounding), file.periods ?? [], findings), findings };
}

export function assembleField(file: FileMesh, field: ElementValues, name: string): MeshField {
  const { mesh, turned } = draft(file);
  if (mesh.cells.includes(PRISM.id)) {
    const reason =
      "a field is not read on prisms (wedges). Split them into tets, or sample the field on a voxel image.";
    throw new FormatError("unusable-field", reason);
  }
  const nodal = toNodal(field, 1);
  const broken = nodal.values.findIndex((value) => !Number.isFinite(value));
  if (broken >= 0) {
    const element = nodal.start.findIndex((start) => start > broken) - 1;
    throw unfinished(name, placeOf(mesh, element));
  }
  return { kind: "mesh", mesh, ...nodal, values: mirroredValues(mesh, turned, nodal, 1) };
}

export function unfinished(name: string, place: string): FormatError {
  const reason = `the field ${name} is missing, NaN or infinite at ${place}. Give it a finite value everywhere.`;
  return new FormatError("unusable-field", reason);
}
