/** From the model's faces and zones to the groups that the user sees. */
import { CELLS } from "../fem/cells";
import { project } from "../geometry/projection";
import type { Origin } from "../geometry/shape";
import { vertexPositions } from "../mesh/builder";
import { curvedFacet, longestEdge, middleOf } from "../mesh/facets";
import { facetVertices, type Group, type Mesh } from "../mesh/mesh";
import { renumbered } from "../numerics/lists";
import { once } from "../numerics/once";
import { rounded } from "../numerics/rounding";
import type { Classified, ModelFace } from "./entities";
import type { Model } from "./model";
import { Selection } from "./selection";
import { FIRST_REGION } from "./zones";

/** Keeps the groups that are used, one of each name, in the order of `known` and then of first use. */
function merge(used: ReadonlySet<Group>, known: readonly Group[]): { groups: Group[]; numberOf: Map<string, number> } {
  const names = new Set([...used].map(({ name }) => name));
  const groups = [...known, ...used].filter(({ name }) => names.delete(name));
  return { groups, numberOf: new Map(groups.map(({ name }, i) => [name, i])) };
}

/** The values of a list, each once, in the order in which they first come. They are below `count`. */
function distinct(values: Int32Array, count: number): number[] {
  const [seen, found] = [new Uint8Array(count), [] as number[]];
  for (let i = 0; i < values.length; i++) {
    if (!seen[values[i]]) found.push(values[i]);
    seen[values[i]] = 1;
  }
  return found;
}

/** The primitive that a fitted facet follows. */
export function originOfFacet({ shape }: Model, { mesh, fittedTo }: Classified, f: number): Origin {
  const { origin, surface } = fittedTo[mesh.faces[f].group]!;
  if (origin) return origin;
  const facet = curvedFacet(mesh, mesh.faces[f]);
  const foot = middleOf(facet);
  const [x, y, z] = project(foot, [surface], { reach: longestEdge(facet) }) ? foot : middleOf(facet);
  return shape.originAt(x, y, z);
}

/** The same elements and faces, in their final groups. The spec's own regions and boundaries have the first tags. */
export function withNames(
  model: Model,
  classified: Classified,
  originOf = (f: number): Origin => originOfFacet(model, classified, f),
): Mesh {
  const { mesh, fittedTo } = classified;
  const groupNamed = once((name: string): Group => ({ name }));
  const faceGroups = mesh.faces.map(({ group }, f) =>
    fittedTo[group] && mesh.faceGroups[group].name === "" ? groupNamed(originOf(f).name) : mesh.faceGroups[group],
  );
  const selection = new Selection(model, classified);
  const boundaries = model.boundaries.map(({ name, selector }, k) => {
    const group = { name: name.value, tag: k + 1 };
    for (const f of selection.pick(selector)) faceGroups[f] = group;
    return group;
  });
  const faces = merge(new Set(faceGroups), [...boundaries, ...mesh.faceGroups]);
  const named = model.zones.slice(FIRST_REGION).map(({ name, tag }) => ({ name, tag }));
  const used = distinct(mesh.regions, mesh.regionGroups.length).map((region) => mesh.regionGroups[region]);
  const regions = merge(new Set(used), [...named, ...mesh.regionGroups]);
  const numbers = mesh.regionGroups.map(({ name }) => regions.numberOf.get(name) ?? -1);
  return {
    ...mesh,
    regions: renumbered(mesh.regions, numbers),
    regionGroups: regions.groups,
    faces: mesh.faces.map(({ element, facet }, f) => ({
      element,
      facet,
      group: faces.numberOf.get(faceGroups[f].name)!,
    })),
    faceGroups: faces.groups,
    ...(model.periods.length > 0 && { periods: model.periods.map(({ value }) => value) }),
  };
}

/** A selection that also knows the final names, for selectors outside `boundaries`. */
export function namedSelection(model: Model, classified: Classified): Selection {
  const { faces, faceGroups } = withNames(model, classified);
  return new Selection(
    model,
    classified,
    faces.map(({ group }) => faceGroups[group].name),
  );
}

/**
 * The faces in the order that gives their names their tags: from the lowest up, but on simplices the bodies first,
 * as the text lists them. Neither depends on how the mesh was made.
 */
export function inTagOrder<T extends Classified>({ start, patches, dimension }: Model, classified: T): T {
  const { mesh, fittedTo } = classified;
  const points = vertexPositions(mesh);
  const bodiesFirst = mesh.cells.some((id) => CELLS[id].simplex);
  const ranks = new Map<string | undefined, number[]>();
  const precedes = (p: number[], q: number[]): number => p.map((own, k) => own - q[k]).find((lead) => lead !== 0) ?? 0;
  const offer = ({ name }: Origin, rank: number[]): void => {
    if (precedes(rank, ranks.get(name) ?? [2]) < 0) ranks.set(name, rank);
  };
  const placeOf = (v: number, a: number): number =>
    a < dimension ? Math.floor(rounded((points[dimension * v + a] - start.box.min[a]) / start.spacing + 0.25)) : 0;
  const isLower = (u: number, v: number): boolean =>
    (placeOf(u, 2) - placeOf(v, 2) || placeOf(u, 1) - placeOf(v, 1) || placeOf(u, 0) - placeOf(v, 0)) < 0;
  const lowest = new Map<number, number>();
  for (const { element, facet, group } of mesh.faces) {
    if (!fittedTo[group]?.origin) continue;
    for (const v of facetVertices(mesh, element, facet))
      if (!lowest.has(group) || isLower(v, lowest.get(group)!)) lowest.set(group, v);
  }
  for (const [group, v] of lowest) {
    const { outward, patch, origin } = fittedTo[group] as Required<ModelFace>;
    const isBody = bodiesFirst && outward > 0 && patches[patch].origin.name === origin.name;
    offer(origin, isBody ? [0, origin.span.start] : [1, ...[2, 1, 0].map((a) => placeOf(v, a)), origin.span.start]);
  }
  const names = [...ranks.keys()].sort((p, q) => precedes(ranks.get(p)!, ranks.get(q)!));
  const order = fittedTo.map((face) => names.indexOf(face?.origin?.name));
  return { ...classified, mesh: { ...mesh, faces: mesh.faces.toSorted((f, g) => order[f.group] - order[g.group]) } };
}
