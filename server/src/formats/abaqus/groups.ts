/** Chooses the regions and face groups of an .inp file from its sets, which may overlap in any way. */
import type { Finding } from "../../geometry/source";
import { topologyOf } from "../../mesh/topology";
import type { ElementList, FileMesh } from "../contents";
import { FormatError, ignored, quoted } from "../error";
import { linearLayout } from "../layout";
import type { DeckSets, ElementSet } from "./sets";
import { facetsOfSides } from "./types";

/** The index of the element with a label in one of the lists, or −1. */
export type Finder = (label: number, list: ElementList) => number;

/** Our own files give the tag of each group, by kind and name. Other groups are numbered in turn. */
class Tags {
  readonly names = new Map<number, string>();
  private next: number;

  constructor(private readonly stated: ReadonlyMap<string, number>) {
    this.next = [...stated.values()].reduce((a, b) => Math.max(a, b), 0) + 1;
  }

  add(name: string): number {
    const stated = this.stated.get(name);
    const tag = stated && !this.names.has(stated) ? stated : this.next++;
    this.names.set(tag, name);
    return tag;
  }
}

function some(names: readonly string[]): string {
  return names.slice(0, 5).map(quoted).join(", ") + (names.length > 5 ? ", …" : "");
}

/** Gives each element the tag of the first set that has it. Returns the sets that lose elements that way. */
function tagElements(list: ElementList, sets: readonly ElementSet[], tags: Tags, find: Finder): string[] {
  const isAll = ({ name }: ElementSet): boolean => /^e?all$/i.test(name);
  // Materials say best what the regions are, and the name on an *ELEMENT line says least.
  const rankOf = (set: ElementSet): number => (isAll(set) ? 3 : set.hasSection ? 0 : set.listed ? 1 : 2);
  const cut: string[] = [];
  for (const set of sets.filter((each) => each.hasSection || !each.auxiliary).sort((a, b) => rankOf(a) - rankOf(b))) {
    let [tag, lost] = [0, false];
    for (const label of set.labels) {
      const e = find(label, list);
      if (e < 0 || (tag !== 0 && list.tags[e] === tag)) continue;
      if (list.tags[e] !== 0) {
        lost ||= set.listed && !isAll(set);
        continue;
      }
      list.tags[e] = tag ||= tags.add(set.name);
    }
    if (lost) cut.push(set.name);
  }
  return cut;
}

function addSurfaces(
  { surfaces }: DeckSets,
  elements: ElementList,
  faces: ElementList,
  tags: Tags,
  find: Finder,
): void {
  const topology = topologyOf(elements.numbered().connectivity);
  for (const { name, labels, sides } of surfaces.values()) {
    let tag = 0;
    labels.forEach((label, i) => {
      const [e, own] = [find(label, elements), find(label, faces)];
      if (own >= 0) faces.tags[own] = tag ||= tags.add(name);
      if (e < 0) return;
      const { cell } = elements.layouts[e];
      const all = facetsOfSides(cell, 0);
      if (sides[i] > all.length) {
        const reason = `the surface ${quoted(name)} has the side S${sides[i]} of element ${label}, which is a ${cell.name}.`;
        throw new FormatError("corrupt-file", reason);
      }
      const corners = elements.corners(e);
      for (const facet of sides[i] > 0 ? [all[sides[i] - 1]] : all.filter((f) => topology.neighbour(e, f) < 0)) {
        const side = cell.entities[cell.dimension - 1][facet];
        const points = side.vertices.map((v) => corners[v]);
        faces.add(linearLayout(side.cell, 0), points, 0, (tag ||= tags.add(name)));
      }
    });
  }
}

export interface StatedTags {
  readonly regions: ReadonlyMap<string, number>;
  readonly faces: ReadonlyMap<string, number>;
}

/** Sets the tags of both lists, and adds the surfaces to `faces`. */
export function assignGroups(
  sets: DeckSets,
  elements: ElementList,
  faces: ElementList,
  stated: StatedTags,
  find: Finder,
): Pick<FileMesh, "regionNames" | "faceNames" | "findings"> {
  const [regionTags, faceTags] = [new Tags(stated.regions), new Tags(stated.faces)];
  const elementSets = [...sets.elementSets.values()];
  const cut = [
    ...tagElements(elements, elementSets, regionTags, find),
    ...tagElements(faces, elementSets, faceTags, find),
  ];
  addSurfaces(sets, elements, faces, faceTags, find);

  const findings: Finding[] = [];
  if (cut.length > 0) {
    findings.push(ignored(`An element is in one group only, so these sets lose some or all of theirs: ${some(cut)}.`));
  }
  const kept = new Set([...regionTags.names.values(), ...faceTags.names.values()].map((name) => name.toUpperCase()));
  const lost = [...sets.nodeSetNames].filter(([key]) => !kept.has(key) && !/^N?ALL$/.test(key));
  if (lost.length > 0) {
    const names = some(lost.map(([, name]) => name));
    findings.push(ignored(`Sets of nodes are left out: ${names}. Face groups are read from a *SURFACE of elements.`));
  }
  return { regionNames: regionTags.names, faceNames: faceTags.names, findings };
}
