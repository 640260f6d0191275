/** Divides the face groups of a periodic mesh into the sides that its translations pair. */
import type { Face, Mesh, Side } from "../mesh/mesh";
import { type FacetPair, pairedFacets } from "../mesh/periodic";
import { topologyOf } from "../mesh/topology";
import { append } from "../numerics/lists";
import type { FileGroup } from "./groups";

/** The facets of one group that one translation takes to the facets of one group, which may be the same. */
export interface PairedSides {
  /** An index into `Mesh.periods`. */
  readonly period: number;
  readonly from: FileGroup<Face>;
  readonly to: FileGroup<Face>;
  readonly pairs: readonly FacetPair[];
}

/** `unpaired` has the other members of each group. No facet is in two pairs. */
export function periodicSides(
  mesh: Mesh,
  groups: readonly FileGroup<Face>[],
): { sides: PairedSides[]; unpaired: FileGroup<Face>[] } {
  if (!mesh.periods) return { sides: [], unpaired: [...groups] };
  const { facets } = topologyOf(mesh);
  const idOf = ({ element, facet }: Side): number => facets.of(element, facet);
  const free = new Map(groups.flatMap(({ members }, group) => members.map((face) => [idOf(face), group] as const)));
  const sides = mesh.periods.flatMap((translation, period) => {
    const byGroups = new Map<number, FacetPair[]>();
    for (const pair of pairedFacets(mesh, translation)) {
      const [from, to] = [free.get(idOf(pair.from)), free.get(idOf(pair.to))];
      if (from === undefined || to === undefined) continue;
      append(byGroups, from * groups.length + to, pair);
      for (const side of [pair.from, pair.to]) free.delete(idOf(side));
    }
    return Array.from(byGroups, ([key, pairs]) => ({
      period,
      from: groups[Math.floor(key / groups.length)],
      to: groups[key % groups.length],
      pairs,
    }));
  });
  const unpaired = groups.map((group) => ({ ...group, members: group.members.filter((face) => free.has(idOf(face))) }));
  return { sides, unpaired };
}
