/** A shape as unions and intersections of its faces, so that a fillet can be made for each pair of faces. */
import type { Dimension } from "../../fem/cells";
import { type Box, diagonal } from "../../numerics/box";
import { overlap } from "../../numerics/vectors";
import { type Body, boxOf } from "../bodies/body";
import { intersection, union } from "../bodies/booleans";

/** A leaf is a face: one surface carried on, or a body that does not split, such as a rounded box. */
export interface Part {
  readonly body: Body;
  readonly kind?: "min" | "max";
  readonly terms: readonly Part[];
}

export function partOf(body: Body): Part {
  // Only the sign matters here.
  const split = body.split?.(0, 0);
  return { body, kind: split?.kind, terms: split?.terms.map(partOf) ?? [] };
}

export function facesOf(part: Part): Part[] {
  return part.kind ? part.terms.flatMap(facesOf) : [part];
}

/** The bounded shapes of which it is a union, such as the copies of a `repeat`. */
export function componentsOf(part: Part, dimension: Dimension): Part[] {
  const splits = part.kind === "min" && diagonal(boxOf(part.body, 0, dimension)) < Infinity;
  return splits ? part.terms.flatMap((term) => componentsOf(term, dimension)) : [part];
}

/** A box that holds the surface, which also bounds the complement. */
export function surfaceBox({ body }: Part, dimension: Dimension): Box {
  const own = boxOf(body, 0, dimension);
  return body.opposite ? overlap(own, boxOf(body.opposite(), 0, dimension)) : own;
}

/** The part with some of its faces replaced. `rest` gets each group of terms that has none of them. */
export function substituted(part: Part, replacements: ReadonlyMap<Part, Body>, rest: (body: Body) => Body): Body {
  const visit = (own: Part): Body | undefined => {
    if (!own.kind) return replacements.get(own);
    const results = own.terms.map(visit);
    const changed = results.filter((result) => result !== undefined);
    if (changed.length === 0) return undefined;
    const join = own.kind === "min" ? union : intersection;
    const others = own.terms.filter((_, i) => !results[i]).map(({ body }) => body);
    return join(others.length > 0 ? [...changed, rest(join(others))] : changed);
  };
  return visit(part) ?? rest(part.body);
}
