import type { Shape } from "../../geometry/shape";
import { curvedFacet, longestEdge, middleOf } from "../../mesh/facets";
import type { Mesh } from "../../mesh/mesh";
import { type Box, boxAround, vectorOf } from "../../numerics/box";
import type { SceneGeometry } from "../../protocol";
import { backgroundLines } from "./background";
import { traceCurves } from "./curves";
import type { Outline } from "./outlines";
import { OriginList } from "./pack";
import type { Layer } from "./probe";
import { centreOf } from "./sceneMesh";
import { traceSurface } from "./surface";
import type { Detail } from "./tree";

/** Margins as shares of the longest side. They differ, so that a sample is unlikely to land exactly on the surface. */
const MARGIN_BELOW = [0.0213, 0.0229, 0.0241];
const MARGIN_ABOVE = [0.0263, 0.0257, 0.0269];

function boxWithMargin(meshes: readonly Mesh[]): Box {
  const { dimension } = meshes[0];
  const boxes = meshes.map(({ nodes }) => boxAround(nodes, dimension));
  const { min, max } = boxAround(
    boxes.flatMap((box) => [...box.min, ...box.max]),
    3,
  );
  // A trimmed mesh that is not fitted yet may stop half an element short of the surface.
  const across = meshes[0].cells.length ** (1 / dimension);
  const reach = Math.max(...max.map((end, axis) => end - min[axis])) * (dimension === 2 ? 2 + 40 / across : 1);
  return {
    min: vectorOf((axis) => (axis < dimension ? min[axis] - MARGIN_BELOW[axis] * reach : 0)),
    max: vectorOf((axis) => (axis < dimension ? max[axis] + MARGIN_ABOVE[axis] * reach : 0)),
  };
}

/** The mesh knows where the small parts are: its facets are small there. */
function detailsOf(mesh: Mesh): Detail[] {
  return mesh.faces.map((face) => {
    const facet = curvedFacet(mesh, face);
    return { point: middleOf(facet), size: longestEdge(facet) };
  });
}

/** The exact surface of a shape and its regions, and its background meshes, as far as the meshes reach and a little further. */
export function sceneGeometry(
  shape: Shape,
  meshes: readonly Mesh[],
  regions: readonly Outline[] = [],
  tick?: () => void,
): SceneGeometry {
  const box = boxWithMargin(meshes);
  const centre = centreOf(box);
  const list = new OriginList();
  const layers = [shape, ...regions].map((outline): Layer => ({
    levelSet: outline.levelSet,
    tick,
    sourceAt: (x, y, z) => list.numberOf(outline.originAt(x, y, z)),
  }));
  const surface =
    shape.dimension === 2
      ? traceCurves(layers, box, centre)
      : traceSurface(layers, box, centre, detailsOf(meshes.at(-1)!));
  return { centre, origins: list.origins, surface, background: backgroundLines(shape.backgrounds(), centre) };
}
