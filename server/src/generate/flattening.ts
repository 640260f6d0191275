import { cosineBetween } from "../geometry/projection";
import { curvedFacet, middleOf, ridgesOf } from "../mesh/facets";
import { topologyOf } from "../mesh/topology";
import { type Classified, fittedFaces, type ModelFace } from "../model/entities";
import { append } from "../numerics/lists";

/** Two fittedTo whose normals are closer than this cosine are as good as one smooth surface. */
const SMOOTH = Math.cos((50 * Math.PI) / 180);

export function joinSmoothly(a: ModelFace, b: ModelFace, near: ArrayLike<number>): boolean {
  return a.surface === b.surface || a.outward * b.outward * cosineBetween(a.surface, near, b.surface) > SMOOTH;
}

/** The elements with two adjoining facets on one smooth surface, whose angle the fit opens towards 180°. */
export function flattenedElements(marked: Classified): number[] {
  const { mesh, fittedTo } = marked;
  const topology = topologyOf(mesh);
  const facesOf = new Map<number, number[]>();
  for (const f of fittedFaces(marked)) {
    const { element, facet } = mesh.faces[f];
    append(facesOf, element, f);
    if (topology.neighbour(element, facet) >= 0) append(facesOf, topology.neighbour(element, facet), f);
  }
  const flatten = (f: number, g: number): boolean => {
    const [one, other] = [mesh.faces[f], mesh.faces[g]];
    if (!ridgesOf(mesh, one).some((ridge) => ridgesOf(mesh, other).includes(ridge))) return false;
    return joinSmoothly(fittedTo[one.group]!, fittedTo[other.group]!, middleOf(curvedFacet(mesh, one)));
  };
  return [...facesOf]
    .filter(([, faces]) => faces.some((f) => faces.some((g) => f < g && flatten(f, g))))
    .map(([e]) => e);
}
