import { patchesOf, withinBall } from "../../geometry/logic";
import { Plane, project } from "../../geometry/projection";
import type { Patch, Shape } from "../../geometry/shape";
import { rounded } from "../../numerics/rounding";
import { curvedFacet, distanceBetween, longestEdge, middleNormal, middleOf } from "../../mesh/facets";
import type { Face, Mesh } from "../../mesh/mesh";
import { isOutside, type Piece } from "../job";
import { cosineBetween, originOf } from "../junctions";
import { roughDistance, type Marked } from "../marking";

/** The patch whose part of the surface is nearest to a face, and best faces its way. */
function nearestPatch(
  shape: Shape,
  mesh: Mesh,
  face: Face,
): { patch: Patch; outward: number; foot: Float64Array } | undefined {
  const facet = curvedFacet(mesh, face);
  const [middle, size] = [middleOf(facet), longestEdge(facet)];
  const facing = new Plane(
    middle,
    middleNormal(facet).map((c) => (isOutside(mesh, face.element) ? -c : c)),
  );
  let [best, least]: [ReturnType<typeof nearestPatch>, number] = [undefined, Infinity];
  for (const k of patchesOf(withinBall(shape.logic, shape.patches, middle, 1.5 * size))) {
    const patch = shape.patches[k];
    const foot = middle.slice();
    if (patch.seam || project(foot, [patch.surface], { reach: size }) === 0) continue;
    const overrun = Math.abs(roughDistance(shape.levelSet, foot[0], foot[1], foot[2]));
    const agreement = cosineBetween(patch.surface, foot, shape.levelSet);
    const along = cosineBetween(patch.surface, foot, facing);
    const outward = Math.sign(overrun < 1e-6 * size && Math.abs(agreement) > 0.99 ? agreement : along) || 1;
    const cost = rounded((distanceBetween(foot, middle) + 2 * overrun) / size + 0.5 * (1 - outward * along));
    if (cost < least) [best, least] = [{ patch, outward, foot }, cost];
  }
  return best;
}

/** Fits each face to one patch instead of all of σ, so that the vertices between patches go to creases and corners. */
export function labelByPatch(shape: Shape, marked: Marked): Marked {
  const { mesh } = marked;
  const [pieces, faceGroups]: [(Piece | undefined)[], Mesh["faceGroups"][number][]] = [
    [...marked.pieces],
    [...mesh.faceGroups],
  ];
  const [groups, made] = [new Map<string, number>(), new Map<string, Piece>()];
  const faces = mesh.faces.map((face) => {
    const nearest = pieces[face.group] && nearestPatch(shape, mesh, face);
    if (!nearest) return face;
    const { patch, outward, foot } = nearest;
    const origin = originOf(shape, patch, foot) ?? patch.origin;
    const key = `${shape.patches.indexOf(patch)} ${outward} ${origin.name}`;
    if (!made.has(key)) made.set(key, { surface: patch.surface, flat: patch.flat, outward, origin });
    if (!groups.has(`${face.group} ${key}`)) {
      groups.set(`${face.group} ${key}`, pieces.push(made.get(key)) - 1);
      faceGroups.push(faceGroups[face.group]);
    }
    return { ...face, group: groups.get(`${face.group} ${key}`)! };
  });
  return { mesh: { ...mesh, faces, faceGroups }, pieces };
}
