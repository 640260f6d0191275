/** Sheets of quads or hexes along the surface and around its faces, so that no element has to flatten. */
import { curvedElement, curvedFacet, middleNormal, ridgesOf, shortestEdge } from "../mesh/facets";
import { type Face, facetVertices, type Mesh, type Side } from "../mesh/mesh";
import { topologyOf } from "../mesh/topology";
import { type Classified, fittedFaces, zoneOf } from "../model/entities";
import type { Model } from "../model/model";
import { flatNormal } from "../model/planes";
import { OUTSIDE } from "../model/zones";
import { freedomWithin } from "../numerics/freedom";
import { append } from "../numerics/lists";
import { dot } from "../numerics/vectors";
import { flattenedElements } from "./flattening";
import { pillow } from "./pillow";

/** A sheet starts this thick, against the elements that it is taken from. */
const THICKNESS = 0.4;

/**
 * The direction that is most nearly along all the normals and square to all the unfitted boundaries, if any has them all in
 * front. It points at the nearest point of their convex hull, which Gilbert's iteration finds.
 */
export function commonDirection(
  normals: readonly ArrayLike<number>[],
  unfitted: number[][],
  d: number,
): number[] | undefined {
  const free = freedomWithin(unfitted, d);
  const within = normals.map((normal) => {
    const kept = [0, 0, 0];
    for (let j = 0; j < free.length; j += 3)
      for (let a = 0; a < 3; a++) kept[a] += dot(normal, free.subarray(j)) * free[j + a];
    return kept;
  });
  let nearest = [0, 1, 2].map((a) => within.reduce((sum, normal) => sum + normal[a], 0) / within.length);
  for (let step = 0; step < 40; step++) {
    const worst = within.reduce((p, q) => (dot(q, nearest) < dot(p, nearest) - 1e-9 ? q : p));
    const length = Math.sqrt(dot(nearest, nearest));
    if (length < 0.1) return undefined;
    if (dot(worst, nearest) > 0.85 * length * length) return nearest.map((c) => c / length);
    const towards = worst.map((c, a) => c - nearest[a]);
    const share = Math.min(1, -dot(nearest, towards) / dot(towards, towards));
    nearest = nearest.map((c, a) => c + share * towards[a]);
  }
  return undefined;
}

/** Pillows a set at the given facets. Twins stay in the faces that the sheet runs into. */
function insertSheet({ mesh, fittedTo }: Classified, set: Uint8Array, sides: Side[]): Mesh | undefined {
  const [normals, unfitted, onSurface] = [0, 1, 2].map(() => new Map<number, number[][]>());
  const thickness = new Map<number, number>();
  for (const side of sides) {
    const normal = [...middleNormal(curvedFacet(mesh, side))];
    const size = THICKNESS * shortestEdge(curvedElement(mesh, side.element));
    for (const v of facetVertices(mesh, side.element, side.facet)) {
      append(normals, v, normal);
      thickness.set(v, Math.min(size, thickness.get(v) ?? size));
    }
  }
  const covered = new Set(sides.map(({ element, facet }) => 8 * element + facet));
  for (const face of mesh.faces) {
    if (!set[face.element] || covered.has(8 * face.element + face.facet)) continue;
    for (const v of facetVertices(mesh, face.element, face.facet).filter((v) => normals.has(v))) {
      const facet = curvedFacet(mesh, face);
      const normal = fittedTo[face.group] ? [...middleNormal(facet)] : flatNormal(facet);
      // Do not duplicate vertices on a curved unfitted boundary: the new layer would move it.
      if (!normal) return undefined;
      append(fittedTo[face.group] ? onSurface : unfitted, v, normal);
    }
  }
  const inwards = new Map<number, number[]>();
  for (const [v, own] of normals) {
    const mean = onSurface.get(v)?.reduce((sum, normal) => sum.map((c, a) => c + normal[a]));
    const direction = commonDirection(own, [...(unfitted.get(v) ?? []), ...(mean ? [mean] : [])], mesh.dimension);
    if (!direction) return undefined;
    inwards.set(
      v,
      direction.map((c) => -thickness.get(v)! * c),
    );
  }
  return pillow(mesh, set, sides, inwards);
}

/** The fitted faces that are joined, through vertices, to one of `seeds`. */
function joinedFaces(mesh: Mesh, faces: Face[], seeds: Face[]): Set<Face> {
  const atVertex = new Map<number, Face[]>();
  for (const face of faces) for (const v of facetVertices(mesh, face.element, face.facet)) append(atVertex, v, face);
  const joined = new Set(seeds);
  for (const face of joined) {
    for (const v of facetVertices(mesh, face.element, face.facet))
      atVertex.get(v)!.forEach((other) => joined.add(other));
  }
  return joined;
}

/** A sheet on each kept side of each part of the surface that would otherwise flatten an element there. */
export function addBufferSheets(model: Model, marked: Classified): Classified | undefined {
  for (const outside of [false, true]) {
    const { mesh, fittedTo } = marked;
    const topology = topologyOf(mesh);
    const isOutside = (e: number): boolean => zoneOf(model, mesh.regions[e]) === OUTSIDE;
    const sideOf = (face: Face): Side | undefined => {
      if (isOutside(face.element) === outside) return face;
      const f = topology.facets.of(face.element, face.facet);
      const far = 2 * f + Number(topology.sideElements[2 * f] === face.element);
      return topology.sideElements[far] < 0
        ? undefined
        : { element: topology.sideElements[far], facet: topology.sideFacets[far] };
    };
    const faces = fittedFaces(marked)
      .map((f) => mesh.faces[f])
      .filter(sideOf);
    const flattened = new Set(flattenedElements(marked));
    const sides = [
      ...joinedFaces(
        mesh,
        faces,
        faces.filter((face) => flattened.has(sideOf(face)!.element)),
      ),
    ].map((face) => sideOf(face)!);
    if (sides.length === 0) continue;
    const pillowed = insertSheet(
      marked,
      mesh.cells.map((_, e) => Number(isOutside(e) === outside)),
      sides,
    );
    if (!pillowed) return undefined;
    marked = { mesh: pillowed, fittedTo };
  }
  return marked;
}

/** The groups in which a facet has two adjoining edges on one crease, so that it would flatten within the surface. */
export function groupsWithEars({ mesh, fittedTo }: Classified): number[] {
  const meeting = new Map<number, number[]>();
  for (const face of mesh.faces) for (const ridge of ridgesOf(mesh, face)) append(meeting, ridge, face.group);
  const eared = mesh.faces.filter((face) => {
    if (mesh.dimension === 2 || !fittedTo[face.group]) return false;
    const own = facetVertices(mesh, face.element, face.facet);
    const beyond = own.map((v, k) =>
      meeting.get(topologyOf(mesh).edges.find([v, own[(k + 1) % own.length]]))!.find((group) => group !== face.group),
    );
    return beyond.some((group, k) => group !== undefined && group === beyond[(k + 1) % own.length]);
  });
  return [...new Set(eared.map(({ group }) => group))];
}

/** A sheet around the elements under one group of faces. On the surface it is a ring of facets along the group's rim. */
export function addRimSheet(marked: Classified, group: number): Classified | undefined {
  const { mesh, fittedTo } = marked;
  const topology = topologyOf(mesh);
  const set = new Uint8Array(mesh.cells.length);
  const own = new Set<number>();
  for (const { element, facet } of mesh.faces.filter((face) => face.group === group)) {
    for (const e of [element, topology.neighbour(element, facet)]) if (e >= 0) set[e] = 1;
    own.add(topology.facets.of(element, facet));
  }
  const sides: Side[] = [];
  set.forEach((inSet, element) => {
    for (let facet = 0; inSet && facet < topology.facetCount(element); facet++) {
      if (!set[topology.neighbour(element, facet)] && !own.has(topology.facets.of(element, facet)))
        sides.push({ element, facet });
    }
  });
  const pillowed = insertSheet(marked, set, sides);
  return pillowed && { mesh: pillowed, fittedTo };
}
