/** The facets of a cut mesh that lie between zones, and the patch that each is on. */
import { footOn, gapTo, unitNormal } from "../geometry/projection";
import { sameWinding } from "../mesh/mesh";
import type { Imprinted } from "../model/entities";
import { zoningWithin } from "../model/model";
import { isOnSurface } from "../model/nearest";
import { INSIDE, openPatches } from "../model/zones";
import { rounded } from "../numerics/rounding";
import { distanceBetween, dot } from "../numerics/vectors";
import { fillBuffer, intsIn } from "../remesh/buffers";
import type { EditableMesh } from "../remesh/editableMesh";
import { kernel } from "../remesh/kernelHost";
import { Buffered, SLOTS } from "../remesh/layout";
import { facetNormal, simplexOf } from "../remesh/shape";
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

/** Where several cuts share a facet, or none made it, as on a patch that only grazes it. */
function likeliestPatch(mesh: EditableMesh, facet: number[], candidates: number[]): number {
  const { model } = mesh;
  const centre = mesh.centre(facet);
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
  return candidates[costs.indexOf(Math.min(...costs))];
}

/** The border on a facet that is wound out of the zone `from` into the zone `to`. */
function borderAt(
  mesh: EditableMesh,
  { patchOf }: Cuts,
  facet: number[],
  from: number,
  to: number,
  marks: Border["marks"],
): Border {
  const { facets, model } = mesh;
  const made = facets.star(facet[0], facet[1], facet[facet.length - 1]);
  const candidates: number[] = [];
  for (const f of made) {
    const k = patchOf.get(facets.tags[f]) ?? -1;
    if (k >= 0 && !model.patches[k].seam && !candidates.includes(k)) candidates.push(k);
  }
  const patch = candidates.length === 1 ? candidates[0] : likeliestPatch(mesh, facet, candidates);
  let own = made.length - 1;
  while (own >= 0 && patchOf.get(facets.tags[made[own]]) !== patch) own--;
  const along =
    own >= 0
      ? sameWinding(facets.verticesOf(made[own]), facet)
      : dot(normalOf(mesh, facet), unitNormal(model.patches[patch].surface, mesh.centre(facet))) > 0;
  return { vertices: along ? facet : facet.reverse(), patch, zones: along ? [from, to] : [to, from], marks };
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

const NO_MARKS: Border["marks"] = [];

export function bordersOf(mesh: EditableMesh, cuts: Cuts, zones: Int32Array): Border[] {
  const { cells, model } = mesh;
  fillBuffer(mesh, Buffered.Zones, zones);
  kernel.listBorders(mesh.address);
  const listed = intsIn(mesh, Buffered.Borders);
  const { facets } = simplexOf(mesh);
  const borders: Border[] = [];
  const add = (s: number, local: readonly number[], other: number): void => {
    if (!model.zones[zones[s]].kept && !model.zones[zones[other]].kept) return;
    const marks = model.imprints.length > 0 ? marksBetween(mesh, cuts, [s, other]) : NO_MARKS;
    const facet = local.map((k) => cells.vertices[SLOTS * s + k]);
    borders.push(borderAt(mesh, cuts, facet, zones[s], zones[other], marks));
  };
  for (let at = 0; at < listed.length; at += 3) add(listed[at], facets[listed[at + 1]], listed[at + 2]);
  return borders;
}
