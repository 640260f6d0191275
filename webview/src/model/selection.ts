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
  return filtered.map((kept, e) =>
    Number(kept && ((spare && !outer[mesh.regions[e]]) || sign * (mesh.centroids[3 * e + cut.axis] - plane) > 0)),
  );
}

/** The facets of the shown elements that no shown neighbour covers, or all of them. */
export function exposedSlots(mesh: Mesh, shown: Uint8Array, all: boolean): number[] {
  const slots: number[] = [];
  mesh.neighbours.forEach((other, slot) => {
    if (shown[mesh.slotElements[slot]] && (all || other < 0 || !shown[other])) slots.push(slot);
  });
  return slots;
}

/** A 3D mesh with a hidden group is drawn as its other groups alone, or the elements would hide what lies behind. */
export function showsGroupsOnly(mesh: Mesh, hiddenGroups: readonly string[]): boolean {
  return mesh.dimension === 3 && hiddenAmong(mesh.groupsInUse, hiddenGroups).length > 0;
}

/** The facets that are drawn in 3D. */
export function drawnSlots(mesh: Mesh, shown: Uint8Array, shrink: boolean, hiddenGroups: readonly string[]): number[] {
  if (mesh.dimension === 2) return [];
  if (!showsGroupsOnly(mesh, hiddenGroups)) return exposedSlots(mesh, shown, shrink);
  const hidden = mesh.groupNames.map((name) => hiddenGroups.includes(name));
  const slots: number[] = [];
  for (const [slot, { group }] of mesh.faces) {
    const [own, other] = [mesh.slotElements[slot], mesh.neighbours[slot]];
    if (!hidden[group] && shown[own] && !(other > own && shown[other])) slots.push(slot);
  }
  return slots;
}
