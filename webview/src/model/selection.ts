/** Which elements and facets are on view. */
import { cutCoordinate } from "./cut";
import { binOf } from "./histogram";
import type { Mesh } from "./mesh";
import { hiddenAmong } from "./subsets";
import { diagonal, type Bounds } from "./vector";
import type { BinRange, Cut } from "./view";

/** 1 for each element that the legend and the histogram let through. */
export function filteredElements(
  mesh: Mesh,
  hiddenRegions: readonly string[],
  hiddenOrders: readonly string[],
  qualityBins: BinRange | undefined,
): Uint8Array {
  const hidden = hiddenAmong(mesh.regionsInUse, hiddenRegions);
  const regions = mesh.regionNames.map((name) => !hidden.includes(name));
  const orders = hiddenAmong(mesh.ordersInUse, hiddenOrders).map(Number);
  const [first, last] = qualityBins ?? [0, Infinity];
  return new Uint8Array(mesh.count).map((_, e) => {
    const bin = binOf(mesh.quality[e]);
    return Number(regions[mesh.regions[e]] && !orders.includes(mesh.kind(e).order) && first <= bin && bin <= last);
  });
}

/** Those of the `filtered` elements that a cut across `bounds` leaves. It keeps each element whose centre it keeps. */
export function shownElements(mesh: Mesh, filtered: Uint8Array, cut: Cut, bounds: Bounds): Uint8Array {
  if (!cut.on || mesh.dimension === 2) return filtered;
  const sign = cut.keepAbove ? 1 : -1;
  // A layer of centres right on the plane stays, whatever the rounding.
  const plane = cutCoordinate(cut, bounds) - mesh.centre[cut.axis] - sign * 1e-6 * diagonal(bounds);
  const outer = mesh.regionNames.map((_, region) => mesh.outerRegions.has(region));
  const spare = cut.spareCore && filtered.some((kept, e) => kept && outer[mesh.regions[e]]);
  const { centroids, regions, count } = mesh;
  const shown = new Uint8Array(count);
  for (let e = 0, at = cut.axis; e < count; e++, at += 3) {
    if (filtered[e] && (sign * (centroids[at] - plane) > 0 || (spare && !outer[regions[e]]))) shown[e] = 1;
  }
  return shown;
}

/** The facets of the shown elements that no shown neighbour covers, or all of them. */
export function exposedSlots({ neighbours, slotStart, count }: Mesh, shown: Uint8Array, all: boolean): number[] {
  const slots: number[] = [];
  for (let e = 0; e < count; e++) {
    if (!shown[e]) continue;
    for (let slot = slotStart[e], end = slotStart[e + 1]; slot < end; slot++) {
      if (all || neighbours[slot] < 0 || !shown[neighbours[slot]]) slots.push(slot);
    }
  }
  return slots;
}

/** With more facets than this, those of shrunken elements are drawn only at the outside. */
const MOST_SHRUNK = 400_000;

function shrunkSlots(mesh: Mesh, shown: Uint8Array): number[] {
  const all = exposedSlots(mesh, shown, true);
  if (all.length <= MOST_SHRUNK) return all;
  const outer = new Uint8Array(mesh.count);
  for (const slot of exposedSlots(mesh, shown, false)) outer[mesh.slotElements[slot]] = 1;
  return exposedSlots(mesh, outer, true);
}

/** A 3D mesh with a hidden group is drawn as its other groups alone, or the elements would hide what lies behind. */
export function showsGroupsOnly(mesh: Mesh, hiddenGroups: readonly string[]): boolean {
  return mesh.dimension === 3 && hiddenAmong(mesh.groupsInUse, hiddenGroups).length > 0;
}

/** The facets that are drawn in 3D. */
export function drawnSlots(mesh: Mesh, shown: Uint8Array, shrink: boolean, hiddenGroups: readonly string[]): number[] {
  if (mesh.dimension === 2) return [];
  if (!showsGroupsOnly(mesh, hiddenGroups)) return shrink ? shrunkSlots(mesh, shown) : exposedSlots(mesh, shown, false);
  const hidden = mesh.groupNames.map((name) => hiddenGroups.includes(name));
  const slots: number[] = [];
  for (const [slot, { group }] of mesh.faces) {
    const [own, other] = [mesh.slotElements[slot], mesh.neighbours[slot]];
    if (!hidden[group] && shown[own] && !(other > own && shown[other])) slots.push(slot);
  }
  return slots;
}
