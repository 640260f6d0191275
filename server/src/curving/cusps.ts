/**
 * Where two surfaces touch, elements that followed both exactly would have no angle, or would overlap across the gap.
 * So the edges that leave a contact bow away from it, within the tolerance.
 */
import { lattice } from "../fem/lattice";
import { lobattoLine } from "../fem/points";
import { cosineBetween, project, roughDistance, unitNormal } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { edgesOfFacets, pointOf } from "../mesh/facets";
import { cellOf, facetVertices } from "../mesh/mesh";
import { rimsOf } from "../mesh/rims";
import type { Space } from "../mesh/space";
import { topologyOf } from "../mesh/topology";
import { type Classified, isFlat, type ModelFace } from "../model/entities";
import { freedomWithin } from "../numerics/freedom";
import { distanceBetween, dot, interpolated, stepped, times, type Triple, ZERO } from "../numerics/vectors";
import type { SurfaceRules } from "./nodeRules";

/** The height of a bow, as a share of the tolerance, and at the most as a share of its edge. */
const [OF_TOLERANCE, OF_EDGE] = [0.45, 0.02];
/** An edge that leaves a surface at a smaller sine is tangent to it. */
const TANGENT = 1e-5;

/** The way out of a cusp at the start of an edge on `carriers`, or nothing where there is no cusp. */
function wayOut(
  own: ModelFace,
  carriers: readonly LevelSet[],
  others: readonly ModelFace[],
  start: Float64Array,
  end: Float64Array,
  dimension: number,
): Triple | undefined {
  if (others.every(({ surface }) => carriers.includes(surface))) return undefined;
  const tangents = freedomWithin(
    carriers.map((surface) => unitNormal(surface, start)),
    dimension,
  );
  const length = distanceBetween(start, end);
  for (const other of others) {
    const normal = unitNormal(other.surface, start);
    const leaves = [0, 3].some((at) => at < tangents.length && Math.abs(dot(tangents.subarray(at), normal)) > TANGENT);
    // Faces that are tangent and face the same way join smoothly.
    const joined = own.outward * other.outward * cosineBetween(own.surface, start, other.surface) > 1 - TANGENT;
    if (carriers.includes(other.surface) || leaves || joined) continue;
    const middle = interpolated(start, end, 0.5);
    project(middle, carriers, { reach: length });
    const gap = roughDistance(other.surface, middle[0], middle[1], middle[2]);
    if (Math.abs(gap) > 1e-9 * length) return times(normal, Math.sign(gap));
  }
  return undefined;
}

/** Bows the edges in `x`, and the faces and elements with them. */
export function openCusps(space: Space, fittedTo: Classified["fittedTo"], rules: SurfaceRules, x: Float64Array): void {
  const { mesh } = space;
  const d = mesh.dimension;
  const { edges } = topologyOf(mesh);
  const rims = rimsOf(mesh);
  const atRims = mesh.faces.filter((face) => rims.touch(face));
  const facesAt = new Array<ModelFace[] | undefined>(mesh.vertexCount).fill(undefined);
  for (const { element, facet, group } of atRims) {
    const face = fittedTo[group];
    if (!face) continue;
    for (const v of facetVertices(mesh, element, facet)) if (!(facesAt[v] ??= []).includes(face)) facesAt[v].push(face);
  }
  const bows = new Map<number, Triple>();
  for (const { element, facet, group } of atRims) {
    const own = fittedTo[group];
    if (!own || own.flat || mesh.orders[element] === 1) continue;
    if (facetVertices(mesh, element, facet).every((v) => facesAt[v]!.length === 1)) continue;
    for (const id of edgesOfFacets(cellOf(mesh, element))[facet].map((local) => edges.of(element, local))) {
      const { order, nodes } = space.entity(1, id);
      if (order === 1 || bows.has(id) || rules.pinned[nodes[1]]) continue;
      const carriers = rules.fitted.get(nodes[1])!;
      const [first, last] = [nodes[0], nodes[order]].map((v) => pointOf(x, d, v));
      const way =
        wayOut(own, carriers, facesAt[nodes[0]]!, first, last, d) ??
        wayOut(own, carriers, facesAt[nodes[order]]!, last, first, d);
      if (!way) continue;
      const free = freedomWithin(
        [...carriers.filter(isFlat).map((plane) => unitNormal(plane, first)), ...(rules.unfitted.get(nodes[1]) ?? [])],
        d,
      );
      const height = Math.min(OF_TOLERANCE * own.tolerance, OF_EDGE * distanceBetween(first, last));
      let bow: Triple = ZERO;
      for (let at = 0; at < free.length; at += 3)
        bow = stepped(bow, free.subarray(at), height * dot(way, free.subarray(at)));
      bows.set(id, bow);
    }
  }
  if (bows.size === 0) return;
  space.blend(x.slice(), x, (dimension, id, { cell, order, nodes }) => {
    const bow = dimension === 1 ? bows.get(id) : undefined;
    for (const i of bow ? lattice(cell, order).interior : []) {
      const t = lobattoLine(order).points[i];
      for (let a = 0; a < d; a++) x[d * nodes[i] + a] += 4 * t * (1 - t) * bow![a];
    }
  });
}
