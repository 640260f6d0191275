import { lattice } from "../fem/lattice";
import { gapTo, project } from "../geometry/projection";
import { type Curved, curvedFacet, longestEdge, middleOf, pointOf } from "../mesh/facets";
import { FacetFinder } from "../mesh/nearest";
import { type Classified, fittedFaces, originOf } from "../model/entities";
import { coincidence, type Model } from "../model/model";
import { interpolated } from "../numerics/vectors";

/** A vertex within this share of its facet's size is on a corner or a curved face; a chord, near a crease. */
const [ON, NEAR] = [1e-4, 0.2];

/**
 * Whether a mesh that is not curved yet has no vertex on some corner, no edge along some crease, a vertex astray, or
 * a flat face that is not exactly in its plane.
 */
export function lacksFeatures(model: Model, classified: Classified): boolean {
  const { mesh, fittedTo } = classified;
  const d = mesh.dimension;
  const fitted = fittedFaces(classified);
  const facets = fitted.map((f) => curvedFacet(mesh, mesh.faces[f]));
  const faces = fitted.map((f) => fittedTo[mesh.faces[f].group]!);
  const astray = facets.some((facet, k) => {
    const [{ surface, flat, patch }, size] = [faces[k], longestEdge(facet)];
    const slack = flat ? coincidence(model, model.patches[patch!], size) : ON * size;
    const vertices = lattice(facet.cell, facet.order).corners.map((corner) => pointOf(facet.nodes, d, corner));
    return !vertices.every((point) => gapTo(surface, point) <= slack && gapTo(model.shape.levelSet, point) < ON * size);
  });
  // Where flush faces differ in name or in what an imprint makes of them, they must meet in an edge.
  const straddles = (facet: Curved, k: number): boolean => {
    const patch = model.patches[faces[k].patch!];
    if (!patch?.sharers && model.imprints.length === 0) return false;
    const middle = middleOf(facet);
    const kinds = lattice(facet.cell, facet.order).corners.map((corner) => {
      const point = interpolated(pointOf(facet.nodes, d, corner), middle, 10 * ON);
      project(point, [faces[k].surface], { reach: longestEdge(facet) });
      return [
        patch && originOf(model.shape, patch, point)?.name,
        ...model.imprints.map(({ levelSet }) => gapTo(levelSet, point) < ON * longestEdge(facet)),
      ].join();
    });
    return new Set(kinds).size > 1;
  };
  if (astray || facets.some(straddles)) return true;
  const finder = new FacetFinder(facets);
  return model.features.samples.some(
    ({ point, patches }) =>
      patches.length > 1 &&
      patches.some((patch) => {
        if (model.patches[patch].seam) return false;
        const distance = finder.distance(point, 0, (k) => faces[k].patch === patch);
        return (
          finder.nearest < 0 || distance > (patches.length === d ? ON : NEAR) * longestEdge(facets[finder.nearest])
        );
      }),
  );
}
