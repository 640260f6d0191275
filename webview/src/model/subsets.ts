/** The parts of a mesh that a legend names, and the choices that hide and isolate them. */
import type { Mesh } from "./mesh";
import type { View } from "./view";

export interface Subset {
  readonly kind: "region" | "group" | "order";
  readonly name: string;
}

const LISTS = { region: "hiddenRegions", group: "hiddenGroups", order: "hiddenOrders" } as const;

export function namesInUse(mesh: Mesh, kind: Subset["kind"]): readonly string[] {
  return kind === "region" ? mesh.regionsInUse : kind === "group" ? mesh.groupsInUse : mesh.ordersInUse;
}

/** A choice made for another mesh must not empty a mesh that has nothing else. */
export function hiddenAmong(names: readonly string[], hidden: readonly string[]): readonly string[] {
  const chosen = new Set(hidden);
  return names.length > 1 ? names.filter((name) => chosen.has(name)) : [];
}

function hiddenNames(view: View, mesh: Mesh, kind: Subset["kind"]): readonly string[] {
  return hiddenAmong(namesInUse(mesh, kind), view[LISTS[kind]]);
}

export function isHidden(view: View, mesh: Mesh, { kind, name }: Subset): boolean {
  return hiddenNames(view, mesh, kind).includes(name);
}

export function isIsolated(view: View, mesh: Mesh, { kind, name }: Subset): boolean {
  const hidden = hiddenNames(view, mesh, kind);
  return hidden.length > 0 && hidden.length === namesInUse(mesh, kind).length - 1 && !hidden.includes(name);
}

/** Whether anything is hidden, other than by the cut. */
export function isFiltered(view: View, mesh: Mesh): boolean {
  const kinds = Object.keys(LISTS) as Subset["kind"][];
  return view.qualityBins !== undefined || kinds.some((kind) => hiddenNames(view, mesh, kind).length > 0);
}

export function withHidden(view: View, { kind, name }: Subset, hidden: boolean): Partial<View> {
  const others = view[LISTS[kind]].filter((each) => each !== name);
  return { [LISTS[kind]]: hidden ? [...others, name] : others };
}

/** Hides the others of its kind, or brings them back if they are hidden already. */
export function withIsolated(view: View, mesh: Mesh, subset: Subset): Partial<View> {
  const others = namesInUse(mesh, subset.kind).filter((name) => name !== subset.name);
  return { [LISTS[subset.kind]]: isIsolated(view, mesh, subset) ? [] : others };
}

/** The elements of a region or of an order. */
export function elementsOf(mesh: Mesh, { kind, name }: Subset): number[] {
  const nameOf = (e: number): string =>
    kind === "region" ? mesh.regionNames[mesh.regions[e]] : String(mesh.kind(e).order);
  return [...mesh.regions.keys()].filter((e) => nameOf(e) === name);
}

export function slotsOfGroup(mesh: Mesh, name: string): number[] {
  return [...mesh.faces].filter(([, { group }]) => mesh.groupNames[group] === name).map(([slot]) => slot);
}
