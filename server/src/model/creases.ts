/** The edges of a classified mesh in 3D at which unlike faces meet. */
import { SEGMENT } from "../fem/cells";
import type { RimWall } from "../geometry/data/solid/rims";
import { cosineBetween, distanceTo, unitNormal } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { entityCoordinates } from "../mesh/builder";
import { type Curved, edgesOfFacets, longestEdge, middleOf, pointOf } from "../mesh/facets";
import { cellOf, type Mesh } from "../mesh/mesh";
import { rimsOf } from "../mesh/rims";
import { topologyOf } from "../mesh/topology";
import { append } from "../numerics/lists";
import { crossProduct, norm } from "../numerics/vectors";
import { carriersAt, type Classified, creaseTolerance, fittedFaces, isFlat } from "./entities";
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
  /** Whether its faces touch at one of its ends. It is then the tip of a cusp, which may be blunted. */
  readonly atContact: boolean;
  readonly tolerance: number;
  /** The file's own edges, between two faces of a solid. */
  readonly rim?: RimWall;
}

/** The cosine of the sharpest turn that is blunt. */
export const BLUNT = 0.5;

/** Surfaces touch where they cross at less than the first sine. Their cusp reaches to where they cross at the second. */
export const [TOUCHING, CUSP] = [1e-4, 0.15];

function sineBetween([one, other]: readonly LevelSet[], point: Float64Array): number {
  return norm(crossProduct(unitNormal(one, point), unitNormal(other, point)));
}

/** In a cusp it is enough to be near both faces: what is then lost or added is thinner than the tolerance. */
export function distanceToCrease(
  { carriers, atContact, rim }: Pick<Crease, "carriers" | "atContact" | "rim">,
  point: Float64Array,
  size: number,
): number {
  if (atContact && sineBetween(carriers, point) < CUSP)
    return Math.max(...carriers.map((surface) => distanceTo([surface], point, size)));
  // Newton's method loses its way between the facets of a knife edge.
  return Math.min(distanceTo(carriers, point, size), rim?.distance(point[0], point[1], point[2]) ?? Infinity);
}

export function creaseEdge(mesh: Mesh, { element, local }: Pick<Crease, "element" | "local">): Curved {
  const nodes = entityCoordinates(mesh, element, SEGMENT, cellOf(mesh, element).edges[local]);
  return { cell: SEGMENT, order: mesh.orders[element], dimension: 3, nodes };
}

/** By the edges' numbers in the topology. */
export function creasesOf(model: Model, classified: Classified): Map<number, Crease> {
  const { mesh, fittedTo } = classified;
  if (mesh.dimension === 2) return new Map();
  const { edges } = topologyOf(mesh);
  const [UNSEEN, SHARED] = [-1, -2];
  const groupAt = new Int32Array(edges.count).fill(UNSEEN);
  const rims = rimsOf(mesh);
  const fitted = fittedFaces(classified).filter((f) => rims.touch(mesh.faces[f]));
  fitted.forEach((f) => {
    const { element, facet, group } = mesh.faces[f];
    for (const local of edgesOfFacets(cellOf(mesh, element))[facet]) {
      const id = edges.of(element, local);
      groupAt[id] = groupAt[id] === UNSEEN || groupAt[id] === group ? group : SHARED;
    }
  });
  const meeting = new Map<number, { element: number; local: number; f: number }[]>();
  fitted.forEach((f) => {
    const { element, facet } = mesh.faces[f];
    for (const local of edgesOfFacets(cellOf(mesh, element))[facet])
      if (groupAt[edges.of(element, local)] === SHARED)
        append(meeting, edges.of(element, local), { element, local, f });
  });
  const creases = new Map<number, Crease>();
  meeting.forEach((sides, id) => {
    const faces = sides
      .map(({ f }) => fittedTo[mesh.faces[f].group]!)
      .filter((face, k, all) => all.indexOf(face) === k);
    if (faces.length < 2) return;
    const edge = creaseEdge(mesh, sides[0]);
    const middle = middleOf(edge);
    const carriers = carriersAt(model, faces, middle, 0.3 * longestEdge(edge)).slice(0, 2);
    const [one, other] = faces;
    const turn = one.outward * other.outward * cosineBetween(one.surface, middle, other.surface);
    const blunt = carriers.length < 2 || (faces.length === 2 && one.surface !== other.surface && turn > BLUNT);
    const atContact =
      !blunt &&
      (carriers.every(isFlat) ? [0] : [0, edge.order]).some(
        (i) => sineBetween(carriers, pointOf(edge.nodes, 3, i)) < TOUCHING,
      );
    creases.set(id, {
      element: sides[0].element,
      local: sides[0].local,
      faces: sides.map(({ f }) => f),
      carriers,
      blunt,
      atContact,
      tolerance: creaseTolerance(model, faces),
      rim: one.faceted && other.faceted ? model.shape.triangulation?.wallOf(one.patch!, other.patch!) : undefined,
    });
  });
  return creases;
}
