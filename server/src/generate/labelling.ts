import { patchesOf, withinBall } from "../geometry/logic";
import { cosineBetween, project, roughDistance, unitNormal } from "../geometry/projection";
import type { Patch } from "../geometry/shape";
import { curvedFacet, longestEdge, middleNormal, middleOf } from "../mesh/facets";
import type { Face, Mesh } from "../mesh/mesh";
import { type Classified, faceOfPatch, type ModelFace, originOf, zoneOf } from "../model/entities";
import type { Model } from "../model/model";
import { OUTSIDE } from "../model/zones";
import { rounded } from "../numerics/rounding";
import { distanceBetween, dot, times } from "../numerics/vectors";

/** The patch whose part of the surface is nearest to a face, and best faces its way. */
function nearestPatch(
  model: Model,
  mesh: Mesh,
  face: Face,
): { patch: Patch; outward: number; foot: Float64Array } | undefined {
  const { shape } = model;
  const facet = curvedFacet(mesh, face);
  const [middle, size] = [middleOf(facet), longestEdge(facet)];
  const facing = times(middleNormal(facet), zoneOf(model, mesh.regions[face.element]) === OUTSIDE ? -1 : 1);
  let [best, least]: [ReturnType<typeof nearestPatch>, number] = [undefined, Infinity];
  for (const k of patchesOf(withinBall(shape.logic, shape.patches, middle, 1.5 * size))) {
    const patch = shape.patches[k];
    const foot = middle.slice();
    if (patch.seam || project(foot, [patch.surface], { reach: size }) === 0) continue;
    const overrun = Math.abs(roughDistance(shape.levelSet, foot[0], foot[1], foot[2]));
    const agreement = cosineBetween(patch.surface, foot, shape.levelSet);
    const along = dot(unitNormal(patch.surface, foot), facing);
    const outward = Math.sign(overrun < 1e-6 * size && Math.abs(agreement) > 0.99 ? agreement : along) || 1;
    const cost = rounded((distanceBetween(foot, middle) + 2 * overrun) / size + 0.5 * (1 - outward * along));
    if (cost < least) [best, least] = [{ patch, outward, foot }, cost];
  }
  return best;
}

/** Fits each face to one patch instead of all of σ, so that the vertices between patches go to creases and corners. */
export function labelByPatch(model: Model, marked: Classified): Classified {
  const { shape } = model;
  const { mesh } = marked;
  const [fittedTo, faceGroups]: [(ModelFace | undefined)[], Mesh["faceGroups"][number][]] = [
    [...marked.fittedTo],
    [...mesh.faceGroups],
  ];
  const [groups, made] = [new Map<string, number>(), new Map<string, ModelFace>()];
  const faces = mesh.faces.map((face) => {
    const nearest = fittedTo[face.group] && nearestPatch(model, mesh, face);
    if (!nearest) return face;
    const { patch, outward, foot } = nearest;
    const origin = originOf(shape, patch, foot) ?? patch.origin;
    const key = `${shape.patches.indexOf(patch)} ${outward} ${origin.name}`;
    if (!made.has(key)) made.set(key, faceOfPatch(model, shape.patches.indexOf(patch), outward, origin));
    if (!groups.has(`${face.group} ${key}`)) {
      groups.set(`${face.group} ${key}`, fittedTo.push(made.get(key)) - 1);
      faceGroups.push(faceGroups[face.group]);
    }
    return { ...face, group: groups.get(`${face.group} ${key}`)! };
  });
  return { mesh: { ...mesh, faces, faceGroups }, fittedTo };
}
