/** The groups of a mesh as files hold them: none empty, with distinct names and positive tags. */
import type { Cell } from "../fem/cells";
import type { Finding } from "../geometry/source";
import { cellOf, type Face, type Group, type Mesh } from "../mesh/mesh";
import { topologyOf } from "../mesh/topology";

export interface FileGroup<Member> {
  readonly name: string;
  readonly tag: number;
  readonly members: Member[];
}

export interface FileGroups {
  readonly regions: readonly FileGroup<number>[];
  /** Every facet on the boundary or between regions is in exactly one. */
  readonly faces: readonly FileGroup<Face>[];
  /** The tag of each element's region. */
  readonly regionTags: Int32Array;
  /** What the user should know of how they differ from the mesh's own. */
  readonly findings: readonly Finding[];
}

/** Gmsh takes 127 bytes, and a tag may yet be added. */
const NAME_BYTES = 116;

/** A name that cannot end its quotes or its line. */
function safeName(name: string): string {
  const plain = name.replace(/[\p{Cc}\p{Cs}\u2028\u2029\ufffe\uffff]/gu, " ").replaceAll('"', "'");
  return plain.slice(0, new TextEncoder().encodeInto(plain, new Uint8Array(NAME_BYTES)).read).trim() || "unnamed";
}

/** Hands out names and tags. Empty groups take theirs too, so that a tag does not change when another group empties. */
class Register<Member> {
  private readonly byName = new Map<string, FileGroup<Member>>();
  private readonly given = new Set<number>();
  private readonly reserved: Set<number | undefined>;
  private next = 1;
  /** The file's group for each of the mesh's. */
  readonly of: FileGroup<Member>[];

  constructor(groups: readonly Group[]) {
    this.reserved = new Set(groups.map(({ tag }) => tag));
    this.of = groups.map(({ name, tag }) => {
      const namesake = this.byName.get(safeName(name));
      return namesake && (tag === undefined || tag === namesake.tag) ? namesake : this.add(safeName(name), tag);
    });
  }

  add(name: string, wanted = 0): FileGroup<Member> {
    while (this.reserved.has(this.next)) this.next++;
    const tag = wanted > 0 && wanted < 2 ** 31 && !this.given.has(wanted) ? wanted : this.next++;
    this.given.add(tag);
    while (this.byName.has(name)) name += `_${tag}`;
    const group = { name, tag, members: [] };
    this.byName.set(name, group);
    return group;
  }

  filled(): FileGroup<Member>[] {
    return [...this.byName.values()].filter(({ members }) => members.length > 0);
  }
}

/** Returns each element's tag. */
function enlist(regions: Int32Array, groups: readonly FileGroup<number>[]): Int32Array {
  const tags = new Int32Array(regions.length);
  for (let e = 0; e < regions.length; e++) {
    groups[regions[e]].members.push(e);
    tags[e] = groups[regions[e]].tag;
  }
  return tags;
}

const known = new WeakMap<Mesh, FileGroups>();

/** They are found once, for the report and for the files. */
export function fileGroups(mesh: Mesh): FileGroups {
  if (!known.has(mesh)) known.set(mesh, findGroups(mesh));
  return known.get(mesh)!;
}

function findGroups(mesh: Mesh): FileGroups {
  const regions = new Register<number>(mesh.regionGroups);
  const regionTags = enlist(mesh.regions, regions.of);

  const faces = new Register<Face>(mesh.faceGroups);
  const { facets, sideElements, sideFacets } = topologyOf(mesh);
  const taken = new Uint8Array(facets.count);
  for (const face of mesh.faces) {
    const f = facets.of(face.element, face.facet);
    if (!taken[f]) faces.of[face.group].members.push(face);
    taken[f] = 1;
  }
  const [boundary, between] = [faces.add("boundary"), faces.add("interface")];
  for (let f = 0; f < facets.count; f++) {
    const element = sideElements[2 * f];
    const other = sideElements[2 * f + 1];
    if (taken[f] || (other >= 0 && regionTags[element] === regionTags[other])) continue;
    (other < 0 ? boundary : between).members.push({ element, facet: sideFacets[2 * f], group: -1 });
  }
  return withDistinctNames({ regions: regions.filled(), faces: faces.filled(), regionTags, findings: [] });
}

export function renaming(from: string, to: string, cause: string): Finding {
  return {
    severity: "warning",
    code: "group-changed",
    message: `The group "${from}" is written as "${to}", since ${cause}.`,
  };
}

/** Many readers (meshio, DOLFINx) keep the groups of all dimensions in one table of names, and would lose one of two. */
function withDistinctNames(groups: FileGroups): FileGroups {
  const regionNames = new Set(groups.regions.map(({ name }) => name));
  const taken = new Set([...regionNames, ...groups.faces.map(({ name }) => name)]);
  const findings: Finding[] = [];
  const faces = groups.faces.map((group) => {
    let { name } = group;
    if (!regionNames.has(name)) return group;
    while (taken.has(name)) name += `_${group.tag}`;
    taken.add(name);
    findings.push(renaming(group.name, name, "it is a face group and a region has that name too"));
    return { ...group, name };
  });
  return { ...groups, faces, findings };
}

export function faceCell(mesh: Mesh, { element, facet }: Omit<Face, "group">): Cell {
  return cellOf(mesh, element).entities[mesh.dimension - 1][facet].cell;
}

/** The members of each type of cell, the types in the order in which they first come. */
export function splitByCell<Member>(
  members: ArrayLike<Member>,
  cellOf: (member: Member) => Cell,
): [Cell, readonly Member[]][] {
  const first = members.length > 0 ? cellOf(members[0]) : undefined;
  if (first && Array.isArray(members) && members.every((member) => cellOf(member) === first)) return [[first, members]];
  const parts = new Map<Cell, Member[]>();
  let last: { cell: Cell; part: Member[] } | undefined;
  for (let i = 0; i < members.length; i++) {
    const cell = cellOf(members[i]);
    if (cell !== last?.cell) {
      last = { cell, part: parts.get(cell) ?? [] };
      parts.set(cell, last.part);
    }
    last.part.push(members[i]);
  }
  return [...parts];
}
