/** From the model's faces and zones to the groups that the user sees. */
import { CELLS } from "../fem/cells";
import { project } from "../geometry/projection";
import type { Origin } from "../geometry/shape";
import { vertexPositions } from "../mesh/builder";
import { curvedFacet, longestEdge, middleOf } from "../mesh/facets";
import { facetVertices, type Group, type Mesh } from "../mesh/mesh";
import { rounded } from "../numerics/rounding";
import type { Classified } from "./entities";
import type { Model } from "./model";
import { Selection } from "./selection";
import { FIRST_REGION } from "./zones";

/** Keeps the groups that are used, one of each name, in the order of `known` and then of first use. */
function merge(used: readonly Group[], known: readonly Group[]): { groups: Group[]; numbers: number[] } {
  const names = new Set(used.map(({ name }) => name));
  const groups = [...known, ...new Set(used)].filter(({ name }) => names.delete(name));
  const numberOf = new Map(groups.map(({ name }, i) => [name, i]));
  return { groups, numbers: used.map(({ name }) => numberOf.get(name)!) };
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
export function withNames(model: Model, classified: Classified): Mesh {
  const { mesh, fittedTo } = classified;
  const faceGroups = mesh.faces.map(({ group }, f) =>
    fittedTo[group] && mesh.faceGroups[group].name === ""
      ? { name: originOfFacet(model, classified, f).name }
      : mesh.faceGroups[group],
  );
  const selection = new Selection(model, classified);
  const boundaries = model.boundaries.map(({ name, selector }, k) => {
    const group = { name: name.value, tag: k + 1 };
    for (const f of selection.pick(selector)) faceGroups[f] = group;
    return group;
  });
  const faces = merge(faceGroups, [...boundaries, ...mesh.faceGroups]);
  const named = model.zones.slice(FIRST_REGION).map(({ name, tag }) => ({ name, tag }));
  const regions = merge(
    Array.from(mesh.regions, (region) => mesh.regionGroups[region]),
    [...named, ...mesh.regionGroups],
  );
  return {
    ...mesh,
    regions: new Int32Array(regions.numbers),
    regionGroups: regions.groups,
    faces: mesh.faces.map((face, f) => ({ ...face, group: faces.numbers[f] })),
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
  for (const { element, facet, group } of mesh.faces) {
    const face = fittedTo[group];
    if (!face?.origin) continue;
    const isBody = bodiesFirst && face.outward > 0 && patches[face.patch!].origin.name === face.origin.name;
    for (const v of isBody ? [0] : facetVertices(mesh, element, facet)) {
      const place = [2, 1, 0]
        .slice(3 - dimension)
        .map((a) => Math.floor(rounded((points[dimension * v + a] - start.box.min[a]) / start.spacing + 0.25)));
      const rank = isBody ? [0, face.origin.span.start] : [1, ...place, face.origin.span.start];
      if (precedes(rank, ranks.get(face.origin.name) ?? [2]) < 0) ranks.set(face.origin.name, rank);
    }
  }
  const names = [...ranks.keys()].sort((p, q) => precedes(ranks.get(p)!, ranks.get(q)!));
  const order = fittedTo.map((face) => names.indexOf(face?.origin?.name));
  return { ...classified, mesh: { ...mesh, faces: mesh.faces.toSorted((f, g) => order[f.group] - order[g.group]) } };
}
