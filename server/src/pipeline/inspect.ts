/** Reads a mesh from a file and measures it. */
import { type ReadBeside, readMesh } from "../formats";
import type { ReadMesh } from "../formats/assembly";
import { placeOf } from "../formats/assembly/conformity";
import { pointText } from "../formats/error";
import { writtenDofs } from "../formats/sharedNodes";
import type { Finding } from "../geometry/source";
import { cellOf, type Group, type Mesh } from "../mesh/mesh";
import { numberNodes } from "../mesh/numbering";
import { elementQualities, orderCounts } from "../mesh/quality";
import { totalVolume } from "../mesh/volumes";
import { boxAround } from "../numerics/box";
import { findOverlaps, type Overlap } from "../verify/overlap";
import { invalidElements } from "../verify/validity";
import type { Figures } from "./result";

type Counts = Readonly<Record<string, number>>;

/** Under the keys of the JSON report. */
export interface MeshFigures extends Pick<
  Figures,
  "dimension" | "elements" | "orders" | "dofs" | "dofs_written" | "valid" | "min_quality" | "volume"
> {
  /** How many elements there are of each type and in each region, and how many faces in each group. */
  readonly kinds: Counts;
  readonly regions: Counts;
  readonly faces: Counts;
  /** The box around the nodes. */
  readonly bounds: { readonly min: readonly number[]; readonly max: readonly number[] };
}

export interface Inspection {
  readonly mesh: Mesh;
  /** The least quality of each element. */
  readonly quality: Float64Array;
  readonly figures: MeshFigures;
  readonly findings: readonly Finding[];
}

function tally(names: readonly string[]): Counts {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return Object.fromEntries(counts);
}

function groupCounts(groups: readonly Group[], members: ArrayLike<number>): Counts {
  return tally(Array.from(Int32Array.from(members).sort(), (group) => groups[group].name));
}

function invertedFinding(mesh: Mesh, invalid: readonly number[], quality: Float64Array): Finding {
  const worst = invalid.reduce((a, b) => (quality[b] < quality[a] ? b : a));
  const advice =
    invalid.length === quality.length && mesh.dimension === 3
      ? "The file may list the vertices in mirrored order."
      : "Untangle the mesh, or make it again, before solving on it.";
  const message = `${invalid.length} of ${quality.length} elements are inverted or degenerate, the worst at ${placeOf(mesh, worst)}. ${advice}`;
  return { severity: "warning", code: "inverted-elements", message };
}

const MOST_OVERLAPS = 100;

/** How far a file's coordinates may be from what its writer meant: they may have only single precision, or six digits. */
function roundingOf(nodes: Float64Array): number {
  const step = Math.ceil(nodes.length / 1000);
  const coarse = nodes.every((x, i) => i % step > 0 || x === Math.fround(x) || x === Number(x.toPrecision(9)));
  return nodes.reduce((most, x) => Math.max(most, Math.abs(x)), 0) * (coarse ? 1e-6 : 1e-14);
}

function overlapFindings(mesh: Mesh, overlaps: readonly Overlap[]): Finding[] {
  return overlaps.slice(0, 1).map(({ point, sides }) => {
    const how = sides.length > 0 ? "its boundary crosses itself" : "one part lies within another";
    const message = `Elements overlap at ${pointText(point.subarray(0, mesh.dimension))}: ${how}. A solver would count that space twice. Unite the parts, or mesh the gap between them more finely.`;
    return { severity: "warning", code: "overlapping-elements", message, place: [point[0], point[1], point[2]] };
  });
}

/** Throws a FormatError where the file cannot be read. An inverted mesh is measured like any other. */
export function inspect(
  path: string,
  bytes: Uint8Array,
  readBeside?: ReadBeside,
  convert = (read: ReadMesh): ReadMesh => read,
): Inspection {
  const { mesh, findings } = convert(readMesh(path, bytes, readBeside));
  const d = mesh.dimension;
  const quality = elementQualities(mesh);
  const invalid = invalidElements(mesh);
  const { min, max } = boxAround(mesh.nodes, d);
  const overlaps =
    invalid.length > 0
      ? []
      : findOverlaps(mesh, roundingOf(mesh.nodes), MOST_OVERLAPS).filter(({ certain }) => certain);
  const faceGroups = mesh.faces.map(({ group }) => group);
  const figures: MeshFigures = {
    dimension: d,
    elements: mesh.cells.length,
    orders: orderCounts(mesh),
    dofs: d * numberNodes(mesh).trueCount,
    dofs_written: writtenDofs(mesh),
    valid: invalid.length + overlaps.length === 0,
    min_quality: quality.reduce((a, b) => Math.min(a, b)),
    volume: totalVolume(mesh),
    kinds: tally(Array.from(mesh.cells, (_, e) => cellOf(mesh, e).name)),
    regions: groupCounts(mesh.regionGroups, mesh.regions),
    faces: groupCounts(mesh.faceGroups, faceGroups),
    bounds: { min: min.slice(0, d), max: max.slice(0, d) },
  };
  const warnings = invalid.length > 0 ? [invertedFinding(mesh, invalid, quality)] : overlapFindings(mesh, overlaps);
  return { mesh, quality, figures, findings: [...findings, ...warnings] };
}
