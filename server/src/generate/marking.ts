/** Which elements are inside, and so which facets are fitted. */
import { gaussRule } from "../fem/points";
import { roughDistance, unitNormal } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { selectElements, vertexPositions } from "../mesh/builder";
import { curvedElement, curvedFacet, longestEdge, middleNormal, middleOf, pointOf, pointsOn } from "../mesh/facets";
import { elementVertices, type Face, facetVertices, type Group, type Mesh } from "../mesh/mesh";
import { regrouped } from "../mesh/straight";
import { Topology, topologyOf } from "../mesh/topology";
import { type Classified, regionIn, wholeSurface } from "../model/entities";
import type { Model } from "../model/model";
import { INSIDE, OUTSIDE } from "../model/zones";
import { placesOf, rowsAmong, runsAmong, startsAmong } from "../numerics/subsets";
import { dot } from "../numerics/vectors";

/** By σ, by the regions of the start mesh, or by a shape of the user's. */
export type Mark = "auto" | "regions" | LevelSet;

/** For each element, from −1 (wholly inside) to 1 (wholly outside). */
export function outsideShares(mesh: Mesh, levelSet: LevelSet): Float64Array {
  const d = mesh.dimension;
  const x = vertexPositions(mesh);
  const distances = Float64Array.from({ length: mesh.vertexCount }, (_, v) =>
    roughDistance(levelSet, x[d * v], x[d * v + 1], d === 3 ? x[d * v + 2] : 0),
  );
  return Float64Array.from(mesh.cells, (_, e) => {
    const element = curvedElement(mesh, e);
    const size = longestEdge(element);
    let [below, above] = [false, false];
    for (const v of elementVertices(mesh, e)) {
      below ||= distances[v] < -1e-6 * size;
      above ||= !(distances[v] <= 1e-6 * size);
    }
    // The vertices decide where they agree: a thin element on a curved boundary may have its middle across the surface.
    if (below !== above) return below ? -1 : 1;
    const rule = gaussRule(element.cell, 3);
    const points = pointsOn(element, rule);
    let share = 0;
    for (let q = 0; q < rule.count; q++) {
      const distance = roughDistance(levelSet, points[d * q], points[d * q + 1], d === 3 ? points[d * q + 2] : 0);
      share +=
        (rule.weights[q] / element.cell.measure) *
        (distance < size ? Math.max(-1, Math.min(1, (4 * distance) / size)) : 1);
    }
    // Ties go one way, whatever the rounding.
    return 0.99 * share + 1e-7;
  });
}

/** Flips each element whose facets, all or all but one, would be fitted: it could only flatten. */
function flipSpikes(mesh: Mesh, outside: Uint8Array): void {
  const topology = topologyOf(mesh);
  // Each flip lowers the number of fitted facets, so this ends.
  for (let changed = true; changed;) {
    changed = false;
    for (let e = 0; e < outside.length; e++) {
      const facets = topology.facetCount(e);
      let [unlike, open] = [0, 0];
      for (let facet = 0; facet < facets; facet++) {
        const other = topology.neighbour(e, facet);
        if (other < 0) open++;
        else if (outside[other] !== outside[e]) unlike++;
      }
      if (unlike < facets - 1 || open > 0) continue;
      outside[e] ^= 1;
      changed = true;
    }
  }
}

/** 1 for each element that is outside. */
export function markElements({ shape }: Model, mark: Mark, mesh: Mesh): Uint8Array {
  if (typeof mark !== "string") {
    return Uint8Array.from(mesh.cells, (_, e) => {
      const element = curvedElement(mesh, e);
      const [x, y, z] = middleOf(element);
      return Number(!(roughDistance(mark, x, y, z) <= 1e-9 * longestEdge(element)));
    });
  }
  const shares = outsideShares(mesh, shape.levelSet);
  if (mark === "regions") {
    const votes = mesh.regionGroups.map(({ name }) =>
      name === "inside" ? -Infinity : name === "outside" ? Infinity : 0,
    );
    shares.forEach((share, e) => (votes[mesh.regions[e]] += share));
    return Uint8Array.from(mesh.regions, (region) => Number(votes[region] > 0));
  }
  const outside = Uint8Array.from(shares, (share) => Number(share > 0));
  flipSpikes(mesh, outside);
  return outside;
}

/** The regions that each of the start mesh's becomes, one for each zone. */
export function zonedRegions({ start, zones }: Model, mark: Mark): Group[] {
  const groups = start.mesh.regionGroups;
  const whole = !start.grid && (!zones.every(({ kept }) => kept) || mark === "regions");
  return groups.flatMap((group) =>
    zones.map(({ name, tag }) =>
      tag ? { name, tag } : whole ? group : { name: groups.length > 1 ? `${group.name}_${name}` : name },
    ),
  );
}

/** Whether a boundary facet of a user's mesh already stands for a part of the surface. */
function hugsSurface({ shape, start }: Model, mesh: Mesh, face: Face): boolean {
  if (start.grid) return false;
  const facet = curvedFacet(mesh, face);
  const size = longestEdge(facet);
  const near = (point: Float64Array, share: number): boolean =>
    Math.abs(roughDistance(shape.levelSet, point[0], point[1], point[2])) < share * size;
  const count = facet.nodes.length / facet.dimension;
  for (let i = 0; i < count; i++) if (!near(pointOf(facet.nodes, facet.dimension, i), 0.05)) return false;
  if (!near(middleOf(facet), 0.3)) return false;

  return Math.abs(dot(middleNormal(facet), unitNormal(shape.levelSet, middleOf(facet)))) > 0.8;
}

/** 1 for each element that may have a facet between the two sides, or in a group. */
function nearBorders(mesh: Mesh, outside: Uint8Array): Uint8Array {
  const { dimension, vertices, vertexStart } = mesh;
  const BOTH = 3;
  /** By vertex, a bit for each side that it touches. */
  const sides = new Uint8Array(mesh.vertexCount);
  for (let e = 0; e < outside.length; e++)
    for (let k = vertexStart[e]; k < vertexStart[e + 1]; k++) sides[vertices[k]] |= 1 << outside[e];
  for (const { element, facet } of mesh.faces) for (const v of facetVertices(mesh, element, facet)) sides[v] = BOTH;
  const near = new Uint8Array(outside.length);
  for (let e = 0; e < outside.length; e++) {
    let count = 0;
    for (let k = vertexStart[e]; k < vertexStart[e + 1]; k++) if (sides[vertices[k]] === BOTH) count++;
    if (count >= dimension) near[e] = 1;
  }
  return near;
}

/** The start mesh's own faces and those between the sides. The fitted ones have groups after the mesh's own. */
function markedFaces(model: Model, start: Mesh, outside: Uint8Array, kept: (element: number) => boolean): Face[] {
  const { kept: near, numbers } = placesOf(nearBorders(start, outside));
  const vertexStart = startsAmong(start.vertexStart, near);
  const { facets, sideElements, sideFacets } = new Topology({
    dimension: start.dimension,
    vertexCount: start.vertexCount,
    cells: rowsAmong(start.cells, near, new Uint8Array(near.length), 1),
    vertexStart,
    vertices: runsAmong(start.vertices, start.vertexStart, near, new Int32Array(vertexStart[near.length]), 1),
  });
  const given = start.faceGroups.length;
  const groups = new Int32Array(facets.count).fill(-1);
  for (const { element, facet, group } of start.faces) groups[facets.of(numbers[element], facet)] = group;
  const faces: Face[] = [];
  for (let f = 0; f < groups.length; f++) {
    const group = groups[f];
    const first = near[sideElements[2 * f]];
    const second = sideElements[2 * f + 1] < 0 ? -1 : near[sideElements[2 * f + 1]];
    const between = second >= 0 && outside[first] !== outside[second];
    if ((group < 0 && !between) || !(kept(first) || kept(second))) continue;
    const side = 2 * f + Number(!kept(first) || (between && kept(second) && outside[first] === 1));
    const face = { element: near[sideElements[side]], facet: sideFacets[side], group };
    const fitted = between || (second < 0 && hugsSurface(model, start, face));
    const unnamed = group < 0 || ["interface", "boundary"].includes(start.faceGroups[group].name);
    if (fitted) face.group = given + (unnamed ? given : group);
    faces.push(face);
  }
  return faces;
}

/**
 * Gives the elements their sides, trims those that are not kept, and lists the facets between the sides as
 * fitted to σ. A fitted facet that was in a group of the user's keeps that name; the others have none yet.
 */
export function applyMarks(model: Model, mark: Mark, start: Mesh, outside: Uint8Array): Classified {
  const [keepsInside, keepsOutside] = [INSIDE, OUTSIDE].map((zone) => model.zones[zone].kept);
  const kept = (e: number): boolean => e >= 0 && (outside[e] ? keepsOutside : keepsInside);
  const faces = markedFaces(model, start, outside, kept);
  const trimmed = keepsInside && keepsOutside ? start : selectElements(start, kept, faces);
  const regions = new Int32Array(trimmed.cells.length);
  for (let e = 0, k = 0; e < outside.length; e++)
    if (kept(e)) regions[k++] = regionIn(model, start.regions[e], outside[e] ? OUTSIDE : INSIDE);
  const faceGroups = [...start.faceGroups, ...start.faceGroups, { name: "" }];
  const modelFace = wholeSurface(model);
  return {
    mesh: regrouped(trimmed, {
      regions,
      regionGroups: zonedRegions(model, mark),
      faces: trimmed === start ? faces : trimmed.faces,
      faceGroups,
    }),
    fittedTo: faceGroups.map((_, group) => (group < start.faceGroups.length ? undefined : modelFace)),
  };
}

/** By the vertices alone, which is enough for a first picture of a mesh that will be cut. */
export function markRoughly({ shape }: Model, mesh: Mesh): Uint8Array {
  const { dimension: d, vertices, vertexStart } = mesh;
  const x = vertexPositions(mesh);
  const values = new Float64Array(mesh.vertexCount);
  for (let v = 0; v < values.length; v++)
    values[v] = shape.levelSet.value(x[d * v], x[d * v + 1], d === 3 ? x[d * v + 2] : 0);
  return positiveSums(values, vertices, vertexStart);
}

function positiveSums(values: Float64Array, vertices: Int32Array, vertexStart: Int32Array): Uint8Array {
  const positive = new Uint8Array(vertexStart.length - 1);
  for (let e = 0; e < positive.length; e++) {
    let sum = 0;
    for (let k = vertexStart[e]; k < vertexStart[e + 1]; k++) sum += values[vertices[k]];
    if (!(sum <= 0)) positive[e] = 1;
  }
  return positive;
}
