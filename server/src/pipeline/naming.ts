/** From the solver's working groups to the names that the user sees. */
import { integratedErrors } from "../curving/facetError";
import type { Fitting } from "../curving/fitting";
import { project } from "../geometry/projection";
import type { Shape } from "../geometry/shape";
import { curvedFacet, longestEdge, middleOf } from "../mesh/facets";
import type { Group, Mesh } from "../mesh/mesh";
import type { FittedFace } from "./result";

/** Keeps the groups that are used, one of each name, in the order of `known` and then of first use. */
function merge(used: readonly Group[], known: readonly Group[]): { groups: Group[]; numbers: number[] } {
  const names = new Set(used.map(({ name }) => name));
  const groups = [...known, ...new Set(used)].filter(({ name }) => names.delete(name));
  const numberOf = new Map(groups.map(({ name }, i) => [name, i]));
  return { groups, numbers: used.map(({ name }) => numberOf.get(name)!) };
}

export function nameGroups(fitting: Fitting, shape: Shape): { mesh: Mesh; fitted: FittedFace[] } {
  const { mesh, fittedTo } = fitting;
  const errors = integratedErrors(fitting, shape.levelSet);
  const fitted: FittedFace[] = [];
  const faceGroups = mesh.faces.map((face, f) => {
    const [modelFace, group] = [fittedTo[face.group], mesh.faceGroups[face.group]];
    if (!modelFace) return group;
    let { origin } = modelFace;
    if (!origin) {
      const facet = curvedFacet(mesh, face);
      const foot = middleOf(facet);
      const [x, y, z] = project(foot, [modelFace.surface], { reach: longestEdge(facet) }) ? foot : middleOf(facet);
      origin = shape.originAt(x, y, z);
    }
    fitted.push({ face: f, error: errors[f], origin });
    return group.name === "" ? { name: origin.name } : group;
  });
  const faces = merge(faceGroups, mesh.faceGroups);
  const regions = merge(
    Array.from(mesh.regions, (region) => mesh.regionGroups[region]),
    mesh.regionGroups,
  );
  return {
    fitted,
    mesh: {
      ...mesh,
      regions: new Int32Array(regions.numbers),
      regionGroups: regions.groups,
      faces: mesh.faces.map((face, f) => ({ ...face, group: faces.numbers[f] })),
      faceGroups: faces.groups,
    },
  };
}
