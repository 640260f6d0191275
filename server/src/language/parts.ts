/** Walks over the selectors and shapes that a spec holds besides its geometry. */
import type { ShapeNode } from "../geometry/description";
import type { LayerRule, NamedBoundary, Selector, SizeRule } from "../model/description";
import type { Spec } from "./spec";

/** The selector itself, or the members of a list. */
export function membersOf(selector: Selector): Selector[] {
  return selector.kind === "any" ? selector.selectors.flatMap(membersOf) : [selector];
}

/** Every selector other than a list, each once. */
export function selectorsIn(holders: readonly (NamedBoundary | SizeRule | LayerRule)[]): Selector[] {
  return [...new Set(holders.flatMap((holder) => ("selector" in holder ? membersOf(holder.selector) : [])))];
}

/** The shapes that selectors and sizes are given by. */
export function shapesIn(holders: readonly (Selector | SizeRule)[]): ShapeNode[] {
  return holders.flatMap((holder) => {
    if ("shape" in holder) return [holder.shape];
    return holder.kind === "any" ? shapesIn(holder.selectors) : "selector" in holder ? shapesIn([holder.selector]) : [];
  });
}

/** The root of every shape that the spec uses. */
export function shapesOf({ geometry, regions, boundaries, fit, adapt }: Spec): ShapeNode[] {
  return [
    geometry,
    ...regions.map(({ shape }) => shape),
    ...shapesIn([...[...boundaries, ...fit.layers].map(({ selector }) => selector), ...adapt.sizes]),
    ...[fit.mark.value, fit.pin?.value].filter((shape) => typeof shape === "object"),
  ];
}
