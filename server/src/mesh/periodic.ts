/** Which facets and nodes of a mesh's boundary are translates of each other. */
import { entityNodes, facetNodes } from "../fem/lattice";
import { boxAround, type Vector } from "../numerics/box";
import { magnitude, norm, plus } from "../numerics/vectors";
import { weld } from "../numerics/weld";
import { vertexPositions } from "./builder";
import { pointOf } from "./facets";
import { cellOf, elementVertices, facetVertices, type Mesh, sameWinding, type Side } from "./mesh";
import { boundarySides, topologyOf } from "./topology";

/** A boundary facet, and the one that a translation takes it to. */
export interface FacetPair {
  readonly from: Side;
  readonly to: Side;
  /** The image of each vertex of `from`, in its order, by the vertex numbers of `to`'s cell. */
  readonly images: readonly number[];
}

/** A vertex is the image of another within this share of the translation. Matched sides are far closer. */
const SAME = 1e-9;

/** For each vertex of some facets, the one among them that the translation takes it to. */
function imagesOf(mesh: Mesh, sides: readonly Side[], period: Vector): Map<number, number> {
  const vertices = [...new Set(sides.flatMap(({ element, facet }) => facetVertices(mesh, element, facet)))];
  const [x, n] = [vertexPositions(mesh), vertices.length];
  const points = new Float64Array(6 * n);
  vertices.forEach((v, i) => {
    points.set(pointOf(x, mesh.dimension, v), 3 * i);
    points.set(plus(pointOf(x, mesh.dimension, v), period), 3 * (n + i));
  });
  const firsts = weld(points, SAME * norm(period) + 8 * Number.EPSILON * magnitude(boxAround(points, 3)));
  return new Map(vertices.flatMap((v, i) => (firsts[n + i] < n ? [[v, vertices[firsts[n + i]]]] : [])));
}

/** The boundary facets whose translate is a boundary facet that faces the other way. Only vertices are compared. */
export function pairedFacets(mesh: Mesh, period: Vector): FacetPair[] {
  const { facets, sideElements, sideFacets } = topologyOf(mesh);
  const sides = boundarySides(mesh);
  const imageOf = imagesOf(mesh, sides, period);
  return sides.flatMap((from) => {
    const moved = facetVertices(mesh, from.element, from.facet).map((v) => imageOf.get(v) ?? -1);
    const f = moved.includes(-1) ? -1 : facets.find(moved);
    if (f < 0 || sideElements[2 * f + 1] >= 0) return [];
    const to = { element: sideElements[2 * f], facet: sideFacets[2 * f] };
    if (sameWinding(moved, facetVertices(mesh, to.element, to.facet))) return [];
    return [{ from, to, images: moved.map((v) => elementVertices(mesh, to.element).indexOf(v)) }];
  });
}

/** The nodes of both facets, each by its number in its own element, in matching order. The elements have one order. */
export function pairedNodes(mesh: Mesh, { from, to, images }: FacetPair): [Int32Array, Int32Array] {
  const [cell, order] = [cellOf(mesh, from.element), mesh.orders[from.element]];
  return [
    facetNodes(cell, order, from.facet),
    entityNodes(cellOf(mesh, to.element), order, cell.facetCells[from.facet], images),
  ];
}
