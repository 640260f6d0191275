/** The facets of a cut mesh that lie between zones, and the patch that each is on. */
import { gapTo, unitNormal } from "../geometry/projection";
import { sameWinding } from "../mesh/mesh";
import type { Imprinted } from "../model/entities";
import { zoningWithin } from "../model/model";
import { isOnSurface } from "../model/nearest";
import { INSIDE, openPatches } from "../model/zones";
import { rounded } from "../numerics/rounding";
import { distanceBetween, dot } from "../numerics/vectors";
import { SLOTS } from "../remesh/complex";
import { type EditableMesh, footOn } from "../remesh/editableMesh";
import { simplexOf } from "../remesh/repair";
import { facetNormal } from "../remesh/shape";
import { zoneOfCell } from "./cellZones";
import type { Cuts } from "./cutting";

/** A facet between two zones. */
export interface Border {
  /** Wound along the patch's gradient. */
  readonly vertices: number[];
  readonly patch: number;
  /** The zone on the patch's negative side, then that on its positive side. */
  readonly zones: readonly [number, number];
  readonly marks: readonly Imprinted[];
}

export function normalOf(mesh: EditableMesh, [a, b, c]: readonly number[]): Float64Array {
  const normal = new Float64Array(3);
  facetNormal(mesh, a, b, c, normal);
  return normal;
}

/** The patch of a facet that is wound out of the zone `from` into the zone `to`. */
function borderAt(
  mesh: EditableMesh,
  { patchOf }: Cuts,
  facet: number[],
  from: number,
  to: number,
): Omit<Border, "marks"> {
  const { facets, model } = mesh;
  const made = facets.star(facet[0], facet[1], facet[2]);
  const patches = made.map((f) => patchOf.get(facets.tags[f]) ?? -1);
  let candidates = patches.filter((k, i) => k >= 0 && !model.patches[k].seam && patches.indexOf(k) === i);
  if (candidates.length !== 1) {
    const centre = mesh.centre(facet);
    // Several cuts share the facet, or none made it, as on a patch that only grazes it.
    const size = Math.max(...facet.map((v) => distanceBetween(centre, mesh.target(v))), 1e-3 * mesh.sizes[facet[0]]);
    const zoning = zoningWithin(model, centre, 2 * size);
    if (candidates.length === 0) candidates = openPatches(zoning);
    if (candidates.length === 0) candidates = [...model.patches.keys()];
    const costs = candidates.map((k) => {
      const { surface, seam } = model.patches[k];
      const foot = footOn([surface], centre, size);
      const gaps = facet.reduce((sum, v) => sum + gapTo(surface, mesh.target(v)), gapTo(surface, centre)) / size;
      return rounded(1 + gaps + Number(seam || !foot || !isOnSurface(model, zoning, [k], foot, size))) || Infinity;
    });
    candidates = [candidates[costs.indexOf(Math.min(...costs))]];
  }
  const [patch] = candidates;
  const along = patches.includes(patch)
    ? sameWinding(facets.verticesOf(made[patches.lastIndexOf(patch)]), facet)
    : dot(normalOf(mesh, facet), unitNormal(model.patches[patch].surface, mesh.centre(facet))) > 0;
  return along
    ? { vertices: facet, patch, zones: [from, to] }
    : { vertices: facet.reverse(), patch, zones: [to, from] };
}

/** A facet is on an imprint if just one of its two cells is inside. With one cell, that cell decides. */
export function marksBetween(mesh: EditableMesh, { states }: Cuts, sides: readonly number[]): Imprinted[] {
  return mesh.model.imprints.map((_, k) => {
    const inside = sides.filter(
      (s) => zoneOfCell(mesh, states[mesh.cells.tags[s]].imprints[k], s).zone === INSIDE,
    ).length;
    return inside === 0 ? "clear" : inside === sides.length ? "within" : "on";
  });
}

/** The cells that have enough vertices where zones meet to have a facet there. `mixed` marks those vertices. */
function cellsAtBorders(
  { cells, vertexCount, dimension }: EditableMesh,
  zones: Int32Array,
): { near: number[]; mixed: Uint8Array } {
  const [zoneAt, mixed] = [new Int32Array(vertexCount).fill(-1), new Uint8Array(vertexCount)];
  for (let s = 0; s < cells.end; s++) {
    for (let k = 0; k <= dimension && cells.tags[s] >= 0; k++) {
      const v = cells.vertices[SLOTS * s + k];
      if (zoneAt[v] >= 0 && zoneAt[v] !== zones[s]) mixed[v] = 1;
      zoneAt[v] = zones[s];
    }
  }
  const near: number[] = [];
  for (let s = 0; s < cells.end; s++) {
    let count = 0;
    for (let k = 0; k <= dimension && cells.tags[s] >= 0; k++) count += mixed[cells.vertices[SLOTS * s + k]];
    if (count >= dimension) near.push(s);
  }
  return { near, mixed };
}

export function bordersOf(mesh: EditableMesh, cuts: Cuts, zones: Int32Array): Border[] {
  const { cells } = mesh;
  const { near, mixed } = cellsAtBorders(mesh, zones);
  const borders: Border[] = [];
  for (const s of near) {
    const own = cells.verticesOf(s);
    for (const [i, j, k = j] of simplexOf(mesh).facets) {
      if (!mixed[own[i]] || !mixed[own[j]] || !mixed[own[k]]) continue;
      const other = cells.find(own[i], own[j], own[k], s);
      if (other < 0 || zones[other] <= zones[s] || ![s, other].some((t) => mesh.model.zones[zones[t]].kept)) continue;
      const border = borderAt(
        mesh,
        cuts,
        j === k ? [own[i], own[j]] : [own[i], own[j], own[k]],
        zones[s],
        zones[other],
      );
      const marks = marksBetween(mesh, cuts, [s, other]);
      borders.push({ vertices: border.vertices, patch: border.patch, zones: border.zones, marks });
    }
  }
  return borders;
}
