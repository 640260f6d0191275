/** The edges of a classified mesh in 3D at which unlike faces meet. */
import { SEGMENT } from "../fem/cells";
import { cosineBetween } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { entityCoordinates } from "../mesh/builder";
import { type Curved, edgesOfFacets, longestEdge, middleOf } from "../mesh/facets";
import { cellOf, type Mesh } from "../mesh/mesh";
import { topologyOf } from "../mesh/topology";
import { append } from "../numerics/lists";
import { carriersAt, type Classified, creaseTolerance, fittedFaces } from "./entities";
import type { Model } from "./model";

export interface Crease {
  /** An element on the edge, and the edge's number in it. */
  readonly element: number;
  readonly local: number;
  /** The fitted facets on it, by their numbers in `Mesh.faces`. */
  readonly faces: readonly number[];
  readonly carriers: readonly LevelSet[];
  /** Whether the surface turns so little there that an edge which is near both faces is near it, however far along. */
  readonly blunt: boolean;
  readonly tolerance: number;
}

/** The cosine of the sharpest turn that is blunt. */
const BLUNT = 0.5;

export function creaseEdge(mesh: Mesh, { element, local }: Pick<Crease, "element" | "local">): Curved {
  const nodes = entityCoordinates(mesh, element, SEGMENT, cellOf(mesh, element).edges[local]);
  return { cell: SEGMENT, order: mesh.orders[element], dimension: 3, nodes };
}

/** By the edges' numbers in the topology. */
export function creasesOf(model: Model, classified: Classified): Map<number, Crease> {
  const { mesh, fittedTo } = classified;
  const { edges } = topologyOf(mesh);
  const meeting = new Map<number, { element: number; local: number; f: number }[]>();
  for (const f of mesh.dimension === 3 ? fittedFaces(classified) : []) {
    const { element, facet } = mesh.faces[f];
    for (const local of edgesOfFacets(cellOf(mesh, element))[facet])
      append(meeting, edges.of(element, local), { element, local, f });
  }
  const creases = new Map<number, Crease>();
  for (const [id, sides] of meeting) {
    const faces = [...new Set(sides.map(({ f }) => fittedTo[mesh.faces[f].group]!))];
    if (faces.length < 2) continue;
    const edge = creaseEdge(mesh, sides[0]);
    const middle = middleOf(edge);
    const carriers = carriersAt(model, faces, middle, 0.3 * longestEdge(edge)).slice(0, 2);
    const [one, other] = faces;
    const turn = one.outward * other.outward * cosineBetween(one.surface, middle, other.surface);
    const blunt = carriers.length < 2 || (faces.length === 2 && one.surface !== other.surface && turn > BLUNT);
    creases.set(id, {
      ...sides[0],
      faces: sides.map(({ f }) => f),
      carriers,
      blunt,
      tolerance: creaseTolerance(model, faces),
    });
  }
  return creases;
}
